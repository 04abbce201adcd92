//! The state that all the runs of a sweep branch off. It is read once.

use std::io;

use super::run::EncodedRows;
use crate::Error;
use crate::kernel::Model;
use crate::results::COUNTERS;
use crate::run::Snapshot;

/// The results of a run so far.
#[derive(Clone, Default)]
pub(super) struct Output {
    /// How many rows of counters there are.
    pub(super) rows: usize,
    /// The values of the counters, row after row.
    pub(super) counters: Vec<i64>,
    /// The rows of each of the model's tables, if the sweep keeps them.
    pub(super) tables: Vec<EncodedRows>,
}

/// A saved state in memory, with the results that lead up to it.
pub(super) struct LoadedOrigin {
    pub(super) snapshot: Snapshot,
    /// The kernel's image of the entities and events.
    pub(super) image: Vec<u8>,
    pub(super) past: Output,
}

impl LoadedOrigin {
    /// Reads a state that has been found to fit the model.
    pub(super) fn load(mut snapshot: Snapshot, model: &Model, keeps_tables: bool) -> Result<Self, Error> {
        let image = snapshot.read_image()?;
        let past = read_past(&snapshot, model, keeps_tables).map_err(|error| snapshot.refuse(error))?;
        Ok(Self { snapshot, image, past })
    }
}

fn read_past(snapshot: &Snapshot, model: &Model, keeps_tables: bool) -> io::Result<Output> {
    let records =
        |sheet: &str| snapshot.saved_journals().open(sheet).map(|file| csv::Reader::from_reader(file).into_records());
    let mut past = Output::default();
    for record in records(COUNTERS)? {
        past.rows += 1;
        for cell in record?.iter().skip(1) {
            past.counters.push(cell.parse().map_err(io::Error::other)?);
        }
    }
    for table in model.tables().iter().filter(|_| keeps_tables) {
        let mut rows = EncodedRows::default();
        records(&table.name)?.try_for_each(|record| record.map(|record| rows.push(&record)))?;
        past.tables.push(rows);
    }
    Ok(past)
}
