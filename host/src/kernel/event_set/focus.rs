//! An event set that keeps its events by region.
//!
//! Its ring is empty, so every push takes the slow path that leads here. As a rule it gives its events in the one order,
//! and `open` holds the first if that has been looked at. While it is *focused*, it gives only one region's: `open` then
//! has those of a slice of time, and `late` the others.

use std::cmp::Reverse;
use std::mem;

use warphost_sdk::abi::{RegionId, Stamp};

use super::EventSet;
use super::regions::RegionSets;
use crate::kernel::event::Event;

impl EventSet {
    fn by_region() -> Self {
        let mut set = Self { ring: Vec::new(), regions: Some(Box::default()), ..Self::default() };
        set.review.due_after = usize::MAX;
        set
    }

    #[inline(always)]
    pub(crate) fn is_by_region(&self) -> bool {
        self.regions.is_some()
    }

    /// Keeps the events by region from now on, or in one calendar.
    pub(crate) fn arrange(&mut self, by_region: bool) {
        if by_region != self.is_by_region() {
            let mut events = Vec::with_capacity(self.len());
            self.sift(|some| events.append(some));
            if by_region {
                *self = Self::by_region();
                events.into_iter().for_each(|event| self.push(event));
            } else {
                *self = Self::of(events);
            }
        }
    }

    /// The regions' sets, with the event that has been looked at put back.
    fn settled(&mut self) -> &mut RegionSets {
        let regions = self.regions.as_mut().expect("the events are kept by region");
        debug_assert!(regions.lent.is_none());
        self.open.events.drain(..).for_each(|event| regions.push(event));
        regions
    }

    pub(super) fn push_by_region(&mut self, event: Event) {
        match self.regions.as_mut().and_then(|regions| Some((regions.lent?, regions))) {
            Some((region, _)) if region == event.to.region => self.late.push(Reverse(event)),
            Some((_, regions)) => regions.push(event),
            None => self.settled().push(event),
        }
    }

    pub(super) fn sift_by_region(&mut self, mut sift: impl FnMut(&mut Vec<Event>)) {
        for mut events in mem::take(self.settled()).into_lists() {
            sift(&mut events);
            events.into_iter().for_each(|event| self.push(event));
        }
    }

    /// The stamp and the region of the first event.
    pub(crate) fn first_region(&mut self) -> Option<(Stamp, RegionId)> {
        self.settled().first()
    }

    /// How many regions it has a set for.
    pub(crate) fn regions(&self) -> usize {
        self.regions.as_ref().map_or(0, |regions| regions.count())
    }

    /// Narrows it to the first region, and sorts up to `most` of the events within a bound. Returns how many that is.
    pub(crate) fn focus(&mut self, bound: Stamp, most: u32) -> usize {
        self.late = self.settled().lend().expect("there is a first region");
        while self.open.events.len() < most as usize && self.late.peek().is_some_and(|next| next.0.stamp() <= bound) {
            self.open.events.extend(self.late.pop().map(|Reverse(event)| event));
        }
        self.open.events.reverse();
        self.open.events.len()
    }

    /// Widens it again, and keeps or drops that region's events.
    pub(crate) fn unfocus(&mut self, keep: bool) {
        let mut events = mem::take(&mut self.late);
        events.extend(self.open.events.drain(..).map(Reverse));
        if !keep {
            events.clear();
        }
        self.regions.as_mut().expect("it is focused").take_back(events);
    }
}
