//! Finding, loading and watching plugins, and checking their parameters.

mod choice;
mod copy;
#[allow(unsafe_code)]
mod dynamic;
mod library;
mod loaded;
mod params;
mod search;
mod trial;
mod trial_child;
pub(crate) mod verdicts;
mod vetting;
mod watch;

pub use choice::{AUTO, Syncs};
pub use loaded::{Plugin, Role};
pub use params::{Assignment, parse_integer};
pub use search::{Listed, SearchPath};
pub use trial::own_program;
pub use trial_child::serve_trials;
pub use watch::Watcher;
