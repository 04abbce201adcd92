//! The model's statistics, as far as they have been committed.

use serde::{Deserialize, Serialize};
use warphost_sdk::abi::model::Delta;
use warphost_sdk::abi::statistics::{STATISTIC, StatisticInfo};

use crate::statistics::{Level, Observations, StatisticSummary};

/// The index of the statistic that a delta is for, and its value; or `None` if the delta changes a counter.
#[inline(always)]
pub(crate) fn statistic_value(&Delta { counter, change }: &Delta) -> Option<(usize, f64)> {
    (counter & STATISTIC != 0).then(|| ((counter ^ STATISTIC) as usize, f64::from_bits(change as u64)))
}

/// The time after which statistics count. With no warm-up they count set-up and time 0 too.
pub(super) fn counting_start(warm_up: f64) -> f64 {
    if warm_up > 0.0 { warm_up } else { -1.0 }
}

/// A committed change of a level.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct LevelChange {
    pub(super) time: f64,
    pub(super) statistic: u32,
    pub(super) change: f64,
}

/// What the model's statistics hold. Snapshots store it, so its fields are only ever added to.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Measurements {
    pub(crate) warm_up: f64,
    /// Both lists have an entry for each statistic, of which only the one of the statistic's kind is used.
    observations: Vec<Observations>,
    levels: Vec<Level>,
}

impl Measurements {
    /// Makes the measurements of a saved run fit a run with this many statistics and this warm-up. If the warm-up has
    /// changed, it has to end at the saved time or later.
    pub(super) fn adapted(mut self, statistics: usize, warm_up: f64) -> Self {
        if std::mem::replace(&mut self.warm_up, warm_up) != warm_up {
            self.observations.clear();
            self.levels.iter_mut().for_each(Level::restart);
        }
        self.observations.resize_with(statistics, Default::default);
        self.levels.resize_with(statistics, Default::default);
        self
    }

    /// Applies changes that are in the order of time, and not before any that has been applied.
    pub(super) fn change_levels(&mut self, changes: impl Iterator<Item = LevelChange>) {
        let start = counting_start(self.warm_up);
        changes.for_each(|LevelChange { time, statistic, change }| {
            self.levels[statistic as usize].change(time, change, start)
        });
    }

    /// Adds the observations that a worker or a rank has kept for each statistic.
    pub(crate) fn merge(&mut self, observations: &[Observations]) {
        self.observations.iter_mut().zip(observations).for_each(|(own, more)| own.merge(more));
    }

    pub(crate) fn observe(&mut self, time: f64, statistic: usize, value: f64) {
        if time > counting_start(self.warm_up) {
            self.observations[statistic].add(value);
        }
    }

    /// The summary of each statistic, for a run that ends at `time`.
    pub(crate) fn summaries(self, statistics: &[StatisticInfo], time: f64) -> Vec<StatisticSummary> {
        let summary = |(info, (observations, level)): (&StatisticInfo, (Observations, Level))| match info.is_level {
            true => level.summary(&info.name, counting_start(self.warm_up), time),
            false => observations.summary(&info.name),
        };
        statistics.iter().zip(self.observations.into_iter().zip(self.levels)).map(summary).collect()
    }
}
