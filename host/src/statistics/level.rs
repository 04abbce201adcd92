//! A number that changes over time, such as a queue's length, and for how long it has had each value.

use serde::{Deserialize, Serialize};

use super::StatisticSummary;
use super::buckets::{Bucket, quantile_of_durations};
use super::octaves::Histogram;

/// A level is kept as a whole number of this many parts of 1, so that adding is exact and has no order.
const PARTS: f64 = (1u128 << 64) as f64;

/// What a level has been since the warm-up.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Course {
    changes: u64,
    duration: f64,
    mean: f64,
    /// The sum of the squared distances from the mean, each times its duration.
    squares: f64,
    histogram: Histogram,
}

/// A level and its course. Snapshots store it, so its fields are only ever added to.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Level {
    /// The sum of all changes, in [`PARTS`].
    sum: i128,
    /// How often `sum` has wrapped around upwards, less how often downwards.
    wraps: i64,
    /// The time of the last change.
    since: f64,
    course: Course,
}

impl Level {
    /// Adds a change, at a time that is not before that of any earlier change. Only what follows `start` is counted.
    #[inline]
    pub(crate) fn change(&mut self, time: f64, change: f64, start: f64) {
        self.pass_to(time, start);
        // Converting a whole number through `i64` is several times as fast.
        let parts =
            if change == change as i64 as f64 { i128::from(change as i64) << 64 } else { (change * PARTS) as i128 };
        let (sum, has_wrapped) = self.sum.overflowing_add(parts);
        self.sum = sum;
        self.wraps += i64::from(has_wrapped) * parts.signum() as i64;
        self.course.changes += u64::from(time > start);
    }

    #[inline]
    fn value(&self) -> f64 {
        let within = if self.sum as u64 == 0 { (self.sum >> 64) as i64 as f64 } else { self.sum as f64 / PARTS };
        within + self.wraps as f64 * PARTS
    }

    /// Counts the present value up to `time`, by West's method for weighted moments.
    #[inline]
    fn pass_to(&mut self, time: f64, start: f64) {
        let duration = time - std::mem::replace(&mut self.since, time).max(start);
        if duration > 0.0 {
            let (value, course) = (self.value(), &mut self.course);
            let distance = value - course.mean;
            course.duration += duration;
            course.mean += distance * (duration / course.duration);
            course.squares += duration * distance * (value - course.mean);
            course.histogram.add(Bucket::of(value, duration));
        }
    }

    /// Forgets the course so far, and keeps the value.
    pub(crate) fn restart(&mut self) {
        self.course = Course::default();
    }

    /// The summary of the time after `start` and up to `end`.
    pub(crate) fn summary(mut self, name: &str, start: f64, end: f64) -> StatisticSummary {
        self.pass_to(end, start);
        let Course { changes, duration, mean, squares, histogram } = self.course;
        let moments = (duration > 0.0).then(|| (mean, Some((squares / duration).max(0.0).sqrt())));
        StatisticSummary::new(name, changes, moments, histogram.buckets(), |all, share| {
            quantile_of_durations(all, duration, share)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary(changes: &[(f64, f64)], start: f64, end: f64) -> StatisticSummary {
        let mut level = Level::default();
        changes.iter().for_each(|&(time, change)| level.change(time, change, start));
        level.summary("", start, end)
    }

    #[test]
    fn each_value_counts_by_how_long_it_lasts_after_the_start() {
        // After time 2 the level is 1 for three units and 5 for one. It is 100 for no time at all.
        let got = summary(&[(0.0, 7.0), (1.0, -6.0), (5.0, 99.0), (5.0, -95.0)], 2.0, 6.0);
        assert_eq!((got.count, got.mean, got.sd), (2, Some(2.0), Some(3f64.sqrt())));
        assert_eq!([got.min, got.p75, got.p95, got.max], [1.0, 1.0, 5.0, 5.0].map(Some));
        assert_eq!(summary(&[(0.0, 1.0)], 3.0, 3.0).mean, None);
    }

    #[test]
    fn changes_that_cancel_leave_nothing_even_past_the_range_of_the_sum() {
        let changes = [0.1, 0.2, 9e18, 9e18, 9e18, -0.1, -9e18, -0.2, -9e18, -9e18].map(|change| (0.0, change));
        assert_eq!(summary(&changes, -1.0, 1.0).max, Some(0.0));
        assert_eq!(summary(&changes[2..5], -1.0, 1.0).max, Some(27e18));
    }
}
