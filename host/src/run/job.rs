//! What the user asked to be run, which may be resumed, restarted and run again.

use std::path::Path;
use std::time::{Duration, Instant};

use super::session::Session;
use super::snapshot::Snapshot;
use super::steward::Audience;
use super::summary::Summary;
use crate::Error;
use crate::kernel::MAX_THREADS;
use crate::launch::Team;
use crate::plugin::{Plugin, Role, Watcher};
use crate::scenario::{Scenario, Settings, run_facts};

/// How often a wait for a new build looks for Ctrl-C.
const GLANCE: Duration = Duration::from_millis(50);

/// A scenario, with where it starts from and the files that can change under it.
pub struct Job {
    pub(super) scenario: Scenario,
    /// What the scenario is resolved from again, with a new build.
    settings: Settings,
    pub(super) snapshot: Option<Snapshot>,
    watcher: Option<Watcher>,
    pub(super) reloads: u64,
    /// The sheets of the last run, once there has been one. Its results are the job's own to replace.
    pub(super) own_sheets: Option<Vec<String>>,
    /// When the set-up of the current run began.
    pub(super) began: Instant,
}

impl Job {
    /// Finds the plugins and reads the input. With `resume`, missing settings are those of the snapshot there.
    /// Every rank of the team calls this, and all fail if one does or if they differ.
    pub fn prepare(settings: Settings, resume: Option<&Path>, team: &Team) -> Result<Self, Error> {
        let job = team.agree(Self::resolve(settings, resume, team))?;
        let totals = job.snapshot.as_ref().map(|snapshot| &snapshot.header.totals);
        team.check_alike(|| run_facts(&job.scenario, totals)).map(|()| job)
    }

    fn resolve(settings: Settings, resume: Option<&Path>, team: &Team) -> Result<Self, Error> {
        let began = Instant::now();
        let snapshot = resume.map(Snapshot::open).transpose()?;
        let settings = settings.or(snapshot.as_ref().map(Snapshot::settings).transpose()?.unwrap_or_default());
        settings.check_single()?;
        let (model, sync) = Scenario::find_plugins(&settings).map_err(|error| match snapshot {
            Some(_) => Error::Input(format!("{error}; if a plugin has moved, give --model or --sync")),
            None => error,
        })?;
        // Checked first, since another model would object to the parameters, which says less.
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
        if let Some((snapshot, directory)) = snapshot.as_ref().zip(resume) {
            tracing::info!("the snapshot in {} is at time {}", directory.display(), snapshot.header.totals.time);
        }
        Ok(Self { settings, began, ..Self::new(scenario, snapshot) })
    }

    /// The job of a scenario that is resolved already.
    pub(crate) fn new(scenario: Scenario, snapshot: Option<Snapshot>) -> Self {
        Self {
            scenario,
            settings: Settings::default(),
            snapshot,
            watcher: None,
            reloads: 0,
            own_sheets: None,
            began: Instant::now(),
        }
    }

    /// What is run now.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// From now on, takes up each new build of the plugins that are files.
    pub fn watch(&mut self) -> Result<(), Error> {
        let Scenario { model_plugin, syncs, out, overwrite, .. } = &self.scenario;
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

    /// Carries out the run and writes its results. A run that starts always has a summary, which says if it failed.
    pub fn execute(&mut self, audience: &mut dyn Audience) -> Result<Summary, Error> {
        let watcher = self.watcher.take();
        let outcome = loop {
            let snapshot = self.snapshot.take();
            match Session::run(self, snapshot, watcher.as_ref(), audience).transpose() {
                Some(outcome) => break outcome,
                None => self.began = Instant::now(),
            }
        };
        self.watcher = watcher;
        outcome
    }

    /// Waits for a new build that can be used, and takes it up. False if interrupted first, or if nothing is watched.
    pub fn await_change(&mut self, audience: &dyn Audience) -> bool {
        let mut has_changed = false;
        while let Some(watcher) = self.watcher.as_ref().filter(|_| !audience.is_interrupted()) {
            if has_changed && !watcher.has_change() {
                return true;
            }
            let plugin = watcher.next(GLANCE);
            self.began = Instant::now();
            if let Some(scenario) = plugin.and_then(|plugin| self.rebuilt(plugin)) {
                self.adopt(scenario);
                has_changed = true;
            }
        }
        false
    }

    /// The scenario with a new build of one of its plugins, unless that objects to the settings.
    pub(super) fn rebuilt(&self, plugin: Plugin) -> Option<Scenario> {
        let (mut old, origin) = (self.scenario.clone(), plugin.origin());
        let scenario = if plugin.role() == Role::Model {
            Scenario::with_plugins(&self.settings, plugin, old.syncs, None)
        } else {
            // The file may now hold another algorithm, with other parameters.
            old.sync_set.iter_mut().for_each(|assignment| assignment.inherited = true);
            plugin.create_sync(&old.sync_set).map(|_| Scenario { syncs: plugin.into(), ..old })
        };
        scenario.map_err(|error| tracing::warn!("keeping the old code, since {origin} cannot be used: {error}")).ok()
    }

    /// Takes up what [`Self::rebuilt`] returned.
    pub(super) fn adopt(&mut self, scenario: Scenario) {
        self.settings.sync_set.clone_from(&scenario.sync_set);
        self.scenario = scenario;
        self.reloads += 1;
    }
}
