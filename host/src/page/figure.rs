//! What all charts share: the caption, the axes and the legend.
//!
//! A chart is inline SVG whose look is all in its attributes, so that `save.js` can make a file of it. Its caption and its
//! legend are HTML, which wraps on a narrow screen. `hover.js` shows the `data-tip` of a shape, and the `data-values` of
//! a line's nearest point.

use std::ops::Range;

use maud::{Markup, html};

use super::colour::Colour;
use super::scale::Scale;
use super::text::{brief, cut};

pub(super) const WIDTH: f64 = 480.0;
pub(super) const HEIGHT: f64 = 280.0;
/// The places of the horizontal axis, beside a vertical one.
pub(super) const ACROSS: Range<f64> = 64.0..WIDTH - 30.0;
/// The room below the horizontal axis, for its labels and its name.
pub(super) const FOOT: f64 = 48.0;
/// The places of the vertical axis, in a chart of the usual height.
pub(super) const UPWARDS: Range<f64> = HEIGHT - FOOT..12.0;
pub(super) const INK: &str = "#444";
/// The most characters in a text that spans a chart.
pub(super) const LONGEST_TEXT: usize = 44;

/// The texts around a chart.
#[derive(Clone, Copy)]
pub(crate) struct Caption<'a> {
    pub(super) title: &'a str,
    pub(super) note: &'a str,
    /// The name of the horizontal axis.
    pub(super) across: &'a str,
}

impl<'a> Caption<'a> {
    pub(crate) fn new(title: &'a str, note: &'a str, across: &'a str) -> Self {
        Self { title, note, across }
    }
}

/// A legend: each label beside its colour. An empty label has no entry.
pub(crate) fn legend<'a>(entries: impl IntoIterator<Item = (&'a str, Colour)>) -> Markup {
    html! {
        ul.legend {
            @for (label, colour) in entries.into_iter().filter(|(label, _)| !label.is_empty()) {
                li data-colour=(colour) { i style=(format!("background:{colour}")) {} (brief(label)) }
            }
        }
    }
}

/// A figure with a caption, a drawing of this height, and a legend.
pub(super) fn figure(caption: Caption, height: f64, drawing: Markup, legend: Markup) -> Markup {
    html! {
        figure.chart {
            figcaption { b { (brief(caption.title)) } " " span { (brief(caption.note)) } }
            svg viewBox=(format!("0 0 {WIDTH} {height}")) role="img" aria-label=(brief(caption.title))
                font-family="sans-serif" font-size="15" fill=(INK) { (drawing) }
            (legend)
        }
    }
}

/// The horizontal axis of a chart of this height: a line over these places, with labels and a name below it.
pub(super) fn horizontal_axis(places: &Range<f64>, ticks: &[(f64, String)], name: &str, height: f64) -> Markup {
    let base = height - FOOT;
    let marks: String = ticks.iter().map(|(place, _)| format!("M{place} {base}v5")).collect();
    html! {
        path d=(format!("M{} {base}H{}{marks}", places.start, places.end)) stroke=(INK) fill="none" {}
        g text-anchor="middle" {
            @for (place, label) in ticks {
                // A long label at an end of the axis is moved inwards, so that it is not cut off.
                @let half = 4.9 * label.chars().count() as f64;
                text x=(place.min(WIDTH - half).max(half)) y=(base + 21.0) { (label) }
            }
            text x=(WIDTH / 2.0) y=(height - 6.0) { (cut(name, LONGEST_TEXT)) }
        }
    }
}

/// The labels of a vertical axis, each with a rule across the chart.
pub(super) fn vertical_axis(scale: &Scale) -> Markup {
    let ticks = scale.ticks();
    let rules: String = ticks.iter().map(|(place, _)| format!("M{} {place}H{}", ACROSS.start, ACROSS.end)).collect();
    html! {
        path d=(rules) stroke="#e4e4e4" fill="none" {}
        g text-anchor="end" { @for (place, label) in &ticks { text x=(ACROSS.start - 5.0) y=(place + 5.0) { (label) } } }
    }
}
