//! `report.html` for a sweep.

use std::collections::{BTreeMap, BTreeSet};

use bytesize::ByteSize;
use indicatif::HumanCount;
use maud::{Markup, html};

use super::grid::Subgrid;
use super::plan::Plan;
use super::state::{PointEnd, SweepState};
use super::summary::SweepSummary;
use crate::kernel::WorkerFigures;
use crate::page::{self, Line, MAX_CHARTS, MAX_LINES, Point, brief, plain, properties, short};
use crate::scenario::{distinct_json, json};

/// An axis's value as text for a legend or a table. A long text keeps its end, which is where paths differ.
fn label(plan: &Plan, axis: usize, index: usize) -> String {
    const LONGEST: usize = 48;
    let text = plain(&distinct_json(&plan.grid.axes[axis].values[index].1));
    text.char_indices().nth_back(LONGEST).map_or(text.clone(), |(cut, _)| format!("…{}", &text[cut..]))
}

/// A point's name, such as `rate = 1, size = 20`. The axis `without` is left out.
fn name(plan: &Plan, point: u64, without: Option<usize>) -> String {
    let indices = plan.grid.indices(point).into_iter().enumerate().filter(|&(axis, _)| Some(axis) != without);
    indices
        .map(|(axis, index)| format!("{} = {}", plan.grid.axes[axis].param.name, label(plan, axis, index)))
        .collect::<Vec<_>>()
        .join(", ")
}

/// A mean, in a band of one standard deviation.
fn banded(x: f64, (mean, sd): (f64, Option<f64>)) -> Point {
    Point { x, y: mean, spread: sd.unwrap_or(0.0) }
}

/// The whole report of a sweep, in HTML.
pub(super) fn page(plan: &Plan, summary: &SweepSummary, state: &SweepState, threads: &[WorkerFigures]) -> String {
    let headlines = [
        ("runs", HumanCount(summary.runs_done).to_string()),
        ("failed", HumanCount(summary.runs_failed).to_string()),
        ("in all", format!("{:.2} s", summary.run_seconds)),
        ("events a second", short(summary.events_committed as f64 / summary.run_seconds.max(1e-9))),
        ("memory", ByteSize(summary.peak_rss_bytes).to_string()),
    ];
    let counters = plan.first.model.counters();
    let body = html! {
        @if let Some(error) = &summary.error { p.alert { (brief(error)) } }
        @if summary.runs_done < summary.runs { p.alert { "The sweep is not complete. The same command goes on with it." } }
        (page::headlines(&headlines))
        p.diagnosis { (summary.diagnosis) }
        @if !counters.is_empty() && !state.curves.is_empty() {
            h2 { "Counters" }
            p.note {
                "The mean of the runs, in a band of one standard deviation."
                @if plan.first.stop_when.is_some() { " A run counts only until it stops." }
                @if summary.points > MAX_LINES as u64 { " These are " (state.curves.len()) " of the points; counters.csv has all." }
            }
            div.grid {
                @for (index, counter) in counters.iter().enumerate().take(MAX_CHARTS) {
                    @let lines: Vec<Line> = state.curves.iter().map(|(point, rows)| Line {
                        name: name(plan, *point, None),
                        points: rows.iter().map(|(time, row)| banded(*time, row[index])).collect(),
                    }).collect();
                    (page::lines(&counter.name, &counter.doc, "time", &lines))
                }
            }
            h2 { "At the end of the runs" }
            (responses(plan, state))
            (table(plan, state))
        }
        h2 { "Engine" }
        div.grid { (page::activities(threads)) }
        p.note { "Each run has one thread, so nothing is rolled back. Resting is setting runs up and taking their digests." }
        h2 { "Settings" }
        (settings(plan, summary))
    };
    page::page(&format!("A sweep of {}", summary.model), &summary.sentence(), body)
}

/// Charts of the final counters against the numeric parameter with the most values. Each combination of the other
/// parameters has a line.
fn responses(plan: &Plan, state: &SweepState) -> Markup {
    let numbers = plan
        .grid
        .axes
        .iter()
        .enumerate()
        .filter(|(_, axis)| axis.values.len() > 1 && json(&axis.values[0].1).is_number());
    let Some((along, axis)) = numbers.rev().max_by_key(|(_, axis)| axis.values.len()) else { return html! {} };
    let mut groups: BTreeMap<Vec<usize>, (String, Vec<_>)> = BTreeMap::new();
    for PointEnd { point, statistics, .. } in state.ends.iter().filter(|end| end.runs > 0) {
        let mut others = plan.grid.indices(*point);
        // An infinite value has no place on the axis.
        let Some(x) = json(&axis.values[others.remove(along)].1).as_f64() else { continue };
        groups.entry(others).or_insert_with(|| (name(plan, *point, Some(along)), Vec::new())).1.push((x, statistics));
    }
    groups.values_mut().for_each(|(_, points)| points.sort_by(|a, b| a.0.total_cmp(&b.0)));
    // The points with recorded ends form a subgrid of the sweep's grid, and the lines are a subgrid of that subgrid.
    let present = |axis: usize| groups.keys().map(|others| others[axis]).collect::<BTreeSet<_>>().into_iter().collect();
    let present: Vec<Vec<usize>> = (0..plan.grid.axes.len() - 1).map(present).collect();
    let subgrid = Subgrid::new(&present.iter().map(|values| values.len().max(1)).collect::<Vec<_>>(), MAX_LINES);
    let positions = |others: &[usize]| {
        present
            .iter()
            .zip(others)
            .map(|(values, index)| values.partition_point(|value| value < index))
            .collect::<Vec<_>>()
    };
    let shown = groups.iter().filter(|(others, _)| subgrid.has(&positions(others))).map(|(_, group)| group);
    html! {
        div.grid {
            @for (index, counter) in plan.first.model.counters().iter().enumerate().take(MAX_CHARTS) {
                @let lines: Vec<Line> = shown.clone().map(|(name, points)| Line {
                    name: name.clone(),
                    points: points.iter().map(|(x, row)| banded(*x, row[index])).collect(),
                }).collect();
                (page::lines(&counter.name, "", &axis.param.name, &lines))
            }
        }
    }
}

/// The table of the final counters at each point.
fn table(plan: &Plan, state: &SweepState) -> Markup {
    let rows = &state.ends;
    html! {
        p.note {
            "Means and standard deviations."
            @if (rows.len() as u64) < plan.grid.points { " These are " (rows.len()) " of the points; runs.csv has every run." }
        }
        div.scroll {
            table {
                tr {
                    @for axis in &plan.grid.axes { th { (axis.param.name) } }
                    th { "runs" }
                    @for counter in plan.first.model.counters().iter().take(MAX_CHARTS) { th { (brief(&counter.name)) } }
                }
                @for PointEnd { point, runs, statistics } in rows {
                    tr {
                        @for (axis, index) in plan.grid.indices(*point).into_iter().enumerate() { td { (label(plan, axis, index)) } }
                        td { (runs) }
                        @for (mean, sd) in statistics { td { (short(*mean)) @if let Some(sd) = sd { " ± " (short(*sd)) } } }
                    }
                }
            }
        }
    }
}

fn settings(plan: &Plan, summary: &SweepSummary) -> Markup {
    let Plan { first, settings, .. } = plan;
    let own = |value: Option<f64>, otherwise: &str| Some(value.map_or(otherwise.into(), |value| value.to_string()));
    let general = [
        ("model", Some(format!("{} ({})", summary.model, first.model_plugin.origin()))),
        ("runs", Some(format!("{} at each point", plan.runs))),
        ("seed", Some(summary.seed.to_string())),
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
