//! How a model wants its results shown. Nothing here changes a result.

use abi_stable::StableAbi;
use abi_stable::std_types::{RResult, RString, RVec};

use crate::{Extension, Handle};

/// The table of a model that has a say in its report. Any thread may call it.
#[repr(C)]
#[derive(StableAbi)]
pub struct PresentationApi {
    /// The instance's wishes, or the message of its panic.
    pub presentation: unsafe extern "C" fn(model: Handle) -> RResult<Presentation, RString>,
}

impl Extension for PresentationApi {
    const NAME: &'static str = "warphost.presentation/1";
}

/// A model's wishes for its report.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default)]
pub struct Presentation {
    /// The unit of simulated time, such as `days`. It is empty if time has no unit.
    pub time_unit: RString,
    /// The charts that several counters share. Any other counter has a chart of its own.
    pub charts: RVec<Chart>,
}

/// A chart of counters over time.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct Chart {
    /// The chart's heading.
    pub title: RString,
    /// The counters' indices in [`ModelApi::counters`](crate::model::ModelApi::counters).
    pub counters: RVec<u32>,
}
