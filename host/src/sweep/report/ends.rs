//! The report's first sections: how the runs have ended at each point, and how the points differ from the first.

use maud::{Markup, html};

use super::design::{Design, value_label};
use crate::page::{self, Caption, Strip, brief, estimate, precise};
use crate::statistics::Bins;
use crate::sweep::findings::{Finding, Findings, MAX_DISTRIBUTIONS, PointEnd};
use crate::sweep::measures::Measure;

/// The most bars in a histogram.
const BINS: usize = 36;
/// A table of more points than this is folded away.
const MOST_OPEN_ROWS: usize = 12;

/// The shown measures that are not the same in every run, each with its place among the shown ones.
pub(super) fn varying<'a>(design: &Design<'a>, findings: &'a Findings) -> impl Iterator<Item = (usize, &'a Measure)> {
    let (measures, ends) = (&design.plan.measures, &findings.ends);
    let varies = move |place: usize| {
        let mut estimates = ends.iter().filter_map(|end| end.measures[place].0.estimate);
        let first = estimates.clone().next();
        estimates.any(|estimate| estimate.sd > Some(0.0) || Some(estimate.mean) != first.map(|first| first.mean))
    };
    findings
        .measures
        .iter()
        .enumerate()
        .filter(move |&(place, _)| varies(place))
        .map(|(place, &at)| (place, &measures[at]))
}

fn spread([low, median, high]: [f64; 3]) -> String {
    format!("median {}; 90% of runs {} to {}", precise(median), precise(low), precise(high))
}

pub(super) fn section(design: &Design, findings: &Findings) -> Markup {
    let (plan, ends) = (design.plan, &findings.ends);
    let has_few_points = plan.grid.points <= MAX_DISTRIBUTIONS;
    let left_out =
        plan.measures.iter().filter(|measure| measure.is_headline).count().saturating_sub(findings.measures.len());
    html! {
        h2 { "At the end of the runs" }
        @if has_few_points && ends.iter().any(|end| end.runs > 1) {
            div.grid { @for (place, measure) in varying(design, findings) { (distribution(design, ends, place, measure)) } }
        }
        details open[ends.len() <= MOST_OPEN_ROWS] {
            summary { "Each mean with its 95% interval" }
            (table(design, findings, |finding| html! {
                @if let Some(mean) = &finding.estimate { (estimate(mean)) }
                @if let Some(quantiles) = finding.quantiles.filter(|[low, _, high]| low < high) { small { (spread(quantiles)) } }
            }))
        }
        @if (ends.len() as u64) < plan.grid.points {
            p.note { "The report has " (ends.len()) " of the " (plan.grid.points) " points. points.csv has all that have runs." }
        }
        @if left_out > 0 { p.note { (left_out) " more measure(s) are in points.csv." } }
        @if plan.is_paired() && ends.len() > 1 {
            h2 { "Differences from " (design.name(0, |_| true)) }
            p.note { "Each run is compared with the first point's run of the same seed. An interval that leaves out 0 shows an effect." }
            @if has_few_points {
                div.grid { @for (place, measure) in varying(design, findings) { (differences(design, ends, place, measure)) } }
            }
            details open[ends.len() <= MOST_OPEN_ROWS] {
                summary { "Each mean difference with its 95% interval" }
                (table(design, findings, |finding| html! { @if let Some(mean) = &finding.difference { (estimate(mean)) } }))
            }
        }
    }
}

/// The distribution of one measure over the runs, at each point.
fn distribution(design: &Design, ends: &[PointEnd], place: usize, measure: &Measure) -> Markup {
    let histograms = Bins::alike(&Vec::from_iter(ends.iter().map(|end| &end.measures[place].1[..])), BINS);
    if let ([end], [histogram], 1) = (ends, &histograms[..], design.plan.grid.points) {
        let note = format!(
            "{} Percent of the runs ({}).",
            measure.doc,
            end.measures[place].0.quantiles.map(spread).unwrap_or_default()
        );
        return page::histogram(Caption::new(&measure.name, &note, &measure.name), histogram);
    }
    let strip = |(end, histogram): (&PointEnd, Bins)| Strip {
        name: design.name(end.point, |_| true),
        colour: design.colour(end.point),
        histogram,
        mean: end.measures[place].0.estimate,
    };
    let note = format!(
        "{} The runs at each point, on a square-root scale, above their mean and its 95% interval.",
        measure.doc
    );
    page::strips(
        Caption::new(&measure.name, &note, &measure.name),
        &Vec::from_iter(ends.iter().zip(histograms).map(strip)),
    )
}

/// Each later point's mean difference from the first point, in one measure.
fn differences(design: &Design, ends: &[PointEnd], place: usize, measure: &Measure) -> Markup {
    let strip = |end: &PointEnd| Strip {
        name: design.name(end.point, |_| true),
        colour: design.colour(end.point),
        histogram: Bins::default(),
        mean: end.measures[place].0.difference,
    };
    let (title, note) =
        (format!("Difference in {}", measure.name), format!("From {}, with 95% intervals.", design.name(0, |_| true)));
    page::strips(
        Caption::new(&title, &note, "difference"),
        &Vec::from_iter(ends.iter().filter(|end| end.point > 0).map(strip)),
    )
}

/// A table with a row for each point and a column for each shown measure.
fn table(design: &Design, findings: &Findings, cell: impl Fn(&Finding) -> Markup) -> Markup {
    let plan = design.plan;
    html! {
        div.scroll { table {
            tr {
                @for axis in &plan.grid.axes { th { (axis.param.name) } }
                th { "runs" }
                @for &measure in &findings.measures { th { (brief(&plan.measures[measure].name)) } }
            }
            @for PointEnd { point, runs, measures } in &findings.ends {
                tr {
                    @for (axis, index) in plan.grid.places(*point) { td { (value_label(axis, index)) } }
                    td { (runs) }
                    @for (finding, _) in measures { td { (cell(finding)) } }
                }
            }
        } }
    }
}
