//! One pass through a scenario, and what is done whenever it rests: testing the condition, snapshots and reloads.

use std::time::{Duration, Instant};

use super::job::Job;
use super::memory::{self, Governor};
use super::results::{Destination, Results};
use super::scenario::Scenario;
use super::snapshot::{Header, Provenance, Snapshot};
use super::steward::{Alarm, Audience, Steward};
use super::summary::{StopReason, Summary, json_params};
use crate::Error;
use crate::kernel::{Failure, Image, Progress, Samples, Simulation, Supervisor};
use crate::plugin::{Role, Watcher};

/// Why the events stop being handled.
enum Turn {
    Ended(Result<StopReason, Failure>),
    /// There is a new build of the model.
    Rebuilt(Box<Scenario>),
}

pub(super) struct Session<'a> {
    job: &'a mut Job,
    steward: Steward<'a>,
    /// What the run comes from, if it takes snapshots or may be reloaded; or why its states cannot be read back.
    provenance: Option<Result<Provenance, String>>,
    exact: bool,
    /// The time of the last rest.
    time: f64,
    setup_seconds: f64,
    /// The wall time that the run took before its snapshot, and when it went on.
    clock: (f64, Instant),
}

impl<'a> Session<'a> {
    /// Runs the job from time 0 or from a snapshot. `None` if a new build of the model has to start again.
    pub(super) fn run(
        job: &'a mut Job,
        snapshot: Option<Snapshot>,
        watcher: Option<&'a Watcher>,
        audience: &'a mut dyn Audience,
    ) -> Result<Option<Summary>, Error> {
        let (mut session, mut simulation) = Self::start(job, snapshot, watcher, audience)?;
        loop {
            session.steward.audience.begin(session.steward.progress, session.job.scenario.until);
            let turn = session.advance(&mut simulation);
            session.steward.audience.end();
            match turn {
                Turn::Ended(ending) => return Ok(Some(session.finish(&mut simulation, ending))),
                Turn::Rebuilt(scenario) => match session.carry_on(simulation, *scenario) {
                    Ok(successor) => simulation = successor,
                    Err(reason) => {
                        tracing::warn!("restarting from time 0 with the new model, since {reason}");
                        return Ok(None);
                    }
                },
            }
        }
    }

    fn start(
        job: &'a mut Job,
        mut snapshot: Option<Snapshot>,
        watcher: Option<&'a Watcher>,
        audience: &'a mut dyn Audience,
    ) -> Result<(Self, Simulation), Error> {
        let scenario = &job.scenario;
        let exact = snapshot.as_ref().map_or(Ok(true), |snapshot| snapshot.admit(scenario))?;
        let provenance = (scenario.snapshot_every.is_some() || watcher.is_some()).then(|| Provenance::of(scenario));
        if let (Some(Err(reason)), Some(_)) = (&provenance, scenario.snapshot_every) {
            return Err(Error::Input(format!("cannot take snapshots: {reason}")));
        }
        let check = |directory| Destination::check(directory, scenario, snapshot.as_ref());
        let destination = scenario.out.as_deref().map(check).transpose()?;
        let mut governor = Governor::new(scenario.memory_limit, scenario.threads);
        governor.admit(&scenario.model)?;

        let (sync, options) = (scenario.create_sync()?, scenario.options(audience.wants_logs()));
        let image = snapshot
            .as_mut()
            .map(|snapshot| Image { totals: snapshot.header.totals.clone(), bytes: &mut snapshot.body });
        let simulation =
            Simulation::new(scenario.model.clone(), sync, options, image, &mut |done| governor.watch_setup(done));
        let simulation = simulation.map_err(|failure| match (&failure, &snapshot) {
            (Failure::Image(_), Some(snapshot)) => snapshot.refuse(failure),
            _ => failure.into(),
        })?;
        governor.watch_setup(1.0).map_err(Error::Input)?;
        let results = destination.map(|destination| destination.open(scenario, snapshot.as_ref()));

        let (time, earlier_seconds) =
            snapshot.map_or((0.0, 0.0), |snapshot| (snapshot.header.totals.time, snapshot.header.run_seconds));
        let committed = simulation.statistics().events_committed;
        let steward = Steward {
            audience,
            watcher,
            governor,
            model: scenario.model.clone(),
            trace: scenario.trace.clone(),
            results: results.transpose().map_err(Error::Input)?,
            write_error: None,
            alarm: scenario.snapshot_every.map(|every| Alarm { every, since: Instant::now(), committed }),
            progress: Progress { time, committed },
        };
        // The results there are now this job's own, for a later run to replace.
        job.scenario.overwrite = true;
        let (setup_seconds, clock) = (job.began.elapsed().as_secs_f64(), (earlier_seconds, Instant::now()));
        Ok((Self { job, steward, provenance, exact, time, setup_seconds, clock }, simulation))
    }

    fn run_seconds(&self) -> f64 {
        self.clock.0 + self.clock.1.elapsed().as_secs_f64()
    }

    /// Where to rest next, if nothing happens before `time`: at the end, or at the row where the condition is tested.
    fn goal(&self, time: f64) -> f64 {
        let Scenario { stop_when, sample_every, until, .. } = &self.job.scenario;
        if stop_when.is_some() && time < *until { Samples::new(*sample_every).after(time).min(*until) } else { *until }
    }

    fn advance(&mut self, simulation: &mut Simulation) -> Turn {
        let mut goal = self.goal(self.time);
        loop {
            match simulation.advance(goal, &mut self.steward) {
                Ok(time) => self.time = time,
                Err(failure) => return Turn::Ended(Err(failure)),
            }
            let Scenario { stop_when, until, .. } = &self.job.scenario;
            if self.time == goal && stop_when.as_ref().is_some_and(|condition| condition.passes(&simulation.counters()))
            {
                return Turn::Ended(Ok(StopReason::Condition));
            } else if self.time == *until {
                return Turn::Ended(Ok(if simulation.has_events() { StopReason::Until } else { StopReason::NoEvents }));
            } else if self.steward.audience.is_interrupted() {
                return Turn::Ended(Ok(StopReason::Interrupted));
            } else if self.time == goal {
                // The rows before the next event are all like this one.
                goal = self.goal(simulation.next_time());
            }

            if self.steward.is_snapshot_due()
                && let Err(error) = self.take_snapshot(simulation)
            {
                tracing::warn!("{error}; the run goes on, and the last snapshot stays");
            }
            while let Some(plugin) = self.steward.watcher.and_then(|watcher| watcher.next(Duration::ZERO)) {
                match (plugin.role(), self.job.rebuilt(plugin)) {
                    (Role::Model, Some(scenario)) => return Turn::Rebuilt(scenario.into()),
                    (Role::Synchronizer, Some(scenario)) => self.hand_over(simulation, scenario),
                    (_, None) => {}
                }
            }
        }
    }

    fn take_snapshot(&mut self, simulation: &mut Simulation) -> Result<(), String> {
        self.steward.write(Results::flush);
        let (run_seconds, Steward { results, alarm, write_error, progress, .. }) =
            (self.run_seconds(), &mut self.steward);
        // After a failed write the journals lack rows, and the run is about to fail for it.
        let (Some(results), Some(alarm), Some(Ok(provenance)), None) = (results, alarm, &self.provenance, write_error)
        else {
            return Ok(());
        };
        let outcome = results.marks().and_then(|journals| {
            let (provenance, config, totals) = (provenance.clone(), self.job.scenario.config(), simulation.totals());
            let header =
                Header { provenance, config, every: alarm.every, totals, exact: self.exact, run_seconds, journals };
            header.write(results.directory(), simulation)
        });
        (alarm.since, alarm.committed) = (Instant::now(), progress.committed);
        outcome.inspect(|()| tracing::debug!("took a snapshot at time {}", self.time))
    }

    /// Lets a new build of the synchronizer take over.
    fn hand_over(&mut self, simulation: &mut Simulation, scenario: Scenario) {
        let (name, origin) = (scenario.sync_plugin.name(), scenario.sync_plugin.origin());
        match scenario.create_sync().and_then(|sync| Ok(simulation.replace_sync(sync)?)) {
            Ok(()) => {
                tracing::info!("reloaded the synchronizer {name} ({origin}) at time {}", self.time);
                self.job.adopt(scenario);
                self.steward.write(|results| results.write_config(&self.job.scenario));
            }
            Err(error) => tracing::warn!("keeping the old code, since {origin} cannot be used: {error}"),
        }
    }

    /// Takes up a new build of the model, and moves the committed state into it. Otherwise says why that does not fit.
    fn carry_on(&mut self, mut simulation: Simulation, rebuilt: Scenario) -> Result<Simulation, String> {
        // The model's own end may have changed, but this run's has not.
        let Scenario { until, sample_every, .. } = self.job.scenario;
        let scenario = Scenario { until, sample_every, ..rebuilt.clone() };
        self.job.adopt(rebuilt);
        let provenance = self.provenance.take().expect("a watched run has one")?;
        let change = provenance.admit(&scenario)?;

        let (mut bytes, totals) = (Vec::new(), simulation.totals());
        simulation.save(&mut bytes).map_err(|failure| failure.to_string())?;
        drop(simulation);
        let (sync, image) = (
            scenario.create_sync().map_err(|error| error.to_string())?,
            Image { totals, bytes: &mut bytes.as_slice() },
        );
        let options = scenario.options(self.steward.audience.wants_logs());
        let successor = Simulation::new(scenario.model.clone(), sync, options, Some(image), &mut |_| Ok(()));
        let successor = successor.map_err(|failure| failure.to_string())?;

        let (name, origin) = (scenario.model_plugin.name(), scenario.model_plugin.origin());
        let caveat = if change.is_some() { "; the result is not exact" } else { "" };
        tracing::info!("reloaded the model {name} ({origin}) at time {}{caveat}", self.time);
        self.exact &= change.is_none();
        self.provenance = Some(Provenance::of(&scenario));
        self.steward.model = scenario.model.clone();
        self.steward.write(|results| results.write_config(&scenario));
        self.job.scenario = scenario;
        Ok(successor)
    }

    /// Takes the last snapshot and completes the files of a run that has not failed. Returns its digest.
    fn close(&mut self, simulation: &mut Simulation) -> Result<u128, String> {
        let snapshot = self.take_snapshot(simulation);
        // It comes after the snapshot, since a longer run would not have it.
        let Scenario { sample_every, until, .. } = self.job.scenario;
        if self.time == until && Samples::new(sample_every).after(until) != until {
            self.steward.sample(until, &simulation.counters());
        }
        snapshot.and_then(|()| simulation.digest().map_err(|failure| failure.to_string()))
    }

    fn finish(mut self, simulation: &mut Simulation, ending: Result<StopReason, Failure>) -> Summary {
        self.steward.write(Results::flush);
        let run_seconds = self.run_seconds();
        let time = match ending {
            Ok(_) => self.time,
            Err(Failure::Handler { time, .. }) => time,
            Err(_) => self.steward.progress.time,
        };
        let ending =
            ending.map_err(|failure| failure.to_string()).and_then(|reason| Ok((reason, self.close(simulation)?)));
        self.steward.write(Results::flush);
        let ending = ending.and_then(|ending| self.steward.write_error.clone().map_or(Ok(ending), Err));

        let (scenario, statistics) = (&self.job.scenario, simulation.statistics());
        // What was committed beside a failure depends on timing.
        let counters = if ending.is_ok() { simulation.counters() } else { Vec::new() };
        let names = scenario.model.counters().iter().map(|counter| counter.name.to_string());
        let summary = Summary {
            model: scenario.model_plugin.name().into(),
            sync: scenario.sync_plugin.name().into(),
            threads: simulation.workers(),
            seed: scenario.seed,
            until: scenario.until,
            params: json_params(scenario.params()),
            sync_params: json_params(scenario.sync_params()),
            stop_reason: ending.as_ref().map_or(StopReason::Failed, |&(reason, _)| reason),
            time,
            digest: ending.as_ref().ok().map(|(_, digest)| format!("{digest:032x}")),
            error: ending.err(),
            exact: self.exact,
            events_committed: statistics.events_committed,
            events_executed: statistics.events_executed,
            rollbacks: statistics.rollbacks,
            rollbacks_avoided: 0,
            anti_messages: statistics.anti_messages,
            reloads: self.job.reloads,
            setup_seconds: self.setup_seconds,
            run_seconds,
            peak_rss_bytes: memory::peak_bytes(),
            counters: names.zip(counters.into_iter().map(Into::into)).collect(),
            tables: scenario.model.tables().iter().map(|table| table.name.to_string()).collect(),
            sync_stats: statistics.sync_stats,
        };
        match self.steward.results.map(|results| results.write_summary(&summary)) {
            Some(Err(error)) if summary.error.is_none() => {
                Summary { stop_reason: StopReason::Failed, error: Some(error), ..summary }
            }
            _ => summary,
        }
    }
}
