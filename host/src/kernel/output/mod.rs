//! What is committed, on its way from the workers to the supervisor; and the figures of what the workers did.

mod collector;
mod figures;
mod ledger;
mod supervisor;

pub(crate) use collector::Collector;
pub(crate) use figures::Beacon;
pub use figures::{Activity, Counts, Decision, WorkerFigures};
pub(crate) use ledger::{Ledger, Report};
pub use supervisor::{Directive, Progress, Supervisor};
