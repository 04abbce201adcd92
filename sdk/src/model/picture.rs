//! Pictures of a model's state, for the report.

use std::ops::Range;

use warphost_abi::EntityId;
use warphost_abi::pictures::{self as abi, Ink, Mark, Sketch, Surface};

/// A picture that a model draws, such as
/// `Picture::grid("Trees", 100, 100).ink("green", 0x009e73).ink("burning", 0xd55e00)`.
pub struct Picture(pub(super) abi::Picture);

impl Picture {
    fn new(title: &str, surface: Surface) -> Self {
        Self(abi::Picture { title: title.into(), surface, inks: Default::default() })
    }

    /// A grid of cells, counted from the top left. A grid with more than 512 cells on a side is thinned: only every
    /// second cell is shown, or every third, and so on.
    pub fn grid(title: &str, columns: u32, rows: u32) -> Self {
        Self::new(title, Surface::Grid(columns, rows))
    }

    /// Dots and lines in a plane, with y upwards.
    pub fn map(title: &str, x: Range<f64>, y: Range<f64>) -> Self {
        Self::new(title, Surface::Map([x.start, x.end], [y.start, y.end]))
    }

    /// Rows against time: a point is `[time, row]`. Each drawing fills in the time from [`Canvas::since`] to
    /// [`Canvas::now`], so a state has to remember what it will draw.
    pub fn raster(title: &str, rows: u32) -> Self {
        Self::new(title, Surface::Raster(rows))
    }

    /// Adds an ink, with its colour as `0xRRGGBB`. Inks are numbered from 0, and a later one covers an earlier one.
    pub fn ink(mut self, label: &str, colour: u32) -> Self {
        self.0.inks.push(Ink { label: label.into(), colour });
        self
    }
}

/// The canvas that one entity draws on. Marks that lie outside a picture are left out.
pub struct Canvas<'a> {
    pub(super) sketch: &'a mut Sketch,
    pub(super) number: Option<u32>,
}

impl Canvas<'_> {
    /// The entity's address.
    pub fn id(&self) -> EntityId {
        self.sketch.entity
    }

    /// The entity's number among those that the run started with, or `None` if it was added later.
    pub fn number(&self) -> Option<u32> {
        self.number
    }

    /// The time of this drawing.
    pub fn now(&self) -> f64 {
        self.sketch.time
    }

    /// The time of the previous drawing, or 0 for the first.
    pub fn since(&self) -> f64 {
        self.sketch.since
    }

    /// Fills a cell of a grid.
    pub fn cell(&mut self, picture: u32, column: u32, row: u32, ink: u32) {
        self.dot(picture, [column.into(), row.into()], ink);
    }

    /// Puts a dot on a map or a raster.
    pub fn dot(&mut self, picture: u32, at: [f64; 2], ink: u32) {
        self.line(picture, at, at, ink);
    }

    /// Draws a line on a map or a raster.
    pub fn line(&mut self, picture: u32, from: [f64; 2], to: [f64; 2], ink: u32) {
        self.sketch.marks.push(Mark { picture, ink, from, to });
    }
}
