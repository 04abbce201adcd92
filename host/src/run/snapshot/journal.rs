//! A snapshot's own copy of a CSV file.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::DIRECTORY;
use super::file::{Summing, checksum, damaged};

const EXTENSION: &str = "journal";

fn path(out: &Path, name: &str) -> PathBuf {
    out.join(DIRECTORY).join(format!("{name}.{EXTENSION}"))
}

pub(super) fn is_journal(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == EXTENSION)
}

/// The part of a journal that belongs to a snapshot.
#[derive(Serialize, Deserialize)]
pub(in crate::run) struct Mark {
    pub(super) name: String,
    length: u64,
    checksum: String,
}

impl Mark {
    pub(super) fn path(&self, out: &Path) -> PathBuf {
        path(out, &self.name)
    }

    pub(super) fn open(&self, out: &Path) -> io::Result<io::Take<File>> {
        Ok(File::open(self.path(out))?.take(self.length))
    }

    pub(super) fn check(&self, out: &Path) -> io::Result<()> {
        if format!("{:x}", checksum(self.open(out)?)?) == self.checksum { Ok(()) } else { Err(damaged()) }
    }
}

/// A journal that is being written.
pub(in crate::run) struct Journal {
    name: String,
    file: Summing<File>,
}

impl Journal {
    /// Opens it at its start, and leaves what it holds: a resumed run first writes the same bytes again.
    pub(in crate::run) fn open(out: &Path, name: &str) -> io::Result<Self> {
        fs::create_dir_all(out.join(DIRECTORY))?;
        let file = File::options().write(true).create(true).truncate(false).open(path(out, name))?;
        Ok(Self { name: name.into(), file: Summing::new(file) })
    }

    pub(in crate::run) fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)
    }

    /// Gets all so far onto the disk, and marks its end.
    pub(in crate::run) fn mark(&self) -> io::Result<Mark> {
        let Summing { inner, length, hasher } = &self.file;
        inner.sync_data()?;
        Ok(Mark { name: self.name.clone(), length: *length, checksum: format!("{:x}", hasher.digest128()) })
    }
}
