//! A grid that logs its changes.

use std::ops::{Deref, Index, IndexMut, Range};
use std::slice;

use serde::{Deserialize, Deserializer, Serialize, de};

use super::LoggedVec;
use crate::model::Reversible;

/// A rectangle of cells that logs its changes. It is indexed by `(column, row)`, and can be read as a slice of all
/// cells, row by row. It is encoded as a struct of `columns: u32` and `cells: Vec<T>`.
///
/// A grid without columns has no rows.
#[derive(Debug, PartialEq, Eq, Reversible, Serialize)]
pub struct LoggedGrid<T> {
    // The number of rows is not stored, so that what the schema's probe makes up, 1 column and no cells, is a valid
    // grid.
    columns: u32,
    cells: LoggedVec<T>,
}

impl<T> LoggedGrid<T> {
    /// A grid whose cells are made from their column and row, row by row.
    pub fn from_fn(columns: u32, rows: u32, mut cell: impl FnMut(u32, u32) -> T) -> Self {
        let mut cells = Vec::with_capacity(columns as usize * rows as usize);
        for row in 0..rows {
            cells.extend((0..columns).map(|column| cell(column, row)));
        }
        Self { columns, cells: cells.into() }
    }

    /// A grid of these cells, row by row, or `None` if they do not make whole rows.
    pub fn from_cells(columns: u32, cells: Vec<T>) -> Option<Self> {
        let rows = u32::try_from(cells.len().checked_div(columns as usize).unwrap_or(0)).ok()?;
        (rows as usize * columns as usize == cells.len()).then(|| Self { columns, cells: cells.into() })
    }

    /// The grid's width.
    #[inline]
    pub fn columns(&self) -> u32 {
        self.columns
    }

    /// The grid's height.
    #[inline]
    pub fn rows(&self) -> u32 {
        self.cells.len().checked_div(self.columns as usize).unwrap_or(0) as u32
    }

    /// A cell, if it is inside the grid.
    #[inline]
    pub fn get(&self, at: (u32, u32)) -> Option<&T> {
        self.find(at).map(|index| &self.cells[index])
    }

    /// The cells of a row, which must exist.
    #[track_caller]
    pub fn row(&self, row: u32) -> &[T] {
        &self.cells[self.span(row)]
    }

    #[inline]
    fn find(&self, (column, row): (u32, u32)) -> Option<usize> {
        let index = u64::from(row) * u64::from(self.columns) + u64::from(column);
        (column < self.columns && index < self.cells.len() as u64).then_some(index as usize)
    }

    #[inline]
    #[track_caller]
    fn locate(&self, at: (u32, u32)) -> usize {
        let Some(index) = self.find(at) else {
            panic!("cell {at:?} is outside a grid of {} columns and {} rows", self.columns, self.rows())
        };
        index
    }

    #[track_caller]
    fn span(&self, row: u32) -> Range<usize> {
        let first = self.locate((0, row));
        first..first + self.columns as usize
    }
}

/// Writing. Every method but `get_mut` panics on a cell outside the grid.
impl<T: Clone> LoggedGrid<T> {
    /// A grid with this value in every cell.
    pub fn new(columns: u32, rows: u32, value: T) -> Self {
        Self { columns, cells: vec![value; columns as usize * rows as usize].into() }
    }

    /// A cell to change, if it is inside the grid.
    #[inline]
    pub fn get_mut(&mut self, at: (u32, u32)) -> Option<&mut T> {
        self.find(at).map(|index| &mut self.cells[index])
    }

    /// Overwrites a cell. Unlike `grid[at] = value`, this logs the old value without copying it.
    #[inline]
    #[track_caller]
    pub fn set(&mut self, at: (u32, u32), value: T) {
        self.cells.set(self.locate(at), value);
    }

    /// Exchanges two cells.
    #[track_caller]
    pub fn swap(&mut self, a: (u32, u32), b: (u32, u32)) {
        self.cells.swap(self.locate(a), self.locate(b));
    }

    /// The cells of a row, to change. All of them are logged.
    #[track_caller]
    pub fn row_mut(&mut self, row: u32) -> &mut [T] {
        self.cells.slice_mut(self.span(row))
    }

    /// Each cell, row by row, to change. This logs a copy of the whole grid.
    pub fn iter_mut(&mut self) -> slice::IterMut<'_, T> {
        self.cells.iter_mut()
    }

    /// Sets every cell.
    pub fn fill(&mut self, value: T) {
        self.cells.fill(value);
    }
}

impl<T> Deref for LoggedGrid<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.cells
    }
}

impl<T> Index<(u32, u32)> for LoggedGrid<T> {
    type Output = T;

    #[inline]
    fn index(&self, at: (u32, u32)) -> &T {
        &self.cells[self.locate(at)]
    }
}

impl<T: Clone> IndexMut<(u32, u32)> for LoggedGrid<T> {
    #[inline]
    fn index_mut(&mut self, at: (u32, u32)) -> &mut T {
        let index = self.locate(at);
        &mut self.cells[index]
    }
}

impl<T> Default for LoggedGrid<T> {
    fn default() -> Self {
        Self { columns: 0, cells: LoggedVec::new() }
    }
}

impl<T, const COLUMNS: usize, const ROWS: usize> From<[[T; COLUMNS]; ROWS]> for LoggedGrid<T> {
    fn from(rows: [[T; COLUMNS]; ROWS]) -> Self {
        rows.into_iter().collect()
    }
}

/// Collects rows, and panics unless they are equally long.
impl<T, R: IntoIterator<Item = T>> FromIterator<R> for LoggedGrid<T> {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let (mut columns, mut cells) = (None, Vec::new());
        for row in rows {
            let before = cells.len();
            cells.extend(row);
            let length = cells.len() - before;
            assert_eq!(*columns.get_or_insert(length), length, "the rows of a grid differ in length");
        }
        let grid = u32::try_from(columns.unwrap_or(0)).ok().and_then(|columns| Self::from_cells(columns, cells));
        grid.expect("a grid has fewer than 2^32 columns and rows")
    }
}

impl<'a, T> IntoIterator for &'a LoggedGrid<T> {
    type Item = &'a T;
    type IntoIter = slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T: Clone> IntoIterator for &'a mut LoggedGrid<T> {
    type Item = &'a mut T;
    type IntoIter = slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for LoggedGrid<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(rename = "LoggedGrid")]
        struct Unchecked<T> {
            columns: u32,
            cells: Vec<T>,
        }

        let Unchecked { columns, cells } = Unchecked::deserialize(deserializer)?;
        let count = cells.len();
        Self::from_cells(columns, cells)
            .ok_or_else(|| de::Error::custom(format_args!("{count} cells do not fit a grid of {columns} columns")))
    }
}
