//! A region's events since its oldest checkpoint that may still be needed. Any state in between is found again by
//! loading a checkpoint and *coasting forward*: executing events with their effects thrown away.

use std::collections::VecDeque;

use warphost_sdk::abi::RVec;
use warphost_sdk::abi::model::Timer;

use crate::kernel::base::{Event, RecordId, Stamp};
use crate::kernel::state::{Checkpoint, EffectBuffer, Frame, Region};

/// An executed event in a region's history. Consecutive entries form a *sequence*, which ends where the region executes
/// an event that is saved by another method.
#[derive(Default)]
pub(super) struct HistoryEntry {
    pub(super) event: Event,
    /// The event's record in the log.
    pub(super) record: RecordId,
    /// If the entry starts a sequence, the record of the region's event before it.
    pub(super) follows: Option<RecordId>,
    /// Whether no entry may follow this one in its sequence, since the state that it left may have been approximated.
    pub(super) ends_sequence: bool,
    /// The region as it was before the event. The first entry of a sequence always has a checkpoint.
    pub(super) checkpoint: Option<Checkpoint>,
    /// About how many entries lie between the last checkpoint and this entry.
    pub(super) depth: u32,
    /// How many entities the region had before the event.
    pub(super) seats: u32,
    pub(super) summary: Option<RVec<u8>>,
    /// Whether the event's handler failed, so that the event changes nothing but its own timer.
    pub(super) is_fault: bool,
}

impl HistoryEntry {
    pub(super) fn new(event: Event, record: RecordId, seats: u32) -> Self {
        Self { event, record, seats, ..Self::default() }
    }

    /// Does to the region what the event did.
    pub(super) fn replay(&self, region: &mut Region, frame: &mut Frame, effects: &mut EffectBuffer) {
        if !self.is_fault {
            frame.silently(|frame| _ = region.handle(&self.event, frame, effects, false));
            effects.clear();
        } else if let Some(index) = self.event.timer() {
            *region.timer(self.event.to.seat, index) = Timer::OFF;
        }
    }
}

/// One region's events that were saved by checkpoints, in the order of events.
#[derive(Default)]
pub(super) struct History {
    pub(super) entries: VecDeque<HistoryEntry>,
}

impl History {
    /// The last entry, if the region's next event can join that entry's sequence.
    pub(super) fn open_end(&self, region: &Region) -> Option<&HistoryEntry> {
        self.entries.back().filter(|last| last.record == region.last() && !last.ends_sequence)
    }

    /// The region's record before the entry at this place.
    pub(super) fn record_before(&self, place: usize) -> RecordId {
        self.entries[place].follows.unwrap_or_else(|| self.entries[place - 1].record)
    }

    /// Makes the region what it was before the entry at this place. Returns how many events it coasted through.
    pub(super) fn restore(&self, place: usize, region: &mut Region, frame: &mut Frame) -> usize {
        let mut earlier = self.entries.range(..=place).enumerate().rev();
        let (start, checkpoint) = earlier
            .find_map(|(start, entry)| Some((start, entry.checkpoint.as_ref()?)))
            .expect("a sequence starts with a checkpoint");
        region.load(checkpoint);
        let mut effects = EffectBuffer::new(region.model());
        self.entries.range(start..place).for_each(|entry| entry.replay(region, frame, &mut effects));
        place - start
    }

    /// Puts new entries in place of those from `start` to `end`, which are all of one sequence. Some entry must be left
    /// at `start`, and inherits the checkpoint there. No state from `end` on changes; other checkpoints before `end`
    /// are dropped.
    pub(super) fn splice(&mut self, start: usize, end: usize, new: Vec<HistoryEntry>) {
        let first = &mut self.entries[start];
        let (follows, checkpoint, depth) = (first.follows.take(), first.checkpoint.take(), first.depth);
        let rest = self.entries.split_off(end);
        self.entries.truncate(start);
        self.entries.extend(new.into_iter().chain(rest));
        let first = &mut self.entries[start];
        (first.follows, first.checkpoint, first.depth) = (follows, checkpoint, depth);
    }

    /// Forgets the entries that only a rollback to before the horizon would need. Returns whether all remaining entries
    /// are before the horizon too.
    pub(super) fn prune(&mut self, horizon: Stamp) -> bool {
        let committed = self.entries.partition_point(|entry| entry.event.stamp() < horizon);
        let mut needed = self.entries.iter().take(committed + 1).enumerate().rev();
        if let Some((keep @ 1.., _)) = needed.find(|(_, entry)| entry.checkpoint.is_some()) {
            self.entries[keep].follows = Some(self.record_before(keep));
            self.entries.drain(..keep);
        }
        self.entries.back().is_none_or(|last| last.event.stamp() < horizon)
    }
}
