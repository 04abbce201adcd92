//! The regions run in lockstep, without a host.

mod behaviour;
mod input;
mod safety;

use std::collections::BTreeMap;

use warphost_data::tntp::{Flow, Link, Net};
use warphost_sdk::prelude::*;

use crate::city::{Built, City};
use crate::district::{District, Outcome};
use crate::grid::Grid;
use crate::town::{Rules, Town};
use crate::units::Units;
use crate::vehicle::{Notice, Trip, Vehicle};

const RULES: Rules = Rules { step: 0.5, patience: 60.0, block: 1 };

/// Links from their two nodes, lanes, metres and seconds.
fn net(first_thru_node: u32, links: &[(u32, u32, u32, f64, f64)]) -> Net {
    let link = |(line, &(from, to, lanes, length, free_flow_time))| Link {
        from,
        to,
        capacity: 1800.0 * f64::from(lanes),
        length,
        free_flow_time,
        line,
    };
    Net { first_thru_node, links: (1..).zip(links).map(link).collect(), notes: Vec::new() }
}

fn build_in(units: Units, net: &Net, flows: &[(u32, u32, f64)], rules: Rules) -> Result<Built, Error> {
    let flow = |(line, &(origin, destination, trips))| Flow { origin, destination, trips, line };
    let flows: Vec<Flow> = (1..).zip(flows).map(flow).collect();
    let files = ["net", "trips", "nodes"].map(String::from);
    City { net, flows: &flows, nodes: None, files, units, demand_scale: 1.0, seed: 1 }.build(rules)
}

/// Builds a town from a network in metres and seconds.
fn build(net: &Net, flows: &[(u32, u32, f64)], rules: Rules) -> Built {
    build_in(Units::new(Some("m"), Some("s"), None).unwrap(), net, flows, rules).unwrap()
}

fn grid(size: [u32; 2], vehicles: u32, rules: Rules) -> Town {
    Town::on_grid(Grid::new(size, 14.0, 0.0, 1), vehicles, rules)
}

/// A crowded ring with chords: roads of all lengths, speeds and widths, with connectors and repeats among them.
fn tangle(seed: u64, rules: Rules) -> Town {
    const NODES: u32 = 16;
    let draw = Draw::new(seed);
    let link = |number: u32| {
        let pick = |key: u32, bound: u32| draw.with(number).with(key).below(bound);
        let from = number % NODES;
        let to = if number < NODES { (from + 1) % NODES } else { (from + NODES - 3 + pick(0, 8)) % NODES };
        // Only long roads lead from one group of four nodes to another, so that there are several regions.
        let lengths = if from / 4 == to / 4 { [0.0, 1.0, 6.0, 12.0, 30.0] } else { [76.0, 90.0, 110.0, 150.0, 300.0] };
        let length = lengths[pick(1, 5) as usize];
        (from + 1, to + 1, 1 + pick(2, 4), length, length / [5.0, 14.0, 14.0, 45.0][pick(3, 4) as usize])
    };
    let flows: Vec<_> = (0..NODES * NODES).map(|pair| (pair / NODES + 1, pair % NODES + 1, 80.0)).collect();
    build(&net(1, &(0..2 * NODES).map(link).collect::<Vec<_>>()), &flows, rules).town
}

struct World {
    town: Town,
    districts: Vec<District>,
    /// The notices for the next step, each with the region that it is for.
    mail: Vec<(u32, Notice)>,
    /// The number of the next step.
    step: u32,
    /// Whether regions step, and notices come, in the opposite order.
    is_reversed: bool,
    departed: usize,
    /// The trips that have ended, each with its last step.
    arrivals: Vec<(u32, Trip)>,
    jams_resolved: u32,
    /// How many steps of regions and notices there have been.
    events: usize,
}

impl World {
    fn new(town: Town) -> Self {
        Self {
            districts: vec![District::default(); town.roads.regions as usize],
            town,
            mail: Vec::new(),
            step: 0,
            is_reversed: false,
            departed: 0,
            arrivals: Vec::new(),
            jams_resolved: 0,
            events: 0,
        }
    }

    fn advance(&mut self) {
        let mut regions: Vec<u32> = (0..self.town.roads.regions).collect();
        let mut is_woken = vec![false; regions.len()];
        if self.is_reversed {
            regions.reverse();
        }
        for (to, notice) in self.mail.drain(..) {
            self.districts[to as usize].hear(self.step, &notice);
            is_woken[to as usize] |= !notice.crossed.is_empty();
            self.events += 1;
        }
        for region in regions {
            let district = &mut self.districts[region as usize];
            if is_woken[region as usize] || district.next_step(&self.town, region) == Some(self.step) {
                let mut outcome = Outcome::default();
                district.advance(&self.town, warphost_sdk::model::Draw::new(1), region, self.step, &mut outcome);
                self.mail.extend(outcome.mail);
                self.arrivals.extend(outcome.arrivals.into_iter().map(|trip| (self.step, trip)));
                self.departed += outcome.departed as usize;
                self.jams_resolved += outcome.jams_resolved;
                self.events += 1;
            }
        }
        self.step += 1;
    }

    fn run(&mut self, steps: u32) {
        (0..steps).for_each(|_| self.advance());
    }

    /// The vehicles on the road, by lane and from back to front.
    fn vehicles(&self) -> Vec<Vehicle> {
        let mut all: Vec<_> = self.districts.iter().flat_map(|one| one.vehicles(&self.town)).copied().collect();
        all.sort_by_key(|vehicle| vehicle.body.key());
        all
    }

    fn by_number(&self) -> BTreeMap<u32, Vehicle> {
        self.vehicles().into_iter().map(|vehicle| (vehicle.trip.vehicle, vehicle)).collect()
    }

    fn waiting(&self) -> impl Iterator<Item = Trip> {
        self.districts.iter().flat_map(District::waiting).map(|waiting| waiting.trip)
    }
}
