//! The files under `--out`.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use warphost_sdk::abi::model::{Column, Row, TableInfo};
use warphost_sdk::abi::params::Value;

use super::scenario::Scenario;
use super::snapshot::{self, Journal, Mark, Snapshot};
use super::summary::Summary;
use crate::Error;

const SUMMARY: &str = "summary.json";
const CONFIG: &str = "config.toml";
const COUNTERS: &str = "counters";

/// A file, and the journal that gets the same bytes if there are snapshots.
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

/// A CSV file that is being written.
struct Sheet {
    path: PathBuf,
    writer: csv::Writer<Tee>,
}

impl Sheet {
    /// Starts with the headings, or with all that a snapshot has of it.
    fn create<'a>(
        directory: &Path,
        name: &str,
        headings: impl Iterator<Item = &'a str>,
        is_journaled: bool,
        snapshot: Option<&Snapshot>,
    ) -> Result<Self, String> {
        let path = csv_path(directory, name);
        let open = || {
            let mut tee = Tee(File::create(&path)?, is_journaled.then(|| Journal::open(directory, name)).transpose()?);
            if let Some(snapshot) = snapshot {
                io::copy(&mut snapshot.past(name)?, &mut tee)?;
            }
            Ok(csv::Writer::from_writer(tee))
        };
        let mut sheet = Self { writer: open().map_err(|error: io::Error| cannot_write(&path, error))?, path };
        if snapshot.is_none() {
            sheet.write(headings.map(str::to_owned))?;
        }
        Ok(sheet)
    }

    fn write(&mut self, cells: impl Iterator<Item = String>) -> Result<(), String> {
        self.writer.write_record(cells).map_err(|error| cannot_write(&self.path, error))
    }
}

fn cannot_write(path: &Path, error: impl std::fmt::Display) -> String {
    format!("cannot write {}: {error}", path.display())
}

/// The shortest text that reads back as the same number.
fn real(number: f64) -> String {
    if number == 0.0 || (1e-5..1e16).contains(&number.abs()) { number.to_string() } else { format!("{number:e}") }
}

fn cell(value: &Value) -> String {
    match value {
        Value::Unset => String::new(),
        Value::Flag(flag) => flag.to_string(),
        Value::Integer(integer) => integer.to_string(),
        Value::Real(number) => real(*number),
        // A spreadsheet would run it as a formula; after an apostrophe it stays text.
        Value::Text(text) if text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err() => {
            format!("'{text}")
        }
        Value::Text(text) => text.to_string(),
    }
}

fn headings(columns: &'static [Column]) -> impl Iterator<Item = &'static str> {
    columns.iter().map(|column| column.name.as_str())
}

fn is_plain(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|character| character.is_alphanumeric() || "_-".contains(character))
}

fn csv_path(directory: &Path, name: &str) -> PathBuf {
    directory.join(format!("{name}.csv"))
}

/// Keeps a second run out of a directory, where the file system has locks.
struct Lock(File);

impl Lock {
    fn take(directory: &Path) -> Result<Option<Self>, String> {
        let Ok(file) = File::open(directory) else { return Ok(None) };
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Err(format!("another run is writing to {}", directory.display())),
            _ => Ok(Some(Self(file))),
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing would leave it locked while a child process that is starting has a copy.
        let _ = self.0.unlock();
    }
}

/// The directory of a run's results, before anything in it is touched.
pub(super) struct Destination {
    directory: PathBuf,
    /// Earlier results, which may be replaced.
    earlier: Vec<PathBuf>,
    /// `None` while the directory does not exist.
    lock: Option<Lock>,
}

impl Destination {
    /// Refuses to lose earlier results unasked. A run that goes on where its snapshot lies loses none.
    pub(super) fn check(directory: &Path, scenario: &Scenario, snapshot: Option<&Snapshot>) -> Result<Self, Error> {
        let lock = Lock::take(directory).map_err(Error::Input)?;
        let goes_on = snapshot.is_some_and(|snapshot| snapshot.is_under(directory));
        let mut names = vec![COUNTERS.to_owned()];
        for table in scenario.model.tables().iter().map(|table| table.name.to_string()) {
            if !is_plain(&table) || names.iter().any(|name| name.eq_ignore_ascii_case(&table)) {
                let model = scenario.model_plugin.name();
                return Err(Error::Input(format!(
                    "{model}: a table cannot be called {table:?}: its file's name is taken or odd"
                )));
            }
            names.push(table);
        }
        // Another model's tables would pass for this run's if they stayed.
        let summary = fs::read(directory.join(SUMMARY)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let tables = summary
            .and_then(|mut summary: serde_json::Value| serde_json::from_value(summary.get_mut("tables")?.take()).ok());
        names.extend(tables.into_iter().flat_map(|tables: Vec<String>| tables).filter(|name| is_plain(name)));

        let files = [SUMMARY, CONFIG].map(|name| directory.join(name)).into_iter();
        let files = files.chain(names.iter().map(|name| csv_path(directory, name))).filter(|path| path.exists());
        let earlier: Vec<PathBuf> =
            files.chain(if goes_on { Vec::new() } else { snapshot::files_under(directory) }).collect();
        match earlier.first() {
            Some(path) if !(scenario.overwrite || goes_on) => Err(Error::Input(format!(
                "{} exists; give --overwrite to replace the results there, or another --out",
                path.display()
            ))),
            _ => Ok(Self { directory: directory.into(), earlier, lock }),
        }
    }

    /// Removes the earlier results, and starts the new ones.
    pub(super) fn open(self, scenario: &Scenario, snapshot: Option<&Snapshot>) -> Result<Results, String> {
        let Self { directory, earlier, lock } = self;
        fs::create_dir_all(&directory)
            .map_err(|error| format!("cannot make the directory {}: {error}", directory.display()))?;
        let lock = if lock.is_some() { lock } else { Lock::take(&directory)? };
        for path in earlier {
            match fs::remove_file(&path) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(cannot_write(&path, error)),
                _ => {}
            }
        }
        let is_journaled = scenario.snapshot_every.is_some();
        let columns = ["time"].into_iter().chain(headings(scenario.model.counters()));
        let table = |table: &'static TableInfo| {
            Sheet::create(&directory, &table.name, headings(&table.columns), is_journaled, snapshot)
        };
        let results = Results {
            counters: Sheet::create(&directory, COUNTERS, columns, is_journaled, snapshot)?,
            tables: scenario.model.tables().iter().map(table).collect::<Result<_, _>>()?,
            directory,
            _lock: lock,
        };
        results.write_config(scenario).map(|()| results)
    }
}

/// The results of a run in progress.
pub(super) struct Results {
    directory: PathBuf,
    counters: Sheet,
    tables: Vec<Sheet>,
    _lock: Option<Lock>,
}

impl Results {
    pub(super) fn sample(&mut self, time: f64, counters: &[i64]) -> Result<(), String> {
        self.counters.write([real(time)].into_iter().chain(counters.iter().map(i64::to_string)))
    }

    pub(super) fn row(&mut self, row: &Row) -> Result<(), String> {
        self.tables[row.table as usize].write(row.cells.iter().map(cell))
    }

    pub(super) fn flush(&mut self) -> Result<(), String> {
        let mut sheets = self.tables.iter_mut().chain([&mut self.counters]);
        sheets.try_for_each(|sheet| sheet.writer.flush().map_err(|error| cannot_write(&sheet.path, error)))
    }

    /// Where the journals end, once they are flushed.
    pub(super) fn marks(&self) -> Result<Vec<Mark>, String> {
        let mark = |sheet: &Sheet| {
            Some(sheet.writer.get_ref().1.as_ref()?.mark().map_err(|error| cannot_write(&sheet.path, error)))
        };
        self.tables.iter().chain([&self.counters]).filter_map(mark).collect()
    }

    pub(super) fn directory(&self) -> &Path {
        &self.directory
    }

    pub(super) fn write_config(&self, scenario: &Scenario) -> Result<(), String> {
        let path = self.directory.join(CONFIG);
        fs::write(&path, scenario.config()).map_err(|error| cannot_write(&path, error))
    }

    pub(super) fn write_summary(&self, summary: &Summary) -> Result<(), String> {
        let path = self.directory.join(SUMMARY);
        let text = serde_json::to_string_pretty(summary).map_err(|error| cannot_write(&path, error))?;
        fs::write(&path, text + "\n").map_err(|error| cannot_write(&path, error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_never_becomes_a_formula() {
        let cells = ["=1+1", " @A1", "-x", "-5", "a=b"].map(|text| cell(&Value::Text(text.into())));
        assert_eq!(cells, ["'=1+1", "' @A1", "'-x", "-5", "a=b"]);
    }

    #[test]
    fn numbers_are_short_and_exact() {
        assert_eq!(
            [0.0, 2.0, 0.1 + 0.2, 1e-300, -1e20].map(real),
            ["0", "2", "0.30000000000000004", "1e-300", "-1e20"]
        );
    }
}
