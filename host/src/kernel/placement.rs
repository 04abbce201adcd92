//! Which worker owns which region: a synchronizer's plan, checked.

use warphost_sdk::abi::sync::{Place, Plan};
use warphost_sdk::abi::{RegionId, WorkerId};

use super::log::Link;

/// The most threads that a run can have.
pub const MAX_THREADS: u32 = Link::WORKERS;

/// Few enough that the table of owners, which every send reads, stays in the fastest cache.
const MOST_BLOCKS: u32 = 1024;
/// But enough to balance many threads.
const BLOCKS_PER_THREAD: u32 = 64;

/// Regions in blocks of consecutive numbers: the unit of ownership.
#[derive(Clone, Copy)]
pub(crate) struct Blocks {
    shift: u32,
    regions: u32,
}

impl Blocks {
    pub(crate) fn new(regions: u32, threads: u32) -> Self {
        Self {
            shift: regions.div_ceil(MOST_BLOCKS.max(BLOCKS_PER_THREAD * threads)).next_power_of_two().ilog2(),
            regions,
        }
    }

    pub(crate) fn count(self) -> usize {
        self.regions.div_ceil(1 << self.shift) as usize
    }

    #[inline(always)]
    pub(crate) fn of(self, region: RegionId) -> usize {
        (region.0 >> self.shift) as usize
    }

    /// The first region of a block, or one past the last region.
    pub(crate) fn start(self, block: usize) -> RegionId {
        RegionId(((block as u64) << self.shift).min(self.regions.into()) as u32)
    }
}

pub(crate) struct Placement {
    blocks: Blocks,
    owners: Vec<u16>,
    places: Vec<Place>,
}

impl Placement {
    /// Says what is wrong with a plan that would let two threads into one region.
    pub(crate) fn new(plan: &Plan, blocks: Blocks, threads: u32) -> Result<Self, String> {
        let workers: u64 = plan.pools.iter().map(|&size| u64::from(size)).sum();
        if workers == 0 || workers > threads.into() {
            return Err(format!("planned {workers} workers for {threads} threads"));
        }
        if plan.owners.len() != blocks.count() || plan.owners.iter().any(|owner| u64::from(owner.0) >= workers) {
            return Err(format!("did not give each of the {} blocks to one of its {workers} workers", blocks.count()));
        }
        let mut places = Vec::new();
        for &pool_size in &plan.pools {
            let leader = places.len() as u32;
            let place =
                |id| Place { id: WorkerId(id), workers: workers as u32, pool_leader: WorkerId(leader), pool_size };
            places.extend((leader..leader + pool_size).map(place));
        }
        Ok(Self { blocks, owners: plan.owners.iter().map(|owner| owner.0 as u16).collect(), places })
    }

    #[inline(always)]
    pub(crate) fn owner(&self, region: RegionId) -> usize {
        self.owners[self.blocks.of(region)].into()
    }

    /// Each block's owner.
    pub(crate) fn owners(&self) -> Vec<WorkerId> {
        self.owners.iter().map(|&owner| WorkerId(owner.into())).collect()
    }

    /// Each worker's place.
    pub(crate) fn places(&self) -> &[Place] {
        &self.places
    }
}
