//! Charts of lines, with bands around them.

use maud::{Markup, html};

use super::colour::Colour;
use super::figure::{ACROSS, Caption, HEIGHT, UPWARDS, figure, horizontal_axis, legend, vertical_axis};
use super::scale::{Scale, is_drawable};
use super::text::{brief, precise};

/// A line of at most this many points has a dot at each.
const MOST_DOTS: usize = 12;

/// One point of a line.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
    /// The lower and upper edges of the line's outer band, and of its inner one.
    pub(crate) bands: [Option<(f64, f64)>; 2],
}

impl Point {
    /// A point with no band.
    pub(crate) fn at(x: f64, y: f64) -> Self {
        Self { x, y, bands: [None; 2] }
    }

    /// All the heights that the point is drawn at.
    pub(crate) fn heights(&self) -> impl Iterator<Item = f64> {
        self.bands.into_iter().flatten().flat_map(<[f64; 2]>::from).chain([self.y])
    }

    fn describe(&self) -> String {
        let band = self.bands.into_iter().flatten().next();
        let band = band.map_or(String::new(), |(low, high)| format!(" ({} to {})", precise(low), precise(high)));
        format!("{}: {}{band}", precise(self.x), precise(self.y))
    }
}

/// How a line is drawn.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stroke {
    Solid,
    /// Thin, behind the others, and with no values on hover.
    Faint,
    /// As dots that are not joined.
    Dots,
}

/// One line of a chart.
pub(crate) struct Line {
    /// The line's entry in the legend. An empty name has no entry.
    pub(crate) name: String,
    pub(crate) colour: Colour,
    pub(crate) stroke: Stroke,
    pub(crate) points: Vec<Point>,
}

impl Line {
    pub(crate) fn solid(name: impl Into<String>, colour: Colour, points: impl IntoIterator<Item = Point>) -> Self {
        Self { name: name.into(), colour, stroke: Stroke::Solid, points: points.into_iter().collect() }
    }
}

/// A chart of lines. The vertical axis always includes 0.
pub(crate) fn lines(caption: Caption, lines: &[Line]) -> Markup {
    lines_within(caption, lines, [0.0; 2])
}

/// A chart of lines whose vertical axis also includes these heights, so that several charts can have the same.
pub(crate) fn lines_within(caption: Caption, lines: &[Line], heights: [f64; 2]) -> Markup {
    let points = |line: &Line| {
        Vec::from_iter(line.points.iter().copied().filter(|point| point.heights().chain([point.x]).all(is_drawable)))
    };
    let drawn: Vec<(&Line, Vec<Point>)> = lines.iter().map(|line| (line, points(line))).collect();
    let all = || drawn.iter().flat_map(|(_, points)| points);
    let across = Scale::new(all().map(|point| point.x), ACROSS);
    let upwards = Scale::new(all().flat_map(Point::heights).chain(heights).map(|y| 1.03 * y).chain([0.0]), UPWARDS);
    let path = |corners: &mut dyn Iterator<Item = (f64, f64)>| {
        Vec::from_iter(corners.map(|(x, y)| format!("{},{}", across.place(x), upwards.place(y)))).join(" ")
    };
    let band = |points: &[Point], which: usize| {
        let edges = points.iter().filter_map(|point| Some((point.x, point.bands[which]?)));
        path(&mut edges.clone().map(|(x, (_, high))| (x, high)).chain(edges.rev().map(|(x, (low, _))| (x, low))))
    };
    let centre = |points: &[Point]| path(&mut points.iter().map(|point| (point.x, point.y)));
    let drawing = html! {
        (vertical_axis(&upwards))
        @for (line, points) in &drawn {
            @for outline in [0, 1].map(|which| band(points, which)).iter().filter(|outline| !outline.is_empty()) {
                polygon points=(outline) fill=(line.colour) fill-opacity="0.14" {}
            }
            @if line.stroke == Stroke::Faint {
                polyline.single points=(centre(points)) fill="none" stroke=(line.colour) stroke-width="0.7" stroke-opacity="0.45" {}
            }
        }
        @for (line, points) in drawn.iter().filter(|(line, _)| line.stroke != Stroke::Faint) {
            @let width = if line.stroke == Stroke::Dots { 0 } else { 2 };
            polyline points=(centre(points)) fill="none" stroke=(line.colour) stroke-width=(width) stroke-linejoin="round"
                data-name=(brief(&line.name)) data-across=(brief(caption.across))
                data-values=(Vec::from_iter(points.iter().map(Point::describe)).join("|")) {}
            @if line.stroke == Stroke::Dots || points.len() <= MOST_DOTS {
                @let dots: String = points.iter().map(|point| format!("M{} {}h0", across.place(point.x), upwards.place(point.y))).collect();
                path d=(dots) stroke=(line.colour) stroke-width="6" stroke-linecap="round" {}
            }
        }
        (horizontal_axis(&ACROSS, &across.ticks(), caption.across, HEIGHT))
    };
    figure(caption, HEIGHT, drawing, legend(lines.iter().map(|line| (line.name.as_str(), line.colour))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_data_and_names_still_make_a_chart() {
        let sets = [
            vec![],
            vec![Point::at(0.0, 0.0)],
            vec![Point::at(1e-310, f64::NAN), Point { x: 1e299, y: -9e18, bands: [Some((-1e19, 1.0)), None] }],
            vec![Point::at(1e17, 5.0), Point::at(1e17 + 16.0, 5.0)],
        ];
        for points in sets {
            let markup =
                lines(Caption::new("<i>", "", "<b>&"), &[Line::solid("<u>", Colour::FIRST, points)]).into_string();
            let is_escaped = ["&lt;i&gt;", "&lt;b&gt;&amp;", "&lt;u&gt;"].iter().all(|text| markup.contains(text));
            assert!(markup.contains("<svg") && is_escaped && !markup.contains("NaN"), "{markup}");
        }
    }
}
