//! Trading parcels, and running the replicas that come in them.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::mem;

use super::outbox::Outbox;
use crate::kernel::base::{AntiMessages, Event, Failure, Stamp, earliest_of};
use crate::kernel::phase::{BlockCopies, Parcel};
use crate::kernel::placement::Placement;
use crate::kernel::state::{EffectBuffer, PinnedRegions, World};
use crate::kernel::worker::core::Core;

/// The place of a block that has no replica here.
const NO_PLACE: u32 = u32::MAX;

/// A worker's dealings with one other worker.
#[derive(Default)]
struct Peer {
    /// The copies for the next parcel to the peer, with the earliest event of their blocks.
    packed: (BlockCopies, Option<Stamp>),
    /// The mail of the last parcel to the peer. The copies that the peer sent at the same time lack it.
    posted: Vec<Event>,
    unopened: VecDeque<Parcel>,
    /// The peer's blocks that have replicas here, and the replicas' pending events.
    blocks: Vec<u32>,
    pending: BinaryHeap<Reverse<Event>>,
    /// The stamp of the last event that the replicas have executed, if there is one.
    last_run: Option<Stamp>,
}

/// One worker's parcels and replicas, for each of its peers.
pub(super) struct ParcelExchange {
    peers: Vec<Peer>,
    /// Where the replicas live, once there are any.
    replicas: Option<World>,
    /// For each block with a replica, its place in its peer's list. An own block has place 0 while it is being packed.
    places: Vec<u32>,
}

impl ParcelExchange {
    pub(super) fn new(placement: &Placement) -> Self {
        let peers = placement.places().iter().map(|_| Peer::default()).collect();
        Self { peers, replicas: None, places: vec![NO_PLACE; placement.blocks.count()] }
    }

    /// The earliest event that waits here. Replicas' events count, since their sends stand for mail that is never
    /// posted.
    pub(super) fn earliest(&self) -> Stamp {
        let of = |peer: &Peer| {
            let in_parcels = peer.unopened.iter().map(|parcel| parcel.earliest).chain(peer.packed.1);
            in_parcels
                .fold(earliest_of(peer.posted.iter().chain(peer.pending.peek().map(|first| &first.0))), Stamp::min)
        };
        self.peers.iter().map(of).min().unwrap_or(Stamp::NEVER)
    }

    pub(super) fn collect(&mut self, core: &Core) {
        let arrivals = core.phase.comm.collect_parcels(core.id());
        arrivals.into_iter().for_each(|parcel| self.peers[parcel.from].unopened.push_back(parcel));
    }

    /// The mail of the parcels that were never opened.
    pub(super) fn into_mail(self) -> impl Iterator<Item = Event> {
        self.peers.into_iter().flat_map(|peer| peer.unopened).flat_map(|parcel| parcel.mail)
    }
}

/// One call of a synchronizer that concerns one peer.
pub(crate) struct Trade<'t, 'a> {
    pub(super) exchange: &'t mut ParcelExchange,
    pub(super) outbox: &'t mut Outbox<'a>,
    pub(super) core: &'t mut Core<'a>,
    pub(super) peer: usize,
}

impl Trade<'_, '_> {
    /// Copies some of the worker's blocks, with their pending messages, for its next parcel to the peer.
    pub(crate) fn pack(self, regions: &mut PinnedRegions, blocks: &[u32]) -> Result<(), Failure> {
        let Self { exchange: ParcelExchange { peers, places, .. }, core, peer: to, .. } = self;
        // After a fault the states are half-changed, and nothing later matters.
        if core.is_stopped || blocks.is_empty() {
            return Ok(());
        }
        let (placement, all) = (core.phase.placement, core.phase.placement.blocks);
        let is_own = |block: usize| block < all.count() && placement.unsplit_owner(all.start(block)) == Some(core.id());
        if let Some(block) = blocks.iter().find(|&&block| !is_own(block as usize)) {
            return Err(Failure::Synchronizer(format!("packed block {block}, which is not its worker's")));
        }
        let (mut copies, mut first) = (BlockCopies { blocks: blocks.into(), ..BlockCopies::default() }, Stamp::NEVER);
        for id in blocks.iter().flat_map(|&block| all.regions(block as usize)) {
            if core.phase.comm.local().contains(&to) {
                let cause = || format!("region {} cannot be replicated, since copying its states failed", id.0);
                copies.states.push(regions.enter(id).checkpoint().ok_or_else(|| Failure::Aborted(cause()))?);
            } else {
                regions.enter(id).write(&mut copies.encoded)?;
            }
        }
        blocks.iter().for_each(|&block| places[block as usize] = 0);
        for event in core.events.iter().filter(|event| places[all.of(event.to.region)] == 0) {
            first = first.min(event.stamp());
            copies.messages.extend(event.timer().is_none().then(|| event.clone()));
        }
        blocks.iter().for_each(|&block| places[block as usize] = NO_PLACE);
        // Messages that an earlier synchronizer has cancelled may still be pending, beside their anti-messages.
        let mut antis: AntiMessages = copies.messages.extract_if(.., |event| event.is_anti()).collect();
        copies.messages.retain(|message| !antis.cancels(message));
        peers[to].packed = (copies, Some(first));
        Ok(())
    }

    /// Posts what has been packed for a peer, the mail for it, and a note.
    pub(crate) fn post(self, note: &[u8]) {
        let Self { exchange: ParcelExchange { peers, .. }, outbox, core, peer: to } = self;
        let (peer, mail) = (&mut peers[to], mem::take(outbox.unposted(to)));
        let (copies, first) = mem::take(&mut peer.packed);
        // A worker that gives no copies expects none.
        peer.posted = if copies.blocks.is_empty() { Vec::new() } else { mail.clone() };
        let earliest = earliest_of(&mail).min(first.unwrap_or(Stamp::NEVER));
        outbox.note_posted(core.place, to, earliest);
        core.phase.comm.post_parcel(to, Parcel { from: core.id(), earliest, mail, copies, note: note.into() });
    }

    /// Opens the oldest parcel from a peer, if there is one, and returns its note.
    pub(crate) fn open(self) -> Result<Option<Vec<u8>>, Failure> {
        self.core.phase.comm.receive();
        self.exchange.collect(self.core);
        let Self { exchange: ParcelExchange { peers, replicas, places }, core, peer: from, .. } = self;
        let (phase, peer) = (core.phase, &mut peers[from]);
        let Some(Parcel { mail, copies, note, .. }) = peer.unopened.pop_front() else { return Ok(None) };
        core.accept(mail.into_iter());

        mem::replace(&mut peer.blocks, copies.blocks).into_iter().for_each(|block| places[block as usize] = NO_PLACE);
        peer.blocks.iter().zip(0..).for_each(|(&block, place)| places[block as usize] = place);
        peer.pending.clear();
        peer.last_run = None;
        peer.pending.extend(copies.messages.into_iter().map(Reverse));
        let (mut states, mut encoded) = (copies.states.into_iter(), copies.encoded.as_slice());
        for id in peer.blocks.iter().flat_map(|&block| phase.placement.blocks.regions(block as usize)) {
            let mut region = match &mut *replicas {
                Some(replicas) => replicas.region(id),
                none => none.insert(World::new(phase.world.model().clone())?).region(id),
            };
            match states.next() {
                Some(state) => region.adopt(state),
                None => region.read(&mut encoded)?,
            }
            let until = phase.options.until;
            region.for_each_timer(|timer| peer.pending.extend((timer.time <= until).then_some(Reverse(timer))));
        }
        for event in peer.posted.drain(..) {
            phase.world.unwrap_mail(event, from, phase.placement, |event| peer.pending.push(Reverse(event)));
        }
        Ok(Some(note))
    }

    /// Gives the mail for a peer to the replicas of its first `count` blocks, and runs those up to a bound. Returns how
    /// many events that executed.
    pub(crate) fn run_replicas(self, count: u32, bound: Stamp) -> u32 {
        let Self { exchange: ParcelExchange { peers, replicas, places }, outbox, core, peer: of } = self;
        let (phase, peer) = (core.phase, &mut peers[of]);
        // The peer computes this mail itself. Even a stopped worker must not post it, since it would come late.
        for event in outbox.unposted(of).drain(..) {
            phase.world.unwrap_mail(event, of, phase.placement, |event| peer.pending.push(Reverse(event)));
        }
        if core.is_stopped {
            return 0;
        }
        let (mut log, mut effects) = (core.log.lock(), EffectBuffer::new(phase.world.model()));
        let (bound, mut count, mut executed) =
            (bound.min(phase.control.fence()), count.min(peer.blocks.len() as u32), 0);
        let passed = peer.last_run;
        while peer.pending.peek().is_some_and(|Reverse(next)| next.stamp() <= bound) {
            let Some(Reverse(event)) = peer.pending.pop() else { break };
            let is_run = places[phase.placement.blocks.of(event.to.region)] < count;
            let Some(replicas) = replicas.as_mut().filter(|_| is_run) else { continue };
            passed
                .filter(|&passed| event.stamp() <= passed)
                .inspect(|&passed| phase.reject_late(event.stamp(), core.id(), passed));
            let mut region = replicas.region(event.to.region);
            if region.has_retracted(&event) {
                continue;
            }
            (executed, peer.last_run) = (executed + 1, Some(event.stamp()));
            log.make_final(event.stamp());
            if core.frame.silently(|frame| region.handle(&event, frame, &mut effects, false)) {
                let mut keep = |sent: Event| match phase.placement.owner(&sent) {
                    owner if owner == core.id() => core.accept([sent].into_iter()),
                    owner => peer.pending.extend((owner == of).then_some(Reverse(sent))),
                };
                effects.sends_from(0).events().for_each(|sent| phase.world.for_each_message(sent, &mut keep));
            } else {
                // The region's owner meets the same fault, and ends the run with it.
                peer.blocks.drain(..).for_each(|block| places[block as usize] = NO_PLACE);
                count = 0;
            }
            effects.clear();
        }
        core.state.counts.add_executed(executed);
        executed
    }
}
