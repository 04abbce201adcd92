//! Checking a plugin against its contract.

mod callbacks;
mod case;
mod conformance;
mod difference;
mod extent;
mod fresh;
mod replay;
mod suite;
mod summaries;
mod whole_runs;

pub(crate) use callbacks::{Finding, Report};
pub use callbacks::{Passed, Recreate};
pub use case::{Case, Recording};
pub(crate) use conformance::check_sync;
pub use conformance::verify_sync;
pub(crate) use extent::Extent;

use crate::Error;
use crate::scenario::Scenario;

/// Checks a scenario's model, first event by event and then in whole runs. Unless `to_the_end`, the check stops after a
/// million events or a quarter of a minute. A breach is an [`Error::Run`] that names the first event at which the
/// breach shows.
pub fn verify_model(scenario: &Scenario, recreate: Recreate, to_the_end: bool, passed: Passed) -> Result<(), Error> {
    check_model(scenario, recreate, to_the_end, &mut |finding| passed(finding.into_line())).map(drop)
}

/// As [`verify_model`], but tells the checks that are skipped from those that are passed, and returns how far it went.
pub(crate) fn check_model(
    scenario: &Scenario,
    recreate: Recreate,
    to_the_end: bool,
    report: Report,
) -> Result<Extent, Error> {
    let extent = replay::check(scenario, recreate, to_the_end, report)?;
    whole_runs::check(scenario, recreate, extent.reached, report).map(|()| extent)
}
