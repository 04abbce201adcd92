//! The bucket that events are being taken from, sorted in linear time.

use std::mem;

use super::bucket::{Bucket, Chunks};
use super::{NUMBER_OF_ZERO, number};
use crate::kernel::event::Event;

/// More events than this in one cell of the counting sort, and insertion would be too slow.
const CROWDED: u32 = 24;

#[derive(Default)]
pub(super) struct OpenBucket {
    /// In order, the last first.
    pub(super) events: Vec<Event>,
    unsorted: Vec<Event>,
    counts: Vec<u32>,
}

impl OpenBucket {
    #[inline(always)]
    pub(super) fn ahead(&self, distance: usize) -> Option<&Event> {
        self.events.get(self.events.len().wrapping_sub(distance + 1))
    }

    /// Takes over the events of a bucket that ends at about time `end`, and is `1 / scale` wide.
    pub(super) fn fill(&mut self, bucket: &mut Bucket, chunks: &mut Chunks, end: f64, scale: f64) {
        bucket.empty_into(&mut self.unsorted, chunks);
        assert!(u32::try_from(self.unsorted.len()).is_ok(), "a bucket has more events than can be counted");
        self.counts.clear();
        self.counts.resize((2 * self.unsorted.len()).min(1 << 16), 0);
        let (counts, last) = (&mut self.counts[..], (2 * self.unsorted.len()).min(1 << 16) - 1);
        let cells_in_unit = (scale * last as f64).min(f64::MAX);
        let cell = |event: &Event| {
            ((number((end - event.time) * cells_in_unit).max(NUMBER_OF_ZERO) - NUMBER_OF_ZERO) as usize).min(last)
        };

        self.unsorted.iter().for_each(|event| counts[cell(event)] += 1);
        let (mut start, mut fullest) = (0, 0);
        for count in counts.iter_mut() {
            fullest = fullest.max(*count);
            start += mem::replace(count, start);
        }
        self.events.resize_with(self.unsorted.len(), Event::default);
        let events = &mut self.events[..];
        for event in self.unsorted.drain(..) {
            let place = &mut counts[cell(&event)];
            // What it replaces is a blank, which owns nothing.
            mem::forget(mem::replace(&mut events[*place as usize], event));
            *place += 1;
        }

        if fullest > CROWDED {
            return events.sort_unstable_by(|a, b| b.cmp(a));
        }
        for mut at in 1..events.len() {
            while at > 0 && events[at - 1].time <= events[at].time && events[at - 1] < events[at] {
                events.swap(at - 1, at);
                at -= 1;
            }
        }
    }
}
