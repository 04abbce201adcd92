//! What a run has beside its scenario: its warm-up, the states that it keeps, and the state that it branches off.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::full_settings::FullSettings;
use super::parse;
use super::resolved::Scenario;
use crate::Error;
use crate::kernel::Options;

/// Where a run or a sweep has branched off. Summaries and snapshots have it, so its keys are only ever added to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Origin {
    /// The absolute path of the state's directory.
    pub from: PathBuf,
    /// A hash of the run that has led to the state, by which a config notices that the state has been replaced.
    pub from_hash: String,
    /// The simulated time of the state.
    pub branch_time: f64,
    /// The seed of the future. Without one, the entities' streams go on as they were.
    pub branch_seed: Option<u64>,
}

/// The resolved settings of a run that its [`Scenario`] has no field for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Experiment {
    /// The model's statistics count only after this time, if it is above zero.
    pub(crate) warm_up: f64,
    /// The times at which a state is still to be kept, the earliest first, each with its text as the user typed it.
    pub(crate) snapshot_at: Vec<(f64, String)>,
    pub(crate) origin: Option<Origin>,
    /// The seed of the latest branch that had one, be it this run's own or one that led to its origin.
    pub(crate) future_seed: Option<u64>,
}

impl Experiment {
    /// The experiment of a run that starts at this time, with no origin yet.
    pub(crate) fn new(settings: &FullSettings, scenario: &Scenario, start: f64) -> Result<Self, Error> {
        if settings.branch_seed.is_some() && settings.from.is_none() {
            return Err(Error::Input("branch_seed needs `from`, the state that the future starts from".into()));
        }
        let mut snapshot_at = Vec::new();
        for text in &settings.snapshot_at {
            let refuse = |problem: String| Error::Input(format!("--snapshot-at {text} {problem}"));
            match parse::time(text).map_err(|problem| refuse(format!("is no time: {problem}")))? {
                _ if scenario.out.is_none() => {
                    return Err(refuse("needs --out, the directory that states go under".into()));
                }
                time if time < start => return Err(refuse(format!("is before the run's start at time {start}"))),
                time if time > scenario.until => {
                    return Err(refuse(format!("is after the run's end at time {}", scenario.until)));
                }
                time => snapshot_at.push((time, text.trim().to_owned())),
            }
        }

        let warm_up = settings.warm_up.unwrap_or(0.0);
        if warm_up > 0.0 && scenario.model.statistics().is_empty() {
            tracing::warn!("--warm-up has no effect: {} declares no statistics", scenario.model_plugin.name());
        } else if warm_up > 0.0 && warm_up >= scenario.until {
            tracing::warn!(
                "the statistics will be empty, since the warm-up lasts to the end at time {}",
                scenario.until
            );
        }
        let mut experiment = Self { warm_up, ..Self::default() };
        experiment.keep_states_at(snapshot_at);
        Ok(experiment)
    }

    /// Adds times at which a state is to be kept.
    pub(crate) fn keep_states_at(&mut self, times: impl IntoIterator<Item = (f64, String)>) {
        self.snapshot_at.extend(times);
        self.snapshot_at.sort_by(|a, b| a.0.total_cmp(&b.0).then_with(|| a.1.cmp(&b.1)));
        self.snapshot_at.dedup();
    }

    /// The options that the kernel needs to run a scenario in this experiment.
    pub(crate) fn options(&self, scenario: &Scenario, wants_logs: bool) -> Options {
        Options { seed: self.future_seed.unwrap_or(scenario.seed), ..scenario.options(wants_logs) }
    }
}
