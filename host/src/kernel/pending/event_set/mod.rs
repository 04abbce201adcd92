//! A worker's pending events: a ring of time buckets between two heaps.
//!
//! Most events are appended to a bucket, and sorted once when it opens. Those for the open bucket or before it go to
//! the `late` heap, and those beyond the ring to the `far` one, so ties and skew cost O(log n) at worst. The width of a
//! bucket follows the measured rate of events. [`focus`] has the other arrangement, with a set for each region.

mod bucket;
mod focus;
#[allow(unsafe_code)]
mod open;
mod purge;
mod regions;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem;

use bucket::{Bucket, Chunks, NUMBER_OF_ZERO, whole_number};
use open::OpenBucket;
use regions::RegionSets;

use crate::kernel::base::Event;

/// The ring spans the time in which this many times the whole set would be taken out.
const TURNOVERS_IN_RING: usize = 16;
/// The shape is changed once it is wrong by this factor.
const TOLERANCE: f64 = 3.0;
/// The least work between two reviews of the shape.
const SHORTEST_REVIEW: usize = 2048;
/// About how many events stay in a core's cache beside their entities.
const CACHED_EVENTS: usize = 4096;

/// How many events ahead an entity is prefetched: about one trip to memory.
pub(crate) const PREFETCH_DISTANCE: usize = 16;

/// A priority queue of pending events: a calendar queue, or else a set for each region. It is aligned, so that the sets
/// of neighbouring workers share no cache line.
#[repr(align(128))]
pub(crate) struct EventSet {
    open: OpenBucket,
    /// Events that arrived for the open bucket, or for an earlier time, after that bucket was sorted. Zero-delay events
    /// come here: sorting each generation of ties at once is, by itself, no faster than this heap.
    late: BinaryHeap<Reverse<Event>>,
    /// Holds the buckets after number `current`. Its length is a power of two.
    ring: Vec<Bucket>,
    in_ring: usize,
    far: BinaryHeap<Reverse<Event>>,
    chunks: Chunks,
    /// The middle of the bucket whose number is [`NUMBER_OF_ZERO`].
    origin: f64,
    /// Buckets in a unit of time.
    scale: f64,
    /// The number of the open bucket.
    current: i64,
    review: Review,
    /// The regions' sets, which replace the ring and the `far` heap while events are kept by region.
    regions: Option<Box<RegionSets>>,
    /// The size at which the set is next [purged](Self::purge_if_due).
    purge_at: usize,
}

/// What has happened since the calendar's shape, which is the width and the number of its buckets, was last checked.
struct Review {
    since: f64,
    taken: usize,
    empty_buckets: usize,
    /// Reshaping takes time in proportion to the size of the set, so this much work has to come first.
    due_after: usize,
}

/// How many events a bucket should hold. Larger buckets send more events to the `late` heap, and smaller ones scatter
/// the appends over more cache lines.
fn bucket_size(events: usize) -> usize {
    (2 * events.isqrt()).clamp(8, 4096)
}

fn ring_size(events: usize) -> usize {
    (TURNOVERS_IN_RING * events / bucket_size(events)).next_power_of_two().max(64)
}

/// Waiting for a set to triple keeps the cost of purging to a constant for each event. A small set is not worth
/// purging.
fn next_purge(events: usize) -> usize {
    (3 * events).max(4096)
}

impl Default for EventSet {
    fn default() -> Self {
        Self::shaped(0, 0.0, 1.0)
    }
}

impl EventSet {
    fn shaped(events: usize, origin: f64, scale: f64) -> Self {
        Self {
            open: OpenBucket::default(),
            late: BinaryHeap::new(),
            ring: (0..ring_size(events)).map(|_| Bucket::default()).collect(),
            in_ring: 0,
            far: BinaryHeap::new(),
            chunks: Chunks::default(),
            origin,
            scale,
            current: NUMBER_OF_ZERO - 1,
            review: Review { since: origin, taken: 0, empty_buckets: 0, due_after: (events / 2).max(SHORTEST_REVIEW) },
            regions: None,
            purge_at: next_purge(events),
        }
    }

    /// A set of these events, shaped by how closely the earliest of them lie.
    pub(crate) fn of(events: Vec<Event>) -> Self {
        let stride = events.len().div_ceil(4096).max(1);
        let mut times: Vec<f64> = events.iter().step_by(stride).map(|event| event.time).collect();
        times.sort_unstable_by(f64::total_cmp);
        let origin = times.first().copied().unwrap_or_default();
        let later = (times.len() / 8..times.len()).find(|&rank| times[rank] > origin);
        let rate = later.map(|rank| (rank * stride) as f64 / (times[rank] - origin));
        let scale = rate.map(|rate| rate / bucket_size(events.len()) as f64).filter(|scale| scale.is_normal());
        let mut set = Self::shaped(events.len(), origin, scale.unwrap_or(1.0));
        events.into_iter().for_each(|event| set.push(event));
        set
    }

    pub(crate) fn len(&self) -> usize {
        let by_region = self.regions.as_ref().map_or(0, |regions| regions.len());
        self.open.events.len() + self.late.len() + self.in_ring + self.far.len() + by_region
    }

    /// Every event, in no order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Event> {
        let heaps = self.late.iter().chain(&self.far).map(|Reverse(event)| event);
        let by_region = self.regions.iter().flat_map(|regions| regions.iter());
        self.open.events.iter().chain(heaps).chain(self.ring.iter().flat_map(Bucket::iter)).chain(by_region)
    }

    /// The number of the bucket for a time. It never decreases as the time grows, which is all that correctness needs.
    #[inline(always)]
    fn bucket_of(&self, time: f64) -> i64 {
        whole_number((time - self.origin) * self.scale)
    }

    fn end_of_open_bucket(&self) -> f64 {
        self.origin + ((self.current - NUMBER_OF_ZERO) as f64 + 0.5) / self.scale
    }

    /// Starts loading where events of these times will go, unless the set is small enough to stay in the cache.
    #[inline(always)]
    pub(crate) fn prefetch(&self, times: impl Iterator<Item = f64>) {
        if self.in_ring > CACHED_EVENTS {
            times.for_each(|time| self.ring[self.bucket_of(time) as usize & (self.ring.len() - 1)].prefetch_end());
        }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, event: Event) {
        let number = self.bucket_of(event.time);
        if (number.wrapping_sub(self.current + 1) as u64) < self.ring.len() as u64 {
            let slot = number as usize & (self.ring.len() - 1);
            self.ring[slot].push(event, &mut self.chunks);
            self.in_ring += 1;
        } else {
            self.push_outside(number, event);
        }
    }

    #[inline(never)]
    fn push_outside(&mut self, number: i64, event: Event) {
        if self.is_by_region() {
            return self.push_by_region(event);
        }
        if number > self.current {
            self.far.push(Reverse(event));
        } else if let Some(event) = self.open.insert_if_soon(event) {
            self.late.push(Reverse(event));
        } else {
            self.review.taken += 1;
        }
    }

    /// The first event, and whether it is in the `late` heap.
    #[inline(always)]
    fn first(&mut self) -> Option<(&Event, bool)> {
        self.refill();
        match (self.open.ahead(0), self.late.peek()) {
            (open, None) => Some((open?, false)),
            (Some(open), Some(Reverse(late))) if open <= late => Some((open, false)),
            (_, Some(Reverse(late))) => Some((late, true)),
        }
    }

    pub(crate) fn peek(&mut self) -> Option<&Event> {
        self.first().map(|(event, _)| event)
    }

    /// Takes the first event, if it is wanted.
    #[inline(always)]
    pub(crate) fn pop_if(&mut self, wanted: impl FnOnce(&Event) -> bool) -> Option<Event> {
        let (first, is_late) = self.first()?;
        if !wanted(first) {
            return None;
        }
        if is_late { self.pop_late() } else { self.open.events.pop() }
    }

    /// Cancels an anti-message that was just taken from the set against an equal message, which would be the next
    /// event. Returns false if no such message is pending.
    pub(crate) fn annihilate(&mut self, anti: &Event) -> bool {
        let mut antis = 1;
        while antis > 0
            && let Some(equal) = self.pop_if(|next| next.order(anti).is_eq())
        {
            antis += if equal.is_anti() { 1 } else { -1 };
        }
        (1..antis).for_each(|_| self.push(anti.clone()));
        antis == 0
    }

    /// The time of the first event in the `late` heap. Until the next push, [`Self::pop_before`] with this time or an
    /// earlier one gives events in order.
    pub(crate) fn sorted_until(&self) -> f64 {
        self.late.peek().map_or(f64::INFINITY, |Reverse(event)| event.time)
    }

    /// The quick way to take the first event, which looks only in the open bucket and so may find none.
    pub(crate) fn pop_before(&mut self, time: f64) -> Option<Event> {
        self.open.events.pop_if(|event| event.time < time)
    }

    /// The open bucket's events, the first one last. Those before [`Self::sorted_until`] are the set's next events.
    pub(crate) fn sorted(&self) -> &[Event] {
        &self.open.events
    }

    /// Opens the next bucket, if the open one and the `late` heap are used up.
    #[inline(always)]
    pub(crate) fn refill(&mut self) {
        if self.open.events.is_empty() && self.late.is_empty() {
            self.open_next();
        }
    }

    /// Removes the first `count` of the [sorted](Self::sorted) events. A streak has taken them, so none owns a payload.
    pub(crate) fn drop_sorted(&mut self, count: usize) {
        self.open.events.drain(self.open.events.len() - count..).for_each(mem::forget);
    }

    #[inline(never)]
    fn pop_late(&mut self) -> Option<Event> {
        let Reverse(event) = self.late.pop()?;
        self.review.taken += 1;
        self.review_if_due(event.time);
        Some(event)
    }

    /// An event that will probably be taken `distance` events from now.
    pub(crate) fn ahead(&self, distance: usize) -> Option<&Event> {
        self.open.ahead(distance)
    }

    #[inline(never)]
    fn open_next(&mut self) {
        if self.is_by_region() {
            return self.open_next_by_region();
        }
        self.review_if_due(self.end_of_open_bucket());
        if !self.late.is_empty() {
            return;
        }
        if self.in_ring == 0 {
            let Some(Reverse(first)) = self.far.peek() else { return };
            (self.origin, self.current) = (first.time, NUMBER_OF_ZERO - 1);
            self.draw_near();
        }
        let mask = self.ring.len() - 1;
        self.current += 1;
        while self.ring[self.current as usize & mask].is_empty() {
            self.current += 1;
            self.review.empty_buckets += 1;
        }
        let end = self.end_of_open_bucket();
        self.open.fill(&mut self.ring[self.current as usize & mask], &mut self.chunks, end, self.scale);
        self.in_ring -= self.open.events.len();
        self.review.taken += self.open.events.len();
        self.draw_near();
    }

    /// Moves the far events that the ring now covers into it.
    fn draw_near(&mut self) {
        let last = self.current + self.ring.len() as i64;
        while self.far.peek().is_some_and(|Reverse(event)| self.bucket_of(event.time) <= last) {
            self.far.pop().into_iter().for_each(|Reverse(event)| self.push(event));
        }
    }

    fn review_if_due(&mut self, now: f64) {
        let Review { since, taken, empty_buckets, due_after } = self.review;
        if taken + empty_buckets < due_after {
            return;
        }
        let events = self.len();
        let scale = taken as f64 / (now - since) / bucket_size(events) as f64;
        let due_after = (events / 2).max(SHORTEST_REVIEW);
        if now == since {
            // Only ties so far, which say nothing about the rate.
            self.review.due_after += due_after;
            return;
        }
        let is_off = |ratio: f64| !(1.0 / TOLERANCE..=TOLERANCE).contains(&ratio);
        let is_misshapen = is_off(scale / self.scale) || is_off(ring_size(events) as f64 / self.ring.len() as f64);
        if scale > 0.0 && scale.is_normal() && is_misshapen {
            self.rebuild(now, scale, |_| {});
        }
        self.review = Review { since: now, taken: 0, empty_buckets: 0, due_after };
    }

    pub(crate) fn is_by_region(&self) -> bool {
        self.regions.is_some()
    }

    /// The regions' sets, after putting back any event that a peek has moved to `open`.
    fn settled(&mut self) -> &mut RegionSets {
        let regions = self.regions.as_mut().expect("the events are kept by region");
        debug_assert!(regions.lent.is_none());
        self.open.events.drain(..).for_each(|event| regions.push(event));
        regions
    }

    fn push_by_region(&mut self, event: Event) {
        let regions = self.regions.as_mut().expect("the events are kept by region");
        match &mut regions.lent {
            Some((region, set)) if *region == event.to.region => {
                self.late.extend(set.keep_if_far(event).and_then(|event| self.open.insert_if_soon(event)).map(Reverse));
            }
            Some(_) => regions.push(event),
            None => self.settled().push(event),
        }
    }

    fn open_next_by_region(&mut self) {
        let regions = self.regions.as_mut().expect("the events are kept by region");
        match &mut regions.lent {
            Some((_, set)) => set.sort_next(&mut self.open.events),
            None => self.open.events.extend(regions.pop()),
        }
    }

    /// Hands every event to `sift`, some at a time and in no order, and keeps those that it leaves in the list.
    pub(crate) fn sift(&mut self, sift: impl FnMut(&mut Vec<Event>)) {
        if self.is_by_region() {
            self.settled().sift(sift);
        } else if let Some(now) = self.peek().map(|first| first.time) {
            self.rebuild(now, self.scale, sift);
        }
    }

    fn rebuild(&mut self, origin: f64, scale: f64, mut sift: impl FnMut(&mut Vec<Event>)) {
        let mut old = mem::replace(self, Self::shaped(self.len(), origin, scale));
        (self.chunks, self.purge_at) = (old.chunks, old.purge_at);
        let mut events = old.open.events;
        events.extend(old.late.into_iter().chain(old.far).map(|Reverse(event)| event));
        let mut buckets = old.ring.iter_mut();
        loop {
            sift(&mut events);
            events.drain(..).for_each(|event| self.push(event));
            let Some(bucket) = buckets.next() else { break };
            bucket.empty_into(&mut events, &mut self.chunks);
        }
    }
}

#[cfg(test)]
mod tests;
