//! The sheets of one run, as they are written.

use std::path::Path;

use warphost_sdk::abi::model::{Column, Row, TableInfo};

use super::snapshot::Snapshot;
use crate::Error;
use crate::kernel::Decision;
use crate::results::{
    CONFIG, COUNTERS, Directory, ENGINE, JournalPrefix, Journaling, STATISTICS, Sheet, cell, is_plain, real, text,
};
use crate::scenario::{Experiment, Scenario};
use crate::statistics::StatisticSummary;

/// What `config.toml` says first, once it no longer repeats its run.
const CAVEAT: &str = "\
# These settings do not repeat the run in this directory.
caveat = \"this config does not repeat its run, whose model or parameters changed on the way, so it is not exact; \
--snapshot-at and --from make such a change repeatable\"
";

fn headings(columns: &'static [Column]) -> impl Iterator<Item = &'static str> {
    columns.iter().map(|column| column.name.as_str())
}

/// Fails if the name of one of the model's tables or statistics cannot be that of a file.
pub(crate) fn check_names(scenario: &Scenario) -> Result<(), Error> {
    let tables = scenario.model.tables().iter().map(|table| table.name.as_str());
    let statistics = scenario.model.statistics().iter().map(|statistic| statistic.name.as_str());
    for (what, names) in
        [("table", Vec::from_iter([COUNTERS].into_iter().chain(tables))), ("statistic", statistics.collect())]
    {
        let is_taken = |at: usize| names[..at].iter().any(|earlier| earlier.eq_ignore_ascii_case(names[at]));
        if let Some(at) = (0..names.len()).find(|&at| !is_plain(names[at]) || is_taken(at)) {
            let (model, name) = (scenario.model_plugin.name(), names[at]);
            return Err(Error::Input(format!(
                "{model}: a {what} cannot be called {name:?}: its file's name is taken or odd"
            )));
        }
    }
    Ok(())
}

/// The names of the sheets that a run of the scenario writes.
pub(crate) fn sheets(scenario: &Scenario) -> Result<Vec<String>, Error> {
    let tables = scenario.model.tables().iter().map(|table| table.name.to_string());
    let histograms = scenario.model.statistics().iter().map(|statistic| format!("{STATISTICS}/{}", statistic.name));
    check_names(scenario).map(|()| [COUNTERS.into()].into_iter().chain(tables).chain(histograms).collect())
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
        let resumed =
            |snapshot| Journaling::Resumed(Snapshot::saved_journals(snapshot), scenario.snapshot_every.is_some());
        let journaling = snapshot.map_or(fresh, resumed);
        let table =
            |table: &'static TableInfo| Sheet::create(&directory, &table.name, headings(&table.columns), journaling);
        Ok(Self {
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
        })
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
        let sync =
            |sheet: &mut Sheet| sheet.sync_journal()?.map_or_else(|| sheet.copy_to_journal(self.directory.path()), Ok);
        self.tables.iter_mut().chain([&mut self.counters]).map(sync).collect()
    }

    /// Copies the sheets as they are now to journals under another directory, and returns the prefix that each holds.
    pub(super) fn copy_to_journals(&mut self, out: &Path) -> Result<Vec<JournalPrefix>, String> {
        self.tables.iter_mut().chain([&mut self.counters]).map(|sheet| sheet.copy_to_journal(out)).collect()
    }

    /// Writes `config.toml`, which says so if it cannot repeat the run since that is not `exact`.
    pub(super) fn write_config(&self, scenario: &Scenario, experiment: &Experiment, exact: bool) -> Result<(), String> {
        self.directory.write(CONFIG, &format!("{}{}", if exact { "" } else { CAVEAT }, experiment.config(scenario)))
    }

    /// Writes the histogram of each of the model's statistics.
    pub(super) fn write_histograms(&self, scenario: &Scenario, statistics: &[StatisticSummary]) -> Result<(), String> {
        for (declared, summary) in scenario.model.statistics().iter().zip(statistics) {
            let headings = ["min", "max", if declared.is_level { "duration" } else { "count" }];
            let mut sheet =
                Sheet::create(&self.directory, &format!("{STATISTICS}/{}", summary.name), headings, Journaling::Off)?;
            summary
                .buckets
                .iter()
                .try_for_each(|bucket| sheet.write([bucket.min, bucket.max, bucket.weight].map(real)))?;
            sheet.flush()?;
        }
        Ok(())
    }
}
