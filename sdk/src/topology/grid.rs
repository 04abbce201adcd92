//! Topologies whose neighbours follow from a cell's column and row.

/// Which of the cells around a square cell are adjacent to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Neighbourhood {
    /// The four cells that share a side with the cell (von Neumann's neighbourhood).
    Four,
    /// The eight cells that share a side or a corner with the cell (Moore's neighbourhood).
    Eight,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Tiling {
    Square(Neighbourhood),
    Torus(Neighbourhood),
    Hexagonal,
}

#[derive(Clone, Debug)]
pub(super) struct Grid {
    pub(super) columns: u32,
    pub(super) rows: u32,
    pub(super) tiling: Tiling,
}

/// The steps from a cell to its neighbours, as (columns to the right, rows down).
type Steps = &'static [(i8, i8)];

const FOUR: Steps = &[(0, -1), (-1, 0), (1, 0), (0, 1)];
const EIGHT: Steps = &[(-1, -1), (0, -1), (1, -1), (-1, 0), (1, 0), (-1, 1), (0, 1), (1, 1)];
const EVEN_ROW: Steps = &[(-1, -1), (0, -1), (-1, 0), (1, 0), (-1, 1), (0, 1)];
const ODD_ROW: Steps = &[(0, -1), (1, -1), (-1, 0), (1, 0), (0, 1), (1, 1)];

impl Grid {
    /// A cell's neighbours at the front of an array, and how many there are.
    #[inline(always)]
    pub(super) fn neighbours(&self, cell: u32) -> ([u32; 8], usize) {
        let (column, row) = (cell % self.columns, cell / self.columns);
        let steps = match self.tiling {
            Tiling::Square(Neighbourhood::Four) | Tiling::Torus(Neighbourhood::Four) => FOUR,
            Tiling::Square(Neighbourhood::Eight) | Tiling::Torus(Neighbourhood::Eight) => EIGHT,
            Tiling::Hexagonal if row % 2 == 0 => EVEN_ROW,
            Tiling::Hexagonal => ODD_ROW,
        };
        if (1..self.columns - 1).contains(&column) && (1..self.rows - 1).contains(&row) {
            // Most cells are away from the edges, where every step stays inside the grid. A step back is an addition
            // that wraps.
            let mut found = [0; 8];
            for (other, &(right, down)) in found.iter_mut().zip(steps) {
                *other = cell.wrapping_add((down as u32).wrapping_mul(self.columns)).wrapping_add(right as u32);
            }
            return (found, steps.len());
        }
        self.neighbours_at_edge(cell, steps)
    }

    fn neighbours_at_edge(&self, cell: u32, steps: Steps) -> ([u32; 8], usize) {
        let (column, row) = (cell % self.columns, cell / self.columns);
        // Only on a torus that is fewer than 3 cells across can two steps end in one cell, or a step end where it
        // began.
        let may_repeat = self.columns.min(self.rows) < 3;
        let (mut found, mut count) = ([0; 8], 0);
        for &(right, down) in steps {
            if let (Some(column), Some(row)) =
                (self.shift(column, right, self.columns), self.shift(row, down, self.rows))
            {
                let other = row * self.columns + column;
                if !(may_repeat && (other == cell || found[..count].contains(&other))) {
                    found[count] = other;
                    count += 1;
                }
            }
        }
        (found, count)
    }

    #[inline]
    fn shift(&self, from: u32, step: i8, length: u32) -> Option<u32> {
        let inside = from.checked_add_signed(step.into()).filter(|&to| to < length);
        inside.or_else(|| matches!(self.tiling, Tiling::Torus(_)).then_some(if step < 0 { length - 1 } else { 0 }))
    }
}
