//! The part of a job that lasts from one session to the next, and that a reload changes.

use std::time::Instant;

use super::rescue::Fallback;
use crate::plugin::{Plugin, Role};
use crate::scenario::{Experiment, Scenario, Settings};

/// A scenario that can take up new builds of its plugins.
pub(super) struct Reloadable {
    pub(super) scenario: Scenario,
    pub(super) experiment: Experiment,
    /// The settings from which the scenario is resolved again for a new build.
    settings: Settings,
    pub(super) reloads: u64,
    /// The sheets of the job's last run, once there has been one. The next run may replace that run's results.
    pub(super) own_sheets: Option<Vec<String>>,
    /// When the set-up of the current run began.
    pub(super) began: Instant,
    /// What the crashed process has handed over, if this one goes on with its run.
    pub(super) fallback: Option<Fallback>,
}

impl Reloadable {
    pub(super) fn new(scenario: Scenario, experiment: Experiment, settings: Settings, began: Instant) -> Self {
        Self { scenario, experiment, settings, reloads: 0, own_sheets: None, began, fallback: None }
    }

    /// The scenario with a new build of one of its plugins. If the new build rejects the settings, warns and returns
    /// `None`.
    pub(super) fn with_new_build(&self, plugin: Plugin) -> Option<Scenario> {
        let (mut old, origin) = (self.scenario.clone(), plugin.origin());
        let scenario = if plugin.role() == Role::Model {
            Scenario::with_plugins(&self.settings, plugin, old.syncs, None)
        } else {
            // The file may now hold another synchronizer, which may lack some of the old one's parameters.
            old.sync_set.iter_mut().for_each(|assignment| assignment.inherited = true);
            plugin.create_sync(&old.sync_set).map(|_| Scenario { syncs: plugin.into(), ..old })
        };
        scenario.map_err(|error| tracing::warn!("keeping the old code, since {origin} cannot be used: {error}")).ok()
    }

    /// Takes up the scenario that [`Self::with_new_build`] returned, and counts the reload.
    pub(super) fn adopt(&mut self, scenario: Scenario) {
        self.settings.sync_set.clone_from(&scenario.sync_set);
        self.scenario = scenario;
        self.reloads += 1;
    }
}
