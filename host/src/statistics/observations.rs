//! The numbers that handlers observe. Their sums are exact, so no order of adding them changes a bit of the result.

use num_bigint::{BigInt, Sign};
use serde::{Deserialize, Serialize};
use warphost_sdk::libm::scalbn;

use super::StatisticSummary;
use super::buckets::{Bucket, quantile_of_counts};
use super::octaves::{Histogram, Octaves, octave};

/// The bits of an octave that are the exponent. The one above them is the sign.
const EXPONENT: u16 = 0x7ff;
/// A number is its significand, as a whole number, times two to the power of its exponent less this.
const BIAS: i32 = 1075;
/// How many bits a quotient gets below its point, which is enough for 53 exact ones with any count.
const GUARD_BITS: i32 = 192;

/// The sums of the significands of one octave's numbers, and of their squares.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct PowerSums {
    sum: u128,
    squares: u128,
    /// How often `squares` has wrapped around.
    carries: u64,
}

impl PowerSums {
    #[inline(always)]
    fn absorb(&mut self, other: Self) {
        let (squares, has_wrapped) = self.squares.overflowing_add(other.squares);
        (self.sum, self.squares) = (self.sum + other.sum, squares);
        self.carries += other.carries + u64::from(has_wrapped);
    }
}

/// A set of finite numbers. Snapshots store it, so its fields are only ever added to.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Observations {
    histogram: Histogram,
    sums: Octaves<PowerSums>,
}

/// A whole number times a power of two, to the precision of an `f64`.
fn real(whole: &BigInt, exponent: i32) -> f64 {
    let dropped = whole.bits().saturating_sub(64);
    let top = u64::try_from(whole.magnitude() >> dropped).expect("64 bits are left");
    // A dropped bit that is set must still tip a tie.
    let is_cut = whole.trailing_zeros().is_some_and(|zeros| zeros < dropped);
    let size = scalbn((top | u64::from(is_cut)) as f64, exponent + dropped as i32);
    if whole.sign() == Sign::Minus { -size } else { size }
}

impl Observations {
    #[inline]
    pub(crate) fn add(&mut self, value: f64) {
        // Adding zero turns -0 into 0.
        let value = value + 0.0;
        let hidden_bit = u64::from(octave(value) & EXPONENT != 0) << 52;
        let significand = u128::from(value.to_bits() & ((1 << 52) - 1) | hidden_bit);
        self.histogram.add(Bucket::of(value, 1.0));
        self.sums.entry(octave(value)).absorb(PowerSums { sum: significand, squares: significand.pow(2), carries: 0 });
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        other.histogram.buckets().into_iter().for_each(|bucket| self.histogram.add(bucket));
        other.sums.entries().iter().for_each(|&(octave, sums)| self.sums.entry(octave).absorb(sums));
    }

    /// The mean of `count` numbers, and their sample standard deviation if there are two or more.
    fn mean_and_sd(&self, count: u64) -> (f64, Option<f64>) {
        let exponent = |octave: u16| i32::from(octave & EXPONENT).max(1);
        let entries = self.sums.entries().iter().filter(|(_, sums)| sums.sum > 0);
        let least = entries.clone().map(|&(octave, _)| exponent(octave)).min().unwrap_or(0);
        let (mut sum, mut squares) = (BigInt::ZERO, BigInt::ZERO);
        for &(octave, own) in entries {
            let (sign, shift) = (if octave > EXPONENT { -1 } else { 1 }, exponent(octave) - least);
            sum += (BigInt::from(own.sum) * sign) << shift;
            squares += ((BigInt::from(own.carries) << 128u32) + own.squares) << (2 * shift);
        }
        let rounded = |whole: BigInt| real(&whole, least - BIAS - GUARD_BITS);
        let spread: BigInt = (squares * count - &sum * &sum) << (2 * GUARD_BITS);
        (rounded((sum << GUARD_BITS) / count), (count > 1).then(|| rounded((spread / count / (count - 1)).sqrt())))
    }

    pub(crate) fn summary(&self, name: &str) -> StatisticSummary {
        let buckets = self.histogram.buckets();
        let count: f64 = buckets.iter().map(|bucket| bucket.weight).sum();
        let moments = (count > 0.0).then(|| self.mean_and_sd(count as u64));
        StatisticSummary::new(name, count as u64, moments, buckets, |all, share| quantile_of_counts(all, count, share))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn of(values: &[f64]) -> Observations {
        let mut observations = Observations::default();
        values.iter().for_each(|&value| observations.add(value));
        observations
    }

    #[test]
    fn nothing_is_lost_to_rounding() {
        let moments = |values: &[f64]| (of(values).summary("").mean, of(values).summary("").sd);
        assert_eq!(moments(&[1e15 + 1.0, 1e15 + 3.0, 1e15 + 5.0]), (Some(1e15 + 3.0), Some(2.0)));
        assert_eq!(moments(&[1e300, 3.0, -1e300]).0, Some(1.0));
        assert_eq!(moments(&[0.1; 1000]), (Some(0.1), Some(0.0)));
        assert_eq!(moments(&[f64::MAX, f64::MAX]), (Some(f64::MAX), Some(0.0)));
        assert_eq!(
            [moments(&[5e-324]), moments(&[-0.0]), moments(&[])],
            [(Some(5e-324), None), (Some(0.0), None), (None, None)]
        );
        // The squares of this many significands pass 128 bits.
        assert_eq!(moments(&vec![1.75; 6_000_000]), (Some(1.75), Some(0.0)));
    }

    proptest! {
        #[test]
        fn any_split_gives_the_same_and_quantiles_are_near(
            mut values in prop::collection::vec(prop_oneof![-1e3..1e3, 99.0..101.0, Just(0.0)], 1..400),
            cut in any::<prop::sample::Index>(),
        ) {
            let (first, second) = values.split_at(cut.index(values.len()));
            let mut merged: Observations = serde_json::from_str(&serde_json::to_string(&of(second)).unwrap()).unwrap();
            merged.merge(&of(first));
            let summary = merged.summary("");
            values.sort_by(f64::total_cmp);
            prop_assert_eq!(&summary, &of(&values).summary(""));
            prop_assert_eq!((summary.min, summary.max), (values.first().copied(), values.last().copied()));
            for (share, got) in [(0.05, summary.p05), (0.5, summary.p50), (0.99, summary.p99)] {
                let rank = share * (values.len() - 1) as f64;
                let (below, above) = (values[rank as usize], values[rank.ceil() as usize]);
                let wanted = below + (above - below) * rank.fract();
                prop_assert!((got.unwrap() - wanted).abs() <= 0.008 * below.abs().max(above.abs()));
            }
        }
    }
}
