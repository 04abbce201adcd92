//! Checking a plugin against its contract.

mod callbacks;
mod case;
mod conformance;
mod difference;
mod replay;
mod summaries;
mod whole_runs;

pub use callbacks::{Passed, Recreate};
pub use case::{Case, Recording};
pub use conformance::verify_sync;

use crate::Error;
use crate::scenario::Scenario;

/// Checks a scenario's model, first event by event and then in whole runs. Unless `to_the_end`, the check stops after a
/// million events or a quarter of a minute. A breach is an [`Error::Run`] that names the first event at which the
/// breach shows.
pub fn verify_model(scenario: &Scenario, recreate: Recreate, to_the_end: bool, passed: Passed) -> Result<(), Error> {
    let until = replay::check(scenario, recreate, to_the_end, passed)?;
    whole_runs::check(scenario, until, passed)
}
