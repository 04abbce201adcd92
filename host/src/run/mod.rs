//! One run, from its settings to its results.

mod album;
mod chronicle;
mod condition;
mod config;
pub(crate) mod diagnosis;
pub(crate) mod directory;
pub(crate) mod follower;
mod job;
pub(crate) mod memory;
pub(crate) mod record;
mod report;
pub(crate) mod results;
mod scenario;
mod session;
mod settings;
pub(crate) mod sheet;
pub(crate) mod snapshot;
mod steward;
mod summary;
pub(crate) mod thinned;
mod trace;
mod warnings;

pub use condition::Condition;
pub use job::Job;
pub use scenario::Scenario;
pub use settings::{Settings, runs};
pub use snapshot::Snapshot;
pub use steward::Audience;
pub use summary::{StopReason, Summary, json};
pub use trace::TraceSettings;
