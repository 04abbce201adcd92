//! Histograms as sorted lists of narrow buckets: their quantiles, and their coarser bins for a chart.

use serde::{Deserialize, Serialize};

/// How many of an `f64`'s lowest bits may differ within a bucket. Seven bits of the fraction are left, so the numbers
/// in a bucket differ by under 0.8%.
pub(super) const MOST_IGNORED_BITS: u32 = 45;

/// The bits of a number, changed so that they have the numbers' order.
#[inline(always)]
pub(super) fn ordered_bits(value: f64) -> u64 {
    let bits = value.to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

/// The numbers of a narrow range. The least and the greatest are known exactly, so whole numbers stay whole.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bucket {
    pub(crate) min: f64,
    pub(crate) max: f64,
    /// How many numbers there are; or for a level, for how long it had them.
    pub(crate) weight: f64,
}

impl Bucket {
    pub(super) const EMPTY: Self = Self { min: f64::INFINITY, max: f64::NEG_INFINITY, weight: 0.0 };

    #[inline(always)]
    pub(super) fn of(value: f64, weight: f64) -> Self {
        Self { min: value, max: value, weight }
    }

    #[inline(always)]
    pub(super) fn absorb(&mut self, other: Self) {
        // These comparisons are one instruction each, where `f64::min` takes several to look for NaN.
        self.min = if self.min < other.min { self.min } else { other.min };
        self.max = if self.max > other.max { self.max } else { other.max };
        self.weight += other.weight;
    }

    fn at(&self, share: f64) -> f64 {
        (self.min + (self.max - self.min) * share).clamp(self.min, self.max)
    }
}

/// The first bucket at whose end the weight so far passes a test, or else the last; and the weight before it.
fn find(buckets: &[Bucket], is_enough: impl Fn(f64) -> bool) -> (&Bucket, f64) {
    let mut before = 0.0;
    for bucket in &buckets[..buckets.len() - 1] {
        if is_enough(before + bucket.weight) {
            return (bucket, before);
        }
        before += bucket.weight;
    }
    (&buckets[buckets.len() - 1], before)
}

/// A quantile of `count` numbers, of which there is at least one. It lies between the two nearest numbers, as with the
/// defaults of R and NumPy.
pub(super) fn quantile_of_counts(buckets: &[Bucket], count: f64, share: f64) -> f64 {
    let at_rank = |rank: f64| {
        let (bucket, before) = find(buckets, |so_far| so_far > rank);
        bucket.at((rank - before) / (bucket.weight - 1.0).max(1.0))
    };
    let rank = (count - 1.0) * share;
    let (below, above) = (at_rank(rank.floor()), at_rank(rank.ceil()));
    (below + (above / 2.0 - below / 2.0) * rank.fract() * 2.0).clamp(below, above)
}

/// The least value that a level was at or below for this share of the `total` time, which is above zero.
pub(super) fn quantile_of_durations(buckets: &[Bucket], total: f64, share: f64) -> f64 {
    let (bucket, before) = find(buckets, |so_far| so_far >= share * total);
    bucket.at((share * total - before) / bucket.weight)
}

/// One bar of a histogram in a chart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bin {
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// The bin's share of all the weight.
    pub(crate) share: f64,
}

/// A histogram with a few bins of one width, for a chart.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bins {
    /// The bins that are not empty, from the lowest up.
    pub(crate) bins: Vec<Bin>,
    /// Whether all the values are whole numbers. The bins then have a whole width, and their edges lie halfway between two.
    pub(crate) is_whole: bool,
}

impl Bins {
    /// Several histograms in the same bins, of which there are at most `most`.
    pub(crate) fn alike(histograms: &[&[Bucket]], most: usize) -> Vec<Self> {
        let ends = || histograms.iter().flat_map(|buckets| *buckets).flat_map(|bucket| [bucket.min, bucket.max]);
        let range = (ends().fold(f64::INFINITY, f64::min), ends().fold(f64::NEG_INFINITY, f64::max));
        let is_whole = ends().all(|value| value.fract() == 0.0 && value.abs() < 1e15);
        histograms.iter().map(|buckets| Self { bins: bins(buckets, range, is_whole, most), is_whole }).collect()
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = f64> {
        self.bins.iter().flat_map(|bin| [bin.low, bin.high])
    }

    /// The largest share of a bin.
    pub(crate) fn tallest(&self) -> f64 {
        self.bins.iter().map(|bin| bin.share).fold(0.0, f64::max)
    }
}

/// At most `most` bins that cover a range. A bucket that spans several bins is spread evenly over them.
fn bins(buckets: &[Bucket], (min, max): (f64, f64), is_whole: bool, most: usize) -> Vec<Bin> {
    let (start, width) = match max / most as f64 - min / most as f64 {
        width if is_whole => (min - 0.5, (width + 1.0 / most as f64).ceil()),
        width if width > 0.0 => (min, width),
        _ => (min - min.abs().max(1.0) / 40.0, min.abs().max(1.0) / 20.0),
    };
    let (mut weights, total) = (vec![0.0; most], buckets.iter().map(|bucket| bucket.weight).sum::<f64>());
    let place = |value: f64| ((value - start) / width).clamp(0.0, most as f64 - 1e-9);
    for bucket in buckets {
        let (from, to) = (place(bucket.min), place(bucket.max));
        for (bin, weight) in weights.iter_mut().enumerate().take(to as usize + 1).skip(from as usize) {
            let overlap = to.min(bin as f64 + 1.0) - from.max(bin as f64);
            *weight += bucket.weight * if to > from { overlap / (to - from) } else { 1.0 };
        }
    }
    let bin = |(index, weight): (usize, f64)| {
        let low = start + width * index as f64;
        (weight > 0.0).then_some(Bin { low, high: low + width, share: weight / total })
    };
    weights.into_iter().enumerate().filter_map(bin).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_get_whole_bins() {
        let buckets = [Bucket::of(0.0, 6.0), Bucket::of(1.0, 1.0), Bucket::of(9.0, 1.0)];
        let shares =
            |most| bins(&buckets, (0.0, 9.0), true, most).iter().map(|bin| (bin.low, bin.share)).collect::<Vec<_>>();
        assert_eq!(shares(10), [(-0.5, 0.75), (0.5, 0.125), (8.5, 0.125)]);
        assert_eq!(shares(4), [(-0.5, 0.875), (8.5, 0.125)]);
    }

    #[test]
    fn a_wide_bucket_is_spread_over_its_bins() {
        let spread = bins(&[Bucket { min: 1.0, max: 4.0, weight: 9.0 }], (0.0, 4.0), false, 2);
        assert!((spread[0].share - 1.0 / 3.0).abs() < 1e-6 && (spread[1].share - 2.0 / 3.0).abs() < 1e-6);
    }
}
