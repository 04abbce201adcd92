//! The files under `--out`.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use warphost_sdk::abi::model::{Column, Row};
use warphost_sdk::abi::params::Value;

use super::scenario::Scenario;
use super::summary::Summary;
use crate::Error;

const SUMMARY: &str = "summary.json";
const CONFIG: &str = "config.toml";
const COUNTERS: &str = "counters";

/// A CSV file that is being written.
struct Sheet {
    path: PathBuf,
    writer: csv::Writer<File>,
}

impl Sheet {
    fn create<'a>(path: PathBuf, headings: impl Iterator<Item = &'a str>) -> Result<Self, String> {
        let writer = csv::Writer::from_writer(File::create(&path).map_err(|error| cannot_write(&path, error))?);
        let mut sheet = Self { path, writer };
        sheet.write(headings.map(str::to_owned)).map(|()| sheet)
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

/// The directory of a run's results, before anything in it is touched.
pub(super) struct Destination {
    directory: PathBuf,
    /// Earlier results, which may be replaced.
    earlier: Vec<PathBuf>,
}

impl Destination {
    /// Refuses to lose earlier results unasked.
    pub(super) fn check(directory: &Path, scenario: &Scenario) -> Result<Self, Error> {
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
        let earlier: Vec<PathBuf> =
            files.chain(names.iter().map(|name| csv_path(directory, name))).filter(|path| path.exists()).collect();
        match earlier.first() {
            Some(path) if !scenario.overwrite => Err(Error::Input(format!(
                "{} exists; give --overwrite to replace the results there, or another --out",
                path.display()
            ))),
            _ => Ok(Self { directory: directory.into(), earlier }),
        }
    }

    /// Removes the earlier results, and starts the new ones.
    pub(super) fn open(self, scenario: &Scenario) -> Result<Results, String> {
        let Self { directory, earlier } = self;
        fs::create_dir_all(&directory)
            .map_err(|error| format!("cannot make the directory {}: {error}", directory.display()))?;
        for path in earlier {
            match fs::remove_file(&path) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(cannot_write(&path, error)),
                _ => {}
            }
        }
        let config = directory.join(CONFIG);
        fs::write(&config, scenario.config()).map_err(|error| cannot_write(&config, error))?;
        let columns = ["time"].into_iter().chain(headings(scenario.model.counters()));
        let tables = scenario.model.tables().iter();
        let tables =
            tables.map(|table| Sheet::create(csv_path(&directory, &table.name), headings(table.columns.as_slice())));
        Ok(Results {
            counters: Sheet::create(csv_path(&directory, COUNTERS), columns)?,
            tables: tables.collect::<Result<_, _>>()?,
            directory,
        })
    }
}

/// The results of a run in progress.
pub(super) struct Results {
    directory: PathBuf,
    counters: Sheet,
    tables: Vec<Sheet>,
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
