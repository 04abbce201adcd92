//! A whole run: set-up, the phases in which the workers run, and the rests between those.

mod filling;
mod local;
mod monitor;
mod peers;
mod planner;
mod saved_run;
mod simulation;
mod stepper;
mod threads;

pub use filling::bytes_needed;
pub(crate) use saved_run::{Branch, Start};
pub use saved_run::{SavedRun, Totals};
pub use simulation::Simulation;
pub use stepper::{Outcome, Stepper};
pub use threads::STACK_BYTES;
pub(crate) use threads::wrap_workers;
