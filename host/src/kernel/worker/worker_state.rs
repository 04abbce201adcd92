//! What a worker keeps from one phase to the next.

use rustc_hash::FxHashMap;
use warphost_sdk::abi::Stamp;

use super::pinned::Slicer;
use crate::kernel::base::{AntiMessages, Event};
use crate::kernel::output::{CommitBuffer, Counts, Report};
use crate::kernel::pending::EventSet;
use crate::kernel::policy::LoadMeter;
use crate::kernel::rollback::StateSaver;

/// Events that no longer count are not worth looking for in a set smaller than this.
const SMALLEST_PURGE: usize = 4096;

/// Aligned, so that neighbouring workers share no cache line.
#[repr(align(128))]
pub(crate) struct WorkerState {
    pub(crate) pending: EventSet,
    /// The size of `pending` at which those are next cleared out.
    pub(super) purge_at: usize,
    pub(crate) slicer: Slicer,
    /// Whether `--event-set auto` keeps `pending` by region while events run for good.
    pub(crate) suits_slices: bool,
    pub(crate) commits: CommitBuffer,
    pub(crate) saver: StateSaver,
    pub(crate) meter: LoadMeter,
    pub(crate) executed: u64,
    /// The events executed and committed before the current plan.
    pub(crate) counts_before: (u64, u64),
    /// As in [`Counts`].
    pub(crate) rollbacks: [u64; 12],
    /// Those under the current plan, by block.
    pub(crate) rolled_back: FxHashMap<usize, u64>,
    pub(crate) anti_messages: u64,
    /// The synchronizer's own figures.
    pub(crate) figures: Vec<(String, u64)>,
}

impl WorkerState {
    pub(crate) fn new(events: Vec<Event>, commits: CommitBuffer, saver: StateSaver) -> Self {
        let pending = EventSet::of(events);
        let mut state = Self {
            pending,
            purge_at: 0,
            slicer: Slicer::default(),
            suits_slices: false,
            commits,
            saver,
            meter: LoadMeter::default(),
            executed: 0,
            counts_before: (0, 0),
            rollbacks: [0; 12],
            rolled_back: FxHashMap::default(),
            anti_messages: 0,
            figures: vec![],
        };
        state.postpone_purge();
        state
    }

    /// Waiting for the set to triple keeps the cost of purging to a constant for each event.
    pub(super) fn postpone_purge(&mut self) {
        self.purge_at = (3 * self.pending.len()).max(SMALLEST_PURGE);
    }

    /// Cancels every pending anti-message that has an equal message pending, however far ahead.
    pub(super) fn cancel_pairs(&mut self) {
        if !self.pending.iter().any(Event::is_anti) {
            return;
        }
        let mut antis = Vec::new();
        self.pending.sift(|events| antis.extend(events.extract_if(.., |event| event.is_anti())));
        let mut antis: AntiMessages = antis.into_iter().collect();
        self.pending.sift(|events| events.retain(|event| !antis.cancels(event)));
        antis.left().for_each(|anti| self.pending.push(anti));
    }

    /// Makes the load so far count half.
    pub(super) fn age_load(&mut self) {
        // Half of the odd counts round up, or a block that was sampled once would weigh that much for ever.
        let counts = (self.executed..).zip(&mut self.commits.load);
        counts.for_each(|(turn, count)| *count = (*count + turn % 2) / 2);
        self.meter.age();
    }

    /// Counts a rollback that undid this many events, unless that is none.
    pub(super) fn count_rollback(&mut self, length: u32) {
        if let Some(class) = length.checked_ilog2() {
            self.rollbacks[(class as usize).min(self.rollbacks.len() - 1)] += 1;
        }
    }

    /// The output before a horizon that has been committed, with the counts so far.
    pub(crate) fn take_report(&mut self, worker: usize, horizon: Stamp, uncommitted: u64) -> Report {
        let counts = Counts {
            committed: self.commits.committed,
            wasted: self.executed - self.commits.committed - uncommitted,
            anti_messages: self.anti_messages,
            windows: self.figures.iter().find(|(name, _)| name == "windows").map_or(0, |&(_, windows)| windows),
            pending: self.pending.len() as u64,
            rollbacks: self.rollbacks,
            event_seconds: self.meter.cost(),
        };
        self.commits.take_report(worker, horizon, counts)
    }

    pub(super) fn count(&mut self, name: &str, amount: u64) {
        match self.figures.iter_mut().find(|(known, _)| known == name) {
            Some((_, total)) => *total = total.saturating_add(amount),
            None => self.figures.push((name.to_owned(), amount)),
        }
    }
}
