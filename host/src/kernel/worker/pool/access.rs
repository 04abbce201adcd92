//! How a worker gets into regions, which follows from how the plan shares them.

use warphost_sdk::abi::sync::Place;

use super::split::{SplitStragglers, is_surely_retracted_in_split};
use crate::kernel::base::{Event, RegionId};
use crate::kernel::phase::Phase;
use crate::kernel::state::{PinnedRegions, Region, RegionLock};
use crate::kernel::worker::pinned::Pinned;

/// The lock on a region that a worker is in, if its access needs one.
pub(super) type MaybeLock<'a> = Option<RegionLock<'a>>;

pub(crate) enum Access<'a> {
    /// The worker is alone in its pool. It takes no lock, and may run batches.
    Pinned(Pinned<'a>),
    /// Other workers take events of the same regions, so each region is entered under its lock.
    RegionLocks,
    /// The worker has some regions to itself, and shares the split regions of its pool under locks on their entities.
    EntityLocks(PinnedRegions<'a>, SplitStragglers),
}

impl<'a> Access<'a> {
    pub(crate) fn new(phase: &Phase<'a>, place: Place) -> Self {
        match phase.world.pinned(place.id.index()) {
            Some(regions) if place.pool_size == 1 => Self::Pinned(Pinned::new(regions, phase.world.model())),
            Some(regions) => Self::EntityLocks(regions, SplitStragglers::default()),
            None => Self::RegionLocks,
        }
    }

    /// The regions that the worker has to itself, if there can be any.
    #[inline(always)]
    pub(crate) fn own_regions(&mut self) -> Option<&mut PinnedRegions<'a>> {
        match self {
            Self::Pinned(pinned) => Some(pinned.regions()),
            Self::EntityLocks(regions, _) => Some(regions),
            Self::RegionLocks => None,
        }
    }

    /// Enters an unsplit region of the worker's pool. If that needs the region's lock, `lock` keeps it between calls.
    #[inline(always)]
    pub(super) fn enter<'r>(&'r mut self, phase: &Phase<'a>, id: RegionId, lock: &'r mut MaybeLock<'a>) -> Region<'r> {
        match self.own_regions() {
            Some(regions) => regions.enter(id),
            None => lock.get_or_insert_with(|| phase.world.lock(id)).region(),
        }
    }

    /// The way to handle this region's stragglers, if it is split.
    #[inline(always)]
    pub(super) fn split(&mut self, phase: &Phase, id: RegionId) -> Option<&mut SplitStragglers> {
        match self {
            Self::EntityLocks(_, stragglers) if phase.placement.is_split(id) => Some(stragglers),
            _ => None,
        }
    }

    /// Whether an event is the entry of a timer that has been moved for good by an earlier event. It waits for no lock,
    /// and says no if it cannot tell.
    pub(crate) fn is_surely_retracted(&mut self, phase: &Phase, worker: usize, event: &Event) -> bool {
        let (id, judge) =
            (event.to.region, |mut region: Region| region.is_surely_before(event) && region.has_retracted(event));
        match self.own_regions() {
            _ if phase.placement.is_split(id) => is_surely_retracted_in_split(phase, worker, event),
            Some(regions) => judge(regions.enter(id)),
            None => phase.world.try_lock(id).is_some_and(|mut lock| judge(lock.region())),
        }
    }
}
