//! Moving regions and pending events to match a new plan.

use std::ops::Range;

use warphost_sdk::abi::RVec;

use super::LocalRank;
use crate::kernel::base::{Failure, RegionId};
use crate::kernel::comm::{Packet, Reader};
use crate::kernel::config::EventSets;
use crate::kernel::placement::Placement;
use crate::kernel::worker::BlockFigures;

/// With fewer events of a region in a lookahead, a set for each region costs more than it saves.
const EVENTS_IN_SLICE: usize = 64;

impl LocalRank {
    /// What this rank's workers have measured under the current plan. They then measure afresh.
    pub(crate) fn end_plan(&mut self) -> BlockFigures {
        let mut figures = BlockFigures::default();
        self.workers[self.options.local()].iter_mut().for_each(|worker| worker.end_plan(&mut figures));
        figures
    }

    /// Takes up a new placement at a rest at this time. Returns how many blocks have changed their owner.
    pub(crate) fn adopt(&mut self, placement: Placement, time: f64) -> Result<usize, Failure> {
        self.move_regions(&placement)?;
        let moved =
            self.placement().owners().into_iter().zip(placement.owners()).filter(|(old, new)| old != new).count();
        tracing::debug!("a new plan moves {moved} of {} blocks of regions", placement.blocks.count());
        let events = self.pending.adopt(placement);
        self.distribute(events);
        self.arrange_event_sets(time);
        Ok(moved)
    }

    /// Trades the regions that a new placement gives to other ranks.
    fn move_regions(&mut self, new: &Placement) -> Result<(), Failure> {
        let (ranks, blocks, old) = (&self.options.ranks, new.blocks, self.pending.placement());
        let route = |block| (block, [old, new].map(|plan| plan.rank_of(blocks.start(block))));
        let moves: Vec<(usize, [usize; 2])> =
            (0..blocks.count()).map(route).filter(|(_, [from, to])| from != to).collect();
        if moves.is_empty() {
            return Ok(());
        }
        tracing::debug!("{} blocks go to another rank", moves.len());
        let (mut packets, mut bytes) = (vec![Packet::default(); ranks.count()], RVec::new());
        let mut leaving = moves.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1).filter(|run| run[0].1[0] == ranks.own());
        let packed = leaving.try_for_each(|run| {
            let (regions, to) = (blocks.start(run[0].0).0..blocks.start(run[0].0 + run.len()).0, run[0].1[1]);
            bytes.clear();
            regions.clone().try_for_each(|id| self.world.region(RegionId(id)).write(&mut bytes))?;
            packets[to].put(&regions);
            packets[to].put_bytes(&bytes);
            self.world.evict(regions);
            Ok(())
        });
        let unpacked = ranks.exchange(packets).into_iter().try_for_each(|packet| {
            let mut reader = Reader::new(&packet);
            while reader.left() > 0 {
                let (mut regions, mut bytes): (Range<u32>, _) = (reader.take(), reader.take_bytes());
                self.world.expect(regions.clone());
                regions.try_for_each(|id| self.world.region(RegionId(id)).read(&mut bytes))?;
            }
            Ok(())
        });
        ranks.agree(packed.and(unpacked))
    }

    /// Keeps each worker's events by region or together, as the policy and the plan say at a rest at this time.
    pub(crate) fn arrange_event_sets(&mut self, time: f64) {
        let (policy, model) = (self.options.policies.event_set, self.world.model());
        let is_pinned = self.placement().places().iter().all(|place| place.pool_size == 1);
        let due = || self.pending.iter().filter(|event| event.time < time + model.created.lookahead).count();
        let suits_slices = policy == EventSets::Auto
            && is_pinned
            && model.created.lookahead > 0.0
            && self.world.has_local_regions()
            && due() * self.options.ranks.count() >= EVENTS_IN_SLICE * model.regions() as usize;
        self.workers.iter_mut().for_each(|worker| worker.slicer.set_suits_model(suits_slices));
        if !suits_slices {
            self.pending.arrange(policy == EventSets::PerRegion);
        }
    }
}
