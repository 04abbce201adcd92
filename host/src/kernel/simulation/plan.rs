//! Asking the synchronizer for plans, and moving pending events to match.

use std::mem;

use warphost_sdk::abi::WorkerId;
use warphost_sdk::abi::sync::Survey;

use super::Simulation;
use crate::kernel::event::Event;
use crate::kernel::failure::Failure;
use crate::kernel::figures::Decision;
use crate::kernel::model::Model;
use crate::kernel::placement::{Blocks, Placement};
use crate::kernel::synchronizer::Synchronizer;

/// A synchronizer's plan. With no measured load, it is made from the numbers of entities.
pub(super) fn plan(
    sync: &mut Synchronizer,
    model: &Model,
    blocks: Blocks,
    threads: u32,
    load: Option<&[u64]>,
    owners: &[WorkerId],
) -> Result<Placement, Failure> {
    let before = |block| u64::from(model.entities_before(blocks.start(block)));
    let entities: Vec<u64> = (0..blocks.count()).map(|block| before(block + 1) - before(block)).collect();
    let (lookahead, load) = (model.created.lookahead, load.unwrap_or(&entities).into());
    let survey = Survey { threads, lookahead, entities: entities.as_slice().into(), load, owners: owners.into() };
    Placement::new(&sync.plan(&survey).map_err(Failure::Refused)?, blocks, threads).map_err(Failure::Synchronizer)
}

impl Simulation {
    /// At rest, hands the run to another synchronizer. If that has no plan for it, the old one stays.
    pub fn replace_sync(&mut self, mut sync: Synchronizer) -> Result<(), Failure> {
        let placement = plan(&mut sync, self.world.model(), self.blocks, self.options.threads, None, &[])?;
        self.sync = sync;
        self.take_load();
        self.adopt(placement);
        Ok(())
    }

    /// Gets a new plan from the measured load.
    pub(super) fn replan(&mut self) -> Result<(), Failure> {
        let (load, owners) = (self.take_load(), self.placement.owners());
        let placement =
            plan(&mut self.sync, self.world.model(), self.blocks, self.options.threads, Some(&load), &owners)?;
        self.adopt(placement);
        Ok(())
    }

    /// The load under the current plan. The workers then count afresh.
    fn take_load(&mut self) -> Vec<u64> {
        let mut load = vec![0; self.blocks.count()];
        for desk in &mut self.desks {
            load.iter_mut().zip(&mut desk.ledger.load).for_each(|(total, own)| *total += mem::take(own));
            desk.counts_before = (desk.executed, desk.ledger.committed);
        }
        load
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
