//! The report's charts of the final measures against the varied parameters.

use std::collections::BTreeSet;

use maud::{Markup, html};

use super::design::{Design, facet_title, number, range};
use super::ends::varying;
use crate::page::{self, Caption, Colour, HeatMap, Line, MAX_LINES, Point, Stroke};
use crate::sweep::axis::Axis;
use crate::sweep::findings::{Findings, MAX_DISTRIBUTIONS, PointEnd};
use crate::sweep::measures::Measure;

/// The most charts in the section, and about the most points in all of them together.
const MAX_CHARTS: usize = 60;
const MAX_MARKS: usize = 8000;

/// One measure at the points that the report has.
struct Response<'a> {
    design: &'a Design<'a>,
    ends: &'a [PointEnd],
    /// The measure's place among the shown ones.
    place: usize,
    measure: &'a Measure,
}

pub(super) fn section(design: &Design, findings: &Findings) -> Markup {
    let (mut charts, mut marks, mut left_out) = (Vec::new(), 0, 0);
    for (place, measure) in varying(design, findings) {
        for (chart, points) in (Response { design, ends: &findings.ends, place, measure }).charts() {
            marks += points;
            if charts.len() < MAX_CHARTS && marks <= MAX_MARKS { charts.push(chart) } else { left_out += 1 }
        }
    }
    html! {
        @if !charts.is_empty() {
            h2 { "Against the parameters" }
            div.grid { @for chart in charts { (chart) } }
            @if left_out > 0 { p.note { (left_out) " more chart(s) are left out. The table above has their figures." } }
        }
    }
}

impl Response<'_> {
    /// The charts that suit the grid, each with its number of points.
    fn charts(&self) -> Vec<(Markup, usize)> {
        let design = self.design;
        match (design.coloured, design.across) {
            (Some(only), None) => match design.numeric_axis(only) {
                Some(axis) if axis.values.len() > 2 => vec![(self.curve(only, axis), self.ends.len())],
                _ if design.plan.grid.points > MAX_DISTRIBUTIONS => design
                    .axes(only)
                    .iter()
                    .filter_map(|axis| Some((self.scatter(only, axis)?, self.ends.len())))
                    .collect(),
                _ => Vec::new(),
            },
            (Some(coloured), Some(across)) => {
                let facets =
                    design.facets(self.ends.iter().map(|end| (end.point, end)), &[Some(coloured), Some(across)]);
                let axis = design.numeric_axis(across).filter(|_| design.axes(coloured)[0].values.len() <= MAX_LINES);
                let charts = facets.iter().flat_map(|(facet, ends)| {
                    let title = facet_title(&self.measure.name, facet);
                    let curves = axis.map(|axis| self.curves(&title, ends, [coloured, across], axis));
                    curves
                        .into_iter()
                        .chain([self.heat_map(&title, ends, [coloured, across])])
                        .map(|chart| (chart, ends.len()))
                });
                charts.collect()
            }
            _ => Vec::new(),
        }
    }

    /// The means at these points against an axis, from left to right, in the band of their intervals. A value that is no
    /// finite number has no place there.
    fn points<'e>(
        &self,
        ends: impl Iterator<Item = &'e PointEnd>,
        dimension: usize,
        axis: &Axis,
        has_spread: bool,
    ) -> Vec<Point> {
        let point = |end: &PointEnd| {
            let (finding, x) = (&end.measures[self.place].0, number(axis, self.design.index(end.point, dimension))?);
            let spread = finding.quantiles.filter(|_| has_spread && finding.runs > 1).map(|[low, _, high]| (low, high));
            finding.estimate.map(|estimate| Point { x, y: estimate.mean, bands: [spread, estimate.interval()] })
        };
        let mut points: Vec<Point> = ends.filter_map(point).collect();
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        points
    }

    /// A chart's note, which also says if some of the axis's values cannot be shown.
    fn note(note: &str, axis: &Axis) -> String {
        let is_whole = (0..axis.values.len()).all(|index| number(axis, index).is_some());
        format!("{note}{}", if is_whole { "" } else { " Values that are no finite number are only in the table." })
    }

    fn curve(&self, dimension: usize, axis: &Axis) -> Markup {
        let line = Line::solid("", Colour(0x444444), self.points(self.ends.iter(), dimension, axis, true));
        let note = Self::note("The mean, in its 95% interval and in the band of 90% of the runs.", axis);
        page::lines(Caption::new(&self.measure.name, &note, &axis.param.name), &[line])
    }

    fn scatter(&self, dimension: usize, axis: &Axis) -> Option<Markup> {
        let points =
            self.points(self.ends.iter(), dimension, axis, false).into_iter().map(|point| Point::at(point.x, point.y));
        let line = Line { stroke: Stroke::Dots, ..Line::solid("", Colour(0x444444), points) };
        let (title, note) =
            (format!("{} against {}", self.measure.name, axis.param.name), Self::note("The mean at each point.", axis));
        (!line.points.is_empty()).then(|| page::lines(Caption::new(&title, &note, &axis.param.name), &[line]))
    }

    fn means(&self) -> [f64; 2] {
        range(self.ends.iter().filter_map(|end| Some(end.measures[self.place].0.estimate?.mean)))
    }

    /// The indices in a dimension that these points have.
    fn present(&self, ends: &[&PointEnd], dimension: usize) -> Vec<usize> {
        BTreeSet::from_iter(ends.iter().map(|end| self.design.index(end.point, dimension))).into_iter().collect()
    }

    fn curves(&self, title: &str, ends: &[&PointEnd], [coloured, across]: [usize; 2], axis: &Axis) -> Markup {
        let line = |index: usize| {
            let own = ends.iter().copied().filter(|end| self.design.index(end.point, coloured) == index);
            let first = own.clone().next()?.point;
            Some(Line::solid(
                self.design.colour_name(first),
                self.design.colour(first),
                self.points(own, across, axis, false),
            ))
        };
        let (lines, note) = (
            self.present(ends, coloured).into_iter().filter_map(line),
            Self::note("Means, in their 95% intervals.", axis),
        );
        page::lines_within(Caption::new(title, &note, &axis.param.name), &Vec::from_iter(lines), self.means())
    }

    fn heat_map(&self, title: &str, ends: &[&PointEnd], [upwards, across]: [usize; 2]) -> Markup {
        let design = self.design;
        let [(columns, column_labels), (rows, row_labels)] = [across, upwards].map(|dimension| {
            let present = self.present(ends, dimension);
            let labels = Vec::from_iter(present.iter().map(|&index| design.values(dimension, index)));
            (present, labels)
        });
        let cell = |end: &&PointEnd| {
            let place = |present: &[usize], dimension| {
                present.partition_point(|&index| index < design.index(end.point, dimension))
            };
            Some((place(&columns, across), place(&rows, upwards), end.measures[self.place].0.estimate?.mean))
        };
        let (cells, upwards) = (ends.iter().filter_map(cell).collect(), &design.dimension_name(upwards));
        let map = HeatMap { upwards, columns: &column_labels, rows: &row_labels, cells, range: self.means() };
        page::heat_map(Caption::new(title, "The mean at each point.", &design.dimension_name(across)), map)
    }
}
