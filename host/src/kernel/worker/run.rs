//! Running a batch of pinned regions' events: the hot path.

use std::sync::atomic::Ordering::Relaxed;

use warphost_sdk::abi::Stamp;
use warphost_sdk::abi::sync::{Place, Ran};

use super::Worker;
use crate::kernel::event::Event;
use crate::kernel::log::{Fault, Link, Log, Sends, Status};
use crate::kernel::world::Region;

/// How many events ahead an entity is prefetched: about one trip to memory.
pub(super) const PREFETCH_DISTANCE: usize = 8;

impl<'a> Worker<'a> {
    pub(super) fn run(&mut self, bound: Stamp, budget: u32, for_good: bool) -> Option<Ran> {
        let control = &self.phase.control;
        if self.place.pool_size > 1 || self.tentative.earliest() < Stamp::NEVER {
            self.reject("ran a batch on a worker that shares its regions or has tentative events".into());
        }
        if control.is_halted() {
            return None;
        }
        let mut log = self.log.lock();
        let bound = bound.min(control.fence());
        let ran = if log.faults.iter().any(|fault| fault.link == Link::NONE) {
            Ran { executed: 0, met_straggler: false }
        } else if for_good && log.uncommitted == 0 {
            self.run_for_good(&mut log, bound, budget)
        } else {
            // An event that is safe is logged all the same while earlier ones are uncommitted, to commit in order.
            match control.allowance.load(Relaxed).saturating_sub(log.uncommitted) {
                room if for_good || room >= budget.into() => self.speculate(&mut log, bound, budget),
                0 => self.speculate(&mut log, bound.min(self.horizon), budget),
                room => self.speculate(&mut log, bound, room as u32),
            }
        };
        self.desk.executed += u64::from(ran.executed);
        Some(ran)
    }

    /// The next event within the bound that is not a retracted timer or an annihilated pair, with its region.
    #[inline(always)]
    fn next_pinned(&mut self, bound: Stamp) -> Option<(Event, Region<'a>)> {
        loop {
            let event = self.desk.pending.pop_if(|next| next.time < bound.time || next.stamp() <= bound)?;
            if let Some(soon) = self.desk.pending.ahead(PREFETCH_DISTANCE) {
                self.phase.world.prefetch(soon.to);
            }
            // `run` has checked the size of the pool; saying so here takes the locking out of the loop.
            let mut region = Self::enter(self.phase, Place { pool_size: 1, ..self.place }, event.to.region);
            if !(region.has_retracted(&event) || event.anti && self.desk.annihilate(&event)) {
                return Some((event, region));
            }
        }
    }

    fn run_for_good(&mut self, log: &mut Log, bound: Stamp, budget: u32) -> Ran {
        let (mut executed, mut last_time) = (0, log.final_time);
        while executed < budget
            && let Some((event, mut region)) = self.next_pinned(bound)
        {
            if event.anti {
                self.orphans.push(event);
                continue;
            }
            executed += 1;
            last_time = event.time;
            let (effects, desk) = (&mut self.effects, &mut *self.desk);
            if !region.handle(&event, &mut self.frame, effects, false) {
                log.faults.push(Fault { event, message: self.frame.take_fault(), link: Link::NONE });
                break;
            }
            desk.ledger.enter(&event);
            Sends(&effects.sends, &effects.long_payloads)
                .for_each(|sent| self.outbox.route(sent, self.phase.placement, &mut desk.pending));
            effects.sends.clear();
            if effects.deltas.len() | effects.rows.len() | effects.long_payloads.len() != 0 {
                desk.ledger.enter_output(&event, 0, &effects.deltas, &mut effects.rows);
                effects.deltas.clear();
                effects.rows.clear();
                effects.long_payloads.clear();
            }
        }
        log.final_time = log.final_time.max(last_time);
        Ran { executed, met_straggler: false }
    }

    fn speculate(&mut self, log: &mut Log, bound: Stamp, budget: u32) -> Ran {
        let mut executed = 0;
        while executed < budget
            && let Some((event, mut region)) = self.next_pinned(bound)
        {
            // A straggler is noticed here and not when it arrives, since by now its region is in the cache.
            if !region.is_surely_before(&event) || event.anti {
                if log.compare(region.last(), &event).is_some_and(|(order, _)| event.is_straggler_after(order)) {
                    self.desk.pending.push(event);
                    return Ran { executed, met_straggler: true };
                } else if event.anti {
                    self.orphans.push(event);
                    continue;
                }
            }
            executed += 1;
            log.execute(event, Status::Speculative, &mut region, &mut self.frame)
                .for_each(|sent| self.outbox.route(sent, self.phase.placement, &mut self.desk.pending));
        }
        Ran { executed, met_straggler: false }
    }
}
