//! Migrating a sweep of format 1, which had journals of its two sheets in place of an archive.
//!
//! No run is made again. Each run's row becomes an entry of the archive, and each point's means and deviations become its
//! tallies. The runs' own counters over time were never stored, so such a point has no quantiles in `counters.csv`.

use std::error::Error;
use std::path::Path;

use serde::Deserialize;

use super::archive::{Archive, Catalogue, Entry};
use super::grid::Grid;
use super::run::{FinishedRun, RunOutcome};
use super::sheets::RUNS;
use super::state::{FORMAT, SweepState};
use super::tally::Tally;
use crate::plugin::Plugin;
use crate::results::snapshots::{self, SWEEP};
use crate::results::{CONFIG, COUNTERS, SavedJournals};
use crate::scenario::Settings;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The fields of a state of format 1 that format 2 no longer has.
#[derive(Deserialize)]
struct OldFields {
    /// For each axis, its values as the sheets have them.
    labels: Vec<Vec<String>>,
    done: u64,
    /// The events of all runs together.
    events: u64,
    /// The tallies of the point that was not complete.
    rows: Vec<(f64, Tally)>,
}

/// The run in the cells of a row of `runs.csv` that follow the varied parameters.
fn read_run(cells: &[&str], events: &mut u64) -> Outcome<RunOutcome> {
    let [seed, digest, finals @ .., reason, time, error] = cells else { return Err("a row is cut short".into()) };
    if *reason == "failed" {
        return Ok((seed.parse()?, Err(error.to_string())));
    }
    let run = FinishedRun {
        reason: serde_json::from_value((*reason).into())?,
        digest: u128::from_str_radix(digest, 16)?,
        events: std::mem::take(events),
        time: time.parse()?,
        finals: finals.iter().map(|cell| cell.parse()).collect::<Result<_, _>>()?,
        figures: Vec::new(),
        sample_every: 1.0,
        rows: 0,
        counters: Vec::new(),
        tables: Vec::new(),
    };
    Ok((seed.parse()?, Ok(run)))
}

/// The time and the tally in the rows of `counters.csv` for one time, whose cells start with `varied` parameters.
fn read_tally(rows: &[csv::StringRecord], varied: usize) -> Outcome<(f64, Tally)> {
    let cell = |row: usize, column: usize| rows[row].get(varied + column).unwrap_or_default();
    let statistics = (0..rows.len()).map(|row| Ok((cell(row, 2).parse()?, cell(row, 3).parse().ok())));
    Ok((cell(0, 0).parse()?, Tally::from_statistics(cell(0, 4).parse()?, statistics.collect::<Outcome<_>>()?)))
}

fn convert(state: &mut SweepState, out: &Path, model: &Plugin) -> Outcome<()> {
    let (mut old, _) = snapshots::read::<OldFields>(out, SWEEP)?.ok_or("its state is gone")?;
    let settings = Settings::parse(&state.identity.config, &out.join(CONFIG))?;
    let (grid, runs) = (Grid::new(None, &settings, model)?, settings.runs.unwrap_or(1));
    for (axis, labels) in grid.axes.iter().zip(old.labels.clone()).filter(|(axis, _)| axis.is_of_paths()) {
        let path = |index| axis.stored(index).as_str().unwrap_or_default().to_owned();
        state.path_labels.extend((0..axis.values.len()).map(path).zip(labels));
    }

    let mut archive = Archive::open(SavedJournals { out, prefixes: &[] }, Catalogue::default())?;
    if old.done > 0 {
        let records =
            |sheet| state.saved_journals(out).open(sheet).map(|file| csv::Reader::from_reader(file).into_records());
        let (mut run_rows, mut counter_rows) = (records(RUNS)?, records(COUNTERS)?.peekable());
        for point in 0..old.done.div_ceil(runs) {
            let labels: Vec<&str> =
                old.labels.iter().zip(grid.indices(point)).map(|(labels, index)| labels[index].as_str()).collect();
            let is_own = |row: &csv::Result<csv::StringRecord>| {
                row.as_ref().is_ok_and(|row| row.iter().zip(&labels).all(|(a, b)| a == *b))
            };
            let own: Vec<_> = std::iter::from_fn(|| counter_rows.next_if(is_own)).collect::<Result<_, _>>()?;
            let tallies = match point == old.done / runs {
                true => std::mem::take(&mut old.rows),
                false => own
                    .chunks(model.outputs().0.len().max(1))
                    .map(|rows| read_tally(rows, labels.len()))
                    .collect::<Outcome<_>>()?,
            };
            archive.append(grid.key(point), &Entry::Tallies(tallies))?;
            for row in run_rows.by_ref().take(runs as usize) {
                let run = read_run(&Vec::from_iter(row?.iter().skip(labels.len())), &mut old.events)?;
                archive.append(grid.key(point), &Entry::Run(run))?;
            }
        }
    }
    let journals = std::mem::replace(&mut state.journals, vec![archive.sync()?]);
    (state.format, state.has_migrated_runs, state.tables) = (Some(FORMAT), old.done > 0, vec![RUNS.into()]);
    state.write(out)?;
    SavedJournals { out, prefixes: &journals }.discard();
    Ok(())
}

/// Brings the sweep under `out`, whose state this is, to the present format. Whenever the process dies, the sweep is
/// whole in one format or the other.
pub(super) fn migrate(state: &mut SweepState, out: &Path, model: &Plugin) -> Result<(), String> {
    match state.format {
        None => convert(state, out, model)
            .map_err(|error| format!("cannot migrate the sweep in {}: {error}", out.display())),
        Some(_) => Ok(()),
    }
}
