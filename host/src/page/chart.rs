//! Charts, as inline SVG. Their titles and legends are HTML, which wraps on a narrow screen.

use std::ops::Range;

use maud::{Markup, PreEscaped, html};
use plotters::coord::Shift;
use plotters::prelude::*;

use super::text::{brief, short};

/// The most lines in one chart that can be told apart.
pub(crate) const MAX_LINES: usize = 8;
/// The plotter rounds to whole units, so a chart is drawn this many times as large as it is shown.
const ZOOM: u32 = 3;
const SIZE: (u32, u32) = (480 * ZOOM, 280 * ZOOM);
/// Okabe and Ito's colours, which colour-blind readers can tell apart, with a darker yellow and two greys.
const COLOURS: [u32; 9] = [0x0072b2, 0xe69f00, 0xd55e00, 0x009e73, 0xcc79a7, 0x56b4e9, 0x444444, 0x9a9a00, 0xbbbbbb];
const TEXT: RGBColor = RGBColor(0x44, 0x44, 0x44);
const RULE: RGBColor = RGBColor(0xe4, 0xe4, 0xe4);

type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// One point of a line.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
    /// How far the line's band reaches above and below the point.
    pub(crate) spread: f64,
}

impl Point {
    /// A point with no band.
    pub(crate) fn at(x: f64, y: f64) -> Self {
        Self { x, y, spread: 0.0 }
    }
}

/// One line of a chart.
pub(crate) struct Line {
    /// The line's entry in the legend. An empty name has no entry.
    pub(crate) name: String,
    pub(crate) points: Vec<Point>,
}

/// One layer of stacked bars.
pub(crate) struct BarLayer {
    pub(crate) name: String,
    pub(crate) heights: Vec<f64>,
}

fn colour(index: usize) -> RGBColor {
    let [_, red, green, blue] = COLOURS[index % COLOURS.len()].to_be_bytes();
    RGBColor(red, green, blue)
}

/// The range of an axis that holds all the values, and is wide enough for the plotter to divide.
fn span(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) =
        values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
    match high - low {
        _ if low > high => 0.0..1.0,
        width if width > 1e-9 * high.abs().max(low.abs()) && width > 1e-200 => low..high,
        _ => low..high + high.abs().max(1.0),
    }
}

/// A legend: each label beside its colour.
pub(crate) fn legend<'a>(entries: impl IntoIterator<Item = (&'a str, u32)>) -> Markup {
    html! {
        ul.legend {
            @for (label, colour) in entries { li { i style=(format!("background:#{:06x}", colour & 0xff_ffff)) {} (brief(label)) } }
        }
    }
}

/// A figure with a caption, the SVG that `draw` makes, and a legend of `names`.
fn figure(
    title: &str,
    note: &str,
    names: Vec<&str>,
    draw: impl FnOnce(&DrawingArea<SVGBackend, Shift>) -> Drawn,
) -> Markup {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
    let drawn = draw(&area).and_then(|()| area.present());
    drop(area);
    html! {
        figure {
            figcaption { b { (brief(title)) } " " (brief(note)) }
            @match drawn {
                Ok(()) => div role="img" aria-label=(brief(title)) { (PreEscaped(svg)) },
                Err(error) => p { "It cannot be drawn: " (error) },
            }
            (legend(names.into_iter().zip(COLOURS).filter(|(name, _)| !name.is_empty())))
        }
    }
}

type Chart<'a, 'b> = ChartContext<
    'a,
    SVGBackend<'b>,
    Cartesian2d<plotters::coord::types::RangedCoordf64, plotters::coord::types::RangedCoordf64>,
>;

fn axes<'a, 'b: 'a>(
    area: &'a DrawingArea<SVGBackend<'b>, Shift>,
    (x, y): (Range<f64>, Range<f64>),
    x_name: &str,
    (x_labels, x_label): (usize, &dyn Fn(&f64) -> String),
) -> Result<Chart<'a, 'b>, DrawingAreaErrorKind<std::io::Error>> {
    let mut chart = ChartBuilder::on(area)
        .margin_top(10 * ZOOM)
        .margin_right(24 * ZOOM)
        .x_label_area_size(46 * ZOOM)
        .y_label_area_size(56 * ZOOM)
        .build_cartesian_2d(x, y)?;
    let font = ("sans-serif", 18 * ZOOM).into_font().color(&TEXT);
    let mut mesh = chart.configure_mesh();
    mesh.disable_x_mesh()
        .max_light_lines(0)
        .set_all_tick_mark_size(5 * ZOOM)
        .bold_line_style(RULE.stroke_width(ZOOM))
        .axis_style(TEXT.stroke_width(ZOOM))
        .label_style(font.clone())
        .axis_desc_style(font);
    mesh.x_labels(x_labels)
        .y_labels(6)
        .x_label_formatter(x_label)
        .y_label_formatter(&|y| short(*y))
        .x_desc(x_name)
        .draw()?;
    Ok(chart)
}

/// A chart of lines with their bands. The y axis always includes 0.
pub(crate) fn lines(title: &str, note: &str, x_name: &str, lines: &[Line]) -> Markup {
    let lines = &lines[..lines.len().min(MAX_LINES)];
    let is_drawable = |point: &Point| [point.x, point.y, point.spread].iter().all(|number| number.abs() < 1e300);
    let points = |line: &Line| line.points.iter().copied().filter(is_drawable).collect::<Vec<_>>();
    let all: Vec<_> = lines.iter().flat_map(points).collect();
    // If no value is negative, as with counts, then the bands stop at 0 too.
    let floor = if all.iter().all(|point| point.y >= 0.0) { 0.0 } else { f64::NEG_INFINITY };
    let edges = |&Point { x, y, spread }: &Point| [(x, (y - spread).max(floor)), (x, y + spread)];
    let y = span(all.iter().flat_map(edges).map(|(_, y)| 1.03 * y).chain([0.0]));
    figure(title, note, lines.iter().map(|line| line.name.as_str()).collect(), |area| {
        let mut chart = axes(area, (span(all.iter().map(|point| point.x)), y), &brief(x_name), (6, &|x| short(*x)))?;
        for (index, points) in
            lines.iter().map(points).enumerate().filter(|(_, points)| points.iter().any(|point| point.spread > 0.0))
        {
            let outline =
                points.iter().map(|point| edges(point)[1]).chain(points.iter().rev().map(|point| edges(point)[0]));
            chart.draw_series([Polygon::new(outline.collect::<Vec<_>>(), colour(index).mix(0.15))])?;
        }
        for (index, points) in lines.iter().map(points).enumerate() {
            let (centres, dot) =
                (points.iter().map(|point| (point.x, point.y)), if points.len() <= 12 { 3 * ZOOM } else { 0 });
            chart
                .draw_series(LineSeries::new(centres, colour(index).filled().stroke_width(2 * ZOOM)).point_size(dot))?;
        }
        Ok(())
    })
}

/// A chart with a bar for each label, stacked from layers.
pub(crate) fn bars(title: &str, note: &str, x_name: &str, labels: &[String], layers: &[BarLayer]) -> Markup {
    let top = |count: usize, bar: usize| layers[..count].iter().map(|layer| layer.heights[bar]).sum::<f64>();
    let y = span((0..labels.len()).map(|bar| 1.001 * top(layers.len(), bar)).chain([0.0]));
    let label =
        |x: &f64| labels.get(x.round() as usize).filter(|_| (x - x.round()).abs() < 1e-6).cloned().unwrap_or_default();
    // A layer with no height in any bar keeps its colour, but gets no entry in the legend.
    let names = layers
        .iter()
        .map(|layer| if layer.heights.iter().any(|&height| height > 0.0) { layer.name.as_str() } else { "" });
    figure(title, note, names.collect(), |area| {
        let mut chart = axes(area, (-0.6..labels.len() as f64 - 0.4, y), x_name, (labels.len() + 1, &label))?;
        for (index, layer) in layers.iter().enumerate() {
            let corners = |bar: usize| [(bar as f64 - 0.4, top(index, bar)), (bar as f64 + 0.4, top(index + 1, bar))];
            let bars = (0..labels.len()).filter(|&bar| layer.heights[bar] > 0.0);
            chart.draw_series(bars.map(|bar| Rectangle::new(corners(bar), colour(index).filled())))?;
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_data_and_names_still_make_a_chart() {
        let sets = [
            vec![],
            vec![Point::at(0.0, 0.0)],
            vec![Point::at(1e-310, f64::NAN), Point { x: 1e299, y: -9e18, spread: 1.0 }],
            vec![Point::at(1e17, 5.0), Point::at(1e17 + 16.0, 5.0)],
        ];
        for points in sets {
            let markup = lines("<i>", "", "<b>&", &[Line { name: "<u>".into(), points }]).into_string();
            assert!(
                markup.contains("<svg")
                    && ["&lt;i&gt;", "&lt;b&gt;&amp;", "&lt;u&gt;"].iter().all(|text| markup.contains(text)),
                "{markup}"
            );
        }
    }
}
