//! Which region has which tile.

use warphost_sdk::prelude::*;

use crate::tile::SIDE;

/// The tiles, numbered by their bearing from the top left corner.
///
/// Workers get runs of consecutive regions. With this numbering a run is a wedge, which always holds its share of the
/// front of dying cells, and whose borders the front seldom crosses. With runs of rows, most workers would be waiting
/// for the front or be left behind it.
#[derive(Default)]
pub(crate) struct Tiling {
    across: u32,
    /// The column and row of each region's tile.
    places: Vec<[u32; 2]>,
    /// The region of each tile, row by row.
    regions: Vec<RegionId>,
}

impl Tiling {
    pub(crate) fn new(grid_side: u32) -> Self {
        let across = grid_side.div_ceil(SIDE);
        let mut places: Vec<_> = (0..across * across).map(|tile| [tile % across, tile / across]).collect();
        // Sort by the slopes of the tiles' centres, which are compared without dividing.
        places.sort_by(|a, b| ((2 * a[1] + 1) * (2 * b[0] + 1)).cmp(&((2 * b[1] + 1) * (2 * a[0] + 1))));
        let mut regions = vec![RegionId(0); places.len()];
        for (region, [column, row]) in (0..).zip(&places) {
            regions[(row * across + column) as usize] = RegionId(region);
        }
        Self { across, places, regions }
    }

    pub(crate) fn count(&self) -> u32 {
        self.across * self.across
    }

    /// The column and row in the grid of a tile's first cell.
    #[inline]
    pub(crate) fn corner(&self, tile: EntityId) -> [u32; 2] {
        self.places[tile.region.0 as usize].map(|tiles| tiles * SIDE)
    }

    /// The tile this many steps across and down from another, which must be in the grid.
    #[inline]
    pub(crate) fn beside(&self, tile: EntityId, [across, down]: [i32; 2]) -> EntityId {
        let [column, row] = self.places[tile.region.0 as usize];
        self.regions[(row.wrapping_add_signed(down) * self.across + column.wrapping_add_signed(across)) as usize]
            .seat(0)
    }
}
