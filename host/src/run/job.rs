//! A job: what the user asked to be run. It may be resumed from a snapshot or branch off one, be restarted, and run
//! again after a new build.

use std::path::Path;
use std::time::{Duration, Instant};

use super::ending::finish;
use super::follower;
use super::reloadable::Reloadable;
use super::rescue::Fallback;
use super::session::{Session, Stop};
use super::snapshot::Snapshot;
use super::summary::{FullSummary, Summary};
use super::supervisor::Audience;
use crate::Error;
use crate::crash::{self, Watch};
use crate::kernel::MAX_THREADS;
use crate::launch::Team;
use crate::memory::MemoryLimiter;
use crate::plugin::{Plugin, Syncs, Watcher};
use crate::scenario::{Experiment, FullSettings, Scenario, Settings, run_facts};

/// How often the wait for a new build checks for Ctrl-C.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// A scenario, with the snapshot that it starts from and the watcher of its plugins' files, where it has them.
pub struct Job {
    current: Reloadable,
    snapshot: Option<Snapshot>,
    watcher: Option<Watcher>,
}

impl Job {
    /// As [`Self::from_settings`], with only the first part of the settings.
    pub fn prepare(settings: Settings, resume: Option<&Path>, team: &Team) -> Result<Self, Error> {
        Self::from_settings(settings.into(), resume, team)
    }

    /// Finds the plugins and reads the input. Missing settings are taken from the snapshot in the directory of `resume`,
    /// or else in that of the settings' `from`. Every rank of the team calls this, and all ranks fail if one does or if
    /// their jobs differ.
    pub fn from_settings(settings: FullSettings, resume: Option<&Path>, team: &Team) -> Result<Self, Error> {
        let job = team.agree(Self::resolve(settings, resume, team))?;
        let totals = job.snapshot.as_ref().map(|snapshot| &snapshot.header.totals);
        team.check_alike(|| run_facts(job.scenario(), &job.current.experiment, totals)).map(|()| job)
    }

    fn resolve(settings: FullSettings, resume: Option<&Path>, team: &Team) -> Result<Self, Error> {
        let began = Instant::now();
        let fallback: Option<Fallback> = crash::take_handover()?;
        let resume = fallback.as_ref().and_then(|fallback| fallback.snapshot.as_deref()).or(resume);
        let snapshot =
            resume.map(Snapshot::open).or_else(|| settings.from.as_deref().map(Snapshot::open_origin)).transpose()?;
        let mut full = settings.or(snapshot.as_ref().map(Snapshot::full_settings).transpose()?.unwrap_or_default());
        full.check_single()?;
        if fallback.as_ref().is_some_and(|fallback| fallback.snapshot.is_some()) {
            // The crashed process's snapshot lists the states that are still to be kept.
            full.snapshot_at.clear();
        }
        let mut settings = std::mem::take(&mut full.base);
        let _watch = Watch::preparation(&MemoryLimiter::new(settings.memory_limit, 1, team), None);
        let (model, mut sync) = Scenario::find_plugins(&settings).map_err(|error| match snapshot {
            Some(_) => Error::Input(format!("{error}; if a plugin has moved, give --model or --sync")),
            None => error,
        })?;
        if let Some(Fallback { cause, .. }) = &fallback {
            let origin = snapshot.as_ref().map_or(0.0, |snapshot| snapshot.header.totals.time);
            tracing::warn!("{cause}; auto goes on from time {origin} with no speculation");
            sync = Syncs::Auto(vec![Plugin::reference()]);
            settings.sync_set.iter_mut().for_each(|assignment| assignment.inherited = true);
            // The results under `--out` are the crashed process's.
            settings.overwrite = true;
        }
        // The model's name is checked first, since a wrong model would reject the parameters, and that message says
        // less.
        snapshot.iter().try_for_each(|snapshot| snapshot.admit_plugin(&model))?;
        let (ranks, most) = (team.ranks.count(), MAX_THREADS as usize / team.ranks.count());
        let threads = settings.threads.unwrap_or(team.least_cores().min(most).max(1) as u32);
        if threads as usize > most {
            return Err(Error::Input(format!(
                "{ranks} ranks of {threads} threads are more than {MAX_THREADS} workers"
            )));
        }
        let scenario =
            Scenario { team: team.clone(), threads, ..Scenario::with_plugins(&settings, model, sync, None)? };
        scenario.refuse_pipes()?;
        let experiment = match &snapshot {
            Some(snapshot) => snapshot.experiment(&full, &scenario)?,
            None => Experiment::new(&full, &scenario, 0.0)?,
        };
        if let Some((snapshot, directory)) = snapshot.as_ref().zip(resume.or(full.from.as_deref())) {
            tracing::info!("the snapshot in {} is at time {}", directory.display(), snapshot.header.totals.time);
        }
        let mut current = Reloadable::new(scenario, experiment, settings, began);
        current.fallback = fallback;
        Ok(Self { current, snapshot, watcher: None })
    }

    /// The job of a scenario that is resolved already.
    pub(crate) fn new(scenario: Scenario, snapshot: Option<Snapshot>) -> Self {
        Self {
            current: Reloadable::new(scenario, Experiment::default(), Settings::default(), Instant::now()),
            snapshot,
            watcher: None,
        }
    }

    /// The current scenario, with any new builds that have been taken up.
    pub fn scenario(&self) -> &Scenario {
        &self.current.scenario
    }

    /// Starts to watch the plugins that were loaded from files, so that the job takes up each new build of them.
    pub fn watch(&mut self) -> Result<(), Error> {
        let Scenario { model_plugin, syncs, out, overwrite, .. } = &self.current.scenario;
        let is_at_stake =
            self.snapshot.as_ref().zip(out.as_ref()).is_some_and(|(snapshot, out)| snapshot.is_under(out));
        if is_at_stake && !overwrite {
            return Err(Error::Input(
                "--watch starts runs anew, which would replace the snapshot; give another --out, or --overwrite".into(),
            ));
        }
        let no_file = || {
            Error::Input(
                "--watch needs a plugin's file, but the model and the synchronizer are both bundled; give a path"
                    .into(),
            )
        };
        let plugins: Vec<&Plugin> = std::iter::once(model_plugin).chain(syncs.named()).collect();
        self.watcher = Some(Watcher::new(&plugins).ok_or_else(no_file)?);
        Ok(())
    }

    /// As [`Self::run`], with only the first part of the summary.
    pub fn execute(&mut self, audience: &mut dyn Audience) -> Result<Summary, Error> {
        self.run(audience).map(|summary| summary.base)
    }

    /// Carries out the run and writes its results. A run that starts always has a summary, which says if it failed.
    pub fn run(&mut self, audience: &mut dyn Audience) -> Result<FullSummary, Error> {
        loop {
            match self.run_session(audience)? {
                Some(summary) => return Ok(summary),
                None => self.current.began = Instant::now(),
            }
        }
    }

    /// Runs the job from its snapshot the first time, and later from its origin or from time 0. Returns `None` if a new
    /// build of the model has to start again.
    fn run_session(&mut self, audience: &mut dyn Audience) -> Result<Option<FullSummary>, Error> {
        let origin = || self.current.experiment.origin.as_ref().map(|origin| Snapshot::open_origin(&origin.from));
        let snapshot = self.snapshot.take().map(Ok).or_else(origin).transpose()?;
        let (mut session, mut simulation) =
            Session::start(&mut self.current, snapshot, self.watcher.as_ref(), audience)?;
        loop {
            session.supervisor.audience.begin(session.supervisor.progress, session.job.scenario.until);
            let stop = session.advance(&mut simulation);
            session.supervisor.audience.end();
            match stop {
                Stop::Ended(ending) => return Ok(Some(finish(session, &mut simulation, ending))),
                Stop::ModelRebuilt(scenario) => match session.reload_model(simulation, *scenario) {
                    Ok(successor) => simulation = successor,
                    Err(reason) => {
                        let start = self.current.experiment.origin.as_ref().map_or(0.0, |origin| origin.branch_time);
                        tracing::warn!("restarting from time {start} with the new model, since {reason}");
                        return Ok(None);
                    }
                },
            }
        }
    }

    /// Does this rank's part of the run that the leader [makes](Self::run).
    pub fn follow(mut self) -> Result<(), Error> {
        follower::follow(&self.current.scenario, &self.current.experiment, self.snapshot.as_mut())
    }

    /// Waits for a new build that can be used, and takes it up. Returns false if interrupted first, or if nothing is
    /// watched.
    pub fn await_change(&mut self, audience: &dyn Audience) -> bool {
        let mut has_changed = false;
        while let Some(watcher) = self.watcher.as_ref().filter(|_| !audience.is_interrupted()) {
            if has_changed && !watcher.has_change() {
                return true;
            }
            let plugin = watcher.next(POLL_INTERVAL);
            self.current.began = Instant::now();
            if let Some(scenario) = plugin.and_then(|plugin| self.current.with_new_build(plugin)) {
                self.current.adopt(scenario);
                has_changed = true;
            }
        }
        false
    }
}
