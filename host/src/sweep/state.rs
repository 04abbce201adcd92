//! A sweep's state file, which says what the sweep is and how much of its archive is on the disk.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::results::snapshots::{self, SWEEP};
use crate::results::{JournalPrefix, SavedJournals};

/// The format of the sweeps that this host writes. Format 1 has no archive, and is migrated.
pub(super) const FORMAT: u32 = 2;

/// All that decides a sweep's results.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Identity {
    /// The sweep's settings, as in `config.toml`.
    pub(super) config: String,
    /// A hash of each input file, and of the model's library, by path.
    pub(super) files: BTreeMap<String, String>,
    /// A hash of the values in the table of `--points`, if there is one.
    #[serde(default)]
    pub(super) table: Option<String>,
}

/// The state of a sweep. It is stored as JSON, so its fields are only ever added to.
#[derive(Serialize, Deserialize)]
pub(super) struct SweepState {
    /// The sweep's format, which is missing in format 1.
    #[serde(default)]
    pub(super) format: Option<u32>,
    pub(super) identity: Identity,
    /// For each varied path, the text that the sheets have for it, since a resume may write the path in another way.
    #[serde(default)]
    pub(super) path_labels: BTreeMap<String, String>,
    /// The names of the sheets that the sweep writes.
    #[serde(default)]
    pub(super) tables: Vec<String>,
    /// Whether some runs were made in format 1, which kept neither their counters over time nor their statistics.
    #[serde(default)]
    pub(super) has_migrated_runs: bool,
    pub(super) seconds: f64,
    /// The saved part of the archive; in format 1, of the sheets' journals.
    pub(super) journals: Vec<JournalPrefix>,
}

impl SweepState {
    pub(super) fn new(identity: Identity) -> Self {
        let (path_labels, tables, journals) = Default::default();
        Self { format: Some(FORMAT), identity, path_labels, tables, has_migrated_runs: false, seconds: 0.0, journals }
    }

    /// The state that a sweep left under `out`, if any.
    pub(super) fn read(out: &Path) -> Result<Option<Self>, Error> {
        let Some((state, _)) = snapshots::read::<Self>(out, SWEEP)? else { return Ok(None) };
        if let Some(format) = state.format.filter(|&format| format > FORMAT) {
            return Err(Error::Input(format!("the sweep in {} has format {format}; use a newer host", out.display())));
        }
        state.saved_journals(out).check().map(|()| Some(state))
    }

    pub(super) fn saved_journals<'a>(&'a self, out: &'a Path) -> SavedJournals<'a> {
        SavedJournals { out, prefixes: &self.journals }
    }

    pub(super) fn write(&self, out: &Path) -> Result<(), String> {
        snapshots::replace(out, SWEEP, self, |_| Ok(()))
    }
}
