//! One run, from its settings to its results.

mod config;
mod memory;
mod results;
mod scenario;
mod session;
mod settings;
mod summary;

pub use scenario::Scenario;
pub use session::{Audience, execute};
pub use settings::Settings;
pub use summary::{StopReason, Summary};
