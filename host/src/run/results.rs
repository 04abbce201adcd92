//! The sheets of one run, as they are written.

use std::fs;

use warphost_sdk::abi::model::{Column, Row, TableInfo};

use super::snapshot::Snapshot;
use crate::Error;
use crate::kernel::Decision;
use crate::results::{
    CONFIG, COUNTERS, Directory, ENGINE, JournalPrefix, Journaling, Sheet, cannot_write, cell, is_plain, real, text,
};
use crate::scenario::Scenario;

fn headings(columns: &'static [Column]) -> impl Iterator<Item = &'static str> {
    columns.iter().map(|column| column.name.as_str())
}

/// The names of the sheets that a run of the scenario writes. Fails if a table's name cannot be that of a file.
pub(crate) fn sheets(scenario: &Scenario) -> Result<Vec<String>, Error> {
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
    Ok(names)
}

/// The open sheets of one run, and the directory that they are in.
pub(super) struct RunResults {
    pub(super) directory: Directory,
    counters: Sheet,
    tables: Vec<Sheet>,
    decisions: Sheet,
}

impl RunResults {
    pub(super) fn open(directory: Directory, scenario: &Scenario, snapshot: Option<&Snapshot>) -> Result<Self, String> {
        let fresh = if scenario.snapshot_every.is_some() { Journaling::New } else { Journaling::Off };
        let journaling = snapshot.map_or(fresh, |snapshot| Journaling::Resumed(snapshot.saved_journals()));
        let engine = directory.path().join("engine");
        fs::create_dir_all(&engine).map_err(|error| cannot_write(&engine, error))?;
        let table =
            |table: &'static TableInfo| Sheet::create(&directory, &table.name, headings(&table.columns), journaling);
        let results = Self {
            counters: Sheet::create(
                &directory,
                COUNTERS,
                ["time"].into_iter().chain(headings(scenario.model.counters())),
                journaling,
            )?,
            tables: scenario.model.tables().iter().map(table).collect::<Result<_, _>>()?,
            decisions: Sheet::create(
                &directory,
                ENGINE[3],
                ["seconds", "time", "worker", "policy", "value"],
                Journaling::Off,
            )?,
            directory,
        };
        results.write_config(scenario).map(|()| results)
    }

    pub(super) fn sample(&mut self, time: f64, counters: &[i64]) -> Result<(), String> {
        self.counters.write([real(time)].into_iter().chain(counters.iter().map(i64::to_string)))
    }

    pub(super) fn row(&mut self, row: &Row) -> Result<(), String> {
        self.tables[row.table as usize].write(row.cells.iter().map(cell))
    }

    pub(super) fn decision(
        &mut self,
        seconds: f64,
        Decision { time, worker, policy, value }: Decision,
    ) -> Result<(), String> {
        let worker = worker.map(|worker| worker.to_string()).unwrap_or_default();
        self.decisions.write([format!("{seconds:.4}"), real(time), worker, text(policy), real(value)])
    }

    pub(super) fn flush(&mut self) -> Result<(), String> {
        self.tables.iter_mut().chain([&mut self.counters, &mut self.decisions]).try_for_each(Sheet::flush)
    }

    /// Writes the journals through to the disk, and returns the prefix that each one holds. A sheet that has
    /// kept no journal gets one now.
    pub(super) fn sync_journals(&mut self) -> Result<Vec<JournalPrefix>, String> {
        let sync = |sheet: &mut Sheet| sheet.sync_journal()?.map_or_else(|| sheet.copy_to_journal(), Ok);
        self.tables.iter_mut().chain([&mut self.counters]).map(sync).collect()
    }

    pub(super) fn write_config(&self, scenario: &Scenario) -> Result<(), String> {
        self.directory.write(CONFIG, &scenario.config())
    }
}
