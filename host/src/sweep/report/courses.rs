//! The report's charts of the counters over time.

use maud::{Markup, html};

use super::design::{Design, facet_title, range};
use crate::page::{self, Caption, Colour, Line, MAX_CHARTS, Point, Stroke};
use crate::sweep::course::Spread;
use crate::sweep::findings::{Curve, Findings};

/// A chart of more lines than this has only their inner bands, so that the lines can still be seen.
const MOST_WITH_OUTER_BANDS: usize = 3;

/// A counter's median at a point in its bands, and the point's single runs.
fn lines(curve: &Curve, counter: usize, (name, colour): (String, Colour), has_outer_band: bool) -> Vec<Line> {
    let point = |(time, row): &(f64, Vec<Spread>)| match row[counter].quantiles {
        Some([p05, p25, p50, p75, p95]) => {
            Point { x: *time, y: p50, bands: [has_outer_band.then_some((p05, p95)), Some((p25, p75))] }
        }
        None => Point::at(*time, row[counter].mean),
    };
    let singles = curve.singles.iter().map(|run| {
        let points = run.iter().map(|(time, row)| Point::at(*time, row[counter] as f64));
        Line { stroke: Stroke::Faint, ..Line::solid("", colour, points) }
    });
    singles.chain([Line::solid(name, colour, curve.rows.iter().map(point))]).collect()
}

fn note(doc: &str, has_outer_band: bool, has_singles: bool) -> String {
    let bands =
        if has_outer_band { "the bands of half and of 90% of the runs" } else { "the band of half of the runs" };
    format!("{doc} The median, in {bands}.{}", if has_singles { " Thin lines are single runs." } else { "" })
}

pub(super) fn section(design: &Design, findings: &Findings) -> Markup {
    let (plan, curves) = (design.plan, &findings.curves);
    let (counters, presentation) = (plan.first.model.counters(), plan.first.model.presentation());
    let (time, has_singles) = (page::time_axis(&presentation), plan.keep.counters);
    let facets = design.facets(curves.iter().map(|curve| (curve.point, curve)), &[design.coloured]);
    // With one point, colours are free to tell counters apart.
    let shared = |(title, doc, members): (&str, &str, Vec<usize>)| {
        let has_outer_band = members.len() <= MOST_WITH_OUTER_BANDS;
        let name = |counter: usize| if members.len() > 1 { counters[counter].name.to_string() } else { String::new() };
        let all = members.iter().enumerate().flat_map(|(place, &counter)| {
            lines(&curves[0], counter, (name(counter), Colour::among(place, members.len())), has_outer_band)
        });
        page::lines(Caption::new(title, &note(doc, has_outer_band, has_singles), &time), &Vec::from_iter(all))
    };
    // A counter's charts have the same vertical axis, so that they can be compared.
    let of_counter = |counter: usize| {
        let has_outer_band = facets.iter().all(|(_, curves)| curves.len() <= MOST_WITH_OUTER_BANDS);
        let of_point = |curve: &&Curve| {
            lines(curve, counter, (design.colour_name(curve.point), design.colour(curve.point)), has_outer_band)
        };
        let charts: Vec<Vec<Line>> =
            facets.iter().map(|(_, curves)| curves.iter().flat_map(of_point).collect()).collect();
        let heights = range(charts.iter().flatten().flat_map(|line| &line.points).flat_map(Point::heights));
        let note = note(&counters[counter].doc, has_outer_band, has_singles);
        html! {
            @for ((facet, _), lines) in facets.iter().zip(&charts) {
                (page::lines_within(Caption::new(&facet_title(&counters[counter].name, facet), &note, &time), lines, heights))
            }
        }
    };
    let shown = 0..counters.len().min(MAX_CHARTS);
    html! {
        h2 { "Over time" }
        @if plan.first.stop_when.is_some() { p.note { "A run counts only until it stops." } }
        @if (curves.len() as u64) < plan.grid.points {
            p.note { "These are " (curves.len()) " of the " (plan.grid.points) " points. counters.csv has all that have runs." }
        }
        @if curves.iter().any(|curve| curve.rows.iter().any(|(_, row)| row[0].quantiles.is_none())) {
            p.note { "A line with no band is a mean, of a point that the first release began." }
        }
        @if plan.grid.points == 1 {
            div.grid { @for chart in page::counter_charts(&presentation, counters) { (shared(chart)) } }
        } @else if facets.len() == 1 {
            div.grid { @for counter in shown { (of_counter(counter)) } }
        } @else {
            @for counter in shown { div.grid { (of_counter(counter)) } }
        }
        @if counters.len() > MAX_CHARTS { p.note { "The other counters are in counters.csv." } }
    }
}
