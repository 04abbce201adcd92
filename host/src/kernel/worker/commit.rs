//! Making work final, and reporting it.

use std::sync::atomic::Ordering::Relaxed;

use warphost_sdk::abi::sync::Figures;
use warphost_sdk::abi::{EntityId, Stamp};

use super::Worker;
use super::pinned::PREFETCH_DISTANCE;
use super::pool::has_surely_retracted;
use crate::kernel::base::Event;
use crate::kernel::output::{Activity, Decision};
use crate::kernel::phase::Ending;

/// The measured load counts half after this many ticks, so that a plan is made from the recent load.
const HALF_LIFE: u64 = 32;

impl Worker<'_> {
    /// False if the phase is over.
    pub(super) fn commit(&mut self, horizon: Stamp) -> bool {
        let (phase, earliest) = (self.phase, self.earliest());
        if horizon > earliest && !phase.control.is_halted() {
            let (horizon, pending) = (horizon.time, earliest.time);
            self.reject(format!("committed up to time {horizon} while an event at time {pending} was pending"));
        }
        if phase.control.is_halted() {
            return false;
        }

        let mut log = self.log.lock();
        let fence = phase.control.fence();
        let horizon = horizon.min(fence.next());
        self.horizon = self.horizon.max(horizon);
        self.safe = self.landed.min(self.horizon);
        log.final_time = log.final_time.max(self.horizon.time.min(fence.time));
        if log.first_fault().is_some_and(|fault| fault < self.horizon) {
            phase.halt(Ending::AtFault);
            return false;
        }
        let may_lag =
            self.state.pending.is_by_region() && (1..phase.control.allowance() / 2).contains(&log.uncommitted);
        if self.horizon > self.settled
            && (!may_lag || self.state.slicer.is_worth_committing(self.settled, self.horizon))
        {
            self.settled = self.horizon;
            log.commit(self.horizon, &mut self.state.commits);
            self.state.saver.commit(self.horizon, phase.control.allowance());
        }
        let uncommitted = log.uncommitted;
        drop(log);
        if self.horizon > fence {
            phase.halt(Ending::AtFence);
            return false;
        }

        self.report(uncommitted);
        match &phase.queue {
            None => self.purge_if_due(),
            Some(queue) if self.place.id.index() == 0 => {
                let mut shared = queue.lock();
                std::mem::swap(&mut shared.pending, &mut self.state.pending);
                self.purge_if_due();
                std::mem::swap(&mut shared.pending, &mut self.state.pending);
            }
            Some(_) => {}
        }
        true
    }

    fn report(&mut self, uncommitted: u64) {
        let tick = self.phase.control.ticks.load(Relaxed);
        if tick >= self.aged_tick + HALF_LIFE && self.phase.is_balanced {
            self.aged_tick += HALF_LIFE;
            self.state.age_load();
        }
        if tick != self.reported_tick || self.state.commits.has_much_to_report() || self.phase.options.is_inline {
            self.reported_tick = tick;
            let (state, time, worker) = (&mut *self.state, self.horizon.time, Some(self.place.id.0));
            state.saver.publish(|policy, value| state.commits.decide(Decision { time, worker, policy, value }));
            self.indicator.show(Activity::Output);
            self.indicator.output.set_running(true);
            let mut report = self.state.take_report(self.place.id.index(), self.settled, uncommitted);
            if let (Some(queue), 0) = (&self.phase.queue, report.worker) {
                report.counts.pending = queue.lock().pending.len() as u64;
            }
            (self.report)(report);
            self.indicator.output.set_running(false);
            self.indicator.show(Activity::Committing);
        }
    }

    /// Drops retracted timers and cancelled messages, which would otherwise pile up if they are for the far future.
    fn purge_if_due(&mut self) {
        if self.state.pending.len() > self.state.purge_at {
            self.purge();
        }
    }

    #[cold]
    fn purge(&mut self) {
        let (phase, me, locks_regions) = (self.phase, self.place.id.index(), self.locks_regions);
        if !phase.world.model().created.timers.is_empty() {
            let is_retracted = |event: &Event| {
                let id = event.to.region;
                if phase.placement.is_split(id) {
                    return has_surely_retracted(phase, me, event);
                }
                // SAFETY: as in `enter`.
                let region =
                    unsafe { if locks_regions { phase.world.try_lock(id) } else { Some(phase.world.pinned(id)) } };
                region.is_some_and(|mut region| region.is_surely_before(event) && region.has_retracted(event))
            };
            self.state.pending.sift(|events| {
                let entities: Vec<EntityId> = events.iter().skip(PREFETCH_DISTANCE).map(|event| event.to).collect();
                let mut soon = entities.into_iter();
                events.retain(|event| {
                    soon.next().inspect(|&entity| phase.world.prefetch(entity));
                    event.timer().is_none() || !is_retracted(event)
                });
            });
        }
        self.state.cancel_pairs();
        self.state.postpone_purge();
    }

    pub(super) fn figures(&mut self) -> Figures {
        let (executed_before, committed_before) = self.state.counts_before;
        let log = self.log.lock();
        let is_sliced = self.state.pending.is_by_region() && self.state.slicer.is_in_use;
        let (ahead, oldest) = match is_sliced {
            true => self.state.slicer.ahead(self.horizon, self.state.executed),
            false => (log.uncommitted, log.oldest()),
        };
        Figures {
            executed: self.state.executed - executed_before - self.state.slicer.undone(),
            committed: self.state.commits.committed - committed_before,
            uncommitted: log.uncommitted,
            ahead: ahead.min(log.uncommitted),
            oldest,
            allowance: self.phase.control.allowance(),
        }
    }
}
