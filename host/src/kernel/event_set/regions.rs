//! An event set for each region (the thesis, section 7.4), and an index of their first events.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem;

use rustc_hash::FxHashMap;
use warphost_sdk::abi::{RegionId, Stamp};

use crate::kernel::event::Event;

pub(super) type Heap = BinaryHeap<Reverse<Event>>;

struct RegionSet {
    events: Heap,
    /// The stamp of its entry in the index. Any other entry for it is stale.
    listed: Stamp,
}

#[derive(Default)]
pub(super) struct RegionSets {
    sets: FxHashMap<RegionId, RegionSet>,
    index: BinaryHeap<Reverse<(Stamp, RegionId)>>,
    /// Without the events that are lent out.
    len: usize,
    /// The region whose events are.
    pub(super) lent: Option<RegionId>,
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
        self.sets.values().flat_map(|set| set.events.iter().map(|Reverse(event)| event))
    }

    pub(super) fn into_lists(self) -> impl Iterator<Item = Vec<Event>> {
        self.sets.into_values().map(|set| set.events.into_iter().map(|Reverse(event)| event).collect())
    }

    pub(super) fn push(&mut self, event: Event) {
        let (stamp, region) = (event.stamp(), event.to.region);
        let set = self.sets.entry(region).or_insert(RegionSet { events: Heap::new(), listed: Stamp::NEVER });
        set.events.push(Reverse(event));
        self.len += 1;
        if stamp < set.listed {
            set.listed = stamp;
            self.list(stamp, region);
        }
    }

    fn list(&mut self, stamp: Stamp, region: RegionId) {
        self.index.push(Reverse((stamp, region)));
        if self.index.len() > 2 * self.sets.len() + 64 {
            let listed = self.sets.iter().filter(|(_, set)| set.listed < Stamp::NEVER);
            self.index = listed.map(|(&region, set)| Reverse((set.listed, region))).collect();
        }
    }

    /// The stamp and the region of the first event.
    pub(super) fn first(&mut self) -> Option<(Stamp, RegionId)> {
        loop {
            let &Reverse((stamp, region)) = self.index.peek()?;
            if self.sets[&region].listed == stamp {
                return Some((stamp, region));
            }
            self.index.pop();
        }
    }

    /// Lends out the events of the region that has the first one.
    pub(super) fn lend(&mut self) -> Option<Heap> {
        let (_, region) = self.first()?;
        self.index.pop();
        let set = self.sets.get_mut(&region)?;
        (set.listed, self.lent) = (Stamp::NEVER, Some(region));
        self.len -= set.events.len();
        Some(mem::take(&mut set.events))
    }

    pub(super) fn take_back(&mut self, events: Heap) {
        let region = self.lent.take().expect("they were lent");
        let listed = events.peek().map_or(Stamp::NEVER, |Reverse(first)| first.stamp());
        self.len += events.len();
        self.sets.insert(region, RegionSet { events, listed });
        if listed < Stamp::NEVER {
            self.list(listed, region);
        }
    }

    pub(super) fn pop(&mut self) -> Option<Event> {
        let mut events = self.lend()?;
        let first = events.pop();
        self.take_back(events);
        first.map(|Reverse(event)| event)
    }
}
