//! Asking the synchronizer for plans, and moving pending events to match.

use std::mem;
use std::ops::Range;

use warphost_sdk::abi::sync::{Linkage, Survey};
use warphost_sdk::abi::{RVec, RegionId, WorkerId};
use warphost_sdk::model::LinkLists;
use xxhash_rust::xxh3::xxh3_64;

use super::ranks::ship;
use super::simulation::Simulation;
use crate::kernel::base::{Event, Failure};
use crate::kernel::comm::{Packet, Ranks, Reader};
use crate::kernel::config::{EventSets, Options};
use crate::kernel::model::{Model, Shape};
use crate::kernel::output::Decision;
use crate::kernel::placement::{Blocks, Placement, block_links, partition};
use crate::kernel::policy::{Choice, weigh};
use crate::kernel::worker::Synchronizer;

/// With fewer events of a region in a lookahead, a set for each region costs more than it saves.
const EVENTS_IN_SLICE: usize = 64;

/// What the host has measured under a plan.
#[derive(Default)]
pub(super) struct Measured {
    /// These two are for each block, or empty.
    load: Vec<u64>,
    rollbacks: Vec<u64>,
    pub(super) rate: f64,
    rest_seconds: f64,
}

impl Measured {
    /// Whether no worker would have a tenth too much of this load, beyond what chance explains.
    pub(super) fn is_even_under(&self, placement: &Placement) -> bool {
        let mut loads = vec![0.0; placement.places().len()];
        placement.owners().iter().zip(&self.load).for_each(|(owner, &load)| loads[owner.index()] += load as f64);
        let mean = loads.iter().sum::<f64>() / loads.len() as f64;
        loads.iter().all(|&load| load <= 1.1 * mean + 3.0 * mean.sqrt())
    }
}

/// What every plan of a run is made from.
pub(super) struct Planner {
    pub(super) blocks: Blocks,
    ranks: Ranks,
    /// False if there are several ranks, and the model's states cannot be read back on another.
    can_move: bool,
    lookahead: f64,
    entities: Vec<u64>,
    /// The load that the model expects.
    expected: Vec<u64>,
    links: Option<LinkLists>,
}

impl Planner {
    pub(super) fn new(model: &Model, options: &Options) -> Self {
        let (threads, ranks) = (options.workers(), options.ranks.clone());
        let can_move = ranks.is_alone() || Shape::of(model).and_then(|shape| shape.check_readable()).is_ok();
        let blocks = Blocks::new(model, threads);
        let before = |block| u64::from(model.entities_before(blocks.start(block)));
        let entities: Vec<u64> = (0..blocks.count()).map(|block| before(block + 1) - before(block)).collect();
        let expected = match model.links().map(|links| links.work).filter(|work| !work.is_empty()) {
            Some(work) => {
                let of = |block| blocks.regions(block).map(|region| work[region.0 as usize].min(1 << 32)).sum();
                (0..blocks.count()).map(of).collect()
            }
            None => entities.clone(),
        };
        // Without links, nobody asks for replicas.
        let links = (threads > 1 && can_move).then(|| block_links(model, blocks)).flatten();
        Self { blocks, ranks, can_move, lookahead: model.created.lookahead, entities, expected, links }
    }

    /// A synchronizer's plan for this many threads of each rank.
    pub(super) fn plan(
        &self,
        sync: &mut Synchronizer,
        threads: u32,
        measured: &Measured,
        owners: &[WorkerId],
    ) -> Result<Placement, Failure> {
        let (load, rollbacks) = match self.can_move && !measured.load.is_empty() {
            true => (&measured.load[..], &measured.rollbacks[..]),
            false => (&self.expected[..], &[][..]),
        };
        let survey = Survey {
            threads: threads * self.ranks.count() as u32,
            ranks: self.ranks.count() as u32,
            lookahead: self.lookahead,
            entities: self.entities[..].into(),
            rate: measured.rate,
            rest_seconds: measured.rest_seconds,
            load: load.into(),
            rollbacks: rollbacks.into(),
            owners: owners.into(),
            links: self.links.as_ref().map(|links| Linkage { graph: links.graph(), partition }).into(),
        };
        let plan = self.ranks.agree(sync.plan(&survey).map_err(Failure::Refused))?;
        if !self.ranks.is_alone() {
            let hashes = self.ranks.gather(xxh3_64(format!("{plan:?}").as_bytes()));
            if let Some(rank) = hashes.iter().position(|&hash| hash != hashes[0]) {
                return Err(Failure::Synchronizer(format!("made different plans on ranks 0 and {rank}")));
            }
        }
        let placement =
            Placement::new(&plan, self.blocks, survey.threads, survey.ranks).map_err(Failure::Synchronizer)?;
        placement.check_ranks(self.ranks.count()).map_err(Failure::Refused).map(|()| placement)
    }
}

impl Simulation {
    /// Gets a new plan from the measured load.
    pub(super) fn replan(&mut self) -> Result<(), Failure> {
        let (measured, owners, Choice { sync, threads }) = (self.measure(), self.placement.owners(), self.choice);
        let placement = self.planner.plan(&mut self.syncs[sync], threads, &measured, &owners);
        let placement = placement.map_err(|failure| self.blame(failure))?;
        self.clock.balancer.note_plan(&measured.load, &owners, &placement.owners());
        self.measured = measured;
        self.adopt(placement)
    }

    /// What has happened under the current plan, the same on every rank. The workers then count afresh.
    pub(super) fn measure(&mut self) -> Measured {
        let (mut counted, mut timed, mut rolled_back) = (Vec::new(), Vec::new(), Vec::new());
        for state in &mut self.workers_states[self.options.local()] {
            counted.extend(state.commits.load.iter_mut().map(mem::take).enumerate().filter(|&(_, count)| count > 0));
            timed.extend(state.meter.take());
            rolled_back.extend(state.rolled_back.drain());
            state.slicer.count_afresh();
            state.counts_before = (state.executed, state.commits.committed);
        }
        let now = self.reading();
        let (seconds, committed) = mem::replace(&mut self.planned_at, (now.seconds, now.committed));
        let rate = (now.committed - committed).max(1) as f64 / (now.seconds - seconds).max(1e-9);
        let progress = (rate, self.clock.balancer.cost(now.pending));

        let all = self.options.ranks.gather(([counted, rolled_back], timed, progress));
        let [counts, rollbacks] = [0, 1].map(|list| {
            let mut totals = vec![0; self.planner.blocks.count()];
            all.iter().flat_map(|own| &own.0[list]).for_each(|&(block, count)| totals[block] += count);
            totals
        });
        let (rate, rest_seconds) = all[0].2;
        Measured { load: weigh(counts, all.into_iter().flat_map(|own| own.1)), rollbacks, rate, rest_seconds }
    }

    /// Trades the regions that a new plan gives to other ranks. Returns how many blocks change their rank.
    fn move_regions(&mut self, new: &Placement) -> Result<usize, Failure> {
        let (ranks, blocks, old) = (&self.options.ranks, self.planner.blocks, &self.placement);
        let route = |block| (block, [old, new].map(|plan| plan.rank_of(blocks.start(block))));
        let moves: Vec<(usize, [usize; 2])> =
            (0..blocks.count()).map(route).filter(|(_, [from, to])| from != to).collect();
        if moves.is_empty() {
            return Ok(0);
        }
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
        ranks.agree(packed.and(unpacked)).map(|()| moves.len())
    }

    pub(super) fn adopt(&mut self, placement: Placement) -> Result<(), Failure> {
        let blocks_changing_rank = self.move_regions(&placement)?;
        if blocks_changing_rank > 0 {
            tracing::debug!("{blocks_changing_rank} blocks go to another rank");
        }
        let has_splits = [&self.placement, &placement].iter().any(|plan| plan.split_regions().next().is_some());
        let owners = mem::replace(&mut self.placement, placement).owners();
        let moves = owners.iter().zip(self.placement.owners()).filter(|&(before, after)| *before != after);
        let losers: Vec<usize> = moves.map(|(before, _)| before.index()).collect();
        tracing::debug!("a new plan moves {} of {} blocks of regions", losers.len(), owners.len());
        let value = losers.len() as f64;
        self.collector.decisions.push(Decision { time: self.time, worker: None, policy: "blocks moved", value });
        let mut moving = Vec::new();
        for (worker, state) in
            self.workers_states.iter_mut().enumerate().filter(|(worker, _)| has_splits || losers.contains(worker))
        {
            let is_moving = |event: &mut Event| self.placement.owner(event) != worker;
            state.pending.sift(|events| moving.extend(events.extract_if(.., is_moving)));
        }
        ship(&self.options.ranks, &self.placement, moving, |owner, event| {
            self.workers_states[owner].pending.push(event)
        });
        self.arrange_event_sets();
        Ok(())
    }

    /// Keeps each worker's events by region or together, as the policy and the plan say.
    pub(super) fn arrange_event_sets(&mut self) {
        let (policy, model) = (self.options.policies.event_set, self.world.model());
        let is_pinned = self.placement.places().iter().all(|place| place.pool_size == 1);
        let mut suits =
            policy == EventSets::Auto && is_pinned && model.created.lookahead > 0.0 && self.world.has_local_regions();
        if suits {
            let (end, local) = (self.time + model.created.lookahead, &self.workers_states[self.options.local()]);
            let due = local.iter().flat_map(|state| state.pending.iter()).filter(|event| event.time < end).count();
            suits = due * self.options.ranks.count() >= EVENTS_IN_SLICE * model.regions() as usize;
        }
        for state in &mut self.workers_states {
            state.suits_slices = suits;
            if !suits {
                state.pending.arrange(policy == EventSets::PerRegion);
            }
        }
    }
}
