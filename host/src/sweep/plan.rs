//! The runs of a sweep: its settings, its grid, and the scenario and seed of each run.

use std::path::{Path, PathBuf};
use std::time::Instant;

use warphost_sdk::abi::params::{Param, Value};

use super::grid::Grid;
use super::state::SweepState;
use crate::Error;
use crate::crash::Watch;
use crate::kernel::{Model, bytes_needed};
use crate::launch::Team;
use crate::memory::{MemoryLimiter, resident_bytes};
use crate::plugin::{Plugin, Syncs};
use crate::results::{CONFIG, is_same};
use crate::scenario::{Scenario, Settings, TraceSettings};

/// How many points are tried. If none of them can be prepared, the settings are taken to be at fault.
const MAX_TRIES: u64 = 64;

/// The runs that a sweep is to make. They are numbered from 0, point by point.
pub(super) struct Plan {
    pub(super) settings: Settings,
    pub(super) out: PathBuf,
    /// Whether the user asked with `--resume` to go on with the sweep in `out`.
    pub(super) is_resumed: bool,
    pub(super) grid: Grid,
    /// How many runs there are at each point.
    pub(super) runs: u64,
    /// The scenario of the first point that could be prepared. The other points share the input that its model has
    /// read.
    pub(super) first: Scenario,
    pub(super) team: Team,
    pub(super) began: Instant,
}

/// The scenario of a run at a point: on one thread, under the reference synchronizer.
fn scenario(
    settings: &Settings,
    grid: &Grid,
    point: u64,
    seed: u64,
    model: &Plugin,
    sibling: Option<&Model>,
) -> Result<Scenario, Error> {
    let set = settings.set.iter().chain(grid.at(point).map(|(assignment, _)| assignment)).cloned().collect();
    let settings = Settings { set, seed: Some(seed), threads: Some(1), sync_set: Vec::new(), ..settings.clone() };
    Scenario::with_plugins(&settings, model.clone(), Plugin::reference().into(), sibling)
}

impl Plan {
    pub(super) fn resolve(mut settings: Settings, resume: Option<&Path>, team: &Team) -> Result<Self, Error> {
        let began = Instant::now();
        if let Some(directory) = resume {
            let refusal = |reason| Error::Input(format!("cannot resume from {}: {reason}", directory.display()));
            let state = SweepState::read(directory)?.ok_or_else(|| refusal("it has no sweep"))?;
            if settings.out.as_ref().is_some_and(|out| !is_same(out, directory)) {
                return Err(refusal("a sweep goes on where it is, so leave --out away"));
            }
            let stored = Settings::parse(&state.identity.config, &directory.join(CONFIG))?;
            settings = settings.or(Settings { out: Some(directory.into()), ..stored });
        }
        let out = settings
            .out
            .clone()
            .ok_or_else(|| Error::Input("a sweep needs --out, the directory for its results".into()))?;
        if settings.trace != TraceSettings::default() {
            return Err(Error::Input("a sweep has no --trace; trace one of its runs alone, by its seed".into()));
        }
        let _watch = Watch::preparation(&MemoryLimiter::new(settings.memory_limit, 1, team), None);
        // Every run is sequential, so synchronizers are looked for only to check the user's `--sync` and `--sync-set`.
        let is_unsaid = Syncs::is_auto(settings.sync.as_deref()) && settings.sync_set.is_empty();
        let sync = if is_unsaid { Some(Plugin::reference().name().into()) } else { settings.sync.clone() };
        let (model, syncs) = Scenario::find_plugins(&Settings { sync, ..settings.clone() })?;
        syncs.share(&settings.sync_set)?;
        let (grid, runs) = (Grid::new(&settings.vary, &model)?, settings.runs.unwrap_or(1));
        settings.set.retain(|set| grid.axes.iter().all(|axis| axis.param.name.as_str() != set.name()));

        let prepare =
            |point| scenario(&settings, &grid, point, grid.first_seed(point, settings.seed.unwrap_or(1)), &model, None);
        let others = (1..MAX_TRIES).map(|attempt| attempt * (grid.points - 1) / (MAX_TRIES - 1));
        let others: std::collections::BTreeSet<u64> = others.filter(|&point| point > 0).collect();
        let first =
            prepare(0).or_else(|error| others.into_iter().find_map(|point| prepare(point).ok()).ok_or(error))?;
        Scenario { team: team.clone(), ..first.clone() }.refuse_pipes()?;
        settings.vary.clear();
        Ok(Self { settings, out, is_resumed: resume.is_some(), grid, runs, first, team: team.clone(), began })
    }

    /// How many runs the whole sweep has.
    pub(super) fn total(&self) -> u64 {
        self.grid.points * self.runs
    }

    /// The seed of a run, by the run's number in the whole sweep.
    pub(super) fn seed(&self, run: u64) -> u64 {
        self.grid.first_seed(run / self.runs, self.settings.seed.unwrap_or(1)) + run % self.runs
    }

    pub(super) fn scenario(&self, run: u64) -> Result<Scenario, Error> {
        scenario(
            &self.settings,
            &self.grid,
            run / self.runs,
            self.seed(run),
            &self.first.model_plugin,
            Some(&self.first.model),
        )
    }

    /// The model's parameters, each with the value that the user gave it for all points. The other values are unset.
    pub(super) fn fixed(&self) -> Vec<(Param, Value)> {
        let model = &self.first.model_plugin;
        model.params().into_iter().zip(model.values(&self.settings.set).unwrap_or_default()).collect()
    }

    /// How many runs this process makes at once.
    pub(super) fn threads(&self, limiter: &MemoryLimiter) -> usize {
        let fitting = limiter.limit().saturating_sub(resident_bytes()) / bytes_needed(&self.first.model).max(1);
        self.settings.threads.map_or(self.team.cores() as u64, u64::from).min(fitting).min(self.total()).max(1) as usize
    }
}
