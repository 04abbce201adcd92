//! The supervisor's side of a phase: taking the workers' reports, and the ticks.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crate::kernel::base::Failure;
use crate::kernel::output::{Activity, Collector, Directive, Progress, Report, Supervisor};
use crate::kernel::phase::{Ending, Phase};
use crate::kernel::policy::{AutoTuner, Balancer, Reading, WorkDone};

/// How often the supervisor looks at the run.
const TICK: Duration = Duration::from_millis(5);
/// And while the pilot is anxious.
const QUICK_TICK: Duration = Duration::from_millis(2);

/// What outlasts a phase, which may be shorter than a tick.
pub(crate) struct Clock {
    last_tick: Instant,
    /// When the last phase ended, if there was one.
    resting_since: Option<Instant>,
    /// What each worker was last seen to be busy with.
    busy_with: Vec<Activity>,
    pub(crate) balancer: Balancer,
    /// Whether the last rest was only for a new plan.
    was_for_plan: bool,
    pub(crate) tuner: Option<AutoTuner>,
    /// The wall time of all phases.
    pub(crate) seconds: f64,
}

impl Clock {
    pub(crate) fn new(threads: u32, tuner: Option<AutoTuner>) -> Self {
        Self {
            last_tick: Instant::now(),
            resting_since: None,
            busy_with: vec![Activity::Handling; threads as usize],
            balancer: Balancer::default(),
            was_for_plan: false,
            tuner,
            seconds: 0.0,
        }
    }

    /// How the run stands, with the horizon at this time.
    pub(crate) fn reading(&self, collector: &Collector, time: f64) -> Reading {
        let figures = || collector.figures.iter();
        Reading {
            seconds: self.seconds,
            waiting: figures().map(|worker| worker.seconds[Activity::Waiting as usize]).sum(),
            committed: collector.committed(),
            wasted: figures().map(|worker| worker.counts.wasted).sum(),
            time,
            pending: figures().map(|worker| worker.counts.pending).sum(),
        }
    }
}

pub(crate) struct Monitor<'a> {
    phase: &'a Phase<'a>,
    collector: &'a mut Collector,
    supervisor: &'a mut dyn Supervisor,
    clock: &'a mut Clock,
    rest_wanted: bool,
    /// Up to when the workers' time is accounted for, and what their stopwatches showed then.
    accounted: (Instant, Vec<[f64; 3]>),
}

impl<'a> Monitor<'a> {
    pub(crate) fn new(
        phase: &'a Phase<'a>,
        collector: &'a mut Collector,
        supervisor: &'a mut dyn Supervisor,
        clock: &'a mut Clock,
    ) -> Self {
        match clock.resting_since {
            Some(since) => {
                let (rest, workers) =
                    (since.elapsed().as_secs_f64(), collector.figures.iter_mut().take(phase.indicators.len()));
                workers.for_each(|figures| figures.seconds[Activity::Resting as usize] += rest);
                if clock.was_for_plan {
                    clock.balancer.note_cost(rest);
                }
            }
            None => clock.last_tick = Instant::now(),
        }
        Self {
            phase,
            collector,
            supervisor,
            clock,
            rest_wanted: false,
            accounted: (Instant::now(), vec![[0.0; 3]; phase.indicators.len()]),
        }
    }

    pub(crate) fn next_tick(&self) -> Instant {
        let tick =
            if self.clock.tuner.as_ref().is_some_and(AutoTuner::wants_quick_readings) { QUICK_TICK } else { TICK };
        self.clock.last_tick + if self.phase.options.perturbation.is_some() { TICK / 20 } else { tick }
    }

    /// The workers whose reports come here.
    fn monitored(&self) -> Range<usize> {
        if self.phase.options.ranks.is_leader() { 0..self.phase.placement.places().len() } else { self.phase.local() }
    }

    /// Takes a report if there is one, and those of other ranks.
    pub(crate) fn receive(&mut self, report: Option<Report>) {
        let before = self.collector.horizon(self.monitored());
        report.into_iter().for_each(|report| self.collector.take(report));
        if let Some(relay) = &self.phase.relay {
            relay.progress(self.phase);
            self.collector.take_forwarded();
        }
        let horizon = self.collector.horizon(self.monitored());
        if horizon > before {
            self.collector.hand_on(horizon, self.supervisor);
        }
    }

    /// Books each worker's waits since the last look, and the rest of that time to what it is busy with. Returns
    /// those seconds.
    fn account_time(&mut self) -> f64 {
        let now = Instant::now();
        let passed = (now - std::mem::replace(&mut self.accounted.0, now)).as_secs_f64();
        self.clock.seconds += passed;
        for (worker, indicator) in self.phase.local().map(|worker| (worker, &self.phase.indicators[worker])) {
            let (seconds, busy_with) = (&mut self.collector.figures[worker].seconds, &mut self.clock.busy_with[worker]);
            *busy_with = match indicator.current() {
                Activity::Waiting | Activity::Output | Activity::Resting => *busy_with,
                activity => activity,
            };
            let shown = [indicator.present.seconds(), indicator.waiting.seconds(), indicator.output.seconds()];
            let before = std::mem::replace(&mut self.accounted.1[worker], shown);
            let [present, waiting, output] = [0, 1, 2].map(|watch| (shown[watch] - before[watch]).max(0.0));
            seconds[Activity::Waiting as usize] += waiting;
            seconds[Activity::Output as usize] += output;
            seconds[Activity::Resting as usize] += (passed - present).max(0.0);
            seconds[*busy_with as usize] += (present - waiting - output).max(0.0);
        }
        passed
    }

    pub(crate) fn tick_if_due(&mut self) {
        if Instant::now() < self.next_tick() {
            return;
        }
        // Workers answer a tick, so their counts are about as old as the last one. Ticks come unevenly on busy cores.
        let since_accounted = self.account_time();
        let age =
            self.collector.counted_at.map_or(since_accounted, |at| since_accounted.min(at.elapsed().as_secs_f64()));
        let time = self.collector.horizon(self.monitored()).time.min(self.phase.options.until);
        let Self { phase, collector, supervisor, clock, .. } = self;
        let passed = std::mem::replace(&mut clock.last_tick, Instant::now()).elapsed().as_secs_f64();
        let workers = phase.placement.places().len();
        match supervisor.tick(Progress { time, committed: collector.committed() }, &collector.figures) {
            Directive::Proceed => {}
            Directive::Rest => {
                self.rest_wanted = true;
                phase.lower_fence();
            }
            Directive::Abort(message) => phase.halt(Ending::Broken(Failure::Aborted(message))),
        }
        if phase.is_balanced && phase.options.ranks.is_leader() {
            let counts = collector.figures[..workers].iter().map(|figures| figures.counts);
            let work: Vec<WorkDone> =
                counts.clone().map(|own| WorkDone { committed: own.committed, cost: own.event_seconds }).collect();
            // Tests are short, and should have regions moved all the same.
            let passed = if phase.options.perturbation.is_some() { 20.0 * passed } else { passed };
            if clock.balancer.observe(passed, time / phase.options.until, &work, counts.map(|own| own.pending).sum()) {
                phase.lower_fence();
            }
        }
        let reading = Reading { seconds: clock.seconds - age, ..clock.reading(collector, time) };
        if phase.options.ranks.is_leader() && clock.tuner.as_mut().is_some_and(|tuner| tuner.observe(reading)) {
            phase.lower_fence();
        }
        phase.control.allowance.store(supervisor.allowance(), Relaxed);
        phase.control.ticks.fetch_add(1, Relaxed);
    }

    /// Returns whether the supervisor asked for a rest.
    pub(crate) fn finish(mut self) -> bool {
        self.account_time();
        self.clock.resting_since = Some(Instant::now());
        self.clock.was_for_plan = self.clock.balancer.wants_a_plan() && !self.rest_wanted;
        self.rest_wanted
    }
}
