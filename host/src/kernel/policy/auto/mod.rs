//! `--sync auto`: choosing the synchronizer and the thread count while the run goes on.
//!
//! The auto-tuner measures the committed rate, and now and then lets another candidate run for a moment. The faster one
//! stays. A trial's work counts like any other, so a trial costs only the difference in speed and two rests, and those
//! losses are kept to a small share of the run. The auto-tuner knows synchronizers only by what they declare and by
//! what it measures.

mod candidate;
mod logbook;
mod rate_meter;

use candidate::Candidate;
pub(crate) use candidate::{Choice, RunProfile};
pub use logbook::{Logbook, Move, Stint};
pub(crate) use rate_meter::Reading;
use rate_meter::{Measurement, RateMeter};
use warphost_sdk::abi::sync::Overhead;

/// The share of the run that trials may lose.
const BUDGET: f64 = 0.015;
/// The share of the run that may be lost for the two trials that matter most: of one thread, and of the candidate with
/// the highest best case while one thread runs.
const URGENT_BUDGET: f64 = 0.05;
/// The shortest (`.0`) and the longest (`.1`) measurement, in seconds. Within those limits a run has about
/// [`MEASUREMENTS_PER_RUN`].
const MEASUREMENT_SECONDS: (f64, f64) = (0.009, 0.08);
const MEASUREMENTS_PER_RUN: f64 = 120.0;
/// A candidate is tried only if it might be this many times as fast.
const WORTH_A_TRIAL: f64 = 1.1;
/// A candidate on trial stays if it is `.0` times as fast as the incumbent, or `.1` times if it is the heavier of the
/// two.
const MARGIN: (f64, f64) = (1.03, 1.1);
/// A trial is cut short if its rate is below this share of the incumbent's.
const CUT_SHORT_BELOW: f64 = 0.75;
/// If the rate is off by this factor for two measurements in a row, the workload or the machine has changed.
const SHIFT: f64 = 1.4;
/// The estimated seconds of a switch: `.0` in any case, plus `.1` for each pending event if the thread count changes.
const SWITCH: (f64, f64) = (3e-4, 3e-8);
/// A run starts on one thread if moving its events to several threads later would take fewer seconds than this.
const CHEAP_SWITCH: f64 = 0.002;

/// The candidate that ran before a trial.
#[derive(Clone, Copy)]
struct Incumbent {
    index: usize,
    /// The incumbent's last measurement, and its recent measurements together.
    measurement: Measurement,
    recent: Measurement,
    /// When the trial began.
    since: f64,
    /// How long the incumbent took between its last two advances of the commit horizon.
    step_seconds: f64,
}

/// Chooses the synchronizer and the thread count by timing trials of the candidates.
#[derive(Default)]
pub(crate) struct AutoTuner {
    profile: RunProfile,
    candidates: Vec<Candidate>,
    running: usize,
    /// The candidate to switch to at the next rest, and why.
    wanted: Option<(usize, String)>,
    incumbent: Option<Incumbent>,
    meter: RateMeter,
    /// The running candidate's last few measurements. Trials follow bad measurements, so the last one alone would make
    /// any rival look good.
    recent: Measurement,
    /// The reading at which the running candidate took over.
    since: Reading,
    /// The rate that the candidates' ratios hold for, and how many measurements in a row have been far from that rate.
    settled: Option<(f64, u32)>,
    /// The rate of one thread when it last lost a trial, or zero.
    sequential_rate: f64,
    /// What the last switch took, to the same number of threads and to another.
    switch_seconds: [Option<f64>; 2],
    logbook: Logbook,
}

impl AutoTuner {
    /// The first of `syncs` is the reference, which runs on one thread.
    pub(crate) fn new(syncs: &[(&'static str, Option<Overhead>)], profile: RunProfile) -> Self {
        let (candidates, mut logbook) = (Candidate::all(syncs, profile), Logbook::default());
        let unfit = candidates.iter().filter(|candidate| candidate.is_unfit);
        logbook.unfit.extend(unfit.map(|candidate| (candidate.name, "the model declares no lookahead".into())));
        logbook.unfit.dedup();
        Self { profile, candidates, logbook, ..Self::default() }
    }

    /// The candidate to start with, or `None` if all have refused. Every rank makes the same choice.
    pub(crate) fn first_choice(&mut self) -> Option<Choice> {
        let is_small = SWITCH.1 * (self.profile.pending as f64) < CHEAP_SWITCH;
        let order = |candidate: &Candidate| {
            let is_last = (candidate.choice.sync == 0) != is_small;
            let overhead = candidate.overhead.map_or(u64::MAX, |overhead| overhead.per_event as u64);
            (candidate.overhead.is_none(), is_last, u32::MAX - candidate.choice.threads, overhead)
        };
        let (index, first) = self.fitting().min_by_key(|(_, candidate)| order(candidate))?;
        let choice = first.choice;
        let reason = match choice.sync {
            0 if self.fitting().count() == 1 => "nothing else fits so few threads",
            0 => "a small run starts on one thread, to have a yardstick",
            _ => "it declares the least overhead of those that fit",
        };
        self.wanted = Some((index, reason.into()));
        Some(choice)
    }

    fn fitting(&self) -> impl Iterator<Item = (usize, &Candidate)> {
        self.candidates.iter().enumerate().filter(|(_, candidate)| !candidate.is_unfit)
    }

    /// What to switch to at this rest.
    pub(crate) fn wanted(&self) -> Option<Choice> {
        self.wanted.as_ref().map(|&(index, _)| self.candidates[index].choice)
    }

    /// Whether readings should come quickly, since a slow candidate may be running.
    pub(crate) fn wants_quick_readings(&self) -> bool {
        self.incumbent.is_some() || (self.settled.is_none() && self.candidates.len() > 1)
    }

    /// Hears that the wanted candidate has taken over, and how long the switch took unless it is the start of the run.
    pub(crate) fn note_switch(&mut self, now: Reading, seconds: Option<f64>) {
        let Some((index, reason)) = self.wanted.take() else { return };
        if let Some(seconds) = seconds {
            self.logbook.add(self.stint(now));
            self.switch_seconds[usize::from(self.changes_threads(index))] = Some(seconds + SWITCH.0);
            self.logbook.trial_seconds += seconds;
        }
        if let Some(incumbent) = &mut self.incumbent {
            if incumbent.measurement.steps == 0 {
                // The rest has waited for the end of the model's step, and a whole step is the better baseline.
                let whole = self.meter.read(now).0;
                (incumbent.measurement, incumbent.recent) = (whole, whole);
            }
            (incumbent.since, incumbent.step_seconds) = (now.seconds, self.meter.step_seconds());
        }
        (self.running, self.since) = (index, now);
        self.meter.restart(now);
        self.record(reason);
    }

    /// Hears that the wanted candidate has no plan for the run.
    pub(crate) fn note_refusal(&mut self, now: Reading, reason: String) {
        let Some((index, _)) = self.wanted.take() else { return };
        (self.candidates[index].is_unfit, self.incumbent) = (true, None);
        self.logbook.unfit.push((self.candidates[index].name, reason));
        self.logbook.unfit.dedup();
        self.meter.restart(now);
    }

    fn record(&mut self, reason: String) {
        let (Candidate { name, choice, .. }, Reading { seconds, time, .. }) =
            (&self.candidates[self.running], self.meter.last);
        self.logbook.enter(Move { seconds, time, sync: name, threads: choice.threads, reason });
    }

    fn stint(&self, now: Reading) -> Stint {
        let (Candidate { name, choice, .. }, since) = (&self.candidates[self.running], self.since);
        let (seconds, events) = (now.seconds - since.seconds, now.committed - since.committed);
        Stint { sync: name, threads: choice.threads, seconds, events }
    }

    pub(crate) fn logbook(&self, now: Reading) -> Logbook {
        let mut logbook = self.logbook.clone();
        logbook.add(self.stint(now));
        logbook
    }

    fn changes_threads(&self, index: usize) -> bool {
        self.candidates[index].choice.threads != self.candidates[self.running].choice.threads
    }

    fn switch_seconds(&self, index: usize) -> f64 {
        let changes_threads = self.changes_threads(index);
        let moving = if changes_threads { SWITCH.1 * self.meter.last.pending as f64 } else { 0.0 };
        self.switch_seconds[usize::from(changes_threads)].unwrap_or(SWITCH.0 + moving)
    }

    /// About how much longer the run takes. Events may run out long before the end, so it is never taken to be very
    /// long.
    fn seconds_left(&self, measurement: &Measurement) -> f64 {
        let Reading { seconds, time, .. } = self.meter.last;
        (measurement.seconds * (self.profile.until - time) / measurement.time).min(30.0 * seconds)
    }

    fn measurement_seconds(&self, measurement: &Measurement) -> f64 {
        ((self.meter.last.seconds + self.seconds_left(measurement)) / MEASUREMENTS_PER_RUN)
            .clamp(MEASUREMENT_SECONDS.0, MEASUREMENT_SECONDS.1)
    }

    /// Asks for a switch to the candidate that a random number picks. Only perturbation for tests calls this.
    pub(crate) fn force_switch(&mut self, number: usize) {
        let pick = self.fitting().nth(number % self.candidates.len()).map(|(index, _)| index);
        if let Some(index) = pick.filter(|_| self.wanted.is_none()) {
            (self.wanted, self.incumbent) = (Some((index, "it was picked at random".into())), None);
        }
    }

    /// Takes a reading, and returns whether the auto-tuner wants a rest for a switch.
    pub(crate) fn observe(&mut self, now: Reading) -> bool {
        if self.wanted.is_some() {
            return true;
        }
        let (measurement, is_warm) = self.meter.read(now);
        if let Some(incumbent) = self.incumbent {
            self.judge(incumbent, measurement, is_warm);
        } else if is_warm && measurement.is_complete(self.measurement_seconds(&measurement)) {
            self.meter.next_measurement();
            self.recent = self.recent.then(measurement);
            self.watch_for_shift(self.recent.rate());
            self.watch_sequential_rate(self.recent.rate());
            self.begin_trial(measurement);
        } else if self.settled.is_none()
            && measurement.seconds > 2.0 * MEASUREMENT_SECONDS.0
            && self.candidates[self.running].choice.sync == 0
        {
            // With steps or events this slow, a complete measurement of one thread is not worth waiting for.
            (self.settled, self.recent) = (Some((measurement.rate(), 0)), measurement);
            self.begin_trial(measurement);
        }
        self.wanted.is_some()
    }

    fn watch_for_shift(&mut self, rate: f64) {
        let (settled, measurements) = self.settled.get_or_insert((rate, 0));
        *measurements = if (*settled / SHIFT..=*settled * SHIFT).contains(&rate) { 0 } else { *measurements + 1 };
        if *measurements == 2 {
            self.settled = Some((rate, 0));
            self.candidates.iter_mut().for_each(|each| (each.ratio, each.due, each.losses) = (None, 0.0, 0));
        }
    }

    /// Makes a trial of one thread due at once if the rate falls below what one thread last achieved. On a shared
    /// machine a core's speed can change from one second to the next, so the earlier trial may have misled.
    fn watch_sequential_rate(&mut self, rate: f64) {
        if rate < self.sequential_rate && self.candidates[self.running].choice.sync != 0 {
            self.sequential_rate = 0.0;
            let alone = self.candidates.iter_mut().filter(|candidate| candidate.choice.sync == 0);
            alone.for_each(|candidate| (candidate.ratio, candidate.due) = (None, 0.0));
        }
    }

    fn begin_trial(&mut self, measurement: Measurement) {
        let (running, now, recent) = (&self.candidates[self.running], self.meter.last.seconds, self.recent);
        let best_case_from = |candidate: &Candidate, measurement: &Measurement| {
            candidate.best_case(running, measurement, self.profile) / measurement.rate().max(1.0)
        };
        let best_case = |rival: &Candidate| best_case_from(rival, &recent).min(best_case_from(rival, &measurement));
        let left = self.seconds_left(&recent);
        let others = || self.fitting().filter(|&(index, _)| index != self.running);
        let best_of_cases = others().map(|(_, candidate)| best_case(candidate)).fold(0.0, f64::max);
        let is_urgent = |candidate: &Candidate| {
            candidate.ratio.is_none()
                && (candidate.choice.sync == 0 || (running.choice.sync == 0 && best_case(candidate) == best_of_cases))
        };
        let is_affordable = |&(index, candidate): &(usize, &Candidate)| {
            let loss = 2.0 * self.switch_seconds(index)
                + measurement.seconds * (1.0 - candidate.ratio.unwrap_or(0.5)).max(0.0);
            let gain = left * (1.0 - 1.0 / best_case(candidate));
            let within = |share: f64, loss: f64| self.logbook.trial_seconds + loss <= share * (now + left);
            // The running candidate must have been measured for at least as long as switching there and back takes.
            gain > 4.0 * loss
                && now - self.since.seconds >= 2.0 * self.switch_seconds(index)
                && if is_urgent(candidate) { within(URGENT_BUDGET, 0.0) } else { within(BUDGET, loss) }
        };
        let promise =
            |candidate: &Candidate| (is_urgent(candidate), candidate.ratio.unwrap_or(0.7 * best_case(candidate)));
        let due = others().filter(|(_, candidate)| candidate.due <= now && best_case(candidate) >= WORTH_A_TRIAL);
        let affordable = due.filter(is_affordable);
        let pick = affordable.reduce(|best, other| if promise(other.1) > promise(best.1) { other } else { best });
        if let Some((index, _)) = pick {
            let workers = f64::from(running.choice.threads * self.profile.ranks);
            let reason = format!(
                "on trial, since {} commits {:.0} events a second, waits {:.0}% of the time and undoes {:.1}% of its work",
                running.label(),
                measurement.rate(),
                100.0 * measurement.waiting / (workers * measurement.seconds),
                100.0 * measurement.wasted / (measurement.committed + measurement.wasted).max(1.0),
            );
            self.incumbent =
                Some(Incumbent { index: self.running, measurement, recent, since: now, step_seconds: 0.0 });
            self.wanted = Some((index, reason));
        }
    }

    /// Ends the trial if enough has been measured, and keeps the faster of the tried candidate and the incumbent.
    fn judge(&mut self, incumbent: Incumbent, measurement: Measurement, is_warm: bool) {
        let Incumbent { index, measurement: rival, recent, since, step_seconds } = incumbent;
        let to_beat = rival.rate().max(recent.rate()).max(1e-9);
        let (ratio, now) = (measurement.rate() / to_beat, self.meter.last.seconds);
        let (lasted, wanted) = (now - since, self.measurement_seconds(&rival));
        let margin =
            if self.candidates[self.running].is_heavier_than(&self.candidates[index]) { MARGIN.1 } else { MARGIN.0 };
        // A candidate that seems to win costs nothing to keep running, and so has to keep its lead for longer.
        let is_decided = is_warm && measurement.is_complete(if ratio > margin { 3.0 * wanted } else { wanted });
        let has_had_time =
            if is_warm { measurement.seconds >= rival.seconds / 2.0 } else { lasted >= 2.0 * rival.seconds };
        // Within a step, work may be done and not yet committed.
        let is_telling = measurement.is_at_step || self.meter.stalled() > 2.0 * step_seconds;
        if !(is_decided || (has_had_time && is_telling && ratio < CUT_SHORT_BELOW)) {
            return;
        }
        let (tried, has_won) = (self.running, ratio > margin);
        let loss = lasted * (1.0 - ratio).max(0.0);
        let price = loss + 2.0 * self.switch_seconds(index) + 0.1 * lasted;
        (self.incumbent, self.logbook.trial_seconds) = (None, self.logbook.trial_seconds + loss);
        let loser = &mut self.candidates[if has_won { index } else { tried }];
        // The loser is tried again later, since one trial can mislead: a core's speed varies on a shared machine.
        loser.due = now + price / BUDGET * 2f64.powi(loser.losses.min(1));
        (loser.ratio, loser.losses) = (Some(if has_won { 1.0 / ratio } else { ratio }), loser.losses + 1);
        if loser.choice.sync == 0 {
            self.sequential_rate = if has_won { to_beat } else { measurement.rate() };
        }
        let loser = loser.label();
        if has_won {
            (self.candidates[tried].losses, self.settled) = (0, Some((measurement.rate(), 0)));
            self.recent = measurement;
            self.meter.next_measurement();
            self.record(format!("it stays, since it is {:.2} times as fast as {loser}", ratio.min(999.0)));
        } else {
            self.wanted = Some((index, format!("it is back, since {loser} was {ratio:.2} times as fast")));
        }
    }
}

#[cfg(test)]
mod tests;
