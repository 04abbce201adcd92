//! Cheap rollback for the regions of one worker that runs them speculatively and alone: choosing between the undo log,
//! checkpoints and core states, and sparing a rollback where a straggler does no harm.
//!
//! Tentative events, and regions that nobody has chosen for, use the undo log and never come here.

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

use chooser::{Chooser, SavingRules};
use costs::{Costs, Observations, SavingMethod, seconds_since};
use history::History;
use payoff::Payoff;
use rustc_hash::FxHashMap;
use tracking::TrackingPolicy;
use warphost_sdk::abi::{RegionId, Stamp};

use super::log::Log;
use crate::kernel::config::{Perturbation, Policies, Rollback, StateSaving, StragglerCheck};
use crate::kernel::model::Model;
use crate::kernel::output::Statistics;

/// What is known of one region.
struct TrackedRegion {
    history: History,
    chooser: Chooser,
    substate: Payoff,
    difference: Payoff,
    /// Whether it is among [`StateSaver::idle`].
    is_idle: bool,
}

pub(crate) struct StateSaver {
    rules: SavingRules,
    check: StragglerCheck,
    tracking: TrackingPolicy,
    images_own_memory: bool,
    trackers: FxHashMap<RegionId, Box<TrackedRegion>>,
    /// The costs of all its regions together, and what has yet to go into them.
    typical: (Costs, Observations),
    /// The entries that were not committed at the last look.
    unpruned: Vec<(Stamp, RegionId)>,
    /// Regions that have kept a checkpoint with no uncommitted event, oldest first.
    idle: VecDeque<RegionId>,
    /// From when `auto` may next try the check by difference, in any region.
    next_difference: Instant,
    /// Events since the choices were last summed up, and what they came to.
    published: (usize, [f64; 4]),
    counts: Statistics,
}

impl StateSaver {
    pub(crate) fn new(policies: Policies, model: &Model, perturbation: Perturbation) -> Self {
        let rollback = if model.has_core() { policies.rollback } else { Rollback::Precise };
        let mut methods = match policies.state_saving {
            _ if rollback == Rollback::Approximate => vec![SavingMethod::Core],
            _ if model.rollback_api.is_none() => vec![SavingMethod::UndoLog],
            StateSaving::UndoLog => vec![SavingMethod::UndoLog],
            StateSaving::Auto if !policies.demands_check() => vec![SavingMethod::UndoLog, SavingMethod::Checkpoints],
            _ => vec![SavingMethod::Checkpoints],
        };
        methods.extend((rollback == Rollback::Autonomic).then_some(SavingMethod::Core));
        let fixed = match methods[..] {
            [SavingMethod::UndoLog] => Some(false),
            _ => perturbation.pays(methods[0] != SavingMethod::UndoLog).then_some(true),
        };
        Self {
            rules: SavingRules {
                methods,
                state_saving: policies.state_saving,
                is_short: false,
                probes: SavingRules::PROBES,
                perturbation,
            },
            check: policies.straggler_check,
            tracking: TrackingPolicy::new(fixed),
            images_own_memory: model.layout().saved_owns_memory,
            trackers: FxHashMap::default(),
            typical: Default::default(),
            unpruned: Vec::new(),
            idle: VecDeque::new(),
            next_difference: Instant::now(),
            published: (0, [0.0; 4]),
            counts: Statistics::default(),
        }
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
        let bytes = || if self.images_own_memory { usize::MAX } else { log.image_bytes() };
        self.tracking.note_batch(events, began.map(|began| (seconds_since(began), bytes())));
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
        let checkpointed = choosing(SavingMethod::Checkpoints).count() as f64;
        let intervals: f64 =
            choosing(SavingMethod::Checkpoints).map(|tracker| f64::from(tracker.chooser.interval)).sum();
        let is_unchecked = |tracker: &TrackedRegion| !tracker.substate.is_on() && !tracker.difference.is_on();
        let unchecked = choosing(SavingMethod::Checkpoints)
            .filter(|tracker| self.check == StragglerCheck::Auto && is_unchecked(tracker));
        let values = [
            checkpointed,
            (intervals / checkpointed.max(1.0)).round(),
            choosing(SavingMethod::Core).count() as f64,
            unchecked.count() as f64,
        ];
        let (_, before) = std::mem::replace(&mut self.published, (0, values));
        (0..4).filter(|&at| values[at] != before[at]).map(|at| (POLICIES[at], values[at])).collect()
    }
}
