//! A whole run: set-up, the phases in which the workers run, and the rests between those.

mod entities;
mod monitor;
mod plan;
mod ranks;
mod saved_run;
mod setup;
mod simulation;
mod statistics;
mod stepper;
mod switch;

pub(crate) use monitor::Monitor;
pub use saved_run::{SavedRun, Totals};
pub use setup::bytes_needed;
pub use simulation::Simulation;
pub use statistics::Statistics;
pub use stepper::{Outcome, Stepper};
