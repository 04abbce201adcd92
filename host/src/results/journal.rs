//! Journals. A journal is a file that only grows, and is kept among the snapshots for a resume to start from. It holds
//! a copy of one of a run's sheets, or the runs of a sweep.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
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
#[derive(Clone, Serialize, Deserialize)]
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

    /// Removes the journals, which no state file needs any more. One that cannot be removed only takes up room.
    pub(crate) fn discard(self) {
        self.prefixes.iter().for_each(|prefix| _ = fs::remove_file(path(self.out, &prefix.name)));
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

    /// Opens a journal at the end of its saved part.
    pub(crate) fn reopen(saved: SavedJournals, name: &str) -> io::Result<Self> {
        let (mut journal, mut read) = (Self::open(saved.out, name)?, ChecksumWriter::new(io::sink()));
        io::copy(&mut saved.open(name)?, &mut read)?;
        journal.file.inner.seek(SeekFrom::Start(read.length))?;
        (journal.file.length, journal.file.hasher) = (read.length, read.hasher);
        Ok(journal)
    }

    /// The file that the journal of this name has under `out`.
    pub(crate) fn path(out: &Path, name: &str) -> PathBuf {
        path(out, name)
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
