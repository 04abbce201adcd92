//! Adding up what the workers did.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::simulation::Simulation;
use crate::kernel::phase::Traffic;

/// Counts of what the workers did. All but `events_committed` depend on timing.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Statistics {
    /// Events that happened.
    pub events_committed: u64,
    /// Calls of the handler, whatever became of them.
    pub events_executed: u64,
    /// Times that a region was rolled back.
    pub rollbacks: u64,
    /// Stragglers and anti-messages that needed none.
    pub rollbacks_avoided: u64,
    /// Copies of whole regions.
    pub checkpoints: u64,
    /// Events that were replayed from a checkpoint, with their effects thrown away.
    pub events_coasted: u64,
    /// States that an approximate rollback made up from their core.
    pub states_rebuilt: u64,
    /// Messages that were cancelled.
    pub anti_messages: u64,
    /// The synchronizer's own figures.
    pub sync_stats: BTreeMap<String, u64>,
    /// What went between ranks.
    pub traffic: Traffic,
}

impl Statistics {
    fn add_figure(&mut self, name: &str, amount: u64) {
        let figure = self.sync_stats.entry(name.into()).or_default();
        *figure = figure.saturating_add(amount);
    }

    fn plus(mut self, more: &Self) -> Self {
        self.events_committed += more.events_committed;
        self.events_executed += more.events_executed;
        self.rollbacks += more.rollbacks;
        self.rollbacks_avoided += more.rollbacks_avoided;
        self.checkpoints += more.checkpoints;
        self.events_coasted += more.events_coasted;
        self.states_rebuilt += more.states_rebuilt;
        self.anti_messages += more.anti_messages;
        self.traffic += more.traffic;
        more.sync_stats.iter().for_each(|(name, amount)| self.add_figure(name, *amount));
        self
    }
}

impl Simulation {
    /// What the workers have done so far.
    pub fn statistics(&self) -> Statistics {
        let others = self.others.iter().map(|status| &status.statistics);
        others.fold(self.own_statistics().plus(&self.earlier.statistics), Statistics::plus)
    }

    /// What this rank's have done since the simulation was made.
    pub(super) fn own_statistics(&self) -> Statistics {
        let mut total =
            Statistics { states_rebuilt: self.world.rebuilt(), traffic: self.traffic, ..Default::default() };
        for state in &self.workers_states {
            total.events_committed += state.commits.committed;
            total.events_executed += state.executed;
            total.rollbacks += state.rollbacks.iter().sum::<u64>();
            total.rollbacks_avoided += state.saver.savings.rollbacks_avoided;
            total.checkpoints += state.saver.savings.checkpoints;
            total.events_coasted += state.saver.savings.events_coasted;
            total.anti_messages += state.anti_messages;
            state.figures.iter().for_each(|(name, amount)| total.add_figure(name, *amount));
        }
        total
    }

    /// The sum of the committed events' fingerprints.
    pub(super) fn fingerprints(&self) -> u64 {
        let others = self.others.iter().map(|status| status.fingerprints);
        others.fold(self.own_fingerprints().wrapping_add(self.earlier.fingerprints), u64::wrapping_add)
    }

    pub(super) fn own_fingerprints(&self) -> u64 {
        self.workers_states.iter().fold(0, |sum, state| sum.wrapping_add(state.commits.digest))
    }
}
