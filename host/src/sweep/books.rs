//! What a sweep has found so far, and its files. Runs are entered in their order, so no thread count changes a byte.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::grid::{Grid, Selection};
use super::replication::Finished;
use super::tally::Tally;
use crate::Error;
use crate::page::{MOST_CHARTS, MOST_LINES, Thinned};
use crate::results::snapshots::{self, SWEEP};
use crate::results::{COUNTERS, Directory, Mark, Past, Sheet, Start, cell, real, text};

pub(super) const RUNS: &str = "runs";
/// The most points whose ends the report has.
const MOST_ENDS: usize = 240;
/// The most times in one of its curves.
const MOST_TIMES: usize = 160;

/// What has to be the same for a sweep to go on.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Identity {
    /// The settings, as in `config.toml`.
    pub(super) config: String,
    /// A hash of each input file, and of the model's library, by path.
    pub(super) files: BTreeMap<String, String>,
}

/// For each counter, its mean and its standard deviation if it has one.
pub(super) type Statistics = Vec<(f64, Option<f64>)>;

/// The state of a sweep. It is stored, so its fields are only ever added to.
#[derive(Serialize, Deserialize)]
pub(super) struct State {
    pub(super) identity: Identity,
    /// For each axis, its values as the sheets have them. A path may be written another way when the sweep goes on.
    pub(super) labels: Vec<Vec<String>>,
    pub(super) done: u64,
    pub(super) failed: u64,
    /// The seed and the message of the first run that failed.
    pub(super) first_failure: Option<(u64, String)>,
    pub(super) events: u64,
    pub(super) seconds: f64,
    /// The current point's rows, with their times, and its runs' ends.
    rows: Vec<(f64, Tally)>,
    end: Tally,
    /// For the report: the course of a few points, and the ends of more.
    pub(super) curves: Vec<(u64, Vec<(f64, Statistics)>)>,
    pub(super) ends: Vec<(u64, u64, Statistics)>,
    journals: Vec<Mark>,
}

impl State {
    pub(super) fn new(identity: Identity, grid: &Grid) -> Self {
        Self {
            identity,
            labels: grid.axes.iter().map(|axis| axis.values.iter().map(|(_, value)| cell(value)).collect()).collect(),
            done: 0,
            failed: 0,
            first_failure: None,
            events: 0,
            seconds: 0.0,
            rows: Vec::new(),
            end: Tally::default(),
            curves: Vec::new(),
            ends: Vec::new(),
            journals: Vec::new(),
        }
    }

    /// The state that a sweep left under `out`, if any.
    pub(super) fn read(out: &Path) -> Result<Option<Self>, Error> {
        let state = snapshots::read::<Self>(out, SWEEP)?.map(|(state, _)| state);
        state.iter().try_for_each(|state| Past(out, &state.journals).check()).map(|()| state)
    }

    fn note_point(&mut self, point: u64, [is_curve, is_end]: [bool; 2]) {
        let few = |tally: &Tally| tally.statistics().into_iter().take(MOST_CHARTS).collect();
        if is_curve {
            let mut times = Thinned::new(MOST_TIMES);
            self.rows.iter().for_each(|row| times.push(row));
            self.curves.push((point, times.iter().map(|(time, tally)| (*time, few(tally))).collect()));
        }
        self.ends.extend(is_end.then(|| (point, self.end.runs, few(&self.end))));
    }
}

pub(super) struct Books<'a> {
    grid: &'a Grid,
    /// The points whose curves the report has, and those whose ends it has.
    shown: [Selection; 2],
    runs_per_point: u64,
    counter_names: Vec<&'static str>,
    pub(super) state: State,
    pub(super) directory: Directory,
    runs: Sheet,
    counters: Sheet,
}

impl<'a> Books<'a> {
    /// Starts the sheets, with what they had if the state is from earlier.
    pub(super) fn open(
        directory: Directory,
        state: State,
        grid: &'a Grid,
        runs_per_point: u64,
        counter_names: Vec<&'static str>,
    ) -> Result<Self, String> {
        const OF_RUNS: [&str; 5] = ["seed", "digest", "stop_reason", "time", "error"];
        const OF_COUNTERS: [&str; 5] = ["time", "counter", "mean", "sd", "runs"];
        // No two columns have one name.
        let is_fixed = |name: &str| OF_RUNS.contains(&name) || OF_COUNTERS.contains(&name);
        let varied = grid.axes.iter().map(|axis| axis.param.name.as_str());
        let varied: Vec<String> =
            varied.map(|name| if is_fixed(name) { format!("param_{name}") } else { name.into() }).collect();
        let is_taken = |name: &str| OF_RUNS.contains(&name) || varied.iter().any(|param| param == name);
        let finals: Vec<String> = counter_names
            .iter()
            .map(|&name| if is_taken(name) { format!("final_{name}") } else { name.into() })
            .collect();

        let start = if state.journals.is_empty() {
            Start::Journaled
        } else {
            Start::After(Past(directory.path(), &state.journals))
        };
        let varied = || varied.iter().map(String::as_str);
        let headings = varied()
            .chain(OF_RUNS[..2].iter().copied())
            .chain(finals.iter().map(String::as_str))
            .chain(OF_RUNS[2..].iter().copied());
        let runs = Sheet::create(&directory, RUNS, headings, start)?;
        let counters = Sheet::create(&directory, COUNTERS, varied().chain(OF_COUNTERS), start)?;
        let shown = [MOST_LINES, MOST_ENDS].map(|most| grid.selection(most));
        Ok(Self { grid, shown, runs_per_point, counter_names, state, directory, runs, counters })
    }

    fn labels(&self, point: u64) -> Vec<String> {
        self.state.labels.iter().zip(self.grid.indices(point)).map(|(labels, index)| labels[index].clone()).collect()
    }

    /// Enters the next run.
    pub(super) fn enter(&mut self, seed: u64, outcome: Result<Finished, String>) -> Result<(), String> {
        let (point, width) = (self.state.done / self.runs_per_point, self.counter_names.len());
        let (mut cells, state) = (self.labels(point), &mut self.state);
        cells.push(seed.to_string());
        match outcome {
            Ok(Finished { reason, digest, events, times, counters }) => {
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
        self.state.note_point(point, self.shown.each_ref().map(|shown| shown.has(&indices)));
        (self.state.rows, self.state.end) = Default::default();
        Ok(())
    }

    /// Gets all so far onto the disk, so that the sweep can go on from here.
    pub(super) fn save(&mut self) -> Result<(), String> {
        self.state.journals = [self.runs.mark()?, self.counters.mark()?].into_iter().flatten().collect();
        snapshots::replace(self.directory.path(), SWEEP, &self.state, |_| Ok(()))
    }
}
