//! What a sweep reports about itself.

use indicatif::HumanCount;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};

use super::axis::Axis;
use super::plan::Plan;
use super::recorder::{Recorder, Totals};
use super::sheets::RUNS;
use crate::kernel::{Activity, WorkerFigures};
use crate::launch::cores;
use crate::memory::peak_bytes;
use crate::page::percent;
use crate::scenario::{Origin, json};

/// The content of a sweep's `summary.json`. Its keys are only ever added to.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct FullSweepSummary {
    /// The keys that every release has had.
    #[serde(flatten)]
    pub base: SweepSummary,
    /// Whether the n-th run of every point has the same seed.
    #[serde(default)]
    pub paired: bool,
    /// The time after which the statistics count, or zero if they count everything.
    #[serde(default)]
    pub warm_up: f64,
    /// Where the runs have branched off, if they have.
    #[serde(flatten)]
    pub origin: Option<Origin>,
    /// The names of the model's tables that the sweep has not kept.
    #[serde(default)]
    pub tables_dropped: Vec<String>,
    /// What the user should know before trusting the results.
    #[serde(default)]
    pub warnings: Vec<String>,
}

/// The first part of a [`FullSweepSummary`]. Programs may construct it, so it cannot gain fields.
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
    /// The varied parameters, each with its values. A column of `--points` has a value for each row.
    pub vary: Map<String, Json>,
    /// How many points the grid has, each a combination of the varied parameters' values.
    pub points: u64,
    /// How many runs there are in all. Under `--precision` that is the most, until the sweep is complete.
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

/// What the user should know before trusting a sweep's results.
fn warnings(plan: &Plan, recorder: &Recorder, is_complete: bool) -> Vec<String> {
    let Totals { imprecise_points, likenesses: [alike, unlike], .. } = recorder.totals;
    let all = [
        (is_complete && imprecise_points > 0).then(|| {
            format!(
                "{imprecise_points} point(s) lack the --precision after {} runs; a higher --runs goes on with them",
                plan.runs
            )
        }),
        (alike > 0 && unlike == 0).then(|| {
            "all futures of a point came out alike: what happens after the branch was drawn before it, or follows from \
             Preparation::seed and not from the future's seed"
                .into()
        }),
        (!plan.exact).then(|| "the state that the runs branch off is not exact, so neither are they".into()),
        recorder.store.state.has_migrated_runs.then(|| {
            "the runs that the first release made have no statistics, and their points no quantiles in counters.csv"
                .into()
        }),
    ];
    all.into_iter().flatten().collect()
}

impl FullSweepSummary {
    pub(super) fn new(
        plan: &Plan,
        recorder: &Recorder,
        threads: &[WorkerFigures],
        setup_seconds: f64,
        is_complete: bool,
        write_error: Option<String>,
    ) -> Self {
        let (totals, state) = (&recorder.totals, &recorder.store.state);
        let fixed = plan
            .fixed()
            .into_iter()
            .filter(|(param, _)| plan.grid.axes.iter().all(|axis| axis.param.name != param.name))
            .map(|(param, value)| (param.name.to_string(), json(&value)));
        let values = |axis: &Axis| {
            (axis.param.name.to_string(), axis.values.iter().map(|setting| json(&setting.value)).collect())
        };
        let failure = |(seed, error): &(u64, String)| {
            format!("{} of the runs failed, as {RUNS}.csv records; the first, with seed {seed}: {error}", totals.failed)
        };
        let runs = if is_complete { totals.done } else { plan.total() };
        let base = SweepSummary {
            model: plan.first.model_plugin.name().into(),
            threads: threads.len(),
            seed: plan.settings.base.seed.unwrap_or(1),
            params: fixed.filter(|(_, value)| !value.is_null()).collect(),
            vary: plan.grid.axes.iter().map(values).collect(),
            points: plan.grid.points,
            runs,
            // A sweep whose results could not all be written must not pass for a complete one.
            runs_done: totals.done.min(runs - u64::from(write_error.is_some())),
            runs_failed: totals.failed,
            error: write_error.or(totals.first_failure.as_ref().map(failure)),
            events_committed: totals.events,
            setup_seconds,
            run_seconds: state.seconds,
            peak_rss_bytes: peak_bytes(),
            tables: state.tables.clone(),
            diagnosis: diagnose(threads, runs, setup_seconds),
        };
        Self {
            base,
            paired: plan.is_paired(),
            warm_up: plan.experiment.warm_up,
            origin: plan.experiment.origin.clone(),
            tables_dropped: plan.dropped_tables(),
            warnings: warnings(plan, recorder, is_complete),
        }
    }
}

impl SweepSummary {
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
