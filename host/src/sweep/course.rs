//! The counters over time, summarized over the runs of one point.

use std::ops::Range;

use super::archive::Entries;
use super::run::FinishedRun;
use super::tally::Tally;
use crate::statistics::Ranking;

/// The shares of the quantiles in `counters.csv`.
const SHARES: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];
/// Rankings take about one part in this many of the memory limit at most.
const MEMORY_PARTS: u64 = 8;

/// One counter at one time, over a point's runs.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    pub(super) mean: f64,
    pub(super) sd: Option<f64>,
    /// The quantiles at [`SHARES`], unless some runs were made in format 1.
    pub(super) quantiles: Option<[f64; 5]>,
}

/// A ranking of each counter's values in some consecutive rows.
struct Window {
    rows: Range<usize>,
    rankings: Vec<Ranking>,
}

impl Window {
    fn add(&mut self, run: &FinishedRun) {
        let [start, end] = [self.rows.start, self.rows.end].map(|row| row.min(run.rows) * run.finals.len());
        if self.rankings.len() < end - start {
            self.rankings.resize_with(end - start, Ranking::default);
        }
        self.rankings.iter_mut().zip(&run.counters[start..end]).for_each(|(ranking, &value)| ranking.add(value as f64));
    }
}

/// The tallies of all rows of counters, and the rankings of as many rows as fit in memory.
pub(super) struct Course {
    rows: Vec<(f64, Tally)>,
    /// `None` if some runs were made in format 1, which did not keep their rows.
    window: Option<Window>,
}

impl Course {
    /// The course of a point that has at most this many runs, of a model with this many counters.
    pub(super) fn new(runs: u64, counters: usize, memory_limit: u64) -> Self {
        let bytes_per_row = (200 + 48 * runs.min(1024)) * counters.max(1) as u64;
        let window = Window {
            rows: 0..(memory_limit / MEMORY_PARTS / bytes_per_row).clamp(1, u32::MAX.into()) as usize,
            rankings: Vec::new(),
        };
        Self { rows: Vec::new(), window: Some(window) }
    }

    /// The course that goes on from the tallies of runs that were made in format 1.
    pub(super) fn migrated(rows: Vec<(f64, Tally)>) -> Self {
        Self { rows, window: None }
    }

    pub(super) fn add(&mut self, run: &FinishedRun) {
        if self.rows.len() < run.rows {
            self.rows.extend(run.times().skip(self.rows.len()).map(|time| (time, Tally::default())));
        }
        self.rows.iter_mut().take(run.rows).enumerate().for_each(|(index, (_, tally))| tally.add(run.row(index)));
        self.window.iter_mut().for_each(|window| window.add(run));
    }

    /// Hands over each row in turn: its time, how many runs have reached it, and each counter's spread. `read_again` gives
    /// the point's runs once more, for each further window of rows.
    pub(super) fn close(
        mut self,
        mut read_again: impl FnMut() -> Result<Entries, String>,
        mut take: impl FnMut(f64, u64, Vec<Spread>) -> Result<(), String>,
    ) -> Result<(), String> {
        for (index, (time, tally)) in self.rows.iter().enumerate() {
            if let Some(window) = self.window.as_mut().filter(|window| index == window.rows.end) {
                *window = Window { rows: index..index + window.rows.len(), rankings: Vec::new() };
                let mut runs = read_again()?;
                while let Some((_, outcome)) = runs.next_run()? {
                    outcome.iter().for_each(|run| window.add(run));
                }
            }
            let statistics = tally.statistics();
            let spread = |(counter, &(mean, sd)): (usize, &(f64, Option<f64>))| {
                let quantiles = self.window.as_mut().and_then(|Window { rows, rankings }| {
                    rankings[(index - rows.start) * statistics.len() + counter].quantiles(SHARES)
                });
                Spread { mean, sd, quantiles }
            };
            take(*time, tally.runs, statistics.iter().enumerate().map(spread).collect())?;
        }
        Ok(())
    }
}
