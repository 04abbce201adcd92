//! Snapshots: all that is needed to go on with a run, and to give its results from time 0.
//!
//! They live in `snapshots/` under `--out`. The file `state` is replaced whole, by a rename. Each CSV file has a
//! *journal* there, a copy that only grows, and the state says how much of each belongs to it. So whenever the process
//! dies, the last state and its part of the journals are intact, whatever has become of the results beside them.

use std::fs::{self, File};
use std::io::{self, BufReader, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::journal::{self, journaled_under};
use super::paths::{SNAPSHOTS, refusal};
use super::state_file;
use crate::Error;
use crate::kernel::Failure;

/// The file of a run.
pub(crate) const STATE: &str = "state";
/// The file of a sweep.
pub(crate) const SWEEP: &str = "sweep";
const UNFINISHED: &str = "state.part";

/// Replaces the file of this name among the snapshots under `out`, or leaves it as it was.
pub(crate) fn replace(
    out: &Path,
    name: &str,
    header: &impl Serialize,
    image: impl FnOnce(&mut dyn Write) -> Result<(), Failure>,
) -> Result<(), String> {
    let directory = out.join(SNAPSHOTS);
    let (unfinished, state) = (directory.join(UNFINISHED), directory.join(name));
    let written = state_file::write(&unfinished, header, image).and_then(|()| {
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

/// The header and the image in the file of this name, if there is one.
pub(crate) fn read<H: DeserializeOwned>(out: &Path, name: &str) -> Result<Option<(H, BufReader<File>)>, Error> {
    let path = out.join(SNAPSHOTS).join(name);
    match state_file::read(&path) {
        Err(error) if [io::ErrorKind::NotFound, io::ErrorKind::NotADirectory].contains(&error.kind()) => Ok(None),
        outcome => outcome.map(Some).map_err(|error| refusal(&path, error)),
    }
}

/// Whether a sweep has left its state under `out`.
pub(crate) fn has_sweep(out: &Path) -> bool {
    out.join(SNAPSHOTS).join(SWEEP).exists()
}

/// The files of the snapshots under `out`, in the order in which to remove them.
pub(super) fn files_under(out: &Path) -> Vec<PathBuf> {
    let states =
        [STATE, SWEEP, UNFINISHED].map(|name| out.join(SNAPSHOTS).join(name)).into_iter().filter(|path| path.exists());
    states.chain(journaled_under(out).iter().map(|name| journal::path(out, name))).collect()
}
