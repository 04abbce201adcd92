//! What a run reports of one of its model's statistics.

use serde::Serialize;

use super::buckets::Bucket;

/// The figures of one statistic. All but the count are missing if nothing was observed after the warm-up.
///
/// For a level, each value counts by the time for which it lasted. Quantiles are within 1% of the true ones.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StatisticSummary {
    /// The statistic's name.
    #[serde(skip)]
    pub name: String,
    /// How many observations there were; for a level, how many changes.
    pub count: u64,
    /// The mean; for a level, the average over time.
    pub mean: Option<f64>,
    /// The standard deviation. That of observations is the sample's, so it needs two of them.
    pub sd: Option<f64>,
    /// The least value.
    pub min: Option<f64>,
    /// The 5th percentile.
    pub p05: Option<f64>,
    /// The 25th percentile.
    pub p25: Option<f64>,
    /// The median.
    pub p50: Option<f64>,
    /// The 75th percentile.
    pub p75: Option<f64>,
    /// The 95th percentile.
    pub p95: Option<f64>,
    /// The 99th percentile.
    pub p99: Option<f64>,
    /// The greatest value.
    pub max: Option<f64>,
    /// The histogram, from the lowest values up.
    #[serde(skip)]
    pub(crate) buckets: Vec<Bucket>,
}

impl StatisticSummary {
    /// The names of the figures, in the order of [`Self::figures`].
    pub const FIGURES: [&str; 11] = ["count", "mean", "sd", "min", "p05", "p25", "p50", "p75", "p95", "p99", "max"];

    pub(super) fn new(
        name: &str,
        count: u64,
        mean_and_sd: Option<(f64, Option<f64>)>,
        buckets: Vec<Bucket>,
        quantile: impl Fn(&[Bucket], f64) -> f64,
    ) -> Self {
        let [p05, p25, p50, p75, p95, p99] =
            [0.05, 0.25, 0.5, 0.75, 0.95, 0.99].map(|share| (!buckets.is_empty()).then(|| quantile(&buckets, share)));
        let (min, max) = (buckets.first().map(|bucket| bucket.min), buckets.last().map(|bucket| bucket.max));
        let (mean, sd) = mean_and_sd.unzip();
        let sd = sd.flatten().filter(|sd| sd.is_finite());
        Self { name: name.into(), count, mean, sd, min, p05, p25, p50, p75, p95, p99, max, buckets }
    }

    /// All the figures.
    pub fn figures(&self) -> [Option<f64>; 11] {
        let Self { count, mean, sd, min, p05, p25, p50, p75, p95, p99, max, .. } = *self;
        [Some(count as f64), mean, sd, min, p05, p25, p50, p75, p95, p99, max]
    }
}
