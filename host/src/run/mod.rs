//! One run, from its settings to its results.

mod condition;
mod config;
mod job;
mod memory;
mod results;
mod scenario;
mod session;
mod settings;
mod snapshot;
mod steward;
mod summary;
mod trace;

pub use condition::Condition;
pub use job::Job;
pub use scenario::Scenario;
pub use settings::Settings;
pub use snapshot::Snapshot;
pub use steward::Audience;
pub use summary::{StopReason, Summary, json};
pub use trace::TraceSettings;
