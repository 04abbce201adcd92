//! Charts of bars: stacked ones over labels, and histograms.

use maud::{Markup, html};

use super::colour::Colour;
use super::figure::{ACROSS, Caption, HEIGHT, UPWARDS, figure, horizontal_axis, legend, vertical_axis};
use super::scale::{Scale, pixel};
use super::text::{percent, precise};
use crate::statistics::Bins;

/// One layer of stacked bars.
pub(crate) struct BarLayer {
    pub(crate) name: String,
    pub(crate) heights: Vec<f64>,
}

/// A bar between these places, which shows `tip` on hover.
pub(super) fn bar([left, right]: [f64; 2], [bottom, top]: [f64; 2], tip: &str) -> Markup {
    // A bar is never too thin or too low to be seen.
    let (width, height) = (pixel(right - left).max(1.0), pixel(bottom - top).max(1.0));
    html! { rect x=(left) y=(pixel(bottom - height)) width=(width) height=(height) data-tip=(tip) {} }
}

/// The bars of a histogram. They stand on `bottom`, and `top` gives the place that a bin's share reaches.
pub(super) fn bin_bars(histogram: &Bins, across: &Scale, bottom: f64, top: impl Fn(f64) -> f64) -> Markup {
    html! {
        @for bin in &histogram.bins {
            @let (low, high) = if histogram.is_whole { (bin.low + 0.5, bin.high - 0.5) } else { (bin.low, bin.high) };
            @let range = if low == high { precise(low) } else { format!("{} to {}", precise(low), precise(high)) };
            @let heights = [bottom, top(bin.share)];
            (bar([across.place(bin.low), across.place(bin.high)], heights, &format!("{range}: {}", percent(bin.share))))
        }
    }
}

/// A histogram, whose heights are percentages.
pub(crate) fn histogram(caption: Caption, histogram: &Bins) -> Markup {
    let across = Scale::new(histogram.edges(), ACROSS);
    let upwards = Scale::new([0.0, 103.0 * histogram.tallest()], UPWARDS);
    let drawing = html! {
        (vertical_axis(&upwards))
        g fill=(Colour::FIRST) stroke="#fff" stroke-width="0.5" {
            (bin_bars(histogram, &across, UPWARDS.start, |share| upwards.place(100.0 * share)))
        }
        (horizontal_axis(&ACROSS, &across.ticks(), caption.across, HEIGHT))
    };
    figure(caption, HEIGHT, drawing, html! {})
}

/// A chart with a bar for each label, stacked from layers.
pub(crate) fn bars(caption: Caption, labels: &[String], layers: &[BarLayer]) -> Markup {
    let top = |count: usize, bar: usize| layers[..count].iter().map(|layer| layer.heights[bar]).sum::<f64>();
    let across = Scale::new([-0.6, labels.len() as f64 - 0.4], ACROSS);
    let upwards = Scale::new((0..labels.len()).map(|bar| 1.001 * top(layers.len(), bar)).chain([0.0]), UPWARDS);
    let longest = labels.iter().map(String::len).max().unwrap_or(0);
    let ticks = labels.iter().enumerate().step_by((labels.len() * (longest + 1)).div_ceil(44).max(1));
    let ticks: Vec<_> = ticks.map(|(bar, label)| (across.place(bar as f64), label.clone())).collect();
    let drawing = html! {
        (vertical_axis(&upwards))
        @for (index, layer) in layers.iter().enumerate() {
            g fill=(Colour::nth(index)) {
                @for (at, &height) in layer.heights.iter().enumerate().filter(|(_, height)| **height > 0.0) {
                    @let tip = format!("{} {}: {} {}", caption.across, labels[at], precise(height), layer.name);
                    (bar([-0.4, 0.4].map(|side| across.place(at as f64 + side)), [index, index + 1].map(|count| upwards.place(top(count, at))), &tip))
                }
            }
        }
        (horizontal_axis(&ACROSS, &ticks, caption.across, HEIGHT))
    };
    // A layer with no height in any bar keeps its colour, but gets no entry in the legend.
    let shown = layers.iter().enumerate().filter(|(_, layer)| layer.heights.iter().any(|&height| height > 0.0));
    figure(caption, HEIGHT, drawing, legend(shown.map(|(index, layer)| (layer.name.as_str(), Colour::nth(index)))))
}
