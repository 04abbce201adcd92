//! Snapshots: all that is needed to go on with a run, and to give its results from time 0.
//!
//! They live in `snapshots/` under `--out`. The file `state` is replaced whole, by a rename. Each CSV file has a
//! *journal* there, a copy that only grows, and the state says how much of each belongs to it. So whenever the process
//! dies, the last state and its part of the journals are intact, whatever has become of the results beside them.

mod file;
mod journal;
mod provenance;

use std::fs::{self, File};
use std::io::{self, BufReader, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(super) use journal::journaled_under;
pub(crate) use journal::{Journal, Mark, Past};
pub(super) use provenance::Provenance;
pub(crate) use provenance::{UNKNOWN, hash_of_input};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::album::Album;
use super::directory::is_same;
use super::scenario::Scenario;
use super::settings::Settings;
use crate::Error;
use crate::kernel::{Failure, Totals};
use crate::plugin::Plugin;

const DIRECTORY: &str = "snapshots";
/// The file of a run.
pub(super) const STATE: &str = "state";
/// The file of a sweep.
pub(crate) const SWEEP: &str = "sweep";
const UNFINISHED: &str = "state.part";

/// All of a snapshot but its entities and events. Its fields are only ever added to.
#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    pub(super) provenance: Provenance,
    /// The settings, as in `config.toml`.
    pub(super) config: String,
    pub(super) every: Duration,
    pub(super) totals: Totals,
    pub(super) exact: bool,
    pub(super) run_seconds: f64,
    pub(super) journals: Vec<Mark>,
    pub(super) album: Album,
}

/// Replaces the file of this name among the snapshots under `out`, or leaves it as it was.
pub(crate) fn replace(
    out: &Path,
    name: &str,
    header: &impl Serialize,
    image: impl FnOnce(&mut dyn Write) -> Result<(), Failure>,
) -> Result<(), String> {
    let directory = out.join(DIRECTORY);
    let (unfinished, state) = (directory.join(UNFINISHED), directory.join(name));
    let written = file::write(&unfinished, header, image).and_then(|()| {
        fs::rename(&unfinished, &state)?;
        // Not every file system can sync a directory, and the rename has happened.
        let _ = File::open(&directory).and_then(|directory| directory.sync_all());
        Ok(())
    });
    written.map_err(|error| {
        // It only takes up room, which may be what ran out.
        let _ = fs::remove_file(&unfinished);
        format!("cannot write the snapshot {}: {error}", state.display())
    })
}

fn refusal(path: &Path, reason: impl std::fmt::Display) -> Error {
    Error::Input(format!("cannot resume from {}: {reason}", path.display()))
}

/// The header and the image in the file of this name, if there is one.
pub(crate) fn read<H: DeserializeOwned>(out: &Path, name: &str) -> Result<Option<(H, BufReader<File>)>, Error> {
    let path = out.join(DIRECTORY).join(name);
    match file::read(&path) {
        Err(error) if [io::ErrorKind::NotFound, io::ErrorKind::NotADirectory].contains(&error.kind()) => Ok(None),
        outcome => outcome.map(Some).map_err(|error| refusal(&path, error)),
    }
}

/// Whether a sweep has left its state under `out`.
pub(crate) fn has_sweep(out: &Path) -> bool {
    out.join(DIRECTORY).join(SWEEP).exists()
}

/// The files of the snapshots under `out`, in the order in which to remove them.
pub(super) fn files_under(out: &Path) -> Vec<PathBuf> {
    let states =
        [STATE, SWEEP, UNFINISHED].map(|name| out.join(DIRECTORY).join(name)).into_iter().filter(|path| path.exists());
    states.chain(journaled_under(out).iter().map(|name| journal::path(out, name))).collect()
}

/// A snapshot whose checksums are right.
pub struct Snapshot {
    out: PathBuf,
    pub(super) header: Header,
    /// The entities and events.
    pub(super) body: BufReader<File>,
}

impl Snapshot {
    /// The snapshot under the `--out` of an earlier run.
    pub fn open(out: &Path) -> Result<Self, Error> {
        let Some((header, body)) = read::<Header>(out, STATE)? else {
            let lack = format!("it has no {DIRECTORY}/{STATE}; give the --out of a run with --snapshot-every");
            return Err(refusal(out, if out.exists() { &lack } else { "there is no such directory" }));
        };
        Past(out, &header.journals).check()?;
        Ok(Self { out: out.into(), header, body })
    }

    /// The settings of its run, whose results went to its directory.
    pub fn settings(&self) -> Result<Settings, Error> {
        let mut settings = Settings::parse(&self.header.config, &self.out.join(DIRECTORY).join(STATE))?;
        // A later build may have dropped a parameter.
        settings.set.iter_mut().chain(&mut settings.sync_set).for_each(|assignment| assignment.inherited = true);
        Ok(Settings { out: Some(self.out.clone()), snapshot_every: Some(self.header.every), ..settings })
    }

    /// Whether it lies under this directory.
    pub(super) fn is_under(&self, out: &Path) -> bool {
        is_same(out, &self.out)
    }

    pub(super) fn refuse(&self, reason: impl std::fmt::Display) -> Error {
        refusal(&self.out, reason)
    }

    /// Refuses a model of another name.
    pub(super) fn admit_plugin(&self, model: &Plugin) -> Result<(), Error> {
        self.header.provenance.admit_plugin(model).map_err(|reason| self.refuse(reason))
    }

    /// Refuses a scenario that cannot go on from here. Returns whether the result will be exact.
    pub(super) fn admit(&self, scenario: &Scenario) -> Result<bool, Error> {
        let change = self.header.provenance.admit(scenario).map_err(|reason| self.refuse(reason))?;
        let (time, until) = (self.header.totals.time, scenario.until);
        if until < time {
            return Err(self.refuse(format!("it is already at time {time}, which is past --until {until}")));
        }
        change.iter().for_each(|change| tracing::warn!("{change} since the snapshot, so the result is not exact"));
        Ok(self.header.exact && change.is_none())
    }

    /// What the sheets held.
    pub(super) fn past(&self) -> Past<'_> {
        Past(&self.out, &self.header.journals)
    }
}
