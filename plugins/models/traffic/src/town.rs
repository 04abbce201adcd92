//! All that never changes in a run: the roads, the routes and who leaves when.

use warphost_sdk::prelude::*;

use crate::grid::{Grid, Layout};
use crate::map::Map;
use crate::roads::Roads;
use crate::routing::Listed;
use crate::vehicle::{Departure, Trip};

/// The parameters that every town has.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    /// The length of a step, in seconds.
    pub(crate) step: f64,
    /// The seconds for which a vehicle waits at a junction before the jam counts as locked.
    pub(crate) patience: f64,
    /// A region has about the square of this many junctions.
    pub(crate) block: u32,
}

/// How trips find their way.
pub(crate) enum Routes {
    Grid(Grid),
    Listed(Listed),
}

/// What the regions share.
pub(crate) struct Town {
    pub(crate) clock: StepClock,
    /// The length of a step, in seconds.
    pub(crate) step: f32,
    /// For how many steps a vehicle waits at a junction before the jam counts as locked.
    pub(crate) patience: u32,
    pub(crate) roads: Roads,
    pub(crate) routes: Routes,
    /// For each region, the trips that are known to start there, by time.
    departures: Vec<Vec<Departure>>,
    /// About how many vehicles take each road.
    pub(crate) flows: Vec<f64>,
    pub(crate) map: Option<Map>,
}

impl Town {
    pub(crate) fn new(
        rules: Rules,
        roads: Roads,
        routes: Routes,
        mut all: Vec<Departure>,
        flows: Vec<f64>,
        map: Option<Map>,
    ) -> Self {
        all.sort_unstable_by_key(|departure| departure.trip);
        let mut departures = vec![Vec::new(); roads.regions as usize];
        for departure in all {
            // A trip that needs no road is only counted, which any region can do.
            let anywhere = departure.trip.origin % roads.regions;
            departures[departure.road.map_or(anywhere, |road| roads.get(road).regions[0]) as usize].push(departure);
        }
        let patience = libm::ceil(rules.patience / rules.step) as u32;
        Self {
            clock: StepClock::new(rules.step),
            step: rules.step as f32,
            patience,
            roads,
            routes,
            departures,
            flows,
            map,
        }
    }

    /// The built-in town, with a first trip for each of `vehicles` vehicles.
    pub(crate) fn on_grid(mut grid: Grid, vehicles: u32, rules: Rules) -> Self {
        let Layout { roads, departures, flows, map } = grid.lay_out(vehicles, rules.block, rules.step);
        Self::new(rules, roads, Routes::Grid(grid), departures, flows, map)
    }

    pub(crate) fn departures(&self, region: u32) -> &[Departure] {
        &self.departures[region as usize]
    }

    /// The trip's next road after `road`, which is the road of its present hop; `None` at the end of its route.
    #[inline]
    pub(crate) fn road_after(&self, road: u32, trip: &Trip) -> Option<u32> {
        match &self.routes {
            Routes::Grid(grid) => grid.road_from(self.roads.get(road).end, trip),
            Routes::Listed(listed) => listed.road(trip.hop + 1),
        }
    }

    /// What the vehicle does next, when a trip has ended in this step.
    pub(crate) fn trip_after(&self, draw: Draw, trip: &Trip, step: u32) -> Option<Departure> {
        match &self.routes {
            Routes::Grid(grid) => Some(grid.trip(draw, trip.vehicle, trip.destination, step)),
            Routes::Listed(_) => None,
        }
    }

    /// The seconds that a trip takes at the speed limits.
    pub(crate) fn free_flow_time(&self, trip: &Trip) -> f64 {
        match &self.routes {
            Routes::Grid(grid) => grid.free_flow_time(trip),
            Routes::Listed(listed) => listed.free_flow_time(trip),
        }
    }
}
