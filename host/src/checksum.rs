//! Checksums of what the host writes, and hashes of a model's input files.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use xxhash_rust::xxh3::Xxh3Default;

/// A writer that keeps the length and the checksum of all that is written through it.
pub(crate) struct ChecksumWriter<W> {
    pub(crate) inner: W,
    pub(crate) length: u64,
    pub(crate) hasher: Xxh3Default,
}

impl<W> ChecksumWriter<W> {
    pub(crate) fn new(inner: W) -> Self {
        Self { inner, length: 0, hasher: Xxh3Default::new() }
    }
}

impl<W: Write> Write for ChecksumWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.inner.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        self.length += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

/// The checksum of all the bytes that `input` yields.
pub(crate) fn checksum(mut input: impl Read) -> io::Result<u128> {
    let mut sink = ChecksumWriter::new(io::sink());
    io::copy(&mut input, &mut sink).map(|_| sink.hasher.digest128())
}

/// Stands for the hash of an input that cannot be read again, such as a pipe.
pub(crate) const UNKNOWN: &str = "unknown";

/// A hash of a file or of the files in a directory, in hexadecimal, or else [`UNKNOWN`].
pub(crate) fn hash_of_input(path: &Path) -> String {
    let of_file = |path: &Path| path.is_file().then(|| File::open(path).and_then(checksum).ok()).flatten();
    let of_directory = || {
        Some(fs::read_dir(path).ok()?.flatten().filter_map(|entry| of_file(&entry.path())).fold(0, u128::wrapping_add))
    };
    of_file(path).or_else(of_directory).map_or(UNKNOWN.into(), |hash| format!("{hash:x}"))
}
