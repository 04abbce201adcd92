//! Merging the workers' committed output into the order of events. Only the leader merges: the other ranks forward
//! their reports to it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Instant;

use super::commit_buffer::OrderedRow;
use super::measurements::LevelChange;
use super::{Decision, Measurements, Report, Supervisor, WorkerFigures, hand_over};
use crate::kernel::base::{Event, Failure, Stamp};
use crate::kernel::comm::{Packet, Ranks, Reader, Topic};
use crate::kernel::config::{Options, Samples};
use crate::kernel::model::Model;

/// Holds the workers' reports until every worker has passed them, and then hands the output to the supervisor in order.
pub(crate) struct Collector {
    ranks: Ranks,
    samples: Samples,
    /// The next sample to hand on, with its time.
    next_sample: (u64, f64),
    counter_names: Vec<String>,
    /// The counters as of the last sample handed on.
    counters: Vec<i64>,
    /// The counters' later changes, by the index of the first sample that shows them.
    changes: BTreeMap<u64, Vec<i128>>,
    rows: Vec<OrderedRow>,
    /// The levels as of the last horizon, and the observations of the saved run that this run resumed.
    pub(crate) measurements: Measurements,
    /// The levels' later changes.
    level_changes: Vec<LevelChange>,
    /// Each worker's horizon, from its last report.
    horizons: Vec<Stamp>,
    pub(crate) figures: Vec<WorkerFigures>,
    /// When the newest of the counts in `figures` were made.
    pub(crate) counted_at: Option<Instant>,
    pub(crate) decisions: Vec<Decision>,
    /// How many events were committed before the saved run that this run resumed.
    earlier: u64,
}

impl Collector {
    /// `earlier` has the statistics of the saved run that the run goes on from, if there is one.
    pub(crate) fn new(options: &Options, model: &Model, earlier: Measurements, warm_up: f64) -> Self {
        let threads = options.workers() as usize;
        Self {
            ranks: options.ranks.clone(),
            samples: options.samples,
            next_sample: (0, 0.0),
            counter_names: model.counters().iter().map(|counter| counter.name.to_string()).collect(),
            counters: vec![0; model.counters().len()],
            changes: BTreeMap::new(),
            rows: Vec::new(),
            measurements: earlier.adapted(model.statistics().len(), warm_up),
            level_changes: Vec::new(),
            horizons: vec![Stamp::ZERO; threads],
            figures: vec![WorkerFigures::default(); threads],
            counted_at: None,
            decisions: Vec::new(),
            earlier: 0,
        }
    }

    /// Goes on from a run whose samples before `time` were handed on, and which left these counters.
    pub(crate) fn skip_to(&mut self, time: f64, committed: u64, counters: &[i64]) {
        self.earlier = committed;
        let index = self.samples.index_after(time);
        self.next_sample = (index, self.samples.time(index));
        self.counters.iter_mut().zip(counters).for_each(|(counter, saved)| *counter = *saved);
    }

    /// Takes in a worker's report, or on another rank than the leader forwards it.
    pub(crate) fn take(&mut self, mut report: Report) {
        self.counted_at = self.counted_at.max(report.counted_at);
        let figures = &mut self.figures[report.worker];
        // After a rest a worker has no horizon until it commits.
        report.decisions.iter_mut().for_each(|decision| decision.time = decision.time.max(figures.horizon));
        (self.horizons[report.worker], figures.horizon, figures.counts) =
            (report.horizon, report.horizon.previous().time.max(0.0), report.counts);
        if !self.ranks.is_leader() {
            return self.ranks.send(Topic::Output, 0, Packet::of(&(report, figures.seconds)));
        }
        self.decisions.append(&mut report.decisions);
        self.rows.append(&mut report.rows);
        self.level_changes.append(&mut report.level_changes);
        for (index, changes) in report.changes {
            // What a branch changes at the time of a sample that the saved run has handed on shows in the next one.
            let index = index.max(self.next_sample.0);
            let add = |totals: &mut Vec<i128>| totals.iter_mut().zip(&changes).for_each(|(total, more)| *total += more);
            self.changes.entry(index).and_modify(add).or_insert(changes);
        }
    }

    /// Takes the reports that other ranks have sent.
    pub(crate) fn take_forwarded(&mut self) {
        while let Some((_, bytes)) = self.ranks.try_receive(Topic::Output) {
            let (report, seconds): (Report, _) = Reader::new(&bytes).take();
            self.figures[report.worker].seconds = seconds;
            self.take(report);
        }
    }

    /// Puts the rows of set-up in the order of their regions. Until this call, such a row's `repeat` holds the number
    /// of its region.
    pub(crate) fn order_setup(&mut self) {
        self.rows.sort_by_key(|row| row.repeat);
        self.rows.iter_mut().for_each(|row| row.repeat = 0);
    }

    /// The stamp before which these workers have reported everything.
    pub(crate) fn horizon(&self, workers: Range<usize>) -> Stamp {
        self.horizons[workers].iter().copied().min().unwrap_or(Stamp::ZERO)
    }

    pub(crate) fn committed(&self) -> u64 {
        self.figures.iter().map(|figures| figures.counts.committed).sum::<u64>() + self.earlier
    }

    /// The counters with the changes that the samples up to this one show. Fails if a counter has overflowed by `time`.
    fn counters_until(&self, sample: u64, time: f64) -> Result<Vec<i64>, Failure> {
        let counter = |(at, name)| {
            let change: i128 = self.changes.range(..=sample).map(|(_, changes)| changes[at]).sum();
            let value = i128::from(self.counters[at]) + change;
            let message =
                || format!("the counter {name} has overflowed by time {time}: {value} does not fit in 64 bits");
            i64::try_from(value).map_err(|_| Failure::Aborted(message()))
        };
        self.counter_names.iter().enumerate().map(counter).collect()
    }

    /// The counters after all that has been reported, which reaches up to `time`. Fails if a counter has overflowed.
    pub(crate) fn counters(&self, time: f64) -> Result<Vec<i64>, Failure> {
        self.counters_until(u64::MAX, time)
    }

    /// Hands on the output before a horizon, all of which has been reported. Fails, then and from then on, at the first
    /// sample at which a counter has overflowed.
    pub(crate) fn hand_on(&mut self, horizon: Stamp, supervisor: &mut dyn Supervisor) -> Result<(), Failure> {
        if !self.ranks.is_leader() {
            self.decisions.clear();
            return Ok(());
        }
        self.decisions.drain(..).for_each(|decision| supervisor.decision(decision));
        // Stable, so that one event's rows stay as they were written.
        self.rows.sort_by(|a, b| a.event.order(&b.event).then(a.repeat.cmp(&b.repeat)));
        let ready = self.rows.partition_point(|row| row.event.stamp() < horizon);
        for OrderedRow { event, row, .. } in self.rows.drain(..ready) {
            match row {
                Some(row) => hand_over(&row, event.time, supervisor),
                None => supervisor.event(&event),
            }
        }
        // Changes at one time add up in any order, so those at the horizon's own time need not wait for the others.
        self.level_changes.sort_by_key(|change| change.time.to_bits());
        let ready = self.level_changes.partition_point(|change| change.time <= horizon.time);
        self.measurements.change_levels(self.level_changes.drain(..ready));

        while self.next_sample.1 < horizon.time {
            let (index, time) = self.next_sample;
            if self.changes.contains_key(&index) {
                self.counters = self.counters_until(index, time)?;
                self.changes.remove(&index);
            }
            supervisor.sample(time, &self.counters);
            self.next_sample = (index + 1, self.samples.time(index + 1));
        }
        Ok(())
    }

    /// Forgets the rows of the events after a failed one, which another order of execution might not have reached.
    /// `repeat` equal events came before the failed one. Any equal event after it may have run on a half-changed state.
    pub(crate) fn forget_rows_after(&mut self, failed: &Event, repeat: u32) {
        self.rows.retain(|row| row.event.order(failed).then(row.repeat.cmp(&repeat)).is_le());
    }
}
