//! Carrying out a scenario.

use std::time::Instant;

use warphost_sdk::abi::model::Row;

use super::memory::{self, Governor};
use super::results::{Destination, Results};
use super::scenario::Scenario;
use super::summary::{StopReason, Summary, json_params};
use crate::Error;
use crate::kernel::{Directive, Failure, Progress, Samples, Simulation, Supervisor};

/// Whoever watches a run.
pub trait Audience {
    /// The first event is about to be handled.
    fn begin(&mut self, until: f64);

    /// Called every few milliseconds.
    fn show(&mut self, progress: Progress);

    /// Whether the run should stop as soon as it can, keeping its results so far.
    fn is_interrupted(&self) -> bool;
}

struct Session<'a> {
    audience: &'a mut dyn Audience,
    governor: Governor,
    results: Option<Results>,
    /// The first thing that could not be written.
    write_error: Option<String>,
    time: f64,
}

impl Session<'_> {
    fn write(&mut self, write: impl FnOnce(&mut Results) -> Result<(), String>) {
        if let (Some(results), None) = (&mut self.results, &self.write_error) {
            self.write_error = write(results).err();
        }
    }
}

impl Supervisor for Session<'_> {
    fn sample(&mut self, time: f64, counters: &[i64]) {
        self.write(|results| results.sample(time, counters));
    }

    fn row(&mut self, row: &Row) {
        self.write(|results| results.row(row));
    }

    fn tick(&mut self, progress: Progress) -> Directive {
        self.time = progress.time;
        self.audience.show(progress);
        match self.write_error.clone().or_else(|| self.governor.steer(memory::resident_bytes(), progress).err()) {
            Some(message) => Directive::Abort(message),
            None if self.audience.is_interrupted() => Directive::Rest,
            None => Directive::Proceed,
        }
    }

    fn allowance(&self) -> u64 {
        self.governor.allowance()
    }
}

/// Runs a scenario whose set-up began at `began`, and writes its results. A run that starts always has a summary, which
/// says if it failed.
pub fn execute(scenario: &Scenario, began: Instant, audience: &mut dyn Audience) -> Result<Summary, Error> {
    let destination = scenario.out.as_deref().map(|directory| Destination::check(directory, scenario)).transpose()?;
    let mut governor = Governor::new(scenario.memory_limit, scenario.threads);
    governor.admit(&scenario.model)?;
    let mut options = scenario.options();
    if destination.is_none() {
        // Nobody reads the samples, so there need be only one.
        options.samples = Samples::new(f64::MAX, scenario.until);
    }
    let sync = scenario.create_sync()?;
    let mut simulation =
        Simulation::new(scenario.model.clone(), sync, options, &mut |done| governor.watch_setup(done))?;
    governor.watch_setup(1.0).map_err(Error::Input)?;
    let results = destination.map(|destination| destination.open(scenario)).transpose().map_err(Error::Input)?;

    audience.begin(scenario.until);
    let mut session = Session { audience, governor, results, write_error: None, time: 0.0 };
    let (setup_seconds, started) = (began.elapsed().as_secs_f64(), Instant::now());
    let reached = simulation.advance(&mut session);
    session.write(Results::flush);
    let run_seconds = started.elapsed().as_secs_f64();

    let time = match reached {
        Ok(time) | Err(Failure::Handler { time, .. }) => time,
        Err(_) => session.time,
    };
    let digest = reached.and_then(|_| simulation.digest()).map_err(|failure| failure.to_string());
    let digest = digest.and_then(|digest| session.write_error.clone().map_or(Ok(digest), Err));
    let stop_reason = match digest {
        Err(_) => StopReason::Failed,
        Ok(_) if time < scenario.until => StopReason::Interrupted,
        Ok(_) if simulation.has_events() => StopReason::Until,
        Ok(_) => StopReason::NoEvents,
    };
    let statistics = simulation.statistics();
    // What was committed beside a failure depends on timing.
    let counters = if digest.is_ok() { simulation.counters() } else { Vec::new() };
    let names = scenario.model.counters().iter().map(|counter| counter.name.to_string());
    let summary = Summary {
        model: scenario.model_plugin.name().into(),
        sync: scenario.sync_plugin.name().into(),
        threads: simulation.workers(),
        seed: scenario.seed,
        until: scenario.until,
        params: json_params(scenario.params()),
        sync_params: json_params(scenario.sync_params()),
        stop_reason,
        time,
        digest: digest.as_ref().ok().map(|digest| format!("{digest:032x}")),
        error: digest.err(),
        exact: true,
        events_committed: statistics.events_committed,
        events_executed: statistics.events_executed,
        rollbacks: statistics.rollbacks,
        rollbacks_avoided: 0,
        anti_messages: statistics.anti_messages,
        reloads: 0,
        setup_seconds,
        run_seconds,
        peak_rss_bytes: memory::peak_bytes(),
        counters: names.zip(counters.into_iter().map(Into::into)).collect(),
        tables: scenario.model.tables().iter().map(|table| table.name.to_string()).collect(),
        sync_stats: statistics.sync_stats,
    };
    match session.results.map(|results| results.write_summary(&summary)) {
        Some(Err(error)) if summary.error.is_none() => {
            Ok(Summary { stop_reason: StopReason::Failed, error: Some(error), ..summary })
        }
        _ => Ok(summary),
    }
}
