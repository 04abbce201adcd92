//! Snapshots: all that is needed to go on with a run or a sweep, and to give its results from the start.
//!
//! Snapshots live in `snapshots/` under `--out`. A *state file* there is replaced whole, by a rename. Each sheet has a
//! *journal* there, a copy that only grows, and the state file says how much of each journal belongs to the snapshot.
//! So whenever the process dies, the last state file and its part of the journals are intact, whatever has become of
//! the results beside them.

use std::fs::{self, File};
use std::io::{self, BufReader, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::journal::{self, journaled_under};
use super::paths::{CONFIG, KEPT_STATE, SNAPSHOTS, refusal};
use super::state_file;
use crate::Error;
use crate::kernel::Failure;

/// The name of a run's state file.
pub(crate) const STATE: &str = "state";
/// The name of a sweep's state file.
pub(crate) const SWEEP: &str = "sweep";
/// The name of a state file while it is being written.
pub(super) const UNFINISHED: &str = "state.part";

/// Replaces the state file of this name under `out`. On failure the old file stays as it was.
pub(crate) fn replace(
    out: &Path,
    name: &str,
    header: &impl Serialize,
    image: impl FnOnce(&mut dyn Write) -> Result<(), Failure>,
) -> Result<(), String> {
    let directory = out.join(SNAPSHOTS);
    let (unfinished, state) = (directory.join(UNFINISHED), directory.join(name));
    let made = fs::create_dir_all(&directory).map_err(Failure::from);
    let written = made.and_then(|()| state_file::write(&unfinished, header, image)).and_then(|()| {
        fs::rename(&unfinished, &state)?;
        // A failure to sync is ignored: not every file system can sync a directory, and the rename has happened.
        let _ = File::open(&directory).and_then(|directory| directory.sync_all());
        Ok(())
    });
    written.map_err(|error| {
        // The unfinished file only takes up room, and room may be what ran out.
        let _ = fs::remove_file(&unfinished);
        format!("cannot write the snapshot {}: {error}", state.display())
    })
}

/// The header of the state file of this name and a reader at its image, or `None` if there is no such file.
pub(crate) fn read<H: DeserializeOwned>(out: &Path, name: &str) -> Result<Option<(H, BufReader<File>)>, Error> {
    let path = out.join(SNAPSHOTS).join(name);
    match state_file::read(&path) {
        Err(error) if [io::ErrorKind::NotFound, io::ErrorKind::NotADirectory].contains(&error.kind()) => Ok(None),
        outcome => outcome.map(Some).map_err(|error| refusal(&path, error)),
    }
}

/// Whether a sweep has left its state file under `out`.
pub(crate) fn has_sweep(out: &Path) -> bool {
    out.join(SNAPSHOTS).join(SWEEP).exists()
}

/// The file of a run's state under `out`.
pub(crate) fn state_path(out: &Path) -> PathBuf {
    out.join(SNAPSHOTS).join(STATE)
}

/// The directory under `out` for the state that `--snapshot-at` keeps at a time, as that was typed.
pub(crate) fn kept_state(out: &Path, time: &str) -> PathBuf {
    out.join(format!("{KEPT_STATE}{time}"))
}

/// The directories under `out` in which `--snapshot-at` has kept states. A directory with results of its own is none.
fn kept_states(out: &Path) -> impl Iterator<Item = PathBuf> {
    let is_named_so = |entry: &fs::DirEntry| {
        entry
            .file_name()
            .to_str()
            .and_then(|name| name.strip_prefix(KEPT_STATE))
            .is_some_and(|time| time.parse::<f64>().is_ok())
    };
    let entries = fs::read_dir(out).into_iter().flatten().flatten().filter(is_named_so);
    entries.map(|entry| entry.path()).filter(|directory| !directory.join(CONFIG).exists())
}

/// The state files and the journals under `out`, those of kept states too, in the order in which to remove them.
pub(super) fn files_under(out: &Path) -> Vec<PathBuf> {
    let files = |directory: PathBuf| {
        let states = [STATE, SWEEP, UNFINISHED].map(|name| directory.join(SNAPSHOTS).join(name));
        let journals = journaled_under(&directory).into_iter().map(move |name| journal::path(&directory, &name));
        states.into_iter().filter(|path| path.exists()).chain(journals)
    };
    std::iter::once(out.into()).chain(kept_states(out)).flat_map(files).collect()
}
