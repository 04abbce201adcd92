//! Fitting a straggler into a region's history with no rollback: section 3 of Görür, İmre, Oğuztüzün and Yilmaz,
//! "Improving the Performance of Optimistic Time Management Mechanism with Sub-state Saving" (2017).
//!
//! With either check, by sub-state or by difference, the straggler gets its place among the history's entries, and a
//! cancelled message loses its own. So whatever later coasts through that place, for a rollback or a fence, starts from
//! before it and finds the true state.

use std::time::{Duration, Instant};

use warphost_sdk::abi::RVec;

use super::costs::seconds_since;
use super::history::{History, HistoryEntry};
use super::{Rewind, StateSaver};
use crate::kernel::base::{AntiMessages, Event};
use crate::kernel::config::StragglerCheck;
use crate::kernel::rollback::log::Log;
use crate::kernel::state::{EffectBuffer, Frame, Region};

/// The most events that are executed again in search of the old states.
const REACH: usize = 32;
/// Under `auto`, a check by difference that loses time is followed by a pause of this many times the loss.
const PAUSE_FACTOR: f64 = 200.0;

/// An event that has been executed anew, with its new effects.
type Rerun = (HistoryEntry, EffectBuffer);

/// A straggler with all that a check works on.
struct StragglerCase<'a, 'r, 'f> {
    straggler: &'a Event,
    /// The first entry that a rollback would undo: for an anti-message, its message.
    place: usize,
    history: &'a mut History,
    region: &'a mut Region<'r>,
    log: &'a mut Log,
    frame: &'a mut Frame<'f>,
    /// Messages and anti-messages to send on.
    mail: &'a mut Vec<Event>,
}

/// A straggler's place in the history, if all the events that it would undo are in the region's current sequence.
fn place_of(straggler: &Event, history: &History, region: &Region, log: &mut Log) -> Option<usize> {
    history.open_end(region)?;
    let later = history.entries.partition_point(|entry| entry.event.order(straggler).is_le());
    let place = if straggler.is_anti() { later.checked_sub(1)? } else { later };
    let first = history.entries.get(place).filter(|first| log.is_unsettled(first.record))?;
    let fits = if straggler.is_anti() {
        first.event.order(straggler).is_eq() && later < history.entries.len()
    } else {
        !log.is_straggler(history.record_before(place), straggler)
    };
    let is_one_sequence = history.entries.range(place + 1..).all(|entry| entry.follows.is_none());
    (fits && is_one_sequence && straggler.timer().is_none()).then_some(place)
}

impl StateSaver {
    /// Deals with a straggler or an anti-message if that needs no rollback, and returns how many records that added.
    pub(crate) fn absorb(&mut self, straggler: &Event, Rewind { region, log, frame, undone }: Rewind) -> Option<u32> {
        let mail = &mut undone.pending;
        let tracker = self.trackers.get_mut(&region.id())?;
        let is_auto = self.check == StragglerCheck::Auto;
        let place = place_of(straggler, &tracker.history, region, log)?;
        let gain = tracker.chooser.costs.or(&self.typical.0).of_rollback(tracker.history.entries.len() - place);
        let mut case = StragglerCase { straggler, place, history: &mut tracker.history, region, log, frame, mail };

        let mut added = None;
        if self.check == StragglerCheck::Substate || (is_auto && tracker.substate.is_on()) {
            let began = Instant::now();
            added = case.by_substate();
            tracker.substate.note_try(added.map_or(0.0, |_| gain), seconds_since(began));
        }
        let began = Instant::now();
        let may_try =
            is_auto && self.rules.perturbation.pays(tracker.difference.is_on() && Some(began) >= self.next_difference);
        if added.is_none() && (self.check == StragglerCheck::Difference || may_try) {
            added = case.by_difference(&mut self.counts.events_coasted, is_auto);
            let (gained, spent) = (added.map_or(0.0, |_| gain), seconds_since(began));
            tracker.difference.note_try(gained, spent);
            self.next_difference = Some(began + Duration::from_secs_f64(PAUSE_FACTOR * (spent - gained).max(0.0)));
        }
        self.counts.rollbacks_avoided += u64::from(added.is_some());
        added
    }

    /// Whether [`Self::absorb`] can ever succeed.
    pub(crate) fn checks_stragglers(&self) -> bool {
        self.check != StragglerCheck::Off && !self.trackers.is_empty()
    }
}

impl StragglerCase<'_, '_, '_> {
    /// The check by sub-state: asks the model whether the straggler is harmless to the next event of its entity that
    /// left a summary. On success, returns how many records were added to the log.
    fn by_substate(&mut self) -> Option<u32> {
        let (straggler, place, entries) = (self.straggler, self.place, &mut self.history.entries);
        let after = place + usize::from(straggler.is_anti());
        let absorbs = |entry: &HistoryEntry| entry.event.to == straggler.to && entry.summary.is_some();
        let absorber = after + entries.range(after..).position(absorbs)?;
        let is_plain = !entries.range(place..absorber).any(|entry| entry.is_fault)
            && straggler.to.seat < entries[place].seats
            // Other stragglers may have been judged by the summary of the message that would be cancelled.
            && !(straggler.is_anti() && entries[place].summary.is_some());
        if !(is_plain && self.region.model().is_harmless(straggler, entries[absorber].summary.as_ref()?)) {
            return None;
        }
        entries.range_mut(place + 1..=absorber).for_each(|entry| entry.checkpoint = None);
        if straggler.is_anti() {
            self.log.withdraw(entries[place].record, self.mail);
            self.history.splice(place, after, Vec::new());
            return Some(0);
        }
        let record = self.log.append(straggler.clone(), EffectBuffer::new(self.region.model()));
        let entry = HistoryEntry::new(straggler.clone(), record, entries[place].seats);
        self.history.splice(place, place, vec![entry]);
        Some(1)
    }

    fn encode(&mut self) -> Option<RVec<u8>> {
        let mut bytes = RVec::new();
        (0..self.region.seats()).try_for_each(|seat| self.region.encode(seat, &mut bytes).ok()).map(|()| bytes)
    }

    /// Executes an event on the region's new course. Returns `None` if the handler fails, if the event is a retracted
    /// timer, or if a timer is due before it.
    fn execute(&mut self, event: Event, wants_summary: bool) -> Option<Rerun> {
        let mut is_due = !self.region.has_retracted(&event);
        self.region.for_each_timer(|timer| is_due &= timer >= event);
        let (mut effects, seats) = (EffectBuffer::new(self.region.model()), self.region.seats());
        let handle = |frame: &mut Frame| is_due && self.region.handle(&event, frame, &mut effects, false);
        let (is_handled, summary) = self.frame.summarizing(wants_summary, handle);
        is_handled.then(|| (HistoryEntry { summary, ..HistoryEntry::new(event, self.region.last(), seats) }, effects))
    }

    /// The events of the new course up to where it meets the old one, and the place of the first entry that stands.
    fn converge(&mut self, coasted: &mut u64, wants_summaries: bool) -> Option<(Vec<Rerun>, usize)> {
        let place = self.place;
        let end = place + self.history.entries.range(place..).take(REACH).take_while(|entry| !entry.is_fault).count();
        *coasted += (self.history.restore(place, self.region, self.frame) + end - place) as u64;
        let (before, mut old) = (self.region.checkpoint()?, vec![self.encode()?]);
        let mut effects = EffectBuffer::new(self.region.model());
        for at in place..end {
            self.history.entries[at].replay(self.region, self.frame, &mut effects);
            old.push(self.encode()?);
        }

        self.region.load(&before);
        let mut new = Vec::new();
        if !self.straggler.is_anti() {
            new.push(self.execute(self.straggler.clone(), wants_summaries)?);
        }
        for next in place + usize::from(self.straggler.is_anti())..=end {
            // Equal events are replaced together, since only the order of their records orders their rows.
            let event = |at: usize| self.history.entries.get(at).map(|entry| entry.event.clone());
            let (last, coming) = (new.last().map(|(entry, _)| &entry.event), event(next));
            if last != coming.as_ref() && self.encode()? == old[next - place] {
                return Some((new, next));
            }
            new.push(self.execute(coming.filter(|_| next < end)?, wants_summaries)?);
        }
        None
    }

    /// The check by difference: executes events again from the straggler on, until the region's state is what it was
    /// without the straggler. On success, returns how many records were added to the log.
    fn by_difference(&mut self, coasted: &mut u64, wants_summaries: bool) -> Option<u32> {
        let latest = self.region.checkpoint()?;
        let outcome = self.converge(coasted, wants_summaries);
        self.region.load(&latest);
        let (new, end) = outcome?;

        // A message that both courses send stays as it is. Timers need nothing, since they end up the same.
        let mut antis = Vec::new();
        self.history.entries.range(self.place..end).for_each(|entry| self.log.withdraw(entry.record, &mut antis));
        let mut antis: AntiMessages = antis.into_iter().collect();
        let record = |(entry, effects): Rerun| {
            self.mail.extend(effects.sends_from(0).messages().filter(|sent| !antis.cancels(sent)));
            HistoryEntry { record: self.log.append(entry.event.clone(), effects), ..entry }
        };
        let entries: Vec<HistoryEntry> = new.into_iter().map(record).collect();
        self.mail.extend(antis.left());
        let added = entries.len() as u32;
        self.history.splice(self.place, end, entries);
        let last = self.history.entries.back()?;
        self.region.set_last(last.record, last.event.time);
        Some(added)
    }
}
