//! The candidates that the auto-tuner chooses among, and what each might achieve.

use serde::{Deserialize, Serialize};
use warphost_sdk::abi::sync::Overhead;

use super::logbook::label;
use super::rate_meter::Measurement;

/// An undone event costs about this many committed ones.
const COST_OF_WASTE: f64 = 4.0;
/// Time that looks like handling may go to saving states, to contention, or to another process on the core. In its best
/// case, a lighter candidate is assumed to need only this share of that time.
const OPTIMISM: f64 = 0.6;

/// A synchronizer of the line-up, and the threads of each rank.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Choice {
    pub(crate) sync: usize,
    pub(crate) threads: u32,
}

/// What is known of a run before it starts.
#[derive(Clone, Copy, Default)]
pub(crate) struct RunProfile {
    /// The most threads of each rank that are worth having.
    pub(crate) threads: u32,
    pub(crate) ranks: u32,
    pub(crate) lookahead: f64,
    pub(crate) until: f64,
    /// About how many events are pending at once.
    pub(crate) pending: u64,
}

/// A synchronizer on a number of threads, with what the auto-tuner has learnt about it.
#[derive(Default)]
pub(super) struct Candidate {
    pub(super) choice: Choice,
    pub(super) name: &'static str,
    pub(super) overhead: Option<Overhead>,
    pub(super) is_unfit: bool,
    /// The candidate's rate divided by its rival's in its last lost trial, or `None` if it has lost none since the
    /// workload changed.
    pub(super) ratio: Option<f64>,
    /// When the candidate may next be tried, and how many trials in a row it has lost.
    pub(super) due: f64,
    pub(super) losses: i32,
}

impl Candidate {
    /// All candidates: the first synchronizer on one thread, and each other one on all threads, on half, on a quarter
    /// and so on. With several ranks, every candidate has all threads and the first synchronizer is left out.
    pub(super) fn all(syncs: &[(&'static str, Option<Overhead>)], profile: RunProfile) -> Vec<Self> {
        let counts = |sync: usize| -> Vec<u32> {
            match (sync, profile.ranks) {
                (0, 1) => vec![1],
                (0, _) => Vec::new(),
                (_, 1) => (0..profile.threads.max(1).ilog2()).map(|halvings| profile.threads >> halvings).collect(),
                _ => vec![profile.threads],
            }
        };
        let of = |(sync, &(name, overhead)): (usize, &(&'static str, Option<Overhead>))| {
            let is_unfit = profile.lookahead == 0.0 && overhead.is_some_and(|overhead| overhead.per_lookahead > 0.0);
            let choices = counts(sync).into_iter().map(move |threads| Choice { sync, threads });
            choices.map(move |choice| Self { choice, name, overhead, is_unfit, ..Self::default() })
        };
        syncs.iter().enumerate().flat_map(of).collect()
    }

    pub(super) fn label(&self) -> String {
        label(self.name, self.choice.threads)
    }

    /// Whether this candidate takes more threads than the other, or declares more overhead on as many.
    pub(super) fn is_heavier_than(&self, other: &Self) -> bool {
        let per_event = |candidate: &Self| candidate.overhead.map(|overhead| overhead.per_event);
        let by_threads = self.choice.threads.cmp(&other.choice.threads);
        by_threads.is_gt() || (by_threads.is_eq() && other.overhead.is_some() && per_event(self) > per_event(other))
    }

    /// The seconds that this candidate would add to each event of a measurement, going by the overhead that it
    /// declares.
    fn overhead(&self, measurement: &Measurement, profile: RunProfile) -> f64 {
        let Some(Overhead { per_event, per_lookahead }) = self.overhead else { return 0.0 };
        let in_lookahead = (measurement.committed / measurement.time * profile.lookahead).max(1.0);
        1e-9 * (per_event + per_lookahead * f64::from(self.choice.threads * profile.ranks) / in_lookahead)
    }

    /// The highest rate that this candidate might reach, judged from a measurement of the running candidate.
    pub(super) fn best_case(&self, running: &Self, measurement: &Measurement, profile: RunProfile) -> f64 {
        let workers = |candidate: &Self| f64::from(candidate.choice.threads * profile.ranks);
        let busy = (workers(running) * measurement.seconds - measurement.waiting).max(0.1 * measurement.seconds);
        let each = busy / (measurement.committed + COST_OF_WASTE * measurement.wasted).max(1.0);
        let (own, its) = (self.overhead(measurement, profile), running.overhead(measurement, profile));
        let handling = (each - its).max(each / 4.0);
        let is_lighter = own < its || self.choice.threads < running.choice.threads;
        workers(self) / (own + if is_lighter { OPTIMISM * handling } else { handling })
    }
}
