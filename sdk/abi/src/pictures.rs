//! A model's pictures of its committed state. A model runs without them, and they change no result.

use abi_stable::StableAbi;
use abi_stable::std_types::{ROption, RResult, RString, RVec};
use serde::{Deserialize, Serialize};

use crate::{EntityId, Extension, Handle};

/// The table of a model that draws pictures. Each function takes a live instance, and returns the message of the
/// model's panic if there is one.
#[repr(C)]
#[derive(StableAbi)]
pub struct PicturesApi {
    /// The pictures, in the order that [`Mark::picture`] indexes.
    pub declare: unsafe extern "C" fn(model: Handle) -> RResult<RVec<Picture>, RString>,
    /// Appends the marks of the entity in a filled slot, which the caller has sole use of.
    pub draw: unsafe extern "C" fn(model: Handle, slot: *mut u8, sketch: &mut Sketch) -> ROption<RString>,
}

impl Extension for PicturesApi {
    const NAME: &'static str = "warphost.pictures/1";
}

/// What a picture's coordinates mean. Ranges are a least and a greatest value.
#[repr(C, u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq)]
pub enum Surface {
    /// This many columns and rows of cells, from the top left.
    Grid(u32, u32),
    /// A range of x, to the right, and one of y, upwards, at one scale.
    Map([f64; 2], [f64; 2]),
    /// Time runs to the right, and there are this many rows from the top. Each drawing adds the time since the drawing
    /// before.
    Raster(u32),
}

/// A colour with its meaning.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct Ink {
    /// What the colour stands for.
    pub label: RString,
    /// The colour, as `0xRRGGBB`.
    pub colour: u32,
}

/// A declared picture.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct Picture {
    /// The picture's heading.
    pub title: RString,
    /// The picture's kind and size.
    pub surface: Surface,
    /// At most 255 inks, in the order that [`Mark::ink`] indexes. Where marks overlap, the ink that is listed later
    /// shows.
    pub inks: RVec<Ink>,
}

/// A line; or a dot or a cell, if its two ends are the same. The host leaves out what lies outside the picture.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Mark {
    /// The index of the picture that the mark is in.
    pub picture: u32,
    /// The index of the mark's ink in that picture.
    pub ink: u32,
    /// One end of the mark.
    pub from: [f64; 2],
    /// The other end of the mark.
    pub to: [f64; 2],
}

/// One entity's turn to draw.
#[repr(C)]
#[derive(StableAbi)]
pub struct Sketch {
    /// The entity that draws.
    pub entity: EntityId,
    /// The simulated time of the drawing before this one, or 0 for the first.
    pub since: f64,
    /// The simulated time of this drawing.
    pub time: f64,
    /// Where the entity appends its marks.
    pub marks: RVec<Mark>,
}
