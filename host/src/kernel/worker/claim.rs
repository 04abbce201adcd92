//! One event at a time, in any region of the pool, with sends held: and all undoing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem;

use warphost_sdk::abi::sync::{Claimed, Group};
use warphost_sdk::abi::{RegionId, Stamp};

use super::Worker;
use super::run::PREFETCH_DISTANCE;
use crate::kernel::event::Event;
use crate::kernel::log::{Link, Sends, Status};
use crate::kernel::world::Region;

/// An event that has been taken, with its region.
pub(super) struct Claim<'a> {
    event: Event,
    /// If it is a held send, the stamp of its sender.
    sender: Option<Stamp>,
    bound: Stamp,
    region: Region<'a>,
}

/// A send that only this worker knows of. It is released if its sender is.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Held {
    event: Event,
    sender: Stamp,
}

struct Executed {
    link: Link,
    stamp: Stamp,
    region: RegionId,
    /// The held message that it was, in case it is undone while its sender stands.
    was: Option<Held>,
}

/// A worker's work since its last release.
#[derive(Default)]
pub(super) struct Tentative {
    executed: Vec<Executed>,
    /// Held sends that this worker may execute itself: the paper's conditional event list.
    candidates: BinaryHeap<Reverse<Held>>,
    /// The other held sends: those that leave the pool, and those that no claim has had within its bound yet.
    aside: Vec<Held>,
    /// The earliest of the latter.
    earliest_aside: Option<Stamp>,
    earliest: Option<Stamp>,
}

impl Tentative {
    /// No tentative event or held send is earlier than this.
    pub(super) fn earliest(&self) -> Stamp {
        self.earliest.unwrap_or(Stamp::NEVER)
    }

    /// Holds a send for a region of the pool. Most lie beyond the bound, and never need sorting.
    #[inline(always)]
    fn hold(&mut self, held: Held, bound: Stamp) {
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
    #[inline(always)]
    fn take_next(&mut self, bound: Stamp) -> Option<(Event, Option<Stamp>)> {
        let held =
            self.tentative.candidates.peek().map(|Reverse(held)| &held.event).filter(|held| held.stamp() <= bound);
        match self.desk.pending.pop_if(|own| held.map_or_else(|| own.stamp() <= bound, |held| own <= held)) {
            Some(own) => Some((own, None)),
            None => held
                .is_some()
                .then(|| self.tentative.candidates.pop())?
                .map(|Reverse(held)| (held.event, Some(held.sender))),
        }
    }

    /// Makes every held send within the pool a candidate, because a claim reaches further than the earlier ones did.
    #[cold]
    fn reconsider_aside(&mut self) {
        let (_, pool) = self.phase.group(Group::Pool, self.place);
        let is_in_pool = |held: &mut Held| pool.contains(&self.phase.placement.owner(held.event.to.region));
        self.tentative.candidates.extend(self.tentative.aside.extract_if(.., is_in_pool).map(Reverse));
        self.tentative.earliest_aside = None;
    }

    /// How the region's last uncommitted event is ordered against this one, and how many equal ones it followed.
    #[inline(always)]
    fn compare_last(&self, region: &Region, event: &Event) -> Option<(std::cmp::Ordering, u32)> {
        if region.is_surely_before(event) {
            return None;
        }
        self.phase.logs[region.last().worker()].lock().compare(region.last(), event)
    }

    pub(super) fn claim(&mut self, bound: Stamp) -> Option<Claimed> {
        let bound = bound.min(self.phase.control.fence());
        if self.tentative.earliest_aside.is_some_and(|earliest| earliest <= bound) {
            self.reconsider_aside();
        }
        while !(self.phase.control.is_halted() || self.is_stopped) {
            let (event, sender) = self.take_next(bound)?;
            if let Some(soon) = self.desk.pending.ahead(PREFETCH_DISTANCE) {
                self.phase.world.prefetch(soon.to);
            }
            if event.is_anti() && self.desk.annihilate(&event) {
                continue;
            }
            let mut region = Self::enter(self.phase, self.place, event.to.region);
            // A timer that seems retracted may have been moved by a later event, which another worker ran too soon.
            let straggler =
                self.compare_last(&region, &event).is_some_and(|(order, _)| event.is_straggler_after(order));
            if !straggler && event.is_anti() {
                self.orphans.push(event);
            } else if straggler || !region.has_retracted(&event) {
                let stamp = event.stamp();
                self.claim = Some(Claim { event, sender, bound, region });
                return Some(Claimed { stamp, straggler });
            }
        }
        None
    }

    #[inline]
    pub(super) fn give_back(&mut self) {
        match self.claim.take() {
            Some(Claim { event, sender: Some(sender), .. }) => {
                self.tentative.candidates.push(Reverse(Held { event, sender }))
            }
            Some(Claim { event, .. }) => self.desk.pending.push(event),
            None => {}
        }
    }

    pub(super) fn undo_later(&mut self) -> Stamp {
        let Some(mut claim) = self.claim.take() else { return Stamp::NEVER };
        let event = &claim.event;
        let displaced =
            self.roll_back(&mut claim.region, |executed, _| event.is_straggler_after(executed.order(event)));
        self.claim = Some(claim);
        displaced
    }

    /// Undoes a region's events, last first, while they are `wanted`. Returns the earliest that was tentative.
    fn roll_back(&mut self, region: &mut Region, wanted: impl Fn(&Event, Status) -> bool) -> Stamp {
        let (mut displaced, mut length) = (Stamp::NEVER, 0);
        while let Some(undone) =
            { self.phase.logs[region.last().worker()].lock().undo_last(region, &wanted, &mut self.scratch) }
        {
            length += 1;
            if undone.was_tentative {
                displaced = undone.stamp;
            }
        }
        self.desk.count_rollback(length);
        for event in self.scratch.drain(..) {
            self.desk.anti_messages += u64::from(event.is_anti());
            self.outbox.route(event, self.phase.placement, &mut self.desk.pending);
        }
        displaced
    }

    pub(super) fn execute(&mut self) -> Stamp {
        if self.claim.as_ref().is_some_and(|claim| claim.event.is_anti()) {
            // Its message is pending again by now, and they annihilate when they next meet.
            self.give_back();
        }
        let Some(Claim { event, sender, bound, mut region }) = self.claim.take() else { return Stamp::NEVER };
        if region.has_retracted(&event) {
            return Stamp::NEVER;
        }
        let repeat =
            self.compare_last(&region, &event).filter(|(order, _)| order.is_eq()).map(|(_, before)| before + 1);
        let (stamp, id) = (event.stamp(), event.to.region);
        let was = sender.filter(|_| event.timer().is_none()).map(|sender| Held { event: event.clone(), sender });
        let status = if sender.is_some() { Status::Consequent } else { Status::Tentative };

        let (_, pool) = self.phase.group(Group::Pool, self.place);
        let (tentative, mut leaving) = (&mut self.tentative, Stamp::NEVER);
        let mut log = self.log.lock();
        log.make_room();
        let sent_before = log.effects().sends.len();
        log.execute(event, status, self.safe, &mut region, &mut self.frame);
        self.is_stopped = log.is_stopped;
        Sends::since(sent_before, log.effects()).for_each(|event| {
            if event.is_timer_after(self.phase.options.until) {
                return;
            }
            let held = Held { event, sender: stamp };
            if pool.contains(&self.phase.placement.owner(held.event.to.region)) {
                tentative.hold(held, bound);
            } else {
                leaving = leaving.min(held.event.stamp());
                tentative.aside.push(held);
            }
        });
        repeat.inspect(|&repeat| log.mark_repeat(repeat));
        tentative.executed.push(Executed { link: region.last(), stamp, region: id, was });
        tentative.earliest = Some(tentative.earliest().min(stamp));
        self.desk.executed += 1;
        leaving
    }

    pub(super) fn release(&mut self, bound: Stamp) {
        let mut executed = mem::take(&mut self.tentative.executed);
        // A region's events can only be undone last first, so other workers' late ones go with this worker's.
        for late in executed.iter().filter(|executed| executed.stamp > bound) {
            if late.stamp <= self.safe {
                return self
                    .reject(format!("released with a bound before the commit horizon, time {}", self.safe.time));
            }
            let mut region = Self::enter(self.phase, self.place, late.region);
            self.roll_back(&mut region, |event, status| status != Status::Speculative && event.stamp() > bound);
        }

        let Tentative { candidates, aside, earliest, earliest_aside, .. } = &mut self.tentative;
        self.desk.pending.prefetch(aside.iter().map(|held| held.event.time));
        let mut log = self.log.lock();
        let undone = executed.drain(..).filter(|executed| !log.release(executed.link)).filter_map(|undone| undone.was);
        let held = undone.chain(candidates.drain().map(|Reverse(held)| held)).chain(aside.drain(..));
        for Held { event, .. } in held.filter(|held| held.sender <= bound) {
            self.outbox.route(event, self.phase.placement, &mut self.desk.pending);
        }
        (*earliest, *earliest_aside) = (None, None);
        self.tentative.executed = executed;
    }
}
