//! A whole run: set-up, the phases in which the workers run, and the rests between those.

mod local;
mod monitor;
mod peers;
mod planner;
mod saved_run;
mod setup;
mod simulation;
mod stepper;
mod threads;

pub use saved_run::{SavedRun, Totals};
pub use setup::bytes_needed;
pub use simulation::Simulation;
pub use stepper::{Outcome, Stepper};
pub use threads::STACK_BYTES;
