//! One number from each run of a sweep: their mean with its interval, and their quantiles.

use super::buckets::{Bucket, MOST_IGNORED_BITS, ordered_bits, quantile_of_counts};

/// Quantiles are exact up to this many different values. More share buckets.
const MOST_BUCKETS: usize = 1024;
/// How many values wait to be sorted into the buckets together.
const BATCH: usize = 256;

/// The 97.5th percentile of Student's t distribution.
fn t_quantile(degrees_of_freedom: u64) -> f64 {
    const FIRST: [f64; 30] = [
        12.70620474,
        4.30265273,
        3.18244631,
        2.77644511,
        2.57058184,
        2.44691185,
        2.36462425,
        2.30600414,
        2.26215716,
        2.22813885,
        2.20098516,
        2.17881283,
        2.16036866,
        2.14478669,
        2.13144955,
        2.1199053,
        2.10981558,
        2.10092204,
        2.09302405,
        2.08596345,
        2.07961384,
        2.07387307,
        2.06865761,
        2.06389856,
        2.05953855,
        2.05552944,
        2.05183052,
        2.04840714,
        2.04522964,
        2.04227246,
    ];
    // Beyond the table, Fisher's expansion around the normal quantile is right to seven decimals.
    let (z, inverse) = (1.959_963_984_540_054_f64, 1.0 / degrees_of_freedom as f64);
    let polynomial = |x: f64, coefficients: &[f64]| coefficients.iter().fold(0.0, |sum, next| sum * x + next);
    let terms = [
        polynomial(z * z, &[79.0, 776.0, 1482.0, -1920.0, -945.0]) / 92160.0,
        polynomial(z * z, &[3.0, 19.0, 17.0, -15.0]) / 384.0,
        polynomial(z * z, &[5.0, 16.0, 3.0]) / 96.0,
        polynomial(z * z, &[1.0, 1.0]) / 4.0,
        1.0,
    ];
    FIRST.get(degrees_of_freedom as usize - 1).copied().unwrap_or_else(|| z * polynomial(inverse, &terms))
}

/// A mean of independent runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub(crate) mean: f64,
    /// The sample standard deviation, if there are two runs or more.
    pub(crate) sd: Option<f64>,
    /// Half the width of the mean's 95% t interval, if there are two runs or more.
    pub(crate) margin: Option<f64>,
}

impl Estimate {
    /// The ends of the 95% interval.
    pub(crate) fn interval(&self) -> Option<(f64, f64)> {
        self.margin.map(|margin| (self.mean - margin, self.mean + margin))
    }
}

/// The sums that give a mean and its interval. They are sums of differences from the first value, so that little
/// precision is lost in the variance.
#[derive(Clone, Copy, Default)]
pub(crate) struct Moments {
    pub(crate) count: u64,
    first: f64,
    sum: f64,
    squares: f64,
}

impl Moments {
    pub(crate) fn add(&mut self, value: f64) {
        if self.count == 0 {
            self.first = value;
        }
        let difference = value - self.first;
        (self.count, self.sum, self.squares) =
            (self.count + 1, self.sum + difference, self.squares + difference * difference);
    }

    /// `None` if there is no value.
    pub(crate) fn estimate(&self) -> Option<Estimate> {
        let (Self { first, sum, squares, .. }, count) = (*self, self.count as f64);
        let sd = (self.count > 1).then(|| ((squares - sum * sum / count) / (count - 1.0)).max(0.0).sqrt());
        let margin = sd.map(|sd| t_quantile(self.count - 1) * sd / count.sqrt());
        // The second form rounds only once where the values are whole numbers.
        let mean = if sum == 0.0 { first } else { (first * count + sum) / count };
        (self.count > 0).then_some(Estimate { mean, sd, margin })
    }
}

/// Values in order, for their quantiles. Its buckets are as narrow as their number allows, and under 0.8% wide.
#[derive(Clone, Default)]
pub(crate) struct Ranking {
    buckets: Vec<Bucket>,
    /// How many of the lowest bits may differ within a bucket.
    ignored_bits: u32,
    waiting: Vec<f64>,
    count: u64,
}

impl Ranking {
    #[inline]
    pub(crate) fn add(&mut self, value: f64) {
        // Adding zero turns -0 into 0.
        self.waiting.push(value + 0.0);
        self.count += 1;
        if self.waiting.len() >= BATCH.max(self.buckets.len()) {
            self.sort_in();
        }
    }

    fn sort_in(&mut self) {
        if self.waiting.is_empty() {
            return;
        }
        self.waiting.sort_unstable_by_key(|&value| ordered_bits(value));
        let equal_values = self.waiting.chunk_by(|a, b| a == b);
        self.buckets.extend(equal_values.map(|equal| Bucket::of(equal[0], equal.len() as f64)));
        self.waiting.clear();
        self.buckets.sort_by_key(|bucket| ordered_bits(bucket.min));
        loop {
            let key = |bucket: &Bucket| ordered_bits(bucket.min) >> self.ignored_bits;
            self.buckets.dedup_by(|next, kept| (key(next) == key(kept)).then(|| kept.absorb(*next)).is_some());
            if self.buckets.len() <= MOST_BUCKETS || self.ignored_bits == MOST_IGNORED_BITS {
                return;
            }
            self.ignored_bits += 1;
        }
    }

    /// The histogram, from the lowest values up.
    pub(crate) fn buckets(&mut self) -> &[Bucket] {
        self.sort_in();
        &self.buckets
    }

    /// The quantiles at these shares, or `None` if there is no value.
    pub(crate) fn quantiles<const N: usize>(&mut self, shares: [f64; N]) -> Option<[f64; N]> {
        let (count, buckets) = (self.count, self.buckets());
        (count > 0).then(|| shares.map(|share| quantile_of_counts(buckets, count as f64, share)))
    }
}

/// The values that one measure has had in the runs of a point.
#[derive(Clone, Default)]
pub(crate) struct Sample {
    pub(crate) moments: Moments,
    pub(crate) ranking: Ranking,
}

impl Sample {
    pub(crate) fn add(&mut self, value: f64) {
        self.moments.add(value);
        self.ranking.add(value);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_is_students() {
        for (degrees, wanted) in [(1, 12.706_205), (30, 2.042_272), (31, 2.039_513), (199, 1.971_957)] {
            assert!((t_quantile(degrees) - wanted).abs() < 1e-6, "{degrees}");
        }
        let mut moments = Moments::default();
        [1e9 + 1.0, 1e9 + 3.0, 1e9 + 5.0].into_iter().for_each(|value| moments.add(value));
        let Estimate { mean, sd, margin } = moments.estimate().unwrap();
        assert!((mean, sd) == (1e9 + 3.0, Some(2.0)) && (margin.unwrap() - 4.968_275).abs() < 1e-6);
    }

    #[test]
    fn few_values_have_exact_quantiles_and_many_take_bounded_memory() {
        let ranked = |count: u32, value: fn(f64) -> f64| {
            let mut ranking = Ranking::default();
            (0..count).for_each(|index| ranking.add(value((u64::from(index) * 7919 % u64::from(count)) as f64)));
            (ranking.quantiles([0.0, 0.25, 0.95]).unwrap(), ranking.buckets().len())
        };
        assert_eq!(ranked(1001, |rank| 1e9 + rank * rank), ([1e9, 1e9 + 62_500.0, 1e9 + 902_500.0], 1001));
        let ([least, quarter, most], buckets) = ranked(100_001, |rank| rank * rank);
        assert!(least == 0.0 && (quarter / 625e6 - 1.0).abs() < 0.008 && (most / 9025e6 - 1.0).abs() < 0.008);
        assert!(buckets < 34 * 128, "{buckets}");
    }
}
