//! Which worker owns which region: a synchronizer's plan, checked.

use std::ops::Range;

use warphost_sdk::abi::sync::{Place, Plan, Sharing};

use crate::kernel::base::{Event, RecordId, RegionId, WorkerId};
use crate::kernel::model::Model;

/// The most threads that a run can have.
pub const MAX_THREADS: u32 = RecordId::WORKERS;

/// The most blocks of a model with no links: few enough that the table of owners, which every send reads, stays in the
/// fastest cache.
const MOST_BLOCKS: u32 = 1024;
/// The most blocks of a model with links, for which a fine cut and thin layers of replicas are worth more than a small
/// table of owners.
const MOST_LINKED_BLOCKS: u32 = 1 << 16;
/// With many threads, the limit on blocks rises to this many for each thread, so that the load can still be balanced.
const BLOCKS_PER_THREAD: u32 = 64;

/// The bit of an owner that says that its block is split.
const SPLIT: u16 = 1 << 15;

/// Regions in blocks of consecutive numbers: the unit of ownership.
#[derive(Clone, Copy)]
pub(crate) struct Blocks {
    shift: u32,
    regions: u32,
}

impl Blocks {
    pub(crate) fn new(model: &Model, threads: u32) -> Self {
        let (regions, most) = (model.regions(), if model.links().is_some() { MOST_LINKED_BLOCKS } else { MOST_BLOCKS });
        Self { shift: regions.div_ceil(most.max(BLOCKS_PER_THREAD * threads)).next_power_of_two().ilog2(), regions }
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

    pub(crate) fn regions(self, block: usize) -> impl Iterator<Item = RegionId> {
        (self.start(block).0..self.start(block + 1).0).map(RegionId)
    }
}

/// The workers of the pool that a worker with this place is in.
pub(crate) fn pool_of(place: Place) -> Range<usize> {
    place.pool_leader.index()..place.pool_leader.index() + place.pool_size as usize
}

/// A plan that has been checked, in the form in which workers look up the owner of an event.
#[derive(Clone)]
pub(crate) struct Placement {
    pub(crate) blocks: Blocks,
    owners: Vec<u16>,
    /// For each block, the first later one that has another owner.
    stretch_ends: Vec<u32>,
    places: Vec<Place>,
    sharing: Sharing,
    /// The most workers of a rank.
    threads_per_rank: usize,
}

impl Placement {
    /// Checks a plan. Fails with the reason if the plan is malformed, or would let two threads into one region.
    pub(crate) fn new(plan: &Plan, blocks: Blocks, threads: u32, ranks: u32) -> Result<Self, String> {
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
        let mut owners: Vec<u16> = plan.owners.iter().map(|owner| owner.0 as u16).collect();
        match &plan.sharing {
            Sharing::Parcels if plan.pools.iter().any(|&size| size > 1) => {
                return Err("planned parcels for workers that share a pool".into());
            }
            Sharing::Entities(split) => {
                for &block in split {
                    let owner =
                        owners.get_mut(block as usize).ok_or(format!("split block {block}, which does not exist"))?;
                    if places[usize::from(*owner & !SPLIT)].pool_size > 1 {
                        *owner |= SPLIT;
                    }
                }
            }
            Sharing::Queue if places[0].pool_size < workers as u32 => {
                return Err("planned one queue for several pools".into());
            }
            // No worker owns the events of a shared queue. For the next plan, all blocks count as the first worker's.
            Sharing::Queue => owners.fill(0),
            Sharing::Regions | Sharing::Parcels => {}
        }
        let mut stretch_ends = Vec::new();
        for stretch in owners.chunk_by(|a, b| a == b) {
            let end = stretch_ends.len() + stretch.len();
            stretch_ends.resize(end, end as u32);
        }
        let (sharing, threads_per_rank) = (plan.sharing.clone(), (threads / ranks) as usize);
        Ok(Self { blocks, owners, stretch_ends, places, sharing, threads_per_rank })
    }

    /// Checks that the plan can be spread over this many ranks, and otherwise says why not.
    pub(crate) fn check_ranks(&self, ranks: usize) -> Result<(), String> {
        let (workers, threads) = (self.places.len(), self.threads_per_rank);
        let spans_ranks = |place: &Place| place.id.index() / threads != place.pool_leader.index() / threads;
        let advice = "Start it without mpirun, or choose one that works between ranks, such as auto";
        if ranks > 1 && workers < ranks * threads {
            Err(format!("it has work for only {workers} of the {} threads of {ranks} ranks. {advice}", ranks * threads))
        } else if self.places.iter().any(spans_ranks) {
            Err(format!("it needs shared memory, since workers of different ranks would share regions. {advice}"))
        } else {
            Ok(())
        }
    }

    /// The rank that holds a region.
    pub(crate) fn rank_of(&self, region: RegionId) -> usize {
        usize::from(self.owners[self.blocks.of(region)] & !SPLIT) / self.threads_per_rank
    }

    /// The ranges of consecutive regions that one rank holds, each with that rank.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (usize, Range<u32>)> {
        let rank = |owner: &u16| usize::from(owner & !SPLIT) / self.threads_per_rank;
        self.owners.chunk_by(move |a, b| rank(a) == rank(b)).scan(0, move |block, run| {
            *block += run.len();
            Some((rank(&run[0]), self.blocks.start(*block - run.len()).0..self.blocks.start(*block).0))
        })
    }

    /// A rank's regions in order, from this one on.
    pub(crate) fn regions_of(&self, rank: usize, from: u32) -> impl Iterator<Item = RegionId> {
        let own = self.runs().filter(move |run| run.0 == rank);
        own.flat_map(move |(_, run)| run.start.max(from)..run.end).map(RegionId)
    }

    /// The worker whose event set an event belongs in.
    #[inline(always)]
    pub(crate) fn owner(&self, event: &Event) -> usize {
        match self.owners[self.blocks.of(event.to.region)] {
            owner @ ..SPLIT => owner.into(),
            _ => self.deal(event.to.region, event.time),
        }
    }

    /// A region's owner, or `None` if the region is split; and the first later region that is owned differently.
    pub(crate) fn stretch(&self, region: RegionId) -> (Option<usize>, RegionId) {
        let block = self.blocks.of(region);
        (self.unsplit_owner(region), self.blocks.start(self.stretch_ends[block] as usize))
    }

    /// The worker that owns a region, unless the region is split.
    pub(crate) fn unsplit_owner(&self, region: RegionId) -> Option<usize> {
        Some(self.owners[self.blocks.of(region)]).filter(|&owner| owner < SPLIT).map(usize::from)
    }

    /// Whether other workers take events of this worker's unsplit regions, so that entering one needs its lock.
    #[inline(always)]
    pub(crate) fn locks_regions(&self, worker: usize) -> bool {
        match self.sharing {
            Sharing::Regions => self.places[worker].pool_size > 1,
            Sharing::Queue => true,
            Sharing::Entities(_) | Sharing::Parcels => false,
        }
    }

    /// Whether there are several workers, and each has its regions to itself.
    pub(crate) fn is_partitioned(&self) -> bool {
        self.places.len() > 1 && self.places.iter().all(|place| place.pool_size == 1)
    }

    /// Picks the worker for an event of a split region, by a hash of the region and the time. So ties in a region go to
    /// one worker, which runs them in order: if they collided on two workers, no bound could part them.
    #[inline(never)]
    fn deal(&self, region: RegionId, time: f64) -> usize {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let (pool, hash) = (self.pool(region), (time.to_bits() ^ u64::from(region.0)).wrapping_mul(ODD));
        pool.start + ((((hash ^ hash >> 32).wrapping_mul(ODD) >> 32) * pool.len() as u64) >> 32) as usize
    }

    /// The workers of a region's pool.
    pub(crate) fn pool(&self, region: RegionId) -> Range<usize> {
        pool_of(self.places[usize::from(self.owners[self.blocks.of(region)] & !SPLIT)])
    }

    pub(crate) fn is_split(&self, region: RegionId) -> bool {
        self.owners[self.blocks.of(region)] & SPLIT != 0
    }

    /// The regions that are split, in order.
    pub(crate) fn split_regions(&self) -> impl Iterator<Item = RegionId> {
        let blocks = (0..self.owners.len()).filter(|&block| self.owners[block] & SPLIT != 0);
        blocks.flat_map(|block| self.blocks.regions(block))
    }

    pub(crate) fn sharing(&self) -> &Sharing {
        &self.sharing
    }

    /// Each block's owner.
    pub(crate) fn owners(&self) -> Vec<WorkerId> {
        self.owners.iter().map(|&owner| WorkerId((owner & !SPLIT).into())).collect()
    }

    /// Each worker's place.
    pub(crate) fn places(&self) -> &[Place] {
        &self.places
    }
}
