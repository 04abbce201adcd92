//! Checking a model in whole runs: under each synchronizer, and through a snapshot.

use std::time::Duration;

use super::callbacks::{Finding, Report};
use super::{Recreate, fresh};
use crate::Error;
use crate::kernel::{Policies, Rollback, Shape};
use crate::plugin::{Plugin, Role, Syncs};
use crate::run::{Audience, FullSummary, Job, Snapshot};
use crate::scenario::Scenario;

struct NoAudience;

impl Audience for NoAudience {}

fn run(scenario: Scenario, snapshot: Option<Snapshot>) -> Result<FullSummary, Error> {
    let summary = Job::new(scenario, snapshot).run(&mut NoAudience)?;
    summary.base.error.clone().map_or(Ok(summary), |error| Err(Error::Run(error)))
}

/// Fails unless a run, which `what` names, has the result of the run on one thread.
fn compare(got: &FullSummary, wanted: &FullSummary, what: &str) -> Result<(), String> {
    if (&got.base.digest, &got.base.counters, &got.statistics)
        == (&wanted.base.digest, &wanted.base.counters, &wanted.statistics)
    {
        return Ok(());
    }
    Err(format!("{what} has another result at time {} than a run on one thread", wanted.base.until))
}

/// The error for a run whose result is wrong through the model's fault.
fn blame_model(difference: String, got: &FullSummary) -> Error {
    let copies = if got.base.checkpoints > 0 { " Does `Reversible::duplicate` leave something out?" } else { "" };
    Error::Run(format!(
        "{difference}. Does a handler depend on its thread, or on something that handlers share?{copies}"
    ))
}

/// Compares the digests of runs up to `until` with the digest of a sequential run. Each run has a new instance of the
/// model, so that none finds what an earlier one has left there.
pub(super) fn check(scenario: &Scenario, recreate: Recreate, until: f64, report: Report) -> Result<(), Error> {
    let own = Scenario {
        until,
        threads: scenario.threads.max(2),
        policies: Policies { rollback: Rollback::Precise, ..scenario.policies },
        out: None,
        stop_when: None,
        snapshot_every: None,
        trace: None,
        ..scenario.clone()
    };
    let under = |syncs: Syncs| Scenario { syncs, sync_set: Vec::new(), ..own.clone() };
    let renewed = |scenario: Scenario| {
        // The runs under the reference share the library. In a new copy each would have the same thread id, and a
        // model that depends on that id would pass.
        let is_reference = scenario.syncs.name() == Plugin::reference().name();
        fresh::instance(&scenario, recreate, !is_reference).map(|model| Scenario { model, ..scenario })
    };
    let alone = Scenario { threads: 1, ..under(Plugin::reference().into()) };
    let wanted = run(renewed(alone.clone())?, None)?;

    // The model is judged under bundled synchronizers only, and one from a file comes after them all.
    let is_foreign = own.syncs.plugins().iter().any(|plugin| plugin.path().is_some());
    let trusted = if is_foreign { under(Syncs::bundled()) } else { own.clone() };
    let bundled = Plugin::bundled().filter(|plugin| plugin.role() == Role::Synchronizer);
    let others = bundled.filter(|plugin| plugin.name() != trusted.syncs.name()).map(|plugin| under(plugin.into()));
    for scenario in others.chain([trusted.clone()]) {
        let name = scenario.syncs.name();
        match run(renewed(scenario)?, None) {
            Err(Error::Input(reason)) => report(Finding::Skipped(format!("{name} is not tried: {reason}"))),
            outcome => {
                let (got, what) = (outcome?, format!("a run under {name}"));
                compare(&got, &wanted, &what).map_err(|difference| blame_model(difference, &got))?;
                report(Finding::Passed(format!("{what} has the same digest")));
            }
        }
    }

    if Shape::of(&own.model).is_ok() {
        let directory =
            tempfile::tempdir().map_err(|error| Error::Run(format!("cannot make a temporary directory: {error}")))?;
        let (out, snapshot_every) = (Some(directory.path().to_owned()), Some(Duration::MAX));
        run(renewed(Scenario { until: until / 2.0, out: out.clone(), snapshot_every, ..trusted })?, None)
            .map_err(|error| Error::Run(error.to_string()))?;
        // A resumed run is another process, which has none of the first half's statics.
        let model = fresh::instance(scenario, recreate, true)?;
        let resumed = run(Scenario { out, model, ..alone }, Some(Snapshot::open(directory.path())?))?;
        let what = format!("a run resumed from a snapshot at time {}", until / 2.0);
        compare(&resumed, &wanted, &what).map_err(|difference| blame_model(difference, &resumed))?;
        report(Finding::Passed(format!("{what} has the same digest")));
    }
    if is_foreign { check_foreign(renewed(own.clone())?, &wanted, report) } else { Ok(()) }
}

/// Runs a model that has passed all else under a synchronizer from a file, which so takes the blame for a failure.
fn check_foreign(scenario: Scenario, wanted: &FullSummary, report: Report) -> Result<(), Error> {
    let name = format!("{} ({})", scenario.syncs.name(), scenario.syncs.origin());
    let what = format!("a run under {name}");
    let outcome = match run(scenario, None) {
        Err(Error::Input(reason)) => Ok(Finding::Skipped(format!("{name} is not tried: {reason}"))),
        Err(error) => Err(error.to_string()),
        Ok(got) => compare(&got, wanted, "its run").map(|()| Finding::Passed(format!("{what} has the same digest"))),
    };
    outcome.map(report).map_err(|failure| {
        let reason = "since the model has one result under all the bundled synchronizers";
        Error::Run(format!("the fault seems to lie with the synchronizer {name}, {reason}: {failure}"))
    })
}
