//! A synchronizer that makes its calls in random order, with random arguments.

#![forbid(unsafe_code)]

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use warphost_sdk::model::{EntityId, RegionId, Stream};
use warphost_sdk::sync::*;

/// Runs in rounds of random calls, until it has made enough and panics.
///
/// Workers that wait for each other in different reductions would never wake, whatever the kernel did. So all workers
/// draw the same groups to wait for, and worker 0 never sleeps outside a reduction.
#[derive(Params)]
struct Erratic {
    /// The seed of the plans and the calls.
    seed: u64,
    /// How regions are shared: pinned, regions, entities, queue or parcels.
    #[param(default = "pinned")]
    sharing: String,
    /// How many calls the workers make in all.
    #[param(default = 2000)]
    calls: u32,
    /// Whether it asks for a graph to be divided whose links go one way.
    one_way_links: bool,
    #[param(skip)]
    blocks: Vec<WorkerId>,
    #[param(skip)]
    made: AtomicU32,
}

/// The share of calls that are made although the kernel is sure to refuse them, which ends the run.
const RECKLESS: f64 = 0.002;

impl Erratic {
    fn stream(&self, number: u32) -> Stream {
        Stream::new(self.seed, EntityId { region: RegionId(number), seat: 0 })
    }
}

impl Synchronizer for Erratic {
    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        self.seed = self.seed.wrapping_add(1 << 32);
        let (mut dice, threads, blocks) = (self.stream(u32::MAX), survey.threads, survey.load.len() as u32);
        if self.one_way_links {
            let (starts, ends): (Vec<u32>, Vec<u32>) = ((0..=blocks).collect(), (1..blocks).chain([0]).collect());
            let (weights, mut survey) = (vec![1; ends.len()], *survey);
            survey.links =
                Some(Graph { starts: starts[..].into(), ends: ends[..].into(), weights: weights[..].into() });
            return Ok(pinned_plan(&survey));
        }
        let alone = vec![1; threads as usize];
        let pooled = if threads > 2 && dice.chance(0.5) { vec![threads - 1, 1] } else { vec![threads] };
        let (pools, sharing) = match self.sharing.as_str() {
            "pinned" => (alone, Sharing::Regions),
            "regions" => (pooled, Sharing::Regions),
            "entities" => (pooled, Sharing::Entities((0..blocks).filter(|_| dice.chance(0.7)).collect())),
            "queue" => (vec![threads], Sharing::Queue),
            "parcels" => (alone, Sharing::Parcels),
            other => return Err(format!("there is no sharing called {other}").into()),
        };
        self.blocks = (0..blocks).map(|_| WorkerId(dice.below(threads))).collect();
        Ok(Plan::new(pools, self.blocks.clone()).shared_by(sharing))
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        let (mut script, dice) = (self.stream(u32::MAX - 1), self.stream(worker.place().id.0));
        let mut caller = Caller { sync: self, worker, dice, horizon: Stamp::ZERO, has_tentative: false };
        loop {
            for group in [Group::Pool, Group::All] {
                for _ in 0..=caller.dice.below(24) {
                    assert!(self.made.fetch_add(1, Relaxed) < self.calls, "it has made all its calls");
                    caller.call()?;
                }
                if group == Group::All || script.chance(0.5) {
                    caller.meet(group)?;
                }
            }
        }
    }
}

/// One worker's calls.
struct Caller<'a> {
    sync: &'a Erratic,
    worker: &'a mut Worker,
    dice: Stream,
    /// The last commit horizon that the worker has heard of.
    horizon: Stamp,
    has_tentative: bool,
}

impl Caller<'_> {
    /// A stamp that is as a rule a little after the horizon.
    fn stamp(&mut self) -> Stamp {
        match self.dice.below(100) {
            0 if self.dice.chance(0.05) => Stamp { time: f64::NAN, generation: 1 },
            1 => Stamp::end_of(-1.0),
            2 => Stamp::ZERO,
            3..10 => self.horizon,
            10..30 => Stamp::NEVER,
            _ => Stamp::end_of(self.horizon.time + 2.0 * self.dice.uniform()),
        }
    }

    fn dares(&mut self, is_allowed: bool) -> bool {
        is_allowed || self.dice.chance(RECKLESS)
    }

    fn meet(&mut self, group: Group) -> Result<(), Halt> {
        if self.dice.chance(0.8) {
            self.release();
        }
        let agreed = self.worker.agree_on_next(group)?;
        if group == Group::All {
            self.horizon = agreed;
            self.worker.commit(agreed)?;
        }
        let earliest = self.stamp();
        self.worker.reduce(group, Tally { earliest, sum: u64::MAX }).map(drop)
    }

    fn release(&mut self) {
        let bound = self.stamp();
        let bound = if self.dares(false) { bound } else { bound.max(self.horizon) };
        self.worker.release(bound);
        self.has_tentative = false;
    }

    fn call(&mut self) -> Result<(), Halt> {
        let (place, stamp, budget) = (self.worker.place(), self.stamp(), self.dice.below(12));
        let (may_run, sharing) = (place.pool_size == 1 && !self.has_tentative, self.sync.sharing.as_str());
        match self.dice.below(40) {
            0..6 if self.dares(may_run) => _ = self.worker.speculate(stamp, budget)?,
            6 if self.dares(may_run) => {
                let bound = if self.dice.chance(0.05) { stamp } else { self.horizon };
                self.worker.run_for_good(bound, budget)?;
            }
            7..10 => self.worker.roll_back(),
            10..13 => self.release(),
            13..15 => self.worker.exchange_mail(),
            15 => _ = self.worker.poll_horizon(),
            16 => _ = self.worker.poll_and_commit()?,
            17 if self.dares(stamp <= Stamp::ZERO) => self.worker.commit(stamp)?,
            18 if place.id.0 != 0 && self.dice.chance(0.2) => self.worker.wait()?,
            19 if self.dice.chance(0.1) => self.worker.request_plan(),
            20 if self.dares(sharing == "queue") => _ = self.worker.standing(),
            21 => {
                let undone = self.worker.figures().undone();
                self.worker.count("undone", undone);
                self.worker.decide("bound", stamp.time);
            }
            22..32 if self.dares(sharing == "parcels" && place.workers > 1) => self.trade(stamp),
            _ => self.claim(stamp),
        }
        Ok(())
    }

    fn claim(&mut self, bound: Stamp) {
        let may_execute = self.dares(self.sync.sharing != "entities");
        let Some(mut claim) = self.worker.claim(bound) else { return };
        while self.dice.chance(0.7) {
            claim.undo_later();
        }
        match self.dice.below(12) {
            0 => return drop(claim),
            1 => return std::mem::forget(claim),
            2..7 if may_execute => _ = claim.execute(),
            _ => _ = claim.attempt().map_err(|conflict| self.dice.chance(0.7).then(|| conflict.displace())),
        }
        self.has_tentative = true;
    }

    fn trade(&mut self, bound: Stamp) {
        let Place { id, workers, .. } = self.worker.place();
        let peer = WorkerId((id.0 + 1 + self.dice.below(workers.max(2) - 1)) % workers);
        match self.dice.below(4) {
            0 => {
                let owners = &self.sync.blocks;
                let mut blocks: Vec<u32> = (0..6).map(|_| self.dice.below(owners.len() as u32)).collect();
                blocks.retain(|&block| self.dares(owners[block as usize] == id));
                self.worker.pack(peer, &blocks);
            }
            1 => self.worker.post(peer, &()),
            2 => _ = self.worker.open::<()>(peer),
            _ => _ = self.worker.run_replicas(peer, self.dice.below(8), bound),
        }
    }
}

export_sync!(Erratic);
