//! Whether a sweep goes on from the state under its `--out`, or starts anew.

use std::path::PathBuf;

use warphost_sdk::abi::params::Kind;

use super::grid::Axis;
use super::plan::Plan;
use super::state::{Identity, SweepState};
use super::summary::SweepSummary;
use crate::Error;
use crate::checksum::{UNKNOWN, hash_of_input};
use crate::results::{Overwrite, SUMMARY};
use crate::scenario::config_writer;

/// All that decides a sweep's results. Values that the model chooses are left out, since they can differ from point to
/// point.
pub(super) fn identity(plan: &Plan) -> Identity {
    let Plan { settings, first, grid, .. } = plan;
    let values = |axis: &Axis| {
        axis.values
            .iter()
            .map(|(_, value)| config_writer::value(&axis.param, value).unwrap_or("".into()))
            .collect::<Vec<_>>()
    };
    let config = config_writer::table([
        ("model", Some(config_writer::plugin(&first.model_plugin))),
        ("runs", Some(config_writer::integer(plan.runs))),
        ("seed", Some(config_writer::integer(settings.seed.unwrap_or(1)))),
        ("until", settings.until.map(Into::into)),
        ("sample_every", settings.sample_every.map(Into::into)),
        ("stop_when", first.stop_when.as_ref().map(|condition| condition.to_string().into())),
        ("max_generation", Some(first.max_generation.into())),
        ("params", Some(config_writer::params(plan.fixed()).into())),
        (
            "vary",
            Some(
                config_writer::table(grid.axes.iter().map(|axis| (axis.param.name, Some(values(axis).into())))).into(),
            ),
        ),
    ]);
    let varied =
        grid.axes.iter().flat_map(|axis| axis.values.iter().map(|(_, value)| (axis.param.clone(), value.clone())));
    let paths = first.params().into_iter().chain(varied).filter(|(param, _)| param.kind == Kind::Path);
    let paths = paths.filter_map(|(param, value)| Some(PathBuf::from(config_writer::value(&param, &value)?.as_str()?)));
    let paths: std::collections::BTreeSet<PathBuf> = paths.chain(first.model_plugin.path().map(Into::into)).collect();
    Identity {
        config: config.to_string(),
        files: paths.iter().map(|path| (path.display().to_string(), hash_of_input(path))).collect(),
    }
}

/// The summary under `--out`, if that directory holds a complete sweep.
pub(super) fn complete_summary(plan: &Plan) -> Option<SweepSummary> {
    let summary = serde_json::from_slice(&std::fs::read(plan.out.join(SUMMARY)).ok()?).ok();
    summary.filter(|summary: &SweepSummary| summary.runs_done == summary.runs)
}

/// The saved state to go on from, or else a new state, with the earlier results that may be replaced. An unfinished
/// sweep with the same identity goes on even under `--overwrite`, since its first command may have had that flag.
pub(super) fn starting_state(plan: &Plan) -> Result<(SweepState, Overwrite<'static>), Error> {
    let identity = identity(plan);
    match earlier_state(plan, &identity) {
        Ok(Some(state)) => Ok((state, Overwrite::Resumed)),
        _ if plan.settings.overwrite && !plan.is_resumed => Ok((SweepState::new(identity, &plan.grid), Overwrite::All)),
        other => other.map(|_| (SweepState::new(identity, &plan.grid), Overwrite::Nothing)),
    }
}

/// The state under `--out`, if there is one. Fails if this sweep cannot go on from that state.
fn earlier_state(plan: &Plan, identity: &Identity) -> Result<Option<SweepState>, Error> {
    let (Some(state), out) = (SweepState::read(&plan.out)?, plan.out.display()) else { return Ok(None) };
    let settings = |identity: &Identity| identity.config.parse::<toml::Table>().unwrap_or_default();
    let (old, new) = (settings(&state.identity), settings(identity));
    // The order of the axes decides the order of the rows. It is compared apart, since TOML tables are equal in any
    // order.
    let axes = |settings: &toml::Table| {
        settings.get("vary").and_then(|vary| Some(vary.as_table()?.keys().cloned().collect::<Vec<_>>()))
    };
    let key = old
        .keys()
        .chain(new.keys())
        .find(|&key| old.get(key) != new.get(key) || (key == "vary" && axes(&old) != axes(&new)));
    let file =
        identity.files.iter().find(|&(path, hash)| state.identity.files.get(path) != Some(hash) || hash == UNKNOWN);
    let obstacle = match (key, file) {
        (Some(key), _) => format!("{out} has a sweep with another `{key}`"),
        (_, Some((path, _))) => format!("{path} has changed, or cannot be checked, since the sweep in {out}"),
        _ if complete_summary(plan).is_some() && !plan.is_resumed => format!("the sweep in {out} is complete"),
        _ => return Ok(Some(state)),
    };
    Err(Error::Input(format!("{obstacle}; give --overwrite to start anew there, or another --out")))
}
