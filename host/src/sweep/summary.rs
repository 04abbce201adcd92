//! What a sweep reports about itself.

use indicatif::HumanCount;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};

use super::plan::Plan;
use super::results::RUNS;
use super::state::SweepState;
use crate::kernel::{Activity, WorkerFigures};
use crate::launch::cores;
use crate::memory::peak_bytes;
use crate::page::percent;
use crate::scenario::json;

/// The content of a sweep's `summary.json`. Its keys are only ever added to.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct SweepSummary {
    /// The model's name.
    pub model: String,
    /// How many runs went on at once.
    pub threads: usize,
    /// The seed that the runs' seeds come from.
    pub seed: u64,
    /// The parameters that were given and not varied.
    pub params: Map<String, Json>,
    /// The varied parameters, each with its values.
    pub vary: Map<String, Json>,
    /// How many points the grid has, each a combination of the varied parameters' values.
    pub points: u64,
    /// How many runs there are in all.
    pub runs: u64,
    /// How many runs are recorded in `runs.csv`.
    pub runs_done: u64,
    /// How many of the recorded runs failed.
    pub runs_failed: u64,
    /// Why the first failed run failed, or why the sweep itself could not go on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// How many events were committed in the runs that reached their end.
    pub events_committed: u64,
    /// Wall time before the first run.
    pub setup_seconds: f64,
    /// Wall time from the first run to the last, over all parts of a sweep that was interrupted.
    pub run_seconds: f64,
    /// The most memory that the process had resident.
    pub peak_rss_bytes: u64,
    /// The names of the sweep's sheets other than `counters.csv`.
    pub tables: Vec<String>,
    /// What limited the speed, and what to try.
    pub diagnosis: String,
}

/// Says what limited a sweep's speed, and what to try.
fn diagnose(threads: &[WorkerFigures], runs: u64, setup_seconds: f64) -> String {
    let total = threads.iter().flat_map(|thread| thread.seconds).sum::<f64>().max(1e-9);
    let share =
        |activity: Activity| threads.iter().map(|thread| thread.seconds[activity as usize]).sum::<f64>() / total;
    let (count, cores, spent) =
        (threads.len(), cores(), |activity| format!("The threads spent {} of the time", percent(share(activity))));
    if setup_seconds > total / count.max(1) as f64 {
        "Reading the input and starting took longer than the runs, so more runs would cost little.".into()
    } else if count < cores && runs > count as u64 {
        format!(
            "Only {count} of {cores} cores had runs. Try more --threads, or a higher --memory-limit if that kept them from fitting."
        )
    } else if count < cores {
        format!(
            "There were only {runs} run(s) for {cores} cores, and each run has one thread. More runs would cost little."
        )
    } else if share(Activity::Waiting) + share(Activity::Output) > share(Activity::Resting).max(0.2) {
        let share = percent(share(Activity::Waiting) + share(Activity::Output));
        format!(
            "The threads spent {share} of the time writing results, or waiting for that or for a long run. Try a longer --sample-every."
        )
    } else if share(Activity::Resting) > 0.25 {
        format!(
            "{} setting runs up and taking their digests. Try making the entities cheaper to start.",
            spent(Activity::Resting)
        )
    } else {
        format!(
            "{} handling events, so the model itself sets the speed. Try cheaper handlers, or more cores.",
            spent(Activity::Handling)
        )
    }
}

impl SweepSummary {
    pub(super) fn new(
        plan: &Plan,
        state: &SweepState,
        threads: &[WorkerFigures],
        setup_seconds: f64,
        write_error: Option<String>,
    ) -> Self {
        let fixed = plan.fixed().into_iter().map(|(param, value)| (param.name.to_string(), json(&value)));
        let values = |axis: &super::grid::Axis| {
            (axis.param.name.to_string(), axis.values.iter().map(|(_, value)| json(value)).collect())
        };
        let failure = |(seed, error): &(u64, String)| {
            format!("{} of the runs failed, as {RUNS}.csv records; the first, with seed {seed}: {error}", state.failed)
        };
        Self {
            model: plan.first.model_plugin.name().into(),
            threads: threads.len(),
            seed: plan.settings.seed.unwrap_or(1),
            params: fixed.filter(|(_, value)| !value.is_null()).collect(),
            vary: plan.grid.axes.iter().map(values).collect(),
            points: plan.grid.points,
            runs: plan.total(),
            runs_done: state.done,
            runs_failed: state.failed,
            error: write_error.or(state.first_failure.as_ref().map(failure)),
            events_committed: state.events,
            setup_seconds,
            run_seconds: state.seconds,
            peak_rss_bytes: peak_bytes(),
            tables: vec![RUNS.into()],
            diagnosis: diagnose(threads, plan.total(), setup_seconds),
        }
    }

    /// One sentence on what ran and how far the sweep got.
    pub fn sentence(&self) -> String {
        let Self { model, runs, runs_done, points, threads, .. } = self;
        let count =
            |count: u64, what: &str| format!("{} {what}{}", HumanCount(count), if count == 1 { "" } else { "s" });
        let done =
            if runs_done < runs { format!("was stopped after {} of", HumanCount(*runs_done)) } else { "made".into() };
        format!(
            "{model} {done} {} at {}, on {}",
            count(*runs, "run"),
            count(*points, "point"),
            count(*threads as u64, "thread")
        )
    }
}
