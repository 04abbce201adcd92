//! The columns to suggest when a file does not mark its ends. The suggestion is never acted on.

use std::cmp::Reverse;

use foldhash::HashSet;

use super::names;
use crate::label;
use crate::table::{Table, is_number};

const ROWS: usize = 20_000;
const COLUMNS: usize = 12;
/// SocioPatterns sensors report once in this many seconds.
const SENSOR_PERIOD: u64 = 20;

/// The two columns that are most likely the ends of a pair. The ends draw on one set of labels, so they are the columns
/// with the most values in common.
pub(super) fn ends(table: &Table) -> [usize; 2] {
    let mut columns = vec![Vec::new(); table.width().min(COLUMNS)];
    let mut rows = table.rows();
    for _ in 0..ROWS {
        let Ok(Some(row)) = rows.next_row() else { break };
        for (index, column) in columns.iter_mut().enumerate() {
            column.push(label::normalise(row.cell(index)).into_owned());
        }
    }
    let described = |index| {
        let name = table.header().map(|header| header.cell(index));
        name.is_some_and(|name| names::is_attribute(name) || names::is_row_index(name))
    };
    let candidates: Vec<(usize, HashSet<&String>)> = (0..columns.len())
        .filter(|&index| !described(index) && !is_measure(&columns[index]))
        .map(|index| (index, columns[index].iter().collect()))
        .collect();

    let mut scored = Vec::new();
    for (position, (a, a_values)) in candidates.iter().enumerate() {
        for (b, b_values) in &candidates[position + 1..] {
            // Weights and ratings share small numbers with the ids, but come after them, so the first two candidates
            // are favoured.
            let bias = if scored.is_empty() { 2 } else { 1 };
            scored.push((Reverse(bias * a_values.intersection(b_values).count()), [*a, *b]));
        }
    }
    scored.into_iter().min().map_or([0, 1], |(_, ends)| ends)
}

/// Whether a column is empty, or holds fractions or the ticks of a clock.
fn is_measure(column: &[String]) -> bool {
    let ticks: Option<Vec<u64>> = column.iter().map(|cell| label::plain_integer(cell)).collect();
    ticks.is_some_and(|ticks| {
        ticks.is_sorted() && ticks.last() > Some(&0) && ticks.iter().all(|t| t % SENSOR_PERIOD == 0)
    }) || column.iter().all(String::is_empty)
        || column.iter().any(|cell| is_number(cell) && !label::is_integer(cell))
}
