//! The times at which counters are sampled.

/// The times of the samples: the multiples of a spacing, from 0.
#[derive(Clone, Copy, Debug)]
pub struct Samples {
    every: f64,
    /// The spacing as a whole number over a power of ten, if it is a short decimal.
    decimal: Option<(f64, f64)>,
}

impl Samples {
    /// Only the sample at time 0.
    pub const FIRST_ONLY: Self = Self { every: f64::MAX, decimal: None };

    /// Samples with a finite spacing above zero.
    pub fn new(every: f64) -> Self {
        assert!(every > 0.0 && every.is_finite());
        let powers = std::iter::successors(Some(1.0), |power| Some(power * 10.0)).take(16);
        let mut fractions = powers.map(|power| ((every * power).round(), power));
        Self { every, decimal: fractions.find(|(digits, power)| digits / power == every) }
    }

    /// A number without the last bits of rounding, so that three steps of 0.1 make 0.3.
    pub fn tidy(number: f64) -> f64 {
        format!("{number:.14e}").parse().unwrap_or(number)
    }

    pub(crate) fn time(self, index: u64) -> f64 {
        match self.decimal {
            // This equals the result of `tidy`, without going through text.
            Some((digits, power)) if index as f64 * digits < 1e15 => index as f64 * digits / power,
            _ => Self::tidy(index as f64 * self.every),
        }
    }

    /// The time of the first sample that follows an event at this time, which is within a run.
    pub fn after(self, time: f64) -> f64 {
        self.time(self.index_after(time))
    }

    /// The index of the first sample that shows an event at this time.
    pub(crate) fn index_after(self, time: f64) -> u64 {
        let mut index = ((time / self.every) as u64).saturating_sub(1);
        while self.time(index) < time {
            index += 1;
        }
        index
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_round() {
        let samples = Samples::new(0.1);
        assert_eq!([0, 3, 7, 8, 9].map(|index| samples.time(index)), [0.0, 0.3, 0.7, 0.8, 0.9]);
    }

    #[test]
    fn the_quick_way_gives_the_same_times() {
        for every in [0.1, 0.07, 1e-7, 123.456, 1.0 / 3.0, 3e20, 0.123456789] {
            for index in (0..2000).chain([99_999_999]) {
                let through_text = Samples::tidy(index as f64 * every);
                assert_eq!(Samples::new(every).time(index), through_text, "{index} times {every}");
            }
        }
    }

    #[test]
    fn a_sample_follows_the_events_at_its_own_time() {
        let samples = Samples::new(0.1);
        let times = [0.0, 1e-300, 0.3, 0.3f64.next_up(), 0.7, 0.75];
        assert_eq!(times.map(|time| samples.index_after(time)), [0, 1, 3, 4, 7, 8]);
    }
}
