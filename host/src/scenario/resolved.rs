//! A scenario is a run with everything resolved: its plugins loaded, its input read and its defaults filled in.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use warphost_sdk::abi::params::{Kind, Param, Value};

use super::condition::Condition;
use super::settings::Settings;
use super::stop_reason::StopReason;
use crate::Error;
use crate::kernel::{Lineup, MAX_THREADS, Model, Options, Policies, Samples, Simulation, TraceFilter};
use crate::launch::{Team, cores};
use crate::plugin::{Assignment, Plugin, Role, SearchPath, Syncs};

const DEFAULT_SAMPLES: f64 = 100.0;
const DEFAULT_MAX_GENERATION: u32 = 1 << 20;
/// The most rows of counters. More are surely a mistake, and would fill the disk.
const MAX_SAMPLES: f64 = 1e8;

/// All that decides a run.
#[derive(Clone)]
pub struct Scenario {
    /// The model's plugin.
    pub model_plugin: Plugin,
    /// The model, with its parameters and seed.
    pub model: Arc<Model>,
    /// For each of the model's parameters, the value that the user gave, or else unset.
    pub given: Vec<Value>,
    /// The synchronizer, or the synchronizers that `auto` chooses among.
    pub syncs: Syncs,
    /// The synchronizer's parameters.
    pub sync_set: Vec<Assignment>,
    /// The processes that make the run.
    pub team: Team,
    /// The most worker threads in each process.
    pub threads: u32,
    /// The simulated time at which the run ends.
    pub until: f64,
    /// The seed of all random streams.
    pub seed: u64,
    /// The simulated time between two rows of counters.
    pub sample_every: f64,
    /// The memory limit that the user gave, in bytes.
    pub memory_limit: Option<u64>,
    /// The longest chain of zero-delay events.
    pub max_generation: u32,
    /// How states are saved and rolled back.
    pub policies: Policies,
    /// The results directory.
    pub out: Option<PathBuf>,
    /// Whether the results may replace earlier results in `out`.
    pub overwrite: bool,
    /// The test that ends the run early.
    pub stop_when: Option<Condition>,
    /// The wall time between snapshots.
    pub snapshot_every: Option<Duration>,
    /// The filter of the events that are traced, if the trace is on.
    pub trace: Option<TraceFilter>,
}

impl Scenario {
    /// The model and the synchronizer that the settings name.
    pub fn find_plugins(settings: &Settings) -> Result<(Plugin, Syncs), Error> {
        let no_model = || Error::Input("no model was given; try --model sirs, or --help".into());
        let search = SearchPath::new(&settings.plugin_dir)?;
        let model = search.find(settings.model.as_deref().ok_or_else(no_model)?, Some(Role::Model))?;
        Ok((model, Syncs::find_for(&search, settings.sync.as_deref(), &settings.sync_set)?))
    }

    /// Resolves the settings for these plugins, whatever plugins the settings name. The model shares the input that
    /// `sibling`, another instance of it, has already read.
    pub fn with_plugins(
        settings: &Settings,
        model_plugin: Plugin,
        syncs: Syncs,
        sibling: Option<&Model>,
    ) -> Result<Self, Error> {
        // The synchronizer's parameters are checked first, since the model may take a while to read its input.
        syncs.share(&settings.sync_set)?;
        if settings.snapshot_every.is_some() && settings.out.is_none() {
            return Err(Error::Input("--snapshot-every needs --out, the directory that snapshots go under".into()));
        }
        let seed = settings.seed.unwrap_or(1);
        let model = model_plugin.create_model(&settings.set, seed, sibling)?;
        let until = settings.until.unwrap_or(model.default_until());
        if !(0.0..f64::MAX).contains(&until) {
            return Err(Error::Input(format!(
                "{} has no usable end of its own ({until}); give --until",
                model_plugin.name()
            )));
        }
        let default_spacing = Some(Samples::tidy(until / DEFAULT_SAMPLES)).filter(|spacing| spacing.is_normal());
        let sample_every = settings.sample_every.or(default_spacing).unwrap_or(1.0);
        if until / sample_every > MAX_SAMPLES {
            let problem = format!("makes more than {MAX_SAMPLES} rows up to time {until}");
            return Err(Error::Input(format!("--sample-every {sample_every} {problem}")));
        }
        let parse = |text| {
            Condition::parse(text, model.counters())
                .map_err(|problem| Error::Input(format!("--stop-when {text}: {problem}")))
        };
        Ok(Self {
            given: model_plugin.values(&settings.set)?,
            stop_when: settings.stop_when.as_deref().map(parse).transpose()?.flatten(),
            snapshot_every: settings.snapshot_every,
            trace: settings.trace.filter(&model).map_err(Error::Input)?,
            model_plugin,
            model: Arc::new(model),
            syncs,
            sync_set: settings.sync_set.clone(),
            team: Team::default(),
            threads: settings.threads.unwrap_or_else(|| cores().min(MAX_THREADS as usize) as u32),
            until,
            seed,
            sample_every,
            memory_limit: settings.memory_limit,
            max_generation: settings.max_generation.unwrap_or(DEFAULT_MAX_GENERATION),
            policies: Policies {
                state_saving: settings.state_saving.unwrap_or_default(),
                rollback: settings.rollback.unwrap_or_default(),
                straggler_check: settings.straggler_check.unwrap_or_default(),
                balance: settings.balance.unwrap_or_default(),
                event_set: settings.event_set.unwrap_or_default(),
            },
            out: settings.out.clone(),
            overwrite: settings.overwrite,
        })
    }

    /// New instances of the synchronizers.
    pub fn lineup(&self) -> Result<Lineup, Error> {
        self.syncs.create(&self.sync_set)
    }

    /// The options that the kernel needs to run the scenario.
    pub fn options(&self, wants_logs: bool) -> Options {
        let wants_samples = self.out.is_some() || self.stop_when.is_some();
        Options {
            ranks: self.team.ranks.clone(),
            threads: self.threads,
            cores: self.team.cores(),
            is_inline: false,
            seed: self.seed,
            until: self.until,
            samples: if wants_samples { Samples::new(self.sample_every) } else { Samples::FIRST_ONLY },
            max_generation: self.max_generation,
            policies: self.policies,
            wants_rows: self.out.is_some(),
            wants_logs: wants_logs || self.trace.is_some(),
            trace: self.trace.clone(),
            perturbation: None,
        }
    }

    /// The model's parameters with their values.
    pub fn params(&self) -> Vec<(Param, Value)> {
        self.model_plugin.params().into_iter().zip(self.model.values().iter().cloned()).collect()
    }

    /// The files that the model's parameters name.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let path = |(param, value): (Param, Value)| match value {
            Value::Text(path) if param.kind == Kind::Path => Some(path.as_str().into()),
            _ => None,
        };
        self.params().into_iter().filter_map(path).collect()
    }

    /// Refuses an input that is a pipe, in a run on several ranks. Every rank reads each input, and only one rank would
    /// get anything from a pipe.
    pub(crate) fn refuse_pipes(&self) -> Result<(), Error> {
        match self.inputs().iter().find(|path| path.exists() && !path.is_file() && !path.is_dir()) {
            Some(path) if !self.team.ranks.is_alone() => {
                Err(Error::Input(format!("every rank reads {}, so it has to be a file", path.display())))
            }
            _ => Ok(()),
        }
    }

    /// The synchronizer's parameters with their values.
    pub fn sync_params(&self) -> Vec<(Param, Value)> {
        self.syncs.params(&self.sync_set)
    }

    /// The time of the run's next rest, if no event comes before `time`. That is the next row of counters where there
    /// is a `--stop-when` to test, and otherwise the end of the run.
    pub(crate) fn next_rest(&self, time: f64) -> f64 {
        if self.stop_when.is_some() && time < self.until {
            Samples::new(self.sample_every).after(time).min(self.until)
        } else {
            self.until
        }
    }

    /// Why the run is over, now that it rests at the row of counters for `time`. `None` if the run goes on.
    pub(crate) fn stop_reason(&self, time: f64, simulation: &mut Simulation) -> Option<StopReason> {
        if self.stop_when.as_ref().is_some_and(|condition| condition.passes(&simulation.counters())) {
            return Some(StopReason::Condition);
        }
        (time == self.until).then(|| if simulation.has_events() { StopReason::Until } else { StopReason::NoEvents })
    }

    /// Whether a run that ended at `time` still needs a row of counters for its end, which lies between two samples.
    pub(crate) fn needs_closing_row(&self, time: f64) -> bool {
        time == self.until && Samples::new(self.sample_every).after(time) != time
    }
}
