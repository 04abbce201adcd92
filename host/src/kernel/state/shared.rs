//! The world while workers run, and the three safe ways into a region.
//!
//! A [`SharedWorld`] borrows the world exclusively, so nobody else can enter a region. The placement gives each region
//! exactly one kind of access, and each way in asserts that the region is of its kind:
//!
//! | Region | Way in | Why no two threads touch one entity |
//! |---|---|---|
//! | Pinned to a worker | [`PinnedRegions::enter`] | A worker's one token lends one region at a time. |
//! | Shared by a pool | [`SharedWorld::lock`] | The region's lock. |
//! | Split | [`SharedWorld::enter_split`] | The region checks for an entity's lock before touching it. |

use std::ops::Deref;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::RawMutex;
use parking_lot::lock_api::RawMutex as _;

use super::entity_locks::EntityLocks;
use super::world::Header;
use super::{Locker, Offer, Region, Streak, World};
use crate::kernel::base::RegionId;
use crate::kernel::pending::OwnEvents;
use crate::kernel::placement::Placement;

/// The world during a phase, which hands out regions as the placement allows.
pub(crate) struct SharedWorld<'a> {
    world: &'a World,
    placement: &'a Placement,
    entity_locks: EntityLocks,
    /// For each worker, whether its [`PinnedRegions`] have been issued.
    is_issued: Vec<AtomicBool>,
}

impl Deref for SharedWorld<'_> {
    type Target = World;

    fn deref(&self) -> &World {
        self.world
    }
}

impl<'a> SharedWorld<'a> {
    pub(crate) fn new(world: &'a mut World, placement: &'a Placement, rank: usize) -> Self {
        let split = placement.split_regions().filter(|&id| placement.rank_of(id) == rank);
        let entity_locks = EntityLocks::new(split.map(|id| (id, world.region(id).seats())), placement);
        Self { world, placement, entity_locks, is_issued: placement.places().iter().map(|_| false.into()).collect() }
    }

    pub(crate) fn entity_locks(&self) -> &EntityLocks {
        &self.entity_locks
    }

    /// A worker's token for its pinned regions, unless its regions need locks. Panics if it is asked for twice.
    pub(crate) fn pinned(&self, worker: usize) -> Option<PinnedRegions<'a>> {
        assert!(!self.is_issued[worker].swap(true, Relaxed));
        let Self { world, placement, .. } = *self;
        (!placement.locks_regions(worker)).then_some(PinnedRegions { world, placement, worker })
    }

    fn region_lock(&self, id: RegionId) -> &'a RawMutex {
        assert!(self.placement.unsplit_owner(id).is_some_and(|owner| self.placement.locks_regions(owner)));
        &self.world.header(id).0.lock
    }

    /// Waits for the lock of a region that a pool shares.
    #[inline(always)]
    pub(crate) fn lock(&self, id: RegionId) -> RegionLock<'a> {
        let lock = self.region_lock(id);
        lock.lock();
        RegionLock { world: self.world, id, lock }
    }

    /// Takes the lock of a region that a pool shares, if it is free.
    pub(crate) fn try_lock(&self, id: RegionId) -> Option<RegionLock<'a>> {
        let lock = self.region_lock(id);
        lock.try_lock().then(|| RegionLock { world: self.world, id, lock })
    }

    /// Lends out a split region, which other workers may be in too. The locker must hold its worker's entry lock. The
    /// lent region has a header of its own, so the records of its events are not chained.
    pub(crate) fn enter_split<T>(&self, locker: &mut Locker, body: impl FnOnce(&mut Region) -> T) -> T {
        assert!(locker.has_entered(&self.entity_locks));
        // The count of seats changes only under all entry locks, and the locker holds one of them.
        let seats = &self.world.header(locker.region()).0.seats;
        let (before, own) = (seats.get(), Header::new(seats.get()));
        // SAFETY: the locker is this world's, so its region is split, and is entered only here.
        let result = body(&mut unsafe { Region::split(self.world, &own, locker) });
        if own.seats.get() != before {
            seats.set(own.seats.get());
        }
        result
    }
}

/// The lock on a region that a pool shares.
pub(crate) struct RegionLock<'a> {
    world: &'a World,
    id: RegionId,
    lock: &'a RawMutex,
}

impl RegionLock<'_> {
    pub(crate) fn region(&mut self) -> Region<'_> {
        // SAFETY: the region is entered only under its lock, which the result borrows exclusively.
        unsafe { Region::new(self.world, self.id) }
    }
}

impl Drop for RegionLock<'_> {
    fn drop(&mut self) {
        // SAFETY: a `RegionLock` is made only once its lock has been taken.
        unsafe { self.lock.unlock() };
    }
}

/// One worker's right to enter the regions that are pinned to it, with no lock.
pub(crate) struct PinnedRegions<'a> {
    world: &'a World,
    placement: &'a Placement,
    worker: usize,
}

impl PinnedRegions<'_> {
    /// Panics unless the region is pinned to this worker.
    #[inline(always)]
    pub(crate) fn enter(&mut self, id: RegionId) -> Region<'_> {
        assert!(self.placement.unsplit_owner(id) == Some(self.worker));
        // SAFETY: the region is entered only through this token, which the result borrows exclusively.
        unsafe { Region::new(self.world, id) }
    }

    /// Has the model handle a streak from the sorted part of this worker's event set.
    #[inline(always)]
    pub(crate) fn handle_streak<'r>(&'r mut self, events: &'r OwnEvents, offer: Offer<'r, '_, '_>) -> Streak<'r> {
        assert!(events.worker() == self.worker && std::ptr::eq(events.placement(), self.placement));
        assert!(self.placement.places()[self.worker].pool_size == 1, "events of split regions need locks");
        // SAFETY: every one of the events is for a region of this token, which the result borrows exclusively.
        unsafe { Streak::handle(self.world, events.sorted(), offer) }
    }
}
