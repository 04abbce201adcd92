//! Sorting a worker's sends into its own event set and the mail for each other worker.

use std::ops::Range;

use warphost_sdk::abi::sync::{Group, Place};

use crate::kernel::base::{Event, Stamp, earliest_of};
use crate::kernel::pending::OwnEvents;
use crate::kernel::placement::pool_of;
use crate::kernel::state::{Delivery, Publication, Sends, World};
use crate::kernel::worker::core::Core;

/// One worker's mail for the other workers, until it is posted.
pub(super) struct Outbox<'a> {
    world: &'a World,
    until: f64,
    /// For each worker, the mail that is not yet posted.
    batches: Vec<Vec<Event>>,
    /// How many publications have been routed, and for each worker the number of the last that it was sent.
    publications: (u64, Vec<u64>),
    /// The workers that each get their own copy of a publication. Any other rank gets one, in the mail of its first
    /// worker.
    near: Range<usize>,
    /// The earliest mail posted since it was last counted: in a poll of the horizon (`[0]`), in an agreement of all
    /// workers and in an agreement of the pool (`[1 + group]`). Only mail within the pool counts for the pool's
    /// agreement.
    posted: [Stamp; 3],
}

impl<'a> Outbox<'a> {
    pub(super) fn new(world: &'a World, workers: usize, until: f64, near: Range<usize>) -> Self {
        let (batches, publications) = (vec![Vec::new(); workers], (0, vec![0; workers]));
        Self { world, until, batches, publications, near, posted: [Stamp::NEVER; 3] }
    }

    /// Puts an event in this worker's own set, or in the mail for its owner.
    pub(super) fn route(&mut self, event: Event, own: &mut OwnEvents) {
        if event.is_publication() {
            self.publish(event, 0..0, own);
        } else if !event.is_timer_after(self.until) {
            own.push_or(event, |owner, event| self.batches[owner].push(event));
        }
    }

    /// Routes the sends of several events together, so that their cache misses overlap.
    #[inline(never)]
    pub(super) fn route_all(&mut self, sends: Sends, own: &mut OwnEvents) {
        own.prefetch(sends.list.iter().map(|send| send.time));
        let (until, mut own) = (self.until, own.reborrow());
        for send in sends.list {
            if send.tag.is_long() || (send.tag.timer().is_some() && send.time > until) {
                self.route_unusual(Event::sent(send, sends.long_payloads), own.reborrow());
            } else {
                own.push_or(Event::sent(send, &[]), |owner, event| self.batches[owner].push(event));
            }
        }
    }

    #[inline(never)]
    fn route_unusual(&mut self, event: Event, mut own: OwnEvents) {
        self.route(event, &mut own);
    }

    /// Makes this worker's deliveries, and mails the publication once to each other worker that has any. The workers in
    /// `served` have had their deliveries already.
    #[inline(never)]
    pub(super) fn publish(&mut self, event: Event, served: Range<usize>, own: &mut OwnEvents) {
        let Self { world, batches, publications: (number, last), near, .. } = self;
        *number += 1;
        let (receiver, placement) = (Some(own.worker()).filter(|me| !served.contains(me)), own.placement());
        Publication::of(&event, world).split(receiver, placement, |delivery| match delivery {
            Delivery::Message(message) => own.push(message),
            Delivery::Elsewhere(worker) => {
                let worker = if near.contains(&worker) { worker } else { worker / near.len() * near.len() };
                if !served.contains(&worker) && std::mem::replace(&mut last[worker], *number) != *number {
                    batches[worker].push(event.clone());
                }
            }
        });
    }

    /// The mail for a worker that is not yet posted.
    pub(super) fn unposted(&mut self, worker: usize) -> &mut Vec<Event> {
        &mut self.batches[worker]
    }

    /// Posts all the mail.
    pub(super) fn post(&mut self, core: &Core) {
        for to in 0..self.batches.len() {
            if !self.batches[to].is_empty() {
                self.note_posted(core.place, to, earliest_of(&self.batches[to]));
                core.phase.comm.post(to, &mut self.batches[to]);
            }
        }
    }

    /// The earliest mail that is not yet posted.
    pub(super) fn earliest(&self) -> Stamp {
        earliest_of(self.batches.iter().flatten())
    }

    /// Keeps the earliest stamp of some mail for the next reductions to count.
    pub(super) fn note_posted(&mut self, from: Place, to: usize, earliest: Stamp) {
        let counted = if pool_of(from).contains(&to) { 3 } else { 2 };
        self.posted[..counted].iter_mut().for_each(|posted| *posted = earliest.min(*posted));
    }

    /// The earliest mail posted since this group last agreed; or, given no group, since the horizon was last polled.
    pub(super) fn take_posted(&mut self, group: Option<Group>) -> Stamp {
        std::mem::replace(&mut self.posted[group.map_or(0, |group| 1 + group as usize)], Stamp::NEVER)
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
    use crate::kernel::pending::FirstEvents;
    use crate::kernel::placement::{Blocks, Placement};
    use crate::kernel::{Model, ModelTables};

    #[test]
    fn a_publication_and_its_negation_cross_to_each_worker_or_rank_once() {
        let wanted = [("regions", 60), ("seats", 1), ("audience", 400)];
        let values = chaos::Chaos::declare().into_iter().map(|param| {
            let given = wanted.iter().find(|(name, _)| *name == param.name.as_str());
            given.map_or(Value::Unset, |&(_, value)| Value::Integer(value))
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
            let mut pending = FirstEvents::new(&placement, 4).sort();
            let (_, mut sets, _) = pending.lend();
            let outbox_of = |near| Outbox::new(&world, 4, 1e9, near);
            let (mut outbox, mut afar) = (outbox_of(0..4), outbox_of(2..4));
            outbox.route(event.clone(), &mut sets[0]);
            assert_eq!(outbox.batches.iter().map(Vec::len).collect::<Vec<_>>(), [0, 1, 1, 0]);
            afar.route(event.clone(), &mut sets[3]);
            assert_eq!(afar.batches.iter().map(Vec::len).collect::<Vec<_>>(), [1, 0, 1, 0]);
            let mut delivered: Vec<(usize, Event)> = sets[0].iter().map(|message| (0, message.clone())).collect();
            for worker in [1, 2] {
                let mail = outbox.batches[worker].remove(0);
                world.unwrap_mail(mail, worker, &placement, |message| delivered.push((worker, message)));
            }
            assert!(delivered.len() == subscribers(&publisher) && delivered.len() > 300);
            assert!(delivered.iter().all(|(worker, message)| placement.owner(message) == *worker));
            assert!(delivered.iter().all(|(_, message)| message.is_anti() == event.is_anti()));
        }
    }
}
