//! The agents by their health: as a grid with a tile for each region, and on a network also against time.

use warphost_sdk::prelude::*;

use crate::Sirs;
use crate::agent::{Agent, Health};
use crate::network::Contacts;

const GRID: u32 = 0;
const RASTER: u32 = 1;

/// How the regions are laid out in the grid.
#[derive(Default)]
pub(crate) struct Tiles {
    /// The seats along a side of a tile. Tiles are one cell apart.
    side: u32,
    /// The tiles in a row.
    across: u32,
}

fn side_for(count: u32) -> u32 {
    count.saturating_sub(1).isqrt() + 1
}

impl Tiles {
    pub(crate) fn of(model: &Sirs) -> Self {
        let seats = model.contacts.as_ref().map_or(model.agents.div_ceil(model.regions), Contacts::largest_region);
        // Migration makes a region's size wander by about its square root.
        let room = if model.migration_rate > 0.0 { 2 } else { 0 };
        Self { side: side_for(seats) + room, across: side_for(model.regions) }
    }
}

pub(crate) fn declare(model: &Sirs) -> Vec<Picture> {
    let Tiles { side, across } = model.tiles;
    let cells = |tiles: u32| tiles.saturating_mul(side + 1) - 1;
    let grid =
        Picture::grid("Agents, with a tile for each region", cells(across), cells(model.regions.div_ceil(across)));
    let raster = model.contacts.is_some().then(|| Picture::raster("Each agent over time", model.agents));
    let inked =
        |picture: Picture| picture.ink("susceptible", 0x9ecae1).ink("recovered", 0x009e73).ink("infected", 0xd55e00);
    [grid].into_iter().chain(raster).map(inked).collect()
}

pub(crate) fn draw(model: &Sirs, agent: &Agent, canvas: &mut Canvas) {
    let ink = match agent.health {
        Some(Health::Susceptible) => 0,
        Some(Health::Recovered) => 1,
        Some(Health::Infected) => 2,
        None => return,
    };
    let (Tiles { side, across }, EntityId { region: RegionId(region), seat }) = (&model.tiles, canvas.id());
    if seat / side < *side {
        let place = |tile: u32, within: u32| tile.saturating_mul(side + 1).saturating_add(within);
        canvas.cell(GRID, place(region % across, seat % side), place(region / across, seat / side), ink);
    }
    if let Some(row) = canvas.number().filter(|_| model.contacts.is_some()).map(f64::from) {
        canvas.line(RASTER, [canvas.since(), row], [canvas.now(), row], ink);
    }
}
