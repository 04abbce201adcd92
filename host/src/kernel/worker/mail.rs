//! Getting events to their owners, and agreeing on what is still pending.

use warphost_sdk::abi::Stamp;
use warphost_sdk::abi::sync::{Group, Place, Tally};

use super::Worker;
use crate::kernel::event::Event;
use crate::kernel::event_set::EventSet;
use crate::kernel::figures::Activity;
use crate::kernel::log::Sends;
use crate::kernel::placement::Placement;

pub(super) struct Outbox {
    /// The worker, unless it has no event set of its own.
    me: usize,
    until: f64,
    /// Mail that is not yet posted, for each worker.
    batches: Vec<Vec<Event>>,
    /// The earliest mail posted since each kind of reduction last counted it.
    since_poll: Stamp,
    since_all_agreed: Stamp,
    since_pool_agreed: Stamp,
}

impl Outbox {
    pub(super) fn new(place: Place, until: f64, has_own_set: bool) -> Self {
        Self {
            me: if has_own_set { place.id.index() } else { usize::MAX },
            until,
            batches: (0..place.workers).map(|_| Vec::new()).collect(),
            since_poll: Stamp::NEVER,
            since_all_agreed: Stamp::NEVER,
            since_pool_agreed: Stamp::NEVER,
        }
    }

    /// Puts an event in this worker's own set, or in the mail for its owner.
    #[inline(always)]
    pub(super) fn route(&mut self, event: Event, placement: &Placement, own: &mut EventSet) {
        if !event.is_timer_after(self.until) {
            let owner = placement.owner(&event);
            if owner == self.me { own.push(event) } else { self.batches[owner].push(event) }
        }
    }

    /// The mail for a shared queue, which is the first worker's.
    pub(super) fn for_queue(&mut self) -> &mut Vec<Event> {
        &mut self.batches[0]
    }

    /// Routes the sends of a run of events together, so that their cache misses overlap.
    #[inline(never)]
    pub(super) fn route_all(&mut self, sends: Sends, placement: &Placement, own: &mut EventSet) {
        own.prefetch(sends.0.iter().map(|send| send.time));
        sends.for_each(|event| self.route(event, placement, own));
    }
}

impl Worker<'_> {
    fn post_mail(&mut self) {
        self.post_to_queue();
        let (phase, outbox) = (self.phase, &mut self.outbox);
        let (_, pool) = phase.group(Group::Pool, self.place);
        for (owner, batch) in outbox.batches.iter_mut().enumerate() {
            let Some(earliest) = batch.iter().map(Event::stamp).min() else { continue };
            outbox.since_poll = outbox.since_poll.min(earliest);
            outbox.since_all_agreed = outbox.since_all_agreed.min(earliest);
            if pool.contains(&owner) {
                outbox.since_pool_agreed = outbox.since_pool_agreed.min(earliest);
            }
            phase.mailboxes[owner].post(batch, &phase.bells[owner]);
        }
    }

    fn collect_mail(&mut self) {
        self.phase.mailboxes[self.place.id.index()].collect(&mut self.scratch);
        self.scratch.append(&mut self.orphans);
        self.scratch.drain(..).for_each(|event| self.desk.pending.push(event));
    }

    pub(super) fn exchange_mail(&mut self) {
        self.post_mail();
        self.collect_mail();
    }

    /// The latest horizon that this worker, leaving its mail aside, could agree to.
    ///
    /// A fault holds the horizon just after its own stamp. So nothing later commits anywhere, and once it is final, all
    /// faults that might precede it in the order are known.
    pub(super) fn earliest(&mut self) -> Stamp {
        let log = self.log.lock();
        let after_fault = log.first_fault().map_or(Stamp::NEVER, |(event, _)| event.stamp().next());
        let held = after_fault.min(self.tentative.earliest());
        if log.is_stopped {
            return held;
        }
        drop(log);
        let held = self.orphans.iter().map(Event::stamp).fold(held, Stamp::min);
        let held = self.phase.queue.as_ref().map_or(held, |queue| held.min(queue.lock().earliest()));
        self.desk.pending.peek().map_or(held, |next| held.min(next.stamp()))
    }

    pub(super) fn poll_horizon(&mut self) -> Option<Stamp> {
        if !self.phase.horizon.awaits(&self.participant) {
            return None;
        }
        self.exchange_mail();
        let share = self.earliest().min(std::mem::replace(&mut self.outbox.since_poll, Stamp::NEVER));
        let horizon = self.phase.horizon.share(&mut self.participant, share, &self.phase.bells)?;
        // The workers of a pool hear of it at different times, and one that has not may still undo the others' events.
        self.landed = if self.place.pool_size == 1 { horizon } else { Stamp::ZERO.previous() };
        self.collect_mail();
        Some(horizon)
    }

    pub(super) fn reduce(&mut self, group: Group, share: Tally) -> Option<Tally> {
        let (barrier, members) = self.phase.group(group, self.place);
        if self.phase.control.is_halted() {
            return None;
        }
        self.beacon.show(Activity::Waiting);
        // The last to arrive never asks, and so reads no clock.
        let is_halted = || {
            self.beacon.waiting.set_running(true);
            self.phase.control.is_halted()
        };
        let tally =
            barrier.reduce(share, &self.phase.bells[members.clone()], self.place.id.index() - members.start, is_halted);
        self.beacon.waiting.set_running(false);
        tally
    }

    /// Mail posted before the group last agreed was collected right after that; the sender counts any since.
    pub(super) fn agree_on_next(&mut self, group: Group) -> Option<Stamp> {
        self.exchange_mail();
        let posted = match group {
            Group::All => &mut self.outbox.since_all_agreed,
            Group::Pool => &mut self.outbox.since_pool_agreed,
        };
        let earliest = std::mem::replace(posted, Stamp::NEVER).min(self.earliest());
        let agreed = self.reduce(group, Tally { earliest, sum: 0 })?;
        self.beacon.show(Activity::Mail);
        self.collect_mail();
        if group == Group::All || self.place.pool_size == self.place.workers {
            self.landed = agreed.earliest;
        }
        Some(agreed.earliest)
    }

    pub(super) fn wait(&mut self) -> bool {
        self.post_mail();
        let (phase, me) = (self.phase, self.place.id.index());
        self.beacon.show(Activity::Waiting);
        phase.bells[me].wait_until(|| {
            let is_ready = phase.mailboxes[me].has_mail()
                || phase.queue.as_ref().is_some_and(|queue| queue.changes() != self.seen_changes)
                || (self.participant.has_joined() && phase.horizon.awaits(&self.participant))
                || [Group::Pool, Group::All].into_iter().any(|group| phase.group(group, self.place).0.has_arrivals())
                || phase.control.is_halted();
            self.beacon.waiting.set_running(!is_ready);
            is_ready
        });
        !phase.control.is_halted()
    }
}
