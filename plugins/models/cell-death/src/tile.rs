//! A square of cells, one bit each.

use warphost_sdk::prelude::*;

/// The cells along a side of a tile. With the rim, a row fills a word.
pub(crate) const SIDE: u32 = u32::BITS - 2;

/// A column and a row in a tile. The tile's own cells have coordinates 1 to `SIDE`, and its rim has 0 and `SIDE + 1`.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Spot(pub(crate) u8, pub(crate) u8);

/// The cells of a tile that are alive, and a rim of its neighbours' cells that are not known to be dead.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Tile([u32; u32::BITS as usize]);

/// Along one axis: the bits of the rim before a tile, of its own cells, and of the rim after it.
const BANDS: [u32; 3] = [1, !(1 | 1 << (SIDE + 1)), 1 << (SIDE + 1)];
const OWN: u32 = BANDS[1];

/// The bits of a coordinate and of those next to it.
#[inline]
fn around(coordinate: u8) -> u32 {
    (0b111u64 << coordinate >> 1) as u32
}

/// The places of the set bits.
#[inline]
fn ones(mut bits: u32) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as u8)?;
        bits &= bits - 1;
        Some(place)
    })
}

impl Tile {
    /// The tile whose first cell is at this column and row of the grid. At first only the cells outside the grid are
    /// dead.
    pub(crate) fn new([column, row]: [u32; 2], grid_side: u32) -> Self {
        let is_inside = |first: u32, offset: u32| (1..=grid_side).contains(&(first + offset));
        let columns = (0..u32::BITS).map(|offset| u32::from(is_inside(column, offset)) << offset).sum();
        Self(std::array::from_fn(|offset| if is_inside(row, offset as u32) { columns } else { 0 }))
    }

    pub(crate) fn is_alive(&self, Spot(column, row): Spot) -> bool {
        self.0[usize::from(row)] >> column & 1 == 1
    }

    pub(crate) fn kill(&mut self, Spot(column, row): Spot) {
        self.0[usize::from(row)] &= !(1 << column);
    }

    /// Kills a cell's neighbours, and returns those of the tile's own cells that were alive.
    #[inline]
    pub(crate) fn strike(&mut self, Spot(column, row): Spot) -> impl Iterator<Item = Spot> + use<> {
        // `victims` has three bits for each of the three rows.
        let mut victims = 0;
        for near in ones(around(row)) {
            let alive = &mut self.0[usize::from(near)];
            if OWN >> near & 1 == 1 {
                victims |= ((u64::from(*alive & OWN) << 1 >> column) as u32 & 0b111) << (3 * (near + 1 - row));
            }
            *alive &= !around(column);
        }
        ones(victims).map(move |bit| Spot(column + bit % 3 - 1, row + bit / 3 - 1))
    }

    /// The tiles in which one of this tile's own cells may have a living neighbour, as steps across and down.
    #[inline]
    pub(crate) fn exposed_to(&self, Spot(column, row): Spot) -> impl Iterator<Item = [i32; 2]> + use<> {
        let mut tiles = 0;
        for near in [row - 1, row, row + 1] {
            let alive = self.0[usize::from(near)] & around(column);
            let [left, own, right] = BANDS.map(|band| u32::from(alive & band != 0));
            let down = u32::from(near > 0) + u32::from(u32::from(near) > SIDE);
            tiles |= (left | own << 1 | right << 2) << (3 * down);
        }
        ones(tiles).map(|bit| [i32::from(bit % 3) - 1, i32::from(bit / 3) - 1])
    }
}

impl Spot {
    /// The same cell, in the coordinates of the tile that is this many steps across and down.
    #[inline]
    pub(crate) fn seen_from(self, [across, down]: [i32; 2]) -> Self {
        let shift = |coordinate: u8, tiles: i32| (i32::from(coordinate) - tiles * SIDE as i32) as u8;
        Self(shift(self.0, across), shift(self.1, down))
    }
}
