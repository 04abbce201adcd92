//! A whole run: set-up, the phases in which the workers run, and the rests between those.

mod entities;
mod image;
mod overseer;
mod plan;
mod ranks;
mod setup;
mod simulation;
mod specimen;
mod statistics;
mod switch;

pub use image::{Image, Totals};
pub(crate) use overseer::Overseer;
pub use setup::bytes_needed;
pub use simulation::Simulation;
pub use specimen::{Outcome, Specimen};
pub use statistics::Statistics;
