//! The *archive*: a journal of every run that a sweep has recorded, from which all its results can be written again.
//!
//! Each entry has the key of its point (8 bytes), whether it is a run (1), the length of the rest (8), and an [`Entry`]
//! in postcard's encoding. Numbers are little-endian. The runs of one point are in their order, and others may lie
//! between them.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::run::RunOutcome;
use super::tally::Tally;
use crate::results::{Journal, JournalPrefix, SavedJournals};

/// The journal's name. No sheet can have it.
const NAME: &str = "sweep.runs";
const HEAD_BYTES: u64 = 17;
/// How many bytes of entries wait before they are written.
const BUFFER_BYTES: usize = 1 << 16;

/// What the archive has of a point. Variants are only ever added, at the end.
#[derive(Serialize, Deserialize)]
pub(super) enum Entry {
    Run(RunOutcome),
    /// For each sample time, the tally of the counters over those of the point's runs that were made in format 1.
    Tallies(Vec<(f64, Tally)>),
}

#[derive(Default)]
struct StoredPoint {
    runs: u64,
    /// The ranges of the journal's bytes that hold the point's entries.
    extents: Vec<Range<u64>>,
}

/// Which runs an archive has, and where.
#[derive(Default)]
pub(super) struct Catalogue {
    points: HashMap<u64, StoredPoint>,
    /// The length of the journal, with the entries that are still to be written.
    length: u64,
}

/// Reads the head of an entry: the key, whether it is a run, and the length of the rest.
fn read_head(input: &mut impl Read) -> io::Result<(u64, bool, u64)> {
    let (mut key, mut is_run, mut length) = ([0; 8], [0], [0; 8]);
    [&mut key[..], &mut is_run, &mut length].into_iter().try_for_each(|part| input.read_exact(part))?;
    Ok((u64::from_le_bytes(key), is_run != [0], u64::from_le_bytes(length)))
}

impl Catalogue {
    /// The catalogue of a saved archive, which is empty if there is none.
    pub(super) fn read(saved: SavedJournals) -> io::Result<Self> {
        let mut catalogue = Self::default();
        if !saved.prefixes.is_empty() {
            let part = saved.open(NAME)?;
            let (end, mut input) = (part.limit(), BufReader::new(part.into_inner()));
            while catalogue.length < end {
                let (key, is_run, length) = read_head(&mut input)?;
                input.seek_relative(length as i64)?;
                catalogue.note(key, is_run, length);
            }
        }
        Ok(catalogue)
    }

    fn note(&mut self, key: u64, is_run: bool, length: u64) {
        let (point, entry) = (self.points.entry(key).or_default(), self.length..self.length + HEAD_BYTES + length);
        (point.runs, self.length) = (point.runs + u64::from(is_run), entry.end);
        match point.extents.last_mut() {
            Some(last) if last.end == entry.start => last.end = entry.end,
            _ => point.extents.push(entry),
        }
    }

    /// How many runs the point with this key has.
    pub(super) fn runs(&self, key: u64) -> u64 {
        self.points.get(&key).map_or(0, |point| point.runs)
    }

    /// How many runs each point has.
    pub(super) fn counts(&self) -> impl Iterator<Item = u64> {
        self.points.values().map(|point| point.runs)
    }
}

/// An archive that is open for more entries.
pub(super) struct Archive {
    pub(super) catalogue: Catalogue,
    path: PathBuf,
    journal: Journal,
    unwritten: Vec<u8>,
}

fn cannot(verb: &str, path: &Path, error: impl std::fmt::Display) -> String {
    format!("cannot {verb} {}: {error}", path.display())
}

impl Archive {
    /// Opens a saved archive, whose catalogue this is; or a new one, if nothing is saved.
    pub(super) fn open(saved: SavedJournals, catalogue: Catalogue) -> Result<Self, String> {
        let path = Journal::path(saved.out, NAME);
        let journal =
            if saved.prefixes.is_empty() { Journal::open(saved.out, NAME) } else { Journal::reopen(saved, NAME) };
        let journal = journal.map_err(|error| cannot("write", &path, error))?;
        Ok(Self { catalogue, path, journal, unwritten: Vec::new() })
    }

    pub(super) fn append(&mut self, key: u64, entry: &Entry) -> Result<(), String> {
        let (body, is_run) =
            (postcard::to_allocvec(entry).expect("any entry can be encoded"), matches!(entry, Entry::Run(_)));
        for part in [&key.to_le_bytes()[..], &[u8::from(is_run)], &(body.len() as u64).to_le_bytes(), &body] {
            self.unwritten.extend_from_slice(part);
        }
        self.catalogue.note(key, is_run, body.len() as u64);
        if self.unwritten.len() >= BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), String> {
        self.journal
            .append(&self.unwritten)
            .map(|()| self.unwritten.clear())
            .map_err(|error| cannot("write", &self.path, error))
    }

    /// Writes the archive through to the disk, and returns the part that it holds so far.
    pub(super) fn sync(&mut self) -> Result<JournalPrefix, String> {
        self.flush()?;
        self.journal.sync().map_err(|error| cannot("write", &self.path, error))
    }

    /// The entries that the point with this key has now, in their order.
    pub(super) fn entries(&mut self, key: u64) -> Result<Entries, String> {
        let Some(point) = self.catalogue.points.get(&key) else { return Ok(Entries::default()) };
        let extents = point.extents.iter().rev().cloned().collect();
        self.flush()?;
        let file = File::open(&self.path).map_err(|error| cannot("read", &self.path, error))?;
        Ok(Entries { path: self.path.clone(), input: Some(BufReader::new(file)), extents, left: 0 })
    }
}

/// A reader of one point's entries.
#[derive(Default)]
pub(super) struct Entries {
    path: PathBuf,
    input: Option<BufReader<File>>,
    /// The extents that are not yet begun, the last first.
    extents: Vec<Range<u64>>,
    /// How many bytes of the current extent are left.
    left: u64,
}

impl Entries {
    fn read_next(&mut self) -> io::Result<Option<Entry>> {
        let Some(input) = &mut self.input else { return Ok(None) };
        if self.left == 0 {
            let Some(extent) = self.extents.pop() else { return Ok(None) };
            self.left = extent.end - input.seek(SeekFrom::Start(extent.start))?;
        }
        let mut body = vec![0; read_head(input)?.2.min(self.left) as usize];
        input.read_exact(&mut body)?;
        self.left = self.left.saturating_sub(HEAD_BYTES + body.len() as u64);
        postcard::from_bytes(&body).map(Some).map_err(|error| io::Error::other(error.to_string()))
    }

    pub(super) fn next_entry(&mut self) -> Result<Option<Entry>, String> {
        self.read_next().map_err(|error| cannot("read", &self.path, error))
    }

    pub(super) fn next_run(&mut self) -> Result<Option<RunOutcome>, String> {
        loop {
            match self.next_entry()? {
                Some(Entry::Run(run)) => return Ok(Some(run)),
                Some(Entry::Tallies(_)) => {}
                None => return Ok(None),
            }
        }
    }
}
