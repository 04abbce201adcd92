//! One random model under one synchronizer, with all that it commits recorded.

use std::sync::Arc;

use chaos::{Chaos, Late};
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use warphost_sdk::abi::model::Row;
use warphost_sdk::params::{Params, Value};

use crate::kernel::{
    Directive, Event, Failure, Lineup, Model, ModelTables, Options, Policies, Progress, Ranks, Samples, Simulation,
    Statistics, Supervisor, TraceFilter, WorkerFigures,
};

/// The most uncommitted events for each worker: plenty for the random models, and a bound on the memory that a runaway
/// synchronizer can take.
const ALLOWANCE: u64 = 1 << 16;

/// A random model, and how to run it.
#[derive(Clone, Debug)]
pub struct Case {
    /// The model's parameters.
    pub model: Chaos,
    /// The seed of the run and of its perturbation.
    pub seed: u64,
    /// The simulated time at which the run ends.
    pub until: f64,
    /// The most worker threads.
    pub threads: u32,
    /// Whether the run gets stalls, rests and shortages of memory, at random.
    pub is_perturbed: bool,
    /// How states are saved and rolled back.
    pub policies: Policies,
}

/// How the conformance suite varies a case.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    /// The time at which the model starts. The case's `until` counts from there.
    pub(super) start: f64,
    /// Whether the events and rows are recorded, which takes longer than running them.
    pub(super) is_recorded: bool,
}

impl Manner {
    /// From time 0, and recorded.
    pub(super) const USUAL: Self = Self { start: 0.0, is_recorded: true };
}

/// What a case committed.
#[derive(Default)]
pub struct Recording {
    /// The committed events, in order, each with the number of rows that came before it.
    pub events: Vec<(Event, usize)>,
    /// The rows: one for each entity's set-up, and then one for each event, with a hash of the state of the event's
    /// entity.
    pub rows: Vec<Vec<Value>>,
    /// The counters at each whole time.
    pub samples: Vec<(f64, Vec<i64>)>,
    /// The counters at the end.
    pub counters: Vec<i64>,
    /// What the workers did.
    pub statistics: Statistics,
}

/// The supervisor of a case. It records all committed output, and in a perturbed case asks at random for rests and
/// changes the allowance.
struct RecordingSupervisor<'a> {
    recording: Recording,
    perturbation_rng: Option<SplitMix64>,
    allowance: u64,
    monitor: &'a mut dyn FnMut(Progress) -> Directive,
}

impl Supervisor for RecordingSupervisor<'_> {
    fn sample(&mut self, time: f64, counters: &[i64]) {
        self.recording.samples.push((time, counters.to_vec()));
    }

    fn row(&mut self, row: &Row) {
        self.recording.rows.push(row.cells.to_vec());
    }

    fn event(&mut self, event: &Event) {
        self.recording.events.push((event.clone(), self.recording.rows.len()));
    }

    fn tick(&mut self, progress: Progress, _: &[WorkerFigures]) -> Directive {
        match (
            (self.monitor)(progress),
            self.perturbation_rng.as_mut().map(|perturbation_rng| perturbation_rng.next_u64() % 32),
        ) {
            (abort @ Directive::Abort(_), _) => return abort,
            (_, Some(0)) => return Directive::Rest,
            (_, Some(1)) => self.allowance = 1,
            (_, Some(2)) => self.allowance = 20,
            (_, Some(3..6)) => self.allowance = ALLOWANCE,
            _ => {}
        }
        Directive::Proceed
    }

    fn allowance(&self) -> u64 {
        self.allowance
    }
}

impl Case {
    /// The case whose run is long enough for the model's tokens to be handled about `tokens` times in all.
    pub fn new(model: Chaos, tokens: u32, seed: u64, threads: u32, is_perturbed: bool) -> Self {
        let until = (f64::from(tokens) * (1.0 - model.instant) / f64::from(model.regions * model.seats)).ceil();
        Self { model, seed, until, threads, is_perturbed, policies: Policies::default() }
    }

    /// An instance of the case's random model.
    pub fn instance(&self) -> Model {
        self.instance_from(0.0)
    }

    fn instance_from(&self, start: f64) -> Model {
        let (extensions, values) = if start > 0.0 {
            (chaos::LATE, Late { rules: self.model.clone(), start }.values())
        } else {
            (chaos::PLUGIN.extensions, self.model.values())
        };
        let tables = ModelTables::of(extensions).ok().flatten().expect("it is built with this host's SDK");
        Model::create(tables, &values, self.seed, None).expect("it takes any parameters")
    }

    /// Runs the case. Returns what was committed, and the digest or the failure. `monitor` is told the progress, and
    /// may abort the run.
    pub fn run(
        &self,
        sync: impl Into<Lineup>,
        monitor: &mut dyn FnMut(Progress) -> Directive,
    ) -> (Recording, Result<u128, Failure>) {
        self.run_among(&Ranks::default(), sync, monitor)
    }

    /// Runs one rank's part of the case, as [`Self::run`] runs the whole. Each rank has the case's number of threads.
    /// Only the leader's result means anything.
    pub fn run_among(
        &self,
        ranks: &Ranks,
        sync: impl Into<Lineup>,
        monitor: &mut dyn FnMut(Progress) -> Directive,
    ) -> (Recording, Result<u128, Failure>) {
        self.run_in(Manner::USUAL, ranks, sync.into(), monitor)
    }

    /// As [`Self::run_among`], in any manner.
    pub(super) fn run_in(
        &self,
        Manner { start, is_recorded }: Manner,
        ranks: &Ranks,
        sync: Lineup,
        monitor: &mut dyn FnMut(Progress) -> Directive,
    ) -> (Recording, Result<u128, Failure>) {
        let (perturbation, until) = (self.is_perturbed.then_some(self.seed), start + self.until);
        let options = Options {
            ranks: ranks.clone(),
            threads: self.threads,
            cores: crate::launch::cores(),
            is_inline: false,
            seed: self.seed,
            until,
            samples: if is_recorded && start == 0.0 { Samples::new(1.0) } else { Samples::FIRST_ONLY },
            max_generation: 1 << 20,
            policies: self.policies,
            wants_rows: is_recorded,
            wants_logs: false,
            trace: is_recorded.then_some(TraceFilter::ALL),
            perturbation,
        };
        let perturbation_rng = perturbation.map(SplitMix64::seed_from_u64);
        let mut supervisor =
            RecordingSupervisor { recording: Recording::default(), perturbation_rng, allowance: ALLOWANCE, monitor };
        let ending = Simulation::new(Arc::new(self.instance_from(start)), sync, options, None, &mut |_| Ok(()))
            .and_then(|mut simulation| {
                if !ranks.is_leader() {
                    simulation.follow(&mut supervisor);
                    return Ok(0);
                }
                let mut reached = simulation.advance(until, &mut supervisor);
                while reached.as_ref().is_ok_and(|&time| time < until) {
                    reached = simulation.advance(until, &mut supervisor);
                }
                (supervisor.recording.counters, supervisor.recording.statistics) =
                    (simulation.counters(), simulation.statistics());
                reached.and_then(|_| simulation.digest())
            });
        (supervisor.recording, ending)
    }

    /// Runs the case under the reference synchronizer, with no perturbation.
    pub fn run_reference(&self) -> (Recording, Result<u128, Failure>) {
        self.run_reference_in(Manner::USUAL)
    }

    /// As [`Self::run_reference`], in any manner.
    pub(super) fn run_reference_in(&self, manner: Manner) -> (Recording, Result<u128, Failure>) {
        let sync = crate::plugin::Plugin::reference().create_sync(&[]).expect("it has no parameters");
        let calm = Self { is_perturbed: false, ..self.clone() };
        calm.run_in(manner, &Ranks::default(), sync.into(), &mut |_| Directive::Proceed)
    }
}
