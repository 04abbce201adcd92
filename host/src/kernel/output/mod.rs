//! What is committed, on its way from the workers to the supervisor; and the figures of what the workers did.

mod collector;
mod commit_buffer;
mod figures;
mod supervisor;

pub(crate) use collector::Collector;
pub(crate) use commit_buffer::{CommitBuffer, Report};
pub(crate) use figures::ActivityIndicator;
pub use figures::{Activity, Counts, Decision, WorkerFigures};
pub use supervisor::{Directive, Progress, Supervisor};
