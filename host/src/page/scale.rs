//! The axes of charts: where a value lies, and which values are labelled.

use std::ops::Range;

use super::text::short;

/// Whether a number can be drawn. The differences of such numbers are finite.
pub(super) fn is_drawable(number: f64) -> bool {
    number.abs() < 1e300
}

/// A place in a chart, rounded so that its text is short.
pub(super) fn pixel(place: f64) -> f64 {
    (place * 10.0).round() / 10.0
}

/// A linear map from a range of values to a range of places in a chart.
#[derive(Clone)]
pub(super) struct Scale {
    values: Range<f64>,
    pub(super) places: Range<f64>,
}

impl Scale {
    /// The scale that holds all the drawable values, and is wide enough to be divided.
    pub(super) fn new(values: impl IntoIterator<Item = f64>, places: Range<f64>) -> Self {
        let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        let (low, high) =
            values.into_iter().filter(|&value| is_drawable(value)).fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        let values = match high - low {
            _ if low > high => 0.0..1.0,
            width if width > 1e-12 * high.abs().max(low.abs()) && width > 1e-200 => low..high,
            _ => low..high + high.abs().max(1.0),
        };
        Self { values, places }
    }

    /// How far a value lies along the scale, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        ((value - self.values.start) / (self.values.end - self.values.start)).clamp(0.0, 1.0)
    }

    pub(super) fn place(&self, value: f64) -> f64 {
        pixel(self.places.start + self.share(value) * (self.places.end - self.places.start))
    }

    /// The multiples of a round step that lie on the scale. There are at most `most` steps.
    fn round_values(&self, most: u32) -> (f64, Vec<f64>) {
        let Range { start, end } = self.values;
        let least = (end - start) / f64::from(most);
        let power = 10f64.powf(least.log10().floor());
        let step =
            [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|&step| step >= least).unwrap_or(10.0 * power);
        let multiples = (0..=most).map(|index| ((start / step - 1e-9).ceil() + f64::from(index)) * step + 0.0);
        (step, multiples.filter(|&value| value <= end + step * 1e-9).collect())
    }

    /// The places of some round values, each with a label that differs from its neighbours'.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        let (step, values) = self.round_values(7);
        if values.iter().all(|value| value.abs() < 1000.0 * step) {
            return values.into_iter().map(|value| (self.place(value), short(value))).collect();
        }
        // Values that are close together need long labels, for which fewer have room.
        let (step, values) = self.round_values(3);
        let label = |value: f64| match value.abs() {
            1e-4..1e12 => format!("{value:.*}", (-step.log10().floor()).max(0.0) as usize),
            _ => format!("{value:.5e}"),
        };
        values.into_iter().map(|value| (self.place(value), label(value))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_can_be_told_apart() {
        let labels = |low, high| {
            Vec::from_iter(Scale::new([low, high], 0.0..1.0).ticks().into_iter().map(|(_, label)| label)).join(" ")
        };
        assert_eq!(labels(0.0, 0.6), "0 0.1 0.2 0.3 0.4 0.5 0.6");
        assert_eq!(labels(-13_000.0, 21_000.0), "-10k -5000 0 5000 10k 15k 20k");
        assert_eq!(labels(1_000_001.0, 1_000_012.0), "1000005 1000010");
        assert_eq!(labels(f64::NAN, f64::INFINITY), "0 0.2 0.4 0.6 0.8 1");
    }
}
