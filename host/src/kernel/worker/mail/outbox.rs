//! Getting events to their owners.

use std::ops::Range;

use warphost_sdk::abi::Stamp;
use warphost_sdk::abi::sync::{Place, Sharing};

use crate::kernel::base::Event;
use crate::kernel::pending::EventSet;
use crate::kernel::phase::Phase;
use crate::kernel::placement::Placement;
use crate::kernel::rollback::Sends;
use crate::kernel::state::{Delivery, Publication, World};

const NO_SET: usize = usize::MAX;

pub(crate) struct Outbox<'a> {
    world: &'a World,
    /// The worker, unless it has no event set of its own.
    me: usize,
    until: f64,
    /// Mail that is not yet posted, for each worker.
    batches: Vec<Vec<Event>>,
    /// How many publications it has routed, and for each worker the last that it got.
    publications: (u64, Vec<u64>),
    /// The workers that get publications singly. Another rank, of as many, gets one in the mail of its first.
    near: Range<usize>,
    /// The earliest mail posted since each kind of reduction last counted it.
    pub(crate) since_poll: Stamp,
    pub(crate) since_all_agreed: Stamp,
    pub(crate) since_pool_agreed: Stamp,
}

impl<'a> Outbox<'a> {
    pub(crate) fn new(world: &'a World, place: Place, until: f64, has_own_set: bool) -> Self {
        Self {
            world,
            me: if has_own_set { place.id.index() } else { NO_SET },
            until,
            batches: (0..place.workers).map(|_| Vec::new()).collect(),
            publications: (0, vec![0; place.workers as usize]),
            near: 0..place.workers as usize,
            since_poll: Stamp::NEVER,
            since_all_agreed: Stamp::NEVER,
            since_pool_agreed: Stamp::NEVER,
        }
    }

    /// Sends a publication to another rank once, unless mail goes in parcels.
    pub(crate) fn publishing_once(self, phase: &Phase) -> Self {
        if *phase.placement.sharing() == Sharing::Parcels { self } else { Self { near: phase.local(), ..self } }
    }

    /// Puts an event in this worker's own set, or in the mail for its owner.
    #[inline(always)]
    pub(crate) fn route(&mut self, event: Event, placement: &Placement, own: &mut EventSet) {
        if event.is_publication() {
            self.publish(event, 0..0, placement, own);
        } else if !event.is_timer_after(self.until) {
            let owner = placement.owner(&event);
            if owner == self.me { own.push(event) } else { self.batches[owner].push(event) }
        }
    }

    /// Makes this worker's deliveries, and mails the publication once to each other worker that has any. The workers in
    /// `served` have had theirs.
    #[inline(never)]
    pub(crate) fn publish(&mut self, event: Event, served: Range<usize>, placement: &Placement, own: &mut EventSet) {
        let Self { world, me, batches, publications: (number, last), near, .. } = self;
        if *me == NO_SET {
            return world.for_each_message(event, |message| batches[0].extend(served.is_empty().then_some(message)));
        }
        *number += 1;
        let taker = if served.contains(me) { NO_SET } else { *me };
        Publication::of(&event, world).split(taker, placement, |part| match part {
            Delivery::Message(message) => own.push(message),
            Delivery::Elsewhere(worker) => {
                let worker = if near.contains(&worker) { worker } else { worker / near.len() * near.len() };
                if !served.contains(&worker) && std::mem::replace(&mut last[worker], *number) != *number {
                    batches[worker].push(event.clone());
                }
            }
        });
    }

    /// The mail for a worker that is not yet posted. That for a shared queue is the first worker's.
    pub(crate) fn held_for(&mut self, worker: usize) -> &mut Vec<Event> {
        &mut self.batches[worker]
    }

    /// The earliest mail that is not yet posted.
    pub(crate) fn earliest(&self) -> Stamp {
        self.batches.iter().flatten().map(Event::stamp).min().unwrap_or(Stamp::NEVER)
    }

    /// Keeps the earliest stamp of some mail for the next reductions to count.
    pub(crate) fn note_posted(&mut self, earliest: Stamp, is_in_pool: bool) {
        self.since_poll = self.since_poll.min(earliest);
        self.since_all_agreed = self.since_all_agreed.min(earliest);
        if is_in_pool {
            self.since_pool_agreed = self.since_pool_agreed.min(earliest);
        }
    }

    /// Routes the sends of a run of events together, so that their cache misses overlap.
    #[inline(never)]
    pub(crate) fn route_all(&mut self, sends: Sends, placement: &Placement, own: &mut EventSet) {
        own.prefetch(sends.0.iter().map(|send| send.time));
        let (me, until) = (self.me, self.until);
        for send in sends.0 {
            if send.tag.is_long() || (send.tag.timer().is_some() && send.time > until) {
                self.route_unusual(Event::sent(send, sends.1), placement, own);
            } else {
                let event = Event::sent(send, &[]);
                let owner = placement.owner(&event);
                if owner == me { own.push(event) } else { self.batches[owner].push(event) }
            }
        }
    }

    #[inline(never)]
    fn route_unusual(&mut self, event: Event, placement: &Placement, own: &mut EventSet) {
        self.route(event, placement, own);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use warphost_sdk::abi::model::{Outgoing, Tag};
    use warphost_sdk::abi::subscriptions::PUBLISHED;
    use warphost_sdk::abi::sync::{Plan, Sharing};
    use warphost_sdk::abi::{RegionId, WorkerId};
    use warphost_sdk::params::{Params, Value};

    use super::*;
    use crate::kernel::placement::Blocks;
    use crate::kernel::{Model, ModelTables};

    #[test]
    fn a_publication_and_its_negation_cross_to_each_worker_or_rank_once() {
        let wanted = [("regions", 60), ("seats", 1), ("audience", 400)];
        let values = chaos::Chaos::declare().into_iter().map(|param| {
            wanted
                .iter()
                .find(|(name, _)| *name == param.name.as_str())
                .map_or(Value::Unset, |&(_, value)| Value::Integer(value))
        });
        let tables = ModelTables::of(chaos::PLUGIN.extensions).unwrap().unwrap();
        let model = Arc::new(Model::create(tables, &values.collect::<Vec<_>>(), 1, None).unwrap());
        let owners = (0..60).map(|block| WorkerId(block / 2 % 3)).collect();
        let plan = Plan { pools: vec![1; 4].into(), owners, sharing: Sharing::Regions };
        let (placement, world) =
            (Placement::new(&plan, Blocks::new(&model, 4), 4, 1).unwrap(), World::new(model.clone()).unwrap());
        let subscribers = |publisher: &u32| model.subscriptions().unwrap().to(*publisher).len();
        let publisher = (0..60).max_by_key(subscribers).unwrap();

        let payload = [&0f64.to_le_bytes()[..], &publisher.to_le_bytes(), &[5, 1]].concat();
        let (to, tag) = (RegionId(publisher).seat(0), Tag::new(1, PUBLISHED, None));
        let event = Event::sent(&Outgoing { time: 0.0, payload: payload.len() as u64, to, tag }, &payload);
        for event in [event.clone(), event.negated()] {
            let (mut outbox, mut own) = (Outbox::new(&world, placement.places()[0], 1e9, true), EventSet::default());
            outbox.route(event.clone(), &placement, &mut own);
            assert_eq!(outbox.batches.iter().map(Vec::len).collect::<Vec<_>>(), [0, 1, 1, 0]);
            let mut afar = Outbox { near: 2..4, ..Outbox::new(&world, placement.places()[3], 1e9, true) };
            afar.route(event.clone(), &placement, &mut EventSet::default());
            assert_eq!(afar.batches.iter().map(Vec::len).collect::<Vec<_>>(), [1, 0, 1, 0]);
            let mut delivered: Vec<(usize, Event)> = own.iter().map(|message| (0, message.clone())).collect();
            for worker in [1, 2] {
                world.unwrap_mail(outbox.batches[worker].remove(0), worker, &placement, |message| {
                    delivered.push((worker, message))
                });
            }
            assert!(delivered.len() == subscribers(&publisher) && delivered.len() > 300);
            assert!(
                delivered.iter().all(
                    |(worker, message)| placement.owner(message) == *worker && message.is_anti() == event.is_anti()
                )
            );
        }
    }
}
