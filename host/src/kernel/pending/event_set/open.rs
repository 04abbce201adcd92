//! The bucket that events are being taken from, sorted in linear time.

use super::bucket::{Bucket, Chunks, whole_number};
use crate::kernel::base::Event;

/// If insertion needs more moves than this for each event, the times are clustered and a general sort is quicker.
const MOVES_PER_EVENT: usize = 4;
/// Moving this many events aside costs less than a heap does.
const SOON: usize = 48;

/// The bucket that events are being taken from, with the buffers that sorting it needs.
#[derive(Default)]
pub(super) struct OpenBucket {
    /// The sorted events, with the earliest at the end.
    pub(super) events: Vec<Event>,
    unsorted: Vec<Event>,
    /// For each unsorted event, its cell of the counting sort.
    cells: Vec<u16>,
    counts: Vec<u32>,
}

impl OpenBucket {
    pub(super) fn ahead(&self, distance: usize) -> Option<&Event> {
        self.events.get(self.events.len().wrapping_sub(distance + 1))
    }

    /// Inserts an event if its place is among the next few, and otherwise gives it back. An event that is later than
    /// all others is given back too, or a bucket that is far too wide would never run out.
    pub(super) fn insert_if_soon(&mut self, event: Event) -> Option<Event> {
        let from = self.events.len().saturating_sub(SOON);
        if self.events.get(from).is_none_or(|furthest| furthest.time <= event.time) {
            return Some(event);
        }
        let earlier = self.events.iter().rev().take_while(|other| is_before(other, &event)).count();
        self.events.insert(self.events.len() - earlier, event);
        None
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
            whole_number(if position < last { position } else { last }) as u16
        }));

        self.counts.clear();
        self.counts.resize(cells, 0);
        let counts = &mut self.counts[..];
        self.cells.iter().for_each(|&cell| counts[usize::from(cell)] += 1);
        counts.iter_mut().fold(0, |start, count| {
            *count += start;
            *count
        });
        let count = self.unsorted.len();
        self.events.clear();
        self.events.reserve(count);
        let places = &mut self.events.spare_capacity_mut()[..count];
        // Each cell fills from its end, since ties tend to arrive in their order, as a publication's deliveries do.
        for (event, &cell) in self.unsorted.drain(..).zip(&self.cells) {
            let place = &mut counts[usize::from(cell)];
            *place -= 1;
            places[*place as usize].write(event);
        }
        // SAFETY: the cells' counts add up to `count` and give each event a place of its own, so all places are
        // written.
        unsafe { self.events.set_len(count) };
        finish_sorting(&mut self.events);
    }
}

/// Whether `a < b`, with no function call unless the two events tie in one region.
fn is_before(a: &Event, b: &Event) -> bool {
    let place = |event: &Event| (event.stamp().generation, event.to.region);
    a.time <= b.time && (a.time < b.time || place(a) <= place(b)) && a < b
}

/// Sorts events so that the earliest is at the end. They are probably nearly in that order already.
fn finish_sorting(events: &mut [Event]) {
    let mut moves = MOVES_PER_EVENT * events.len();
    let mut next = 0;
    // Nearly all pairs are in order by their times alone, and are passed in a tight loop.
    while let Some(passed) = events[next..].windows(2).position(|pair| pair[0].time <= pair[1].time) {
        next += passed + 1;
        let mut at = next;
        while at > 0 && is_before(&events[at - 1], &events[at]) {
            if moves == 0 {
                return events.sort_unstable_by(|a, b| b.cmp(a));
            }
            events.swap(at - 1, at);
            (at, moves) = (at - 1, moves - 1);
        }
    }
}
