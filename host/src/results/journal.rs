//! Journals. A journal is a copy of a sheet that only grows, and is kept among the snapshots for a resume to start
//! from.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::paths::{SNAPSHOTS, refusal};
use super::state_file::damaged;
use crate::Error;
use crate::checksum::{ChecksumWriter, checksum};

const EXTENSION: &str = "journal";

/// The file of the journal of the sheet with this name.
pub(super) fn path(out: &Path, name: &str) -> PathBuf {
    out.join(SNAPSHOTS).join(format!("{name}.{EXTENSION}"))
}

/// The names of the sheets that have journals under `out`.
pub(super) fn journaled_under(out: &Path) -> Vec<String> {
    let files = fs::read_dir(out.join(SNAPSHOTS)).into_iter().flatten().flatten().map(|entry| entry.path());
    let journals = files.filter(|path| path.extension().is_some_and(|extension| extension == EXTENSION));
    journals.filter_map(|path| Some(path.file_stem()?.to_str()?.to_owned())).collect()
}

/// The first bytes of a journal, which belong to a snapshot: their number and their checksum. Snapshots store it.
#[derive(Serialize, Deserialize)]
pub(crate) struct JournalPrefix {
    name: String,
    length: u64,
    checksum: String,
}

/// The parts of the journals under `out` that belong to one snapshot.
#[derive(Clone, Copy)]
pub(crate) struct SavedJournals<'a> {
    pub(crate) out: &'a Path,
    pub(crate) prefixes: &'a [JournalPrefix],
}

impl SavedJournals<'_> {
    /// Reads what the sheet of this name held when the snapshot was taken.
    pub(crate) fn open(self, name: &str) -> io::Result<io::Take<File>> {
        let prefix = self.prefixes.iter().find(|prefix| prefix.name == name).ok_or(io::ErrorKind::NotFound)?;
        Ok(File::open(path(self.out, name))?.take(prefix.length))
    }

    /// Fails if one of the journals is missing or damaged.
    pub(crate) fn check(self) -> Result<(), Error> {
        self.prefixes.iter().try_for_each(|prefix| {
            let sum = self.open(&prefix.name).and_then(checksum);
            let checked =
                sum.and_then(|sum| if format!("{sum:x}") == prefix.checksum { Ok(()) } else { Err(damaged()) });
            checked.map_err(|error| refusal(&path(self.out, &prefix.name), error))
        })
    }
}

/// A journal that is being written.
pub(crate) struct Journal {
    name: String,
    file: ChecksumWriter<File>,
}

impl Journal {
    /// Opens a journal at its start, without truncating it: a resumed run first writes the same bytes again, and the
    /// last snapshot needs them to stay meanwhile.
    pub(crate) fn open(out: &Path, name: &str) -> io::Result<Self> {
        fs::create_dir_all(out.join(SNAPSHOTS))?;
        let file = File::options().write(true).create(true).truncate(false).open(path(out, name))?;
        Ok(Self { name: name.into(), file: ChecksumWriter::new(file) })
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)
    }

    /// Writes the journal through to the disk, and returns the prefix that it holds so far.
    pub(crate) fn sync(&self) -> io::Result<JournalPrefix> {
        let ChecksumWriter { inner, length, hasher } = &self.file;
        inner.sync_data()?;
        Ok(JournalPrefix { name: self.name.clone(), length: *length, checksum: format!("{:x}", hasher.digest128()) })
    }
}
