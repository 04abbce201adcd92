//! What is left of one run of a sweep.

use serde::{Deserialize, Serialize};

use crate::kernel::Samples;
use crate::scenario::StopReason;

/// Rows of a table, in CSV.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct EncodedRows {
    text: String,
    /// The length in bytes of each row, with its line end. A cell may have line ends too.
    lengths: Vec<usize>,
}

impl EncodedRows {
    /// Adds a row. A cell is put in quotes if it needs them.
    pub(super) fn push(&mut self, cells: impl IntoIterator<Item: AsRef<str>>) {
        let start = self.text.len();
        for (column, cell) in cells.into_iter().enumerate() {
            self.text += if column > 0 { "," } else { "" };
            match cell.as_ref() {
                cell if cell.contains([',', '"', '\n', '\r']) => {
                    self.text += &format!("\"{}\"", cell.replace('"', "\"\""))
                }
                cell => self.text += cell,
            }
        }
        self.text.push('\n');
        self.lengths.push(self.text.len() - start);
    }

    /// Each row, with its line end.
    pub(super) fn rows(&self) -> impl Iterator<Item = &str> {
        self.lengths.iter().scan(0, |start, length| Some(&self.text[std::mem::replace(start, *start + length)..*start]))
    }
}

/// A run that reached its end. Archives store it in an encoding that has no names, so its fields never change.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct FinishedRun {
    pub(super) reason: StopReason,
    pub(super) digest: u128,
    pub(super) events: u64,
    /// The time at which the run ended.
    pub(super) time: f64,
    /// The counters at the end.
    pub(super) finals: Vec<i64>,
    /// The figures of each of the model's statistics. A run of the first release has none.
    pub(super) figures: Vec<Option<f64>>,
    pub(super) sample_every: f64,
    /// How many rows of counters the run has. A run of the first release has none.
    pub(super) rows: usize,
    /// The values of the counters, row after row.
    pub(super) counters: Vec<i64>,
    /// The rows of each of the model's tables, if the sweep keeps them.
    pub(super) tables: Vec<EncodedRows>,
}

impl FinishedRun {
    /// The time of each row of counters.
    pub(super) fn times(&self) -> impl Iterator<Item = f64> {
        let samples = Samples::new(self.sample_every);
        (1..=self.rows).map(move |count| if count == self.rows { self.time } else { samples.time(count as u64 - 1) })
    }

    /// The counters in a row.
    pub(super) fn row(&self, index: usize) -> &[i64] {
        &self.counters[index * self.finals.len()..][..self.finals.len()]
    }

    /// The value of the measure with this index: a final counter, or after those a figure of a statistic.
    pub(super) fn measure(&self, index: usize) -> Option<f64> {
        match self.finals.get(index) {
            Some(&value) => Some(value as f64),
            None => *self.figures.get(index - self.finals.len())?,
        }
    }

    /// Whether two runs have the same results. Their digests still differ if only their unused streams do.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        (self.events, &self.finals, &self.figures, &self.counters)
            == (other.events, &other.finals, &other.figures, &other.counters)
    }

    /// About how much memory the run takes.
    pub(super) fn bytes(&self) -> usize {
        let tables = self.tables.iter().map(|table| table.text.len() + size_of_val(&table.lengths[..]));
        size_of::<Self>() + size_of_val(&self.counters[..]) + tables.sum::<usize>()
    }
}

/// A run's seed, with the finished run or the message of its failure.
pub(super) type RunOutcome = (u64, Result<FinishedRun, String>);
