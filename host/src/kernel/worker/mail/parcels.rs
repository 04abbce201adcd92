//! Trading parcels, and running the replicas that come in them.
//!
//! The commit horizon counts every event that is here, since a replica's sends stand for mail that is never posted.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::mem;

use warphost_sdk::abi::{Stamp, WorkerId};

use crate::kernel::base::{AntiMessages, Event, Failure};
use crate::kernel::phase::{BlockCopies, Ending, Parcel};
use crate::kernel::rollback::Sends;
use crate::kernel::state::World;
use crate::kernel::worker::Worker;

const UNRANKED: u32 = u32::MAX;

/// A worker's dealings with one other.
#[derive(Default)]
struct Peer {
    /// For the next parcel, with the earliest event of those blocks.
    packed: (BlockCopies, Option<Stamp>),
    /// The mail of the last one, which the peer's copies lack.
    posted: Vec<Event>,
    unopened: VecDeque<Parcel>,
    /// The peer's blocks that have replicas here.
    blocks: Vec<u32>,
    pending: BinaryHeap<Reverse<Event>>,
}

#[derive(Default)]
pub(crate) struct ParcelExchange {
    /// Empty unless mail goes in parcels.
    peers: Vec<Peer>,
    /// Where the replicas are, once there are any.
    world: Option<World>,
    /// For each block with a replica, its place in its peer's list. One of the worker's own has one while it is packed.
    ranks: Vec<u32>,
    arrivals: Vec<Parcel>,
}

fn earliest(events: &[Event]) -> Stamp {
    events.iter().map(Event::stamp).min().unwrap_or(Stamp::NEVER)
}

impl ParcelExchange {
    pub(crate) fn new(peers: usize, blocks: usize) -> Self {
        let ranks = if peers > 0 { vec![UNRANKED; blocks] } else { Vec::new() };
        Self { peers: (0..peers).map(|_| Peer::default()).collect(), ranks, ..Self::default() }
    }

    #[inline]
    pub(crate) fn is_in_use(&self) -> bool {
        !self.peers.is_empty()
    }

    pub(crate) fn earliest(&self) -> Stamp {
        let of = |peer: &Peer| {
            let held = peer.unopened.iter().map(|parcel| parcel.earliest).chain(peer.packed.1);
            held.chain(peer.pending.peek().map(|Reverse(first)| first.stamp())).fold(earliest(&peer.posted), Stamp::min)
        };
        self.peers.iter().map(of).min().unwrap_or(Stamp::NEVER)
    }

    /// The mail of the parcels that were never opened.
    pub(crate) fn take_mail(&mut self) -> Vec<Event> {
        self.peers.iter_mut().flat_map(|peer| peer.unopened.drain(..)).flat_map(|parcel| parcel.mail).collect()
    }
}

impl Worker<'_> {
    fn peer(&self, id: WorkerId) -> Option<usize> {
        let is_peer = id.index() < self.exchange.peers.len() && id != self.place.id;
        if !is_peer {
            self.reject(format!("named worker {} for parcels, which its plan does not allow", id.0));
        }
        is_peer.then_some(id.index())
    }

    pub(crate) fn collect_parcels(&mut self) {
        let ParcelExchange { peers, arrivals, .. } = &mut self.exchange;
        self.phase.parcels[self.place.id.index()].collect(arrivals);
        arrivals.drain(..).for_each(|parcel| peers[parcel.from].unopened.push_back(parcel));
    }

    pub(crate) fn pack(&mut self, to: WorkerId, blocks: &[u32]) {
        // After a fault the states are half-changed, and nothing later matters.
        let Some(to) = self.peer(to).filter(|_| !self.is_stopped && !blocks.is_empty()) else { return };
        let (placement, me) = (self.phase.placement, Some(self.place.id.index()));
        let is_own =
            |block: usize| block < placement.blocks.count() && placement.stretch(placement.blocks.start(block)).0 == me;
        if let Some(block) = blocks.iter().find(|&&block| !is_own(block as usize)) {
            return self.reject(format!("packed block {block}, which is not its worker's"));
        }
        let (mut copies, mut first) = (BlockCopies { blocks: blocks.into(), ..BlockCopies::default() }, Stamp::NEVER);
        for id in blocks.iter().flat_map(|&block| placement.blocks.regions(block as usize)) {
            if self.relay_to(to).is_some() {
                match self.enter(id).write(&mut copies.encoded) {
                    Ok(()) => continue,
                    Err(failure) => return self.phase.halt(Ending::Broken(failure)),
                }
            }
            let Some(state) = self.enter(id).checkpoint() else {
                let cause = format!("region {} cannot be replicated, since copying its states failed", id.0);
                return self.phase.halt(Ending::Broken(Failure::Aborted(cause)));
            };
            copies.states.push(state);
        }
        let ranks = &mut self.exchange.ranks;
        blocks.iter().for_each(|&block| ranks[block as usize] = 0);
        for event in self.state.pending.iter().filter(|event| ranks[placement.blocks.of(event.to.region)] == 0) {
            first = first.min(event.stamp());
            copies.messages.extend(event.timer().is_none().then(|| event.clone()));
        }
        blocks.iter().for_each(|&block| ranks[block as usize] = UNRANKED);
        // Those that an earlier synchronizer has cancelled may be pending still.
        let mut antis: AntiMessages = copies.messages.extract_if(.., |event| event.is_anti()).collect();
        copies.messages.retain(|message| !antis.cancels(message));
        self.exchange.peers[to].packed = (copies, Some(first));
    }

    pub(crate) fn post(&mut self, to: WorkerId, note: &[u8]) {
        let Some(to) = self.peer(to) else { return };
        let (peer, mail) = (&mut self.exchange.peers[to], mem::take(self.outbox.held_for(to)));
        let (copies, first) = mem::take(&mut peer.packed);
        // A worker that gives no copies expects none.
        peer.posted = if copies.blocks.is_empty() { Vec::new() } else { mail.clone() };
        let earliest = earliest(&mail).min(first.unwrap_or(Stamp::NEVER));
        self.outbox.note_posted(earliest, false);
        let parcel = Parcel { from: self.place.id.index(), earliest, mail, copies, note: note.into() };
        match self.relay_to(to) {
            Some(relay) => {
                relay.post_parcel(to, &parcel);
                relay.flush();
            }
            None => self.phase.parcels[to].post(&mut vec![parcel], &self.phase.parkers[to]),
        }
    }

    pub(crate) fn open(&mut self, from: WorkerId) -> Option<Vec<u8>> {
        let from = self.peer(from)?;
        self.progress_relay();
        self.collect_parcels();
        let (phase, me, ParcelExchange { peers, world, ranks, .. }) =
            (self.phase, self.place.id.index(), &mut self.exchange);
        let (peer, blocks) = (&mut peers[from], phase.placement.blocks);
        let Parcel { mail, copies, note, .. } = peer.unopened.pop_front()?;
        for event in mail {
            phase.world.unwrap_mail(event, me, phase.placement, |event| self.state.pending.push(event));
        }

        mem::replace(&mut peer.blocks, copies.blocks).into_iter().for_each(|block| ranks[block as usize] = UNRANKED);
        peer.blocks.iter().zip(0..).for_each(|(&block, rank)| ranks[block as usize] = rank);
        peer.pending.clear();
        peer.pending.extend(copies.messages.into_iter().map(Reverse));
        let (mut states, mut encoded) = (copies.states.into_iter(), copies.encoded.as_slice());
        for id in peer.blocks.iter().flat_map(|&block| blocks.regions(block as usize)) {
            if world.is_none() {
                let made = World::new(phase.world.shared_model());
                *world = Some(made.map_err(|failure| phase.halt(Ending::Broken(failure))).ok()?);
            }
            let mut region = world.as_mut()?.region(id);
            match states.next() {
                Some(state) => region.adopt(state),
                None => region.read(&mut encoded).map_err(|failure| phase.halt(Ending::Broken(failure))).ok()?,
            }
            region.for_each_timer(|timer| {
                peer.pending.extend((timer.time <= phase.options.until).then_some(Reverse(timer)))
            });
        }
        for event in peer.posted.drain(..) {
            phase.world.unwrap_mail(event, from, phase.placement, |event| peer.pending.push(Reverse(event)));
        }
        Some(note)
    }

    pub(crate) fn run_replicas(&mut self, of: WorkerId, count: u32, bound: Stamp) -> u64 {
        let Some(of) = self.peer(of).filter(|_| !self.is_stopped) else { return 0 };
        let Self { phase, state, frame, effects, outbox, exchange: ParcelExchange { peers, world, ranks, .. }, .. } =
            self;
        let (peer, placement, me) = (&mut peers[of], phase.placement, self.place.id.index());
        for event in outbox.held_for(of).drain(..) {
            phase.world.unwrap_mail(event, of, placement, |event| peer.pending.push(Reverse(event)));
        }
        let mut log = self.log.lock();
        let (bound, mut count, mut executed) =
            (bound.min(phase.control.fence()), count.min(peer.blocks.len() as u32), 0);
        frame.silently(|frame| {
            while peer.pending.peek().is_some_and(|Reverse(next)| next.stamp() <= bound) {
                let Some(Reverse(event)) = peer.pending.pop() else { break };
                let Some(world) = world.as_mut().filter(|_| ranks[placement.blocks.of(event.to.region)] < count) else {
                    continue;
                };
                let mut region = world.region(event.to.region);
                if region.has_retracted(&event) {
                    continue;
                }
                (executed, log.final_time) = (executed + 1, log.final_time.max(event.time));
                if region.handle(&event, frame, effects, false) {
                    Sends::since(0, effects).for_each(|sent| {
                        phase.world.for_each_message(sent, |sent| match placement.owner(&sent) {
                            owner if owner == me => state.pending.push(sent),
                            owner if owner == of => peer.pending.push(Reverse(sent)),
                            _ => {}
                        });
                    });
                } else {
                    // Its owner meets the same fault, and ends the run with it.
                    peer.blocks.drain(..).for_each(|block| ranks[block as usize] = UNRANKED);
                    count = 0;
                }
                effects.sends.clear();
                effects.long_payloads.clear();
                effects.deltas.clear();
            }
        });
        state.executed += executed;
        executed
    }
}
