//! Figures of what the workers have done. All of them depend on timing, and none changes a result.

use parking_lot::Mutex;
use serde::{Deserialize, Deserializer, Serialize};

use super::Activity;

/// One worker's counts since the simulation was made.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Counts {
    /// Events that it executed and committed.
    pub committed: u64,
    /// Events that it executed and that were undone.
    pub wasted: u64,
    /// Messages that it cancelled.
    pub anti_messages: u64,
    /// The synchronizer's figure of that name.
    pub windows: u64,
    /// The size of its event set now.
    pub pending: u64,
    /// Its rollbacks by the number of events undone: 1, 2 to 3, 4 to 7 and so on. The last has all longer ones too.
    pub rollbacks: [u64; 12],
    /// About how long its events take lately, if that is a microsecond or more.
    pub event_seconds: f64,
}

/// All that is known of one worker.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct WorkerFigures {
    /// Its counts, as of its last report.
    pub counts: Counts,
    /// The time up to which it had committed then.
    pub horizon: f64,
    /// The wall time spent on each [`Activity`], estimated from the looks so far.
    pub seconds: [f64; Activity::ALL.len()],
}

/// A policy's choice of a new value.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Decision {
    /// The commit horizon when it was made.
    pub time: f64,
    /// The worker that it is for, unless it is for the whole run.
    pub worker: Option<u32>,
    /// What is chosen.
    pub policy: &'static str,
    /// The choice.
    pub value: f64,
}

impl<'de> Deserialize<'de> for Decision {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Each is a constant of some plugin, so there are few.
        static POLICIES: Mutex<Vec<&'static str>> = Mutex::new(Vec::new());
        let (time, worker, name, value) = <(f64, Option<u32>, String, f64)>::deserialize(deserializer)?;
        let mut known = POLICIES.lock();
        let place = known.iter().position(|&policy| policy == name).unwrap_or_else(|| {
            known.push(name.leak());
            known.len() - 1
        });
        Ok(Self { time, worker, policy: known[place], value })
    }
}
