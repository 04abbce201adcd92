//! Whether a worker's regions are worth *tracking*, which is to measure each one and choose its saving method. Tracking
//! costs some tens of nanoseconds an event, which a model with small states and quick events would never get back.

/// An event that is quicker than this, in seconds, keeps the undo log.
const QUICK: f64 = 5e-7;
/// An event also keeps the undo log if its before-images own no memory and take at most this many bytes.
const SMALL_IMAGES: usize = 2048;
/// The events between two timed batches (`.0`), and the most events to wait after tracking has come to nothing (`.1`).
const SAMPLING_EVENTS: (u64, u64) = (256, 1 << 22);
/// Regions are tracked for this many events before the tracking is judged.
const REVIEW_EVENTS: u64 = 8192;

/// Turns the tracking of one worker's regions on and off.
#[derive(Default)]
pub(super) struct TrackingPolicy {
    /// Whether the user's policies need tracking always on or always off.
    is_fixed: bool,
    pub(super) is_on: bool,
    /// Events until the next timed batch, or while tracking is on until it is next judged.
    left: u64,
    back_off: u64,
    /// The events since the last judgement in regions that prefer another method to the undo log.
    preferring: u64,
}

impl TrackingPolicy {
    pub(super) fn new(fixed: Option<bool>) -> Self {
        let first = SAMPLING_EVENTS.0;
        Self { is_fixed: fixed.is_some(), is_on: fixed == Some(true), left: first, back_off: first, preferring: 0 }
    }

    /// Whether the next batch should be timed.
    pub(super) fn wants_a_sample(&self) -> bool {
        !self.is_fixed && !self.is_on && self.left == 0
    }

    /// Counts a batch that was not tracked. `sample` is the batch's seconds, and the bytes of an event's before-images.
    pub(super) fn note_batch(&mut self, events: u32, sample: Option<(f64, usize)>) {
        match sample {
            _ if self.is_on || events == 0 => {}
            Some((seconds, bytes)) if seconds > QUICK * f64::from(events) && bytes > SMALL_IMAGES => {
                (self.is_on, self.left, self.preferring) = (true, REVIEW_EVENTS, 0);
            }
            Some(_) => self.left = SAMPLING_EVENTS.0,
            None => self.left = self.left.saturating_sub(events.into()),
        }
    }

    /// Counts an event of a tracked region.
    pub(super) fn note_event(&mut self, prefers_undo_log: bool) {
        if self.is_fixed || !self.is_on {
            return;
        }
        (self.left, self.preferring) = (self.left - 1, self.preferring + u64::from(!prefers_undo_log));
        if self.left == 0 {
            self.is_on = std::mem::take(&mut self.preferring) > REVIEW_EVENTS / 8;
            let longer = (4 * self.back_off).clamp(16 * REVIEW_EVENTS, SAMPLING_EVENTS.1);
            self.back_off = if self.is_on { SAMPLING_EVENTS.0 } else { longer };
            self.left = if self.is_on { REVIEW_EVENTS } else { self.back_off };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The share of many batches in which regions are tracked.
    fn share_on(tracking: &mut TrackingPolicy, seconds: f64, bytes: usize, prefers_undo_log: bool) -> f64 {
        let is_on = (0..200_000).filter(|_| {
            let (was_on, sample) = (tracking.is_on, tracking.wants_a_sample().then_some((100.0 * seconds, bytes)));
            if was_on {
                (0..100).for_each(|_| tracking.note_event(prefers_undo_log))
            } else {
                tracking.note_batch(100, sample)
            }
            was_on
        });
        is_on.count() as f64 / 200_000.0
    }

    #[test]
    fn regions_are_tracked_only_while_something_can_beat_the_undo_log() {
        let mut tracking = TrackingPolicy::new(None);
        let quick_or_small = [(1e-7, 9999), (1e-5, 100)];
        assert_eq!(quick_or_small.map(|(time, bytes)| share_on(&mut tracking, time, bytes, false)), [0.0; 2]);
        assert!(share_on(&mut tracking, 1e-5, 9999, false) > 0.99);
        assert!(share_on(&mut tracking, 1e-5, 9999, true) < 0.01);
        assert!(share_on(&mut tracking, 1e-5, 9999, false) > 0.75);
    }
}
