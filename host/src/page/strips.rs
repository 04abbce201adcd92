//! Charts that compare a few things along one axis, each in a strip with its histogram or its interval.

use maud::{Markup, html};

use super::bars::bin_bars;
use super::colour::Colour;
use super::figure::{Caption, FOOT, INK, LONGEST_TEXT, WIDTH, figure, horizontal_axis};
use super::scale::{Scale, pixel};
use super::text::{cut, estimate};
use crate::statistics::{Bins, Estimate};

/// The least height of a chart, above its axis.
const LEAST_HEIGHT: f64 = 184.0;

/// One of the things that are compared.
pub(crate) struct Strip {
    pub(crate) name: String,
    pub(crate) colour: Colour,
    /// It is drawn as tall as the strip allows, whatever the other strips' histograms are. A bar's height goes with the
    /// square root of its share, so that a rare outcome can be seen beside a common one.
    pub(crate) histogram: Bins,
    /// It is drawn as a dot on a line that spans the interval.
    pub(crate) mean: Option<Estimate>,
}

/// A chart of strips, one below the other. If they have no histograms, the axis includes 0, and a rule marks it.
pub(crate) fn strips(caption: Caption, strips: &[Strip]) -> Markup {
    let has_histograms = strips.iter().any(|strip| !strip.histogram.bins.is_empty());
    let pitch = pixel((LEAST_HEIGHT / strips.len().max(1) as f64).max(if has_histograms { 58.0 } else { 36.0 }));
    let height = pixel(pitch * strips.len().max(1) as f64 + FOOT + 6.0);
    let span = |mean: Estimate| <[f64; 2]>::from(mean.interval().unwrap_or((mean.mean, mean.mean)));
    let values = strips.iter().flat_map(|strip| strip.histogram.edges().chain(strip.mean.into_iter().flat_map(span)));
    let across = Scale::new(values.chain((!has_histograms).then_some(0.0)), 30.0..WIDTH - 30.0);
    let drawing = html! {
        @if !has_histograms { path d=(format!("M{} 0V{}", across.place(0.0), height - FOOT)) stroke="#aaa" stroke-dasharray="4 3" {} }
        @for (index, Strip { name, colour, histogram, mean }) in strips.iter().enumerate() {
            @let (top, bottom) = (pixel(pitch * index as f64), pixel(pitch * (index + 1) as f64));
            @let level = if has_histograms { bottom - 5.0 } else { pixel(top.midpoint(bottom) + 9.0) };
            text x="4" y=(if has_histograms { top + 16.0 } else { level - 11.0 }) font-size="14" { (cut(name, LONGEST_TEXT + 4)) }
            @let bar_top = |share: f64| level - 5.0 - (pitch - 31.0) * (share / histogram.tallest()).sqrt();
            g fill=(colour) fill-opacity="0.8" { (bin_bars(histogram, &across, level - 5.0, bar_top)) }
            @if let Some(mean) = mean {
                @let ([low, high], ink) = (span(*mean).map(|end| across.place(end)), if has_histograms { INK.into() } else { colour.to_string() });
                g data-tip=(format!("{name}: mean {}", estimate(mean))) fill=(ink) {
                    path d=(format!("M{low} {level}H{high}")) stroke=(ink) stroke-width="3" {}
                    circle cx=(across.place(mean.mean)) cy=(level) r="4" {}
                }
            }
        }
        (horizontal_axis(&across.places, &across.ticks(), caption.across, height))
    };
    figure(caption, height, drawing, html! {})
}
