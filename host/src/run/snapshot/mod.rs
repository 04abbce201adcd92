//! Snapshots: all that is needed to go on with a run, and to give its results from time 0.
//!
//! They live in `snapshots/` under `--out`. The file `state` is replaced whole, by a rename. Each CSV file has a
//! *journal* there, a copy that only grows, and the state says how much of each belongs to it. So whenever the process
//! dies, the last state and its part of the journals are intact, whatever has become of the results beside them.

mod file;
mod journal;
mod provenance;

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(super) use journal::{Journal, Mark};
pub(super) use provenance::Provenance;
use serde::{Deserialize, Serialize};

use super::scenario::Scenario;
use super::settings::Settings;
use crate::Error;
use crate::kernel::{Simulation, Totals};
use crate::plugin::Plugin;

const DIRECTORY: &str = "snapshots";
const STATE: &str = "state";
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
}

impl Header {
    /// Replaces the snapshot under `out`, or leaves it as it was.
    pub(super) fn write(&self, out: &Path, simulation: &mut Simulation) -> Result<(), String> {
        let directory = out.join(DIRECTORY);
        let (unfinished, state) = (directory.join(UNFINISHED), directory.join(STATE));
        let written = file::write(&unfinished, self, simulation).and_then(|()| {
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
}

/// The files of a snapshot under `out`, in the order in which to remove them.
pub(super) fn files_under(out: &Path) -> Vec<PathBuf> {
    let directory = out.join(DIRECTORY);
    let entries = fs::read_dir(&directory).into_iter().flatten().flatten().map(|entry| entry.path());
    let states = [STATE, UNFINISHED].map(|name| directory.join(name)).into_iter().filter(|path| path.exists());
    states.chain(entries.filter(|path| journal::is_journal(path))).collect()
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
        let state = out.join(DIRECTORY).join(STATE);
        let refusal = |path: &Path, reason| Error::Input(format!("cannot resume from {}: {reason}", path.display()));
        let (header, body) = file::read(&state).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound if !out.exists() => refusal(out, "there is no such directory".into()),
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => {
                refusal(out, format!("it has no {DIRECTORY}/{STATE}; give the --out of a run with --snapshot-every"))
            }
            _ => refusal(&state, error.to_string()),
        })?;
        for mark in &header.journals {
            mark.check(out).map_err(|error| refusal(&mark.path(out), error.to_string()))?;
        }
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
        fs::canonicalize(out).is_ok_and(|out| fs::canonicalize(&self.out).is_ok_and(|own| own == out))
    }

    pub(super) fn refuse(&self, reason: impl std::fmt::Display) -> Error {
        Error::Input(format!("cannot resume from {}: {reason}", self.out.display()))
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

    /// What the CSV file of this name held.
    pub(super) fn past(&self, name: &str) -> io::Result<impl Read> {
        let mark = self.header.journals.iter().find(|mark| mark.name == name).ok_or(io::ErrorKind::NotFound)?;
        mark.open(&self.out)
    }
}
