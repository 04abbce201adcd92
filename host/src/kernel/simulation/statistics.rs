//! Adding up what the workers did.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Simulation;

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
}

impl Simulation {
    /// What the workers have done so far.
    pub fn statistics(&self) -> Statistics {
        let mut total = self.earlier.statistics.clone();
        total.states_rebuilt += self.world.rebuilt();
        for desk in &self.desks {
            total.events_committed += desk.ledger.committed;
            total.events_executed += desk.executed;
            total.rollbacks += desk.rollbacks.iter().sum::<u64>();
            total.rollbacks_avoided += desk.keeper.savings.rollbacks_avoided;
            total.checkpoints += desk.keeper.savings.checkpoints;
            total.events_coasted += desk.keeper.savings.events_coasted;
            total.anti_messages += desk.anti_messages;
            for (name, amount) in &desk.figures {
                let figure = total.sync_stats.entry(name.clone()).or_default();
                *figure = figure.saturating_add(*amount);
            }
        }
        total
    }
}
