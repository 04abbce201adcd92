//! Random scenarios, and the one check that they all go through. Shared by the tests and the soak.

mod reference;

use std::sync::Arc;

use chaos::Chaos;
use proptest::prelude::*;
use proptest::sample::select;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use warphost::kernel::{Directive, Failure, Model, Options, Progress, Samples, Simulation, Supervisor};
use warphost::plugin::{Assignment, Plugin, Role};
use warphost_sdk::abi::model::{ModelApi, Row};
use warphost_sdk::params::{Params, Value};

/// All of a run that must never vary. A failed run has no final counts.
#[derive(Debug, Default, PartialEq)]
pub struct Outcome {
    rows: Vec<Vec<Value>>,
    samples: Vec<(f64, Vec<i64>)>,
    counters: Vec<i64>,
    events: u64,
    failed_at: Option<f64>,
}

/// A random model, and how to run it.
#[derive(Clone, Debug)]
pub struct Case {
    model: Chaos,
    seed: u64,
    until: f64,
    threads: u32,
    /// Taken modulo one more than the threads.
    racers: u32,
    max_batch: u32,
    review_after: u64,
    /// The seed of the stalls, rests and shortages of memory, if there are to be any.
    perturbation: Option<u64>,
}

/// The bundled synchronizers.
pub fn synchronizers() -> impl Iterator<Item = Plugin> {
    Plugin::bundled().filter(|plugin| plugin.role() == Role::Synchronizer)
}

/// Cases of about this many tokens handled, this share of them with perturbed scheduling.
pub fn cases(tokens: u32, perturbed: f64) -> impl Strategy<Value = Case> {
    let shape = (prop_oneof![1..6u32, 1..40u32, 100..1500u32], 1..5u32, select(&[0.0, 0.0, 0.01, 0.25, 1.0][..]));
    let habits = (select(&[0.0, 0.1, 0.6][..]), select(&[0.02, 0.3, 1.0][..]), select(&[0.0, 0.2, 0.6][..]));
    let panic_rarity = prop_oneof![3 => Just(0), 1 => tokens..8 * tokens];
    let threads =
        (select(&[1, 2, 2, 3, 4, 5, 8][..]), 0..9u32, select(&[1, 3, 16, 1024][..]), select(&[5, 200, 1 << 20][..]));
    let seeds = (any::<u64>(), prop::bool::weighted(perturbed));
    (shape, habits, panic_rarity, threads, seeds).prop_map(move |(shape, habits, panic_rarity, threads, seeds)| {
        let ((regions, seats, grid), (instant, remote, activity)) = (shape, habits);
        let ((threads, racers, max_batch, review_after), (seed, is_perturbed)) = (threads, seeds);
        let model = Chaos { regions, seats, grid, instant, remote, activity, panic_rarity };
        let until = (f64::from(tokens) * (1.0 - instant) / f64::from(regions * seats)).ceil();
        Case {
            model,
            seed,
            until,
            threads,
            racers,
            max_batch,
            review_after,
            perturbation: is_perturbed.then_some(seed),
        }
    })
}

/// Records the output. With a stream, it also calls for rests and changes the allowance at random.
struct Recorder {
    outcome: Outcome,
    whims: Option<SplitMix64>,
    allowance: u64,
}

impl Supervisor for Recorder {
    fn sample(&mut self, time: f64, counters: &[i64]) {
        self.outcome.samples.push((time, counters.to_vec()));
    }

    fn row(&mut self, row: &Row) {
        self.outcome.rows.push(row.cells.to_vec());
    }

    fn tick(&mut self, _: Progress) -> Directive {
        match self.whims.as_mut().map(|whims| whims.next_u64() % 32) {
            Some(0) => return Directive::Rest,
            Some(1) => self.allowance = 1,
            Some(2) => self.allowance = 20,
            Some(3..6) => self.allowance = u64::MAX,
            _ => {}
        }
        Directive::Proceed
    }

    fn allowance(&self) -> u64 {
        self.allowance
    }
}

impl Case {
    /// The outcome, the digest or the failure, and how many events were undone.
    fn run(&self, sync: &Plugin) -> (Outcome, Result<u128, Failure>, u64) {
        let api = chaos::PLUGIN.extensions.get::<ModelApi>().unwrap().unwrap();
        let model = Arc::new(Model::create(api, &self.model.values(), self.seed).unwrap());
        let racers = self.racers % (self.threads + 1);
        let settings =
            [("racers", racers.into()), ("max_batch", self.max_batch.into()), ("review_after", self.review_after)];
        let assign = |(key, value): (&str, u64)| Assignment {
            key: key.into(),
            value: value.to_string(),
            config: None,
            inherited: true,
        };
        let options = Options {
            threads: self.threads,
            cores: 2,
            until: self.until,
            samples: Samples::new(1.0, self.until),
            max_generation: 1 << 20,
            wants_rows: true,
            perturbation: self.perturbation,
        };
        let sync = sync.create_sync(&settings.map(assign)).unwrap();
        let mut simulation = Simulation::new(model, sync, options, &mut |_| Ok(())).unwrap();
        let whims = self.perturbation.map(SplitMix64::seed_from_u64);
        let mut recorder = Recorder { outcome: Outcome::default(), whims, allowance: u64::MAX };
        let ending = loop {
            match simulation.advance(&mut recorder) {
                Ok(time) if time < self.until => {}
                ending => break ending.and_then(|_| simulation.digest()),
            }
        };
        let statistics = simulation.statistics();
        let outcome = match ending {
            Err(Failure::Handler { time, .. }) => Outcome { failed_at: Some(time), ..recorder.outcome },
            _ => Outcome { counters: simulation.counters(), events: statistics.events_committed, ..recorder.outcome },
        };
        (outcome, ending, statistics.events_executed - statistics.events_committed)
    }

    /// Compares a synchronizer with the reference engine, and with `sequential` for the digest or the failure's
    /// message. Returns how many events were committed and undone.
    pub fn check(&self, sync: &Plugin) -> Result<(u64, u64), String> {
        let wanted = reference::run(&self.model, self.seed, self.until);
        let sequential = synchronizers().find(|plugin| plugin.name() == "sequential").unwrap();
        let (_, wanted_ending, _) = Self { perturbation: None, ..self.clone() }.run(&sequential);
        let (got, ending, undone) = self.run(sync);
        let difference = if ending != wanted_ending && ending.is_err() {
            format!("it ended with {ending:?}, not {wanted_ending:?}")
        } else if let Some(at) =
            (0..got.rows.len().max(wanted.rows.len())).find(|&at| got.rows.get(at) != wanted.rows.get(at))
        {
            format!("row {at} is {:?}, not {:?}", got.rows.get(at), wanted.rows.get(at))
        } else if got != wanted || ending != wanted_ending {
            let brief = |outcome: Outcome, ending| format!("{:?}, {ending:?}", Outcome { rows: Vec::new(), ..outcome });
            format!("it gave {}, not {}", brief(got, ending), brief(wanted, wanted_ending))
        } else {
            return Ok((got.events, undone));
        };
        Err(format!("under {}, {difference}", sync.name()))
    }
}
