//! Bounded optimism: how far a worker may run ahead of the commit horizon.

use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use warphost_sdk::sync::{Figures, Stamp, Worker};

/// How many batches a worker may run ahead of the commit horizon. The horizon trails a worker by two or three batches
/// even when all is well.
const BATCHES_AHEAD: u64 = 5;
/// The smallest batch. With fewer events, looking at the mail costs more than the events do.
const MIN_BATCH: u32 = 8;
/// A batch that takes longer than this gains nothing, and its saved states have left the cache by the time they are
/// freed.
const LONGEST_BATCH: Duration = Duration::from_micros(80);
/// Slow events alone never make a batch smaller than this, even if it then takes longer than [`LONGEST_BATCH`].
const SLOW_BATCH: u32 = 32;
/// The share of work that rollbacks waste is reviewed once in this many batches.
const BATCHES_PER_REVIEW: u64 = 32;
/// The batch shrinks when more than this share of the work is undone. Undoing an event, cancelling its sends and
/// sorting them all in again costs about ten times as much as running it.
const SHRINK_ABOVE_WASTE: f64 = 0.012;
/// The batch grows when less than this share of the work is undone.
const GROW_BELOW_WASTE: f64 = 0.005;
/// When more than this share of the work is undone, rollbacks are probably cascading: each wrong message stays one hop
/// ahead of its anti-message, and each rollback that it causes sends more wrong messages. No batch is small enough to
/// stop a cascade, but it dies out at a worker that runs only the events at the commit horizon.
const CASCADE_WASTE: f64 = 0.8;

/// Holds a worker within a few batches of the horizon, and sizes the batch from the work that rollbacks waste. Counting
/// events, not time, makes the throttle independent of the model's time scale.
pub struct Throttle {
    batch: u32,
    max_batch: u32,
    /// How many events fit in [`LONGEST_BATCH`], according to each of the last two batches that were timed.
    fitting: [u32; 2],
    wants_timing: bool,
    /// Whether the last review found a cascade.
    is_in_cascade: bool,
    reviewed: Figures,
}

/// A throttle for each worker of a plan. The throttles outlast the workers' loops, which end whenever the run rests.
#[derive(Default)]
pub struct Throttles(Vec<Mutex<Throttle>>);

impl Throttles {
    /// Readies the throttles for a new plan of up to this many workers, whose batches never exceed `max_batch`. A
    /// worker keeps the batch size that it has found.
    pub fn renew(&mut self, workers: u32, max_batch: u32) {
        self.0.resize_with(workers as usize, || Mutex::new(Throttle::new(max_batch)));
        for throttle in self.0.iter_mut().filter_map(|throttle| throttle.get_mut().ok()) {
            *throttle = Throttle { batch: throttle.batch, ..Throttle::new(max_batch) };
        }
    }

    /// The throttle of this worker.
    pub fn of(&self, worker: &Worker) -> MutexGuard<'_, Throttle> {
        self.0[worker.place().id.index()].lock().expect("a panic in a loop ends the run")
    }
}

impl Throttle {
    /// A limit on the batch that suits most models.
    pub const MAX_BATCH: u32 = 1024;

    fn new(max_batch: u32) -> Self {
        Self {
            batch: max_batch.min(32),
            max_batch,
            fitting: [u32::MAX; 2],
            wants_timing: true,
            is_in_cascade: false,
            reviewed: Figures::default(),
        }
    }

    /// Returns the bound up to which the worker may run now, and its budget of events. Events at the commit horizon are
    /// never held back, since the horizon cannot advance until they have run.
    pub fn permit(&mut self, worker: &mut Worker, horizon: Stamp) -> (Stamp, u32) {
        let (figures, before) = (worker.figures(), self.batch);
        self.review(figures);
        if self.batch != before {
            worker.decide("batch", self.batch.into());
        }
        self.limits(figures, horizon)
    }

    /// Whether the next batch should be timed. One batch is timed for each review.
    pub fn wants_timing(&self) -> bool {
        self.wants_timing
    }

    /// Records that a batch of `events` events took `time`.
    pub fn note_timing(&mut self, events: u32, time: Duration) {
        let fitting = LONGEST_BATCH.div_duration_f64(time) * f64::from(events);
        (self.fitting, self.wants_timing) = ([self.fitting[1], fitting as u32], false);
    }

    fn limits(&self, figures: Figures, horizon: Stamp) -> (Stamp, u32) {
        let room = figures.allowance.saturating_sub(figures.uncommitted).min(self.batch.into());
        match (BATCHES_AHEAD * u64::from(self.batch)).saturating_sub(figures.ahead).min(room) as u32 {
            _ if self.is_in_cascade => (horizon, self.batch),
            0 if figures.uncommitted >= figures.allowance => (horizon, self.batch),
            // Work in the far future, done while there was no other, must not keep the worker from nearer events.
            0 => (horizon.max(figures.oldest.previous()), self.batch),
            budget => (Stamp::NEVER, budget),
        }
    }

    fn review(&mut self, figures: Figures) {
        let executed = figures.executed.saturating_sub(self.reviewed.executed);
        if executed >= BATCHES_PER_REVIEW * u64::from(self.batch) {
            let waste = figures.undone().saturating_sub(self.reviewed.undone()) as f64 / executed as f64;
            if waste > SHRINK_ABOVE_WASTE {
                self.batch = (self.batch - self.batch / 4).max(MIN_BATCH);
            } else if waste < GROW_BELOW_WASTE {
                self.batch = self.batch.saturating_add(self.batch.div_ceil(4));
            }
            // The faster of the two timings counts, since the thread may have been descheduled during the other.
            self.batch = self.batch.min(self.max_batch).min(self.fitting.into_iter().fold(SLOW_BATCH, u32::max));
            self.wants_timing = true;
            (self.is_in_cascade, self.reviewed) = (waste > CASCADE_WASTE, figures);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn batch_after(throttle: &mut Throttle, figures: &mut Figures, committed_percent: u64) -> u32 {
        for _ in 0..100 {
            figures.executed += 100_000;
            figures.committed += 1000 * committed_percent;
            throttle.review(*figures);
        }
        throttle.batch
    }

    #[test]
    fn the_batch_follows_the_waste() {
        let (mut throttle, mut figures) = (Throttle::new(500), Figures::default());
        assert_eq!(batch_after(&mut throttle, &mut figures, 100), 500);
        assert_eq!(batch_after(&mut throttle, &mut figures, 99), 500);
        assert_eq!(batch_after(&mut throttle, &mut figures, 50), MIN_BATCH);
    }

    #[test]
    fn slow_events_keep_the_batch_small() {
        let (mut throttle, mut figures) = (Throttle::new(500), Figures::default());
        let batches = [1, 1, 1000, 1000, 0].map(|microseconds| {
            throttle.note_timing(2, Duration::from_micros(microseconds));
            batch_after(&mut throttle, &mut figures, 100)
        });
        assert_eq!(batches, [500, 160, 160, SLOW_BATCH, 500]);
    }

    #[test]
    fn a_cascade_is_waited_out_at_the_horizon() {
        let (mut throttle, mut figures) = (Throttle::new(500), Figures { allowance: 99, ..Figures::default() });
        let bounds = [50, 5, 50].map(|committed_percent| {
            batch_after(&mut throttle, &mut figures, committed_percent);
            throttle.limits(figures, Stamp::ZERO).0
        });
        assert_eq!(bounds, [Stamp::NEVER, Stamp::ZERO, Stamp::NEVER]);
    }

    #[test]
    fn uncommitted_work_uses_up_the_budget() {
        let [horizon, far] = [1.0, 99.0].map(|time| Stamp { time, generation: 0 });
        let permit = |uncommitted, allowance, oldest| {
            let figures =
                Figures { executed: uncommitted, committed: 0, uncommitted, ahead: uncommitted, oldest, allowance };
            Throttle::new(10).limits(figures, horizon)
        };
        assert_eq!(permit(0, 1000, horizon), (Stamp::NEVER, 10));
        assert_eq!([permit(47, 1000, horizon), permit(2, 5, horizon)], [(Stamp::NEVER, 3); 2]);
        assert_eq!([permit(50, 1000, horizon), permit(50, 50, far)], [(horizon, 10); 2]);
        assert_eq!(permit(50, 1000, far), (far.previous(), 10));
    }
}
