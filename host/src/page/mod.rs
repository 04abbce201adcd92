//! The parts that reports are made of. Every text goes through a template or a plotter that escapes it.

mod chart;
mod downsampled;
mod text;

pub(crate) use chart::{BarLayer, Line, MAX_LINES, Point, bars, legend, lines};
pub(crate) use downsampled::{Downsampled, keep_every_other};
use maud::{DOCTYPE, Markup, PreEscaped, html};
pub(crate) use text::{brief, percent, plain, short};

use crate::kernel::{Activity, WorkerFigures};

/// The most charts or pictures in a section, which keeps a page small.
pub(crate) const MAX_CHARTS: usize = 24;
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
                script { (PreEscaped(include_str!("slider.js"))) }
            }
        }
    };
    page.into_string()
}

/// A row of a few large figures, each above its name.
pub(crate) fn headlines(figures: &[(&str, String)]) -> Markup {
    html! { ul.headlines { @for (name, value) in figures { li { b { (value) } (name) } } } }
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
    bars("Where the time went", "In percent.", "worker", &labels, &Activity::ALL.iter().map(layer).collect::<Vec<_>>())
}
