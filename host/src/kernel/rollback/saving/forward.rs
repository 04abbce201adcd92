//! Executing an event with its region's saving method, and measuring what that costs.

use std::time::Instant;

use super::chooser::{Chooser, TIMED_PERIOD};
use super::costs::{SavingMethod, seconds_since};
use super::history::{History, HistoryEntry};
use super::{StateSaver, TrackedRegion};
use crate::kernel::base::{Event, Stamp};
use crate::kernel::config::StragglerCheck;
use crate::kernel::rollback::log::{Log, Status};
use crate::kernel::state::{EffectBuffer, Frame, Region};

/// Passed to [`Log::execute`] as the stamp up to which events are safe, this keeps any event from making before-images.
const NO_IMAGES: Stamp = Stamp::NEVER;

impl StateSaver {
    /// Executes a speculative event and logs it, saving state by the method that its region has chosen. An event at or
    /// before `safe` saves nothing.
    #[inline(never)]
    pub(crate) fn execute(&mut self, event: Event, safe: Stamp, region: &mut Region, log: &mut Log, frame: &mut Frame) {
        if self.rules.methods[0] == SavingMethod::Core {
            return frame.approximating(|frame| log.execute(event, Status::Speculative, safe, region, frame));
        }
        let (id, stamp) = (event.to.region, event.stamp());
        let tracker = self.trackers.entry(id).or_insert_with(|| {
            let (history, substate, difference, is_idle) = Default::default();
            Box::new(TrackedRegion { history, chooser: Chooser::new(&self.rules, id.0), substate, difference, is_idle })
        });
        let TrackedRegion { history, chooser, substate, difference, .. } = &mut **tracker;
        let (method, is_timed) = chooser.next(&mut self.rules, &self.typical.0);

        let mut entry = (method == SavingMethod::Checkpoints).then(|| history.next_entry(event.clone(), region));
        if let Some(new) = entry.as_mut().filter(|new| new.follows.is_some() || new.depth >= chooser.interval) {
            // A safe event is never undone, so the checkpoint can wait. If the model cannot copy its state, the undo
            // log makes that this event's fault.
            if stamp > safe {
                let began = Instant::now();
                (new.checkpoint, new.depth) = (region.checkpoint(), 0);
                let seconds = seconds_since(began);
                chooser.note_checkpoint(&self.rules, seconds);
                self.typical.0.checkpoint.add_time(seconds);
                self.counts.checkpoints += 1;
            }
            entry.take_if(|new| new.checkpoint.is_none());
        }

        // A safe event saves nothing, so its time says nothing about an undo log. An event that follows a checkpoint
        // finds its states in the cache, which is typical only if every event follows one.
        let has_checkpoint = entry.as_ref().is_some_and(|entry| entry.checkpoint.is_some());
        let is_warm = chooser.interval > 1 && !self.rules.is_short && has_checkpoint;
        let began = (is_timed && !is_warm && (method == SavingMethod::Checkpoints || stamp > safe)).then(Instant::now);
        if let Some(entry) = entry {
            let is_auto = self.check == StragglerCheck::Auto;
            let wants_summary = self.check == StragglerCheck::Substate || (is_auto && substate.is_on());
            let execute = |frame: &mut Frame| log.execute(event, Status::Speculative, NO_IMAGES, region, frame);
            let ((), summary) = frame.summarizing(wants_summary, execute);
            self.counts.events_coasted += history.push(HistoryEntry { summary, ..entry }, region, log, frame) as u64;
            self.unpruned.push((stamp, id));
            substate.note_event();
            difference.note_event();
        } else if method == SavingMethod::Core {
            history.entries.back_mut().into_iter().for_each(|last| last.ends_sequence = true);
            frame.approximating(|frame| log.execute(event, Status::Speculative, safe, region, frame));
        } else {
            log.execute(event, Status::Speculative, safe, region, frame);
        }

        let (seconds, (costs, observations)) = (began.map(seconds_since), &mut self.typical);
        chooser.note_event(method, seconds);
        observations.add_event(method, seconds);
        if observations.events == 2 * TIMED_PERIOD {
            observations.fold_into(costs, TIMED_PERIOD);
        }
        self.tracking.note_event(chooser.best == SavingMethod::UndoLog);
        self.published.0 += 1;
    }
}

impl History {
    /// The entry of the region's next event. An entry that starts a sequence has yet to get its checkpoint.
    fn next_entry(&self, event: Event, region: &Region) -> HistoryEntry {
        let entry = HistoryEntry::new(event, region.last(), region.seats());
        match self.open_end(region) {
            Some(last) => HistoryEntry { depth: last.depth + 1, ..entry },
            None => HistoryEntry { follows: Some(region.last()), ..entry },
        }
    }

    /// Adds the entry of the event that the log has just executed with no before-images. If the handler failed, this
    /// takes its changes back, and returns how many events it had to coast through for that.
    fn push(&mut self, mut entry: HistoryEntry, region: &mut Region, log: &mut Log, frame: &mut Frame) -> usize {
        let (is_fault, place) = (std::mem::take(&mut log.is_stopped), self.entries.len());
        entry.summary.take_if(|_| is_fault);
        self.entries.push_back(HistoryEntry { record: region.last(), is_fault, ..entry });
        if !is_fault {
            return 0;
        }
        let coasted = self.restore(place, region, frame);
        self.entries[place].replay(region, frame, &mut EffectBuffer::new(region.model()));
        coasted
    }
}
