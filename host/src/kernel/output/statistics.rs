//! Adding up what the workers did.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// What the workers have sent to other ranks. It depends on timing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Traffic {
    /// Messages of the transport.
    pub packets: u64,
    /// The total size of the packets.
    pub bytes: u64,
    /// The events, anti-messages and publications in the packets.
    pub events: u64,
    /// Reductions over all ranks. Each takes a tally from every rank to every other.
    pub rounds: u64,
}

impl std::ops::AddAssign for Traffic {
    fn add_assign(&mut self, more: Self) {
        self.packets += more.packets;
        self.bytes += more.bytes;
        self.events += more.events;
        self.rounds += more.rounds;
    }
}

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
    /// Stragglers and anti-messages that needed no rollback.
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
    pub(crate) fn plus(mut self, more: &Self) -> Self {
        self.events_committed += more.events_committed;
        self.events_executed += more.events_executed;
        self.rollbacks += more.rollbacks;
        self.rollbacks_avoided += more.rollbacks_avoided;
        self.checkpoints += more.checkpoints;
        self.events_coasted += more.events_coasted;
        self.states_rebuilt += more.states_rebuilt;
        self.anti_messages += more.anti_messages;
        self.traffic += more.traffic;
        for (name, &amount) in &more.sync_stats {
            let figure = self.sync_stats.entry(name.clone()).or_default();
            *figure = figure.saturating_add(amount);
        }
        self
    }
}
