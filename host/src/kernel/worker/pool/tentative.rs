//! A worker's tentative events, which are those that it has claimed and executed since its last release, and the sends
//! that it holds back for them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use warphost_sdk::abi::sync::{Place, Sharing};

use crate::kernel::base::{Event, RecordId, RegionId, Stamp};
use crate::kernel::pending::OwnEvents;
use crate::kernel::phase::Phase;
use crate::kernel::placement::pool_of;
use crate::kernel::rollback::{Log, Status};
use crate::kernel::worker::core::Core;
use crate::kernel::worker::mail::Mail;

/// A send that only this worker knows of. It is released if its sender is, and dropped if its sender is undone.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct HeldSend {
    event: Event,
    sender: Stamp,
}

/// An event that has been taken out of an event set or of the held sends.
pub(super) struct TakenEvent {
    pub(super) event: Event,
    /// If the event was a held send, the stamp of its sender.
    pub(super) sender: Option<Stamp>,
}

impl TakenEvent {
    /// The status that the event's record gets.
    pub(super) fn status(&self) -> Status {
        if self.sender.is_some() { Status::Conditional } else { Status::Tentative }
    }
}

/// An event that the worker has executed since its last release.
pub(super) struct TentativeEvent {
    pub(super) record: RecordId,
    pub(super) stamp: Stamp,
    pub(super) region: RegionId,
    /// The held message that the event was, in case the event is undone while its sender stands.
    was: Option<HeldSend>,
}

/// The earliest of an event's sends that its worker cannot execute itself, for workers within and outside its pool.
pub(crate) struct EarliestSends {
    pub(crate) in_pool: Stamp,
    pub(crate) out_of_pool: Stamp,
}

impl EarliestSends {
    pub(crate) const NONE: Self = Self { in_pool: Stamp::NEVER, out_of_pool: Stamp::NEVER };
}

/// One worker's tentative events and held sends.
pub(super) struct Tentative<'a> {
    phase: &'a Phase<'a>,
    pool: Range<usize>,
    /// The worker may *follow* a held send, which is to execute it itself, if the send's owner is one of these.
    followed: Range<usize>,
    executed: Vec<TentativeEvent>,
    earliest: Stamp,
    /// Held sends that the worker may follow, in order: Window Racer's conditional event list.
    candidates: BinaryHeap<Reverse<HeldSend>>,
    /// The other held sends: those that the worker may not follow, and those beyond the bound of every claim so far.
    /// Most are, and so never need sorting.
    aside: Vec<HeldSend>,
    /// The earliest send in `aside` that the worker may follow.
    earliest_aside: Stamp,
}

impl<'a> Tentative<'a> {
    pub(super) fn new(phase: &'a Phase<'a>, place: Place) -> Self {
        let followed = match phase.placement.sharing() {
            Sharing::Regions | Sharing::Parcels => pool_of(place),
            Sharing::Entities(_) => place.id.index()..place.id.index() + 1,
            Sharing::Queue => 0..0,
        };
        let (executed, candidates, aside) = Default::default();
        let (pool, earliest) = (pool_of(place), Stamp::NEVER);
        Self { phase, pool, followed, executed, earliest, candidates, aside, earliest_aside: earliest }
    }

    /// No tentative event or held send is earlier than this.
    pub(super) fn earliest(&self) -> Stamp {
        self.earliest
    }

    pub(super) fn executed(&self) -> &[TentativeEvent] {
        &self.executed
    }

    /// Takes the first of the worker's pending events and of the held sends that it may follow, if that is within the
    /// bound.
    #[inline(always)]
    pub(super) fn take_next(&mut self, events: &mut OwnEvents, bound: Stamp) -> Option<TakenEvent> {
        if self.earliest_aside <= bound {
            self.sort_aside();
        }
        let held = self.candidates.peek().map(|Reverse(held)| &held.event).filter(|held| held.stamp() <= bound);
        if let Some(event) = events.pop_if(|own| held.map_or_else(|| own.stamp() <= bound, |held| own <= held)) {
            return Some(TakenEvent { event, sender: None });
        }
        held?;
        self.candidates.pop().map(|Reverse(held)| TakenEvent { event: held.event, sender: Some(held.sender) })
    }

    /// Makes a candidate of every held send that can be one, because a claim reaches further than the earlier ones did.
    #[cold]
    fn sort_aside(&mut self) {
        let is_followed = |held: &mut HeldSend| {
            !held.event.is_publication() && self.followed.contains(&self.phase.placement.owner(&held.event))
        };
        self.candidates.extend(self.aside.extract_if(.., is_followed).map(Reverse));
        self.earliest_aside = Stamp::NEVER;
    }

    /// Takes back a held send that was not executed after all.
    pub(super) fn put_back(&mut self, event: Event, sender: Stamp) {
        self.candidates.push(Reverse(HeldSend { event, sender }));
    }

    #[inline(always)]
    fn hold(&mut self, held: HeldSend, bound: Stamp, sends: &mut EarliestSends) {
        let (owner, stamp) = (self.phase.placement.owner(&held.event), held.event.stamp());
        let earliest = match self.followed.contains(&owner) {
            true if stamp <= bound => return self.candidates.push(Reverse(held)),
            true => &mut self.earliest_aside,
            false if self.pool.contains(&owner) => &mut sends.in_pool,
            false => &mut sends.out_of_pool,
        };
        *earliest = stamp.min(*earliest);
        self.aside.push(held);
    }

    /// Holds the deliveries within the pool one by one, and the publication itself for the workers outside the pool.
    #[inline(never)]
    fn hold_publication(&mut self, held: HeldSend, bound: Stamp, sends: &mut EarliestSends) {
        let phase = self.phase;
        phase.world.for_each_message(held.event.clone(), |event| {
            match self.pool.contains(&phase.placement.owner(&event)) {
                true => self.hold(HeldSend { event, sender: held.sender }, bound, sends),
                false => sends.out_of_pool = sends.out_of_pool.min(event.stamp()),
            }
        });
        self.aside.push(held);
    }

    /// Adds the event that was executed last in the worker's log, and holds its sends. `bound` is that of its claim.
    #[inline(always)]
    pub(super) fn add(&mut self, taken: TakenEvent, record: RecordId, log: &Log, bound: Stamp) -> EarliestSends {
        let TakenEvent { event, sender } = taken;
        let (stamp, region, mut sends) = (event.stamp(), event.to.region, EarliestSends::NONE);
        log.last_sends().events().for_each(|event| {
            if event.is_publication() {
                self.hold_publication(HeldSend { event, sender: stamp }, bound, &mut sends);
            } else if !event.is_timer_after(self.phase.options.until) {
                self.hold(HeldSend { event, sender: stamp }, bound, &mut sends);
            }
        });
        let was = sender.filter(|_| event.timer().is_none()).map(|sender| HeldSend { event, sender });
        self.executed.push(TentativeEvent { record, stamp, region, was });
        self.earliest = self.earliest.min(stamp);
        sends
    }

    /// Makes the events that have not been undone speculative, and routes the held sends of those within the bound.
    pub(super) fn release(&mut self, core: &mut Core, mail: &mut Mail, bound: Stamp) {
        core.events.prefetch(self.aside.iter().map(|held| held.event.time));
        let mut log = core.log.lock();
        let undone = self.executed.drain(..).filter(|event| !log.release(event.record)).filter_map(|undone| undone.was);
        let held = undone.chain(self.candidates.drain().map(|Reverse(held)| held)).chain(self.aside.drain(..));
        for HeldSend { event, .. } in held.filter(|held| held.sender <= bound) {
            if event.is_publication() { mail.publish_beyond_pool(core, event) } else { mail.route(core, event) }
        }
        (self.earliest, self.earliest_aside) = (Stamp::NEVER, Stamp::NEVER);
    }
}
