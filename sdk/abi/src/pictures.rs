//! A model's pictures of its committed state. A model runs without them, and they change no result.

use abi_stable::StableAbi;
use abi_stable::std_types::{ROption, RResult, RString, RVec};
use serde::{Deserialize, Serialize};

use crate::{EntityId, Extension, Handle};

/// The functions that draw. Each takes a live instance of the model, and returns the message of a panic.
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
    /// Time to the right, and this many rows from the top. Each drawing adds the time since the last.
    Raster(u32),
}

/// A colour with its meaning.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct Ink {
    /// What it stands for.
    pub label: RString,
    /// As `0xRRGGBB`.
    pub colour: u32,
}

/// A declared picture.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct Picture {
    /// Its heading.
    pub title: RString,
    /// Its kind and size.
    pub surface: Surface,
    /// At most 255, in the order that [`Mark::ink`] indexes. Where marks overlap, the later ink shows.
    pub inks: RVec<Ink>,
}

/// A line, or a dot or cell if its ends are the same. What lies outside its picture is left out.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Mark {
    /// Which picture.
    pub picture: u32,
    /// Which of its inks.
    pub ink: u32,
    /// One end.
    pub from: [f64; 2],
    /// The other.
    pub to: [f64; 2],
}

/// One entity's turn to draw.
#[repr(C)]
#[derive(StableAbi)]
pub struct Sketch {
    /// The entity.
    pub entity: EntityId,
    /// The time of the drawing before, or 0.
    pub since: f64,
    /// The time of this one.
    pub time: f64,
    /// Where its marks go.
    pub marks: RVec<Mark>,
}
