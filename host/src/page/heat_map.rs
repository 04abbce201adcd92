//! Charts that show a number for each combination of two parameters, as a colour.

use maud::{Markup, html};

use super::colour::Colour;
use super::figure::{Caption, FOOT, LONGEST_TEXT, WIDTH, figure, horizontal_axis};
use super::scale::{Scale, pixel};
use super::text::{cut, precise, short};

const HEIGHT: f64 = 340.0;
/// The top of the cells. Above them are the key of the colours, and the name of the vertical axis.
const TOP: f64 = 66.0;
const LEFT: f64 = 104.0;
/// The most characters in the label of a row or a column.
const LONGEST_LABEL: usize = 10;
const KEY_STEPS: u32 = 24;

/// The content of a heat map.
pub(crate) struct HeatMap<'a> {
    /// The name of the vertical axis.
    pub(crate) upwards: &'a str,
    pub(crate) columns: &'a [String],
    /// The labels of the rows, from the bottom up.
    pub(crate) rows: &'a [String],
    /// Each cell's column, row and value. A cell that is not listed stays blank.
    pub(crate) cells: Vec<(usize, usize, f64)>,
    /// Two values that the colours cover beside the cells' own, so that several maps can have the same.
    pub(crate) range: [f64; 2],
}

pub(crate) fn heat_map(caption: Caption, HeatMap { upwards, columns, rows, cells, range }: HeatMap) -> Markup {
    let (width, height) = ((WIDTH - 30.0 - LEFT) / columns.len() as f64, (HEIGHT - FOOT - TOP) / rows.len() as f64);
    let key = Scale::new(cells.iter().map(|&(_, _, value)| value).chain(range), LEFT..WIDTH - 30.0);
    let (left, top) =
        (|column: usize| LEFT + width * column as f64, |row: usize| HEIGHT - FOOT - height * (row + 1) as f64);
    let longest = columns.iter().map(|label| label.chars().count().min(LONGEST_LABEL)).max().unwrap_or(0);
    let ticks = columns.iter().enumerate().step_by((9.0 * (longest + 1) as f64 / width).ceil().max(1.0) as usize);
    let ticks: Vec<_> =
        ticks.map(|(column, label)| (pixel(left(column) + width / 2.0), cut(label, LONGEST_LABEL))).collect();
    let step = (key.places.end - LEFT) / f64::from(KEY_STEPS);
    let drawing = html! {
        @for index in (0..KEY_STEPS).map(f64::from) {
            rect x=(pixel(LEFT + step * index)) y="18" width=(pixel(step + 0.5)) height="10" fill=(Colour::ramp((index + 0.5) / f64::from(KEY_STEPS))) {}
        }
        g text-anchor="middle" font-size="13" { @for (place, label) in key.ticks() { text x=(place.min(WIDTH - 4.5 * label.len() as f64)) y="13" { (label) } } }
        text x="4" y=(TOP - 10.0) { (cut(upwards, LONGEST_TEXT)) }
        @for &(column, row, value) in &cells {
            rect x=(pixel(left(column))) y=(pixel(top(row))) width=(pixel(width + 0.3)) height=(pixel(height + 0.3)) fill=(Colour::ramp(key.share(value)))
                data-tip=(format!("{}, {}: {}", columns[column], rows[row], precise(value))) {}
        }
        g text-anchor="middle" pointer-events="none" font-size="14" {
            @for &(column, row, value) in cells.iter().filter(|_| width >= 60.0 && height >= 18.0) {
                text x=(pixel(left(column) + width / 2.0)) y=(pixel(top(row) + height / 2.0 + 5.0))
                    fill=(if key.share(value) < 0.6 { "#fff" } else { "#111" }) { (short(value)) }
            }
        }
        g text-anchor="end" font-size="14" {
            @for (row, label) in rows.iter().enumerate().step_by((17.0 / height).ceil().max(1.0) as usize) {
                text x=(LEFT - 5.0) y=(pixel(top(row) + height / 2.0 + 5.0)) { (cut(label, LONGEST_LABEL)) }
            }
        }
        (horizontal_axis(&key.places, &ticks, caption.across, HEIGHT))
    };
    figure(caption, HEIGHT, drawing, html! {})
}
