//! Many runs of one model over a grid of parameters.

mod books;
mod crew;
mod grid;
mod pool;
mod ranks;
mod replication;
mod report;
mod summary;
mod tally;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use books::{Books, Identity, RUNS, State};
use crew::Crew;
use grid::Grid;
pub use summary::SweepSummary;
use warphost_sdk::abi::params::{Kind, Value};

use crate::Error;
use crate::checksum::{UNKNOWN, hash_of_input};
use crate::kernel::{Model, bytes_needed};
use crate::launch::Team;
use crate::memory::{Governor, resident_bytes};
use crate::plugin::{Plugin, Syncs};
use crate::results::snapshots::has_sweep;
use crate::results::{CONFIG, COUNTERS, Destination, Leave, REPORT, SUMMARY, is_same};
use crate::scenario::{Scenario, Settings, TraceSettings, code_facts, record};

/// How many points may fail to be prepared before the settings are taken to be at fault.
const TRIES: u64 = 64;

/// Whoever watches a sweep.
pub trait Audience {
    /// Runs are about to start, with this many of all of them done earlier.
    fn begin(&mut self, done: u64, total: u64);

    /// Called many times a second, with the runs that are done and those of them that failed.
    fn show(&mut self, done: u64, failed: u64);

    /// No more runs will end.
    fn end(&mut self);

    /// Whether the sweep should stop as soon as it can, keeping the runs so far.
    fn is_interrupted(&self) -> bool;
}

/// A sweep with its settings checked and its input read.
pub struct Sweep {
    settings: Settings,
    out: PathBuf,
    /// Whether the user asked to go on with the sweep there.
    is_resumed: bool,
    grid: Grid,
    runs: u64,
    /// The first point that could be prepared. The others share what it has read.
    first: Scenario,
    team: Team,
    began: Instant,
}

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

impl Sweep {
    /// Whether a directory holds a sweep, finished or not.
    pub fn is_under(directory: &Path) -> bool {
        has_sweep(directory)
    }

    /// With `resume`, missing settings are those of the sweep there. Every rank of the team calls this, and all fail if
    /// one does or if they differ.
    pub fn prepare(settings: Settings, resume: Option<&Path>, team: &Team) -> Result<Self, Error> {
        let sweep = team.agree(Self::resolve(settings, resume, team))?;
        team.check_alike(|| {
            let Identity { config, files } = sweep.identity();
            let files = files.into_iter().map(|(path, hash)| (format!("the file {path}"), format!("the hash {hash}")));
            let code = code_facts(&[&sweep.first.model_plugin]).into_iter();
            code.chain([("their settings".into(), config.replace('\n', "; "))]).chain(files).collect()
        })?;
        Ok(sweep)
    }

    fn resolve(mut settings: Settings, resume: Option<&Path>, team: &Team) -> Result<Self, Error> {
        let began = Instant::now();
        if let Some(directory) = resume {
            let refusal = |reason| Error::Input(format!("cannot resume from {}: {reason}", directory.display()));
            let state = State::read(directory)?.ok_or_else(|| refusal("it has no sweep"))?;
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
        // Every run is sequential, so the synchronizer is only looked for to check what the user has said about it.
        let is_unsaid = Syncs::is_auto(settings.sync.as_deref()) && settings.sync_set.is_empty();
        let sync = if is_unsaid { Some(Plugin::reference().name().into()) } else { settings.sync.clone() };
        let (model, syncs) = Scenario::find_plugins(&Settings { sync, ..settings.clone() })?;
        syncs.share(&settings.sync_set)?;
        let (grid, runs) = (Grid::new(&settings.vary, &model)?, settings.runs.unwrap_or(1));
        settings.set.retain(|set| grid.axes.iter().all(|axis| axis.param.name.as_str() != set.name()));

        let prepare =
            |point| scenario(&settings, &grid, point, grid.first_seed(point, settings.seed.unwrap_or(1)), &model, None);
        let others = (1..TRIES).map(|attempt| attempt * (grid.points - 1) / (TRIES - 1));
        let others: std::collections::BTreeSet<u64> = others.filter(|&point| point > 0).collect();
        let first =
            prepare(0).or_else(|error| others.into_iter().find_map(|point| prepare(point).ok()).ok_or(error))?;
        Scenario { team: team.clone(), ..first.clone() }.refuse_pipes()?;
        settings.vary.clear();
        Ok(Self { settings, out, is_resumed: resume.is_some(), grid, runs, first, team: team.clone(), began })
    }

    /// A scenario like those of its runs, for its model and its notes.
    pub fn example(&self) -> &Scenario {
        &self.first
    }

    /// Where its results go.
    pub fn out(&self) -> &Path {
        &self.out
    }

    fn total(&self) -> u64 {
        self.grid.points * self.runs
    }

    /// The seed of a run, by its number in the whole sweep.
    fn seed(&self, run: u64) -> u64 {
        self.grid.first_seed(run / self.runs, self.settings.seed.unwrap_or(1)) + run % self.runs
    }

    fn scenario(&self, run: u64) -> Result<Scenario, Error> {
        scenario(
            &self.settings,
            &self.grid,
            run / self.runs,
            self.seed(run),
            &self.first.model_plugin,
            Some(&self.first.model),
        )
    }

    /// The parameters that the user gave and that are not varied.
    fn fixed(&self) -> Vec<(warphost_sdk::abi::params::Param, Value)> {
        let model = &self.first.model_plugin;
        model.params().into_iter().zip(model.values(&self.settings.set).unwrap_or_default()).collect()
    }

    /// All that decides the results. What is left to the model is left out, since it can differ from point to point.
    fn identity(&self) -> Identity {
        let Self { settings, first, grid, .. } = self;
        let values = |axis: &grid::Axis| {
            axis.values
                .iter()
                .map(|(_, value)| record::value(&axis.param, value).unwrap_or("".into()))
                .collect::<Vec<_>>()
        };
        let config = record::table([
            ("model", Some(record::plugin(&first.model_plugin))),
            ("runs", Some(record::integer(self.runs))),
            ("seed", Some(record::integer(settings.seed.unwrap_or(1)))),
            ("until", settings.until.map(Into::into)),
            ("sample_every", settings.sample_every.map(Into::into)),
            ("stop_when", first.stop_when.as_ref().map(|condition| condition.to_string().into())),
            ("max_generation", Some(first.max_generation.into())),
            ("params", Some(record::params(self.fixed()).into())),
            (
                "vary",
                Some(record::table(grid.axes.iter().map(|axis| (axis.param.name, Some(values(axis).into())))).into()),
            ),
        ]);
        let varied =
            grid.axes.iter().flat_map(|axis| axis.values.iter().map(|(_, value)| (axis.param.clone(), value.clone())));
        let paths = first.params().into_iter().chain(varied).filter(|(param, _)| param.kind == Kind::Path);
        let paths = paths.filter_map(|(param, value)| Some(PathBuf::from(record::value(&param, &value)?.as_str()?)));
        let paths: std::collections::BTreeSet<PathBuf> =
            paths.chain(first.model_plugin.path().map(Into::into)).collect();
        Identity {
            config: config.to_string(),
            files: paths.iter().map(|path| (path.display().to_string(), hash_of_input(path))).collect(),
        }
    }

    /// The summary under `--out`, if it is that of a complete sweep.
    fn complete_summary(&self) -> Option<SweepSummary> {
        let summary = serde_json::from_slice(&std::fs::read(self.out.join(SUMMARY)).ok()?).ok();
        summary.filter(|summary: &SweepSummary| summary.runs_done == summary.runs)
    }

    /// The state to go on from, or else a new one, with what may be replaced. The same sweep goes on even with
    /// `--overwrite`, which its first command may have had.
    fn state(&self) -> Result<(State, Leave<'static>), Error> {
        let identity = self.identity();
        match self.earlier_state(&identity) {
            Ok(Some(state)) => Ok((state, Leave::GoingOn)),
            _ if self.settings.overwrite && !self.is_resumed => Ok((State::new(identity, &self.grid), Leave::All)),
            other => other.map(|_| (State::new(identity, &self.grid), Leave::None)),
        }
    }

    /// The state under `--out` if there is one, or why this sweep cannot go on from it.
    fn earlier_state(&self, identity: &Identity) -> Result<Option<State>, Error> {
        let (Some(state), out) = (State::read(&self.out)?, self.out.display()) else { return Ok(None) };
        let settings = |identity: &Identity| identity.config.parse::<toml::Table>().unwrap_or_default();
        let (old, new) = (settings(&state.identity), settings(identity));
        // The order of the axes is that of the rows, and tables are equal in any order.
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
            _ if self.complete_summary().is_some() && !self.is_resumed => format!("the sweep in {out} is complete"),
            _ => return Ok(Some(state)),
        };
        Err(Error::Input(format!("{obstacle}; give --overwrite to start anew there, or another --out")))
    }

    /// How many runs this process makes at once.
    fn threads(&self, governor: &Governor) -> usize {
        let fitting = governor.limit().saturating_sub(resident_bytes()) / bytes_needed(&self.first.model).max(1);
        self.settings.threads.map_or(self.team.cores() as u64, u64::from).min(fitting).min(self.total()).max(1) as usize
    }

    /// Makes this rank's share of the runs that the leader [executes](Self::execute).
    pub fn follow(&self) -> Result<(), Error> {
        let (governor, ranks) = (Governor::new(self.settings.memory_limit, 1, &self.team), &self.team.ranks);
        let threads = self.threads(&governor);
        self.team.agree(Ok(()))?;
        if ranks.gather(threads)[0] > 0 {
            ranks::follow(&Crew::new(self, &governor), ranks, threads);
        }
        Ok(())
    }

    /// The books to enter runs in, or the summary of a sweep that has none left.
    fn open(&self, governor: &Governor) -> Result<ControlFlow<SweepSummary, Books<'_>>, Error> {
        let (state, leave) = self.state()?;
        if let Some(summary) = self.complete_summary().filter(|_| self.is_resumed) {
            tracing::info!("the sweep is complete");
            return Ok(ControlFlow::Break(summary));
        }
        let inputs: Vec<PathBuf> = state.identity.files.keys().map(PathBuf::from).collect();
        let destination = Destination::check(&self.out, &[RUNS.into(), COUNTERS.into()], &inputs, leave)?;
        if self.grid.points == 1 {
            governor.admit(&self.first.model, 1)?;
        }
        if state.done > 0 {
            tracing::info!("going on after {} of {} runs", state.done, self.total());
        }
        let counters = self.first.model.counters().iter().map(|counter| counter.name.as_str()).collect();
        let open = || {
            let directory = destination.clear()?;
            directory.write(CONFIG, &state.identity.config)?;
            let mut books = Books::open(directory, state, &self.grid, self.runs, counters)?;
            books.save().map(|()| books)
        };
        open().map(ControlFlow::Continue).map_err(Error::Input)
    }

    /// Makes the runs that are not yet done, and writes the results. Once runs start there is a summary.
    pub fn execute(&self, audience: &mut dyn Audience) -> Result<SweepSummary, Error> {
        let (governor, ranks) = (Governor::new(self.settings.memory_limit, 1, &self.team), &self.team.ranks);
        let mut books = match self.team.agree(self.open(&governor))? {
            ControlFlow::Continue(books) => books,
            ControlFlow::Break(summary) => {
                // A leader with no threads tells the other ranks that there is nothing to do.
                ranks.gather(0usize);
                return Ok(summary);
            }
        };
        let threads = ranks.gather(self.threads(&governor).min((self.total() - books.state.done).max(1) as usize));
        let setup_seconds = self.began.elapsed().as_secs_f64();
        audience.begin(books.state.done, self.total());
        let (figures, write_error);
        (books, figures, write_error) = pool::run(Crew::new(self, &governor), books, &threads, audience);
        audience.end();

        // After a failed write the sheets lack rows, so the last state has to stand.
        let write_error = write_error.or_else(|| books.save().err());
        let mut summary = SweepSummary::new(self, &books.state, &figures, setup_seconds, write_error);
        let page = report::page(self, &summary, &books.state, &figures);
        if let Err(error) = books.directory.write(REPORT, &page).and_then(|()| books.directory.write_summary(&summary))
        {
            summary.error.get_or_insert(error);
        }
        Ok(summary)
    }
}
