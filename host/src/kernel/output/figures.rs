//! Figures of what the workers have done. All of them depend on timing, and none changes a result.

use parking_lot::Mutex;
use serde::{Deserialize, Deserializer, Serialize};

use super::Activity;

/// One worker's counts since the simulation was made.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Counts {
    /// Events that the worker executed and committed.
    pub committed: u64,
    /// Events that the worker executed and that were undone.
    pub wasted: u64,
    /// Messages that the worker cancelled.
    pub anti_messages: u64,
    /// The count that the synchronizer keeps under the name `windows`, or zero.
    pub windows: u64,
    /// The size of the worker's event set now.
    pub pending: u64,
    /// The worker's rollbacks by the number of events undone: 1, 2 to 3, 4 to 7 and so on. The last class has all
    /// longer rollbacks too.
    pub rollbacks: [u64; 12],
    /// About how long the worker's events take lately, but at least a microsecond.
    pub event_seconds: f64,
}

/// All that is known of one worker.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct WorkerFigures {
    /// The worker's counts, as of its last report.
    pub counts: Counts,
    /// The time up to which the worker had committed at its last report.
    pub horizon: f64,
    /// The wall time spent on each [`Activity`], estimated from the supervisor's samples so far.
    pub seconds: [f64; Activity::ALL.len()],
}

/// A policy's choice of a new value.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Decision {
    /// The commit horizon when the choice was made.
    pub time: f64,
    /// The worker that the choice is for, or `None` if it is for the whole run.
    pub worker: Option<u32>,
    /// What is chosen.
    pub policy: &'static str,
    /// The choice.
    pub value: f64,
}

impl<'de> Deserialize<'de> for Decision {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Each policy's name is a constant of the host or of a plugin, so few names are leaked.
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
