//! One event at a time, in any region of the pool: claiming it, rolling its region back, executing it tentatively, and
//! releasing it. This costs two to three times as much as an event in a batch does.
//!
//! A pinned worker's rollback comes here too: its synchronizer claims the straggler that a batch stopped at, has the
//! later events undone, and gives the straggler back.

use std::cmp::Ordering;

use warphost_sdk::abi::sync::{Claimed, Place};

use super::Access;
use super::access::MaybeLock;
use super::split::{Tried, attempt_in_split, contest};
use super::tentative::{EarliestSends, TakenEvent, Tentative};
use crate::kernel::base::{Event, Stamp, describe};
use crate::kernel::pending::PREFETCH_DISTANCE;
use crate::kernel::phase::Phase;
use crate::kernel::placement::Placement;
use crate::kernel::rollback::{Rewind, Status, Wanted};
use crate::kernel::state::{Lock, Region};
use crate::kernel::worker::core::Core;
use crate::kernel::worker::mail::{Mail, QueueClient};

/// An event that has been taken for execution.
struct Claim<'a> {
    taken: TakenEvent,
    bound: Stamp,
    lock: MaybeLock<'a>,
    /// In a split region, whether later events have yet to be undone for this one.
    is_straggler: bool,
    /// In a split region, the lock that the last attempt was refused.
    refused: Option<Lock>,
}

/// A worker's claim, if it has one, and its tentative events. Pinned workers have claims too, to roll regions back.
pub(crate) struct Claims<'a> {
    pub(crate) access: Access<'a>,
    claim: Option<Claim<'a>>,
    tentative: Tentative<'a>,
}

/// How the region's last uncommitted event is ordered against this event, and how many equal events came before it.
/// The run fails if the region has been committed past the event.
fn compare_last(phase: &Phase, region: &Region, event: &Event) -> Option<(Ordering, u32)> {
    let worker = (!region.is_surely_before(event)).then(|| region.last().worker())?;
    let mut log = phase.logs[worker].lock();
    // Each worker of a pool commits by itself, so another one may have committed past this worker's event.
    log.committed_past(event.stamp()).inspect(|&passed| phase.reject_late(event.stamp(), worker, passed));
    log.compare(region.last(), event)
}

/// Undoes an unsplit region's events, the last first, while they are `wanted`. The undone events are pending again, and
/// anti-messages follow their released messages. Returns the earliest undone event that was tentative.
fn roll_back(core: &mut Core, mail: &mut Mail, region: &mut Region, wanted: Wanted) -> Stamp {
    core.state.counts.blame_block(core.phase.placement.blocks.of(region.id()));
    if core.place.pool_size == 1 {
        let (log, frame) = (&mut *core.log.lock(), &mut core.frame);
        core.state.saver.roll_back(Rewind { region, log, frame, undone: mail.undone() }, wanted);
    } else {
        // In a pool, a region's chain of records passes through the logs of several workers.
        while core.phase.logs[region.last().worker()].lock().undo_last(region, wanted, mail.undone()) {}
    }
    mail.finish_rollback(core)
}

impl<'a> Claims<'a> {
    pub(crate) fn new(phase: &'a Phase<'a>, place: Place) -> Self {
        Self { access: Access::new(phase, place), claim: None, tentative: Tentative::new(phase, place) }
    }

    /// The earliest tentative event or held send. The worker has no claim when it is asked.
    pub(crate) fn earliest(&self) -> Stamp {
        self.tentative.earliest()
    }

    /// The next event within the bound, past any messages that cancel out.
    #[inline(always)]
    fn take_next(&mut self, core: &mut Core, mail: &mut Mail, bound: Stamp) -> Option<TakenEvent> {
        if let Some(queue) = mail.queue() {
            return queue.take(bound).map(|event| TakenEvent { event, sender: None });
        }
        loop {
            let taken = self.tentative.take_next(&mut core.events, bound)?;
            core.events.ahead(PREFETCH_DISTANCE).inspect(|soon| core.phase.world.prefetch(soon.to));
            if !(taken.event.is_anti() && core.events.annihilate(&taken.event)) {
                return Some(taken);
            }
        }
    }

    /// Takes the next event within the bound, enters its region, and says whether the event is a straggler there.
    /// Retracted timers are dropped on the way, and anti-messages that have overtaken their messages are put aside.
    pub(crate) fn claim(&mut self, core: &mut Core<'a>, mail: &mut Mail, bound: Stamp) -> Option<Claimed> {
        let (phase, bound) = (core.phase, bound.min(core.phase.control.fence()));
        while !(phase.control.is_halted() || core.is_stopped) {
            let (taken, mut lock) = (self.take_next(core, mail, bound)?, None);
            let (event, id) = (&taken.event, taken.event.to.region);
            let (is_straggler, is_retracted) = if let Some(split) = self.access.split(phase, id) {
                (split.is_straggler(phase, event), false)
            } else {
                let mut region = self.access.enter(phase, id, &mut lock);
                let is_straggler =
                    compare_last(phase, &region, event).is_some_and(|(order, _)| event.is_straggler_after(order));
                // A timer that seems retracted may have been moved by a later event, which another worker ran too soon.
                (is_straggler, !is_straggler && region.has_retracted(event))
            };
            if !is_straggler && event.is_anti() {
                mail.defer_anti(taken.event);
                if mail.queue().is_some() {
                    // Another worker has the message in hand, and nothing later can be safe until the two have met.
                    mail.post_to_queue(false);
                    return None;
                }
            } else if !is_retracted {
                let claimed = Claimed { stamp: event.stamp(), straggler: is_straggler };
                self.claim = Some(Claim { taken, bound, lock, is_straggler, refused: None });
                return Some(claimed);
            }
        }
        None
    }

    /// Ends the claim, if there is one, and puts its event back.
    pub(crate) fn give_back(&mut self, core: &mut Core, mail: &mut Mail) {
        if let Some(Claim { taken: TakenEvent { event, sender }, lock: _lock, .. }) = self.claim.take() {
            match sender {
                Some(sender) => self.tentative.put_back(event, sender),
                None => mail.route(core, event),
            }
            mail.post_to_queue(false);
        }
    }

    /// Rolls the claimed event's region back to before that event. Returns the earliest tentative event that this
    /// displaced.
    pub(crate) fn undo_later(&mut self, core: &mut Core<'a>, mail: &mut Mail) -> Stamp {
        let Some(Claim { taken: TakenEvent { event, .. }, lock, is_straggler, .. }) = &mut self.claim else {
            return Stamp::NEVER;
        };
        if let Some(split) = self.access.split(core.phase, event.to.region) {
            let excluded = split.roll_back(core, mail, event);
            *is_straggler = excluded == event.stamp();
            return excluded;
        }
        let mut region = self.access.enter(core.phase, event.to.region, lock);
        let displaced =
            roll_back(core, mail, &mut region, &|executed, _| event.is_straggler_after(executed.order(event)));
        // The region is still locked, since a timer that was put back may be due before the claimed event.
        mail.post_to_queue(true);
        displaced
    }

    /// Whether the claimed event is one of a split region.
    pub(crate) fn is_in_split(&self, placement: &Placement) -> bool {
        self.claim.as_ref().is_some_and(|claim| placement.is_split(claim.taken.event.to.region))
    }

    /// Executes the claimed event tentatively and ends the claim. In a split region it may instead fail with the stamp
    /// of a rival event, and keep the claim.
    #[inline(always)]
    pub(crate) fn execute(&mut self, core: &mut Core<'a>, mail: &mut Mail) -> Result<EarliestSends, Stamp> {
        if self.claim.as_ref().is_some_and(|claim| claim.taken.event.is_anti()) {
            // The anti-message's own message is pending again by now, and the two annihilate when they next meet.
            self.give_back(core, mail);
        }
        let (phase, Some(mut claim)) = (core.phase, self.claim.take()) else { return Ok(EarliestSends::NONE) };
        let (event, stamp) = (&claim.taken.event, claim.taken.event.stamp());
        if self.access.split(phase, event.to.region).is_some() {
            return self.execute_in_split(core, claim);
        }
        let mut region = self.access.enter(phase, event.to.region, &mut claim.lock);
        if region.has_retracted(event) {
            return Ok(EarliestSends::NONE);
        }
        let last = compare_last(phase, &region, event);
        if last.is_some_and(|(order, _)| order.is_gt()) {
            let (worker, straggler) = (core.id(), describe(stamp));
            phase.reject(format!("executed a straggler at {straggler} on worker {worker} without a rollback"));
            return Ok(EarliestSends::NONE);
        }
        let equal = last.filter(|(order, _)| order.is_eq());
        let (mut log, mut safe) = (core.log.lock(), core.horizons.safe());
        log.make_room();
        if mail.queue().is_some_and(|queue| queue.took_safe()) && stamp <= phase.control.fence() {
            safe = stamp;
            log.make_final(stamp);
        }
        core.frame.set_certain(Some(safe));
        log.execute(event.clone(), claim.taken.status(), safe, &mut region, &mut core.frame);
        core.frame.set_certain(None);
        equal.inspect(|(_, before)| log.mark_repeat(before + 1));
        core.state.counts.add_executed(1);
        let record = region.last();
        match mail.queue() {
            // Even after a fault the worker goes on, since others may be waiting for it to take the fault's ties.
            Some(queue) => queue.note_execution(record),
            None => core.is_stopped = log.is_stopped,
        }
        Ok(self.tentative.add(claim.taken, record, &log, claim.bound))
    }

    fn execute_in_split(&mut self, core: &mut Core<'a>, claim: Claim<'a>) -> Result<EarliestSends, Stamp> {
        // Locks do not order a straggler against released events, so it loses until its region has been rolled back.
        let loss = Tried::Conflict(Stamp::ZERO.previous(), None);
        match if claim.is_straggler { loss } else { attempt_in_split(core, &claim.taken) } {
            Tried::Executed(record, log) => Ok(self.tentative.add(claim.taken, record, &log, claim.bound)),
            Tried::Retracted => Ok(EarliestSends::NONE),
            Tried::Conflict(rival, refused) => {
                self.claim = Some(Claim { refused, ..claim });
                Err(rival)
            }
        }
    }

    /// Undoes the event that holds the lock which the claim was refused, if that event is later. Returns its stamp.
    pub(crate) fn displace(&mut self, core: &mut Core, mail: &mut Mail) -> Stamp {
        let Some(Claim { taken, refused: Some(lock), .. }) = &self.claim else { return Stamp::NEVER };
        let stamp = taken.event.stamp();
        contest(core, mail, *lock, stamp).filter(|&rival| rival > stamp).unwrap_or(Stamp::NEVER)
    }

    /// Undoes the tentative events after the bound, and makes the others speculative.
    pub(crate) fn release(&mut self, core: &mut Core<'a>, mail: &mut Mail, bound: Stamp) {
        let (phase, safe) = (core.phase, core.horizons.safe());
        for late in self.tentative.executed().iter().filter(|event| event.stamp > bound) {
            if late.stamp <= safe {
                return phase.reject(format!("released with a bound before the commit horizon, time {}", safe.time));
            } else if !phase.placement.is_split(late.region) && core.log.lock().is_unsettled(late.record) {
                // A region's events can only be undone last first, so other workers' late events go with this worker's.
                let is_late = |event: &Event, status| status != Status::Speculative && event.stamp() > bound;
                roll_back(core, mail, &mut self.access.enter(phase, late.region, &mut None), &is_late);
            }
        }
        if let Access::EntityLocks(_, split) = &mut self.access {
            split.release(core, mail, bound);
        }
        self.tentative.release(core, mail, bound);
        mail.queue().into_iter().for_each(QueueClient::note_release);
        mail.post_to_queue(false);
    }
}
