//! The road traffic of Xu, Viswanathan and Cai, "Reducing Synchronization Overhead With Computation Replication in
//! Parallel Agent-Based Road Traffic Simulation", sections 2 and 4.
//!
//! An entity is a region of the road network. In a step a region moves its own vehicles, and tells each neighbour about
//! the vehicles near the cuts between them, for the next step. So news travels one region a step. A region with no
//! vehicles sleeps until a vehicle is handed to it or is due to leave.

#![forbid(unsafe_code)]

mod city;
mod district;
mod driving;
mod grid;
mod map;
mod roads;
mod routing;
mod scene;
mod setup;
#[cfg(test)]
mod tests;
mod town;
mod units;
mod vehicle;

use std::path::PathBuf;

use city::{Built, Unroutable};
use district::{District, Outcome};
use map::Map;
use town::Town;
use vehicle::{Notice, Vehicle};
use warphost_sdk::prelude::*;

/// Vehicles follow each other and change lanes, on a grid of streets or on a road network from TNTP files.
#[derive(Params)]
struct Traffic {
    /// The columns and rows of the grid's junctions.
    #[param(default = "48x16")]
    grid: String,
    /// How many vehicles are on the grid. Each starts another random trip when it arrives.
    #[param(default = 5000, max = 100_000_000)]
    vehicles: u32,
    /// The share of the grid's trips' ends that are drawn from its bottom left corner. The first partition ignores it.
    #[param(default = 0.0, min = 0.0, max = 1.0)]
    corner: f64,
    /// A TNTP file of links, in place of the grid.
    network: Option<PathBuf>,
    /// The network's TNTP file of trips.
    trips: Option<PathBuf>,
    /// The network's TNTP file of nodes, for the map.
    nodes: Option<PathBuf>,
    /// The unit of the network's lengths: m, km, ft or mi.
    length_unit: Option<String>,
    /// The unit of the network's free-flow times: s, min or h.
    time_unit: Option<String>,
    /// One speed limit for all roads, in km/h. Without it the grid has 50, and a network goes by its free-flow times.
    #[param(min = 1.0, max = 300.0)]
    speed_limit: Option<f64>,
    /// What the network's flows are multiplied by.
    #[param(default = 1.0, min = 0.0)]
    demand_scale: f64,
    /// The length of a step, in seconds.
    #[param(default = 0.5, min = 0.01, max = 2.0)]
    step: f64,
    /// The seconds for which a vehicle waits at a junction before it pulls off the road to unlock the jam.
    #[param(default = 60.0, min = 1.0, max = 1e6)]
    patience: f64,
    /// A region has this many junctions squared, or about so on a network. The counters do not depend on it.
    #[param(default = 2, min = 1, max = 10_000)]
    block: u32,
    #[param(skip)]
    town: Option<Town>,
    #[param(skip)]
    unroutable: Vec<Unroutable>,
}

/// A region's events. `Notice` is first, so that a step finds the notices that are due at the same time.
#[derive(PartialEq, Serialize, Deserialize)]
enum Event {
    Notice(Notice),
    Step,
}

#[derive(Clone, Copy, Counter)]
enum Count {
    /// Trips that were due to leave by now, and have a route.
    Departed,
    /// Trips that have ended.
    Arrived,
    /// Vehicles on the road, or queueing to enter it.
    EnRoute,
    /// One for each vehicle on the road in each step.
    VehicleUpdates,
    /// Times that a vehicle pulled off the road to unlock a jam.
    JamsResolved,
    /// Trips that are not made, since they have no route.
    Unroutable,
}

#[derive(Statistic)]
enum Measured {
    /// The seconds from when a trip was due to leave until it ended.
    TripTime,
}

/// The trips that have ended.
#[derive(Row)]
#[row(table = "trips")]
struct Arrival {
    /// The node at which the trip started.
    origin: u32,
    /// The node at which the trip ended.
    destination: u32,
    /// When the trip was due to leave, in seconds.
    depart: f64,
    /// When the trip ended, in seconds.
    arrive: f64,
    /// The seconds that the trip's route takes at the speed limits.
    free_flow_time: f64,
}

impl Traffic {
    fn town(&self) -> &Town {
        self.town.as_ref().expect("the model has been prepared")
    }

    fn advance(&self, district: &mut District, step: u32, cx: &mut Context<Self>) {
        let town = self.town();
        let mut outcome = Outcome::default();
        district.advance(town, Draw::new(cx.seed()), cx.region().0, step, &mut outcome);
        let (departed, arrived) = (i64::from(outcome.departed), outcome.arrivals.len() as i64);
        for (counter, change) in [
            (Count::Departed, departed),
            (Count::Arrived, arrived),
            (Count::EnRoute, departed - arrived),
            (Count::VehicleUpdates, outcome.updates.into()),
            (Count::JamsResolved, outcome.jams_resolved.into()),
        ] {
            if change != 0 {
                cx.count(counter, change);
            }
        }
        for trip in &outcome.arrivals {
            let (depart, free_flow_time) = (town.clock.time(trip.depart.into()), town.free_flow_time(trip));
            let arrive = cx.now();
            cx.observe(Measured::TripTime, arrive - depart);
            cx.record(Arrival { origin: trip.origin, destination: trip.destination, depart, arrive, free_flow_time });
        }
        for (to, notice) in outcome.mail.drain(..) {
            cx.send_at(cx.entity(to), town.clock.time(u64::from(step) + 1), Event::Notice(notice));
        }
        self.schedule(district, cx);
    }

    fn schedule(&self, district: &District, cx: &mut Context<Self>) {
        if let Some(step) = district.next_step(self.town(), cx.region().0) {
            cx.set_timer_at(Event::Step, self.town().clock.time(step.into()));
        }
    }
}

impl Model for Traffic {
    type State = District;
    type Event = Event;

    const TIMERS: &[Event] = &[Event::Step];
    const COUNTERS: &[Column] = Count::ALL;
    const STATISTICS: &[StatisticInfo] = Measured::ALL;
    const TABLES: &[TableInfo] = &[Arrival::TABLE, Unroutable::TABLE];

    fn prepare(&mut self, preparation: &mut Preparation) -> Result<(), Error> {
        let Built { town, unroutable, notes } = self.build(preparation)?;
        notes.into_iter().for_each(|note| preparation.note(note));
        (self.town, self.unroutable) = (Some(town), unroutable);
        Ok(())
    }

    fn entities(&self) -> u32 {
        self.town().roads.regions
    }

    fn time_unit(&self) -> &str {
        "s"
    }

    fn until(&self) -> f64 {
        3600.0
    }

    fn lookahead(&self) -> f64 {
        self.town().clock.lookahead()
    }

    fn links(&self) -> Option<Links> {
        Some(self.town().roads.links(&self.town().flows))
    }

    fn footprint(&self) -> Footprint {
        let vehicles: usize = (0..self.entities()).map(|region| self.town().departures(region).len()).sum();
        Footprint::events(5 * u64::from(self.entities())).with_heap((vehicles * size_of::<Vehicle>()) as u64)
    }

    fn start(&self, cx: &mut Context<Self>) -> District {
        if cx.region().0 == 0 {
            for &pair in &self.unroutable {
                cx.count(Count::Unroutable, pair.trips.into());
                cx.record(pair);
            }
        }
        let district = District::default();
        self.schedule(&district, cx);
        district
    }

    fn handle(&self, district: &mut District, event: Event, cx: &mut Context<Self>) {
        let step = i32::try_from(self.town().clock.step(cx.now())).expect("a run has fewer than 2^31 steps") as u32;
        match event {
            Event::Notice(notice) => {
                district.hear(step, &notice);
                if !notice.crossed.is_empty() && cx.timer(Event::Step) != Some(cx.now()) {
                    cx.set_timer(Event::Step, 0.0);
                }
            }
            Event::Step => self.advance(district, step, cx),
        }
    }

    fn pictures(&self) -> Vec<Picture> {
        self.town().map.iter().map(Map::picture).collect()
    }

    fn draw(&self, district: &District, canvas: &mut Canvas) {
        let town = self.town();
        if let Some(map) = &town.map {
            map.draw(&town.roads, district.vehicles(town).collect(), district.waiting(), canvas);
        }
    }
}

export_model!(Traffic);
