//! One event at a time, in any region of the pool: taking it, rolling its region back, and executing it.

use std::cmp::Ordering;

use warphost_sdk::abi::Stamp;
use warphost_sdk::abi::sync::{Attempt, Claimed};

use super::tentative::{EarliestSends, TakenEvent};
use crate::kernel::base::Event;
use crate::kernel::rollback::Status;
use crate::kernel::state::{Lock, Region};
use crate::kernel::worker::Worker;
use crate::kernel::worker::pinned::PREFETCH_DISTANCE;

/// An event that has been taken for execution.
pub(crate) struct Claim<'a> {
    pub(crate) taken: TakenEvent,
    pub(crate) bound: Stamp,
    /// Its region, unless that is split.
    region: Option<Region<'a>>,
    /// In a split region, whether later events have yet to be undone for it.
    pub(crate) is_straggler: bool,
    /// The lock that its last attempt was refused.
    pub(crate) refused: Option<Lock>,
}

impl Worker<'_> {
    /// How the region's last uncommitted event is ordered against this one, and how many equal ones it followed.
    #[inline(always)]
    fn compare_last(&self, region: &Region, event: &Event) -> Option<(Ordering, u32)> {
        if region.is_surely_before(event) {
            return None;
        }
        self.phase.logs[region.last().worker()].lock().compare(region.last(), event)
    }

    /// The next event within the bound, past any messages that cancel out.
    #[inline(always)]
    fn take_next(&mut self, bound: Stamp) -> Option<TakenEvent> {
        if let Some(queue) = &self.phase.queue {
            return self.take_from(queue, bound);
        }
        loop {
            let taken = self.take_own(bound)?;
            if let Some(soon) = self.state.pending.ahead(PREFETCH_DISTANCE) {
                self.phase.world.prefetch(soon.to);
            }
            if !(taken.event.is_anti() && self.state.pending.annihilate(&taken.event)) {
                return Some(taken);
            }
        }
    }

    pub(crate) fn claim(&mut self, bound: Stamp) -> Option<Claimed> {
        let bound = bound.min(self.phase.control.fence());
        while !(self.phase.control.is_halted() || self.is_stopped) {
            let taken = self.take_next(bound)?;
            let (event, id) = (&taken.event, taken.event.to.region);
            let mut region = (!self.phase.placement.is_split(id)).then(|| self.enter(id));
            // A timer that seems retracted may have been moved by a later event, which another worker ran too soon.
            let straggler = match &region {
                Some(region) => {
                    self.compare_last(region, event).is_some_and(|(order, _)| event.is_straggler_after(order))
                }
                None => self.is_straggler_in_split(event),
            };
            if !straggler && event.is_anti() {
                self.early_antis.push(taken.event);
                if self.phase.queue.is_some() {
                    // Another worker has its message in hand, and nothing later can be safe until they have met.
                    self.post_to_queue();
                    return None;
                }
            } else if straggler || !region.as_mut().is_some_and(|region| region.has_retracted(event)) {
                let stamp = event.stamp();
                self.claim = Some(Claim { taken, bound, region, is_straggler: straggler, refused: None });
                return Some(Claimed { stamp, straggler });
            }
        }
        None
    }

    #[inline]
    pub(crate) fn give_back(&mut self) {
        if let Some(Claim { taken, .. }) = self.claim.take() {
            self.put_back(taken);
            self.post_to_queue();
        }
    }

    pub(crate) fn undo_later(&mut self) -> Stamp {
        let Some(mut claim) = self.claim.take() else { return Stamp::NEVER };
        let event = &claim.taken.event;
        let displaced = match &mut claim.region {
            Some(region) => self.roll_back(region, |executed, _| event.is_straggler_after(executed.order(event))),
            None => {
                let excluded = self.roll_back_split(event);
                claim.is_straggler = excluded == event.stamp();
                excluded
            }
        };
        self.claim = Some(claim);
        // While the region is still locked, since a timer that was put back may be due before this event.
        self.post_to_queue();
        displaced
    }

    /// Undoes a region's events, last first, while they are `wanted`. Returns the earliest that was tentative.
    pub(crate) fn roll_back(&mut self, region: &mut Region, wanted: impl Fn(&Event, Status) -> bool) -> Stamp {
        *self.state.rolled_back.entry(self.phase.placement.blocks.of(region.id())).or_default() += 1;
        if self.place.pool_size == 1 {
            let tools = (&mut *self.log.lock(), &mut self.frame);
            let (length, displaced) = self.state.saver.roll_back(region, wanted, tools, &mut self.scratch);
            self.finish_rollback(length);
            return displaced;
        }
        let (mut displaced, mut length) = (Stamp::NEVER, 0);
        while let Some(undone) =
            { self.phase.logs[region.last().worker()].lock().undo_last(region, &wanted, &mut self.scratch) }
        {
            length += 1;
            if undone.was_tentative {
                displaced = undone.stamp;
            }
        }
        self.finish_rollback(length);
        displaced
    }

    /// Counts a rollback, and sends on what it has left in `scratch`.
    pub(crate) fn finish_rollback(&mut self, length: u32) {
        self.state.count_rollback(length);
        for event in self.scratch.drain(..) {
            self.state.anti_messages += u64::from(event.is_anti());
            self.outbox.route(event, self.phase.placement, &mut self.state.pending);
        }
    }

    pub(crate) fn execute(&mut self) -> Stamp {
        if self.claim.as_ref().is_some_and(|claim| claim.region.is_none()) {
            self.reject("executed an event of a split region, which needs an attempt".into());
            return Stamp::NEVER;
        }
        self.execute_claim().map_or(Stamp::NEVER, |reach| reach.out_of_pool)
    }

    pub(crate) fn attempt(&mut self) -> Attempt {
        self.execute_claim().map_or_else(Attempt::Conflict, |reach| Attempt::Done(reach.in_pool))
    }

    /// Fails with the stamp of a rival.
    #[inline(always)]
    fn execute_claim(&mut self) -> Result<EarliestSends, Stamp> {
        if self.claim.as_ref().is_some_and(|claim| claim.taken.event.is_anti()) {
            // Its message is pending again by now, and they annihilate when they next meet.
            self.give_back();
        }
        let (taken, bound, mut region) = match self.claim.take() {
            Some(Claim { taken, bound, region: Some(region), .. }) => (taken, bound, region),
            Some(claim) => return self.attempt_in_split(claim),
            None => return Ok(EarliestSends::NOWHERE),
        };
        if region.has_retracted(&taken.event) {
            return Ok(EarliestSends::NOWHERE);
        }
        let equal = self.compare_last(&region, &taken.event).filter(|(order, _)| order.is_eq());
        let mut log = self.log.lock();
        log.make_room();
        let (stamp, mut safe) = (taken.event.stamp(), self.safe);
        if self.took_safe && stamp <= self.phase.control.fence() {
            (safe, log.final_time) = (stamp, log.final_time.max(stamp.time));
        }
        log.execute(taken.event.clone(), taken.status(), safe, &mut region, &mut self.frame);
        equal.inspect(|(_, before)| log.mark_repeat(before + 1));
        // Others may be waiting for this worker to take the ties of its fault from a shared queue.
        self.is_stopped = log.is_stopped && self.phase.queue.is_none();
        self.state.executed += 1;
        Ok(self.keep(taken, region.last(), &log, bound))
    }
}
