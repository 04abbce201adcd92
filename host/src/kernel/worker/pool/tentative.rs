//! A worker's events since its last release, and the sends that it holds back.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem;

use warphost_sdk::abi::sync::{Group, Sharing};
use warphost_sdk::abi::{RegionId, Stamp};

use crate::kernel::base::Event;
use crate::kernel::rollback::{Log, RecordId, Sends, Status};
use crate::kernel::worker::Worker;

/// A send that only this worker knows of. It is released if its sender is.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct HeldSend {
    event: Event,
    sender: Stamp,
}

struct Executed {
    record_id: RecordId,
    stamp: Stamp,
    region: RegionId,
    /// The held message that it was, in case it is undone while its sender stands.
    was: Option<HeldSend>,
}

/// An event that is in no set.
#[derive(Clone)]
pub(crate) struct TakenEvent {
    pub(crate) event: Event,
    /// If it is a held send, the stamp of its sender.
    pub(crate) sender: Option<Stamp>,
}

impl TakenEvent {
    /// The status of its record.
    pub(crate) fn status(&self) -> Status {
        if self.sender.is_some() { Status::Conditional } else { Status::Tentative }
    }
}

/// The earliest of an event's sends that its worker cannot follow.
pub(crate) struct EarliestSends {
    pub(crate) in_pool: Stamp,
    pub(crate) out_of_pool: Stamp,
}

impl EarliestSends {
    pub(crate) const NOWHERE: Self = Self { in_pool: Stamp::NEVER, out_of_pool: Stamp::NEVER };
}

#[derive(Default)]
pub(crate) struct Tentative {
    executed: Vec<Executed>,
    /// Held sends that this worker may execute itself: Window Racer's conditional event list.
    candidates: BinaryHeap<Reverse<HeldSend>>,
    /// The other held sends: those that it cannot follow, and those that no claim has had within its bound yet.
    aside: Vec<HeldSend>,
    /// The earliest of the latter.
    earliest_aside: Option<Stamp>,
    earliest: Option<Stamp>,
}

impl Tentative {
    /// No tentative event or held send is earlier than this.
    pub(crate) fn earliest(&self) -> Stamp {
        self.earliest.unwrap_or(Stamp::NEVER)
    }

    /// The record of the first event.
    pub(crate) fn first(&self) -> Option<RecordId> {
        self.executed.first().map(|executed| executed.record_id)
    }

    /// Holds a send that this worker can follow. Most lie beyond the bound, and never need sorting.
    #[inline(always)]
    fn hold(&mut self, held: HeldSend, bound: Stamp) {
        let stamp = held.event.stamp();
        if stamp <= bound {
            self.candidates.push(Reverse(held));
        } else {
            self.earliest_aside = Some(self.earliest_aside.map_or(stamp, |earliest| earliest.min(stamp)));
            self.aside.push(held);
        }
    }
}

impl Worker<'_> {
    /// Whether this worker may execute its own send for that worker.
    #[inline(always)]
    fn follows(&self, owner: usize) -> bool {
        match self.phase.placement.sharing() {
            Sharing::Regions | Sharing::Parcels => self.is_in_pool(owner),
            Sharing::Entities(_) => owner == self.place.id.index(),
            Sharing::Queue => false,
        }
    }

    #[inline(always)]
    pub(crate) fn is_in_pool(&self, worker: usize) -> bool {
        worker.wrapping_sub(self.place.pool_leader.index()) < self.place.pool_size as usize
    }

    /// The first of this worker's pending events and held sends, if it is within the bound.
    #[inline(always)]
    pub(crate) fn take_own(&mut self, bound: Stamp) -> Option<TakenEvent> {
        if self.tentative.earliest_aside.is_some_and(|earliest| earliest <= bound) {
            self.reconsider_aside();
        }
        let held =
            self.tentative.candidates.peek().map(|Reverse(held)| &held.event).filter(|held| held.stamp() <= bound);
        match self.state.pending.pop_if(|own| held.map_or_else(|| own.stamp() <= bound, |held| own <= held)) {
            Some(event) => Some(TakenEvent { event, sender: None }),
            None => held
                .is_some()
                .then(|| self.tentative.candidates.pop())?
                .map(|Reverse(held)| TakenEvent { event: held.event, sender: Some(held.sender) }),
        }
    }

    /// Makes a candidate of every held send that can be one, because a claim reaches further than the earlier ones did.
    #[cold]
    fn reconsider_aside(&mut self) {
        let mut aside = mem::take(&mut self.tentative.aside);
        let followed: Vec<HeldSend> = aside
            .extract_if(.., |held| {
                !held.event.is_publication() && self.follows(self.phase.placement.owner(&held.event))
            })
            .collect();
        self.tentative.candidates.extend(followed.into_iter().map(Reverse));
        (self.tentative.aside, self.tentative.earliest_aside) = (aside, None);
    }

    pub(crate) fn put_back(&mut self, TakenEvent { event, sender }: TakenEvent) {
        match sender {
            Some(sender) => self.tentative.candidates.push(Reverse(HeldSend { event, sender })),
            None => self.outbox.route(event, self.phase.placement, &mut self.state.pending),
        }
    }

    #[inline(always)]
    fn hold(&mut self, held: HeldSend, bound: Stamp, reach: &mut EarliestSends) {
        let owner = self.phase.placement.owner(&held.event);
        if self.follows(owner) {
            return self.tentative.hold(held, bound);
        }
        let earliest = if self.is_in_pool(owner) { &mut reach.in_pool } else { &mut reach.out_of_pool };
        *earliest = held.event.stamp().min(*earliest);
        self.tentative.aside.push(held);
    }

    /// The deliveries within the pool are held one by one, and the publication itself for the other workers.
    #[inline(never)]
    fn hold_publication(&mut self, held: HeldSend, bound: Stamp, reach: &mut EarliestSends) {
        let phase = self.phase;
        phase.world.for_each_message(held.event.clone(), |event| {
            if self.is_in_pool(phase.placement.owner(&event)) {
                self.hold(HeldSend { event, sender: held.sender }, bound, reach);
            } else {
                reach.out_of_pool = reach.out_of_pool.min(event.stamp());
            }
        });
        self.tentative.aside.push(held);
    }

    /// Takes note of the event that was last executed in this worker's log, and holds its sends.
    #[inline(always)]
    pub(crate) fn keep(
        &mut self,
        TakenEvent { event, sender }: TakenEvent,
        record_id: RecordId,
        log: &Log,
        bound: Stamp,
    ) -> EarliestSends {
        let (stamp, region, mut reach) = (event.stamp(), event.to.region, EarliestSends::NOWHERE);
        let sends: Sends = log.last_sends();
        sends.for_each(|event| {
            if event.is_publication() {
                self.hold_publication(HeldSend { event, sender: stamp }, bound, &mut reach);
            } else if !event.is_timer_after(self.phase.options.until) {
                self.hold(HeldSend { event, sender: stamp }, bound, &mut reach);
            }
        });
        let was = sender.filter(|_| event.timer().is_none()).map(|sender| HeldSend { event, sender });
        self.tentative.executed.push(Executed { record_id, stamp, region, was });
        self.tentative.earliest = Some(self.tentative.earliest().min(stamp));
        reach
    }

    pub(crate) fn release(&mut self, bound: Stamp) {
        let mut executed = mem::take(&mut self.tentative.executed);
        // A region's events can only be undone last first, so other workers' late ones go with this worker's.
        for late in executed.iter().filter(|executed| executed.stamp > bound) {
            if late.stamp <= self.safe {
                return self
                    .reject(format!("released with a bound before the commit horizon, time {}", self.safe.time));
            }
            if !self.phase.placement.is_split(late.region) && self.log.lock().is_unsettled(late.record_id) {
                let mut region = self.enter(late.region);
                self.roll_back(&mut region, |event, status| status != Status::Speculative && event.stamp() > bound);
            }
        }
        self.release_splits(bound);

        let Tentative { candidates, aside, earliest, earliest_aside, .. } = &mut self.tentative;
        self.state.pending.prefetch(aside.iter().map(|held| held.event.time));
        let mut log = self.log.lock();
        let undone =
            executed.drain(..).filter(|executed| !log.release(executed.record_id)).filter_map(|undone| undone.was);
        let held = undone.chain(candidates.drain().map(|Reverse(held)| held)).chain(aside.drain(..));
        for HeldSend { event, .. } in held.filter(|held| held.sender <= bound) {
            if event.is_publication() {
                let (_, pool) = self.phase.group(Group::Pool, self.place);
                self.outbox.publish(event, pool, self.phase.placement, &mut self.state.pending);
            } else {
                self.outbox.route(event, self.phase.placement, &mut self.state.pending);
            }
        }
        drop(log);
        (*earliest, *earliest_aside) = (None, None);
        self.tentative.executed = executed;
        self.post_to_queue();
    }
}
