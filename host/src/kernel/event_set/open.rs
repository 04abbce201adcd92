//! The bucket that events are being taken from, sorted in linear time.

use std::mem;

use super::bucket::{Bucket, Chunks};
use super::number;
use crate::kernel::event::Event;

/// If insertion needs more moves than this for each event, the times are clustered and a general sort is quicker.
const MOVES_PER_EVENT: usize = 4;

#[derive(Default)]
pub(super) struct OpenBucket {
    /// In order, the last first.
    pub(super) events: Vec<Event>,
    unsorted: Vec<Event>,
    /// For each unsorted event, its cell of the counting sort.
    cells: Vec<u16>,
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
        let cells = (2 * self.unsorted.len()).min(1 << 15);
        let (last, cells_in_unit) = ((cells - 1) as f64, (scale * cells as f64).min(f64::MAX));
        self.cells.clear();
        self.cells.extend(self.unsorted.iter().map(|event| {
            let position = (end - event.time) * cells_in_unit;
            let position = if position > 0.0 { position } else { 0.0 };
            number(if position < last { position } else { last }) as u16
        }));

        self.counts.clear();
        self.counts.resize(cells, 0);
        let counts = &mut self.counts[..];
        self.cells.iter().for_each(|&cell| counts[usize::from(cell)] += 1);
        counts.iter_mut().fold(0, |start, count| {
            *count += start;
            *count
        });
        self.events.resize_with(self.unsorted.len(), Event::default);
        let events = &mut self.events[..];
        // Each cell fills from its end, since ties tend to arrive in their order, as a publication's deliveries do.
        for (event, &cell) in self.unsorted.drain(..).zip(&self.cells) {
            let place = &mut counts[usize::from(cell)];
            *place -= 1;
            // What it replaces is a blank, which owns nothing.
            mem::forget(mem::replace(&mut events[*place as usize], event));
        }
        finish_sorting(events);
    }
}

/// `<`, with no call unless they tie in one region.
#[inline(always)]
fn is_before(a: &Event, b: &Event) -> bool {
    let place = |event: &Event| (event.stamp().generation, event.to.region);
    a.time <= b.time && (a.time < b.time || place(a) <= place(b)) && a < b
}

/// Sorts events, the last first, that are probably nearly in that order.
fn finish_sorting(events: &mut [Event]) {
    let mut moves = MOVES_PER_EVENT * events.len();
    for mut at in 1..events.len() {
        while at > 0 && is_before(&events[at - 1], &events[at]) {
            if moves == 0 {
                return events.sort_unstable_by(|a, b| b.cmp(a));
            }
            events.swap(at - 1, at);
            (at, moves) = (at - 1, moves - 1);
        }
    }
}
