//! What a run reports about itself.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};
use serde_json::{Map, Value as Json};

use crate::kernel::{Logbook, Traffic};
use crate::scenario::{Experiment, Origin, StopReason};
use crate::statistics::StatisticSummary;

/// The content of `summary.json`. Its keys are only ever added to.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FullSummary {
    /// The keys that every release has had.
    #[serde(flatten)]
    pub base: Summary,
    /// The time of the last committed event. A run has none if it had no event, or has failed.
    pub last_event_time: Option<f64>,
    /// The figures of each of the model's statistics. A failed run has none.
    #[serde(serialize_with = "by_name")]
    pub statistics: Vec<StatisticSummary>,
    /// The time after which the statistics count, or zero if they count everything.
    pub warm_up: f64,
    /// Where the run has branched off, if it has.
    #[serde(flatten)]
    pub origin: Option<Origin>,
}

fn by_name<S: Serializer>(statistics: &[StatisticSummary], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(statistics.iter().map(|statistic| (&statistic.name, statistic)))
}

impl FullSummary {
    /// The summary of a run of this experiment, as yet with no last event and no statistics.
    pub(super) fn new(base: Summary, experiment: &Experiment) -> Self {
        let (warm_up, origin) = (experiment.warm_up, experiment.origin.clone());
        Self { base, last_event_time: None, statistics: Vec::new(), warm_up, origin }
    }
}

/// The first part of a [`FullSummary`]. Programs may construct it, so it cannot gain fields.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    /// The model's name.
    pub model: String,
    /// The synchronizer's name, or `auto`.
    pub sync: String,
    /// How many workers each process had; under `auto`, in the choice that ran the longest.
    pub threads: u32,
    /// How many processes the run had.
    pub ranks: usize,
    /// The seed of all random streams.
    pub seed: u64,
    /// The simulated time up to which the run was to go.
    pub until: f64,
    /// The model's parameters, resolved.
    pub params: Map<String, Json>,
    /// The synchronizer's parameters.
    pub sync_params: Map<String, Json>,
    /// Why the run ended.
    pub stop_reason: StopReason,
    /// The simulated time that the run reached.
    pub time: f64,
    /// Why the run failed, if it did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// A hash of every committed event and every entity's final state. A failed run has none.
    pub digest: Option<String>,
    /// False if a rollback was approximate, or the model's code or parameters changed during the run.
    pub exact: bool,
    /// How many events were committed.
    pub events_committed: u64,
    /// How many times the handler was called, whether the event was then committed or undone.
    pub events_executed: u64,
    /// How many times a region was rolled back.
    pub rollbacks: u64,
    /// How many stragglers and anti-messages needed no rollback.
    pub rollbacks_avoided: u64,
    /// How many checkpoints, which are copies of whole regions, were taken.
    pub checkpoints: u64,
    /// How many events were replayed from a checkpoint, with their effects thrown away.
    pub events_coasted: u64,
    /// How many states an approximate rollback rebuilt from their core.
    pub states_rebuilt: u64,
    /// How many messages were cancelled.
    pub anti_messages: u64,
    /// How many times a plugin was reloaded, since the host started.
    pub reloads: u64,
    /// Wall time before the first event.
    pub setup_seconds: f64,
    /// Wall time from the first event to the last commit.
    pub run_seconds: f64,
    /// The most memory that a process had resident.
    pub peak_rss_bytes: u64,
    /// The model's counters at the end. A failed run has none.
    pub counters: Map<String, Json>,
    /// The names of the model's tables.
    pub tables: Vec<String>,
    /// The synchronizer's own figures.
    pub sync_stats: BTreeMap<String, u64>,
    /// What `auto` chose, and why.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub auto: Option<Logbook>,
    /// What went between ranks, if anything did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub traffic: Option<Traffic>,
    /// What limited the speed, and what to try.
    pub diagnosis: String,
}

impl Summary {
    /// Why the result is not exact, if it is not.
    pub fn inexactness(&self) -> Option<&'static str> {
        (!self.exact).then_some(if self.states_rebuilt > 0 {
            "some rollbacks were approximate"
        } else {
            "the model changed during the run"
        })
    }

    /// One sentence on what ran and how it ended.
    pub fn sentence(&self) -> String {
        let Self { model, sync, threads, seed, time, .. } = self;
        let ending = match self.stop_reason {
            StopReason::Until => "ran to",
            StopReason::NoEvents => "ran out of events by",
            StopReason::Condition => "met its condition at",
            StopReason::Interrupted => "was interrupted at",
            StopReason::Failed => "failed at",
        };
        let chosen = |Logbook { stints, .. }: &Logbook| {
            format!("{sync} ({}{})", if stints.len() > 1 { "mostly " } else { "" }, stints[0].sync)
        };
        let sync = self.auto.as_ref().map_or(sync.clone(), chosen);
        let plural = if *threads == 1 { "" } else { "s" };
        let ranks = if self.ranks > 1 { format!("{} ranks of ", self.ranks) } else { String::new() };
        format!("{model} {ending} time {time} under {sync}, on {ranks}{threads} thread{plural}, with seed {seed}")
    }
}
