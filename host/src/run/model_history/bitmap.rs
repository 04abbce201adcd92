//! One frame of a picture as pixels, so that the frame's size does not depend on the number of entities.

use base64::Engine;
use warphost_sdk::abi::pictures::{Ink, Mark, Picture, Surface};

/// The most pixels along a side of a frame.
const SIDE: u32 = 512;
/// The width in pixels of one frame of a raster. Some forty such frames stand side by side.
const STRIP: u32 = 16;

/// How one coordinate becomes pixels.
#[derive(Clone, Copy)]
struct Axis {
    pixels: u32,
    /// The coordinate at the edge where the pixels start.
    origin: f64,
    /// The number of pixels in one unit of the coordinate.
    scale: f64,
    /// On an axis of whole places, such as a grid's columns, only every `stride`-th place is drawn. Drawing several
    /// places into one pixel would favour the later inks.
    stride: Option<u32>,
}

impl Axis {
    fn of_places(count: u32) -> Self {
        let stride = count.div_ceil(SIDE).max(1);
        // Each place lands in the middle of its pixel.
        Self {
            pixels: count.div_ceil(stride).max(1),
            origin: -f64::from(stride) / 2.0,
            scale: 1.0 / f64::from(stride),
            stride: Some(stride),
        }
    }

    fn of_range(origin: f64, length: f64, scale: f64) -> Self {
        Self { pixels: ((length * scale).round() as u32).clamp(1, SIDE), origin, scale, stride: None }
    }
}

/// A frame that is being drawn. Where marks overlap, the later ink wins, whatever the order of the marks.
pub(super) struct Bitmap {
    size: [u32; 2],
    axes: [Axis; 2],
    /// How many pixels a dot reaches beyond its own.
    reach: u32,
    inks: u32,
    /// For each pixel, its ink plus one, or 0 if nothing is drawn there.
    pixels: Vec<u8>,
}

impl Bitmap {
    pub(super) fn new(picture: &Picture, since: f64, time: f64) -> Self {
        let (axes, reach) = match picture.surface {
            Surface::Grid(columns, rows) => ([columns, rows].map(Axis::of_places), 0),
            Surface::Raster(rows) => {
                ([Axis::of_range(since, time - since, f64::from(STRIP) / (time - since)), Axis::of_places(rows)], 0)
            }
            Surface::Map([left, right], [bottom, top]) => {
                let scale = f64::from(SIDE) / (right - left).max(top - bottom);
                ([Axis::of_range(left, right - left, scale), Axis::of_range(top, bottom - top, -scale)], 1)
            }
        };
        let (size, inks) = (axes.map(|axis| axis.pixels), picture.inks.len().min(255) as u32);
        Self { size, axes, reach, inks, pixels: vec![0; (size[0] * size[1]) as usize] }
    }

    /// Draws a dot or a line, clipped to the frame.
    pub(super) fn mark(&mut self, &Mark { ink, from, to, .. }: &Mark) {
        let is_skipped = |axis: usize| {
            self.axes[axis].stride.is_some_and(|stride| stride > 1 && !(from[axis] as u32).is_multiple_of(stride))
        };
        if ink >= self.inks || is_skipped(0) || is_skipped(1) {
            return;
        }
        let place = |point: [f64; 2]| [0, 1].map(|axis| (point[axis] - self.axes[axis].origin) * self.axes[axis].scale);
        let (start, end) = (place(from), place(to));
        // The edges lie a little beyond the size, which was rounded, so that the end of a range is inside the frame.
        let edges = self.size.map(|size| f64::from(size) + 0.49);
        let size = self.size;
        let pixel = |point: [f64; 2]| [0, 1].map(|axis| (point[axis] as u32).min(size[axis] - 1));
        if from == to {
            if (0.0..=edges[0]).contains(&start[0]) && (0.0..=edges[1]).contains(&start[1]) {
                self.fill(pixel(start), self.reach, ink as u8 + 1);
            }
            return;
        }
        // Where the line enters and leaves the frame, as shares of the line's length.
        let (mut enter, mut leave) = (0f64, 1f64);
        for axis in [0, 1] {
            let (length, edge) = (end[axis] - start[axis], edges[axis]);
            if !length.is_finite() || (length == 0.0 && !(0.0..=edge).contains(&start[axis])) {
                return;
            } else if length != 0.0 {
                let (a, b) = (-start[axis] / length, (edge - start[axis]) / length);
                (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
            }
        }
        let steps = ((end[0] - start[0]).abs().max((end[1] - start[1]).abs()) * (leave - enter)).ceil() as u32;
        for step in (0..=steps).filter(|_| enter <= leave) {
            let share = enter + (leave - enter) * f64::from(step) / f64::from(steps.max(1));
            self.fill(pixel([0, 1].map(|axis| start[axis] + (end[axis] - start[axis]) * share)), 0, ink as u8 + 1);
        }
    }

    fn fill(&mut self, at: [u32; 2], reach: u32, value: u8) {
        let [columns, rows] =
            [0, 1].map(|axis| at[axis].saturating_sub(reach)..(at[axis] + reach + 1).min(self.size[axis]));
        for row in rows {
            for column in columns.clone() {
                let pixel = &mut self.pixels[(row * self.size[0] + column) as usize];
                *pixel = value.max(*pixel);
            }
        }
    }

    /// The frame as a PNG file in Base64, transparent where nothing is drawn.
    pub(super) fn png(&self, inks: &[Ink]) -> Result<String, String> {
        let colours = [0].into_iter().chain(inks.iter().take(255).map(|ink| ink.colour));
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0], self.size[1]);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(colours.flat_map(|colour| colour.to_be_bytes().into_iter().skip(1)).collect::<Vec<u8>>());
        encoder.set_trns(vec![0]);
        encoder.set_deflate_compression(png::DeflateCompression::Level(1));
        encoder.set_filter(png::Filter::NoFilter);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&self.pixels))
            .map_err(|error| error.to_string())?;
        Ok(base64::engine::general_purpose::STANDARD.encode(bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The pixels that are drawn, as column, row and ink.
    fn drawn(surface: Surface, marks: &[(u32, [f64; 2], [f64; 2])]) -> Vec<(u32, u32, u8)> {
        let inks = vec![Ink { label: "".into(), colour: 0 }; 2].into();
        let mut bitmap = Bitmap::new(&Picture { title: "".into(), surface, inks }, 2.0, 4.0);
        marks.iter().for_each(|&(ink, from, to)| bitmap.mark(&Mark { picture: 0, ink, from, to }));
        let pixels = (0..).zip(&bitmap.pixels).filter(|(_, value)| **value > 0);
        pixels.map(|(at, value)| (at % bitmap.size[0], at / bitmap.size[0], value - 1)).collect()
    }

    fn dot(ink: u32, x: f64, y: f64) -> (u32, [f64; 2], [f64; 2]) {
        (ink, [x, y], [x, y])
    }

    #[test]
    fn a_grid_shows_the_later_ink_and_nothing_outside() {
        let marks = [
            dot(1, 2.0, 1.0),
            dot(0, 2.0, 1.0),
            dot(0, 16.0, 0.0),
            dot(0, 0.0, 2.0),
            dot(2, 0.0, 0.0),
            dot(0, f64::NAN, 0.0),
        ];
        assert_eq!(drawn(Surface::Grid(16, 2), &marks), [(2, 1, 1)]);
        assert_eq!(drawn(Surface::Grid(1500, 1), &[dot(0, 1497.0, 0.0), dot(1, 1498.0, 0.0)]), [(499, 0, 0)]);
    }

    #[test]
    fn a_map_has_y_upwards_and_clips_its_lines() {
        let map = Surface::Map([0.0, 8.0], [0.0, 4.0]);
        assert_eq!(drawn(map, &[dot(0, 8.0, 0.0)]), [(510, 254, 0), (511, 254, 0), (510, 255, 0), (511, 255, 0)]);
        assert_eq!(drawn(map, &[(1, [-1e6, 3.0], [1e6, 3.0])]), (0..512).map(|x| (x, 64, 1)).collect::<Vec<_>>());
        assert_eq!(drawn(map, &[(1, [-1.0, 3.9], [0.5, 9.0])]), []);
    }

    #[test]
    fn a_raster_has_the_time_since_the_last_drawing() {
        let marks = [dot(0, 1.0, 0.0), dot(0, 3.0, 0.0), dot(1, 4.0, 1.0), dot(1, 3.0, 2.0)];
        assert_eq!(drawn(Surface::Raster(2), &marks), [(8, 0, 0), (15, 1, 1)]);
    }
}
