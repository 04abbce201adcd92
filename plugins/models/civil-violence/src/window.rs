//! A tile and the border around it, laid out flat.

use std::ops::Range;
use warphost_sdk::model::Draw;

use crate::agent::{Agent, Border};
use crate::draws::find;
use crate::tiling::{DEPTH, Tiling};

/// The cells that bear on a tile's step, numbered row by row. On a small torus, a cell can appear in the window more
/// than once.
pub(crate) struct Window<'a> {
    pub(crate) tiling: &'a Tiling,
    pub(crate) tile: u32,
    /// The place on the torus of the first cell.
    corner: [u32; 2],
    size: [u32; 2],
    /// What to add to a cell's number to reach each cell in its sight.
    sight: Vec<isize>,
}

/// Where an agent appears in a window.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub(crate) cell: usize,
    /// How many columns or rows the spot is away from the tile, whichever is more.
    pub(crate) gap: u32,
}

impl<'a> Window<'a> {
    pub(crate) fn new(tiling: &'a Tiling, tile: u32) -> Self {
        let (side, margin, area) = (tiling.rules.side, DEPTH * tiling.rules.vision, tiling.area(tile));
        let corner = area.clone().map(|span| (span.start + side - margin % side) % side);
        let size = area.map(|span| span.end - span.start + 2 * margin);
        let sight = tiling.sight.iter().map(|[across, down]| (down * size[0] as i32 + across) as isize).collect();
        Self { tiling, tile, corner, size, sight }
    }

    pub(crate) fn cells(&self) -> usize {
        (self.size[0] * self.size[1]) as usize
    }

    /// How far a cell is from the window's nearest edge.
    #[inline]
    fn inset(&self, [column, row]: [u32; 2]) -> u32 {
        column.min(row).min(self.size[0] - 1 - column).min(self.size[1] - 1 - row)
    }

    #[inline]
    fn spot_at(&self, [column, row]: [u32; 2]) -> Spot {
        let margin = DEPTH * self.tiling.rules.vision;
        Spot { cell: (row * self.size[0] + column) as usize, gap: margin.saturating_sub(self.inset([column, row])) }
    }

    #[inline]
    fn coordinates(&self, cell: usize) -> [u32; 2] {
        [cell as u32 % self.size[0], cell as u32 / self.size[0]]
    }

    /// Whether a cell is the tile's own.
    #[inline]
    pub(crate) fn is_inside(&self, cell: usize) -> bool {
        self.spot_at(self.coordinates(cell)).gap == 0
    }

    /// Whether a cell is the tile's own, and out of sight of every cell outside the tile.
    pub(crate) fn is_deep(&self, cell: usize) -> bool {
        self.inset(self.coordinates(cell)) >= (DEPTH + 1) * self.tiling.rules.vision
    }

    /// A cell's column and row on the torus.
    #[inline]
    pub(crate) fn place(&self, cell: usize) -> [u32; 2] {
        let ([column, row], side) = (self.coordinates(cell), self.tiling.rules.side);
        [(self.corner[0] + column) % side, (self.corner[1] + row) % side]
    }

    /// Whether an agent is near enough for its move or arrest to matter. If so, all that it sees is in the window.
    #[inline]
    pub(crate) fn is_near(&self, spot: Spot) -> bool {
        spot.gap <= (DEPTH - 1) * self.tiling.rules.vision
    }

    /// Visits each spot at which an agent appears.
    #[inline]
    pub(crate) fn locate(&self, agent: Agent, mut visit: impl FnMut(Spot)) {
        let side = self.tiling.rules.side;
        let first = |at: u32, corner: u32| if at >= corner { at - corner } else { at + side - corner };
        let mut row = first(agent.place()[1], self.corner[1]);
        while row < self.size[1] {
            let mut column = first(agent.place()[0], self.corner[0]);
            while column < self.size[0] {
                visit(self.spot_at([column, row]));
                column += side;
            }
            row += side;
        }
    }

    /// Visits the agents of a border at their spots. Agents outside the sending tile's own cells are ignored.
    #[inline]
    pub(crate) fn unpack(&self, border: &Border, mut visit: impl FnMut(Agent, Spot)) {
        if border.from != self.tile && border.from < self.tiling.count() {
            let area = self.tiling.area(border.from);
            for &agent in border.agents.iter().filter(|agent| covers(&area, agent.place())) {
                self.locate(agent, |spot| visit(agent, spot));
            }
        }
    }

    /// The cells in sight of a cell that is [near](Self::is_near) the tile.
    #[inline]
    pub(crate) fn around(&self, cell: usize) -> impl Iterator<Item = usize> {
        self.sight.iter().map(move |&offset| cell.wrapping_add_signed(offset))
    }

    /// The first cell in sight of `cell` that is accepted, in the random order that `draw` gives. `spare` saves an
    /// allocation.
    #[inline]
    pub(crate) fn find(
        &self,
        cell: usize,
        draw: Draw,
        spare: &mut Vec<isize>,
        mut accepts: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        spare.clone_from(&self.sight);
        let beside = |offset| cell.wrapping_add_signed(offset);
        find(draw, spare, |offset| accepts(beside(offset))).map(beside)
    }
}

/// Whether a place is in these columns and rows.
#[inline]
pub(crate) fn covers([columns, rows]: &[Range<u32>; 2], [column, row]: [u32; 2]) -> bool {
    columns.contains(&column) && rows.contains(&row)
}
