//! The cellular model of "Comparing Speculative Synchronization Algorithms for Continuous-Time Agent-Based
//! Simulations", section II.A, which shows how time steps delay a process in continuous time.
//!
//! An entity is a square tile of cells. When a cell dies it draws the time at which it will strike, and at once tells
//! each tile in which it may have a living neighbour. So another tile learns of a strike as early as the cell's own
//! tile does.

#![forbid(unsafe_code)]

mod tile;
mod tiling;

use tile::{SIDE, Spot, Tile};
use tiling::Tiling;
use warphost_sdk::prelude::*;

/// The shortest step that is allowed. With a shorter one, a time on the largest grid would no longer tell which step it
/// is.
const SHORTEST_STEP: f64 = 1e-9;

/// Death spreads over a grid from its top left corner: each dead cell once kills all of its neighbours.
#[derive(Params)]
struct CellDeath {
    /// The cells along a side of the grid.
    #[param(default = 50, min = 1, max = 65535)]
    side: u32,
    /// The time between a dead cell's trials; 0 means continuous time.
    #[param(default = 0.0, min = 0.0, max = 1e9)]
    step: f64,
    #[param(skip)]
    tiling: Tiling,
}

/// The cell at this spot kills its neighbours.
#[derive(Serialize, Deserialize)]
struct Strike(Spot);

#[derive(Counter)]
enum Count {
    /// Cells that have died.
    Dead,
}

/// A row for each cell, when it dies.
#[derive(Row)]
#[row(table = "deaths")]
struct Death {
    /// When the cell died.
    time: f64,
    /// The cell's number, row by row from 0 at the top left.
    cell: u32,
}

impl CellDeath {
    /// Records a death, and schedules the cell's strike. With time steps, `first_trial` is the number of the step of
    /// the cell's first trial.
    #[inline(always)]
    fn die(&self, tile: &Tile, spot: Spot, first_trial: f64, cx: &mut Context<Self>) {
        let [column, row] = self.tiling.corner(cx.id());
        let cell = (row + u32::from(spot.1) - 1) * self.side + column + u32::from(spot.0) - 1;
        cx.record(Death { time: cx.now(), cell });
        let wait = cx.exponential(1.0);
        // The number of whole steps in an exponential wait has the same distribution as the number of trials that fail.
        let time =
            if self.step > 0.0 { (first_trial + libm::floor(wait / self.step)) * self.step } else { cx.now() + wait };
        for way in tile.exposed_to(spot) {
            let to = if way == [0, 0] { cx.id() } else { self.tiling.beside(cx.id(), way) };
            cx.send_at(to, time, Strike(spot.seen_from(way)));
        }
    }
}

impl Model for CellDeath {
    type State = Tile;
    type Event = Strike;

    const COUNTERS: &[Column] = Count::ALL;
    const TABLES: &[TableInfo] = &[Death::TABLE];

    fn prepare(&mut self, _: &mut Preparation) -> Result<(), Error> {
        if self.step > 0.0 && self.step < SHORTEST_STEP {
            return Err(format!("step={:e} is too short; give 0 or at least {SHORTEST_STEP:e}", self.step).into());
        }
        self.tiling = Tiling::new(self.side);
        Ok(())
    }

    fn entities(&self) -> u32 {
        self.tiling.count()
    }

    fn until(&self) -> f64 {
        // No cell is `side` strikes away, and a strike takes less than 1 + `step` on average. The best of many paths is
        // far quicker than that on a large grid, and the constant covers bad luck on a small one.
        f64::from(self.side) * (1.0 + self.step) + 50.0
    }

    fn lookahead(&self) -> f64 {
        // A lookahead of a whole step could be violated by rounding, as 13 * 0.1 is less than 12 * 0.1 + 0.1.
        0.9 * self.step
    }

    fn start(&self, cx: &mut Context<Self>) -> Tile {
        let corner = self.tiling.corner(cx.id());
        let mut tile = Tile::new(corner, self.side);
        if corner == [0, 0] {
            tile.kill(Spot(1, 1));
            self.die(&tile, Spot(1, 1), 0.0, cx);
            cx.count(Count::Dead, 1);
        }
        tile
    }

    #[inline(always)]
    fn handle(&self, tile: &mut Tile, Strike(spot): Strike, cx: &mut Context<Self>) {
        let next_step = if self.step > 0.0 { libm::round(cx.now() / self.step) + 1.0 } else { 0.0 };
        let mut deaths = 0;
        for victim in tile.strike(spot) {
            self.die(tile, victim, next_step, cx);
            deaths += 1;
        }
        if deaths > 0 {
            cx.count(Count::Dead, deaths);
        }
    }

    fn pictures(&self) -> Vec<Picture> {
        vec![Picture::grid("Cells", self.side, self.side).ink("alive", 0x9ecae1).ink("dead", 0xd55e00)]
    }

    fn draw(&self, tile: &Tile, canvas: &mut Canvas) {
        let [left, top] = self.tiling.corner(canvas.id());
        for row in 0..SIDE.min(self.side - top) {
            for column in 0..SIDE.min(self.side - left) {
                let is_alive = tile.is_alive(Spot(column as u8 + 1, row as u8 + 1));
                canvas.cell(0, left + column, top + row, u32::from(!is_alive));
            }
        }
    }
}

export_model!(CellDeath);
