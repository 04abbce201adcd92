//! Posting and collecting mail, and agreeing on what is still pending.

mod outbox;
mod parcels;

pub(crate) use outbox::Outbox;
pub(crate) use parcels::ParcelExchange;
use warphost_sdk::abi::Stamp;
use warphost_sdk::abi::sync::{Group, Tally};

use super::Worker;
use crate::kernel::base::Event;
use crate::kernel::comm::poll;
use crate::kernel::output::Activity;

impl Worker<'_> {
    /// Mail for other ranks waits for the relay's next packets.
    fn post_mail(&mut self) {
        self.post_to_queue();
        if self.exchange.is_in_use() {
            return;
        }
        for (owner, mailbox) in self.phase.mailboxes.iter().enumerate() {
            let Some(earliest) = self.outbox.held_for(owner).iter().map(Event::stamp).min() else { continue };
            self.outbox.note_posted(earliest, self.is_in_pool(owner));
            match self.relay_to(owner) {
                Some(relay) => relay.post(owner, self.outbox.held_for(owner)),
                None => mailbox.post(self.outbox.held_for(owner), &self.phase.parkers[owner]),
            }
        }
    }

    fn send_mail(&mut self) {
        self.post_mail();
        self.phase.relay.as_ref().inspect(|relay| relay.flush());
    }

    /// Takes in what other ranks have sent.
    pub(crate) fn progress_relay(&self) {
        self.phase.relay.as_ref().inspect(|relay| relay.progress(self.phase));
    }

    fn collect_mail(&mut self) {
        if self.exchange.is_in_use() {
            self.collect_parcels();
        }
        self.phase.mailboxes[self.place.id.index()].collect(&mut self.scratch);
        self.scratch.append(&mut self.early_antis);
        self.unwrap_scratch();
    }

    /// Takes the mail in `scratch` into the event set.
    pub(crate) fn unwrap_scratch(&mut self) {
        let (phase, me) = (self.phase, self.place.id.index());
        for event in self.scratch.drain(..) {
            phase.world.unwrap_mail(event, me, phase.placement, |event| self.state.pending.push(event));
        }
    }

    pub(crate) fn exchange_mail(&mut self) {
        self.send_mail();
        self.progress_relay();
        self.collect_mail();
    }

    /// The latest horizon that this worker, leaving its mail aside, could agree to.
    ///
    /// A fault holds the horizon just after its own stamp. So nothing later commits anywhere, and once it is final, all
    /// faults that might precede it in the order are known.
    pub(crate) fn earliest(&mut self) -> Stamp {
        let log = self.log.lock();
        let after_fault = log.first_fault().map_or(Stamp::NEVER, Stamp::next);
        let held = after_fault.min(self.tentative.earliest());
        if log.is_stopped {
            return held;
        }
        drop(log);
        let held = if self.exchange.is_in_use() {
            held.min(self.exchange.earliest()).min(self.outbox.earliest())
        } else {
            held
        };
        let held = self.early_antis.iter().map(Event::stamp).fold(held, Stamp::min);
        let held = self.phase.queue.as_ref().map_or(held, |queue| held.min(queue.lock().earliest()));
        self.state.pending.peek().map_or(held, |next| held.min(next.stamp()))
    }

    /// Whether the open round of the horizon lacks this worker's share.
    fn is_share_due(&self) -> bool {
        match &self.phase.relay {
            Some(relay) => relay.horizon.closed() == self.votes,
            None => self.phase.horizon.awaits(&self.participant),
        }
    }

    pub(crate) fn poll_horizon(&mut self) -> Option<Stamp> {
        if !self.is_share_due() {
            self.progress_relay();
            if !self.is_share_due() {
                return None;
            }
        }
        self.post_mail();
        self.collect_mail();
        let earliest = self.earliest().min(std::mem::replace(&mut self.outbox.since_poll, Stamp::NEVER));
        self.votes += 1;
        let horizon = match &self.phase.relay {
            Some(relay) => {
                let last = (self.votes > 1).then(|| relay.horizon.result().earliest);
                relay.vote_on_horizon(Tally { earliest, sum: 0 });
                last
            }
            None => self.phase.horizon.share(&mut self.participant, earliest, &self.phase.parkers),
        }?;
        // The workers of a pool hear of it at different times, and one that has not may still undo the others' events.
        let has_landed = self.place.pool_size == 1 && !self.exchange.is_in_use();
        self.landed = if has_landed { horizon } else { Stamp::ZERO.previous() };
        self.collect_mail();
        Some(horizon)
    }

    pub(crate) fn reduce(&mut self, group: Group, share: Tally) -> Option<Tally> {
        let (barrier, members) = self.phase.group(group, self.place);
        if self.phase.control.is_halted() {
            return None;
        }
        self.indicator.show(Activity::Waiting);
        // The last to arrive never asks, and so reads no clock.
        let is_halted = || {
            self.indicator.waiting.set_running(true);
            self.phase.control.is_halted()
        };
        let tally = match &self.phase.relay {
            Some(relay) if group == Group::All => {
                let round = relay.barrier.closed();
                relay.arrive(share);
                poll(|| {
                    relay.progress(self.phase);
                    let result = (relay.barrier.closed() > round).then(|| relay.barrier.result());
                    (result.is_some() || is_halted()).then_some(result)
                })
            }
            _ => {
                let me = self.place.id.index() - members.start;
                barrier.reduce(share, &self.phase.parkers[members], me, is_halted)
            }
        };
        self.indicator.waiting.set_running(false);
        tally
    }

    /// Mail posted before the group last agreed was collected right after that; the sender counts any since.
    pub(crate) fn agree_on_next(&mut self, group: Group) -> Option<Stamp> {
        if group == Group::All {
            self.post_mail();
            self.collect_mail();
        } else {
            self.exchange_mail();
        }
        let posted = match group {
            Group::All => &mut self.outbox.since_all_agreed,
            Group::Pool => &mut self.outbox.since_pool_agreed,
        };
        let earliest = std::mem::replace(posted, Stamp::NEVER).min(self.earliest());
        let agreed = self.reduce(group, Tally { earliest, sum: 0 })?;
        self.indicator.show(Activity::Mail);
        self.collect_mail();
        if (group == Group::All || self.place.pool_size == self.place.workers) && !self.exchange.is_in_use() {
            self.landed = agreed.earliest;
        }
        Some(agreed.earliest)
    }

    pub(crate) fn wait(&mut self) -> bool {
        self.send_mail();
        let (phase, me) = (self.phase, self.place.id.index());
        self.indicator.show(Activity::Waiting);
        let is_ready = || {
            let is_ready = phase.mailboxes[me].has_mail()
                || phase.parcels.get(me).is_some_and(|parcels| parcels.has_mail())
                || phase.queue.as_ref().is_some_and(|queue| queue.changes() != self.seen_changes)
                || (self.votes > 0 && self.is_share_due())
                || [Group::Pool, Group::All].into_iter().any(|group| phase.group(group, self.place).0.has_arrivals())
                || phase.relay.as_ref().is_some_and(|relay| relay.barrier.has_votes())
                || phase.control.is_halted();
            self.indicator.waiting.set_running(!is_ready);
            is_ready
        };
        match &phase.relay {
            Some(relay) => poll(|| {
                relay.progress(phase);
                is_ready().then_some(())
            }),
            None => phase.parkers[me].park_until(is_ready),
        }
        !phase.control.is_halted()
    }
}
