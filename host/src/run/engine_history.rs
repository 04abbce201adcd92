//! The engine's figures over wall time, in bounded memory.

use std::collections::BTreeMap;
use std::time::Instant;

use crate::kernel::{Activity, Decision, WorkerFigures};
use crate::page::Downsampled;
use crate::results::{Directory, ENGINE, Journaling, Sheet, real};

/// The most moments that are kept. A run with many workers keeps fewer.
const MAX_MOMENTS: usize = 256;
const MAX_DECISIONS: usize = 512;

/// The engine's figures at one moment. Counts and times are totals so far, so no total is lost when moments are
/// dropped.
pub(super) struct Moment {
    pub(super) seconds: f64,
    /// The commit horizon.
    pub(super) time: f64,
    pub(super) resident_bytes: u64,
    pub(super) allowance: u64,
    pub(super) workers: Vec<WorkerFigures>,
}

/// A sample of one policy's decisions, each with its wall time in seconds.
type TimedDecisions = Downsampled<(f64, Decision)>;

/// The moments and the decisions of one run, for the report and the sheets in `engine/`.
pub(super) struct EngineHistory {
    began: Instant,
    pub(super) moments: Downsampled<Moment>,
    /// For each policy, how many decisions it made, and a sample of those decisions.
    pub(super) decisions: BTreeMap<&'static str, (u64, TimedDecisions)>,
}

/// The shortest and the longest rollback in a class of [`Counts::rollbacks`](crate::kernel::Counts::rollbacks). The
/// last class has no longest.
pub(super) fn rollback_lengths(class: usize, classes: usize) -> (u64, Option<u64>) {
    (1 << class, (class + 1 < classes).then(|| (2 << class) - 1))
}

impl EngineHistory {
    pub(super) fn new(threads: u32) -> Self {
        let most = 2 * (16 * MAX_MOMENTS / threads as usize).clamp(8, MAX_MOMENTS / 2);
        Self { began: Instant::now(), moments: Downsampled::new(most), decisions: BTreeMap::new() }
    }

    /// The wall time since the history began.
    pub(super) fn seconds(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    pub(super) fn record_moment(&mut self, time: f64, resident_bytes: u64, allowance: u64, workers: &[WorkerFigures]) {
        self.moments.push(Moment {
            seconds: self.seconds(),
            time,
            resident_bytes,
            allowance,
            workers: workers.to_vec(),
        });
    }

    pub(super) fn record_decision(&mut self, seconds: f64, decision: Decision) {
        let (count, kept) =
            self.decisions.entry(decision.policy).or_insert_with(|| (0, Downsampled::new(MAX_DECISIONS)));
        *count += 1;
        kept.push((seconds, decision));
    }

    /// The latest figures of the workers that took part in the run.
    pub(super) fn workers(&self) -> &[WorkerFigures] {
        let all = self.moments.iter().last().map_or(&[][..], |moment| &moment.workers);
        let took_part = |worker: &WorkerFigures| {
            let has_worked = |&(activity, _): &(Activity, &str)| {
                activity != Activity::Resting && worker.seconds[activity as usize] > 0.0
            };
            worker.counts.committed > 0 || Activity::ALL.iter().any(has_worked)
        };
        &all[..all.iter().rposition(took_part).map_or(all.len().min(1), |last| last + 1)]
    }

    /// Writes the sheets of engine figures, except the sheet of decisions, which is written as the decisions come.
    pub(super) fn write(&self, directory: &Directory) -> Result<(), String> {
        let mut run = Sheet::create(
            directory,
            ENGINE[0],
            ["seconds", "horizon", "resident_bytes", "allowance"],
            Journaling::Off,
        )?;
        let counts =
            ["seconds", "worker", "horizon", "committed", "wasted", "rollbacks", "anti_messages", "windows", "pending"];
        let headings =
            counts.map(str::to_owned).into_iter().chain(Activity::ALL.map(|(_, name)| format!("{name}_seconds")));
        let mut workers = Sheet::create(directory, ENGINE[1], headings, Journaling::Off)?;
        let taking_part = self.workers();
        for moment in self.moments.iter() {
            let seconds = format!("{:.4}", moment.seconds);
            run.write([
                seconds.clone(),
                real(moment.time),
                moment.resident_bytes.to_string(),
                moment.allowance.to_string(),
            ])?;
            for (worker, WorkerFigures { counts, horizon, seconds: spent }) in
                moment.workers.iter().take(taking_part.len()).enumerate()
            {
                let rollbacks = counts.rollbacks.iter().sum();
                let counts =
                    [counts.committed, counts.wasted, rollbacks, counts.anti_messages, counts.windows, counts.pending];
                let place = [seconds.clone(), worker.to_string(), real(*horizon)];
                workers.write(
                    place
                        .into_iter()
                        .chain(counts.map(|count| count.to_string()))
                        .chain(spent.map(|spent| format!("{spent:.4}"))),
                )?;
            }
        }
        let mut rollbacks =
            Sheet::create(directory, ENGINE[2], ["worker", "shortest", "longest", "rollbacks"], Journaling::Off)?;
        for (worker, figures) in taking_part.iter().enumerate() {
            for (class, count) in figures.counts.rollbacks.iter().enumerate() {
                let (shortest, longest) = rollback_lengths(class, figures.counts.rollbacks.len());
                let longest = longest.map(|longest| longest.to_string()).unwrap_or_default();
                rollbacks.write([worker.to_string(), shortest.to_string(), longest, count.to_string()])?;
            }
        }
        [run, workers, rollbacks].iter_mut().try_for_each(Sheet::flush)
    }
}
