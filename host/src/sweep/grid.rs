//! The points of a sweep: every combination of a row of `--points` and a value of each `--vary`.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::axis::{Axis, Setting};
use crate::Error;
use crate::plugin::Plugin;
use crate::scenario::Settings;

const MAX_POINTS: u64 = 100_000_000;
/// The bits of a run's seed. Such a seed has at most 15 digits, which a spreadsheet and R still read exactly.
const SEED_BITS: u32 = 48;

/// The sweep's points, which are numbered from 0.
///
/// A *dimension* is the axes that change together: all the columns of `--points`, or one `--vary`. A point has one index
/// in each dimension, and from point to point the last dimension changes fastest.
pub(super) struct Grid {
    /// The varied parameters, the table's first.
    pub(super) axes: Vec<Axis>,
    /// The axes of each dimension.
    pub(super) dimensions: Vec<Range<usize>>,
    /// For each row of `--points`, how many equal rows come before it. It is empty if there is no table.
    repeats: Vec<u64>,
    pub(super) points: u64,
}

/// A coarser grid within a larger one: for each dimension, evenly spaced indices.
pub(super) struct Subgrid(Vec<Vec<usize>>);

impl Subgrid {
    /// A subgrid of at most `most` points, in a grid with dimensions of these lengths. They get equal shares where they
    /// can.
    pub(super) fn new(lengths: &[usize], most: usize) -> Self {
        let mut counts = vec![1; lengths.len()];
        let can_grow = |counts: &[usize], axis: usize| {
            counts[axis] < lengths[axis] && counts.iter().product::<usize>() / counts[axis] * (counts[axis] + 1) <= most
        };
        while let Some(axis) =
            (0..counts.len()).filter(|&axis| can_grow(&counts, axis)).min_by_key(|&axis| counts[axis])
        {
            counts[axis] += 1;
        }
        let spread = |(count, length): (usize, &usize)| {
            (0..count).map(|step| step * (length - 1) / (count - 1).max(1)).collect()
        };
        Self(counts.into_iter().zip(lengths).map(spread).collect())
    }

    pub(super) fn has(&self, indices: &[usize]) -> bool {
        self.0.iter().zip(indices).all(|(selected, index)| selected.contains(index))
    }
}

impl Grid {
    /// The grid of a table of points and of the lists of `--vary`. Of two lists for one parameter, the last wins.
    pub(super) fn new(table: Option<&Path>, settings: &Settings, model: &Plugin) -> Result<Self, Error> {
        let lists = &settings.vary;
        let mut axes = table.map_or(Ok(Vec::new()), |path| Axis::from_table(path, &settings.set, model))?;
        let (mut dimensions, mut seen) = (Vec::from_iter(table.map(|_| 0..axes.len())), HashMap::new());
        let repeat = |row: usize| {
            let count = seen.entry(Vec::from_iter(axes.iter().map(|axis| &axis.values[row].seed_text))).or_insert(0);
            std::mem::replace(count, *count + 1)
        };
        let repeats = (0..axes.first().map_or(0, |axis| axis.values.len())).map(repeat).collect();
        for (at, list) in lists.iter().enumerate() {
            if lists[at + 1..].iter().any(|later| later.name() == list.name()) {
                continue;
            } else if axes.iter().any(|axis| axis.param.name.as_str() == list.name()) {
                return Err(list.refuse(format!("--vary {}: it is a column of --points too", list.name())));
            }
            dimensions.push(axes.len()..axes.len() + 1);
            axes.push(Axis::from_list(list, model)?);
        }
        let mut grid = Self { axes, dimensions, repeats, points: 1 };
        grid.points = grid.lengths().iter().fold(1u64, |points, &length| points.saturating_mul(length as u64));
        if grid.points > MAX_POINTS {
            return Err(Error::Input(format!("--vary makes a grid of more than {MAX_POINTS} points")));
        }
        Ok(grid)
    }

    /// The axes that are columns of `--points`, and those of `--vary`.
    pub(super) fn columns_and_lists(&self) -> (&[Axis], &[Axis]) {
        self.axes.split_at(if self.repeats.is_empty() { 0 } else { self.dimensions[0].end })
    }

    /// How many values each dimension has.
    pub(super) fn lengths(&self) -> Vec<usize> {
        self.dimensions.iter().map(|axes| self.axes[axes.start].values.len()).collect()
    }

    /// A point's index in each dimension.
    pub(super) fn indices(&self, mut point: u64) -> Vec<usize> {
        let mut indices = self.lengths();
        for index in indices.iter_mut().rev() {
            (*index, point) = ((point % *index as u64) as usize, point / *index as u64);
        }
        indices
    }

    /// Each axis, with the index of its value at a point.
    pub(super) fn places(&self, point: u64) -> impl Iterator<Item = (&Axis, usize)> {
        let dimensions = self.dimensions.iter().zip(self.indices(point));
        dimensions.flat_map(|(axes, index)| self.axes[axes.clone()].iter().map(move |axis| (axis, index)))
    }

    /// Each axis's value at a point.
    pub(super) fn at(&self, point: u64) -> impl Iterator<Item = &Setting> {
        self.places(point).map(|(axis, index)| &axis.values[index])
    }

    /// The seed of a point's first run; or given no point, of every point's in a paired sweep. The other runs have the
    /// seeds that follow.
    ///
    /// The seed depends on the point's values and not on its place in the grid, so a larger sweep repeats the runs of a
    /// smaller one. Equal rows of `--points` get different seeds.
    pub(super) fn first_seed(&self, point: Option<u64>, seed: u64) -> u64 {
        self.hash(point, seed) >> (u64::BITS - SEED_BITS)
    }

    fn hash(&self, point: Option<u64>, seed: u64) -> u64 {
        let hash = |(axis, index): (&Axis, usize)| {
            xxh3_64_with_seed(format!("{}={}", axis.param.name, axis.values[index].seed_text).as_bytes(), seed)
        };
        let sum = point.map_or(0, |point| {
            let repeat = self.indices(point).first().and_then(|&row| self.repeats.get(row)).copied().unwrap_or(0);
            self.places(point).map(hash).fold(repeat, u64::wrapping_add)
        });
        xxh3_64_with_seed(&sum.to_le_bytes(), seed)
    }

    /// The number that a point's runs are stored under. It is the same for that point in any grid that has it.
    pub(super) fn key(&self, point: u64) -> u64 {
        let hash = |(axis, index): (&Axis, usize)| {
            // The other hash has every value but the directories of paths.
            xxh3_64(format!("{}={}", axis.param.name, axis.stored(index).as_str().unwrap_or_default()).as_bytes())
        };
        self.places(point).map(hash).fold(self.hash(Some(point), 0), u64::wrapping_add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_subgrid_thins_each_axis_and_keeps_its_ends() {
        assert_eq!(Subgrid::new(&[10, 2], 8).0, [vec![0, 3, 6, 9], vec![0, 1]]);
        assert_eq!(Subgrid::new(&[2, 3], 8).0, [vec![0, 1], vec![0, 1, 2]]);
        assert!(Subgrid::new(&[], 8).has(&[]));
    }
}
