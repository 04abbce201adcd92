//! Cheap rollback for the regions of one worker that runs them speculatively and alone: choosing between the undo log,
//! checkpoints and core states, and sparing a rollback where a straggler does no harm.
//!
//! Tentative events, and the events of a worker that is not tracking its regions, use the undo log alone.

mod backward;
mod chooser;
mod costs;
mod forward;
mod history;
mod payoff;
mod stragglers;
mod tracking;

use std::collections::VecDeque;
use std::time::Instant;

pub(crate) use backward::Rewind;
use chooser::{Chooser, SavingRules};
use costs::{Costs, Observations, SavingMethod, seconds_since};
use history::History;
use payoff::Payoff;
use rustc_hash::FxHashMap;
use tracking::TrackingPolicy;

use super::Log;
use crate::kernel::base::{RegionId, Stamp};
use crate::kernel::config::{Options, Perturbation, Rollback, StateSaving, StragglerCheck};
use crate::kernel::model::Model;
use crate::kernel::output::Statistics;

/// A region that the state saver measures and chooses a saving method for.
struct TrackedRegion {
    history: History,
    chooser: Chooser,
    substate: Payoff,
    difference: Payoff,
    /// Whether the region is listed in [`StateSaver::idle`].
    is_idle: bool,
}

/// Saves and restores the states of one pinned worker's regions, each by the method that costs it least.
#[derive(Default)]
pub(crate) struct StateSaver {
    rules: SavingRules,
    check: StragglerCheck,
    tracking: TrackingPolicy,
    trackers: FxHashMap<RegionId, Box<TrackedRegion>>,
    /// The costs of all the worker's regions together (`.0`), and the observations that have yet to go into them
    /// (`.1`).
    typical: (Costs, Observations),
    /// The stamp and the region of each history entry that the commit horizon had not passed at the last commit.
    unpruned: Vec<(Stamp, RegionId)>,
    /// Regions that have kept a checkpoint with no uncommitted event, oldest first.
    idle: VecDeque<RegionId>,
    /// The instant from which `auto` may next try the check by difference, in any region.
    next_difference: Option<Instant>,
    /// The events since [`Self::changed_choices`] last summed the choices up (`.0`), and the values that it found
    /// (`.1`).
    published: (usize, [f64; 4]),
    counts: Statistics,
}

impl StateSaver {
    pub(crate) fn new(options: &Options, model: &Model, worker: u32) -> Self {
        let (policies, perturbation) = (options.policies, Perturbation::new(options, worker.into()));
        let rollback = if model.has_core() { policies.rollback } else { Rollback::Precise };
        let mut methods = match policies.state_saving {
            _ if rollback == Rollback::Approximate => vec![SavingMethod::Core],
            _ if model.tables.rollback.is_none() => vec![SavingMethod::UndoLog],
            StateSaving::UndoLog => vec![SavingMethod::UndoLog],
            StateSaving::Auto if !policies.demands_check() => vec![SavingMethod::UndoLog, SavingMethod::Checkpoints],
            _ => vec![SavingMethod::Checkpoints],
        };
        methods.extend((rollback == Rollback::Autonomic).then_some(SavingMethod::Core));
        let fixed = match methods[..] {
            [SavingMethod::UndoLog] => Some(false),
            _ => perturbation.pays(methods[0] != SavingMethod::UndoLog).then_some(true),
        };
        let (rules, check) = (SavingRules::new(methods, policies.state_saving, perturbation), policies.straggler_check);
        Self { rules, check, tracking: TrackingPolicy::new(fixed), ..Self::default() }
    }

    /// Whether the next batch of speculative events goes through [`Self::execute`].
    pub(crate) fn is_tracking(&self) -> bool {
        self.tracking.is_on
    }

    /// The checkpoints, coasted events and avoided rollbacks so far. The other counts are zero.
    pub(crate) fn statistics(&self) -> &Statistics {
        &self.counts
    }

    /// Starts the clock, if the next batch should be timed.
    pub(crate) fn begin_batch(&self) -> Option<Instant> {
        self.tracking.wants_a_sample().then(Instant::now)
    }

    pub(crate) fn end_batch(&mut self, began: Option<Instant>, events: u32, log: &Log) {
        self.tracking.note_batch(events, began.map(|began| (seconds_since(began), log.image_bytes())));
    }

    /// Now and then, says which of the regions' choices have changed as a whole.
    pub(crate) fn changed_choices(&mut self) -> Vec<(&'static str, f64)> {
        const POLICIES: [&str; 4] = [
            "regions with checkpoints",
            "mean checkpoint interval",
            "regions approximated",
            "regions with no straggler check",
        ];
        if self.published.0 <= 16 * self.trackers.len() {
            return Vec::new();
        }
        let choosing = |method| self.trackers.values().filter(move |tracker| tracker.chooser.best == method);
        let (mut checkpointed, mut intervals, mut unchecked) = (0.0, 0.0, 0.0);
        for TrackedRegion { chooser, substate, difference, .. } in choosing(SavingMethod::Checkpoints).map(Box::as_ref)
        {
            (checkpointed, intervals) = (checkpointed + 1.0, intervals + f64::from(chooser.interval));
            unchecked += f64::from(self.check == StragglerCheck::Auto && !substate.is_on() && !difference.is_on());
        }
        let approximated = choosing(SavingMethod::Core).count() as f64;
        let values = [checkpointed, (intervals / f64::max(checkpointed, 1.0)).round(), approximated, unchecked];
        let (_, before) = std::mem::replace(&mut self.published, (0, values));
        (0..4).filter(|&at| values[at] != before[at]).map(|at| (POLICIES[at], values[at])).collect()
    }
}
