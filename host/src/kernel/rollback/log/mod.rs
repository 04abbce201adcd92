//! A worker's uncommitted events, with all that is needed to undo or commit them. A record is *settled* once its event
//! has been committed or undone.
//!
//! Records are appended in the order of execution, and each region's are chained from its header, newest first. In a
//! pool a chain passes through several workers' logs. A split region has no chain, and its records are searched for.

mod commit;
mod edit;
mod segment;

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::mem;
use std::sync::Arc;

pub(crate) use segment::Status;
use segment::{Record, Segment};

use crate::kernel::base::{Event, RecordId, Stamp};
use crate::kernel::model::Model;
use crate::kernel::output::CommitBuffer;
use crate::kernel::state::{EffectBuffer, Frame, Marks, Region, Sends, Streak};

/// More spare segments than this are left over from a burst, and are freed.
const MOST_SPARE: usize = 64;
/// This many bytes of long payloads count as one event of the allowance: about what a small event's record takes.
const BYTES_PER_EVENT: usize = 256;

/// Says whether a rollback should undo an executed event that has this status.
pub(crate) type Wanted<'a> = &'a dyn Fn(&Event, Status) -> bool;

/// What a rollback has undone so far.
#[derive(Default)]
pub(crate) struct Undone {
    /// How many events the rollback has undone.
    pub(crate) count: u32,
    /// The earliest undone event that was tentative.
    pub(crate) earliest_tentative: Option<Stamp>,
    /// What the rollback has made pending: the undone events, entries for the timers that it set again, and
    /// anti-messages. The caller routes all of these.
    pub(crate) pending: Vec<Event>,
}

/// An unsettled record of a split region. Such records sort in an order in which they could have been executed.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SplitRecord {
    /// Tentative records come last, in their workers' own order. Those of different workers share no entity.
    tentative: Option<RecordId>,
    pub(crate) event: Event,
    pub(crate) record: RecordId,
}

impl SplitRecord {
    pub(crate) fn new(record: RecordId, event: &Event, status: Status) -> Self {
        Self { tentative: (status != Status::Speculative).then_some(record), event: event.clone(), record }
    }
}

/// One worker's undo log: a record of each uncommitted event, in segments that are reused once all their records are
/// settled.
pub(crate) struct Log {
    worker: usize,
    /// Full segments, by serial number.
    closed: Vec<Segment>,
    open: Segment,
    spare: Vec<Segment>,
    model: Arc<Model>,
    /// No unsettled record in `closed` is earlier than this time.
    closed_earliest: f64,
    /// Events whose handlers failed, and why. The run fails if the commit horizon passes one of them.
    faults: BTreeMap<(Event, RecordId), String>,
    /// Whether a handler has failed with no state saved, so that this worker can run nothing more.
    pub(crate) is_stopped: bool,
    /// How many records are not settled.
    pub(crate) uncommitted: u64,
    /// The latest stamp at which this worker has made anything final. A fence cannot be set before it.
    last_final: Stamp,
    /// The latest horizon before which records have been committed.
    committed: Stamp,
    /// The sum of [`Segment::payload_bytes`] over `closed`.
    closed_payload_bytes: usize,
    /// The mean size of an event's long payloads, in the segment that was emptied last.
    usual_payload_bytes: usize,
}

impl Log {
    pub(crate) fn new(worker: usize, model: &Arc<Model>) -> Self {
        Self {
            worker,
            closed: Vec::new(),
            open: Segment::new(model),
            spare: Vec::new(),
            model: model.clone(),
            closed_earliest: Stamp::NEVER.time,
            faults: BTreeMap::new(),
            is_stopped: false,
            uncommitted: 0,
            last_final: Stamp::ZERO,
            committed: Stamp::ZERO,
            closed_payload_bytes: 0,
            usual_payload_bytes: 0,
        }
    }

    pub(crate) fn last_final(&self) -> Stamp {
        self.last_final
    }

    /// Hears that work at this stamp may no longer be undone.
    pub(crate) fn make_final(&mut self, stamp: Stamp) {
        self.last_final = self.last_final.max(stamp);
    }

    /// If events after this stamp may have been committed from this log, returns the horizon that committed them.
    pub(crate) fn committed_past(&self, stamp: Stamp) -> Option<Stamp> {
        (stamp < self.committed).then_some(self.committed)
    }

    /// How many more events the worker may hold under an allowance. The long payloads in the log count as events too,
    /// so that large events take no more memory than small ones do.
    pub(crate) fn allowance_left(&self, allowance: u64) -> u64 {
        self.allowance_for_events(allowance).saturating_sub(self.uncommitted)
    }

    /// What long payloads leave of an allowance: those in the log, or those that further events are likely to have. It
    /// is at least one event.
    pub(crate) fn allowance_for_events(&self, allowance: u64) -> u64 {
        let payload_bytes = self.closed_payload_bytes + self.open.payload_bytes();
        let [held, each] = [payload_bytes, self.usual_payload_bytes].map(|bytes| (bytes / BYTES_PER_EVENT) as u64);
        allowance.saturating_sub(held).min(allowance / each.max(1)).max(1)
    }

    /// Whether the open segment is full because of its long payloads, until room is next made.
    #[inline(always)]
    pub(crate) fn is_heavy(&self) -> bool {
        self.open.is_heavy()
    }

    /// Opens a new segment if the open one is full. Returns how many more records fit in the open segment, which is at
    /// least one.
    #[inline(always)]
    pub(crate) fn make_room(&mut self) -> u32 {
        if self.open.records.len() == Segment::RECORDS || self.open.is_heavy() {
            self.close_segment();
        }
        (Segment::RECORDS - self.open.records.len()) as u32
    }

    /// Where handlers put their effects, until room is next made.
    pub(crate) fn effects(&mut self) -> &mut EffectBuffer {
        &mut self.open.effects
    }

    /// The sends of the event that was executed last, until room is next made.
    pub(crate) fn last_sends(&self) -> Sends<'_> {
        self.open.effects.sends(self.open.span(self.open.records.len() - 1))
    }

    /// Executes an event of this region and appends its record. The event saves before-images unless its stamp is at or
    /// before `safe`. If the handler fails, the event is kept as a fault: its changes are taken back if it has
    /// before-images, and otherwise the worker stops.
    #[inline(always)]
    pub(crate) fn execute(
        &mut self,
        event: Event,
        status: Status,
        safe: Stamp,
        region: &mut Region,
        frame: &mut Frame,
    ) {
        let (seats, is_saved) = (region.seats(), event.stamp() > safe);
        let is_fault = !region.handle(&event, frame, &mut self.open.effects, is_saved);
        let (previous, end) = (region.last(), Marks::default());
        self.push(Record { event, previous, end, seats, status, is_fault, is_saved }, region, frame);
    }

    /// Adds the record of the event whose effects are the last ones, and fills in where those end.
    #[inline(always)]
    fn push(&mut self, record: Record, region: &mut Region, frame: &mut Frame) {
        assert!(self.open.records.len() < Segment::RECORDS, "no room was made");
        let id = RecordId::new(self.worker, self.open.serial, self.open.records.len());
        if record.is_fault {
            self.contain(record.seats, region);
            self.faults.insert((record.event.clone(), id), frame.take_fault());
            self.is_stopped |= !record.is_saved;
        }
        region.set_last(id, record.event.time);
        if record.event.time < self.open.earliest_time {
            self.open.earliest_time = record.event.time;
        }
        self.open.received_bytes += record.event.long_payload_bytes();
        self.open.records.push(Record { end: self.open.effects.end(), ..record });
        self.uncommitted += 1;
    }

    /// Records the events that a streak has handled, with their before-images. Returns how many they were.
    #[inline(never)]
    pub(crate) fn append_streak(&mut self, streak: &Streak) -> u32 {
        let (first, segment) = (self.open.records.len(), &mut self.open);
        // This checks that the marks which the plugin has reported did not overflow.
        segment.effects.end();
        let id = RecordId::new(self.worker, segment.serial, first);
        streak.log(&mut segment.records, id, |event, previous, outcome| {
            let (end, seats) = (outcome.end(), outcome.seats());
            Record { event, previous, end, seats, status: Status::Speculative, is_fault: false, is_saved: true }
        });
        let new = &segment.records[first..];
        new.first().inspect(|record| segment.earliest_time = segment.earliest_time.min(record.event.time));
        self.uncommitted += new.len() as u64;
        new.len() as u32
    }

    /// Records the event at which a streak has failed, before which its region had `seats` entities.
    #[cold]
    pub(crate) fn append_fault(&mut self, event: Event, seats: u32, region: &mut Region, frame: &mut Frame) {
        let (previous, end, status) = (region.last(), Marks::default(), Status::Speculative);
        self.push(Record { event, previous, end, seats, status, is_fault: true, is_saved: true }, region, frame);
    }

    #[inline(never)]
    fn close_segment(&mut self) {
        let mut next = self.spare.pop().unwrap_or_else(|| Segment::new(&self.model));
        next.serial = self.open.serial + 1;
        self.closed_earliest = self.closed_earliest.min(self.open.earliest_time);
        self.closed_payload_bytes += self.open.payload_bytes();
        self.closed.push(mem::replace(&mut self.open, next));
    }

    /// Takes back what a failed handler did, so that the region's later events never see a half-changed state.
    #[cold]
    fn contain(&mut self, seats: u32, region: &mut Region) {
        let start = self.open.records.last().map_or_else(Marks::default, |last| last.end);
        let end = self.open.effects.end();
        // No timer needs a new entry, since the handler's changes never reached an event set.
        region.restore(&mut self.open.effects, start..end, seats, drop);
        self.open.effects.truncate(start);
    }

    /// Keeps the fault of an event that ran for good.
    #[cold]
    pub(crate) fn stop_at(&mut self, event: Event, message: String) {
        self.make_final(event.stamp());
        self.is_stopped = true;
        self.faults.insert((event, RecordId::NONE), message);
    }

    /// Notes that the last event executed here followed this many equal ones, so that their rows keep that order.
    pub(crate) fn mark_repeat(&mut self, repeat: u32) {
        self.open.repeats.push((self.open.records.len() - 1, repeat));
    }

    /// The segment of an unsettled record of this log.
    fn find(&mut self, id: RecordId) -> Option<&mut Segment> {
        let segment = if id.serial() == self.open.serial {
            &mut self.open
        } else {
            let at = self.closed.binary_search_by_key(&id.serial(), |segment| segment.serial).ok()?;
            &mut self.closed[at]
        };
        (id.worker() == self.worker && segment.records.get(id.index())?.status != Status::Settled).then_some(segment)
    }

    /// How an unsettled record's event is ordered against another, and how many equal events came before it.
    pub(crate) fn compare(&mut self, id: RecordId, event: &Event) -> Option<(Ordering, u32)> {
        let segment = self.find(id)?;
        Some((segment.records[id.index()].event.order(event), segment.repeat(id.index())))
    }

    /// Whether `event` is a straggler for the record `id`: that record is unsettled, and has to be undone for `event`.
    #[cold]
    pub(crate) fn is_straggler(&mut self, id: RecordId, event: &Event) -> bool {
        self.compare(id, event).is_some_and(|(order, _)| event.is_straggler_after(order))
    }

    /// Makes a tentative record speculative. False if it has been undone.
    pub(crate) fn release(&mut self, id: RecordId) -> bool {
        self.find(id).map(|segment| segment.records[id.index()].status = Status::Speculative).is_some()
    }

    /// Undoes the region's last event if it is unsettled in this log and `wanted`, and returns whether it did. Appends
    /// to `undone.pending` the event itself, an entry for each timer that is set again, and an anti-message for each
    /// message that the event had released.
    pub(crate) fn undo_last(&mut self, region: &mut Region, wanted: Wanted, undone: &mut Undone) -> bool {
        let (id, Undone { count, earliest_tentative, pending }) = (region.last(), undone);
        let Some(segment) = self.find(id) else { return false };
        let span = segment.span(id.index());
        let (record, effects) = (&mut segment.records[id.index()], &mut segment.effects);
        if !(record.is_saved && wanted(&record.event, record.status)) {
            return false;
        }
        let (event, status) = (mem::take(&mut record.event), mem::replace(&mut record.status, Status::Settled));
        region.restore(effects, span.clone(), record.seats, |timer| pending.push(timer));
        region.rearm(&event);
        region.set_last(record.previous, event.time);
        if status == Status::Speculative {
            pending.extend(effects.sends(span).messages().map(Event::negated));
        } else {
            *earliest_tentative = Some(event.stamp());
        }
        // The next commit looks at the segment, which may be all undone however far ahead its events were.
        segment.earliest_time = 0.0;
        if record.is_fault {
            self.faults.remove(&(event.clone(), id));
        }
        if status != Status::Conditional || event.timer().is_some() {
            pending.push(event);
        }
        (self.uncommitted, *count) = (self.uncommitted - 1, *count + 1);
        true
    }

    /// Undoes a record of a split region, which has no chain of records. The caller makes sure that no later event has
    /// touched the entities that this record's event did.
    pub(crate) fn undo(&mut self, id: RecordId, region: &mut Region, undone: &mut Undone) {
        region.set_last(id, 0.0);
        self.undo_last(region, &|_, _| true, undone);
    }

    /// Whether a record is neither committed nor undone.
    pub(crate) fn is_unsettled(&mut self, id: RecordId) -> bool {
        self.find(id).is_some()
    }

    /// The unsettled events, in the order of execution.
    pub(crate) fn unsettled(&self) -> impl Iterator<Item = (RecordId, &Event, Status)> {
        self.closed.iter().chain([&self.open]).flat_map(move |segment| {
            let records = segment.records.iter().enumerate().skip(segment.first_unsettled);
            records.filter(|(_, record)| record.status != Status::Settled).map(move |(index, record)| {
                (RecordId::new(self.worker, segment.serial, index), &record.event, record.status)
            })
        })
    }

    /// The stamp of the first event whose handler failed.
    pub(crate) fn first_fault(&self) -> Option<Stamp> {
        self.faults.first_key_value().map(|((event, _), _)| event.stamp())
    }

    /// Removes the first fault. Returns its event, how many equal events came before that, and why the handler failed.
    pub(crate) fn take_first_fault(&mut self) -> Option<(Event, u32, String)> {
        let ((event, id), message) = self.faults.pop_first()?;
        Some((event, self.find(id).map_or(0, |segment| segment.repeat(id.index())), message))
    }

    /// A stamp that no unsettled event is earlier than.
    pub(crate) fn oldest(&self) -> Stamp {
        Stamp { time: self.closed_earliest.min(self.open.earliest_time), generation: 0 }
    }

    /// Commits the speculative events before the horizon, and reuses the segments that this empties (fossil
    /// collection). A fault is never committed.
    pub(crate) fn commit(&mut self, horizon: Stamp, commits: &mut CommitBuffer) {
        if self.open.records.is_empty() && self.closed.is_empty() {
            return;
        }
        self.committed = self.committed.max(horizon);
        let mut commit = |segment: &mut Segment| {
            if segment.earliest_time <= horizon.time {
                self.uncommitted -= segment.commit(horizon, commits);
            }
            let is_settled = segment.first_unsettled == segment.records.len();
            if is_settled && !segment.records.is_empty() {
                self.usual_payload_bytes = segment.payload_bytes() / segment.records.len();
            }
            is_settled
        };
        for mut segment in self.closed.extract_if(.., &mut commit) {
            self.closed_payload_bytes -= segment.payload_bytes();
            if self.spare.len() < MOST_SPARE && !segment.is_heavy() {
                segment.clear();
                self.spare.push(segment);
            }
        }
        if commit(&mut self.open) {
            if self.open.is_heavy() {
                self.open.effects = EffectBuffer::new(&self.model);
            }
            self.open.clear();
            self.open.serial += 1;
        }
        self.closed_earliest =
            self.closed.iter().map(|segment| segment.earliest_time).fold(Stamp::NEVER.time, f64::min);
    }
}
