//! An event set that keeps its events by region.
//!
//! Such a set has an empty ring, so every push takes the slow path that leads to the regions' sets. As a rule it gives
//! its events in the global order, and `open` holds the first event once that has been peeked at. While the set is
//! *focused*, it gives only one region's events: `open` and `late` are then that region's.

use std::mem;

use super::EventSet;
use super::regions::RegionSet;
use crate::kernel::base::{RegionId, Stamp};

impl EventSet {
    fn by_region() -> Self {
        let mut set = Self { ring: Vec::new(), regions: Some(Box::default()), ..Self::default() };
        set.review.due_after = usize::MAX;
        set
    }

    /// Keeps the events by region from now on, or in one calendar.
    pub(crate) fn arrange(&mut self, by_region: bool) {
        if by_region != self.is_by_region() {
            let mut events = Vec::with_capacity(self.len());
            self.sift(|some| events.append(some));
            if by_region {
                *self = Self { purge_at: self.purge_at, ..Self::by_region() };
                events.into_iter().for_each(|event| self.push(event));
            } else {
                *self = Self { purge_at: self.purge_at, ..Self::of(events) };
            }
        }
    }

    /// The stamp and the region of the first event.
    pub(crate) fn first_region(&mut self) -> Option<(Stamp, RegionId)> {
        self.settled().first()
    }

    /// How many regions have a set of their own here.
    pub(crate) fn regions(&self) -> usize {
        self.regions.as_ref().map_or(0, |regions| regions.count())
    }

    fn swap_with_lent(&mut self) -> &mut RegionSet {
        let (_, set) = self.regions.as_mut().and_then(|regions| regions.lent.as_mut()).expect("a region is lent");
        mem::swap(&mut set.sorted, &mut self.open.events);
        mem::swap(&mut set.late, &mut self.late);
        set
    }

    /// Focuses the set on the region that has the first event. Returns how many of that region's events are already
    /// sorted and within the bound.
    pub(crate) fn focus(&mut self, bound: Stamp) -> usize {
        self.settled().lend();
        self.swap_with_lent();
        self.open.events.iter().rev().take_while(|event| event.stamp() <= bound).count()
    }

    /// Ends the focus, and keeps or drops the events of the region that was in focus.
    pub(crate) fn unfocus(&mut self, keep: bool) {
        let set = self.swap_with_lent();
        if !keep {
            *set = RegionSet::default();
        }
        self.regions.as_mut().expect("it is focused").take_back();
    }
}
