//! Real-valued statistics, which the host summarizes.

use abi_stable::StableAbi;
use abi_stable::std_types::{RSlice, RStr};

use crate::Extension;

/// The bit of [`Delta::counter`](crate::model::Delta::counter) that makes the delta a value for a statistic. The other
/// bits are then an index into [`StatisticsApi::statistics`], and `change` has the bits of a finite `f64`. That number
/// is an observation; or for a level, a change whose size is below [`MAX_LEVEL_CHANGE`].
pub const STATISTIC: u32 = 1 << 31;

/// The bound on the size of one change of a level: 2^63.
pub const MAX_LEVEL_CHANGE: f64 = (1u64 << 63) as f64;

/// The table of a model that has statistics.
///
/// A host that understands [`STATISTIC`] offers a table of the same name with an empty list. A plugin whose list is not
/// empty [requires](crate::Entry::requires) that table.
#[repr(C)]
#[derive(StableAbi)]
pub struct StatisticsApi {
    /// The model's statistics.
    pub statistics: RSlice<'static, StatisticInfo>,
}

impl Extension for StatisticsApi {
    const NAME: &'static str = "warphost.statistics/1";
}

/// A statistic that a model declares.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct StatisticInfo {
    /// The statistic's key in the summary.
    pub name: RStr<'static>,
    /// What the statistic means.
    pub doc: RStr<'static>,
    /// Whether the statistic is a *level*: the sum of all changes so far, each of whose values is weighted by the time
    /// for which it lasts. Otherwise the statistic is a set of observations, which all have the same weight.
    pub is_level: bool,
}
