//! Charts that several counters share.

use warphost_abi::presentation;

use super::Counter;

/// A chart in the report that has a line for each of several counters.
#[derive(Clone, Debug)]
pub struct Chart(pub(super) presentation::Chart);

impl Chart {
    /// A chart of these counters, such as `Chart::new("People", [Count::Susceptible, Count::Infected])`.
    pub fn new<C: Counter>(title: &str, counters: impl IntoIterator<Item = C>) -> Self {
        Self(presentation::Chart { title: title.into(), counters: counters.into_iter().map(C::index).collect() })
    }
}
