//! A batch whose events are kept by region, so that each region advances through a slice of time before the next does.

use warphost_sdk::abi::sync::Ran;

use super::batch::{Batch, NOTHING_RAN};
use crate::kernel::base::Stamp;
use crate::kernel::policy::WorkerProgress;

impl<const LOGGED: bool> Batch<'_, '_, LOGGED> {
    /// As [`Self::execute`], region by region. Unless the batch speculates, each slice stays within the lookahead.
    #[inline(never)]
    pub(super) fn execute_in_slices(&mut self, mut bound: Stamp, budget: u32) -> Ran {
        let (mut ran, phase, mut has_failed) = (NOTHING_RAN, self.core.phase, false);
        let Some((start, _)) = self.core.events.first_region() else { return ran };
        let (state, regions) = (&mut *self.core.state, self.core.events.regions());
        let (executed, undone) = (state.counts.executed(), state.undone(self.log.uncommitted));
        let room = if LOGGED { phase.control.allowance() } else { u64::MAX } as f64 / 2.0 / regions as f64;
        let new_width = state.slicer.begin_batch(WorkerProgress { time: start.time, executed, undone }, regions, room);
        new_width.inspect(|&width| self.core.decide("slice", width));
        let lookahead = (!self.speculates).then_some(phase.world.model().created.lookahead);
        // After a fault the other regions still have to come as far, since one of them may fail earlier.
        while ((ran.executed < budget && !self.is_heavy()) || has_failed)
            && let Some((first, region)) = self.core.events.first_region().filter(|&(first, _)| first <= bound)
        {
            let end = self.core.state.slicer.visit(first, lookahead).min(bound);
            let (is_cached, last_for_good) =
                (phase.world.prefetch_region(region, self.core.events.focus(end)), self.last_for_good);
            let visit = self.execute(end, if has_failed { u32::MAX } else { budget - ran.executed }, is_cached);
            self.last_for_good = self.last_for_good.max(last_for_good);
            let is_broken = std::mem::take(&mut self.log.is_stopped);
            self.core.events.unfocus(!is_broken);
            ran.executed = ran.executed.saturating_add(visit.executed);
            if is_broken {
                (has_failed, bound) = (true, self.log.first_fault().map_or(bound, |fault| fault.min(bound)));
                if LOGGED {
                    break;
                }
            }
            // A straggler is dealt with once it is the worker's first event.
            if visit.met_straggler
                && let Some((stamp, _)) = self.core.events.first_region().filter(|&(_, next)| next == region)
            {
                // A logged batch undoes and commits nothing itself, so `undone` still holds.
                self.core.state.slicer.note_straggler(stamp, undone);
                ran.met_straggler = true;
                break;
            }
        }
        self.log.is_stopped = has_failed;
        if LOGGED && ran.executed > 0 {
            self.core.state.slicer.note_logged_batch(start, self.core.horizons.committed(), executed);
        }
        ran
    }
}
