//! The id of an executed event's record in a worker's log.

const INDEX_BITS: u32 = 8;
const WORKER_BITS: u32 = 12;

/// Where a log record is: its worker, the serial number of its segment, and its index in the segment. Serial numbers
/// are never reused, so the id of a committed record leads nowhere and needs no cleaning up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RecordId(u64);

impl RecordId {
    /// The id of no record: serial numbers start at 1.
    pub(crate) const NONE: Self = Self(0);
    /// How many workers an id can tell apart.
    pub(crate) const WORKERS: u32 = 1 << WORKER_BITS;
    /// How many records of one segment an id can tell apart.
    pub(crate) const INDICES: usize = 1 << INDEX_BITS;

    pub(crate) fn new(worker: usize, serial: u64, index: usize) -> Self {
        Self((serial << WORKER_BITS | worker as u64) << INDEX_BITS | index as u64)
    }

    /// The id of the record that comes this many records later in the same segment.
    pub(crate) fn after(self, records: usize) -> Self {
        Self(self.0 + records as u64)
    }

    pub(crate) fn worker(self) -> usize {
        (self.0 >> INDEX_BITS) as usize % Self::WORKERS as usize
    }

    pub(crate) fn serial(self) -> u64 {
        self.0 >> (INDEX_BITS + WORKER_BITS)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize % Self::INDICES
    }
}
