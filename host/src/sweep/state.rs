//! What a sweep has found so far, as it is stored for the sweep to go on from.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize, Serializer};

use super::grid::Grid;
use super::tally::Tally;
use crate::Error;
use crate::page::{Downsampled, MAX_CHARTS};
use crate::results::snapshots::{self, SWEEP};
use crate::results::{JournalPrefix, SavedJournals, cell};

/// The most times that one curve in the report has.
const MAX_TIMES: usize = 160;

/// What has to be unchanged for a sweep to go on from its saved state.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Identity {
    /// The sweep's settings, as in `config.toml`.
    pub(super) config: String,
    /// A hash of each input file, and of the model's library, by path.
    pub(super) files: BTreeMap<String, String>,
}

/// For each counter, its mean over some runs, and its standard deviation if there are at least two runs.
pub(super) type MeansAndSds = Vec<(f64, Option<f64>)>;

/// The final counters of one point's runs.
#[derive(Deserialize)]
pub(super) struct PointEnd {
    pub(super) point: u64,
    /// How many of the point's runs reached their end.
    pub(super) runs: u64,
    pub(super) statistics: MeansAndSds,
}

/// A `PointEnd` is stored as an array of its fields in their order, which the derived `Deserialize` reads too.
impl Serialize for PointEnd {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.point, self.runs, &self.statistics).serialize(serializer)
    }
}

/// The state of a sweep. It is stored as JSON, so its fields are only ever added to.
#[derive(Serialize, Deserialize)]
pub(super) struct SweepState {
    pub(super) identity: Identity,
    /// For each axis, its values as the sheets have them. They are stored since a resume may write a path in another
    /// way.
    pub(super) labels: Vec<Vec<String>>,
    /// How many runs are recorded, which is also the number of the next run to record.
    pub(super) done: u64,
    pub(super) failed: u64,
    /// The seed and the message of the first run that failed.
    pub(super) first_failure: Option<(u64, String)>,
    pub(super) events: u64,
    pub(super) seconds: f64,
    /// For each sample time, the tally of the counters over the current point's runs so far.
    pub(super) rows: Vec<(f64, Tally)>,
    /// The tally of the final counters over the current point's runs so far.
    pub(super) end: Tally,
    /// For the report: a few points, each with its counters over time.
    pub(super) curves: Vec<(u64, Vec<(f64, MeansAndSds)>)>,
    /// For the report: the final counters of more points than have curves.
    pub(super) ends: Vec<PointEnd>,
    pub(super) journals: Vec<JournalPrefix>,
}

impl SweepState {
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
        state.iter().try_for_each(|state| SavedJournals { out, prefixes: &state.journals }.check()).map(|()| state)
    }

    /// Keeps the curve of a completed point, its final counters or both, for the report.
    pub(super) fn record_point(&mut self, point: u64, [is_curve, is_end]: [bool; 2]) {
        let few = |tally: &Tally| tally.statistics().into_iter().take(MAX_CHARTS).collect();
        if is_curve {
            let mut times = Downsampled::new(MAX_TIMES);
            self.rows.iter().for_each(|row| times.push(row));
            self.curves.push((point, times.iter().map(|(time, tally)| (*time, few(tally))).collect()));
        }
        self.ends.extend(is_end.then(|| PointEnd { point, runs: self.end.runs, statistics: few(&self.end) }));
    }
}

#[cfg(test)]
mod tests {
    use super::PointEnd;

    #[test]
    fn the_end_of_a_point_is_stored_as_an_array() {
        let stored = "[3,20,[[1.5,0.5],[2.0,null]]]";
        let end: PointEnd = serde_json::from_str(stored).unwrap();
        assert_eq!((end.point, end.runs), (3, 20));
        assert_eq!(serde_json::to_string(&end).unwrap(), stored);
    }
}
