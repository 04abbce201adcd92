//! Declaring counters, statistics and tables.

use warphost_abi::model::{Column, TableInfo};
use warphost_abi::statistics::StatisticInfo;
use warphost_abi::{RSlice, RStr};

use crate::params::Value;

/// An enum whose variants are a model's counters, named in snake case. Derive it, and set
/// [`Model::COUNTERS`](super::Model::COUNTERS) to its `ALL`.
///
/// A counter is an integer that starts at zero and is changed by [`Context::count`](super::Context::count).
pub trait Counter {
    /// The counters' names and doc comments.
    const ALL: &'static [Column];

    /// This counter's place in `ALL`.
    fn index(self) -> u32;
}

/// An enum whose variants are a model's statistics, named in snake case. Derive it, and set
/// [`Model::STATISTICS`](super::Model::STATISTICS) to its `ALL`.
///
/// A statistic is a set of real numbers that handlers [observe](super::Context::observe), such as waits. A variant that
/// is marked `#[statistic(level)]` is instead a *level*, such as a queue's length: one number for the whole model,
/// which starts at zero and which handlers [change](super::Context::change_level). Each value of a level counts by the
/// time for which it lasts. The host gives the mean, the deviation, quantiles and a histogram of both kinds.
pub trait Statistic {
    /// The statistics' names, doc comments and kinds.
    const ALL: &'static [StatisticInfo];

    /// This statistic's place in `ALL`.
    fn index(self) -> u32;
}

/// A struct whose fields are the columns of a table. Derive it, list its `TABLE` in
/// [`Model::TABLES`](super::Model::TABLES), and write it with [`Context::record`](super::Context::record).
///
/// The table is named after the struct in snake case, or by `#[row(table = "deaths")]`.
pub trait Row {
    /// The table's name and columns.
    const TABLE: TableInfo;

    /// One value for each column.
    fn cells(&self) -> Vec<Value>;
}

/// Declares a counter or a column.
pub const fn column(name: &'static str, doc: &'static str) -> Column {
    Column { name: RStr::from_str(name), doc: RStr::from_str(doc) }
}

/// Declares a statistic.
pub const fn statistic(name: &'static str, doc: &'static str, is_level: bool) -> StatisticInfo {
    StatisticInfo { name: RStr::from_str(name), doc: RStr::from_str(doc), is_level }
}

/// Declares a table.
pub const fn table(name: &'static str, doc: &'static str, columns: &'static [Column]) -> TableInfo {
    TableInfo { name: RStr::from_str(name), doc: RStr::from_str(doc), columns: RSlice::from_slice(columns) }
}

const fn same_name(a: RStr<'_>, b: RStr<'_>) -> bool {
    let (a, b) = (a.as_str().as_bytes(), b.as_str().as_bytes());
    let mut at = 0;
    while at < a.len() && at < b.len() && a[at] == b[at] {
        at += 1;
    }
    at == a.len() && at == b.len()
}

/// Whether two lists have the same names in the same order.
pub(super) const fn same_columns(a: &[Column], b: &[Column]) -> bool {
    let mut at = 0;
    while at < a.len() && at < b.len() && same_name(a[at].name, b[at].name) {
        at += 1;
    }
    at == a.len() && at == b.len()
}

/// Whether two lists have the same statistics in the same order.
pub(super) const fn same_statistics(a: &[StatisticInfo], b: &[StatisticInfo]) -> bool {
    let mut at = 0;
    while at < a.len() && at < b.len() && same_name(a[at].name, b[at].name) && a[at].is_level == b[at].is_level {
        at += 1;
    }
    at == a.len() && at == b.len()
}

/// A table's index among the declared tables. This is evaluated while compiling, so an undeclared table is a compile
/// error.
pub(super) const fn table_index(declared: &[TableInfo], table: TableInfo) -> u32 {
    let mut at = 0;
    while at < declared.len() {
        if same_name(declared[at].name, table.name)
            && same_columns(declared[at].columns.as_slice(), table.columns.as_slice())
        {
            return at as u32;
        }
        at += 1;
    }
    panic!("this row's TABLE is not listed in Model::TABLES")
}
