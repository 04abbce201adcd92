//! How workers reach each other: mail, parcels, the commit horizon and barriers. Only this file knows whether another
//! worker is a thread of this process or lives on another rank.

use std::ops::Range;

use warphost_sdk::abi::sync::{Group, Place, Sharing, Tally};

use super::control::Logs;
use super::relay::{Notice, Relay};
use super::{Control, Ending, Lowering, Parcel};
use crate::kernel::base::{Event, Stamp};
use crate::kernel::comm::{AllReduce, Mailbox, Participant, Reader, poll};
use crate::kernel::config::Options;
use crate::kernel::output::Traffic;
use crate::kernel::placement::{Placement, pool_of};
use crate::kernel::state::{Delivery, Publication, World};

/// The mailboxes and reductions of one phase, and the relay to other ranks.
pub(crate) struct Communicator<'a> {
    world: &'a World,
    placement: &'a Placement,
    control: &'a Control,
    logs: &'a Logs,
    /// The workers that are threads of this process.
    local: Range<usize>,
    mailboxes: Vec<Mailbox<Event>>,
    parcel_boxes: Vec<Mailbox<Parcel>>,
    horizon: AllReduce,
    barrier: AllReduce,
    /// Each pool's barrier, at the index of its first worker. A pool never spans ranks.
    pool_barriers: Vec<AllReduce>,
    /// The way to the other ranks, if there are any.
    relay: Option<Relay<'a>>,
}

impl<'a> Communicator<'a> {
    pub(crate) fn new(
        world: &'a World,
        placement: &'a Placement,
        control: &'a Control,
        logs: &'a Logs,
        options: &'a Options,
    ) -> Self {
        let (ranks, workers, local) = (&options.ranks, 0..placement.places().len(), options.local());
        Self {
            world,
            placement,
            control,
            logs,
            local: local.start..local.end.min(workers.end),
            mailboxes: workers.clone().map(|_| Mailbox::new()).collect(),
            parcel_boxes: workers.clone().map(|_| Mailbox::new()).collect(),
            horizon: AllReduce::new(ranks.own(), ranks.count()),
            barrier: AllReduce::new(ranks.own(), ranks.count()),
            pool_barriers: workers.map(|_| AllReduce::new(0, 1)).collect(),
            relay: (!ranks.is_alone()).then(|| Relay::new(ranks, local.len())),
        }
    }

    /// The workers of the plan that are threads of this process.
    pub(crate) fn local(&self) -> Range<usize> {
        self.local.clone()
    }

    fn relay_to(&self, worker: usize) -> Option<&Relay<'a>> {
        self.relay.as_ref().filter(|_| !self.local.contains(&worker))
    }

    /// Moves a batch of mail on its way to a worker. Mail for another rank waits for the next [`Self::flush`].
    pub(crate) fn post(&self, to: usize, batch: &mut Vec<Event>) {
        let Some(relay) = self.relay_to(to) else { return self.mailboxes[to].post(batch, &self.control.parkers()[to]) };
        relay.post(to, batch.len(), |packet| {
            packet.put(&Notice::Mail(to));
            packet.put_events(&*batch);
        });
        batch.clear();
    }

    pub(crate) fn post_parcel(&self, to: usize, parcel: Parcel) {
        let Some(relay) = self.relay_to(to) else {
            return self.parcel_boxes[to].post(&mut vec![parcel], &self.control.parkers()[to]);
        };
        relay.post(to, parcel.mail.len() + parcel.copies.messages.len(), |packet| {
            packet.put(&Notice::Parcel(to));
            parcel.write(packet);
        });
        relay.flush();
    }

    /// Sends off the mail that has been posted for other ranks.
    pub(crate) fn flush(&self) {
        self.relay.as_ref().inspect(|relay| relay.flush());
    }

    /// Takes in what other ranks have sent. The caller has no log locked.
    pub(crate) fn receive(&self) {
        let receiver = |from, notice, reader: &mut Reader| self.act_on(from, notice, reader);
        if let Some(wanted) = self.relay.as_ref().and_then(|relay| relay.receive(&receiver))
            && !self.control.is_halted()
        {
            self.lower_fence(wanted);
        }
    }

    /// Moves a worker's mail into an empty buffer.
    pub(crate) fn collect(&self, worker: usize, empty: &mut Vec<Event>) {
        self.mailboxes[worker].collect(empty);
    }

    pub(crate) fn collect_parcels(&self, worker: usize) -> Vec<Parcel> {
        let mut parcels = Vec::new();
        self.parcel_boxes[worker].collect(&mut parcels);
        parcels
    }

    fn act_on(&self, from: usize, notice: Notice, reader: &mut Reader) {
        match notice {
            Notice::Mail(worker) => self.deliver(worker, reader),
            Notice::Parcel(worker) => self.post_parcel(worker, Parcel::read(reader)),
            Notice::Horizon(tally) => self.horizon.receive(from, tally),
            Notice::Barrier(tally) => self.barrier.receive(from, tally),
            Notice::LowerFence(..) => {}
            Notice::Done(ending) => self.control.halt(ending),
        }
    }

    /// Puts another rank's mail in a worker's mailbox. A publication has come once for the whole rank, and goes to each
    /// worker here that has a subscriber.
    fn deliver(&self, worker: usize, reader: &mut Reader) {
        let (mut batches, mut receivers) = (vec![Vec::new(); self.local.len()], Vec::new());
        let is_for_rank = self.local.len() > 1 && *self.placement.sharing() != Sharing::Parcels;
        reader.take_events(|event| {
            if !(is_for_rank && event.is_publication()) {
                return batches[worker - self.local.start].push(event);
            }
            Publication::of(&event, self.world).split(None, self.placement, |delivery| match delivery {
                Delivery::Elsewhere(to) if self.local.contains(&to) && !receivers.contains(&to) => receivers.push(to),
                _ => {}
            });
            receivers.drain(..).for_each(|to| batches[to - self.local.start].push(event.clone()));
        });
        self.local().zip(&mut batches).filter(|(_, mail)| !mail.is_empty()).for_each(|(to, mail)| self.post(to, mail));
    }

    fn announce(&self, notice: Notice) {
        self.relay.as_ref().inspect(|relay| relay.announce(&notice));
    }

    /// Whether the open round of the commit horizon lacks this worker's share.
    pub(crate) fn awaits_share(&self, participant: &Participant) -> bool {
        if !self.horizon.awaits(participant) {
            self.receive();
        }
        self.horizon.awaits(participant)
    }

    /// Gives the share that the commit horizon awaits, and returns the newest horizon unless the worker has had it.
    pub(crate) fn share_horizon(&self, participant: &mut Participant, earliest: Stamp) -> Option<Stamp> {
        let (share, members) = (Tally { earliest, sum: 0 }, &self.control.parkers()[self.local()]);
        let result = self.horizon.share(participant, share, members, |tally| self.announce(Notice::Horizon(tally)));
        self.flush();
        result.map(|tally| tally.earliest)
    }

    /// Waits for a group and combines its shares. `None` if `halted` says so first; the last to arrive never asks it.
    pub(crate) fn reduce(&self, group: Group, place: Place, share: Tally, halted: impl Fn() -> bool) -> Option<Tally> {
        let (barrier, members) = match group {
            Group::All => (&self.barrier, self.local()),
            Group::Pool => (&self.pool_barriers[place.pool_leader.index()], pool_of(place)),
        };
        let announce = |tally| match group {
            Group::All => self.announce(Notice::Barrier(tally)),
            Group::Pool => {}
        };
        barrier.meet(share, &self.control.parkers()[members], announce, |is_closed| match group {
            Group::All => self.wait_until(place, || is_closed() || halted()),
            Group::Pool => self.control.parkers()[place.id.index()].park_until(|| is_closed() || halted()),
        })
    }

    /// Whether a worker has mail or a parcel, or others are waiting for it in a reduction, or the phase is over.
    pub(crate) fn is_wanted(&self, place: Place, participant: &Participant) -> bool {
        self.mailboxes[place.id.index()].has_mail()
            || self.parcel_boxes[place.id.index()].has_mail()
            || (participant.has_taken_part() && self.horizon.awaits(participant))
            || self.pool_barriers[place.pool_leader.index()].has_shares()
            || self.barrier.has_shares()
            || self.control.is_halted()
    }

    /// Has a worker wait. Nothing wakes a thread when a packet arrives, so among several ranks it polls.
    pub(crate) fn wait_until(&self, place: Place, is_ready: impl Fn() -> bool) {
        match self.relay {
            None => self.control.parkers()[place.id.index()].park_until(is_ready),
            Some(_) => poll(|| {
                self.receive();
                is_ready().then_some(())
            }),
        }
    }

    /// Moves the fence as early as it can go, on every rank. The caller has no log locked.
    pub(crate) fn lower_fence(&self, wanted: Lowering) {
        let receiver = |from, notice, reader: &mut Reader| self.act_on(from, notice, reader);
        let on_all_ranks =
            |lowering, own| self.relay.as_ref().map_or(own, |relay| relay.agree_on_fence(lowering, own, &receiver));
        self.control.lower_fence(wanted, self.logs, on_all_ranks);
    }

    /// Once the workers have left, returns how the phase ended on all ranks, and what this rank has sent. Hands the
    /// messages that were still in flight to `keep`.
    pub(crate) fn close(&self, mut keep: impl FnMut(Event)) -> (Ending, Traffic) {
        let (own, receiver) =
            (self.control.ending(), |from, notice, reader: &mut Reader| self.act_on(from, notice, reader));
        let (ending, mut traffic) =
            self.relay.as_ref().map_or((own.clone(), Traffic::default()), |relay| relay.close(own, &receiver));
        // Every rank has seen the same rounds, so only the leader counts them.
        if self.relay.is_some() && self.local.start == 0 {
            traffic.rounds = self.horizon.closed_rounds() + self.barrier.closed_rounds();
        }
        for worker in self.local() {
            let mut mail = Vec::new();
            self.collect(worker, &mut mail);
            mail.extend(self.collect_parcels(worker).into_iter().flat_map(|parcel| parcel.mail));
            mail.into_iter().for_each(|event| self.world.unwrap_mail(event, worker, self.placement, &mut keep));
        }
        (ending, traffic)
    }
}
