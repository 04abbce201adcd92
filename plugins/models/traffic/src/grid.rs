//! The built-in town: a grid of streets, on which each arrival is followed by another random trip.
//!
//! Junctions are numbered from 1, column by column from the bottom left. Regions are numbered in the same order, so
//! consecutive regions form a strip.

use warphost_sdk::prelude::*;

use crate::map::Map;
use crate::roads::{Groups, Roads, Street};
use crate::vehicle::{Departure, Trip};

const STREET_METRES: f64 = 200.0;
const LANES: u32 = 2;
const MOST_JUNCTIONS: u64 = 1 << 22;

/// The grid's size and its trips.
pub(crate) struct Grid {
    columns: u32,
    rows: u32,
    /// The speed limit, in metres a second.
    limit: f64,
    /// The share of the trips' ends that are drawn from the corner.
    corner: f64,
    /// The draw that the first trips follow from.
    draw: Draw,
    /// Each junction's column and row.
    places: Vec<[u32; 2]>,
    /// Each junction's roads to the east, west, north and south, where it has them.
    exits: Vec<[u32; 4]>,
}

/// The parts of a town that a grid provides.
pub(crate) struct Layout {
    pub(crate) roads: Roads,
    pub(crate) departures: Vec<Departure>,
    /// About how many vehicles take each road.
    pub(crate) flows: Vec<f64>,
    pub(crate) map: Option<Map>,
}

/// The columns and rows in a text such as `48x16`.
pub(crate) fn parse_size(text: &str) -> Result<[u32; 2], Error> {
    let side = |side: &str| side.trim().parse::<u32>().ok();
    let size = text.split_once(['x', 'X', '×']).and_then(|(columns, rows)| Some([side(columns)?, side(rows)?]));
    let size =
        size.ok_or_else(|| format!("grid must be columns and rows of junctions, such as 48x16, not {text:?}"))?;
    match u64::from(size[0]) * u64::from(size[1]) {
        2..=MOST_JUNCTIONS => Ok(size),
        junctions => Err(format!("grid={text} has {junctions} junctions, and needs 2 to {MOST_JUNCTIONS}").into()),
    }
}

impl Grid {
    pub(crate) fn new([columns, rows]: [u32; 2], limit: f64, corner: f64, seed: u64) -> Self {
        let places = (0..columns).flat_map(|column| (0..rows).map(move |row| [column, row])).collect();
        Self { columns, rows, limit, corner, draw: Draw::new(seed), places, exits: Vec::new() }
    }

    /// Lays the streets, cuts them into regions of `block` by `block` junctions, and starts a trip for each vehicle.
    pub(crate) fn lay_out(&mut self, vehicles: u32, block: u32, step: f64) -> Layout {
        let (streets, flows) = self.lay_streets(vehicles);
        let junctions = self.columns * self.rows;
        let mut groups = Groups::new(junctions + 1);
        for junction in 1..=junctions {
            let tile = self.place(junction).map(|at| at - at % block);
            groups.join([junction, self.junction(tile)]);
        }
        let roads = Roads::new(&streets, groups, 1, step);
        let point = |junction| self.place(junction).map(|at| f64::from(at) * STREET_METRES);
        let map = Map::new(streets.iter().map(|street| Some(street.ends.map(point))).collect(), &roads, &flows);
        let start = |vehicle| self.trip(self.draw, vehicle, self.pick(self.draw.with(vehicle).with(u32::MAX)), 0);
        let departures = (0..vehicles).map(start).collect();
        Layout { roads, departures, flows, map }
    }

    /// The streets, and how many trips take each if there is one for every vehicle and their ends are uniform.
    fn lay_streets(&mut self, vehicles: u32) -> (Vec<Street>, Vec<f64>) {
        let (mut streets, mut flows, size) = (Vec::new(), Vec::new(), [self.columns, self.rows]);
        for junction in 1..=self.columns * self.rows {
            let mut exits = [u32::MAX; 4];
            for (exit, (axis, change)) in exits.iter_mut().zip([(0, 1), (0, -1), (1, 1), (1, -1)]) {
                let (here, mut there) = (self.place(junction), self.place(junction));
                there[axis] = here[axis].wrapping_add_signed(change);
                if there[axis] < size[axis] {
                    *exit = streets.len() as u32;
                    let ends = [junction, self.junction(there)];
                    streets.push(Street { ends, length: STREET_METRES, limit: self.limit, lanes: LANES });
                    let before = f64::from(here[axis].max(there[axis])) / f64::from(size[axis]);
                    flows.push(f64::from(vehicles) * before * (1.0 - before) / f64::from(size[1 - axis]));
                }
            }
            self.exits.push(exits);
        }
        (streets, flows)
    }

    fn place(&self, junction: u32) -> [u32; 2] {
        self.places[junction as usize - 1]
    }

    fn junction(&self, [column, row]: [u32; 2]) -> u32 {
        column * self.rows + row + 1
    }

    /// A random junction. The corner is the first third of the columns and half of the rows, but never one junction.
    fn pick(&self, draw: Draw) -> u32 {
        let mut size = [self.columns, self.rows];
        if draw.chance(self.corner) {
            size = [size[0].div_ceil(3).max(2).min(size[0]), size[1].div_ceil(2).max(2).min(size[1])];
        }
        self.junction([draw.with(0u32).below(size[0]), draw.with(1u32).below(size[1])])
    }

    /// The trip that a vehicle starts at a junction in a step, as it follows from the first draw of a seed.
    pub(crate) fn trip(&self, draw: Draw, vehicle: u32, origin: u32, depart: u32) -> Departure {
        let draw = draw.with(vehicle).with(depart);
        let picks = (0u32..).map(|attempt| self.pick(draw.with(attempt)));
        let destination = picks.into_iter().find(|&junction| junction != origin).expect("the attempts never end");
        let trip = Trip { depart, vehicle, origin, destination, hop: 0 };
        Departure { road: self.road_from(origin, &trip), trip }
    }

    /// The road that a trip takes from a junction, or `None` at its destination. All routes without a detour are
    /// equally fast. Half of the trips first go east or west, and the others north or south.
    #[inline]
    pub(crate) fn road_from(&self, junction: u32, trip: &Trip) -> Option<u32> {
        let (here, goal) = (self.place(junction), self.place(trip.destination));
        let differs = [here[0] != goal[0], here[1] != goal[1]];
        let axis = usize::from(differs[1] & (!differs[0] | ((trip.vehicle ^ trip.depart) & 1 == 1)));
        differs[axis].then(|| self.exits[junction as usize - 1][2 * axis + usize::from(goal[axis] < here[axis])])
    }

    pub(crate) fn free_flow_time(&self, trip: &Trip) -> f64 {
        let (from, to) = (self.place(trip.origin), self.place(trip.destination));
        f64::from(from[0].abs_diff(to[0]) + from[1].abs_diff(to[1])) * STREET_METRES / self.limit
    }
}
