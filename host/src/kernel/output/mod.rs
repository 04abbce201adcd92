//! What is committed, on its way from the workers to the supervisor; and the figures of what the workers did.

mod activity;
mod collector;
mod commit_buffer;
mod figures;
mod measurements;
mod statistics;
mod supervisor;
mod time_accounts;

pub use activity::Activity;
pub(crate) use activity::ActivityIndicator;
pub(crate) use collector::Collector;
pub(crate) use commit_buffer::{CommitBuffer, Report};
pub use figures::{Counts, Decision, WorkerFigures};
pub(crate) use measurements::{Measurements, statistic_value};
pub use statistics::{Statistics, Traffic};
pub(crate) use supervisor::hand_over;
pub use supervisor::{Directive, Progress, Supervisor};
pub(crate) use time_accounts::TimeAccounts;
