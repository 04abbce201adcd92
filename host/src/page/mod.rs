//! The parts that reports are made of. Every text goes through a template that escapes it.

mod bars;
mod colour;
mod downsampled;
mod figure;
mod heat_map;
mod lines;
mod scale;
mod strips;
mod text;

pub(crate) use bars::{BarLayer, bars, histogram};
pub(crate) use colour::{Colour, MAX_LINES};
pub(crate) use downsampled::{Downsampled, keep_every_other};
pub(crate) use figure::{Caption, legend};
pub(crate) use heat_map::{HeatMap, heat_map};
pub(crate) use lines::{Line, Point, Stroke, lines, lines_within};
use maud::{DOCTYPE, Markup, PreEscaped, html};
pub(crate) use strips::{Strip, strips};
pub(crate) use text::{brief, estimate, percent, plain, precise, short};

use warphost_sdk::abi::model::Column;
use warphost_sdk::abi::presentation::Presentation;

use crate::kernel::{Activity, WorkerFigures};

/// The most charts or pictures in a section, which keeps a page small.
pub(crate) const MAX_CHARTS: usize = 24;
/// The least wall time in seconds of a run or a sweep whose engine figures say anything.
pub(crate) const LEAST_ENGINE_SECONDS: f64 = 0.05;
/// The most workers that get a bar each.
const MAX_BARS: usize = 16;
/// The content security policy, which lets the page load nothing. So the page looks the same offline.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// A whole HTML document, with its style and its script inline.
pub(crate) fn page(title: &str, subtitle: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { (title) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { (title) }
                p.subtitle { (subtitle) }
                (body)
                script { (PreEscaped(concat!(include_str!("slider.js"), include_str!("hover.js"), include_str!("save.js")))) }
            }
        }
    };
    page.into_string()
}

/// The name of an axis of simulated time.
pub(crate) fn time_axis(presentation: &Presentation) -> String {
    if presentation.time_unit.is_empty() { "time".into() } else { format!("time ({})", presentation.time_unit) }
}

/// The charts of a model's first counters: each one's title and note, and the indices of its counters.
pub(crate) fn counter_charts<'a>(
    presentation: &'a Presentation,
    counters: &'a [Column],
) -> Vec<(&'a str, &'a str, Vec<usize>)> {
    let shown = counters.len().min(MAX_CHARTS);
    let shared = presentation.charts.iter().take(MAX_CHARTS).map(|chart| {
        (
            chart.title.as_str(),
            "",
            Vec::from_iter(chart.counters.iter().map(|&at| at as usize).filter(|&at| at < shown)),
        )
    });
    let mut charts: Vec<_> = shared.filter(|(_, _, members)| !members.is_empty()).collect();
    let alone = Vec::from_iter((0..shown).filter(|at| charts.iter().all(|(_, _, members)| !members.contains(at))));
    charts.extend(alone.into_iter().map(|at| (counters[at].name.as_str(), counters[at].doc.as_str(), vec![at])));
    charts
}

/// A row of a few large figures, each above its name.
pub(crate) fn headlines(figures: &[(impl AsRef<str>, String)]) -> Markup {
    html! { ul.headlines { @for (name, value) in figures { li { b { (value) } (brief(name.as_ref())) } } } }
}

/// A table of names and their values, under a title.
pub(crate) fn properties(title: &str, entries: impl IntoIterator<Item = (String, String)>) -> Markup {
    html! {
        div {
            h3 { (title) }
            table.facts { @for (name, value) in entries.into_iter().take(200) { tr { th { (brief(&name)) } td { (brief(&value)) } } } }
        }
    }
}

/// A chart with a bar for each worker, which shows the share of the worker's time that each activity took.
pub(crate) fn activities(workers: &[WorkerFigures]) -> Markup {
    let shown = &workers[..workers.len().min(MAX_BARS)];
    let share = |worker: &WorkerFigures, index: usize| {
        100.0 * worker.seconds[index] / worker.seconds.iter().sum::<f64>().max(1e-9)
    };
    let layer = |&(activity, name): &(Activity, &str)| BarLayer {
        name: name.into(),
        heights: shown.iter().map(|worker| share(worker, activity as usize)).collect(),
    };
    let labels: Vec<String> = (0..shown.len()).map(|worker| worker.to_string()).collect();
    bars(
        Caption::new("Where the time went", "In percent.", "worker"),
        &labels,
        &Activity::ALL.iter().map(layer).collect::<Vec<_>>(),
    )
}
