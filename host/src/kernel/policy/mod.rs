//! The decisions that the host takes from measurements: which synchronizer runs, and when regions move.

mod auto;
mod balance;
mod slicer;

pub(crate) use auto::{AutoTuner, Choice, Reading, RunProfile};
pub use auto::{Logbook, Move, Stint};
pub(crate) use balance::{Balancer, LoadMeter, Timing, WorkDone, weigh};
pub(crate) use slicer::{Slicer, WorkerProgress};
