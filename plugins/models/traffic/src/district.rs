//! The state of a region, and one step of it.

use std::sync::Arc;

use warphost_sdk::prelude::*;

use crate::driving::{self, CAR};
use crate::scene::Scene;
use crate::town::{Departure, Town};
use crate::vehicle::{Body, Lane, Notice, Trip, Vehicle, Waiting};

/// The traffic of one region. The long lists are shared, so the copy before each event is cheap.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct District {
    /// The vehicles that it last moved within their lanes, which are therefore still in order. One that it has moved
    /// across a cut stays for a step as an obstacle, since the neighbour only reports those that it moved itself.
    steady: Arc<Vec<Vehicle>>,
    /// Those that are new in their lanes, those that neighbours have reported, and rears that are still in a lane.
    fresh: Vec<Vehicle>,
    /// The step that `fresh` is for.
    due: u32,
    /// Whether its last step left anything to do.
    is_busy: bool,
    /// By road, and then first come, first served.
    waiting: Arc<Vec<Waiting>>,
    /// How many of the region's listed departures have happened.
    departures: u32,
}

/// What a step did, beyond the region's own state.
#[derive(Default)]
pub(crate) struct Outcome {
    /// For each neighbour that has to know of anything, in the next step.
    pub(crate) mail: Vec<(u32, Vec<Notice>)>,
    pub(crate) arrivals: Vec<Trip>,
    pub(crate) departed: u32,
    pub(crate) updates: u32,
    pub(crate) jams_resolved: u32,
}

impl District {
    /// Takes in a neighbour's notices for a step, and says whether they bring a vehicle to move.
    pub(crate) fn hear(&mut self, step: u32, notices: &[Notice]) -> bool {
        self.turn_to(step);
        self.fresh.extend(notices.iter().map(|notice| match *notice {
            Notice::Seen(body) => Vehicle::obstacle(body),
            Notice::Crossed(vehicle) => vehicle,
        }));
        notices.iter().any(|notice| matches!(notice, Notice::Crossed(_)))
    }

    /// Forgets the obstacles of a step that the region slept through.
    fn turn_to(&mut self, step: u32) {
        if std::mem::replace(&mut self.due, step) != step {
            self.fresh.clear();
        }
    }

    /// Moves the traffic from the time of the step before to that of this one.
    pub(crate) fn advance(&mut self, town: &Town, region: u32, step: u32) -> Outcome {
        self.turn_to(step);
        let vehicles = self.take_vehicles();
        let scene = Scene::new(town, region, step, &vehicles);
        let steady = Arc::make_mut(&mut self.steady);
        steady.reserve(vehicles.len());
        let outcome = Outcome::default();
        let mut turn = Turn { town, region, step, steady, fresh: &mut self.fresh, joining: Vec::new(), outcome };
        for (at, vehicle) in vehicles.iter().enumerate() {
            turn.update(&scene, at, vehicle);
        }
        for &departure in &town.departures(region)[self.departures as usize..] {
            if departure.trip.depart > step {
                break;
            }
            self.departures += 1;
            turn.depart(departure);
        }
        turn.admit(&scene, &mut self.waiting);
        let outcome = turn.outcome;
        self.due = step + 1;
        self.is_busy = !(self.steady.is_empty() && self.fresh.is_empty() && self.waiting.is_empty());
        outcome
    }

    /// Empties both lists of vehicles into one that is in order.
    fn take_vehicles(&mut self) -> Vec<Vehicle> {
        let mut all = Vec::with_capacity(self.steady.len() + self.fresh.len());
        self.fresh.sort_unstable_by_key(|vehicle| vehicle.body.key());
        let mut rest = &self.steady[..];
        for vehicle in self.fresh.drain(..) {
            let (before, after) = rest.split_at(rest.partition_point(|other| other.body.key() < vehicle.body.key()));
            all.extend_from_slice(before);
            all.push(vehicle);
            rest = after;
        }
        all.extend_from_slice(rest);
        match Arc::get_mut(&mut self.steady) {
            Some(steady) => steady.clear(),
            None => self.steady = Arc::default(),
        }
        all
    }

    /// The next step that has work even if no mail comes.
    pub(crate) fn next_step(&self, town: &Town, region: u32) -> Option<u32> {
        let departure = || town.departures(region).get(self.departures as usize).map(|next| next.trip.depart);
        if self.is_busy { Some(self.due) } else { departure() }
    }

    /// Once all of a step's events are done, the vehicles that this region moved in it.
    pub(crate) fn vehicles<'a>(&'a self, town: &'a Town) -> impl Iterator<Item = &'a Vehicle> {
        let fresh = if self.is_busy { &self.fresh[..] } else { &[] };
        let is_whole = |body: &Body| town.roads.get(body.lane.road()).owner(body.front).is_some();
        self.steady.iter().chain(fresh).filter(move |vehicle| is_whole(&vehicle.body))
    }

    pub(crate) fn waiting(&self) -> &[Waiting] {
        &self.waiting
    }
}

/// Collects the results of a step.
struct Turn<'a> {
    town: &'a Town,
    region: u32,
    step: u32,
    steady: &'a mut Vec<Vehicle>,
    fresh: &'a mut Vec<Vehicle>,
    /// Those who start to wait in this step.
    joining: Vec<Waiting>,
    outcome: Outcome,
}

impl Turn<'_> {
    #[inline]
    fn update(&mut self, scene: &Scene, at: usize, before: &Vehicle) {
        let (town, body) = (self.town, before.body);
        let road = town.roads.get(body.lane.road());
        if road.owner(body.front) != Some(self.region) {
            return;
        }
        self.outcome.updates += 1;
        let (lane, outlook) = scene.decide(at, road);
        let moved = driving::drive(body.speed, road.limit, outlook, town.step);
        let stood = if moved.stands { before.stood + 1 } else { 0 };
        let mut vehicle =
            Vehicle { body: Body { lane, front: body.front + moved.distance, speed: moved.speed }, stood, ..*before };
        if stood >= town.patience
            && scene.is_first(at, road)
            && let Some(road) = town.road_after(lane.road(), &vehicle.trip)
        {
            self.outcome.jams_resolved += 1;
            return self.joining.push(Waiting { road, trip: Trip { hop: vehicle.trip.hop + 1, ..vehicle.trip } });
        }
        let keeps_lane = lane == body.lane && vehicle.body.front < road.length;
        if !keeps_lane && !self.cross_junctions(&mut vehicle) {
            return self.arrive(vehicle.trip);
        }
        if keeps_lane {
            self.steady.push(vehicle)
        } else {
            self.fresh.push(vehicle)
        }
        self.show(&vehicle);
    }

    /// Puts a vehicle that is past the end of its road on the right one. False if its route has ended.
    fn cross_junctions(&self, Vehicle { body, trip, came_from, .. }: &mut Vehicle) -> bool {
        let roads = &self.town.roads;
        while body.front >= roads.get(body.lane.road()).length {
            let Some(next) = self.town.road_after(body.lane.road(), trip) else { return false };
            *came_from = body.lane;
            *body = Body {
                lane: roads.onto(body.lane, next),
                front: body.front - roads.get(body.lane.road()).length,
                speed: body.speed.min(roads.get(next).limit),
            };
            trip.hop += 1;
        }
        true
    }

    /// Makes a vehicle visible from the lane that its rear is in, and from across a cut.
    #[inline]
    fn show(&mut self, vehicle: &Vehicle) {
        let (roads, body) = (&self.town.roads, vehicle.body);
        if body.front < CAR && vehicle.came_from != body.lane {
            let front = roads.get(vehicle.came_from.road()).length + body.front;
            self.fresh.push(Vehicle::obstacle(Body { lane: vehicle.came_from, front, ..body }));
        }
        if let Some(to) = roads.onlooker(&body, self.region) {
            let has_crossed = roads.get(body.lane.road()).owner(body.front) == Some(to);
            let notice = if has_crossed { Notice::Crossed(*vehicle) } else { Notice::Seen(body) };
            match self.outcome.mail.iter_mut().find(|(region, _)| *region == to) {
                Some((_, notices)) => notices.push(notice),
                None => self.outcome.mail.push((to, vec![notice])),
            }
        }
    }

    fn arrive(&mut self, trip: Trip) {
        self.outcome.arrivals.push(trip);
        if let Some(departure) = self.town.trip_after(&trip, self.step) {
            self.depart(departure);
        }
    }

    fn depart(&mut self, Departure { road, trip }: Departure) {
        self.outcome.departed += 1;
        match road {
            Some(road) => self.joining.push(Waiting { road, trip }),
            None => self.outcome.arrivals.push(trip),
        }
    }

    /// Lets the first of those who wait at each road into its free lanes, from a standstill.
    fn admit(&mut self, scene: &Scene, waiting: &mut Arc<Vec<Waiting>>) {
        self.joining.sort_unstable();
        for joiner in self.joining.drain(..) {
            let waiting = Arc::make_mut(waiting);
            waiting.insert(waiting.partition_point(|other| other.road <= joiner.road), joiner);
        }
        let mut first = 0;
        while let Some(&Waiting { road, .. }) = waiting.get(first) {
            for lane in (0..self.town.roads.get(road).lanes).map(|index| Lane::new(road, index)) {
                if waiting.get(first).is_some_and(|next| next.road == road) && scene.admits(lane) {
                    let trip = Arc::make_mut(waiting).remove(first).trip;
                    let body = Body { lane, front: 0.0, speed: 0.0 };
                    self.fresh.push(Vehicle { body, trip, came_from: lane, stood: 0 });
                }
            }
            first = waiting.partition_point(|other| other.road <= road);
        }
    }
}
