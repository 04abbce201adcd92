//! Bounded optimism: how far a worker may run ahead of the commit horizon.

use warphost_sdk::sync::Figures;

/// The horizon trails a worker by two or three batches even when all is well.
const BATCHES_AHEAD: u64 = 5;
/// Below this, looking at the mail costs more than the events do.
const MIN_BATCH: u32 = 8;
/// The waste is judged once in this many batches.
const BATCHES_PER_REVIEW: u64 = 32;
/// The batch shrinks when more than this share of the work is undone. Undoing an event, cancelling its sends and
/// sorting them all in again costs about ten times as much as running it.
const TOO_WASTEFUL: f64 = 0.012;
/// The batch grows when less than this share is.
const TOO_TIMID: f64 = 0.005;

/// Holds a worker within a few batches of the horizon, and sizes the batch from the work that rollbacks waste. Counting
/// events, not time, makes it independent of the model's time scale.
pub struct Throttle {
    batch: u32,
    max_batch: u32,
    reviewed: Figures,
}

impl Throttle {
    /// A limit on the batch that suits most models.
    pub const MAX_BATCH: u32 = 1024;

    /// A throttle whose batch never exceeds `max_batch`.
    pub fn new(max_batch: u32) -> Self {
        Self { batch: max_batch.min(32), max_batch, reviewed: Figures::default() }
    }

    /// The current batch, in events.
    pub fn batch(&self) -> u32 {
        self.batch
    }

    /// How many events beyond the horizon the worker may run now.
    pub fn budget(&mut self, figures: Figures) -> u32 {
        let executed = figures.executed - self.reviewed.executed;
        if executed >= BATCHES_PER_REVIEW * u64::from(self.batch) {
            let waste = (figures.undone() - self.reviewed.undone()) as f64 / executed as f64;
            if waste > TOO_WASTEFUL {
                self.batch = (self.batch - self.batch / 4).max(MIN_BATCH);
            } else if waste < TOO_TIMID {
                self.batch = self.batch.saturating_add(self.batch.div_ceil(4));
            }
            self.batch = self.batch.min(self.max_batch);
            self.reviewed = figures;
        }
        let limit = figures.allowance.min(BATCHES_AHEAD * u64::from(self.batch));
        limit.saturating_sub(figures.uncommitted).min(self.batch.into()) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn batch_after(throttle: &mut Throttle, figures: &mut Figures, committed_percent: u64) -> u32 {
        for _ in 0..100 {
            figures.executed += 100_000;
            figures.committed += 1000 * committed_percent;
            throttle.budget(*figures);
        }
        throttle.batch()
    }

    #[test]
    fn the_batch_follows_the_waste() {
        let (mut throttle, mut figures) = (Throttle::new(500), Figures::default());
        assert_eq!(batch_after(&mut throttle, &mut figures, 100), 500);
        assert_eq!(batch_after(&mut throttle, &mut figures, 99), 500);
        assert_eq!(batch_after(&mut throttle, &mut figures, 50), MIN_BATCH);
    }

    #[test]
    fn uncommitted_work_uses_up_the_budget() {
        let budget = |uncommitted, allowance| {
            Throttle::new(10).budget(Figures { executed: uncommitted, committed: 0, uncommitted, allowance })
        };
        assert_eq!([budget(0, 1000), budget(47, 1000), budget(50, 1000), budget(2, 5)], [10, 3, 0, 3]);
    }
}
