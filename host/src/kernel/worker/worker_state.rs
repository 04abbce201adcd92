//! What a worker keeps from one phase to the next, apart from its event set and its log.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::kernel::base::Stamp;
use crate::kernel::output::{CommitBuffer, Counts, Report, Statistics};
use crate::kernel::policy::{LoadMeter, Slicer};
use crate::kernel::rollback::StateSaver;

/// A worker's counts of its own work.
#[derive(Default)]
pub(crate) struct WorkCounts {
    /// Calls of the handler, whatever became of them.
    executed: u64,
    /// The worker's rollbacks by the number of events undone, in the classes of [`Counts::rollbacks`].
    rollbacks: [u64; 12],
    /// The rollbacks under the current plan, by block.
    rollbacks_by_block: FxHashMap<usize, u64>,
    anti_messages: u64,
    /// The figures that the synchronizer has counted, by name.
    sync_stats: Vec<(String, u64)>,
}

impl WorkCounts {
    pub(crate) fn executed(&self) -> u64 {
        self.executed
    }

    pub(crate) fn add_executed(&mut self, events: u32) {
        self.executed += u64::from(events);
    }

    /// Counts a rollback that undid this many events, unless that is none, and the anti-messages that it sent.
    pub(crate) fn add_rollback(&mut self, length: u32, anti_messages: usize) {
        length.checked_ilog2().inspect(|&class| self.rollbacks[(class as usize).min(self.rollbacks.len() - 1)] += 1);
        self.anti_messages += anti_messages as u64;
    }

    pub(crate) fn blame_block(&mut self, block: usize) {
        *self.rollbacks_by_block.entry(block).or_default() += 1;
    }

    pub(crate) fn add_sync_stat(&mut self, name: &str, amount: u64) {
        match self.sync_stats.iter_mut().find(|(known, _)| known == name) {
            Some((_, total)) => *total = total.saturating_add(amount),
            None => self.sync_stats.push((name.to_owned(), amount)),
        }
    }
}

/// What workers have measured under one plan, as lists of blocks with their figures.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct BlockFigures {
    /// A sample of the committed events.
    pub(crate) counted: Vec<(usize, u64)>,
    /// The count and the seconds of the events that were timed.
    pub(crate) timed: Vec<(usize, (f64, f64))>,
    pub(crate) rollbacks: Vec<(usize, u64)>,
}

/// What one worker keeps between phases. It is aligned, so that neighbouring workers share no cache line.
#[repr(align(128))]
pub(crate) struct WorkerState {
    pub(crate) commits: CommitBuffer,
    pub(crate) saver: StateSaver,
    pub(crate) slicer: Slicer,
    pub(crate) meter: LoadMeter,
    pub(crate) counts: WorkCounts,
    /// The events executed and committed before the current plan.
    before_plan: (u64, u64),
}

impl WorkerState {
    pub(crate) fn new(commits: CommitBuffer, saver: StateSaver) -> Self {
        let (slicer, meter, counts) = Default::default();
        Self { commits, saver, slicer, meter, counts, before_plan: (0, 0) }
    }

    /// How many events the worker has undone, given how many are in its log.
    pub(crate) fn undone(&self, uncommitted: u64) -> u64 {
        self.counts.executed - self.commits.committed() - uncommitted
    }

    /// The events executed and committed under the current plan. Those undone only because of slices are left out.
    pub(crate) fn under_plan(&self) -> (u64, u64) {
        let (executed, committed) = self.before_plan;
        (self.counts.executed - executed - self.slicer.undone(), self.commits.committed() - committed)
    }

    /// Makes the load measured so far count half.
    pub(crate) fn age_load(&mut self) {
        // Half of the odd counts round up, or a block that was sampled once would weigh that much for ever.
        (self.counts.executed..).zip(self.commits.load()).for_each(|(turn, count)| *count = (*count + turn % 2) / 2);
        self.meter.age();
    }

    /// Adds what has been measured under the current plan to `figures`, and starts measuring afresh.
    pub(crate) fn end_plan(&mut self, figures: &mut BlockFigures) {
        let counts = self.commits.load().iter_mut().map(std::mem::take);
        figures.counted.extend(counts.enumerate().filter(|&(_, count)| count > 0));
        figures.timed.extend(self.meter.take());
        figures.rollbacks.extend(self.counts.rollbacks_by_block.drain());
        self.slicer.begin_plan();
        self.before_plan = (self.counts.executed, self.commits.committed());
    }

    /// The output before a horizon that has been committed, with the worker's counts so far.
    pub(crate) fn take_report(&mut self, worker: usize, horizon: Stamp, uncommitted: u64, pending: usize) -> Report {
        let counts = Counts {
            committed: self.commits.committed(),
            wasted: self.undone(uncommitted),
            anti_messages: self.counts.anti_messages,
            windows: self.counts.sync_stats.iter().find(|(name, _)| name == "windows").map_or(0, |&(_, count)| count),
            pending: pending as u64,
            rollbacks: self.counts.rollbacks,
            event_seconds: self.meter.cost(),
        };
        self.commits.take_report(worker, horizon, counts)
    }

    pub(crate) fn statistics(&self) -> Statistics {
        Statistics {
            events_committed: self.commits.committed(),
            events_executed: self.counts.executed,
            rollbacks: self.counts.rollbacks.iter().sum(),
            anti_messages: self.counts.anti_messages,
            sync_stats: self.counts.sync_stats.iter().cloned().collect(),
            ..self.saver.statistics().clone()
        }
    }
}
