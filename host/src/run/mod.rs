//! One run, from its settings to its results.

mod diagnosis;
mod ending;
mod engine_history;
mod follower;
mod job;
mod model_history;
mod provenance;
mod reloadable;
mod report;
mod results;
mod session;
mod snapshot;
mod summary;
mod supervisor;
mod trace;

pub use job::Job;
pub(crate) use results::sheets;
pub use snapshot::Snapshot;
pub use summary::Summary;
pub use supervisor::Audience;

// The first release had these items here.
#[doc(hidden)]
pub use crate::scenario::{Condition, Scenario, Settings, StopReason, TraceSettings, json, runs};
