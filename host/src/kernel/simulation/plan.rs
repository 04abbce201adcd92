//! Asking the synchronizer for plans, and moving pending events to match.

use std::mem;

use crate::kernel::balance::weigh;
use crate::kernel::partition::{block_links, partition};
use warphost_sdk::abi::WorkerId;
use warphost_sdk::abi::sync::{Linkage, Survey};
use warphost_sdk::model::LinkLists;

use super::Simulation;
use crate::kernel::event::Event;
use crate::kernel::failure::Failure;
use crate::kernel::figures::Decision;
use crate::kernel::model::Model;
use crate::kernel::placement::{Blocks, Placement};
use crate::kernel::synchronizer::Synchronizer;

/// What every plan of a run is made from.
pub(super) struct Planner {
    pub(super) blocks: Blocks,
    threads: u32,
    lookahead: f64,
    entities: Vec<u64>,
    /// The load that the model expects.
    expected: Vec<u64>,
    links: Option<LinkLists>,
}

impl Planner {
    pub(super) fn new(model: &Model, threads: u32) -> Self {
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
        let links = (threads > 1).then(|| block_links(model, blocks)).flatten();
        Self { blocks, threads, lookahead: model.created.lookahead, entities, expected, links }
    }

    /// A synchronizer's plan, from the measured load if there is one.
    pub(super) fn plan(
        &self,
        sync: &mut Synchronizer,
        load: Option<&[u64]>,
        owners: &[WorkerId],
    ) -> Result<Placement, Failure> {
        let survey = Survey {
            threads: self.threads,
            lookahead: self.lookahead,
            entities: self.entities[..].into(),
            load: load.unwrap_or(&self.expected).into(),
            owners: owners.into(),
            links: self.links.as_ref().map(|links| Linkage { graph: links.graph(), partition }).into(),
        };
        let plan = sync.plan(&survey).map_err(Failure::Refused)?;
        Placement::new(&plan, self.blocks, self.threads).map_err(Failure::Synchronizer)
    }
}

impl Simulation {
    /// At rest, hands the run to another synchronizer. If that has no plan for it, the old one stays.
    pub fn replace_sync(&mut self, mut sync: Synchronizer) -> Result<(), Failure> {
        let placement = self.planner.plan(&mut sync, None, &[])?;
        self.sync = sync;
        self.take_load();
        self.adopt(placement);
        Ok(())
    }

    /// Gets a new plan from the measured load.
    pub(super) fn replan(&mut self) -> Result<(), Failure> {
        let (load, owners) = (self.take_load(), self.placement.owners());
        let placement = self.planner.plan(&mut self.sync, Some(&load), &owners)?;
        self.clock.balancer.note_plan(&load, &owners, &placement.owners());
        self.adopt(placement);
        Ok(())
    }

    /// The load under the current plan. The workers then count afresh.
    fn take_load(&mut self) -> Vec<u64> {
        let mut counts = vec![0; self.planner.blocks.count()];
        for desk in &mut self.desks {
            counts.iter_mut().zip(&mut desk.ledger.load).for_each(|(total, own)| *total += mem::take(own));
            desk.counts_before = (desk.executed, desk.ledger.committed);
        }
        weigh(counts, self.desks.iter_mut().map(|desk| &mut desk.meter))
    }

    fn adopt(&mut self, placement: Placement) {
        let has_splits = [&self.placement, &placement].iter().any(|plan| plan.split_regions().next().is_some());
        let owners = mem::replace(&mut self.placement, placement).owners();
        let moves = owners.iter().zip(self.placement.owners()).filter(|&(before, after)| *before != after);
        let losers: Vec<usize> = moves.map(|(before, _)| before.index()).collect();
        tracing::debug!("a new plan moves {} of {} blocks of regions", losers.len(), owners.len());
        self.collector.decisions.push(Decision {
            time: self.time,
            worker: None,
            policy: "blocks moved",
            value: losers.len() as f64,
        });
        let mut moving = Vec::new();
        for (worker, desk) in
            self.desks.iter_mut().enumerate().filter(|(worker, _)| has_splits || losers.contains(worker))
        {
            let is_moving = |event: &mut Event| self.placement.owner(event) != worker;
            desk.pending.sift(|events| moving.extend(events.extract_if(.., is_moving)));
        }
        moving.into_iter().for_each(|event| self.desks[self.placement.owner(&event)].pending.push(event));
    }
}
