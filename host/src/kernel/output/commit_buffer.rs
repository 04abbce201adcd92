//! What one worker has committed.

use std::mem;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use warphost_sdk::abi::Stamp;
use warphost_sdk::abi::model::{Delta, Effects, Row};

use super::figures::{Counts, Decision};
use crate::kernel::base::Event;
use crate::kernel::config::{Options, Samples, TraceFilter};
use crate::kernel::placement::Blocks;
use crate::kernel::state::StreakOutcome;

/// With this much output waiting, a worker reports without being asked.
const REPORT_SIZE: usize = 4096;
/// One event in this many counts towards the load. Counting all would take the entities' room in the cache.
const LOAD_SAMPLING: u64 = 16;

/// A committed row, or a traced event, with its place in the order.
#[derive(Serialize, Deserialize)]
pub(crate) struct OrderedRow {
    pub(crate) event: Event,
    /// How many equal events came first, where they may have run on other workers.
    pub(crate) repeat: u32,
    /// `None` for the event itself.
    pub(crate) row: Option<Row>,
}

/// Committed output on its way from a worker.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Report {
    pub(crate) worker: usize,
    /// The worker has now reported all its events before this.
    pub(crate) horizon: Stamp,
    pub(crate) counts: Counts,
    /// When they were counted, if that was in this process.
    #[serde(skip)]
    pub(crate) counted_at: Option<Instant>,
    pub(crate) decisions: Vec<Decision>,
    /// Changes of the counters, each with the first sample that shows them.
    pub(crate) changes: Vec<(u64, Vec<i64>)>,
    pub(crate) rows: Vec<OrderedRow>,
}

pub(crate) struct CommitBuffer {
    pub(crate) committed: u64,
    /// The sum of the committed events' fingerprints.
    pub(crate) digest: u64,
    /// For each block, a random sample of the events committed under the current plan.
    pub(crate) load: Vec<u64>,
    blocks: Blocks,
    samples: Samples,
    counters: usize,
    trace: Option<TraceFilter>,
    /// An event needs a closer look if these bits of its fingerprint are clear, so tracing costs nothing while it is off.
    sampling_mask: u64,
    /// The last of `report.changes` is for times after the first of these, up to and including the second.
    interval: (f64, f64),
    report: Report,
}

const NO_INTERVAL: (f64, f64) = (0.0, 0.0);

impl CommitBuffer {
    pub(crate) fn new(blocks: Blocks, options: &Options, counters: usize) -> Self {
        let (load, report) = (vec![0; blocks.count()], Report::default());
        let (samples, trace) = (options.samples, options.trace.clone());
        let sampling_mask = if trace.is_some() { 0 } else { LOAD_SAMPLING - 1 };
        Self {
            committed: 0,
            digest: 0,
            load,
            blocks,
            samples,
            counters,
            trace,
            sampling_mask,
            interval: NO_INTERVAL,
            report,
        }
    }

    /// Enters an event, before its output. `repeat` is as in [`OrderedRow`].
    #[inline(always)]
    pub(crate) fn enter(&mut self, event: &Event, repeat: impl FnOnce() -> u32) {
        self.committed += 1;
        let fingerprint = event.fingerprint();
        self.digest = self.digest.wrapping_add(fingerprint);
        if fingerprint & self.sampling_mask == 0 {
            self.load[self.blocks.of(event.to.region)] += u64::from(fingerprint.is_multiple_of(LOAD_SAMPLING));
            if self.trace.is_some() {
                self.trace(event, repeat());
            }
        }
    }

    pub(crate) fn is_tracing(&self) -> bool {
        self.trace.is_some()
    }

    /// Enters events that have no output and are not traced, and returns how many.
    #[inline(always)]
    pub(crate) fn enter_each<'e>(&mut self, events: impl Iterator<Item = &'e Event>) -> u64 {
        let (mut count, mut digest) = (0, self.digest);
        events.for_each(|event| {
            let fingerprint = event.fingerprint();
            (count, digest) = (count + 1, digest.wrapping_add(fingerprint));
            if fingerprint.is_multiple_of(LOAD_SAMPLING) {
                self.load[self.blocks.of(event.to.region)] += 1;
            }
        });
        (self.committed, self.digest) = (self.committed + count, digest);
        count
    }

    /// Enters the events that have just run for good from the end of a sorted list, and returns how many.
    #[inline(never)]
    pub(crate) fn enter_streak(&mut self, sorted: &[Event], outcomes: &[StreakOutcome], effects: &mut Effects) -> u32 {
        let handled = sorted.iter().rev().zip(outcomes).filter(|(_, taken)| !taken.is_retracted());
        if effects.deltas.len() | effects.rows.len() == 0 && !self.is_tracing() {
            return self.enter_each(handled.map(|(event, _)| event)) as u32;
        }
        let (mut start, before) = ([0; 4], self.committed);
        for (event, taken) in handled {
            let end = taken.ends().map(|end| end as usize);
            self.enter(event, || 0);
            self.enter_output(event, 0, &effects.deltas[start[2]..end[2]], &mut effects.rows[start[3]..end[3]]);
            start = end;
        }
        effects.deltas.clear();
        effects.rows.clear();
        (self.committed - before) as u32
    }

    #[cold]
    fn trace(&mut self, event: &Event, repeat: u32) {
        if self.trace.as_ref().is_some_and(|filter| filter.admits(event.time, event.to)) {
            self.report.rows.push(OrderedRow { event: event.clone(), repeat, row: None });
        }
    }

    /// Enters an event that has just run for good, taking its output from the effects.
    #[inline(always)]
    pub(crate) fn enter_for_good(&mut self, event: &Event, effects: &mut Effects) {
        self.enter(event, || 0);
        if effects.deltas.len() | effects.rows.len() != 0 {
            self.enter_output(event, 0, &effects.deltas, &mut effects.rows);
            effects.deltas.clear();
            effects.rows.clear();
        }
    }

    /// Takes the output of an event, leaving its rows empty.
    #[inline]
    pub(crate) fn enter_output(&mut self, event: &Event, repeat: u32, deltas: &[Delta], rows: &mut [Row]) {
        if !deltas.is_empty() {
            if !(self.interval.0 < event.time && event.time <= self.interval.1) {
                self.turn_to(event.time);
            }
            let (_, changes) = self.report.changes.last_mut().expect("turning to an interval adds its changes");
            for &Delta { counter, change } in deltas {
                changes[counter as usize] = changes[counter as usize].wrapping_add(change);
            }
        }
        for row in rows {
            self.report.rows.push(OrderedRow { event: event.clone(), repeat, row: Some(mem::take(row)) });
        }
    }

    #[cold]
    fn turn_to(&mut self, time: f64) {
        let index = self.samples.index_after(time);
        self.interval =
            (index.checked_sub(1).map_or(-1.0, |before| self.samples.time(before)), self.samples.time(index));
        self.report.changes.push((index, vec![0; self.counters]));
    }

    pub(crate) fn has_much_to_report(&self) -> bool {
        self.report.rows.len() + self.report.changes.len() >= REPORT_SIZE
    }

    pub(crate) fn decide(&mut self, decision: Decision) {
        self.report.decisions.push(decision);
    }

    pub(crate) fn take_report(&mut self, worker: usize, horizon: Stamp, counts: Counts) -> Report {
        self.interval = NO_INTERVAL;
        Report { worker, horizon, counts, counted_at: Some(Instant::now()), ..mem::take(&mut self.report) }
    }
}
