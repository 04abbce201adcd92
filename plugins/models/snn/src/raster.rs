//! The raster of spikes in the report.

use warphost_sdk::prelude::*;

/// How many spikes a neuron remembers for the raster. A drawing is 16 pixels wide, so more would run together.
const REMEMBERED: usize = 12;
const FORGOTTEN_INK: u32 = 0;
const SPIKE_INK: u32 = 1;

pub(crate) fn declare(neurons: u32) -> Picture {
    Picture::raster("Spikes, with a row for each neuron", neurons)
        .ink("too many to show", 0x9ecae1)
        .ink("spike", 0x222222)
}

/// The times of a neuron's last spikes, the oldest first. The array has a fixed size, so a state is saved by a plain
/// copy.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Recent([f32; REMEMBERED]);

impl Recent {
    pub(crate) const NONE: Self = Self([f32::NEG_INFINITY; REMEMBERED]);

    pub(crate) fn push(&mut self, time: f64) {
        self.0.copy_within(1.., 0);
        self.0[REMEMBERED - 1] = time as f32;
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas) {
        let (since, now, row) = (canvas.since(), canvas.now(), f64::from(canvas.id().region.0));
        let new = &self.0[self.0.partition_point(|&time| time < since as f32)..];
        let point = |time: f32| [f64::from(time).clamp(since, now), row];
        if new.len() == REMEMBERED {
            canvas.line(0, [since, row], point(new[0]), FORGOTTEN_INK);
        }
        new.iter().for_each(|&time| canvas.dot(0, point(time), SPIKE_INK));
    }
}
