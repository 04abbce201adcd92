//! The locks of split regions, which several workers are in at once.
//!
//! Each entity has a lock, and each worker of the pool has an *entry lock* for the region. An event takes its worker's
//! entry lock and the locks of the entities that it reaches. Adding an entity or rolling the region back takes every
//! entry lock. Nobody waits for a lock: it is either free, or names a worker whose [`HeldLocks`] say which event took
//! it.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::ptr;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU16, AtomicU64};

use crossbeam::utils::CachePadded;
use parking_lot::{Mutex, MutexGuard};
use warphost_sdk::abi::model::Call;

use crate::kernel::base::{RecordId, RegionId, Stamp};
use crate::kernel::placement::Placement;

/// The holder of a lock that is free.
const NOBODY: u16 = u16::MAX;
/// Entry locks are this many locks apart, so that each has a cache line.
const ENTRY_LOCK_STRIDE: usize = 32;

/// The number of an entity's lock or of an entry lock.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Lock(usize);

/// Where one split region's locks are, and how far its events have been released.
pub(crate) struct SplitRegion {
    id: RegionId,
    pool: Range<usize>,
    first_entry_lock: usize,
    /// The locks of the region's entities. Entities that are added during the phase share these.
    entities: Range<usize>,
    /// The bits of a time that no released and uncommitted event of the region is later than.
    released_until: AtomicU64,
}

impl SplitRegion {
    pub(crate) fn released_until(&self) -> f64 {
        f64::from_bits(self.released_until.load(Relaxed))
    }

    pub(crate) fn note_release(&self, time: f64) {
        if time > self.released_until() {
            self.released_until.fetch_max(time.to_bits(), Relaxed);
        }
    }

    /// Hears that the region has been rolled back to this time, under all its entry locks.
    pub(crate) fn note_rollback(&self, time: f64) {
        self.released_until.store(time.to_bits(), Relaxed);
    }

    fn entry_lock(&self, worker: usize) -> Lock {
        assert!(self.pool.contains(&worker));
        Lock(self.first_entry_lock + (worker - self.pool.start) * ENTRY_LOCK_STRIDE)
    }

    fn entity_lock(&self, seat: u32) -> Lock {
        let (seat, count) = (seat as usize, self.entities.len());
        Lock(self.entities.start + if seat < count { seat } else { seat % count })
    }
}

/// A tentative event that holds locks; or, if it has no record, a rollback that is gathering the entry locks.
#[derive(Clone, Copy)]
pub(crate) struct LockingEvent {
    pub(crate) record: RecordId,
    pub(crate) stamp: Stamp,
    pub(crate) region: RegionId,
    /// Where the event's locks start in its worker's list.
    first_lock: usize,
}

/// One worker's events that hold locks, and those locks in the order in which they were taken.
#[derive(Default)]
struct LockList {
    events: Vec<LockingEvent>,
    locks: RefCell<Vec<Lock>>,
}

/// The locks of all split regions of a rank, for one phase.
pub(crate) struct EntityLocks {
    regions: Vec<SplitRegion>,
    /// The worker that holds each lock.
    holders: Vec<AtomicU16>,
    /// What each worker holds.
    lists: Vec<CachePadded<Mutex<LockList>>>,
}

impl EntityLocks {
    /// Free locks for some regions, given in ascending order with their counts of entities.
    pub(super) fn new(regions: impl Iterator<Item = (RegionId, u32)>, placement: &Placement) -> Self {
        let mut count = 0;
        let lay_out = |(id, seats)| {
            let (pool, first_entry_lock) = (placement.pool(id), count);
            let first = first_entry_lock + pool.len() * ENTRY_LOCK_STRIDE;
            count = first + (seats as usize + 1).next_multiple_of(ENTRY_LOCK_STRIDE);
            SplitRegion { id, pool, first_entry_lock, entities: first..count, released_until: 0.into() }
        };
        Self {
            regions: regions.map(lay_out).collect(),
            holders: (0..count).map(|_| NOBODY.into()).collect(),
            lists: placement.places().iter().map(|_| Default::default()).collect(),
        }
    }

    pub(crate) fn region(&self, id: RegionId) -> &SplitRegion {
        &self.regions[self.regions.binary_search_by_key(&id, |region| region.id).expect("the region is split")]
    }

    /// The locks that a worker holds, once its handler has returned. To avoid deadlock, the caller has no
    /// [`HeldLocks`].
    pub(crate) fn held_by(&self, worker: usize) -> HeldLocks<'_> {
        HeldLocks { all: self, worker, list: self.lists[worker].lock() }
    }

    /// The locks of the worker that holds this lock, and the place among its events of the event that took the lock.
    /// `None` if the lock is free again.
    pub(crate) fn find_holder(&self, lock: Lock) -> Option<(HeldLocks<'_>, usize)> {
        let worker = Some(self.holders[lock.0].load(Relaxed)).filter(|&holder| holder != NOBODY)?;
        let held = self.held_by(worker.into());
        let at = held.list.locks.borrow().iter().rposition(|&other| other == lock)?;
        let place = held.events().partition_point(|event| event.first_lock <= at) - 1;
        Some((held, place))
    }
}

/// The right to act under one worker's locks. Any thread may have it, but only one at a time.
pub(crate) struct HeldLocks<'a> {
    all: &'a EntityLocks,
    worker: usize,
    list: MutexGuard<'a, LockList>,
}

impl HeldLocks<'_> {
    /// The events that hold the locks, in the order of their stamps.
    pub(crate) fn events(&self) -> &[LockingEvent] {
        &self.list.events
    }

    /// Adds an event, with no record yet, and returns what takes its locks.
    pub(crate) fn begin(&mut self, region: RegionId, stamp: Stamp) -> Locker<'_> {
        let first_lock = self.list.locks.get_mut().len();
        self.list.events.push(LockingEvent { record: RecordId::NONE, stamp, region, first_lock });
        self.locker(region)
    }

    /// The way into a region under the locks that the worker holds already.
    pub(crate) fn locker(&mut self, region: RegionId) -> Locker<'_> {
        let Self { all, worker, list } = self;
        Locker { all, region: all.region(region), worker: *worker, taken: &list.locks, refused: Cell::new(None) }
    }

    /// Gives the event that was begun last its record, so that it keeps its locks until the release.
    pub(crate) fn set_record(&mut self, record: RecordId) {
        self.list.events.last_mut().expect("an event was begun").record = record;
    }

    /// Forgets the events from this place on, and frees their locks.
    pub(crate) fn free_from(&mut self, place: usize) {
        let LockList { events, locks } = &mut *self.list;
        if let Some(first) = events.drain(place..).next() {
            locks.get_mut().drain(first.first_lock..).for_each(|lock| self.all.holders[lock.0].store(NOBODY, Release));
        }
    }

    /// Frees the locks that have been taken since the last event that has a record.
    pub(crate) fn free_unrecorded(&mut self) {
        let last_recorded = self.events().iter().rposition(|event| event.record != RecordId::NONE);
        self.free_from(last_recorded.map_or(0, |last| last + 1));
    }
}

/// Takes and checks one worker's locks in one region. While it exists, none of that worker's locks is freed.
pub(crate) struct Locker<'a> {
    all: &'a EntityLocks,
    region: &'a SplitRegion,
    worker: usize,
    taken: &'a RefCell<Vec<Lock>>,
    refused: Cell<Option<Lock>>,
}

impl Locker<'_> {
    fn has(&self, lock: Lock) -> bool {
        usize::from(self.all.holders[lock.0].load(Relaxed)) == self.worker
    }

    fn take(&self, lock: Lock) -> bool {
        if self.has(lock) {
            return true;
        }
        let is_taken = self.all.holders[lock.0].compare_exchange(NOBODY, self.worker as u16, Acquire, Relaxed).is_ok();
        if is_taken {
            self.taken.borrow_mut().push(lock)
        } else {
            self.refused.set(Some(lock))
        }
        is_taken
    }

    /// Takes the worker's entry lock and the lock of one entity.
    pub(crate) fn enter(&self, seat: u32) -> bool {
        self.take(self.region.entry_lock(self.worker)) && self.take(self.region.entity_lock(seat))
    }

    /// Takes every entry lock, which keeps all other workers out of the region.
    pub(crate) fn lock_region(&self) -> bool {
        self.region.pool.clone().all(|worker| self.take(self.region.entry_lock(worker)))
    }

    /// The last lock that could not be taken because another worker held it.
    pub(crate) fn refused(&self) -> Option<Lock> {
        self.refused.get()
    }

    pub(super) fn region(&self) -> RegionId {
        self.region.id
    }

    /// Whether this is a locker of these locks, and holds its worker's entry lock.
    pub(super) fn has_entered(&self, locks: &EntityLocks) -> bool {
        ptr::eq(self.all, locks) && self.has(self.region.entry_lock(self.worker))
    }

    /// Whether the worker holds the lock of this seat's entity, or every entry lock. With no seat, only the latter
    /// counts.
    pub(super) fn covers(&self, seat: Option<u32>) -> bool {
        seat.is_some_and(|seat| self.has(self.region.entity_lock(seat)))
            || self.region.pool.clone().all(|worker| self.has(self.region.entry_lock(worker)))
    }

    /// Serves a handler's [`Call::lock`].
    pub(super) fn lock_for_handler(&self, seat: u32) -> bool {
        if seat == Call::ALL_SEATS { self.lock_region() } else { self.take(self.region.entity_lock(seat)) }
    }
}
