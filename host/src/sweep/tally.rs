//! The mean and the spread of the counters over a point's runs.

use serde::{Deserialize, Serialize};

/// The sums for one counter at one time. They are sums of differences from the first run's value, so that little
/// precision is lost when the variance is worked out.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Sums {
    first: i64,
    sum: i128,
    squares: f64,
}

/// For each counter, its mean over some runs, and its standard deviation if there are at least two runs.
pub(super) type MeansAndSds = Vec<(f64, Option<f64>)>;

/// The sums for all counters at one time, over the runs that have been added. Archives store it in an encoding that has
/// no names, so its fields never change.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Tally {
    pub(super) runs: u64,
    counters: Vec<Sums>,
    /// The figures that the sums were worked out from, until a run is added. Working them out again could change their
    /// last bits.
    #[serde(default)]
    given: Option<MeansAndSds>,
}

impl Tally {
    /// The tally of runs of which only the means and the standard deviations are known.
    pub(super) fn from_statistics(runs: u64, statistics: MeansAndSds) -> Self {
        let count = runs as f64;
        let sums = |&(mean, sd): &(f64, Option<f64>)| {
            let sum = ((mean - mean.round()) * count).round();
            let squares = (sd.unwrap_or(0.0).powi(2) * (count - 1.0) + sum * sum / count).round();
            Sums { first: mean.round() as i64, sum: sum as i128, squares }
        };
        Self { runs, counters: statistics.iter().map(sums).collect(), given: Some(statistics) }
    }

    /// Adds one run's counters. The last bits of the standard deviation depend on the order in which runs are added.
    pub(super) fn add(&mut self, counters: &[i64]) {
        if self.runs == 0 {
            self.counters = counters.iter().map(|&first| Sums { first, sum: 0, squares: 0.0 }).collect();
        }
        (self.runs, self.given) = (self.runs + 1, None);
        for (sums, &value) in self.counters.iter_mut().zip(counters) {
            let difference = i128::from(value) - i128::from(sums.first);
            // Converting to a float is much quicker from an `i64` than from an `i128`.
            let real = i64::try_from(difference).map_or_else(|_| difference as f64, |narrow| narrow as f64);
            (sums.sum, sums.squares) = (sums.sum + difference, sums.squares + real * real);
        }
    }

    /// Each counter's mean, and its sample standard deviation if there are two runs or more.
    pub(super) fn statistics(&self) -> MeansAndSds {
        let runs = self.runs as f64;
        let of = |&Sums { first, sum, squares }: &Sums| {
            let mean = (i128::from(first) * i128::from(self.runs) + sum) as f64 / runs;
            let variance = (squares - sum as f64 * sum as f64 / runs) / (runs - 1.0);
            (mean, (self.runs > 1).then(|| variance.max(0.0).sqrt()))
        };
        self.given.clone().unwrap_or_else(|| self.counters.iter().map(of).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::Tally;

    #[test]
    fn a_tally_goes_on_from_its_mean_and_deviation() {
        let mut whole = Tally::default();
        [3, 14, 15].iter().for_each(|&value| whole.add(&[value]));
        let mut rebuilt = Tally::from_statistics(3, whole.statistics());
        [&mut whole, &mut rebuilt].into_iter().for_each(|tally| tally.add(&[92]));
        assert_eq!(rebuilt.statistics(), whole.statistics());
    }

    #[test]
    fn a_small_spread_of_large_counts_is_kept() {
        let mut tally = Tally::default();
        tally.add(&[1, (1 << 60) + 1, i64::MIN]);
        assert_eq!(tally.statistics()[0], (1.0, None));
        tally.add(&[3, (1 << 60) + 3, i64::MAX]);
        tally.add(&[5, (1 << 60) + 5, 1]);
        let statistics = tally.statistics();
        assert_eq!(statistics[..2], [(3.0, Some(2.0)), (2f64.powi(60), Some(2.0))]);
        assert_eq!(statistics[2], (0.0, Some(2f64.powi(63))));
    }
}
