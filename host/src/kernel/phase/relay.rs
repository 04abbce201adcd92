//! A phase's link to its like on the other ranks. It has no thread: workers tend it whenever they look for mail.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use warphost_sdk::abi::sync::{Sharing, Tally};

use super::control::Ending;
use super::parcel::Parcel;
use super::shared::Phase;
use crate::kernel::base::Event;
use crate::kernel::comm::{AllReduce, Packet, Ranks, Reader, Topic, poll};
use crate::kernel::state::{Delivery, Publication};

/// What the workers have sent to other ranks. It depends on timing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Traffic {
    /// Messages of the transport.
    pub packets: u64,
    /// Their size.
    pub bytes: u64,
    /// The events, anti-messages and publications in them.
    pub events: u64,
    /// Reductions over all ranks. Each takes a tally from every rank to every other.
    pub rounds: u64,
}

impl std::ops::AddAssign for Traffic {
    fn add_assign(&mut self, more: Self) {
        self.packets += more.packets;
        self.bytes += more.bytes;
        self.events += more.events;
        self.rounds += more.rounds;
    }
}

/// A packet is a series of these.
#[derive(Serialize, Deserialize)]
enum Notice {
    /// Events for this worker follow.
    Mail(usize),
    /// A parcel for this worker follows.
    Parcel(usize),
    Horizon(Tally),
    Barrier(Tally),
    /// The sender makes nothing final until the fence has moved, and has made nothing final after this time.
    Hold(f64),
    /// The sender's workers have left, and it sends no more.
    Done(Ending),
}

struct Outgoing {
    /// For each rank.
    packets: Vec<Packet>,
    traffic: Traffic,
}

struct Incoming {
    /// For each other rank, the earliest time that the fence may move to, once that is known.
    holds: Vec<Option<f64>>,
    endings: Vec<Option<Ending>>,
    /// For each worker, the mail of the packet in hand.
    batches: Vec<Vec<Event>>,
}

pub(crate) struct Relay<'a> {
    ranks: &'a Ranks,
    /// Of each rank.
    threads: usize,
    pub(crate) horizon: AllReduce,
    pub(crate) barrier: AllReduce,
    is_hold_wanted: AtomicBool,
    outgoing: Mutex<Outgoing>,
    incoming: Mutex<Incoming>,
}

impl<'a> Relay<'a> {
    pub(crate) fn new(ranks: &'a Ranks, threads: usize) -> Self {
        let count = ranks.count();
        let (holds, endings, batches) = (vec![None; count], vec![None; count], vec![Vec::new(); count * threads]);
        Self {
            ranks,
            threads,
            horizon: AllReduce::new(count, threads),
            barrier: AllReduce::new(count, threads),
            is_hold_wanted: false.into(),
            outgoing: Mutex::new(Outgoing { packets: vec![Packet::default(); count], traffic: Traffic::default() }),
            incoming: Mutex::new(Incoming { holds, endings, batches }),
        }
    }

    /// Moves a batch for a worker of another rank into the next packet.
    pub(crate) fn post(&self, worker: usize, batch: &mut Vec<Event>) {
        let Outgoing { packets, traffic } = &mut *self.outgoing.lock();
        packets[worker / self.threads].put(&Notice::Mail(worker));
        packets[worker / self.threads].put_events(batch.iter());
        traffic.events += batch.len() as u64;
        batch.clear();
    }

    pub(crate) fn post_parcel(&self, worker: usize, parcel: &Parcel) {
        let Outgoing { packets, traffic } = &mut *self.outgoing.lock();
        packets[worker / self.threads].put(&Notice::Parcel(worker));
        parcel.write(&mut packets[worker / self.threads]);
        traffic.events += (parcel.mail.len() + parcel.copies.messages.len()) as u64;
    }

    /// Sends the packets that have anything in them.
    pub(crate) fn flush(&self) {
        let Outgoing { packets, traffic } = &mut *self.outgoing.lock();
        for (rank, packet) in packets.iter_mut().enumerate().filter(|(_, packet)| packet.len() > 0) {
            *traffic += Traffic { packets: 1, bytes: packet.len() as u64, ..Traffic::default() };
            self.ranks.send(Topic::Phase, rank, std::mem::take(packet));
        }
    }

    fn announce(&self, notice: &Notice) {
        let mut outgoing = self.outgoing.lock();
        self.ranks.others().for_each(|rank| outgoing.packets[rank].put(notice));
        drop(outgoing);
        self.flush();
    }

    fn vote(&self, reduction: &AllReduce, share: Tally, notice: fn(Tally) -> Notice) {
        if let Some(tally) = reduction.vote(share) {
            self.announce(&notice(tally));
            reduction.enter(self.ranks.own(), tally);
        }
    }

    /// Gives a worker's share to the open round of the horizon.
    pub(crate) fn vote_on_horizon(&self, share: Tally) {
        self.vote(&self.horizon, share, Notice::Horizon);
        self.flush();
    }

    /// Gives a worker's share to the barrier. Its mail leaves with that of the rank's last worker to arrive.
    pub(crate) fn arrive(&self, share: Tally) {
        self.vote(&self.barrier, share, Notice::Barrier);
    }

    /// Takes in what has arrived, unless another thread is at it. The caller has no log locked.
    pub(crate) fn progress(&self, phase: &Phase) {
        if let Some(mut incoming) = self.incoming.try_lock() {
            self.take_in(&mut incoming, phase);
        }
        if self.is_hold_wanted.load(Relaxed) && !phase.control.is_halted() {
            phase.lower_fence();
        }
    }

    fn take_in(&self, incoming: &mut Incoming, phase: &Phase) {
        while let Some((from, bytes)) = self.ranks.try_receive(Topic::Phase) {
            let mut reader = Reader::new(&bytes);
            while reader.left() > 0 {
                match reader.take() {
                    Notice::Mail(worker) => deliver(&mut reader, worker, &mut incoming.batches, phase),
                    Notice::Parcel(worker) => {
                        phase.parcels[worker].post(&mut vec![Parcel::read(&mut reader)], &phase.parkers[worker]);
                    }
                    Notice::Horizon(tally) => self.horizon.enter(from, tally),
                    Notice::Barrier(tally) => self.barrier.enter(from, tally),
                    Notice::Hold(time) => {
                        incoming.holds[from] = Some(time);
                        self.is_hold_wanted.store(true, Relaxed);
                    }
                    Notice::Done(ending) => {
                        // It may have reached the fence where that stood.
                        incoming.holds[from].get_or_insert(f64::INFINITY);
                        incoming.endings[from] = Some(ending.clone());
                        phase.halt(ending);
                    }
                }
            }
        }
    }

    /// Waits until every other rank has answered.
    fn await_all<T>(&self, phase: &Phase, answer: impl Fn(&Incoming, usize) -> Option<T>) -> Vec<T> {
        poll(|| {
            let mut incoming = self.incoming.lock();
            self.take_in(&mut incoming, phase);
            self.ranks.others().map(|rank| answer(&incoming, rank)).collect()
        })
    }

    /// The latest time at which any rank has made anything final, given this one's. The caller has every log locked.
    pub(crate) fn hold(&self, phase: &Phase, own: f64) -> f64 {
        self.announce(&Notice::Hold(own));
        self.await_all(phase, |incoming, rank| incoming.holds[rank]).into_iter().fold(own, f64::max)
    }

    /// Once this rank's workers have left, waits for the others' last mail. Every rank gets the same ending.
    pub(crate) fn close(&self, phase: &Phase, own: Ending) -> Ending {
        self.announce(&Notice::Done(own.clone()));
        let mut endings = self.await_all(phase, |incoming, rank| incoming.endings[rank].clone());
        endings.insert(self.ranks.own(), own);
        let precedence = |ending: &Ending| match ending {
            Ending::Broken(_) => 0,
            Ending::AtFault => 1,
            Ending::AtFence => 2,
        };
        endings.into_iter().min_by_key(precedence).expect("there is a rank")
    }

    /// What this rank has sent. The rounds count on the leader.
    pub(crate) fn traffic(&self) -> Traffic {
        let rounds = if self.ranks.is_leader() { self.horizon.closed() + self.barrier.closed() } else { 0 };
        Traffic { rounds, ..self.outgoing.lock().traffic }
    }
}

/// Puts mail in its worker's box. A publication has come once for the rank, and goes to each worker with a subscriber.
fn deliver(reader: &mut Reader, worker: usize, batches: &mut [Vec<Event>], phase: &Phase) {
    let (local, mut takers) = (phase.options.local(), Vec::new());
    let is_for_rank = local.len() > 1 && *phase.placement.sharing() != Sharing::Parcels;
    reader.take_events(|event| {
        if !(is_for_rank && event.is_publication()) {
            return batches[worker].push(event);
        }
        Publication::of(&event, phase.world).split(usize::MAX, phase.placement, |part| match part {
            Delivery::Elsewhere(taker) if local.contains(&taker) && !takers.contains(&taker) => takers.push(taker),
            _ => {}
        });
        takers.drain(..).for_each(|taker| batches[taker].push(event.clone()));
    });
    for taker in local {
        if !batches[taker].is_empty() {
            phase.mailboxes[taker].post(&mut batches[taker], &phase.parkers[taker]);
        }
    }
}
