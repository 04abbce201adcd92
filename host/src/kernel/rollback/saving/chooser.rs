//! Choosing one region's saving method. The region's events go in *periods*: long ones with the best method so far,
//! short ones that are timed, and now and then a timed trial of another method.

use super::costs::{Costs, LONGEST_INTERVAL, Observations, SavingMethod};
use crate::kernel::config::{Perturbation, StateSaving};

/// The events in a period that is timed.
pub(super) const TIMED_PERIOD: u32 = 32;
/// The events in a period that is not timed.
const UNTIMED_PERIOD: u32 = 224;
/// Trials take about the share `.0` of the time, with at least `.1` and at most `.2` events between two trials.
const TRIALS: (f64, u32, u32) = (0.01, 1024, 1 << 16);
/// Another method replaces the best one only if it is cheaper by this factor, so that noise changes little.
const INERTIA: f64 = 1.03;
/// Checkpoints have to be cheaper than the undo log by this factor, since freeing them and the memory that they take go
/// unmeasured.
const CHECKPOINT_MARGIN: f64 = 1.25;

/// The settings and limits that the choosers of all of a worker's regions share.
#[derive(Default)]
pub(super) struct SavingRules {
    /// The saving methods that the user allows. A region starts with the first.
    pub(super) methods: Vec<SavingMethod>,
    pub(super) state_saving: StateSaving,
    /// Whether memory is too short for each region to keep a checkpoint, so that most events need a new one.
    pub(super) is_short: bool,
    /// How many more regions may try checkpoints while their cost is unknown. Each such probe copies a whole region.
    pub(super) probes: f32,
    pub(super) perturbation: Perturbation,
}

impl SavingRules {
    const PROBES: f32 = 4.0;
    /// What each refused probe adds to `probes`, in case the regions that got the first ones have gone quiet.
    const PROBES_PER_REFUSAL: f32 = 1.0 / 512.0;

    pub(super) fn new(methods: Vec<SavingMethod>, state_saving: StateSaving, perturbation: Perturbation) -> Self {
        Self { methods, state_saving, is_short: false, probes: Self::PROBES, perturbation }
    }

    fn may_try(&mut self, method: SavingMethod) -> bool {
        if method != SavingMethod::Checkpoints || self.methods[0] == method {
            return true;
        }
        let is_allowed = self.probes >= 1.0;
        self.probes += if is_allowed { -1.0 } else { Self::PROBES_PER_REFUSAL };
        is_allowed
    }
}

/// Chooses one region's saving method and checkpoint interval from measured costs.
pub(super) struct Chooser {
    pub(super) costs: Costs,
    observations: Observations,
    pub(super) best: SavingMethod,
    /// The saving method of the current period.
    method: SavingMethod,
    is_timed: bool,
    /// The events left in the current period.
    left: u32,
    pub(super) interval: u32,
    /// Events since the last trial.
    since_trial: u32,
    trials: usize,
}

impl Chooser {
    /// `stagger` keeps regions from all having their trials at once.
    pub(super) fn new(rules: &SavingRules, stagger: u32) -> Self {
        let interval = match rules.state_saving {
            StateSaving::Every(interval) => interval.get(),
            StateSaving::Aimd => 1,
            StateSaving::Auto | StateSaving::UndoLog => TIMED_PERIOD,
        };
        let (costs, observations, best) = (Costs::default(), Observations::default(), rules.methods[0]);
        let since_trial = stagger.wrapping_mul(0x9e37_79b9) % TRIALS.1;
        Self { costs, observations, best, method: best, is_timed: false, left: 0, interval, since_trial, trials: 0 }
    }

    /// The saving method of the next event, and whether to time that event. `typical` stands in for what this region
    /// has not measured.
    pub(super) fn next(&mut self, rules: &mut SavingRules, typical: &Costs) -> (SavingMethod, bool) {
        // A region's first trial ends early once the worker's regions together have measured the method.
        let has_news =
            self.left > 0 && self.trials == 0 && self.method != self.best && typical.total(self.method, 1).is_some();
        if self.left == 0 || has_news {
            self.begin_period(rules, typical);
        }
        self.left -= 1;
        (self.method, self.is_timed)
    }

    /// Whether the region takes checkpoints, at least for now.
    pub(super) fn wants_checkpoints(&self) -> bool {
        self.best == SavingMethod::Checkpoints || self.method == SavingMethod::Checkpoints
    }

    pub(super) fn note_event(&mut self, method: SavingMethod, seconds: Option<f64>) {
        self.observations.add_event(method, seconds);
    }

    pub(super) fn note_checkpoint(&mut self, rules: &SavingRules, seconds: f64) {
        self.costs.checkpoint.add_time(seconds);
        if rules.state_saving == StateSaving::Aimd {
            self.interval = (self.interval + 1).min(LONGEST_INTERVAL);
        }
    }

    /// Counts a rollback of `length` events, and returns the method with which they were most likely saved.
    pub(super) fn note_rollback(&mut self, rules: &SavingRules, length: u32, seconds: f64) -> SavingMethod {
        self.observations.add_rollback(length);
        self.costs.undo[self.method as usize].add_time(seconds / f64::from(length));
        if rules.state_saving == StateSaving::Aimd {
            self.interval = self.interval.div_ceil(2);
        }
        self.method
    }

    #[inline(never)]
    fn begin_period(&mut self, rules: &mut SavingRules, typical: &Costs) {
        self.choose(rules, typical);
        let method = rules.perturbation.any_of(self.method, &rules.methods);
        (self.best, self.method) = (if method == self.method { self.best } else { method }, method);
        self.left = rules.perturbation.few(self.left);
        if rules.state_saving == StateSaving::Auto {
            self.interval = rules.perturbation.few(self.interval);
        }
    }

    fn choose(&mut self, rules: &mut SavingRules, typical: &Costs) {
        self.since_trial += self.observations.events;
        if self.observations.events >= TIMED_PERIOD {
            self.observations.fold_into(&mut self.costs, TIMED_PERIOD);
        }
        let (costs, is_auto) = (self.costs.or(typical), rules.state_saving == StateSaving::Auto);
        if is_auto {
            self.interval = costs.best_interval().unwrap_or(self.interval);
        }
        let (interval, has_undo_log) =
            (if rules.is_short { 1 } else { self.interval }, rules.methods[0] == SavingMethod::UndoLog);
        let margin = |method| if method == SavingMethod::Checkpoints && has_undo_log { CHECKPOINT_MARGIN } else { 1.0 };
        let total = |method: SavingMethod| costs.total(method, interval).map(|total| total * margin(method));
        if let Some(&unknown) = rules.methods.iter().find(|&&method| total(method).is_none()) {
            let method = if self.method == unknown || rules.may_try(unknown) { unknown } else { self.best };
            (self.method, self.is_timed, self.left) = (method, true, if method == unknown { TIMED_PERIOD } else { 4 });
            return;
        }

        let total =
            |method: SavingMethod| total(method).unwrap_or(0.0) / if method == self.best { INERTIA } else { 1.0 };
        let best = rules.methods.iter().copied().min_by(|&a, &b| total(a).total_cmp(&total(b))).unwrap_or(self.best);
        let others = || rules.methods.iter().copied().filter(|&method| method != best);
        let trial = others().nth(self.trials % others().count().max(1)).filter(|&other| {
            // A trial of checkpoints pays for one in full.
            let start = if other == SavingMethod::Checkpoints { costs.of_rollback(0) } else { 0.0 };
            let loss = (f64::from(TIMED_PERIOD) * (total(other) - total(best)) + start) / total(best);
            self.since_trial >= ((loss / TRIALS.0) as u32).clamp(TRIALS.1, TRIALS.2)
        });
        if trial.is_some() {
            (self.since_trial, self.trials) = (0, self.trials + 1);
        }
        (self.best, self.method, self.is_timed) = (best, trial.unwrap_or(best), trial.is_some() || !self.is_timed);
        self.left = if self.is_timed { TIMED_PERIOD } else { UNTIMED_PERIOD };
    }
}

#[cfg(test)]
mod tests;
