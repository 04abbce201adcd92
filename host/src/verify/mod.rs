//! Checking a plugin against its contract.

mod case;
mod conformance;
mod difference;
mod replay;
mod summaries;
mod whole_runs;

pub use case::{Case, Recording};
pub use conformance::verify_sync;

use crate::Error;
use crate::plugin::Plugin;
use crate::scenario::Scenario;

/// Resolves the scenario again, with a new instance of this model.
pub type Recreate<'a> = &'a dyn Fn(Plugin) -> Result<Scenario, Error>;

/// Hears of each check that a plugin passes, or that does not apply to it.
pub type Passed<'a> = &'a mut dyn FnMut(String);

/// Checks a scenario's model, first event by event and then in whole runs. Unless `to_the_end`, it stops after a
/// million events or a quarter of a minute. A breach is an [`Error::Run`] that names the first event at which it shows.
pub fn verify_model(scenario: &Scenario, recreate: Recreate, to_the_end: bool, passed: Passed) -> Result<(), Error> {
    let until = replay::check(scenario, recreate, to_the_end, passed)?;
    whole_runs::check(scenario, until, passed)
}
