//! Sheets: the CSV files among the results, written so that a spreadsheet can open them safely.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use warphost_sdk::abi::params::Value;

use super::directory::Directory;
use super::journal::{Journal, JournalPrefix, SavedJournals};
use super::paths::cannot_write;

/// The shortest text that reads back as the same number.
pub(crate) fn real(number: f64) -> String {
    if number != 0.0 && number == f64::from(number as i32) {
        // A whole number is written several times as fast in this way.
        itoa::Buffer::new().format(number as i32).into()
    } else if number == 0.0 || (1e-5..1e16).contains(&number.abs()) {
        number.to_string()
    } else {
        format!("{number:e}")
    }
}

/// A text as a cell. It gets an apostrophe in front if a spreadsheet would run it as a formula.
pub(crate) fn text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && !text.parse().is_ok_and(f64::is_finite);
    if is_formula { format!("'{text}") } else { text.into() }
}

/// A value as a cell. An unset value is an empty cell.
pub(crate) fn cell(value: &Value) -> String {
    match value {
        Value::Unset => String::new(),
        Value::Flag(flag) => flag.to_string(),
        Value::Integer(integer) => integer.to_string(),
        Value::Real(number) => real(*number),
        Value::Text(content) => text(content),
    }
}

/// A writer to a sheet's file, which gives the same bytes to the sheet's journal if there is one.
struct Tee(File, Option<Journal>);

impl Write for Tee {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_all(bytes)?;
        self.1.as_mut().map_or(Ok(()), |journal| journal.append(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Whether a sheet has a journal, and what the sheet starts with.
#[derive(Clone, Copy)]
pub(crate) enum Journaling<'a> {
    /// The sheet starts with its headings, and has no journal.
    Off,
    /// The sheet starts with its headings, and has a journal.
    New,
    /// The sheet starts with all that a snapshot has of it. The flag says whether it has a journal.
    Resumed(SavedJournals<'a>, bool),
}

/// A CSV file that is being written.
pub(crate) struct Sheet {
    name: String,
    path: PathBuf,
    writer: csv::Writer<Tee>,
}

impl Sheet {
    pub(crate) fn create(
        directory: &Directory,
        name: &str,
        headings: impl IntoIterator<Item: AsRef<str>>,
        journaling: Journaling,
    ) -> Result<Self, String> {
        let path = directory.path().join(format!("{name}.csv"));
        let open = || {
            path.parent().map(fs::create_dir_all).transpose()?;
            let journal = matches!(journaling, Journaling::New | Journaling::Resumed(_, true))
                .then(|| Journal::open(directory.path(), name))
                .transpose()?;
            let mut tee = Tee(File::create(&path)?, journal);
            if let Journaling::Resumed(saved, _) = journaling {
                io::copy(&mut saved.open(name)?, &mut tee)?;
            }
            Ok(csv::Writer::from_writer(tee))
        };
        let writer = open().map_err(|error: io::Error| cannot_write(&path, error))?;
        let mut sheet = Self { name: name.into(), path, writer };
        if !matches!(journaling, Journaling::Resumed(..)) {
            sheet.write(headings.into_iter().map(|heading| text(heading.as_ref())))?;
        }
        Ok(sheet)
    }

    pub(crate) fn write(&mut self, cells: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<(), String> {
        self.writer.write_record(cells).map_err(|error| cannot_write(&self.path, error))
    }

    /// Adds whole rows that are in CSV already, to a sheet that has no journal.
    pub(crate) fn write_encoded(&mut self, rows: &[u8]) -> Result<(), String> {
        self.flush()?;
        let Tee(file, None) = self.writer.get_ref() else { unreachable!("the journal would lack the rows") };
        (&*file).write_all(rows).map_err(|error| cannot_write(&self.path, error))
    }

    pub(crate) fn flush(&mut self) -> Result<(), String> {
        self.writer.flush().map_err(|error| cannot_write(&self.path, error))
    }

    /// Flushes the sheet. If it has a journal, writes that through to the disk and returns the prefix that it holds.
    pub(crate) fn sync_journal(&mut self) -> Result<Option<JournalPrefix>, String> {
        self.flush()?;
        self.writer.get_ref().1.as_ref().map(Journal::sync).transpose().map_err(|error| cannot_write(&self.path, error))
    }

    /// Makes a journal under `out` from the sheet's file, and returns the prefix that the journal holds.
    pub(crate) fn copy_to_journal(&mut self, out: &Path) -> Result<JournalPrefix, String> {
        self.flush()?;
        let copy = || {
            let (mut source, mut journal) = (File::open(&self.path)?, Journal::open(out, &self.name)?);
            let (length, mut buffer) = ((&self.writer.get_ref().0).stream_position()?, vec![0; 1 << 20]);
            if source.metadata()?.len() != length {
                return Err(io::Error::other("it was changed during the run"));
            }
            for start in (0..length).step_by(buffer.len()) {
                let count = (length - start).min(buffer.len() as u64) as usize;
                source.read_exact(&mut buffer[..count])?;
                journal.append(&buffer[..count])?;
            }
            journal.sync()
        };
        copy().map_err(|error| format!("cannot copy {} into the snapshot: {error}", self.path.display()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_never_becomes_a_formula() {
        let cells = ["=1+1", " @A1", "-x", "-inf", "-5", "a=b"].map(|text| cell(&Value::Text(text.into())));
        assert_eq!(cells, ["'=1+1", "' @A1", "'-x", "'-inf", "-5", "a=b"]);
    }

    #[test]
    fn numbers_are_short_and_exact() {
        assert_eq!(
            [0.0, 2.0, 0.1 + 0.2, 1e-300, -1e20].map(real),
            ["0", "2", "0.30000000000000004", "1e-300", "-1e20"]
        );
    }
}
