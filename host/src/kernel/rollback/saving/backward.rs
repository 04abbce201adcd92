//! Undoing events however they were saved, and forgetting those that are final.

use std::time::Instant;

use super::StateSaver;
use super::costs::seconds_since;
use super::history::HistoryEntry;
use crate::kernel::base::Stamp;
use crate::kernel::rollback::log::{Log, Status, Undone, Wanted};
use crate::kernel::state::{Frame, Region};

/// A region that is about to be rolled back or have its history changed, with the means to do that.
pub(crate) struct Rewind<'a, 'r, 'f> {
    pub(crate) region: &'a mut Region<'r>,
    pub(crate) log: &'a mut Log,
    pub(crate) frame: &'a mut Frame<'f>,
    pub(crate) undone: &'a mut Undone,
}

impl StateSaver {
    /// Undoes a pinned region's events, the last first, while they are `wanted`. Events with before-images are undone
    /// by the log, and the others by loading a checkpoint and coasting forward.
    pub(crate) fn roll_back(&mut self, Rewind { region, log, frame, undone }: Rewind, wanted: Wanted) {
        let mut tracker = self.trackers.get_mut(&region.id());
        let (began, before) = (tracker.is_some().then(Instant::now), undone.count);
        loop {
            while log.undo_last(region, wanted, undone) {}
            let Some(history) = tracker.as_mut().map(|tracker| &mut tracker.history) else { break };
            let (mut place, mut record) = (history.entries.len(), region.last());
            while let Some(entry) = history.entries.get(place.wrapping_sub(1))
                && entry.record == record
                && log.is_unsettled(record)
                && wanted(&entry.event, Status::Speculative)
            {
                place -= 1;
                record = history.record_before(place);
            }
            if place == history.entries.len() {
                break;
            }
            let timers = region.timers();
            self.counts.events_coasted += history.restore(place, region, frame) as u64;
            region.for_each_changed_timer(&timers, |timer| undone.pending.push(timer));
            region.set_last(record, history.entries[place].event.time);
            for HistoryEntry { event, record, .. } in history.entries.drain(place..).rev() {
                log.withdraw(record, &mut undone.pending);
                undone.pending.extend(event.timer().is_none().then_some(event));
                undone.count += 1;
            }
        }
        if let (Some(tracker), Some(began), length @ 1..) = (tracker, began, undone.count - before) {
            let seconds = seconds_since(began);
            let method = tracker.chooser.note_rollback(&self.rules, length, seconds);
            self.typical.0.undo[method as usize].add_time(seconds / f64::from(length));
            self.typical.1.add_rollback(length);
        }
    }

    /// Frees the checkpoints that no rollback can need any more. A region with no uncommitted event may keep its last
    /// checkpoint, to spare it a new one, but at most `allowance` regions do.
    pub(crate) fn commit(&mut self, horizon: Stamp, allowance: u64) {
        if self.unpruned.is_empty() && self.idle.is_empty() {
            return;
        }
        for (_, id) in self.unpruned.extract_if(.., |&mut (stamp, _)| stamp < horizon) {
            let tracker = self.trackers.get_mut(&id).expect("a tracker is kept for good");
            if !tracker.history.prune(horizon) {
                continue;
            }
            let is_used_up = |last: &HistoryEntry| last.depth + 1 >= tracker.chooser.interval;
            if !tracker.chooser.wants_checkpoints() || tracker.history.entries.back().is_none_or(is_used_up) {
                tracker.history.entries.clear();
            } else if !std::mem::replace(&mut tracker.is_idle, true) {
                self.idle.push_back(id);
            }
        }
        let kept = if self.tracking.is_on { allowance } else { 0 };
        self.rules.is_short = allowance < self.trackers.len() as u64;
        for id in self.idle.drain(..self.idle.len().saturating_sub(kept.try_into().unwrap_or(usize::MAX))) {
            let tracker = self.trackers.get_mut(&id).expect("a tracker is kept for good");
            tracker.is_idle = false;
            if tracker.history.prune(horizon) {
                tracker.history.entries.clear();
            }
        }
    }

    /// Drops every history. Call it when no event is uncommitted and the regions are about to change without the state
    /// saver.
    pub(crate) fn forget(&mut self) {
        for id in self.unpruned.drain(..).map(|(_, id)| id).chain(self.idle.drain(..)) {
            let tracker = self.trackers.get_mut(&id).expect("a tracker is kept for good");
            tracker.is_idle = false;
            tracker.history.entries.clear();
        }
    }
}
