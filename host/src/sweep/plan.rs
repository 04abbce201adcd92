//! The runs of a sweep: its settings, its grid, and the scenario and seed of each run.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Instant;

use warphost_sdk::abi::params::{Param, Value};

use super::grid::Grid;
use super::measures::{FIRST_TEST, Measure, Precision, measures};
use super::origin::LoadedOrigin;
use super::state::SweepState;
use crate::Error;
use crate::crash::Watch;
use crate::kernel::{Model, bytes_needed};
use crate::launch::Team;
use crate::memory::{MemoryLimiter, resident_bytes};
use crate::plugin::{Plugin, Syncs};
use crate::results::{CONFIG, is_same};
use crate::run::{Admission, Snapshot, check_names};
use crate::scenario::{Experiment, FullSettings, Keep, Scenario, Settings, TraceSettings};

/// How many points are tried. If none of them can be prepared, the settings are taken to be at fault.
const MAX_TRIES: u64 = 64;
/// The most runs at a point under `--precision`, unless `--runs` is given.
const DEFAULT_MOST_RUNS: u64 = 10_000;

/// The runs that a sweep may make. Each has an *index*: its point's number times `runs`, plus its number at that point.
pub(super) struct Plan {
    pub(super) settings: FullSettings,
    pub(super) out: PathBuf,
    /// Whether the user asked with `--resume` to go on with the sweep in `out`.
    pub(super) is_resumed: bool,
    pub(super) grid: Grid,
    /// How many runs there are at each point, or at most if there are `precisions`.
    pub(super) runs: u64,
    pub(super) measures: Vec<Measure>,
    pub(super) precisions: Vec<Precision>,
    pub(super) keep: Keep,
    pub(super) experiment: Experiment,
    pub(super) origin: Option<LoadedOrigin>,
    /// Whether the runs are exact, as they are unless their origin is not.
    pub(super) exact: bool,
    /// The scenario of the first point that could be prepared. The other points share the input that its model has
    /// read.
    pub(super) first: Scenario,
    pub(super) team: Team,
    pub(super) began: Instant,
}

/// The seed of a point's run with this number.
fn run_seed(settings: &FullSettings, grid: &Grid, point: u64, number: u64) -> u64 {
    let seed = if settings.from.is_some() { settings.branch_seed } else { settings.base.seed };
    grid.first_seed(Some(point).filter(|_| !settings.sweep.paired), seed.unwrap_or(1)) + number
}

/// The scenario of a point's run with this number: on one thread, under the reference synchronizer. The model of a
/// branch is made with the origin's seed.
fn scenario(
    settings: &FullSettings,
    grid: &Grid,
    (point, number): (u64, u64),
    model: &Plugin,
    sibling: Option<&Model>,
) -> Result<Scenario, Error> {
    let set = settings.base.set.iter().chain(grid.at(point).map(|setting| &setting.assignment)).cloned().collect();
    let seed = if settings.from.is_some() { settings.base.seed } else { Some(run_seed(settings, grid, point, number)) };
    let settings = Settings { set, seed, threads: Some(1), sync_set: Vec::new(), ..settings.base.clone() };
    Scenario::with_plugins(&settings, model.clone(), Plugin::reference().into(), sibling)
}

/// The settings, with the missing ones taken from the sweep in a directory.
fn resumed(mut settings: FullSettings, directory: &Path) -> Result<FullSettings, Error> {
    let refusal = |reason| Error::Input(format!("cannot resume from {}: {reason}", directory.display()));
    let state = SweepState::read(directory)?.ok_or_else(|| refusal("it has no sweep"))?;
    if settings.base.out.as_ref().is_some_and(|out| !is_same(out, directory)) {
        return Err(refusal("a sweep goes on where it is, so leave --out away"));
    }
    let mut stored = FullSettings::parse(&state.identity.config, &directory.join(CONFIG))?;
    stored.base.out = Some(directory.into());
    // A new list for a varied parameter takes the old one's place, so that the columns keep their order.
    for list in std::mem::take(&mut settings.base.vary) {
        match stored.base.vary.iter_mut().find(|old| old.name() == list.name()) {
            Some(old) => *old = list,
            None => settings.base.vary.push(list),
        }
    }
    Ok(settings.or(stored))
}

/// The settings, with the missing ones taken from the state that the runs branch off.
fn branched(settings: FullSettings, origin: &Snapshot) -> Result<FullSettings, Error> {
    let mut stored = origin.full_settings()?;
    // How the origin was executed says nothing about how many runs should go on at once.
    stored.base = Settings { sync: None, sync_set: Vec::new(), threads: None, memory_limit: None, ..stored.base };
    Ok(settings.or(stored))
}

/// Finds the model, and refuses the settings that a sweep cannot have.
fn find_model(settings: &FullSettings) -> Result<Plugin, Error> {
    let base = &settings.base;
    if base.trace != TraceSettings::default() {
        return Err(Error::Input("a sweep has no --trace; trace one of its runs alone, by its seed".into()));
    } else if !settings.snapshot_at.is_empty() {
        let advice = "keep the state of one run with it, and give that to the sweep's --from";
        return Err(Error::Input(format!("a sweep has no --snapshot-at; {advice}")));
    }
    // Every run is sequential, so synchronizers are looked for only to check the user's `--sync` and `--sync-set`.
    let is_unsaid = Syncs::is_auto(base.sync.as_deref()) && base.sync_set.is_empty();
    let sync = if is_unsaid { Some(Plugin::reference().name().into()) } else { base.sync.clone() };
    let (model, syncs) = Scenario::find_plugins(&Settings { sync, ..base.clone() })?;
    syncs.share(&base.sync_set).map(|_| model)
}

impl Plan {
    pub(super) fn resolve(mut settings: FullSettings, resume: Option<&Path>, team: &Team) -> Result<Self, Error> {
        let began = Instant::now();
        if let Some(directory) = resume {
            settings = resumed(settings, directory)?;
        }
        let no_out = || Error::Input("a sweep needs --out, the directory for its results".into());
        let out = settings.base.out.clone().ok_or_else(no_out)?;
        let snapshot = settings.from.as_deref().map(Snapshot::open_origin).transpose()?;
        if let Some(snapshot) = &snapshot {
            settings = branched(settings, snapshot)?;
        }
        let _watch = Watch::preparation(&MemoryLimiter::new(settings.base.memory_limit, 1, team), None);
        let model = find_model(&settings)?;
        snapshot.iter().try_for_each(|snapshot| snapshot.admit_plugin(&model))?;
        let grid = Grid::new(settings.sweep.points.as_deref(), &settings.base, &model)?;
        settings.base.vary.clear();
        // A value for a column of `--points` stays, since it fills that column's empty cells.
        settings
            .base
            .set
            .retain(|set| grid.columns_and_lists().1.iter().all(|axis| axis.param.name.as_str() != set.name()));
        let runs =
            settings.base.runs.unwrap_or(if settings.sweep.precision.is_empty() { 1 } else { DEFAULT_MOST_RUNS });
        if runs < FIRST_TEST && !settings.sweep.precision.is_empty() {
            return Err(Error::Input(format!(
                "--precision is tested from {FIRST_TEST} runs on, and --runs allows {runs}"
            )));
        }

        let prepare = |point| {
            let scenario = scenario(&settings, &grid, (point, 0), &model, None)?;
            let admission = snapshot.as_ref().map(|snapshot| snapshot.admit(&scenario, true)).transpose()?;
            Ok::<_, Error>((scenario, admission.is_none_or(|admission| admission.exact)))
        };
        let others = (1..MAX_TRIES).map(|attempt| attempt * (grid.points - 1) / (MAX_TRIES - 1));
        let others: BTreeSet<u64> = others.filter(|&point| point > 0).collect();
        let (first, exact) =
            prepare(0).or_else(|error| others.into_iter().find_map(|point| prepare(point).ok()).ok_or(error))?;
        Scenario { team: team.clone(), ..first.clone() }.refuse_pipes()?;

        let (keep, measures) = (settings.sweep.keep.unwrap_or_default(), measures(&first.model));
        keep.tables.then(|| check_names(&first)).transpose()?;
        let precisions =
            settings.sweep.precision.iter().map(|text| Precision::parse(text, &measures)).collect::<Result<_, _>>()?;
        let experiment = match &snapshot {
            Some(snapshot) => snapshot.experiment(&settings, &first)?,
            None => Experiment::new(&settings, &first, 0.0)?,
        };
        let origin = snapshot.map(|snapshot| LoadedOrigin::load(snapshot, &first.model, keep.tables)).transpose()?;
        let (is_resumed, team) = (resume.is_some(), team.clone());
        Ok(Self {
            settings,
            out,
            is_resumed,
            grid,
            runs,
            measures,
            precisions,
            keep,
            experiment,
            origin,
            exact,
            first,
            team,
            began,
        })
    }

    pub(super) fn is_paired(&self) -> bool {
        self.settings.sweep.paired
    }

    /// How many runs the whole sweep has at most.
    pub(super) fn total(&self) -> u64 {
        self.grid.points * self.runs
    }

    /// The seed of the run with this index. In a branch it is the future's.
    pub(super) fn seed(&self, index: u64) -> u64 {
        run_seed(&self.settings, &self.grid, index / self.runs, index % self.runs)
    }

    /// The scenario of the run with this index, and how it branches off the origin if there is one.
    pub(super) fn scenario(&self, index: u64) -> Result<(Scenario, Option<Admission>), Error> {
        let Scenario { model_plugin, model, .. } = &self.first;
        let scenario =
            scenario(&self.settings, &self.grid, (index / self.runs, index % self.runs), model_plugin, Some(model))?;
        let admission = self.origin.as_ref().map(|origin| origin.snapshot.admit(&scenario, true)).transpose()?;
        Ok((scenario, admission))
    }

    /// The model's parameters, each with the value that the user gave it for all points. The other values are unset.
    pub(super) fn fixed(&self) -> Vec<(Param, Value)> {
        let model = &self.first.model_plugin;
        model.params().into_iter().zip(model.values(&self.settings.base.set).unwrap_or_default()).collect()
    }

    /// The names of the model's tables that the sweep does not keep.
    pub(super) fn dropped_tables(&self) -> Vec<String> {
        self.first.model.tables().iter().filter(|_| !self.keep.tables).map(|table| table.name.to_string()).collect()
    }

    /// How many runs this process makes at once.
    pub(super) fn threads(&self, limiter: &MemoryLimiter) -> usize {
        let fitting = limiter.limit().saturating_sub(resident_bytes()) / bytes_needed(&self.first.model).max(1);
        self.settings.base.threads.map_or(self.team.cores() as u64, u64::from).min(fitting).min(self.total()).max(1)
            as usize
    }
}
