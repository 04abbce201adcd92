//! Advancing one region through a slice of time before the next, so that its entities stay in the cache.

use std::collections::VecDeque;

use warphost_sdk::abi::Stamp;
use warphost_sdk::abi::sync::Ran;

use crate::kernel::output::Decision;
use crate::kernel::rollback::Log;
use crate::kernel::worker::Worker;

/// A speculative slice narrows when it makes more than this share of the work be undone, and widens below half of it.
const TOO_WASTEFUL: f64 = 0.01;
/// It does not widen beyond this many events. More gain little, and hold back the horizon.
const FULL_SLICE: f64 = 256.0;
/// The width is judged over this many events at least.
const SHORTEST_REVIEW: u64 = 1024;

/// How a worker's regions advance.
#[derive(Default)]
pub(crate) struct Slicer {
    width: f64,
    /// Whether a batch has run in slices in this phase. Claimed events never do.
    pub(crate) is_in_use: bool,
    /// Whether the region that is being visited has been prefetched whole.
    pub(crate) is_cached: bool,
    /// The latest that the worker's first event has been. A straggler from then on is due to the slices, and not to a
    /// slower worker.
    front: Stamp,
    /// While such a one is dealt with, how many events had been undone before.
    undone_before: Option<u64>,
    /// The events undone for them all, and for those under earlier plans.
    undone: (u64, u64),
    /// The visits to regions since the last review.
    visits: u64,
    /// The worker's earliest time then, and how many events it had executed and undone for slices.
    reviewed: (f64, u64, u64),
    /// For each batch that began beyond the commit horizon, where, and how many events had been executed before it.
    batches: VecDeque<(Stamp, u64)>,
}

impl Slicer {
    /// Returns whether the width has changed. `room` is for one region's uncommitted events.
    fn review(&mut self, now @ (time, executed, undone): (f64, u64, u64), regions: usize, room: f64) -> bool {
        let (events, before) = (executed - self.reviewed.1, self.width);
        if events < SHORTEST_REVIEW || self.visits < regions as u64 / 2 {
            return false;
        }
        let (waste, slice) = ((undone - self.reviewed.2) as f64 / events as f64, events as f64 / self.visits as f64);
        if waste > TOO_WASTEFUL || slice > room.min(2.0 * FULL_SLICE) {
            self.width *= 0.7;
        } else if waste < TOO_WASTEFUL / 2.0 && 2.0 * slice < room.min(FULL_SLICE) {
            // A bound or the lookahead may have kept the slices narrower than the width.
            let between_visits = (time - self.reviewed.0).max(0.0) * regions as f64 / self.visits as f64;
            self.width = 2.0
                * if self.width > 0.0 { between_visits.clamp(self.width / 2.0, self.width) } else { between_visits };
        }
        (self.visits, self.reviewed) = (0, now);
        self.width != before
    }

    /// How many of so many executed events are ahead of the horizon, and where the first batch of those began.
    pub(crate) fn ahead(&mut self, horizon: Stamp, executed: u64) -> (u64, Stamp) {
        while self.batches.front().is_some_and(|batch| batch.0 <= horizon) {
            self.batches.pop_front();
        }
        self.batches.front().map_or((0, Stamp::NEVER), |&(start, before)| (executed - before, start))
    }

    /// Each segment of the log spans a whole slice, so committing searches them all. It waits until it would find much.
    pub(crate) fn is_worth_committing(&self, settled: Stamp, horizon: Stamp) -> bool {
        !self.is_in_use || horizon.time >= settled.time + self.width / 2.0
    }

    /// The events undone for slices under the current plan.
    pub(crate) fn undone(&self) -> u64 {
        self.undone.0 - self.undone.1
    }

    /// Hears of a new plan.
    pub(crate) fn count_afresh(&mut self) {
        self.undone.1 = self.undone.0;
    }

    /// Hears that nothing is uncommitted.
    pub(crate) fn begin_phase(&mut self) {
        self.batches.clear();
        (self.is_in_use, self.front, self.undone_before) = (false, Stamp::ZERO, None);
    }
}

impl Worker<'_> {
    /// Runs a batch. Unless it `speculates`, a slice ends before any of the worker's other regions could send to it.
    #[inline(never)]
    pub(crate) fn run_slices<const LOGGED: bool>(
        &mut self,
        log: &mut Log,
        mut bound: Stamp,
        budget: u32,
        speculates: bool,
    ) -> Ran {
        let (mut ran, world) = (Ran { executed: 0, met_straggler: false }, self.phase.world);
        let Some((start, _)) = self.state.pending.first_region() else { return ran };
        self.review_slices(start, log, if LOGGED { self.phase.control.allowance() } else { u64::MAX });
        self.state.slicer.is_in_use = true;
        let mut has_failed = false;
        // After a fault the other regions still have to come as far, since one of them may fail earlier.
        while (ran.executed < budget || has_failed)
            && let Some((first, region)) = self.state.pending.first_region().filter(|&(first, _)| first <= bound)
        {
            self.state.slicer.front = self.state.slicer.front.max(first);
            let safe = Stamp { time: first.time + world.model().created.lookahead, generation: 0 }.previous();
            let wide = Stamp::end_of(first.time + self.state.slicer.width).min(Stamp::end_of(f64::MAX));
            let end = if speculates { wide } else { wide.min(safe) };
            let end = if self.state.slicer.width > 0.0 { end.max(first).min(bound) } else { first };
            let most = if has_failed { u32::MAX } else { budget - ran.executed };
            let due = self.state.pending.focus(end);
            self.state.slicer.is_cached = world.prefetch_region(region, due);
            let final_time = log.final_time;
            let visit = self.run_batch::<LOGGED>(log, end, most);
            log.final_time = log.final_time.max(final_time);
            let is_broken = std::mem::take(&mut log.is_stopped);
            self.state.pending.unfocus(!is_broken);
            self.state.slicer.visits += 1;
            ran.executed = ran.executed.saturating_add(visit.executed);
            if is_broken {
                (has_failed, bound) = (true, log.first_fault().map_or(bound, |fault| fault.min(bound)));
                if LOGGED {
                    break;
                }
            }
            // A straggler is dealt with once it is the worker's first event.
            if visit.met_straggler
                && let Some((stamp, _)) = self.state.pending.first_region().filter(|&(_, next)| next == region)
            {
                let undone =
                    self.state.executed + u64::from(ran.executed) - self.state.commits.committed - log.uncommitted;
                self.state.slicer.undone_before = (stamp >= self.state.slicer.front).then_some(undone);
                ran.met_straggler = true;
                break;
            }
        }
        (log.is_stopped, self.state.slicer.is_cached) = (has_failed, false);
        if LOGGED && ran.executed > 0 && start > self.horizon {
            self.state.slicer.ahead(self.horizon, self.state.executed);
            self.state.slicer.batches.push_back((start, self.state.executed));
        }
        ran
    }

    fn review_slices(&mut self, start: Stamp, log: &Log, allowance: u64) {
        let state = &mut *self.state;
        let (regions, undone) = (state.pending.regions(), state.executed - state.commits.committed - log.uncommitted);
        state.slicer.undone.0 += state.slicer.undone_before.take().map_or(0, |before| undone.saturating_sub(before));
        if state.slicer.review(
            (start.time, state.executed, state.slicer.undone.0),
            regions,
            allowance as f64 / 2.0 / regions as f64,
        ) {
            let (worker, value) = (Some(self.place.id.0), state.slicer.width);
            state.commits.decide(Decision { time: self.horizon.time, worker, policy: "slice", value });
        }
    }
}
