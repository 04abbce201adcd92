//! The bucket that events are being taken from, sorted in linear time.

use std::mem;

use super::bucket::{Bucket, Chunks};
use crate::kernel::event::Event;

/// More events than this in one cell of the counting sort, and insertion would be too slow.
const CROWDED: u32 = 24;

#[derive(Default)]
pub(super) struct OpenBucket {
    /// In no order; one that has been taken leaves a blank.
    events: Vec<Event>,
    /// In order, for each event its place in the bucket's time as 32 bits, and below them its index.
    keys: Vec<u64>,
    next: usize,
    unsorted: Vec<u64>,
    counts: Vec<u32>,
}

impl OpenBucket {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.keys.len() - self.next
    }

    #[inline(always)]
    pub(super) fn ahead(&self, distance: usize) -> Option<&Event> {
        self.events.get(*self.keys.get(self.next + distance)? as u32 as usize)
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Event {
        self.next += 1;
        mem::take(&mut self.events[self.keys[self.next - 1] as u32 as usize])
    }

    /// Takes over a bucket's events. `fraction` says how far through the bucket a time is.
    pub(super) fn fill(&mut self, bucket: &mut Bucket, chunks: &mut Chunks, fraction: impl Fn(f64) -> f64) {
        self.events.clear();
        for mut chunk in bucket.take_chunks() {
            self.events.append(&mut chunk);
            chunks.recycle(chunk);
        }
        assert!(u32::try_from(self.events.len()).is_ok(), "a bucket has more events than its keys can index");
        let key = |(index, event): (usize, &Event)| {
            u64::from((fraction(event.time) * (1u64 << 32) as f64) as u32) << 32 | index as u64
        };
        self.unsorted.clear();
        self.unsorted.extend(self.events.iter().enumerate().map(key));
        self.sort_keys();
        self.break_ties();
        self.next = 0;
    }

    fn sort_keys(&mut self) {
        let bits = (2 * self.unsorted.len()).next_power_of_two().ilog2().min(16);
        let cell = |key: u64| (key >> (64 - bits)) as usize;
        self.counts.clear();
        self.counts.resize(1 << bits, 0);
        self.unsorted.iter().for_each(|&key| self.counts[cell(key)] += 1);
        let (mut start, mut fullest) = (0, 0);
        for count in &mut self.counts {
            fullest = fullest.max(*count);
            start += mem::replace(count, start);
        }
        self.keys.resize(self.unsorted.len(), 0);
        for &key in &self.unsorted {
            let place = &mut self.counts[cell(key)];
            self.keys[*place as usize] = key;
            *place += 1;
        }
        if fullest > CROWDED {
            return self.keys.sort_unstable();
        }
        let keys = &mut self.keys[..];
        for mut at in 1..keys.len() {
            let key = keys[at];
            while at > 0 && keys[at - 1] > key {
                keys[at] = keys[at - 1];
                at -= 1;
            }
            keys[at] = key;
        }
    }

    /// Puts events whose times the keys cannot tell apart in their full order.
    fn break_ties(&mut self) {
        let tie = |a: &u64, b: &u64| (a ^ b) >> 32 == 0;
        if self.keys.iter().zip(&self.keys[1..]).fold(false, |any, (a, b)| any | tie(a, b)) {
            for run in self.keys.chunk_by_mut(tie) {
                run.sort_unstable_by_key(|&key| &self.events[key as u32 as usize]);
            }
        }
    }
}
