//! Every worker's pending events, together with the placement that says whose they are.
//!
//! The invariant of this file is that a worker's event set holds only events that the placement gives to that worker.
//! Every way into a set checks the owner, and adopting a new placement takes out the events whose owner changes. A
//! streak relies on that: the model enters the regions of the events that it is offered with no further check.

use std::ops::Deref;
use std::{mem, thread};

use warphost_sdk::abi::sync::Sharing;

use super::EventSet;
use crate::kernel::base::{AntiMessages, EntityId, Event, Failure, RegionId, Stamp};
use crate::kernel::placement::Placement;

/// A rank's pending events while the run is at rest.
pub(crate) struct PendingEvents {
    placement: Placement,
    /// An event set for each worker that a plan may have, and last the set of the shared queue.
    sets: Vec<EventSet>,
}

/// The index of the set that an event belongs in, among this many sets.
fn home(event: &Event, placement: &Placement, sets: usize) -> usize {
    if matches!(placement.sharing(), Sharing::Queue) { sets - 1 } else { placement.owner(event) }
}

/// The events that a run starts with, in a list for each event set.
pub(crate) struct FirstEvents<'a> {
    placement: &'a Placement,
    lists: Vec<Vec<Event>>,
}

impl<'a> FirstEvents<'a> {
    pub(crate) fn new(placement: &'a Placement, workers: u32) -> Self {
        Self { placement, lists: vec![Vec::new(); workers as usize + 1] }
    }

    pub(crate) fn push(&mut self, event: Event) {
        let home = home(&event, self.placement, self.lists.len());
        self.lists[home].push(event);
    }

    /// Sorts the lists into event sets. That mostly waits for memory, so long lists are sorted side by side.
    pub(crate) fn sort(self) -> PendingEvents {
        const LONG: usize = 1 << 16;
        let is_parallel = self.lists.iter().filter(|list| list.len() >= LONG).count() > 1;
        let sets = thread::scope(|scope| {
            let start = |list: Vec<Event>| match is_parallel && list.len() >= LONG {
                true => Err(scope.spawn(|| EventSet::of(list))),
                false => Ok(EventSet::of(list)),
            };
            let started: Vec<_> = self.lists.into_iter().map(start).collect();
            let finished = started.into_iter().map(|set| set.or_else(|sorter| sorter.join()));
            finished.map(|set| set.expect("no plugin's code runs there")).collect()
        });
        PendingEvents { placement: self.placement.clone(), sets }
    }
}

impl PendingEvents {
    pub(crate) fn placement(&self) -> &Placement {
        &self.placement
    }

    pub(crate) fn push(&mut self, event: Event) {
        let home = home(&event, &self.placement, self.sets.len());
        self.sets[home].push(event);
    }

    /// Every event, in no order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Event> {
        self.sets.iter().flat_map(EventSet::iter)
    }

    /// How many events a worker has. The shared queue's events count as the first worker's.
    pub(crate) fn count(&self, worker: usize) -> usize {
        self.sets[worker].len() + if worker == 0 { self.sets[self.sets.len() - 1].len() } else { 0 }
    }

    /// The stamp of the first event, and the worker that has it. The shared queue counts as the first worker's.
    pub(crate) fn first(&mut self) -> Option<(Stamp, usize)> {
        let queue = self.sets.len() - 1;
        self.sets.iter_mut().enumerate().filter_map(|(at, set)| Some((set.peek()?.stamp(), at % queue))).min()
    }

    /// The messages that no anti-message cancels, in no order.
    pub(crate) fn messages(&self) -> Result<Vec<&Event>, Failure> {
        let (antis, mut messages): (Vec<&Event>, Vec<&Event>) =
            self.iter().filter(|event| event.timer().is_none()).partition(|event| event.is_anti());
        let mut antis: AntiMessages = antis.into_iter().cloned().collect();
        messages.retain(|message| !antis.cancels(message));
        match antis.left().next() {
            Some(_) => Err(Failure::Synchronizer("cancelled a message that it had never delivered".into())),
            None => Ok(messages),
        }
    }

    /// Has every set keep its events by region, or in one calendar.
    pub(crate) fn arrange(&mut self, by_region: bool) {
        self.sets.iter_mut().for_each(|set| set.arrange(by_region));
    }

    /// Takes up a new placement, and returns the events that no longer belong in their sets.
    pub(crate) fn adopt(&mut self, placement: Placement) -> Vec<Event> {
        let (old, new, count) = (mem::replace(&mut self.placement, placement), &self.placement, self.sets.len());
        let goes_by_owner =
            |plan: &Placement| *plan.sharing() != Sharing::Queue && plan.split_regions().next().is_none();
        let mut may_lose = vec![!(goes_by_owner(&old) && goes_by_owner(new)); count];
        old.owners().iter().zip(new.owners()).for_each(|(before, after)| may_lose[before.index()] |= *before != after);
        let mut moving = Vec::new();
        for (index, set) in self.sets.iter_mut().enumerate().filter(|(index, _)| may_lose[*index]) {
            set.sift(|events| moving.extend(events.extract_if(.., |event| home(event, new, count) != index)));
        }
        moving
    }

    /// Lends out, for a phase, the placement, the events of each worker of the plan, and the set of the shared queue.
    pub(crate) fn lend(&mut self) -> (&Placement, Vec<OwnEvents<'_>>, &mut EventSet) {
        let (placement, (queue, sets)) = (&self.placement, self.sets.split_last_mut().expect("the queue has a set"));
        let lend = |(set, worker)| OwnEvents { set, placement, worker };
        (placement, sets.iter_mut().zip(0..placement.places().len()).map(lend).collect(), queue)
    }
}

/// One worker's event set during a phase. It has all of an [`EventSet`]'s ways to take events out, but only checked
/// ways to put them in.
pub(crate) struct OwnEvents<'a> {
    set: &'a mut EventSet,
    placement: &'a Placement,
    worker: usize,
}

impl Deref for OwnEvents<'_> {
    type Target = EventSet;

    fn deref(&self) -> &EventSet {
        self.set
    }
}

/// Offers methods of [`EventSet`] that cannot add an event.
macro_rules! forward {
    ($($name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        pub(crate) fn $name(&mut self $(, $argument: $type)*) $(-> $result)? {
            self.set.$name($($argument),*)
        }
    )*};
}

impl<'a> OwnEvents<'a> {
    pub(crate) fn placement(&self) -> &'a Placement {
        self.placement
    }

    pub(crate) fn worker(&self) -> usize {
        self.worker
    }

    /// The same set by value, so that a loop can keep the fields in registers.
    pub(crate) fn reborrow(&mut self) -> OwnEvents<'_> {
        OwnEvents { set: self.set, ..*self }
    }

    /// Adds an event if it is this worker's, and otherwise hands it to `elsewhere` with its owner.
    #[inline(always)]
    pub(crate) fn push_or(&mut self, event: Event, elsewhere: impl FnOnce(usize, Event)) {
        let owner = self.placement.owner(&event);
        if owner == self.worker { self.set.push(event) } else { elsewhere(owner, event) }
    }

    /// Adds an event that has to be this worker's.
    #[inline(always)]
    pub(crate) fn push(&mut self, event: Event) {
        self.push_or(event, |_, _| panic!("an event has reached a worker that does not own it"));
    }

    forward! {
        peek() -> Option<&Event>;
        pop_if(wanted: impl FnOnce(&Event) -> bool) -> Option<Event>;
        pop_before(time: f64) -> Option<Event>;
        annihilate(anti: &Event) -> bool;
        refill();
        drop_sorted(count: usize);
        arrange(by_region: bool);
        first_region() -> Option<(Stamp, RegionId)>;
        focus(bound: Stamp) -> usize;
        unfocus(keep: bool);
        purge_if_due(prefetch: impl Fn(EntityId), is_retracted: Option<impl FnMut(&Event) -> bool>);
    }
}
