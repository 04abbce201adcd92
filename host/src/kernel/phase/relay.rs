//! A phase's packets to and from the other ranks. The relay has no thread: workers drive it when they look for mail.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use warphost_sdk::abi::sync::Tally;

use super::{Ending, Lowering};
use crate::kernel::base::Stamp;
use crate::kernel::comm::{Packet, Ranks, Reader, Topic, poll};
use crate::kernel::output::Traffic;

/// A packet is a series of notices.
#[derive(Serialize, Deserialize)]
pub(super) enum Notice {
    /// Events for this worker follow.
    Mail(usize),
    /// A parcel for this worker follows.
    Parcel(usize),
    /// The sending rank's tally for a round of the commit horizon.
    Horizon(Tally),
    /// The sending rank's tally at the barrier of all workers.
    Barrier(Tally),
    /// The sender has made nothing final after this stamp, and makes nothing final until the fence has been lowered.
    LowerFence(Lowering, Stamp),
    /// The sender's workers have left the phase, and it sends no more.
    Done(Ending),
}

/// Acts on a notice from a rank. The reader is at whatever follows the notice.
pub(super) type Receiver<'a> = &'a dyn Fn(usize, Notice, &mut Reader);

/// The packets that are being filled for other ranks, and the counts of what has been sent.
struct Unsent {
    /// The next packet for each rank.
    packets: Vec<Packet>,
    traffic: Traffic,
}

/// What one other rank has said about the end of the phase.
#[derive(Clone, Default)]
struct Heard {
    /// The earliest fence that the rank can agree to, for each of [`Lowering::ALL`].
    earliest_fences: [Option<Stamp>; 2],
    ending: Option<Ending>,
}

/// Carries a phase's mail, tallies and ending between this rank and the others.
pub(super) struct Relay<'a> {
    ranks: &'a Ranks,
    threads_per_rank: usize,
    /// How many of [`Lowering::ALL`] some other rank has begun.
    lowerings: AtomicUsize,
    unsent: Mutex<Unsent>,
    /// Whoever has this lock takes in packets, so that they are handled in order.
    heard: Mutex<Vec<Heard>>,
}

impl<'a> Relay<'a> {
    pub(super) fn new(ranks: &'a Ranks, threads_per_rank: usize) -> Self {
        let unsent =
            Mutex::new(Unsent { packets: vec![Packet::default(); ranks.count()], traffic: Traffic::default() });
        let heard = Mutex::new(vec![Heard::default(); ranks.count()]);
        Self { ranks, threads_per_rank, lowerings: 0.into(), unsent, heard }
    }

    /// Has `write` append something with this many events in it to the next packet for a worker's rank.
    pub(super) fn post(&self, worker: usize, events: usize, write: impl FnOnce(&mut Packet)) {
        let mut unsent = self.unsent.lock();
        write(&mut unsent.packets[worker / self.threads_per_rank]);
        unsent.traffic.events += events as u64;
    }

    /// Sends the packets that have anything in them.
    pub(super) fn flush(&self) {
        let Unsent { packets, traffic } = &mut *self.unsent.lock();
        for (rank, packet) in packets.iter_mut().enumerate().filter(|(_, packet)| packet.len() > 0) {
            *traffic += Traffic { packets: 1, bytes: packet.len() as u64, ..Traffic::default() };
            self.ranks.send(Topic::Phase, rank, std::mem::take(packet));
        }
    }

    /// Sends a notice to every other rank, behind the mail that has been posted so far.
    pub(super) fn announce(&self, notice: &Notice) {
        let mut unsent = self.unsent.lock();
        self.ranks.others().for_each(|rank| unsent.packets[rank].put(notice));
        drop(unsent);
        self.flush();
    }

    /// Takes in what has arrived, unless another thread is doing so. Returns how far a rank wants the fence lowered.
    pub(super) fn receive(&self, receiver: Receiver) -> Option<Lowering> {
        self.heard.try_lock().into_iter().for_each(|mut heard| self.take_in(&mut heard, receiver));
        Lowering::ALL[..self.lowerings.load(Relaxed)].last().copied()
    }

    fn take_in(&self, heard: &mut [Heard], receiver: Receiver) {
        while let Some((from, bytes)) = self.ranks.try_receive(Topic::Phase) {
            let mut reader = Reader::new(&bytes);
            while reader.left() > 0 {
                let notice = reader.take();
                if let Notice::LowerFence(lowering, stamp) = notice {
                    heard[from].earliest_fences[lowering as usize] = Some(stamp);
                    self.lowerings.fetch_max(lowering as usize + 1, Relaxed);
                } else if let Notice::Done(ending) = &notice {
                    // The rank may have reached the fence where that stood, so the fence cannot move any more.
                    heard[from].earliest_fences.iter_mut().for_each(|fence| _ = fence.get_or_insert(Stamp::NEVER));
                    heard[from].ending = Some(ending.clone());
                }
                receiver(from, notice, &mut reader);
            }
        }
    }

    /// Announces a notice, and waits until every other rank has given an answer.
    fn ask_all<T>(&self, notice: &Notice, receiver: Receiver, answer: impl Fn(&Heard) -> Option<T>) -> Vec<T> {
        self.announce(notice);
        poll(|| {
            let mut heard = self.heard.lock();
            self.take_in(&mut heard, receiver);
            self.ranks.others().map(|rank| answer(&heard[rank])).collect()
        })
    }

    /// The latest stamp at which any rank has made anything final, given this rank's. The caller has every log locked.
    pub(super) fn agree_on_fence(&self, lowering: Lowering, own: Stamp, receiver: Receiver) -> Stamp {
        let answer = |heard: &Heard| heard.earliest_fences[lowering as usize];
        self.ask_all(&Notice::LowerFence(lowering, own), receiver, answer).into_iter().fold(own, Stamp::max)
    }

    /// Once this rank's workers have left, waits for the other ranks' last mail. Returns the ending that all ranks
    /// agree on, and what this rank has sent.
    pub(super) fn close(&self, own: Ending, receiver: Receiver) -> (Ending, Traffic) {
        let mut endings = self.ask_all(&Notice::Done(own.clone()), receiver, |heard| heard.ending.clone());
        endings.insert(self.ranks.own(), own);
        let precedence = |ending: &Ending| match ending {
            Ending::Broken(_) => 0,
            Ending::AtFault => 1,
            Ending::AtFence => 2,
        };
        (endings.into_iter().min_by_key(precedence).expect("there is a rank"), self.unsent.lock().traffic)
    }
}
