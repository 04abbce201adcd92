//! A session is one pass through a scenario. Whenever the simulation rests, the session tests `--stop-when`, draws the
//! pictures, keeps a state, takes a snapshot or reloads a plugin, as each is due.

use std::time::{Duration, Instant};

use super::engine_history::EngineHistory;
use super::model_history::ModelHistory;
use super::provenance::Provenance;
use super::reloadable::Reloadable;
use super::rescue::{Rescue, blank_summary};
use super::results::{self, RunResults};
use super::snapshot::{Admission, Header, Snapshot};
use super::snapshot_timer::SnapshotTimer;
use super::summary::{FullSummary, Summary};
use super::supervisor::{Audience, RunSupervisor};
use crate::Error;
use crate::crash::Watch;
use crate::kernel::{Failure, Progress, SavedRun, Simulation};
use crate::memory::MemoryLimiter;
use crate::plugin::{Role, Watcher};
use crate::results::{CONFIG, Destination, JournalPrefix, Overwrite, snapshots};
use crate::scenario::{Scenario, StopReason};

/// The interval between snapshots of a run that takes one only as it ends.
const NEVER: Duration = Duration::from_secs(u32::MAX as u64);

/// Why a session has stopped handling events.
pub(super) enum Stop {
    /// The run is over, for this reason or with this failure.
    Ended(Result<StopReason, Failure>),
    /// There is a new build of the model, with this scenario.
    ModelRebuilt(Box<Scenario>),
}

/// The leader's state during one pass through a scenario.
pub(super) struct Session<'a> {
    pub(super) job: &'a mut Reloadable,
    pub(super) supervisor: RunSupervisor<'a>,
    /// The run's provenance, or why the model's states cannot be read back. `None` if the run has no place for a
    /// snapshot and is never reloaded.
    provenance: Option<Result<Provenance, String>>,
    /// False once the model's code or parameters have changed during the run.
    pub(super) exact: bool,
    /// Whether pictures are still drawn. It turns false once drawing has failed.
    can_draw: bool,
    /// The times at which a state is still to be kept, the earliest first, each with its text.
    pub(super) snapshot_at: Vec<(f64, String)>,
    /// The simulated time of the last rest.
    pub(super) time: f64,
    pub(super) setup_seconds: f64,
    /// The wall time in seconds that the run had taken before it was resumed, and the instant at which this session
    /// began.
    clock: (f64, Instant),
}

impl<'a> Session<'a> {
    /// Checks the snapshot and the results directory, sets the simulation up, and opens the results.
    pub(super) fn start(
        job: &'a mut Reloadable,
        mut snapshot: Option<Snapshot>,
        watcher: Option<&'a Watcher>,
        audience: &'a mut dyn Audience,
    ) -> Result<(Self, Simulation), Error> {
        let (scenario, experiment) = (&job.scenario, &job.experiment);
        let (team, wants_logs) = (&scenario.team, audience.wants_logs());
        let mut limiter = MemoryLimiter::new(scenario.memory_limit, scenario.threads, team);
        let watch = Watch::preparation(&limiter, Some(scenario.model.clone()));
        let provenance = (scenario.out.is_some() || watcher.is_some()).then(|| Provenance::of(scenario));
        if let (Some(Err(reason)), None, true) = (&provenance, scenario.snapshot_every, audience.wants_snapshot()) {
            tracing::warn!("there will be no snapshot if the run is stopped: {reason}");
        }
        let (mut destination, mut sheets) = (None, Vec::new());
        let mut prepare = || {
            let admission = Snapshot::admit_run(snapshot.as_ref(), scenario, experiment)?;
            if let (Some(Err(reason)), true) =
                (&provenance, scenario.snapshot_every.is_some() || !experiment.snapshot_at.is_empty())
            {
                return Err(Error::Input(format!("cannot take snapshots: {reason}")));
            }
            if let Some(out) = &scenario.out {
                let overwrite = match &job.own_sheets {
                    _ if snapshot.as_ref().is_some_and(|snapshot| snapshot.is_under(out)) => Overwrite::Resumed,
                    _ if scenario.overwrite => Overwrite::All,
                    Some(own) => Overwrite::Own(own),
                    None => Overwrite::Nothing,
                };
                sheets = results::sheets(scenario)?;
                let mut kept = experiment.snapshot_at.iter().map(|(_, time)| snapshots::kept_state(out, time));
                if let Some(taken) = kept.find(|directory| directory.join(CONFIG).exists()) {
                    return Err(Error::Input(format!(
                        "{} has another run's results; give another --out",
                        taken.display()
                    )));
                }
                let elsewhere = snapshot.as_ref().filter(|snapshot| !snapshot.is_under(out)).map(Snapshot::path);
                let inputs = [scenario.inputs(), elsewhere.into_iter().collect()].concat();
                destination = Some(Destination::check(out, &sheets, &inputs, overwrite)?);
            }
            limiter.admit(&scenario.model, team.ranks.count())?;
            Ok((admission, scenario.lineup()?))
        };
        // The other ranks make the matching calls of `agree` and `gather` in `follower::follow`.
        let (Admission { exact, branch }, sync) = team.agree(prepare())?;
        let options = experiment.options(scenario, team.ranks.gather(wants_logs)[0]);
        let start = Snapshot::start(snapshot.as_mut(), experiment, &branch);
        let simulation =
            Simulation::start(scenario.model.clone(), sync, options, start, &mut |done| limiter.watch_setup(done));
        let simulation = simulation.map_err(|failure| match (&failure, &snapshot) {
            (Failure::Image(_), Some(snapshot)) => snapshot.refuse(failure),
            _ => failure.into(),
        })?;
        limiter.watch_setup(1.0).map_err(Error::Input)?;
        drop(watch);
        let results = destination.map(|destination| {
            let results = RunResults::open(destination.clear()?, scenario, snapshot.as_ref())?;
            results.write_config(scenario, experiment, exact).map(|()| results)
        });

        let (time, earlier_seconds, model_history) = match snapshot.map(|snapshot| snapshot.header) {
            Some(header) => (header.totals.time, header.run_seconds, header.model_history),
            None => (0.0, 0.0, ModelHistory::new()),
        };
        let committed = simulation.statistics().events_committed;
        let (progress, setup_seconds) = (Progress { time, committed }, job.began.elapsed().as_secs_f64());
        let (blank, reloads) = (blank_summary(scenario, simulation.workers(), progress), job.reloads);
        let summary = Summary { exact, reloads, setup_seconds, run_seconds: earlier_seconds, ..blank };
        let mut supervisor = RunSupervisor {
            rescue: Rescue::start(scenario, &limiter, FullSummary::new(summary, experiment), job.fallback.as_mut()),
            audience,
            watcher,
            limiter,
            model: scenario.model.clone(),
            trace: scenario.trace.clone(),
            results: results.transpose().map_err(Error::Input)?,
            write_error: None,
            snapshot_timer: scenario.snapshot_every.map(|every| SnapshotTimer::new(every, Instant::now(), committed)),
            progress,
            model_history,
            engine_history: EngineHistory::new(scenario.threads * team.ranks.count() as u32),
        };
        if scenario.memory_limit.is_some() {
            supervisor.record_allowance();
        }
        job.own_sheets = Some(sheets);
        let (clock, snapshot_at) = ((earlier_seconds, Instant::now()), job.experiment.snapshot_at.clone());
        Ok((
            Self { job, supervisor, provenance, exact, can_draw: true, snapshot_at, time, setup_seconds, clock },
            simulation,
        ))
    }

    pub(super) fn run_seconds(&self) -> f64 {
        self.clock.0 + self.clock.1.elapsed().as_secs_f64()
    }

    fn next_drawing(&self) -> f64 {
        if self.can_draw {
            self.supervisor.model_history.next_drawing(self.time, &self.job.scenario)
        } else {
            f64::INFINITY
        }
    }

    /// Draws the pictures. A failure to draw changes no result, so it only ends the pictures.
    pub(super) fn draw(&mut self, simulation: &mut Simulation, is_last: bool) {
        self.supervisor.secure(simulation, self.time);
        let scenario = &self.job.scenario;
        if self.can_draw
            && scenario.out.is_some()
            && let Err(cause) = self.supervisor.model_history.draw(simulation, self.time, scenario, is_last)
        {
            tracing::warn!("there will be no more pictures: at time {}, {cause}", self.time);
            self.can_draw = false;
        }
    }

    /// Handles events, with a rest whenever one is due, until the run ends or the model has a new build.
    pub(super) fn advance(&mut self, simulation: &mut Simulation) -> Stop {
        let (mut row, mut drawing) = (self.job.scenario.next_rest(self.time), self.next_drawing());
        loop {
            let keeping = self.snapshot_at.first().map_or(f64::INFINITY, |&(time, _)| time);
            match simulation.advance(row.min(drawing).min(keeping), &mut self.supervisor) {
                Ok(time) => self.time = time,
                Err(failure) => return Stop::Ended(Err(failure)),
            }
            if simulation.is_within_instant() {
                self.plan_last_snapshot();
                return Stop::Ended(Ok(StopReason::Interrupted));
            }
            if self.time == keeping
                && let Err(error) = self.keep_states(simulation)
            {
                return Stop::Ended(Err(Failure::Aborted(error)));
            }
            if self.time == row {
                if let Some(reason) = self.job.scenario.stop_reason(self.time, simulation) {
                    return Stop::Ended(Ok(reason));
                }
                // No counter changes before the next event, so the rows before that event need no test.
                row = self.job.scenario.next_rest(simulation.next_time());
            }
            if self.time == drawing {
                self.draw(simulation, false);
                drawing = self.next_drawing();
            }
            if self.supervisor.audience.is_interrupted() {
                self.plan_last_snapshot();
                return Stop::Ended(Ok(StopReason::Interrupted));
            }

            if self.supervisor.is_snapshot_due()
                && let Err(error) = self.take_snapshot(simulation)
            {
                tracing::warn!("{error}; the run goes on, and the last snapshot stays");
            }
            while let Some(plugin) = self.supervisor.watcher.and_then(|watcher| watcher.next(Duration::ZERO)) {
                match (plugin.role(), self.job.with_new_build(plugin)) {
                    (Role::Model, Some(scenario)) => return Stop::ModelRebuilt(scenario.into()),
                    (Role::Synchronizer, Some(scenario)) => self.reload_sync(simulation, scenario),
                    (_, None) => {}
                }
            }
        }
    }

    /// Has an interrupted run take a snapshot as it ends, if the audience wants one and the run takes no others.
    fn plan_last_snapshot(&mut self) {
        let RunSupervisor { audience, snapshot_timer, progress, .. } = &mut self.supervisor;
        match &self.provenance {
            _ if !audience.wants_snapshot() => {}
            Some(Err(reason)) => tracing::warn!("cannot take a snapshot: {reason}"),
            _ => {
                snapshot_timer.get_or_insert(SnapshotTimer::new(NEVER, Instant::now(), progress.committed));
            }
        }
    }

    /// The header of a snapshot at this rest, or `None` if the model's states cannot be read back.
    fn header(&self, simulation: &Simulation, journals: Vec<JournalPrefix>, is_kept: bool) -> Option<Header> {
        let experiment = &self.job.experiment;
        Some(Header {
            provenance: self.provenance.clone()?.ok()?,
            config: experiment.config(&self.job.scenario),
            every: self.supervisor.snapshot_timer.as_ref().map_or(NEVER, |timer| timer.every),
            totals: simulation.totals(),
            exact: self.exact,
            run_seconds: self.run_seconds(),
            journals,
            model_history: self.supervisor.model_history.clone(),
            is_kept,
            snapshot_at: self.snapshot_at.clone(),
            origin: experiment.origin.clone(),
            future_seed: experiment.future_seed,
        })
    }

    /// Keeps the states that `--snapshot-at` asks for at this rest.
    fn keep_states(&mut self, simulation: &mut Simulation) -> Result<(), String> {
        self.supervisor.write(RunResults::flush);
        self.supervisor.write_error.clone().map_or(Ok(()), Err)?;
        let due = self.snapshot_at.partition_point(|&(time, _)| time <= self.time);
        for (_, name) in self.snapshot_at.drain(..due).collect::<Vec<_>>() {
            let results = self.supervisor.results.as_mut().expect("--snapshot-at needs --out");
            let directory = snapshots::kept_state(results.directory.path(), &name);
            let journals = results.copy_to_journals(&directory)?;
            let header = self.header(simulation, journals, true).ok_or("the model's states cannot be read back")?;
            snapshots::replace(&directory, snapshots::STATE, &header, |out| simulation.save(out))?;
            tracing::info!("kept the state at time {} in {}", self.time, directory.display());
        }
        Ok(())
    }

    /// Replaces the snapshot under `--out`, if the run takes snapshots. The simulation has to be at rest.
    pub(super) fn take_snapshot(&mut self, simulation: &mut Simulation) -> Result<(), String> {
        self.supervisor.write(RunResults::flush);
        let RunSupervisor { results, snapshot_timer, write_error, .. } = &mut self.supervisor;
        // No snapshot is taken after a failed write: the journals lack rows, and the run is about to fail.
        let (Some(results), Some(_), Some(Ok(_)), None) = (results, snapshot_timer, &self.provenance, write_error)
        else {
            return Ok(());
        };
        let out = results.directory.path().to_owned();
        let outcome = results.sync_journals().and_then(|journals| {
            let header = self.header(simulation, journals, false).expect("the states can be read back");
            snapshots::replace(&out, snapshots::STATE, &header, |out| simulation.save(out))
        });
        let RunSupervisor { snapshot_timer, progress, .. } = &mut self.supervisor;
        snapshot_timer.iter_mut().for_each(|timer| timer.restart(Instant::now(), progress.committed));
        outcome?;
        self.supervisor.rescue.note_snapshot();
        tracing::debug!("took a snapshot at time {}", self.time);
        Ok(())
    }

    /// Lets a new build of the synchronizer take over. If the new build cannot be used, the old one stays.
    fn reload_sync(&mut self, simulation: &mut Simulation, scenario: Scenario) {
        let Some(plugin) = scenario.syncs.named() else { return };
        let (name, origin) = (plugin.name(), plugin.origin());
        match plugin.create_sync(&scenario.sync_set).and_then(|sync| Ok(simulation.replace_sync(sync)?)) {
            Ok(()) => {
                tracing::info!("reloaded the synchronizer {name} ({origin}) at time {}", self.time);
                self.job.adopt(scenario);
                self.supervisor
                    .write(|results| results.write_config(&self.job.scenario, &self.job.experiment, self.exact));
            }
            Err(error) => tracing::warn!("keeping the old code, since {origin} cannot be used: {error}"),
        }
    }

    /// Takes up a new build of the model, and returns a simulation of it that has the committed state. Fails, with the
    /// reason, if the state does not fit the new build.
    pub(super) fn reload_model(&mut self, mut simulation: Simulation, rebuilt: Scenario) -> Result<Simulation, String> {
        // The new build may have another default end, but the run in progress keeps its end and its sample times.
        let Scenario { until, sample_every, .. } = self.job.scenario;
        let scenario = Scenario { until, sample_every, ..rebuilt.clone() };
        self.job.adopt(rebuilt);
        let provenance = self.provenance.take().expect("a watched run has one")?;
        let change = provenance.admit(&scenario)?;

        let (mut bytes, totals) = (Vec::new(), simulation.totals());
        simulation.save(&mut bytes).map_err(|failure| failure.to_string())?;
        drop(simulation);
        let (sync, image) =
            (scenario.lineup().map_err(|error| error.to_string())?, SavedRun { totals, bytes: &mut bytes.as_slice() });
        let options = self.job.experiment.options(&scenario, self.supervisor.audience.wants_logs());
        let successor = Simulation::new(scenario.model.clone(), sync, options, Some(image), &mut |_| Ok(()));
        let successor = successor.map_err(|failure| failure.to_string())?;

        let (name, origin) = (scenario.model_plugin.name(), scenario.model_plugin.origin());
        let caveat = if change.is_some() { "; the result is not exact" } else { "" };
        tracing::info!("reloaded the model {name} ({origin}) at time {}{caveat}", self.time);
        self.exact &= change.is_none();
        self.provenance = Some(Provenance::of(&scenario));
        (self.supervisor.model, self.supervisor.engine_history) =
            (scenario.model.clone(), EngineHistory::new(scenario.threads));
        self.supervisor.rescue.note_reload(scenario.model.clone());
        self.can_draw = true;
        self.supervisor.write(|results| results.write_config(&scenario, &self.job.experiment, self.exact));
        self.job.scenario = scenario;
        Ok(successor)
    }
}
