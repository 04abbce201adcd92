//! Asking synchronizers for plans, and checking those.

use warphost_sdk::abi::sync::{Linkage, Survey};
use warphost_sdk::model::LinkLists;
use xxhash_rust::xxh3::xxh3_64;

use crate::kernel::base::{Failure, WorkerId};
use crate::kernel::comm::Ranks;
use crate::kernel::config::{Options, Perturbation};
use crate::kernel::model::{Model, Shape};
use crate::kernel::placement::{Blocks, Placement, block_links, partition};
use crate::kernel::policy::{AutoTuner, Choice, Reading, RunProfile, weigh};
use crate::kernel::worker::{BlockFigures, Lineup, Synchronizer};

/// What the host has measured under a plan.
#[derive(Default)]
pub(crate) struct Measured {
    /// The load and the rollbacks of each block. Both are empty if nothing has been measured.
    pub(crate) load: Vec<u64>,
    rollbacks: Vec<u64>,
    /// Committed events in a second; or zero, if they were not committed under the synchronizer that is being asked.
    rate: f64,
    /// About how long a rest for a new plan takes.
    rest_seconds: f64,
}

impl Measured {
    /// Whether no worker would have a tenth too much of this load, beyond what chance explains.
    fn is_even_under(&self, placement: &Placement) -> bool {
        let mut loads = vec![0.0; placement.places().len()];
        placement.owners().iter().zip(&self.load).for_each(|(owner, &load)| loads[owner.index()] += load as f64);
        let mean = loads.iter().sum::<f64>() / loads.len() as f64;
        loads.iter().all(|&load| load <= 1.1 * mean + 3.0 * mean.sqrt())
    }
}

/// A checked plan, or why the synchronizer has none.
type Planned = Result<Placement, Failure>;

/// What every plan of a run is told about the model.
struct ModelFacts {
    ranks: Ranks,
    blocks: Blocks,
    /// False if there are several ranks, and the model's states cannot be read back on another.
    can_move: bool,
    lookahead: f64,
    /// For each block, how many entities it starts with, and the load that the model expects.
    entities: Vec<u64>,
    expected_load: Vec<u64>,
    links: Option<LinkLists>,
}

impl ModelFacts {
    fn new(model: &Model, options: &Options) -> Self {
        let (threads, ranks) = (options.workers(), options.ranks.clone());
        let can_move = ranks.is_alone() || Shape::of(model).and_then(|shape| shape.check_readable()).is_ok();
        let blocks = Blocks::new(model, threads);
        let before = |block| u64::from(model.entities_before(blocks.start(block)));
        let entities: Vec<u64> = (0..blocks.count()).map(|block| before(block + 1) - before(block)).collect();
        let work = model.links().map_or(&[][..], |links| links.work.as_slice());
        let work_of = |block| blocks.regions(block).map(|region| work[region.0 as usize].min(1 << 32)).sum();
        let expected_load = if work.is_empty() { entities.clone() } else { (0..blocks.count()).map(work_of).collect() };
        // A synchronizer that is shown no links asks for no replicas, which could not be sent to another rank either.
        let links = (threads > 1 && can_move).then(|| block_links(model, blocks)).flatten();
        Self { blocks, ranks, can_move, lookahead: model.created.lookahead, entities, expected_load, links }
    }

    /// A synchronizer's plan for this many threads of each rank. `owners` are those under the last plan, if it is to
    /// count.
    fn plan(&self, sync: &mut Synchronizer, threads: u32, measured: &Measured, owners: &[WorkerId]) -> Planned {
        let (load, rollbacks) = match self.can_move && !measured.load.is_empty() {
            true => (&measured.load[..], &measured.rollbacks[..]),
            false => (&self.expected_load[..], &[][..]),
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

/// The synchronizers of a run, which of them runs, and what its plan was made from.
pub(crate) struct Planner {
    facts: ModelFacts,
    syncs: Vec<Synchronizer>,
    choice: Choice,
    measured: Measured,
    /// How the run stood when the current plan began.
    planned_at: Reading,
}

/// What a run starts with: its planner, its first placement, and an auto-tuner if the line-up is open.
type Start = (Planner, Placement, Option<AutoTuner>);

/// Why a synchronizer has no plan, as the record of `--sync auto` puts it.
pub(crate) fn reason_for(refusal: Failure) -> String {
    if let Failure::Refused(reason) = refusal { reason } else { refusal.to_string() }
}

impl Planner {
    /// Makes the first plan. `committed` events came before a resumed run.
    pub(crate) fn new(model: &Model, lineup: Lineup, options: &Options, committed: u64) -> Result<Start, Failure> {
        let Lineup { mut syncs, is_open } = lineup;
        // Threads that take turns on a core only wait for each other, but ranks cannot do without any of theirs.
        let keeps_threads = Perturbation::new(options, 0).pays(!options.ranks.is_alone());
        let profile = RunProfile {
            threads: if keeps_threads { options.threads } else { options.threads.min(options.cores as u32) },
            ranks: options.ranks.count() as u32,
            lookahead: model.created.lookahead,
            until: options.until,
            pending: model.created.pending_events,
        };
        let declared: Vec<_> = syncs.iter().map(|sync| (sync.name, sync.overhead())).collect();
        let (mut tuner, facts) = (is_open.then(|| AutoTuner::new(&declared, profile)), ModelFacts::new(model, options));
        let (measured, planned_at) = (Measured::default(), Reading { committed, ..Reading::default() });
        loop {
            let choice =
                tuner.as_mut().map_or(Some(Choice { sync: 0, threads: options.threads }), AutoTuner::first_choice);
            let choice = choice.ok_or(Failure::Refused("none of the installed ones fits".into()))?;
            match (facts.plan(&mut syncs[choice.sync], choice.threads, &measured, &[]), &mut tuner) {
                (Err(refusal), Some(tuner)) => tuner.note_refusal(Reading::default(), reason_for(refusal)),
                (placement, _) => return Ok((Self { facts, syncs, choice, measured, planned_at }, placement?, tuner)),
            }
        }
    }

    pub(crate) fn choice(&self) -> Choice {
        self.choice
    }

    /// The synchronizer that runs.
    pub(crate) fn sync(&self) -> &Synchronizer {
        &self.syncs[self.choice.sync]
    }

    pub(crate) fn into_sync(mut self) -> Synchronizer {
        self.syncs.swap_remove(self.choice.sync)
    }

    /// Combines all ranks' figures of the plan that ends now. The rates are the leader's, so that all ranks plan alike.
    pub(crate) fn measure(&mut self, own: BlockFigures, now: Reading, rest_seconds: f64) -> Measured {
        let before = std::mem::replace(&mut self.planned_at, now);
        let rate = (now.committed - before.committed).max(1) as f64 / (now.seconds - before.seconds).max(1e-9);
        let all = self.facts.ranks.gather((own, rate, rest_seconds));
        let add_up = |list: fn(&BlockFigures) -> &[(usize, u64)]| {
            let mut totals = vec![0; self.facts.blocks.count()];
            all.iter().flat_map(|(figures, ..)| list(figures)).for_each(|&(block, count)| totals[block] += count);
            totals
        };
        let timed = all.iter().flat_map(|(figures, ..)| figures.timed.iter().copied());
        let load = weigh(add_up(|figures| &figures.counted), timed);
        Measured { load, rollbacks: add_up(|figures| &figures.rollbacks), rate: all[0].1, rest_seconds: all[0].2 }
    }

    /// A new plan of the synchronizer that runs, from what has been measured under its last one.
    pub(crate) fn replan(&mut self, measured: Measured, owners: &[WorkerId]) -> Planned {
        self.measured = measured;
        self.facts.plan(&mut self.syncs[self.choice.sync], self.choice.threads, &self.measured, owners)
    }

    /// Takes up another choice, if that has a plan. The plan is made from the same load as the last one, so that as a
    /// rule no region moves, unless the `fresh` load has plainly shifted.
    pub(crate) fn switch(&mut self, choice: Choice, fresh: Measured, current: &Placement) -> Planned {
        let owners = if choice.threads == self.choice.threads { current.owners() } else { Vec::new() };
        self.measured.rate = 0.0;
        let mut placement = self.facts.plan(&mut self.syncs[choice.sync], choice.threads, &self.measured, &owners)?;
        if !fresh.is_even_under(&placement) {
            self.measured = Measured { rate: 0.0, ..fresh };
            placement = self.facts.plan(&mut self.syncs[choice.sync], choice.threads, &self.measured, &owners)?;
        }
        self.choice = choice;
        Ok(placement)
    }

    /// Puts one synchronizer in place of all others, if it has a plan.
    pub(crate) fn replace(&mut self, mut sync: Synchronizer, threads: u32) -> Planned {
        let placement = self.facts.plan(&mut sync, threads, &Measured::default(), &[])?;
        (self.syncs, self.choice, self.measured) = (vec![sync], Choice { sync: 0, threads }, Measured::default());
        Ok(placement)
    }
}
