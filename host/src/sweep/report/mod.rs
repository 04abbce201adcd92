//! `report.html` for a sweep. It opens with the model's answer, and ends with the engine's figures.

mod courses;
mod design;
mod ends;
mod responses;

use bytesize::ByteSize;
use design::Design;
use indicatif::HumanCount;
use maud::{Markup, html};

use super::findings::Findings;
use super::plan::Plan;
use super::summary::{FullSweepSummary, SweepSummary};
use crate::kernel::WorkerFigures;
use crate::page::{self, LEAST_ENGINE_SECONDS, brief, plain, properties, short};
use crate::scenario::distinct_json;

/// The whole report of a sweep, in HTML.
pub(super) fn page(plan: &Plan, full: &FullSweepSummary, findings: &Findings, threads: &[WorkerFigures]) -> String {
    let (summary, design) = (&full.base, Design::new(plan));
    let body = html! {
        @if let Some(error) = &summary.error { p.alert { (brief(error)) } }
        @if summary.runs_done < summary.runs { p.alert { "The sweep is not complete. The same command goes on with it." } }
        @for warning in &full.warnings { p.alert { "Note: " (warning) "." } }
        @if !findings.measures.is_empty() && !findings.ends.is_empty() {
            (ends::section(&design, findings))
            (responses::section(&design, findings))
        }
        @if !plan.first.model.counters().is_empty() && !findings.curves.is_empty() { (courses::section(&design, findings)) }
        h2 { "Settings" }
        @if !full.tables_dropped.is_empty() {
            p.note { "The sweep has dropped the model's table(s) " (full.tables_dropped.join(", ")) ". --keep tables keeps them." }
        }
        (settings(plan, summary))
        @if summary.run_seconds >= LEAST_ENGINE_SECONDS { (engine(summary, threads)) }
    };
    page::page(&format!("A sweep of {}", summary.model), &summary.sentence(), body)
}

fn engine(summary: &SweepSummary, threads: &[WorkerFigures]) -> Markup {
    let headlines = [
        ("runs", HumanCount(summary.runs_done).to_string()),
        ("in all", format!("{:.2} s", summary.run_seconds)),
        ("events a second", short(summary.events_committed as f64 / summary.run_seconds)),
        ("memory", ByteSize(summary.peak_rss_bytes).to_string()),
    ];
    html! {
        h2 { "Engine" }
        (page::headlines(&headlines))
        p.diagnosis { (summary.diagnosis) }
        div.grid { (page::activities(threads)) }
        p.note { "Each run has one thread, so nothing is rolled back. Resting is setting runs up and taking their digests." }
    }
}

fn settings(plan: &Plan, summary: &SweepSummary) -> Markup {
    let (Plan { first, experiment, .. }, settings) = (plan, &plan.settings.base);
    let precisions = plan.settings.sweep.precision.join(", ");
    let own = |value: Option<f64>, otherwise: &str| Some(value.map_or(otherwise.into(), |value| value.to_string()));
    let general = [
        ("model", Some(format!("{} ({})", summary.model, first.model_plugin.origin()))),
        ("runs", Some(format!("{}{} at each point", if precisions.is_empty() { "" } else { "at most " }, plan.runs))),
        ("precision", Some(precisions).filter(|precisions| !precisions.is_empty())),
        ("paired", plan.is_paired().then(|| "yes".into())),
        ("seed", Some(summary.seed.to_string())),
        (
            "from",
            experiment
                .origin
                .as_ref()
                .map(|origin| format!("{} at time {}", origin.from.display(), origin.branch_time)),
        ),
        ("branch_seed", plan.settings.branch_seed.map(|seed| seed.to_string())),
        ("warm_up", (experiment.warm_up > 0.0).then(|| experiment.warm_up.to_string())),
        ("until", own(settings.until, "the model's own")),
        ("sample_every", own(settings.sample_every, "a hundredth of the run")),
        ("stop_when", first.stop_when.as_ref().map(ToString::to_string)),
        ("warphost", Some(env!("CARGO_PKG_VERSION").into())),
    ];
    let list =
        |values: &serde_json::Value| values.as_array().into_iter().flatten().map(plain).collect::<Vec<_>>().join(", ");
    let others = first.params().into_iter().filter(|(param, _)| !summary.vary.contains_key(param.name.as_str()));
    html! {
        div.grid {
            (properties("Sweep", general.into_iter().filter_map(|(name, value)| Some((name.into(), value?)))))
            @if !summary.vary.is_empty() { (properties("Varied", summary.vary.iter().map(|(name, values)| (name.clone(), list(values))))) }
            (properties("Other parameters, at the first point", others.map(|(param, value)| (param.name.to_string(), plain(&distinct_json(&value))))))
        }
    }
}
