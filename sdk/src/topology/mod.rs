//! Which regions are next to which: grids, tori, hexagons and graphs.
//!
//! ```
//! use warphost_sdk::model::RegionId;
//! use warphost_sdk::topology::{Neighbourhood, Topology};
//!
//! let board = Topology::square(3, 2, Neighbourhood::Four)?;
//! assert_eq!(board.coordinates(RegionId(5)), (2, 1));
//! assert!(board.neighbours(RegionId(5)).eq([RegionId(2), RegionId(4)]));
//! # Ok::<(), warphost_sdk::topology::TopologyError>(())
//! ```

mod error;
mod graph;
mod grid;
#[cfg(test)]
mod tests;

pub use error::TopologyError;
use graph::Graph;
pub use grid::Neighbourhood;
use grid::{Grid, Tiling};

use crate::model::{Links, RegionId, Stream};

/// Regions, and which of them are adjacent. Adjacency is mutual, and no region is adjacent to itself.
///
/// A grid's regions are numbered row by row from the top left.
#[derive(Clone, Debug)]
pub struct Topology {
    regions: u32,
    shape: Shape,
}

#[derive(Clone, Debug)]
enum Shape {
    Grid(Grid),
    Graph(Graph),
}

impl Topology {
    /// Square cells, which end at the edges.
    pub fn square(columns: u32, rows: u32, neighbourhood: Neighbourhood) -> Result<Self, TopologyError> {
        Self::grid(Grid { columns, rows, tiling: Tiling::Square(neighbourhood) })
    }

    /// Square cells, with opposite edges joined.
    pub fn torus(columns: u32, rows: u32, neighbourhood: Neighbourhood) -> Result<Self, TopologyError> {
        Self::grid(Grid { columns, rows, tiling: Tiling::Torus(neighbourhood) })
    }

    /// Cells with six neighbours, which end at the edges. Odd rows lie half a cell to the right of even ones.
    pub fn hexagonal(columns: u32, rows: u32) -> Result<Self, TopologyError> {
        Self::grid(Grid { columns, rows, tiling: Tiling::Hexagonal })
    }

    /// Regions that are adjacent where a pair names them. A pair may be repeated, either way round.
    pub fn graph(regions: u32, pairs: impl IntoIterator<Item = (u32, u32)>) -> Result<Self, TopologyError> {
        Ok(Self { regions, shape: Shape::Graph(Graph::new(regions, pairs)?) })
    }

    fn grid(grid: Grid) -> Result<Self, TopologyError> {
        match grid.columns.checked_mul(grid.rows) {
            Some(0) => Err(TopologyError::Empty),
            Some(regions) => Ok(Self { regions, shape: Shape::Grid(grid) }),
            None => Err(TopologyError::TooLarge { columns: grid.columns, rows: grid.rows }),
        }
    }

    /// How many regions there are.
    #[inline]
    pub fn regions(&self) -> u32 {
        self.regions
    }

    /// The columns and rows. A graph's regions lie in one row.
    #[inline]
    pub fn size(&self) -> (u32, u32) {
        match &self.shape {
            Shape::Grid(grid) => (grid.columns, grid.rows),
            Shape::Graph(_) => (self.regions, 1),
        }
    }

    /// The column and row of a region, which must exist.
    #[inline]
    #[track_caller]
    pub fn coordinates(&self, region: RegionId) -> (u32, u32) {
        let (region, (columns, _)) = (self.existing(region), self.size());
        (region % columns, region / columns)
    }

    /// The region at a column and row, if there is one.
    #[inline]
    pub fn region_at(&self, column: u32, row: u32) -> Option<RegionId> {
        let (columns, rows) = self.size();
        (column < columns && row < rows).then(|| RegionId(row * columns + column))
    }

    /// The regions adjacent to `region`, which must exist. Each comes once, in a fixed order, and nothing is allocated.
    #[inline(always)]
    #[track_caller]
    pub fn neighbours(&self, region: RegionId) -> Neighbours<'_> {
        let region = self.existing(region);
        let list = match &self.shape {
            Shape::Grid(grid) => {
                let (cells, count) = grid.neighbours(region);
                List::Computed(cells, count)
            }
            Shape::Graph(graph) => List::Stored(graph.neighbours(region)),
        };
        Neighbours { list, taken: 0 }
    }

    /// Whether both regions exist and are adjacent.
    #[inline]
    pub fn are_adjacent(&self, RegionId(a): RegionId, RegionId(b): RegionId) -> bool {
        a < self.regions
            && match &self.shape {
                Shape::Grid(grid) => {
                    let (cells, count) = grid.neighbours(a);
                    cells[..count].contains(&b)
                }
                Shape::Graph(graph) => graph.neighbours(a).binary_search(&b).is_ok(),
            }
    }

    /// A link between every pair of adjacent regions, for a model that sends only to neighbours.
    pub fn links(&self) -> Links {
        let mut links = Links::new();
        for region in (0..self.regions()).map(RegionId) {
            self.neighbours(region).for_each(|neighbour| links.link(region, neighbour, 1));
        }
        links
    }

    /// One of a region's neighbours, chosen uniformly, or `None` if it has none.
    #[inline]
    #[track_caller]
    pub fn random_neighbour(&self, region: RegionId, stream: &mut Stream) -> Option<RegionId> {
        let neighbours = self.neighbours(region);
        let all = neighbours.rest();
        (!all.is_empty()).then(|| RegionId(all[stream.below(all.len() as u32) as usize]))
    }

    #[inline]
    #[track_caller]
    fn existing(&self, RegionId(region): RegionId) -> u32 {
        assert!(region < self.regions, "region {region} does not exist (there are {})", self.regions);
        region
    }
}

/// The iterator of [`Topology::neighbours`].
#[derive(Clone, Debug)]
pub struct Neighbours<'a> {
    list: List<'a>,
    taken: usize,
}

#[derive(Clone, Debug)]
enum List<'a> {
    Computed([u32; 8], usize),
    Stored(&'a [u32]),
}

impl Neighbours<'_> {
    #[inline]
    fn rest(&self) -> &[u32] {
        match &self.list {
            List::Computed(cells, count) => &cells[self.taken..*count],
            List::Stored(regions) => &regions[self.taken..],
        }
    }
}

impl Iterator for Neighbours<'_> {
    type Item = RegionId;

    #[inline]
    fn next(&mut self) -> Option<RegionId> {
        let region = *self.rest().first()?;
        self.taken += 1;
        Some(RegionId(region))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.rest().len(), Some(self.rest().len()))
    }
}

impl ExactSizeIterator for Neighbours<'_> {}
