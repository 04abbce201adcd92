//! The clock of a model that moves in steps.

/// Turns the numbers of steps into times and back.
///
/// Adding steps up drifts, and multiplying does not keep a whole step of lookahead: `13.0 * 0.1` is less than
/// `12.0 * 0.1 + 0.1`. So schedule with [`Context::send_at`](super::Context::send_at) for [`Self::time`], and declare
/// [`Self::lookahead`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepClock {
    length: f64,
}

impl StepClock {
    /// A clock whose steps are this long. Step 0 is at time 0.
    pub const fn new(length: f64) -> Self {
        Self { length }
    }

    /// The time of a step.
    #[inline]
    pub fn time(self, step: u64) -> f64 {
        step as f64 * self.length
    }

    /// The step that is nearest to a time.
    #[inline]
    pub fn step(self, time: f64) -> u64 {
        (time / self.length + 0.5) as u64
    }

    /// The lookahead to declare: the length of a step, less a margin for rounding that suffices for the first 2^31
    /// steps.
    pub fn lookahead(self) -> f64 {
        let is_exact = self.length.to_bits().trailing_zeros() >= 32;
        if is_exact { self.length } else { self.length * (1.0 - 1e-6) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_next_step_is_never_within_the_lookahead() {
        for clock in [0.1, 0.3, 0.5, 1.0 / 3.0, 7.0, 1e-7].map(StepClock::new) {
            for step in (0..5000).chain((1 << 31) - 5000..1 << 31) {
                assert!(clock.time(step + 1) >= clock.time(step) + clock.lookahead());
                assert_eq!(clock.step(clock.time(step)), step);
            }
        }
        assert_eq!(StepClock::new(0.5).lookahead(), 0.5);
    }
}
