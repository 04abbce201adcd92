//! The snapshot of one run, and the checks before the run is resumed from it.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::model_history::ModelHistory;
use super::provenance::Provenance;
use crate::Error;
use crate::kernel::Totals;
use crate::plugin::Plugin;
use crate::results::snapshots::{self, STATE};
use crate::results::{JournalPrefix, SNAPSHOTS, SavedJournals, is_same, refusal};
use crate::scenario::{Scenario, Settings};

/// All of a snapshot but its entities and events. It is stored as JSON, so its stored fields are only ever added to.
#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    pub(super) provenance: Provenance,
    /// The run's settings, as in `config.toml`.
    pub(super) config: String,
    /// The wall time between snapshots.
    pub(super) every: Duration,
    pub(super) totals: Totals,
    pub(super) exact: bool,
    pub(super) run_seconds: f64,
    pub(super) journals: Vec<JournalPrefix>,
    #[serde(rename = "album")]
    pub(super) model_history: ModelHistory,
}

/// A run's snapshot that has been opened, and whose checksums are right.
pub struct Snapshot {
    out: PathBuf,
    pub(super) header: Header,
    /// A reader at the kernel's image of the entities and events.
    pub(super) body: BufReader<File>,
}

impl Snapshot {
    /// Opens the snapshot under the `--out` of an earlier run.
    pub fn open(out: &Path) -> Result<Self, Error> {
        let Some((header, body)) = snapshots::read::<Header>(out, STATE)? else {
            let lack = format!(
                "it has no {SNAPSHOTS}/{STATE}; give the --out of a run with --snapshot-every, or of one that --time-limit stopped"
            );
            return Err(refusal(out, if out.exists() { &lack } else { "there is no such directory" }));
        };
        SavedJournals { out, prefixes: &header.journals }.check()?;
        Ok(Self { out: out.into(), header, body })
    }

    /// The settings of the run that took the snapshot, with the snapshot's directory as `--out`.
    pub fn settings(&self) -> Result<Settings, Error> {
        let mut settings = Settings::parse(&self.header.config, &self.out.join(SNAPSHOTS).join(STATE))?;
        // A later build of a plugin may have dropped a parameter, whose assignment is then skipped.
        settings.set.iter_mut().chain(&mut settings.sync_set).for_each(|assignment| assignment.inherited = true);
        Ok(Settings { out: Some(self.out.clone()), snapshot_every: Some(self.header.every), ..settings })
    }

    /// Whether the snapshot lies under this results directory.
    pub(super) fn is_under(&self, out: &Path) -> bool {
        is_same(out, &self.out)
    }

    /// The error for a resume from this snapshot that is refused.
    pub(super) fn refuse(&self, reason: impl std::fmt::Display) -> Error {
        refusal(&self.out, reason)
    }

    /// Refuses a model whose name is not that of the snapshot's model.
    pub(super) fn admit_plugin(&self, model: &Plugin) -> Result<(), Error> {
        self.header.provenance.admit_plugin(model).map_err(|reason| self.refuse(reason))
    }

    /// Refuses a scenario that cannot go on from this snapshot. Otherwise returns whether the result will be exact.
    pub(super) fn admit(&self, scenario: &Scenario) -> Result<bool, Error> {
        let change = self.header.provenance.admit(scenario).map_err(|reason| self.refuse(reason))?;
        let (time, until) = (self.header.totals.time, scenario.until);
        if until < time {
            return Err(self.refuse(format!("it is already at time {time}, which is past --until {until}")));
        }
        change.iter().for_each(|change| tracing::warn!("{change} since the snapshot, so the result is not exact"));
        Ok(self.header.exact && change.is_none())
    }

    /// The journals that hold what the sheets held when the snapshot was taken.
    pub(super) fn saved_journals(&self) -> SavedJournals<'_> {
        SavedJournals { out: &self.out, prefixes: &self.header.journals }
    }
}
