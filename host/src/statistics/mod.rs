//! Means, quantiles, histograms and intervals, in bounded memory.
//!
//! | Type | What it summarizes | What its result depends on |
//! |---|---|---|
//! | `Observations` | The numbers that a run's handlers observe. | Only on which numbers there are, so workers can each keep a part. |
//! | `Level` | A number that changes over a run's time. | Only on the changes and their times. |
//! | `Sample` | One number from each run of a sweep. | On the order of the runs too. |

mod buckets;
mod level;
mod observations;
mod octaves;
mod sample;
mod summary;

pub(crate) use buckets::{Bins, Bucket};
pub(crate) use level::Level;
pub(crate) use observations::Observations;
pub(crate) use sample::{Estimate, Moments, Ranking, Sample};
pub use summary::StatisticSummary;
