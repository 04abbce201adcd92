//! What one worker has committed.

use std::mem;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use warphost_sdk::abi::model::{Delta, Row};
use warphost_sdk::abi::statistics::StatisticInfo;

use super::measurements::{LevelChange, counting_start, statistic_value};
use super::{Counts, Decision};
use crate::kernel::base::{Event, Stamp};
use crate::kernel::config::{Options, Samples, TraceFilter};
use crate::kernel::model::Model;
use crate::kernel::placement::Blocks;
use crate::kernel::state::{EffectBuffer, Marks, Streak};
use crate::statistics::Observations;

/// With this much output waiting, a worker reports without being asked.
const REPORT_SIZE: usize = 4096;
/// One event in this many counts towards the load. Counting all would take the entities' room in the cache.
const LOAD_SAMPLING: u64 = 16;

/// A committed row, or a traced event, with its place in the order.
#[derive(Serialize, Deserialize)]
pub(crate) struct OrderedRow {
    pub(crate) event: Event,
    /// How many equal events ran before this one. It orders the rows of equal events that ran on different workers.
    pub(crate) repeat: u32,
    /// The row, or `None` if this stands for the traced event itself.
    pub(crate) row: Option<Row>,
}

/// Committed output on its way from a worker.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Report {
    pub(crate) worker: usize,
    /// The worker has now reported all its events before this stamp.
    pub(crate) horizon: Stamp,
    pub(crate) counts: Counts,
    /// When `counts` were made, if that was in this process.
    #[serde(skip)]
    pub(crate) counted_at: Option<Instant>,
    pub(crate) decisions: Vec<Decision>,
    /// Changes of the counters, each with the first sample that shows them. They are wider than a counter, so that
    /// whether a counter overflows does not depend on how its changes are spread over workers.
    pub(crate) changes: Vec<(u64, Vec<i128>)>,
    pub(crate) level_changes: Vec<LevelChange>,
    pub(crate) rows: Vec<OrderedRow>,
}

/// Adds up one worker's committed events, and keeps their output until the worker's next [`Report`].
pub(crate) struct CommitBuffer {
    committed: u64,
    /// The sum of the committed events' fingerprints.
    fingerprints: u64,
    /// The time of the latest committed event, or zero.
    latest: f64,
    /// For each block, a random sample of the events committed under the current plan.
    load: Vec<u64>,
    blocks: Blocks,
    samples: Samples,
    counters: usize,
    statistics: &'static [StatisticInfo],
    /// Observations count only after this time.
    counting_start: f64,
    /// The observations of each statistic. They need no order, so they stay here until the run's summary is wanted.
    observations: Vec<Observations>,
    trace: Option<TraceFilter>,
    /// An event is considered for the load and the trace only if these bits of its fingerprint are clear. One test
    /// serves both, so tracing costs nothing while it is off.
    sampling_mask: u64,
    /// The times that the last entry of `report.changes` covers: after `.0`, up to and including `.1`.
    interval: (f64, f64),
    report: Report,
}

const NO_INTERVAL: (f64, f64) = (0.0, 0.0);

/// The later of two times. It is one instruction, where `f64::max` takes several to look for NaN.
#[inline(always)]
fn later(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}

impl CommitBuffer {
    pub(crate) fn new(blocks: Blocks, options: &Options, model: &Model, warm_up: f64) -> Self {
        let (load, report) = (vec![0; blocks.count()], Report::default());
        let (samples, trace) = (options.samples, options.trace.clone());
        let sampling_mask = if trace.is_some() { 0 } else { LOAD_SAMPLING - 1 };
        let interval = NO_INTERVAL;
        Self {
            committed: 0,
            fingerprints: 0,
            latest: 0.0,
            load,
            blocks,
            samples,
            counters: model.counters().len(),
            statistics: model.statistics(),
            counting_start: counting_start(warm_up),
            observations: vec![Observations::default(); model.statistics().len()],
            trace,
            sampling_mask,
            interval,
            report,
        }
    }

    /// Counts a committed event, which has to precede [`Self::enter_output`] for it. `repeat` gives the number of equal
    /// events that ran before it.
    #[inline(always)]
    pub(crate) fn enter(&mut self, event: &Event, repeat: impl FnOnce() -> u32) {
        (self.committed, self.latest) = (self.committed + 1, later(self.latest, event.time));
        let fingerprint = event.fingerprint();
        self.fingerprints = self.fingerprints.wrapping_add(fingerprint);
        if fingerprint & self.sampling_mask == 0 {
            self.load[self.blocks.of(event.to.region)] += u64::from(fingerprint.is_multiple_of(LOAD_SAMPLING));
            if self.trace.is_some() {
                self.trace(event, repeat());
            }
        }
    }

    pub(crate) fn committed(&self) -> u64 {
        self.committed
    }

    /// The time of the latest committed event, if there is one.
    pub(crate) fn last_event_time(&self) -> Option<f64> {
        (self.committed > 0).then_some(self.latest)
    }

    /// The sum of the committed events' fingerprints.
    pub(crate) fn fingerprints(&self) -> u64 {
        self.fingerprints
    }

    pub(crate) fn observations(&self) -> &[Observations] {
        &self.observations
    }

    /// For each block, a random sample of the events committed under the current plan. The caller ages and resets it.
    pub(crate) fn load(&mut self) -> &mut [u64] {
        &mut self.load
    }

    pub(crate) fn is_tracing(&self) -> bool {
        self.trace.is_some()
    }

    /// Enters events that have no output and are not traced, and returns how many.
    #[inline(always)]
    pub(crate) fn enter_each<'e>(&mut self, events: impl Iterator<Item = &'e Event>) -> u64 {
        let (mut count, mut fingerprints, mut latest) = (0, self.fingerprints, self.latest);
        events.for_each(|event| {
            let fingerprint = event.fingerprint();
            (count, fingerprints, latest) =
                (count + 1, fingerprints.wrapping_add(fingerprint), later(latest, event.time));
            if fingerprint.is_multiple_of(LOAD_SAMPLING) {
                self.load[self.blocks.of(event.to.region)] += 1;
            }
        });
        (self.committed, self.fingerprints, self.latest) = (self.committed + count, fingerprints, latest);
        count
    }

    /// Enters the events of a streak that has just run for good, and returns how many they were.
    #[inline(never)]
    pub(crate) fn enter_streak(&mut self, streak: &Streak, effects: &mut EffectBuffer) -> u32 {
        if !effects.has_output() && !self.is_tracing() {
            return self.enter_each(streak.handled().map(|(event, _)| event)) as u32;
        }
        let (mut start, before) = (Marks::default(), self.committed);
        for (event, outcome) in streak.handled() {
            self.enter(event, || 0);
            self.enter_output(event, 0, effects.output(mem::replace(&mut start, outcome.end())..outcome.end()));
        }
        (self.committed - before) as u32
    }

    #[cold]
    fn trace(&mut self, event: &Event, repeat: u32) {
        if self.trace.as_ref().is_some_and(|filter| filter.admits(event.time, event.to)) {
            self.report.rows.push(OrderedRow { event: event.clone(), repeat, row: None });
        }
    }

    /// Enters an event that has just run for good, taking its output from the effects.
    pub(crate) fn enter_for_good(&mut self, event: &Event, effects: &mut EffectBuffer) {
        self.enter(event, || 0);
        effects.drain_output(|output| self.enter_output(event, 0, output));
    }

    /// Takes the output of an event, leaving its rows empty.
    pub(crate) fn enter_output(&mut self, event: &Event, repeat: u32, (deltas, rows): (&[Delta], &mut [Row])) {
        if !deltas.is_empty() {
            if !(self.interval.0 < event.time && event.time <= self.interval.1) {
                self.turn_to(event.time);
            }
            let (_, changes) = self.report.changes.last_mut().expect("turning to an interval adds its changes");
            let mut has_values = false;
            for &Delta { counter, change } in deltas {
                match changes.get_mut(counter as usize) {
                    Some(total) => *total += i128::from(change),
                    None => has_values = true,
                }
            }
            if has_values {
                self.enter_values(event.time, deltas);
            }
        }
        for row in rows {
            self.report.rows.push(OrderedRow { event: event.clone(), repeat, row: Some(mem::take(row)) });
        }
    }

    /// Takes those of an event's deltas that are values for statistics.
    #[inline(never)]
    fn enter_values(&mut self, time: f64, deltas: &[Delta]) {
        for delta in deltas.iter().filter(|delta| delta.counter as usize >= self.counters) {
            let (statistic, value) = statistic_value(delta).expect("a delta is for a counter or for a statistic");
            if self.statistics[statistic].is_level {
                self.report.level_changes.push(LevelChange { time, statistic: statistic as u32, change: value });
            } else if time > self.counting_start {
                self.observations[statistic].add(value);
            }
        }
    }

    /// Starts a new entry of changes, for the first sample that shows an event at this time.
    #[cold]
    fn turn_to(&mut self, time: f64) {
        let index = self.samples.index_after(time);
        self.interval =
            (index.checked_sub(1).map_or(-1.0, |before| self.samples.time(before)), self.samples.time(index));
        self.report.changes.push((index, vec![0; self.counters]));
    }

    pub(crate) fn has_much_to_report(&self) -> bool {
        self.report.rows.len() + self.report.changes.len() + self.report.level_changes.len() >= REPORT_SIZE
    }

    pub(crate) fn decide(&mut self, decision: Decision) {
        self.report.decisions.push(decision);
    }

    pub(crate) fn take_report(&mut self, worker: usize, horizon: Stamp, counts: Counts) -> Report {
        self.interval = NO_INTERVAL;
        Report { worker, horizon, counts, counted_at: Some(Instant::now()), ..mem::take(&mut self.report) }
    }
}
