//! The format of a state file, which holds the state of a run or a sweep.
//!
//! The file has, in order: the magic (8 bytes), the version (4), the length of the header (8), the header in JSON, the
//! kernel's image (a sweep has none), and the XXH3-128 of all the bytes before (16). Numbers are little-endian. Every
//! version keeps the magic, the version and the checksum where they are.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::checksum::{ChecksumWriter, checksum};
use crate::kernel::Failure;

const MAGIC: [u8; 8] = *b"WARPSNAP";
const VERSION: u32 = 1;
const BUFFER_BYTES: usize = 1 << 16;

/// The error for a state file or a journal whose checksum is wrong.
pub(super) fn damaged() -> io::Error {
    io::Error::other("it is damaged or cut short: its checksum is wrong")
}

/// Writes a state file through to the disk. `image` writes the kernel's image.
pub(super) fn write(
    path: &Path,
    header: &impl Serialize,
    image: impl FnOnce(&mut dyn Write) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, ChecksumWriter::new(File::create(path)?));
    let header = serde_json::to_vec(header).map_err(io::Error::from)?;
    out.write_all(&[&MAGIC[..], &VERSION.to_le_bytes(), &(header.len() as u64).to_le_bytes(), &header].concat())?;
    image(&mut out)?;
    let ChecksumWriter { inner: mut file, hasher, .. } = out.into_inner().map_err(io::Error::from)?;
    file.write_all(&hasher.digest128().to_le_bytes())?;
    Ok(file.sync_all()?)
}

/// Verifies a state file's checksum, and returns the file's header and a reader at its image.
pub(super) fn read<H: DeserializeOwned>(path: &Path) -> io::Result<(H, BufReader<File>)> {
    let mut file = BufReader::with_capacity(BUFFER_BYTES, File::open(path)?);
    let (mut magic, mut version, mut length, mut sum) = ([0; 8], [0; 4], [0; 8], [0; 16]);
    let summed = file.get_ref().metadata()?.len().checked_sub(sum.len() as u64).ok_or_else(damaged)?;
    file.read_exact(&mut magic)?;
    if magic != MAGIC {
        return Err(io::Error::other("it is damaged, or is no snapshot"));
    }
    file.rewind()?;
    let actual = checksum(file.by_ref().take(summed))?;
    file.read_exact(&mut sum)?;
    if actual != u128::from_le_bytes(sum) {
        return Err(damaged());
    }

    file.seek(SeekFrom::Start(MAGIC.len() as u64))?;
    file.read_exact(&mut version)?;
    let version = u32::from_le_bytes(version);
    if version != VERSION {
        return Err(io::Error::other(format!(
            "its format is version {version}, and this host reads {VERSION}; use a newer host"
        )));
    }
    file.read_exact(&mut length)?;
    Ok((serde_json::from_reader(file.by_ref().take(u64::from_le_bytes(length)))?, file))
}
