//! How the torus is cut into tiles, and what each tells its neighbours.

use std::ops::Range;

use warphost_sdk::prelude::*;
use warphost_sdk::topology::{Neighbourhood, Topology};

use crate::agent::{Agent, Border};
use crate::rules::Rules;

/// The width of a border, in multiples of the vision. An agent that leaves the tile aims at a cell within one vision,
/// its rival for that cell stands within two, and the rival's aim depends on cells within three. An agent that enters,
/// a cop that sees it, and the cop's other suspects form a chain of the same length.
pub(crate) const DEPTH: u32 = 3;

/// The tiles, row by row. Unless there is only one, none is narrower than a border.
pub(crate) struct Tiling {
    pub(crate) rules: Rules,
    /// The offsets of the cells in sight, from [`Rules::sight`].
    pub(crate) sight: Vec<[i32; 2]>,
    /// The range of cells that each column of tiles spans. The rows of tiles span the same ranges.
    spans: Vec<Range<u32>>,
    topology: Topology,
    /// For each count of rows away from a tile, how many columns away a border reaches. Its corners are round.
    outline: Vec<u32>,
}

impl Tiling {
    /// A tiling with as many tiles as fit with a side of at least `tile`. The tiles share the cells that are left over.
    pub(crate) fn new(rules: Rules, tile: u32) -> Result<Self, Error> {
        let across = (rules.side / tile.max(DEPTH * rules.vision)).max(1);
        let spans = (0..across).map(|tile| tile * rules.side / across..(tile + 1) * rules.side / across).collect();
        let mut outline = vec![0];
        for _ in 0..DEPTH {
            let mut wider = vec![0; outline.len() + rules.vision as usize];
            for (rows, columns) in outline.iter().enumerate() {
                for (down, widest) in (0..=rules.vision).zip(&mut wider[rows..]) {
                    *widest = (columns + (rules.vision.pow(2) - down * down).isqrt()).max(*widest);
                }
            }
            outline = wider;
        }
        let topology = Topology::torus(across, across, Neighbourhood::Eight)?;
        Ok(Self { rules, sight: rules.sight(), spans, topology, outline })
    }

    pub(crate) fn count(&self) -> u32 {
        self.topology.regions()
    }

    pub(crate) fn links(&self) -> Links {
        self.topology.links()
    }

    /// The columns and the rows of a tile.
    pub(crate) fn area(&self, tile: u32) -> [Range<u32>; 2] {
        let (column, row) = self.topology.coordinates(RegionId(tile));
        [column, row].map(|index| self.spans[index as usize].clone())
    }

    /// The agents that start in a tile.
    pub(crate) fn initial_agents(&self, tile: u32) -> Vec<Agent> {
        let [columns, rows] = self.area(tile);
        let places = rows.flat_map(|row| columns.clone().map(move |column| [column, row]));
        places.filter_map(|place| self.rules.initial_agent(place)).collect()
    }

    /// The borders of a tile with these agents, each with the tile that it is for. None is empty.
    pub(crate) fn borders(&self, from: u32, agents: &[Agent]) -> impl Iterator<Item = (u32, Border)> {
        let mut near = agents.to_vec();
        self.topology.neighbours(RegionId(from)).filter_map(move |RegionId(to)| {
            let [columns, rows] = self.area(to);
            let mut count = 0;
            for &agent in agents {
                let [column, row] = agent.place();
                let reach = self.outline.get(self.gap(row, &rows) as usize).map_or(0, |columns| columns + 1);
                // Each agent is written first and counted only if it is near, since a branch here is mispredicted half
                // of the time.
                near[count] = agent;
                count += usize::from(self.gap(column, &columns) < reach);
            }
            (count > 0).then(|| (to, Border { from, agents: near[..count].into() }))
        })
    }

    /// How far a column or row is from the nearest of a span, the shorter way round.
    #[inline]
    fn gap(&self, at: u32, span: &Range<u32>) -> u32 {
        let direct = span.start.saturating_sub(at).max((at + 1).saturating_sub(span.end));
        direct.min(self.rules.side + 1 - (span.end - span.start) - direct)
    }
}
