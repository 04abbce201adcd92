//! A stretch of a log. Handlers write their effects straight into it, so logging an event copies nothing twice.

use crate::kernel::base::{Event, RecordId, Stamp};
use crate::kernel::model::Model;
use crate::kernel::state::{EffectBuffer, Marks, Span};

/// What has become of an executed event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// The event's sends have been released, so undoing it takes anti-messages.
    Speculative,
    /// The event's sends are held. It was taken from an event set, and goes back there if it is undone.
    Tentative,
    /// The event's sends are held, and it was itself a held send. If it is undone, the worker that held it decides what
    /// becomes of it.
    Conditional,
    /// Committed or undone.
    Settled,
}

/// One executed event in a log.
pub(super) struct Record {
    pub(super) event: Event,
    /// The record of the same region's event before this one.
    pub(super) previous: RecordId,
    /// Where the event's effects end. They start where the effects of the segment's preceding record end.
    pub(super) end: Marks,
    /// How many entities the region had before the event.
    pub(super) seats: u32,
    pub(super) status: Status,
    pub(super) is_fault: bool,
    /// False if the event has no before-images: its region has a history instead, or the event was known to be safe.
    /// Only the spare entry of a timer can seem to be a straggler before a safe event.
    pub(super) is_saved: bool,
}

/// Up to [`Self::RECORDS`] consecutive records of a log, with the effects of their events.
pub(super) struct Segment {
    pub(super) serial: u64,
    pub(super) records: Vec<Record>,
    pub(super) effects: EffectBuffer,
    /// The records before this index are all settled.
    pub(super) first_unsettled: usize,
    /// No unsettled record is earlier than this.
    pub(super) earliest_time: f64,
    /// For each record whose region had executed equal events before it: the record's index, and how many those were.
    pub(super) repeats: Vec<(usize, u32)>,
    /// The size of the long payloads of the records' own events, undone ones included.
    pub(super) received_bytes: usize,
}

impl Segment {
    pub(super) const RECORDS: usize = RecordId::INDICES;
    /// A segment is freed only as a whole, so it takes no more records once its long payloads have this size.
    const PAYLOAD_BYTES: usize = 1 << 20;

    pub(super) fn new(model: &Model) -> Self {
        Self {
            serial: 1,
            records: Vec::with_capacity(Self::RECORDS),
            effects: EffectBuffer::new(model),
            first_unsettled: 0,
            earliest_time: Stamp::NEVER.time,
            repeats: Vec::new(),
            received_bytes: 0,
        }
    }

    /// The size of the long payloads that the segment's events have brought and sent.
    pub(super) fn payload_bytes(&self) -> usize {
        self.received_bytes + self.effects.long_payload_bytes()
    }

    pub(super) fn is_heavy(&self) -> bool {
        self.payload_bytes() >= Self::PAYLOAD_BYTES
    }

    /// Empties a segment whose records are all settled.
    pub(super) fn clear(&mut self) {
        self.records.clear();
        self.effects.clear();
        self.repeats.clear();
        (self.first_unsettled, self.earliest_time, self.received_bytes) = (0, Stamp::NEVER.time, 0);
    }

    pub(super) fn span(&self, index: usize) -> Span {
        index.checked_sub(1).map_or_else(Marks::default, |before| self.records[before].end)..self.records[index].end
    }

    /// How many equal events the record's region executed before it.
    pub(super) fn repeat(&self, index: usize) -> u32 {
        self.repeats.iter().find(|&&(at, _)| at == index).map_or(0, |&(_, repeat)| repeat)
    }
}
