//! Checking a model in whole runs: under each synchronizer, and through a snapshot.

use std::time::Duration;

use super::Passed;
use crate::Error;
use crate::kernel::{Policies, Rollback, Shape};
use crate::plugin::{Plugin, Role};
use crate::run::{Audience, Job, Snapshot, Summary};
use crate::scenario::Scenario;

struct NoAudience;

impl Audience for NoAudience {}

fn run(scenario: Scenario, snapshot: Option<Snapshot>) -> Result<Summary, Error> {
    let summary = Job::new(scenario, snapshot).execute(&mut NoAudience)?;
    summary.error.clone().map_or(Ok(summary), |error| Err(Error::Run(error)))
}

/// Compares the digests of runs up to `until` with the digest of a sequential run.
pub(super) fn check(scenario: &Scenario, until: f64, passed: Passed) -> Result<(), Error> {
    let threads = scenario.threads.max(2);
    let policies = Policies { rollback: Rollback::Precise, ..scenario.policies };
    let own = Scenario {
        until,
        threads,
        policies,
        out: None,
        stop_when: None,
        snapshot_every: None,
        trace: None,
        ..scenario.clone()
    };
    let alone = Scenario { threads: 1, syncs: Plugin::reference().into(), sync_set: Vec::new(), ..own.clone() };
    let wanted = run(alone.clone(), None)?;
    let compare = |got: Summary, what: String, passed: Passed| {
        if (&got.digest, &got.counters) != (&wanted.digest, &wanted.counters) {
            let advice = "Does a handler depend on its thread, or on something that handlers share?";
            return Err(Error::Run(format!(
                "{what} has another result at time {until} than a run on one thread. {advice}"
            )));
        }
        passed(format!("{what} has the same digest"));
        Ok(())
    };

    let bundled = Plugin::bundled().filter(|plugin| plugin.role() == Role::Synchronizer);
    let others = bundled
        .filter(|plugin| own.syncs.named().is_none_or(|own| plugin.name() != own.name() || own.path().is_some()));
    for scenario in
        others.map(|plugin| Scenario { syncs: plugin.into(), sync_set: Vec::new(), ..own.clone() }).chain([own.clone()])
    {
        let name = scenario.syncs.name();
        match run(scenario, None) {
            Err(Error::Input(reason)) => passed(format!("{name} is not tried: {reason}")),
            outcome => compare(outcome?, format!("a run under {name}"), passed)?,
        }
    }

    if Shape::of(&own.model).is_ok() {
        let directory =
            tempfile::tempdir().map_err(|error| Error::Run(format!("cannot make a temporary directory: {error}")))?;
        let (out, snapshot_every) = (Some(directory.path().to_owned()), Some(Duration::MAX));
        run(Scenario { until: until / 2.0, out: out.clone(), snapshot_every, ..own }, None)
            .map_err(|error| Error::Run(error.to_string()))?;
        let resumed = run(Scenario { out, ..alone }, Some(Snapshot::open(directory.path())?))?;
        compare(resumed, format!("a run resumed from a snapshot at time {}", until / 2.0), passed)?;
    }
    Ok(())
}
