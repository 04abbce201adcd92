//! The width of *slices*. Where a worker keeps its events by region, it advances one region through a slice of
//! simulated time before it visits the next, so that the region's entities stay in the cache. Wider slices use the
//! cache better, but when they are speculative the worker's own regions send each other more stragglers.

use std::collections::VecDeque;

use crate::kernel::base::Stamp;

/// A speculative slice narrows when it causes more than this share of the work to be undone, and widens below half of
/// it.
const TOO_WASTEFUL: f64 = 0.01;
/// A slice does not widen beyond this many events. More gain little, and hold back the commit horizon.
const FULL_SLICE: f64 = 256.0;
/// The width is judged over this many events at least.
const SHORTEST_REVIEW: u64 = 1024;

/// The time of a worker's first pending event, and how many events it has executed and undone.
#[derive(Default)]
pub(crate) struct WorkerProgress {
    pub(crate) time: f64,
    pub(crate) executed: u64,
    pub(crate) undone: u64,
}

/// Adapts the width of one worker's slices to how many events they hold and how much work they cause to be undone.
#[derive(Default)]
pub(crate) struct Slicer {
    width: f64,
    /// Whether `--event-set auto` has found that the model suits slices while its events run for good.
    suits_model: bool,
    /// Whether a batch of this phase has been speculative, and whether one has run in slices.
    has_speculated: bool,
    is_in_use: bool,
    /// The latest that the worker's first pending event has been. A straggler at or after this stamp is caused by the
    /// slices, and not by a slower worker.
    front: Stamp,
    /// While a straggler caused by the slices is being rolled back, how many events the worker had undone before it.
    undone_before_straggler: Option<u64>,
    /// The events undone because of slices, in all and before the current plan.
    undone: u64,
    undone_before_plan: u64,
    /// The visits to regions since the last review.
    visits: u64,
    reviewed: WorkerProgress,
    /// For each batch that began beyond the commit horizon, where it began and how many events were executed before it.
    batches: VecDeque<(Stamp, u64)>,
}

impl Slicer {
    pub(crate) fn set_suits_model(&mut self, suits_model: bool) {
        self.suits_model = suits_model;
    }

    /// Whether the next batch should have its events kept by region, if that is left to the slicer. Speculation in
    /// slices is slower than in one event set, so the answer is no from the first speculative batch of a phase on.
    pub(crate) fn wants_events_by_region(&mut self, for_good: bool) -> Option<bool> {
        self.has_speculated |= !for_good;
        self.suits_model.then_some(!self.has_speculated)
    }

    /// Whether a batch of this phase has run in slices. Claimed events never do.
    pub(crate) fn is_in_use(&self) -> bool {
        self.is_in_use
    }

    /// Hears that a batch starts. Returns the new width, if that changes. `room` is the number of uncommitted events
    /// that one region may have.
    pub(crate) fn begin_batch(&mut self, now: WorkerProgress, regions: usize, room: f64) -> Option<f64> {
        let WorkerProgress { time, executed, undone } = now;
        self.is_in_use = true;
        self.undone += self.undone_before_straggler.take().map_or(0, |before| undone.saturating_sub(before));
        let (events, before) = (executed - self.reviewed.executed, self.width);
        if events < SHORTEST_REVIEW || self.visits < regions as u64 / 2 {
            return None;
        }
        let waste = (self.undone - self.reviewed.undone) as f64 / events as f64;
        let slice = events as f64 / self.visits as f64;
        if waste > TOO_WASTEFUL || slice > room.min(2.0 * FULL_SLICE) {
            self.width *= 0.7;
        } else if waste < TOO_WASTEFUL / 2.0 && 2.0 * slice < room.min(FULL_SLICE) {
            // A bound or the lookahead may have kept the slices narrower than the width.
            let between_visits = (time - self.reviewed.time).max(0.0) * regions as f64 / self.visits as f64;
            self.width = 2.0 * if before > 0.0 { between_visits.clamp(before / 2.0, before) } else { between_visits };
        }
        (self.visits, self.reviewed) = (0, WorkerProgress { time, executed, undone: self.undone });
        (self.width != before).then_some(self.width)
    }

    /// Counts a visit to the region that has the worker's first event, and returns where its slice ends. With a
    /// `lookahead`, the slice ends before any of the worker's other regions could send to this one.
    pub(crate) fn visit(&mut self, first: Stamp, lookahead: Option<f64>) -> Stamp {
        (self.front, self.visits) = (self.front.max(first), self.visits + 1);
        let end = Stamp::end_of((first.time + self.width).min(f64::MAX));
        let safe = lookahead.map_or(end, |lookahead| Stamp { time: first.time + lookahead, generation: 0 }.previous());
        if self.width > 0.0 { end.min(safe).max(first) } else { first }
    }

    /// Hears that a batch has stopped at a straggler with this stamp, and how many events the worker has undone so far.
    pub(crate) fn note_straggler(&mut self, stamp: Stamp, undone: u64) {
        self.undone_before_straggler = (stamp >= self.front).then_some(undone);
    }

    /// Hears that a logged batch began at `start`, when the worker had executed this many events.
    pub(crate) fn note_logged_batch(&mut self, start: Stamp, horizon: Stamp, executed: u64) {
        self.ahead(horizon, executed);
        self.batches.extend((start > horizon).then_some((start, executed)));
    }

    /// How many of the `executed` events are in batches that began beyond the horizon, and where the first such batch
    /// began.
    pub(crate) fn ahead(&mut self, horizon: Stamp, executed: u64) -> (u64, Stamp) {
        while self.batches.front().is_some_and(|batch| batch.0 <= horizon) {
            self.batches.pop_front();
        }
        self.batches.front().map_or((0, Stamp::NEVER), |&(start, before)| (executed - before, start))
    }

    /// Whether fossil collection from one horizon to another would find enough to do. Each segment of the log spans a
    /// whole slice, so collecting searches all segments.
    pub(crate) fn is_worth_collecting(&self, from: Stamp, to: Stamp) -> bool {
        !self.is_in_use || to.time >= from.time + self.width / 2.0
    }

    /// The events undone because of slices under the current plan.
    pub(crate) fn undone(&self) -> u64 {
        self.undone - self.undone_before_plan
    }

    pub(crate) fn begin_plan(&mut self) {
        self.undone_before_plan = self.undone;
    }

    pub(crate) fn begin_phase(&mut self) {
        self.batches.clear();
        (self.is_in_use, self.has_speculated, self.front, self.undone_before_straggler) =
            (false, false, Stamp::ZERO, None);
    }
}
