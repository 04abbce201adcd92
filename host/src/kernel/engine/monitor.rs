//! The supervising thread's side of a phase: taking the workers' reports, and the ticks at which policies get their
//! say.

use std::time::{Duration, Instant};

use crate::kernel::base::Failure;
use crate::kernel::config::{Options, Perturbation};
use crate::kernel::output::{Activity, Collector, Directive, Progress, Report, Supervisor, TimeAccounts};
use crate::kernel::phase::{Lowering, Phase};
use crate::kernel::policy::{AutoTuner, Balancer, Reading, WorkDone};

/// How often the supervisor looks at the run.
const TICK: Duration = Duration::from_millis(5);
/// How often the supervisor looks while the auto-tuner wants quick readings.
const QUICK_TICK: Duration = Duration::from_millis(2);
/// How long a run that must stop may take to finish the instant that it is in.
const GRACE: Duration = Duration::from_secs(1);

/// The supervising thread's measurements and policies. They outlast a phase, which may be shorter than a tick.
pub(crate) struct Monitor {
    pub(crate) collector: Collector,
    pub(crate) balancer: Balancer,
    /// What chooses the synchronizer, if the user has left that to the host.
    pub(crate) tuner: Option<AutoTuner>,
    accounts: TimeAccounts,
    perturbation: Perturbation,
    last_tick: Instant,
    /// Whether the supervisor has asked for the rest that ends the current phase, or ended the last one.
    is_rest_wanted: bool,
    /// Whether the last rest was only for a new plan.
    was_for_plan: bool,
    /// When the supervisor first said, in the current phase, that the run must stop.
    stopping_since: Option<Instant>,
}

impl Monitor {
    pub(crate) fn new(options: &Options, collector: Collector, tuner: Option<AutoTuner>) -> Self {
        let (accounts, perturbation) = (TimeAccounts::new(options.workers() as usize), Perturbation::new(options, 0));
        let (last_tick, (balancer, is_rest_wanted, was_for_plan, stopping_since)) =
            (Instant::now(), Default::default());
        Self {
            collector,
            balancer,
            tuner,
            accounts,
            perturbation,
            last_tick,
            is_rest_wanted,
            was_for_plan,
            stopping_since,
        }
    }

    /// How the run stands, with the commit horizon at this time.
    pub(crate) fn reading(&self, time: f64) -> Reading {
        let figures = || self.collector.figures.iter();
        Reading {
            seconds: self.accounts.seconds(),
            waiting: figures().map(|worker| worker.seconds[Activity::Waiting as usize]).sum(),
            committed: self.collector.committed(),
            wasted: figures().map(|worker| worker.counts.wasted).sum(),
            time,
            pending: figures().map(|worker| worker.counts.pending).sum(),
        }
    }

    pub(crate) fn is_rest_wanted(&self) -> bool {
        self.is_rest_wanted
    }

    pub(crate) fn begin_phase(&mut self, phase: &Phase) {
        (self.is_rest_wanted, self.stopping_since) = (false, None);
        match self.accounts.begin_phase(&mut self.collector.figures[..phase.indicators.len()]) {
            Some(rest_seconds) if self.was_for_plan => self.balancer.note_cost(rest_seconds),
            Some(_) => {}
            None => self.last_tick = Instant::now(),
        }
    }

    pub(crate) fn end_phase(&mut self, phase: &Phase) {
        self.accounts.book(phase.indicators, phase.comm.local(), &mut self.collector.figures);
        self.was_for_plan = self.balancer.wants_a_plan() && !self.is_rest_wanted;
    }

    /// Takes a worker's report if there is one, and the reports of other ranks, and then ticks if that is due.
    /// Returns when the next tick is due.
    pub(crate) fn receive(&mut self, new: Option<Report>, phase: &Phase, supervisor: &mut dyn Supervisor) -> Instant {
        let workers = if phase.options.ranks.is_leader() { 0..phase.indicators.len() } else { phase.comm.local() };
        let before = self.collector.horizon(workers.clone());
        new.into_iter().for_each(|report| self.collector.take(report));
        phase.comm.receive();
        self.collector.take_forwarded();
        let horizon = self.collector.horizon(workers);
        if horizon > before {
            phase.control.ok_or_fail(self.collector.hand_on(horizon, supervisor));
        }
        let interval = |monitor: &Self| {
            let is_quick = monitor.tuner.as_ref().is_some_and(AutoTuner::wants_quick_readings);
            (if is_quick { QUICK_TICK } else { TICK }) / monitor.perturbation.haste()
        };
        if self.last_tick.elapsed() >= interval(self) {
            self.tick(horizon.time.min(phase.options.until), phase, supervisor);
        }
        self.last_tick + interval(self)
    }

    fn tick(&mut self, time: f64, phase: &Phase, supervisor: &mut dyn Supervisor) {
        // Workers answer a tick, so their counts are about as old as the last one. Ticks come unevenly on busy cores.
        let booked = self.accounts.book(phase.indicators, phase.comm.local(), &mut self.collector.figures);
        let age = self.collector.counted_at.map_or(booked, |at| booked.min(at.elapsed().as_secs_f64()));
        let passed = std::mem::replace(&mut self.last_tick, Instant::now()).elapsed() * self.perturbation.haste();
        let reading = Reading { seconds: self.accounts.seconds() - age, ..self.reading(time) };
        let directive = supervisor.tick(Progress { time, committed: reading.committed }, &self.collector.figures);
        let mut wants_rest = directive == Directive::Rest;
        self.is_rest_wanted |= wants_rest;
        if let Directive::Abort(message) = directive {
            phase.control.fail(Failure::Aborted(message));
        }
        if phase.is_balanced && phase.options.ranks.is_leader() {
            let counts = self.collector.figures[..phase.indicators.len()].iter().map(|figures| figures.counts);
            let work: Vec<_> =
                counts.clone().map(|own| WorkDone { committed: own.committed, cost: own.event_seconds }).collect();
            let (done, pending) = (time / phase.options.until, counts.map(|own| own.pending).sum());
            wants_rest |= self.balancer.observe(passed.as_secs_f64(), done, &work, pending);
        }
        if let Some(tuner) = self.tuner.as_mut().filter(|_| phase.options.ranks.is_leader()) {
            self.perturbation.forced_switch().inspect(|&number| tuner.force_switch(number));
            wants_rest |= tuner.observe(reading);
        }
        if wants_rest {
            let is_overdue = self.is_rest_wanted
                && supervisor.must_stop()
                && self.stopping_since.get_or_insert_with(Instant::now).elapsed() >= GRACE;
            phase.comm.lower_fence(if is_overdue { Lowering::ToGeneration } else { Lowering::ToTime });
        }
        phase.control.tick(supervisor.allowance());
    }
}
