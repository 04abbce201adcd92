//! The locks of split regions, which several workers are in at once.
//!
//! Each entity has a lock, and each worker of the pool a *door* to the region. An event takes its worker's door and the
//! locks of the entities that it reaches. Adding an entity or rolling the region back takes every door. Nobody waits for
//! a lock: it either is free, or names a worker whose [`HeldLocks`] say which event took it.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU16, AtomicU64};

use crossbeam::utils::CachePadded;
use parking_lot::{Mutex, MutexGuard};
use warphost_sdk::abi::model::Call;
use warphost_sdk::abi::{Handle, RegionId, Stamp};

use super::world::World;
use crate::kernel::placement::Placement;
use crate::kernel::rollback::RecordId;

/// The holder of a lock that is free.
const NOBODY: u16 = u16::MAX;
/// Doors are this many locks apart, so that each has a cache line.
const ENTRY_LOCK_STRIDE: usize = 32;

/// The number of a lock.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Lock(usize);

pub(crate) struct SplitRegion {
    id: RegionId,
    pool: Range<usize>,
    first_entry_lock: usize,
    /// Its entities' locks. Those that are added later share them.
    entities: Range<usize>,
    /// The bits of a time. No released event of the region that is still uncommitted is later.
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

    /// The caller has every door.
    pub(crate) fn note_rollback(&self, time: f64) {
        self.released_until.store(time.to_bits(), Relaxed);
    }
}

/// A tentative event in a split region; or, with no record, a rollback that is gathering the doors.
#[derive(Clone, Copy)]
pub(crate) struct Hold {
    pub(crate) record: RecordId,
    pub(crate) stamp: Stamp,
    pub(crate) region: RegionId,
    /// Where its locks start among the worker's.
    first_lock: usize,
}

/// What one worker has locked, in the order of events. Whoever has its mutex may act under those locks.
#[derive(Default)]
pub(crate) struct HeldLocks {
    pub(crate) events: Vec<Hold>,
    locks: Vec<Lock>,
}

impl HeldLocks {
    /// The place of the event that took a lock.
    pub(crate) fn taker(&self, lock: Lock) -> Option<usize> {
        let at = self.locks.iter().rposition(|&held| held == lock)?;
        Some(self.events.partition_point(|hold| hold.first_lock <= at) - 1)
    }
}

pub(crate) struct EntityLocks {
    regions: Vec<SplitRegion>,
    /// The holder of each lock.
    locks: Vec<AtomicU16>,
    holds: Vec<CachePadded<Mutex<HeldLocks>>>,
}

impl EntityLocks {
    pub(crate) fn new(world: &mut World, placement: &Placement, rank: usize) -> Self {
        let mut locks = 0;
        let lay_out = |id| {
            let (pool, first_entry_lock) = (placement.pool(id), locks);
            let first = first_entry_lock + pool.len() * ENTRY_LOCK_STRIDE;
            locks = first + (world.region(id).seats() as usize + 1).next_multiple_of(ENTRY_LOCK_STRIDE);
            SplitRegion { id, pool, first_entry_lock, entities: first..locks, released_until: 0.into() }
        };
        Self {
            regions: placement.split_regions().filter(|&id| placement.rank_of(id) == rank).map(lay_out).collect(),
            locks: (0..locks).map(|_| NOBODY.into()).collect(),
            holds: placement.places().iter().map(|_| Default::default()).collect(),
        }
    }

    pub(crate) fn region(&self, id: RegionId) -> &SplitRegion {
        &self.regions[self.regions.binary_search_by_key(&id, |region| region.id).expect("the region is split")]
    }

    /// A worker's holds, once its handler has returned. The caller has no other worker's, nor its own.
    pub(crate) fn holds(&self, worker: usize) -> MutexGuard<'_, HeldLocks> {
        self.holds[worker].lock()
    }

    /// The worker that has a lock.
    pub(crate) fn holder(&self, lock: Lock) -> Option<usize> {
        Some(self.locks[lock.0].load(Relaxed)).filter(|&holder| holder != NOBODY).map(usize::from)
    }

    /// Forgets the events from this place on, and frees their locks.
    pub(crate) fn free_from(&self, holds: &mut HeldLocks, place: usize) {
        if let Some(first) = holds.events.drain(place..).next() {
            holds.locks.drain(first.first_lock..).for_each(|lock| self.locks[lock.0].store(NOBODY, Release));
        }
    }

    /// Adds an event to a worker's holds, with no record yet, and returns what takes its locks.
    pub(crate) fn begin<'a>(
        &'a self,
        worker: usize,
        holds: &'a mut HeldLocks,
        id: RegionId,
        stamp: Stamp,
    ) -> Locker<'a> {
        holds.events.push(Hold { record: RecordId::NONE, stamp, region: id, first_lock: holds.locks.len() });
        let (region, taken) = (self.region(id), RefCell::new(&mut holds.locks));
        Locker { locks: &self.locks, region, worker, taken, refused: Cell::new(None) }
    }
}

/// Takes the locks of one event.
pub(crate) struct Locker<'a> {
    locks: &'a [AtomicU16],
    region: &'a SplitRegion,
    worker: usize,
    taken: RefCell<&'a mut Vec<Lock>>,
    refused: Cell<Option<Lock>>,
}

impl Locker<'_> {
    #[inline]
    fn take(&self, lock: Lock) -> bool {
        let (holder, me) = (&self.locks[lock.0], self.worker as u16);
        if holder.load(Relaxed) == me {
            return true;
        }
        let is_taken = holder.compare_exchange(NOBODY, me, Acquire, Relaxed).is_ok();
        if is_taken {
            self.taken.borrow_mut().push(lock)
        } else {
            self.refused.set(Some(lock))
        }
        is_taken
    }

    fn entry_lock(&self, worker: usize) -> bool {
        self.take(Lock(self.region.first_entry_lock + (worker - self.region.pool.start) * ENTRY_LOCK_STRIDE))
    }

    fn entity(&self, seat: u32) -> bool {
        let (Range { start, end }, seat) = (self.region.entities.clone(), seat as usize);
        self.take(Lock(start + if seat < end - start { seat } else { seat % (end - start) }))
    }

    /// Enters the region, and locks the event's own entity.
    pub(crate) fn enter(&self, seat: u32) -> bool {
        self.entry_lock(self.worker) && self.entity(seat)
    }

    pub(crate) fn every_entry_lock(&self) -> bool {
        self.region.pool.clone().all(|worker| self.entry_lock(worker))
    }

    /// A lock that another worker had.
    pub(crate) fn refused(&self) -> Option<Lock> {
        self.refused.get()
    }

    /// [`Call::lock`].
    pub(crate) unsafe extern "C" fn lock_for_plugin(locker: Handle, seat: u32) -> bool {
        // SAFETY: a frame's handle is a locker that outlives the call.
        let locker = unsafe { &*locker.0.cast::<Locker>() };
        if seat == Call::ALL_SEATS { locker.every_entry_lock() } else { locker.entity(seat) }
    }
}
