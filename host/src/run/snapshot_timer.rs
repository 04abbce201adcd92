//! When the next of a run's periodic snapshots is due.

use std::time::{Duration, Instant};

/// The most that a slow snapshot stretches a short interval to.
const LONGEST_STRETCH: Duration = Duration::from_secs(1);

/// The timer of `--snapshot-every`. It counts from the end of the last snapshot, and waits at least as long as that one
/// held the run up. Otherwise a short interval could pass while the workers restart, and leave no time for events.
pub(super) struct SnapshotTimer {
    pub(super) every: Duration,
    /// When the last snapshot was finished, and how many events the workers had committed by then.
    since: Instant,
    committed: u64,
    /// How long the last snapshot took, from when it fell due.
    last_pause: Duration,
    /// When the next snapshot was first found to be due.
    due_since: Option<Instant>,
}

impl SnapshotTimer {
    pub(super) fn new(every: Duration, now: Instant, committed: u64) -> Self {
        Self { every, since: now, committed, last_pause: Duration::ZERO, due_since: None }
    }

    /// Whether a snapshot is due. None is due before another event has been committed.
    pub(super) fn is_due(&mut self, now: Instant, committed: u64) -> bool {
        let interval = self.every.max(self.last_pause.min(LONGEST_STRETCH));
        if committed != self.committed && now - self.since >= interval {
            self.due_since.get_or_insert(now);
        }
        self.due_since.is_some()
    }

    /// Starts the next interval, after a snapshot.
    pub(super) fn restart(&mut self, now: Instant, committed: u64) {
        let last_pause = self.due_since.map_or(Duration::ZERO, |due_since| now - due_since);
        *self = Self { last_pause, ..Self::new(self.every, now, committed) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_snapshot_leaves_as_much_time_for_events_up_to_a_second() {
        let start = Instant::now();
        let at = |milliseconds| start + Duration::from_millis(milliseconds);
        let mut timer = SnapshotTimer::new(Duration::from_millis(10), start, 0);
        assert!(!timer.is_due(at(9), 1) && !timer.is_due(at(50), 0));
        assert!(timer.is_due(at(100), 1) && timer.is_due(at(200), 2));

        timer.restart(at(400), 2);
        assert!(!timer.is_due(at(699), 3) && timer.is_due(at(700), 3));

        timer.restart(at(60_000), 3);
        assert!(!timer.is_due(at(60_999), 4) && timer.is_due(at(61_000), 4));
    }
}
