//! Cheap rollback for the regions of one worker that runs them speculatively and alone: choosing between the undo log,
//! checkpoints and core states, and sparing a rollback where a straggler does no harm.
//!
//! Tentative events, and regions that nobody has chosen for, use the undo log and never come here.

mod attention;
mod backward;
mod chooser;
mod costs;
mod forward;
mod history;
mod payoff;
mod stragglers;

use std::collections::VecDeque;
use std::time::Instant;

use attention::Attention;
use chooser::{Chooser, Rules};
use costs::{Costs, Way, Window};
use history::History;
use payoff::Payoff;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::SeedableRng;
use rustc_hash::FxHashMap;
use warphost_sdk::abi::{RegionId, Stamp};

use super::log::Log;
use crate::kernel::config::{Policies, Rollback, StateSaving, StragglerCheck};
use crate::kernel::model::Model;

/// What is known of one region.
struct Tracker {
    history: History,
    chooser: Chooser,
    substate: Payoff,
    difference: Payoff,
    /// Whether it is among [`Keeper::idle`].
    is_idle: bool,
}

/// What a keeper has done.
#[derive(Clone, Copy, Default)]
pub(crate) struct Savings {
    pub(crate) checkpoints: u64,
    pub(crate) events_coasted: u64,
    pub(crate) rollbacks_avoided: u64,
}

pub(crate) struct Keeper {
    rules: Rules,
    check: StragglerCheck,
    attention: Attention,
    images_own_memory: bool,
    trackers: FxHashMap<RegionId, Box<Tracker>>,
    /// The costs of all its regions together, and what has yet to go into them.
    typical: (Costs, Window),
    /// The entries that were not committed at the last look.
    unpruned: Vec<(Stamp, RegionId)>,
    /// Regions that have kept a checkpoint with no uncommitted event, oldest first.
    idle: VecDeque<RegionId>,
    /// From when `auto` may next try the check by difference, in any region.
    next_difference: Instant,
    /// Events since the choices were last summed up, and what they came to.
    published: (usize, [f64; 4]),
    pub(crate) savings: Savings,
}

fn seconds_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64()
}

impl Keeper {
    pub(crate) fn new(policies: Policies, model: &Model, whims: Option<u64>) -> Self {
        let rollback = if model.has_core() { policies.rollback } else { Rollback::Precise };
        let mut ways = match policies.state_saving {
            _ if rollback == Rollback::Approximate => vec![Way::Core],
            _ if model.rollback_api.is_none() => vec![Way::UndoLog],
            StateSaving::UndoLog => vec![Way::UndoLog],
            StateSaving::Auto if !policies.demands_check() => vec![Way::UndoLog, Way::Checkpoints],
            _ => vec![Way::Checkpoints],
        };
        ways.extend((rollback == Rollback::Autonomic).then_some(Way::Core));
        let fixed = match ways[..] {
            [Way::UndoLog] => Some(false),
            [Way::UndoLog, ..] if whims.is_none() => None,
            _ => Some(true),
        };
        Self {
            rules: Rules {
                ways,
                state_saving: policies.state_saving,
                is_short: false,
                scouts: Rules::SCOUTS,
                whims: whims.map(SplitMix64::seed_from_u64),
            },
            check: policies.straggler_check,
            attention: Attention::new(fixed),
            images_own_memory: model.layout().saved_owns_memory,
            trackers: FxHashMap::default(),
            typical: Default::default(),
            unpruned: Vec::new(),
            idle: VecDeque::new(),
            next_difference: Instant::now(),
            published: (0, [0.0; 4]),
            savings: Savings::default(),
        }
    }

    /// Whether the next batch of speculative events goes through [`Self::execute`].
    pub(crate) fn is_following(&self) -> bool {
        self.attention.is_on
    }

    /// Starts the clock, if the next batch should be timed.
    pub(crate) fn begin_batch(&self) -> Option<Instant> {
        self.attention.wants_a_look().then(Instant::now)
    }

    pub(crate) fn end_batch(&mut self, began: Option<Instant>, events: u32, log: &Log) {
        let bytes = || if self.images_own_memory { usize::MAX } else { log.image_bytes() };
        self.attention.note_batch(events, began.map(|began| (seconds_since(began), bytes())));
    }

    /// Now and then, says which of the regions' choices have changed as a whole.
    pub(crate) fn publish(&mut self, mut decide: impl FnMut(&'static str, f64)) {
        const POLICIES: [&str; 4] = [
            "regions with checkpoints",
            "mean checkpoint interval",
            "regions approximated",
            "regions with no straggler check",
        ];
        if self.published.0 <= 16 * self.trackers.len() {
            return;
        }
        let choosing = |way| self.trackers.values().filter(move |tracker| tracker.chooser.best == way);
        let checkpointed = choosing(Way::Checkpoints).count() as f64;
        let intervals: f64 = choosing(Way::Checkpoints).map(|tracker| f64::from(tracker.chooser.interval)).sum();
        let is_unchecked = |tracker: &Tracker| !tracker.substate.is_on() && !tracker.difference.is_on();
        let unchecked =
            choosing(Way::Checkpoints).filter(|tracker| self.check == StragglerCheck::Auto && is_unchecked(tracker));
        let values = [
            checkpointed,
            (intervals / checkpointed.max(1.0)).round(),
            choosing(Way::Core).count() as f64,
            unchecked.count() as f64,
        ];
        let (_, before) = std::mem::replace(&mut self.published, (0, values));
        (0..4).filter(|&at| values[at] != before[at]).for_each(|at| decide(POLICIES[at], values[at]));
    }
}
