//! A stretch of a log. Handlers write their effects straight into it, so logging an event copies nothing twice.

use std::ops::Range;

use warphost_sdk::abi::Stamp;
use warphost_sdk::abi::model::Effects;

use crate::kernel::base::Event;

/// Where a record is: its worker, the serial number of its segment, and its index there. Serial numbers are never
/// reused, so a link to a committed record leads nowhere and needs no cleaning up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RecordId(u64);

const INDEX_BITS: u32 = 8;
const WORKER_BITS: u32 = 12;

impl RecordId {
    /// Serial numbers start at 1.
    pub(crate) const NONE: Self = Self(0);
    /// How many workers a link can tell apart.
    pub(crate) const WORKERS: u32 = 1 << WORKER_BITS;

    #[inline(always)]
    pub(super) fn new(worker: usize, serial: u64, index: usize) -> Self {
        Self((serial << WORKER_BITS | worker as u64) << INDEX_BITS | index as u64)
    }

    /// That of a later record in the same segment.
    #[inline(always)]
    pub(super) fn after(self, records: usize) -> Self {
        Self(self.0 + records as u64)
    }

    pub(crate) fn worker(self) -> usize {
        (self.0 >> INDEX_BITS) as usize % Self::WORKERS as usize
    }

    pub(super) fn serial(self) -> u64 {
        self.0 >> (INDEX_BITS + WORKER_BITS)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize % Segment::RECORDS
    }
}

/// What has become of an executed event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Its sends are released.
    Speculative,
    /// Its sends are held. It was taken from an event set, and goes back there if it is undone.
    Tentative,
    /// Its sends are held, and it was itself a held send. If it is undone, its holder decides what becomes of it.
    Conditional,
    /// Committed or undone.
    Settled,
}

/// Positions in each of a segment's effects.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Marks {
    sends: u32,
    images: u32,
    deltas: u32,
    rows: u32,
}

impl From<[u32; 4]> for Marks {
    #[inline(always)]
    fn from([sends, images, deltas, rows]: [u32; 4]) -> Self {
        Self { sends, images, deltas, rows }
    }
}

impl Marks {
    #[inline(always)]
    pub(super) fn end_of(effects: &Effects) -> Self {
        let Effects { sends, images, deltas, rows, .. } = effects;
        assert!((sends.len() | images.len() | deltas.len() | rows.len()) <= u32::MAX as usize, "too many effects");
        Self {
            sends: sends.len() as u32,
            images: images.len() as u32,
            deltas: deltas.len() as u32,
            rows: rows.len() as u32,
        }
    }

    /// Drops the effects after these marks.
    pub(super) fn cut(self, effects: &mut Effects) {
        effects.sends.truncate(self.sends as usize);
        effects.images.truncate(self.images as usize);
        effects.deltas.truncate(self.deltas as usize);
        effects.rows.truncate(self.rows as usize);
    }
}

/// Where one event's effects are.
#[derive(Clone, Copy)]
pub(super) struct Span(pub(super) Marks, pub(super) Marks);

impl Span {
    #[inline(always)]
    pub(super) fn sends(self) -> Range<usize> {
        self.0.sends as usize..self.1.sends as usize
    }

    #[inline(always)]
    pub(super) fn images(self) -> Range<usize> {
        self.0.images as usize..self.1.images as usize
    }

    #[inline(always)]
    pub(super) fn deltas(self) -> Range<usize> {
        self.0.deltas as usize..self.1.deltas as usize
    }

    #[inline(always)]
    pub(super) fn rows(self) -> Range<usize> {
        self.0.rows as usize..self.1.rows as usize
    }
}

pub(super) struct Record {
    pub(super) event: Event,
    /// The record of the same region's event before this one.
    pub(super) previous: RecordId,
    /// Where its effects end. They start where those of the record before it in the segment end.
    pub(super) end: Marks,
    /// How many entities the region had before.
    pub(super) seats: u32,
    pub(super) status: Status,
    pub(super) is_fault: bool,
    /// False if it has no before-images: its region has a history instead, or it was known to be safe. Only the spare
    /// entry of a timer can seem to be a straggler before a safe one.
    pub(super) is_saved: bool,
}

pub(super) struct Segment {
    pub(super) serial: u64,
    pub(super) records: Vec<Record>,
    pub(super) effects: Effects,
    /// The records before this index are all settled.
    pub(super) first_unsettled: usize,
    /// No unsettled record is earlier than this.
    pub(super) earliest_time: f64,
    /// The records that follow equal events in their region, and how many.
    pub(super) repeats: Vec<(usize, u32)>,
}

impl Segment {
    pub(super) const RECORDS: usize = 1 << INDEX_BITS;

    pub(super) fn new() -> Self {
        Self {
            serial: 0,
            records: Vec::with_capacity(Self::RECORDS),
            effects: Effects::default(),
            first_unsettled: 0,
            earliest_time: Stamp::NEVER.time,
            repeats: Vec::new(),
        }
    }

    /// Empties a segment whose records are all settled.
    pub(super) fn clear(&mut self) {
        self.records.clear();
        Marks::default().cut(&mut self.effects);
        self.effects.long_payloads.clear();
        self.repeats.clear();
        (self.first_unsettled, self.earliest_time) = (0, Stamp::NEVER.time);
    }

    #[inline(always)]
    pub(super) fn span(&self, index: usize) -> Span {
        Span(
            index.checked_sub(1).map_or_else(Marks::default, |before| self.records[before].end),
            self.records[index].end,
        )
    }

    /// How many equal events the record's region executed before it.
    pub(super) fn repeat(&self, index: usize) -> u32 {
        self.repeats.iter().find(|&&(at, _)| at == index).map_or(0, |&(_, repeat)| repeat)
    }
}
