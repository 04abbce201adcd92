//! One run of a scenario, with its snapshots, reloads, summary and report.
//!
//! Start reading at [`Job`]. A job runs its scenario in a *session*, and starts another session when a new build of the
//! model cannot take over the states. While the workers are busy, the session's supervisor takes their output.

mod diagnosis;
mod ending;
mod engine_history;
mod follower;
mod job;
mod model_history;
mod provenance;
mod reloadable;
mod report;
mod rescue;
mod results;
mod session;
mod snapshot;
mod snapshot_timer;
mod summary;
mod supervisor;
mod trace;

pub use job::Job;
pub(crate) use results::{check_names, sheets};
pub(crate) use snapshot::Admission;
pub use snapshot::Snapshot;
pub use summary::{FullSummary, Summary};
pub use supervisor::Audience;

// The first release had the items of `scenario` at these paths.
#[doc(hidden)]
pub use crate::scenario::{Condition, Scenario, Settings, StopReason, TraceSettings, json, runs};
