//! An event set for each region (section 7.4 of Piccione's thesis), and an index of the regions' first events.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem;

use rustc_hash::FxHashMap;

use crate::kernel::base::{Event, RegionId, Stamp};

/// A region sorts one in `.0` of its far events at a time, but about `.1` events at least.
const SORTED: (usize, usize) = (4, 16);

/// One region's pending events. A region is out of the cache when its turn comes, so its events are in lists that are
/// read from end to end.
#[derive(Default)]
pub(super) struct RegionSet {
    /// The sorted events, with the earliest at the end.
    pub(super) sorted: Vec<Event>,
    /// The events before `limit` that have arrived since the last sort.
    pub(super) late: BinaryHeap<Reverse<Event>>,
    /// The events from `limit` on, in no order.
    far: Vec<Event>,
    limit: f64,
    /// The stamp of this region's entry in the index. An entry for the region with any other stamp is stale.
    listed: Option<Stamp>,
}

impl RegionSet {
    fn len(&self) -> usize {
        self.sorted.len() + self.late.len() + self.far.len()
    }

    /// Keeps an event that is far, and gives any other back.
    pub(super) fn keep_if_far(&mut self, event: Event) -> Option<Event> {
        if event.time < self.limit {
            return Some(event);
        }
        self.far.push(event);
        None
    }

    /// Moves the earliest far events into an empty list, sorted.
    pub(super) fn sort_next(&mut self, sorted: &mut Vec<Event>) {
        let stride = self.far.len() / 32 + 1;
        let mut times: Vec<f64> = self.far.iter().step_by(stride).map(|event| event.time).collect();
        let Some(last) = times.len().checked_sub(1) else { return };
        let rank = (last / SORTED.0).max(SORTED.1 / stride).min(last);
        self.limit = times.select_nth_unstable_by(rank, f64::total_cmp).1.next_up();
        sorted.extend(self.far.extract_if(.., |event| event.time < self.limit));
        sorted.sort_unstable_by(|a, b| b.cmp(a));
    }

    fn first(&mut self) -> Option<Stamp> {
        if self.sorted.is_empty() && self.late.is_empty() {
            let mut sorted = mem::take(&mut self.sorted);
            self.sort_next(&mut sorted);
            self.sorted = sorted;
        }
        self.sorted.last().into_iter().chain(self.late.peek().map(|late| &late.0)).map(Event::stamp).min()
    }

    fn pop(&mut self) -> Option<Event> {
        self.first()?;
        let is_late = self.late.peek().is_some_and(|late| self.sorted.last().is_none_or(|sorted| late.0 < *sorted));
        if is_late { self.late.pop().map(|late| late.0) } else { self.sorted.pop() }
    }
}

/// The event sets of a worker's regions, with a heap that finds the region whose event is first.
#[derive(Default)]
pub(super) struct RegionSets {
    sets: FxHashMap<RegionId, RegionSet>,
    index: BinaryHeap<Reverse<(Stamp, RegionId)>>,
    /// The number of events, without those of a region that is lent out.
    len: usize,
    pub(super) lent: Option<(RegionId, RegionSet)>,
}

impl RegionSets {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// How many regions have had events here.
    pub(super) fn count(&self) -> usize {
        self.sets.len()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Event> {
        self.sets.values().flat_map(|set| set.sorted.iter().chain(&set.far).chain(set.late.iter().map(|late| &late.0)))
    }

    /// Hands each region's events to `sift`, and keeps those that it leaves.
    pub(super) fn sift(&mut self, mut sift: impl FnMut(&mut Vec<Event>)) {
        for set in self.sets.values_mut() {
            set.far.append(&mut set.sorted);
            set.far.extend(set.late.drain().map(|late| late.0));
            sift(&mut set.far);
            set.limit = 0.0;
            set.listed = set.first();
        }
        self.sets.retain(|_, set| set.listed.is_some());
        self.len = self.sets.values().map(RegionSet::len).sum();
        self.rebuild_index();
    }

    pub(super) fn push(&mut self, event: Event) {
        let (stamp, region) = (event.stamp(), event.to.region);
        let set = self.sets.entry(region).or_default();
        if let Some(event) = set.keep_if_far(event) {
            set.late.push(Reverse(event));
        }
        self.len += 1;
        if set.listed.is_none_or(|listed| stamp < listed) {
            set.listed = Some(stamp);
            self.list(stamp, region);
        }
    }

    fn list(&mut self, stamp: Stamp, region: RegionId) {
        self.index.push(Reverse((stamp, region)));
        if self.index.len() > 2 * self.sets.len() + 64 {
            self.rebuild_index();
        }
    }

    fn rebuild_index(&mut self) {
        self.index = self.sets.iter().filter_map(|(&region, set)| Some(Reverse((set.listed?, region)))).collect();
    }

    /// The stamp and the region of the first event.
    pub(super) fn first(&mut self) -> Option<(Stamp, RegionId)> {
        loop {
            let &Reverse((stamp, region)) = self.index.peek()?;
            if self.sets[&region].listed == Some(stamp) {
                return Some((stamp, region));
            }
            self.index.pop();
        }
    }

    /// Lends out the set that has the first event.
    pub(super) fn lend(&mut self) -> Option<&mut RegionSet> {
        let (_, region) = self.first()?;
        self.index.pop();
        let set = mem::take(self.sets.get_mut(&region)?);
        self.len -= set.len();
        Some(&mut self.lent.insert((region, set)).1)
    }

    pub(super) fn take_back(&mut self) {
        let (region, mut set) = self.lent.take().expect("one was lent");
        let listed = set.first();
        (set.listed, self.len) = (listed, self.len + set.len());
        self.sets.insert(region, set);
        listed.inspect(|&stamp| self.list(stamp, region));
    }

    pub(super) fn pop(&mut self) -> Option<Event> {
        let first = self.lend()?.pop();
        self.take_back();
        first
    }
}
