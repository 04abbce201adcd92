//! The sheets of a sweep, as they are written. Runs are recorded in the order of their numbers, so the number of
//! threads changes no byte.

use super::grid::{Grid, Subgrid};
use super::replication::FinishedRun;
use super::state::SweepState;
use super::tally::Tally;
use crate::page::MAX_LINES;
use crate::results::snapshots::{self, SWEEP};
use crate::results::{COUNTERS, Directory, Journaling, SavedJournals, Sheet, real, text};

/// The name of the sheet with a row for each run.
pub(super) const RUNS: &str = "runs";
/// The most points whose final counters the report shows.
const MAX_ENDS: usize = 240;

/// The open sheets of a sweep, with the state that goes with their rows.
pub(super) struct SweepResults<'a> {
    grid: &'a Grid,
    /// The points whose curves the report shows, and the points whose final counters it shows.
    shown: [Subgrid; 2],
    runs_per_point: u64,
    counter_names: Vec<&'static str>,
    pub(super) state: SweepState,
    pub(super) directory: Directory,
    runs: Sheet,
    counters: Sheet,
}

impl<'a> SweepResults<'a> {
    /// Starts the sheets. If `state` was saved earlier, the sheets start with the rows that they had then.
    pub(super) fn open(
        directory: Directory,
        state: SweepState,
        grid: &'a Grid,
        runs_per_point: u64,
        counter_names: Vec<&'static str>,
    ) -> Result<Self, String> {
        const OF_RUNS: [&str; 5] = ["seed", "digest", "stop_reason", "time", "error"];
        const OF_COUNTERS: [&str; 5] = ["time", "counter", "mean", "sd", "runs"];
        // A parameter or a counter whose name is taken gets a prefix, so that no two columns have the same name.
        let is_fixed = |name: &str| OF_RUNS.contains(&name) || OF_COUNTERS.contains(&name);
        let varied = grid.axes.iter().map(|axis| axis.param.name.as_str());
        let varied: Vec<String> =
            varied.map(|name| if is_fixed(name) { format!("param_{name}") } else { name.into() }).collect();
        let is_taken = |name: &str| OF_RUNS.contains(&name) || varied.iter().any(|param| param == name);
        let finals: Vec<String> = counter_names
            .iter()
            .map(|&name| if is_taken(name) { format!("final_{name}") } else { name.into() })
            .collect();

        let journaling = if state.journals.is_empty() {
            Journaling::New
        } else {
            Journaling::Resumed(SavedJournals { out: directory.path(), prefixes: &state.journals })
        };
        let varied = || varied.iter().map(String::as_str);
        let headings = varied()
            .chain(OF_RUNS[..2].iter().copied())
            .chain(finals.iter().map(String::as_str))
            .chain(OF_RUNS[2..].iter().copied());
        let runs = Sheet::create(&directory, RUNS, headings, journaling)?;
        let counters = Sheet::create(&directory, COUNTERS, varied().chain(OF_COUNTERS), journaling)?;
        let shown = [MAX_LINES, MAX_ENDS].map(|most| grid.subgrid(most));
        Ok(Self { grid, shown, runs_per_point, counter_names, state, directory, runs, counters })
    }

    fn labels(&self, point: u64) -> Vec<String> {
        self.state.labels.iter().zip(self.grid.indices(point)).map(|(labels, index)| labels[index].clone()).collect()
    }

    /// Records the next run in order. After a point's last run, writes the point's rows of `counters.csv`.
    pub(super) fn record(&mut self, seed: u64, outcome: Result<FinishedRun, String>) -> Result<(), String> {
        let (point, width) = (self.state.done / self.runs_per_point, self.counter_names.len());
        let (mut cells, state) = (self.labels(point), &mut self.state);
        cells.push(seed.to_string());
        match outcome {
            Ok(FinishedRun { reason, digest, events, times, counters }) => {
                let row = |index: usize| &counters[index * width..][..width];
                for (index, &time) in times.iter().enumerate() {
                    if index == state.rows.len() {
                        state.rows.push((time, Tally::default()));
                    }
                    state.rows[index].1.add(row(index));
                }
                let last = times.len() - 1;
                state.end.add(row(last));
                state.events += events;
                cells.push(format!("{digest:032x}"));
                cells.extend(row(last).iter().map(i64::to_string).chain([
                    reason.name().into(),
                    real(times[last]),
                    String::new(),
                ]));
            }
            Err(error) => {
                cells.extend(vec![String::new(); 1 + width].into_iter().chain([
                    "failed".into(),
                    String::new(),
                    text(&error),
                ]));
                state.failed += 1;
                state.first_failure.get_or_insert((seed, error));
            }
        }
        self.runs.write(cells)?;
        self.state.done += 1;
        if self.state.done.is_multiple_of(self.runs_per_point) { self.close_point(point) } else { Ok(()) }
    }

    fn close_point(&mut self, point: u64) -> Result<(), String> {
        let labels = self.labels(point);
        for (time, tally) in &self.state.rows {
            for (name, (mean, sd)) in self.counter_names.iter().zip(tally.statistics()) {
                let figures =
                    [real(*time), text(name), real(mean), sd.map(real).unwrap_or_default(), tally.runs.to_string()];
                self.counters.write(labels.iter().cloned().chain(figures))?;
            }
        }
        let indices = self.grid.indices(point);
        self.state.record_point(point, self.shown.each_ref().map(|shown| shown.has(&indices)));
        (self.state.rows, self.state.end) = Default::default();
        Ok(())
    }

    /// Writes the journals and the state through to the disk, so that the sweep can go on from here.
    pub(super) fn save(&mut self) -> Result<(), String> {
        self.state.journals =
            [self.runs.sync_journal()?, self.counters.sync_journal()?].into_iter().flatten().collect();
        snapshots::replace(self.directory.path(), SWEEP, &self.state, |_| Ok(()))
    }
}
