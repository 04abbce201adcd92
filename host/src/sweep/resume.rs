//! Whether a sweep goes on from the state under its `--out`, perhaps with more runs or points, or starts anew.

use std::collections::BTreeSet;
use std::path::PathBuf;

use warphost_sdk::abi::params::Kind;
use xxhash_rust::xxh3::xxh3_128;

use super::archive::{Archive, Catalogue};
use super::axis::Axis;
use super::migration::migrate;
use super::plan::Plan;
use super::recorder::Store;
use super::sheets::{self, RUNS};
use super::state::{Identity, SweepState};
use super::summary::FullSweepSummary;
use crate::Error;
use crate::checksum::{UNKNOWN, hash_of_input};
use crate::results::{CONFIG, COUNTERS, Destination, Overwrite, SUMMARY, cell, snapshots};
use crate::scenario::{Keep, config_writer};

/// The keys of the config that may change when a sweep goes on.
const CHANGEABLE: [&str; 5] = ["runs", "vary", "points", "precision", "keep"];

/// All that decides a sweep's results. Values that the model chooses are left out, since they can differ from point to
/// point.
pub(super) fn identity(plan: &Plan) -> Identity {
    let Plan { settings: full, first, grid, measures, .. } = plan;
    let (settings, (columns, lists)) = (&full.base, grid.columns_and_lists());
    let values = |axis: &Axis| Vec::from_iter((0..axis.values.len()).map(|index| axis.stored(index)));
    let table =
        |axes: &[Axis]| config_writer::table(axes.iter().map(|axis| (axis.param.name, Some(values(axis).into()))));
    let precisions =
        Vec::from_iter(plan.precisions.iter().map(|goal| format!("{}={}", measures[goal.measure].name, goal.share)));
    let entries = [
        ("model", Some(config_writer::plugin(&first.model_plugin))),
        ("runs", Some(config_writer::integer(plan.runs))),
        ("seed", Some(config_writer::integer(settings.seed.unwrap_or(1)))),
        ("until", settings.until.map(Into::into)),
        ("sample_every", settings.sample_every.map(Into::into)),
        ("stop_when", plan.experiment.stop_when(first)),
        ("max_generation", Some(first.max_generation.into())),
        ("points", full.sweep.points.as_deref().map(config_writer::path)),
        ("paired", plan.is_paired().then_some(true.into())),
        ("keep", (plan.keep != Keep::default()).then(|| plan.keep.to_string().into())),
        ("precision", (!precisions.is_empty()).then(|| precisions.into())),
        (
            "params",
            Some(
                plan.experiment
                    .params(
                        plan.fixed()
                            .into_iter()
                            .filter(|(param, _)| lists.iter().all(|axis| axis.param.name != param.name)),
                    )
                    .into(),
            ),
        ),
        ("vary", Some(table(lists).into())),
    ];
    let fixed = first.params().into_iter().filter(|(param, _)| param.kind == Kind::Path);
    let fixed = fixed.filter_map(|(param, value)| config_writer::value(&param, &value));
    let inputs = fixed.chain(grid.axes.iter().filter(|axis| axis.is_of_paths()).flat_map(values));
    let inputs = inputs.filter_map(|path| Some(PathBuf::from(path.as_str().filter(|path| !path.is_empty())?)));

    let paths: BTreeSet<PathBuf> = inputs.chain(first.model_plugin.path().map(Into::into)).collect();
    Identity {
        config: config_writer::table(entries.into_iter().chain(plan.experiment.config_entries())).to_string(),
        files: paths.iter().map(|path| (path.display().to_string(), hash_of_input(path))).collect(),
        table: (!columns.is_empty()).then(|| format!("{:x}", xxh3_128(table(columns).to_string().as_bytes()))),
    }
}

/// The files that a sweep reads.
pub(super) fn inputs(plan: &Plan, identity: &Identity) -> Vec<PathBuf> {
    let origin = plan.experiment.origin.as_ref().map(|origin| snapshots::state_path(&origin.from));
    identity.files.keys().map(PathBuf::from).chain(plan.settings.sweep.points.clone()).chain(origin).collect()
}

fn refusal(obstacle: &str) -> Error {
    Error::Input(format!("{obstacle}; give --overwrite to start anew there, or another --out"))
}

/// What a sweep finds under its `--out`.
enum Earlier {
    Nothing,
    /// This very sweep, which is not complete.
    Unfinished(SweepState),
    /// This very sweep, complete.
    Complete(Box<FullSweepSummary>),
    /// A sweep that differs only in what may change.
    Extensible(SweepState),
}

/// What is under `--out`. Fails if it is a sweep that this one cannot go on from.
fn earlier(plan: &Plan, identity: &Identity) -> Result<Earlier, Error> {
    let (Some(state), out) = (SweepState::read(&plan.out)?, plan.out.display()) else { return Ok(Earlier::Nothing) };
    let settings = |identity: &Identity| identity.config.parse::<toml::Table>().unwrap_or_default();
    let (old, new) = (settings(&state.identity), settings(identity));
    let mut changed = old.keys().chain(new.keys()).filter(|&key| old.get(key) != new.get(key));
    if let Some(key) = changed.find(|key| !CHANGEABLE.contains(&key.as_str())) {
        return Err(refusal(&format!("{out} has a sweep with another `{key}`")));
    }
    let has_changed =
        |path: &str, hash: &str| hash == UNKNOWN || state.identity.files.get(path).is_some_and(|old| old != hash);
    if let Some((path, _)) = identity.files.iter().find(|(path, hash)| has_changed(path, hash)) {
        return Err(refusal(&format!("{path} has changed, or cannot be checked, since the sweep in {out}")));
    }
    let kept: Keep = old.get("keep").and_then(|keep| keep.as_str()?.parse().ok()).unwrap_or_default();
    // The archive has every run's counters, so those can be asked for later.
    let can_keep_counters =
        if plan.keep.counters { state.format.is_some() && !state.has_migrated_runs } else { !kept.counters };
    if !can_keep_counters || (kept.tables != plan.keep.tables && !plan.first.model.tables().is_empty()) {
        return Err(refusal(&format!("{out} has a sweep with `--keep {kept}`")));
    }
    // The order of the axes decides the order of the rows. It is compared apart, since TOML tables are equal in any order.
    let axes = |settings: &toml::Table| {
        settings.get("vary").and_then(|vary| Some(Vec::from_iter(vary.as_table()?.keys().cloned())))
    };
    if old != new || axes(&old) != axes(&new) || state.identity.table != identity.table {
        return Ok(Earlier::Extensible(state));
    }
    let summary = std::fs::read(plan.out.join(SUMMARY)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let complete = summary.filter(|summary: &FullSweepSummary| summary.base.runs_done == summary.base.runs);
    Ok(complete.map_or(Earlier::Unfinished(state), |summary| Earlier::Complete(summary.into())))
}

/// Fails unless the plan has every run in the catalogue, so that going on loses none.
fn check_covers(plan: &Plan, catalogue: &Catalogue) -> Result<(), Error> {
    let (out, stored, mut found) = (plan.out.display(), catalogue.counts().sum::<u64>(), 0);
    if let Some(most) = catalogue.counts().max().filter(|&most| most > plan.runs) {
        return Err(refusal(&format!("{out} has a sweep with {most} runs at a point, which is more than `runs`")));
    }
    for point in 0..plan.grid.points {
        if found == stored {
            break;
        }
        found += catalogue.runs(plan.grid.key(point));
    }
    if found == stored {
        Ok(())
    } else {
        Err(refusal(&format!("{out} has a sweep with points that this `vary` or `points` lacks")))
    }
}

/// Opens the store of a sweep that has runs to make, or returns the summary of one that was resumed and is complete.
///
/// An unfinished sweep with the same identity goes on even under `--overwrite`, since its first command may have had that
/// flag. `admit` may refuse the sweep before any file is touched.
pub(super) fn open(
    plan: &Plan,
    admit: impl FnOnce() -> Result<(), Error>,
) -> Result<Result<Store, Box<FullSweepSummary>>, Error> {
    let (identity, out) = (identity(plan), &plan.out);
    let (mut state, overwrite) = match earlier(plan, &identity) {
        Ok(Earlier::Unfinished(state)) => (state, Overwrite::Resumed),
        _ if plan.settings.base.overwrite && !plan.is_resumed => (SweepState::new(identity.clone()), Overwrite::All),
        Ok(Earlier::Extensible(state)) => (state, Overwrite::Resumed),
        Ok(Earlier::Complete(summary)) if plan.is_resumed => return Ok(Err(summary)),
        Ok(Earlier::Complete(_)) => return Err(refusal(&format!("the sweep in {} is complete", out.display()))),
        Ok(Earlier::Nothing) => (SweepState::new(identity.clone()), Overwrite::Nothing),
        Err(error) => return Err(error),
    };
    let names = sheets::names(plan);
    let mut new_files = names
        .iter()
        .filter(|&name| name != RUNS && !state.tables.contains(name))
        .map(|name| out.join(format!("{name}.csv")));
    if let (Overwrite::Resumed, Some(file)) = (overwrite, new_files.find(|file| file.exists())) {
        return Err(Error::Input(format!(
            "{} is not the sweep's, and would be replaced; move it away",
            file.display()
        )));
    }
    let destination =
        Destination::check(out, &[&names[..], &[COUNTERS.into()]].concat(), &inputs(plan, &identity), overwrite)?;
    admit()?;
    migrate(&mut state, out, &plan.first.model_plugin).map_err(Error::Input)?;
    let catalogue = Catalogue::read(state.saved_journals(out));
    let catalogue =
        catalogue.map_err(|error| Error::Input(format!("cannot read the sweep in {}: {error}", out.display())))?;
    check_covers(plan, &catalogue)?;

    (state.identity, state.tables) = (identity, names);
    for (axis, index) in plan
        .grid
        .axes
        .iter()
        .filter(|axis| axis.is_of_paths())
        .flat_map(|axis| (0..axis.values.len()).map(move |index| (axis, index)))
    {
        let path = axis.stored(index).as_str().unwrap_or_default().to_owned();
        state.path_labels.entry(path).or_insert_with(|| cell(&axis.values[index].value));
    }
    let start = || {
        let directory = destination.clear()?;
        // The state comes first. Other files without it would pass for finished results, if the process were killed.
        state.write(out)?;
        directory.write(CONFIG, &state.identity.config)?;
        let archive = Archive::open(state.saved_journals(out), catalogue)?;
        Ok(Store { directory, state, archive })
    };
    start().map(Ok).map_err(Error::Input)
}
