//! One run, from its settings to its results.

mod album;
mod chronicle;
mod diagnosis;
mod ending;
mod follower;
mod job;
mod provenance;
mod reloadable;
mod report;
mod results;
mod session;
mod snapshot;
mod steward;
mod summary;
mod trace;

pub use job::Job;
pub(crate) use results::sheets;
pub use snapshot::Snapshot;
pub use steward::Audience;
pub use summary::Summary;

// The first release had these items here.
#[doc(hidden)]
pub use crate::scenario::{Condition, Scenario, Settings, StopReason, TraceSettings, json, runs};
