//! What is to be run: the user's settings, and the scenario that they resolve to.

mod condition;
mod config_reader;
pub(crate) mod config_writer;
mod experiment;
mod facts;
mod full_settings;
mod json;
mod parse;
mod resolved;
mod settings;
mod stop_reason;
mod trace;
mod warnings;

pub use condition::Condition;
pub(crate) use experiment::Experiment;
pub use experiment::Origin;
pub(crate) use facts::{code_facts, run_facts};
pub use full_settings::{FullSettings, Keep, SweepSettings};
pub use json::json;
pub(crate) use json::{distinct_json, json_params};
pub(crate) use parse::duration;
pub use parse::runs;
pub use resolved::Scenario;
pub use settings::Settings;
pub use stop_reason::StopReason;
pub use trace::TraceSettings;
