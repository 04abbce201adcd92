//! The state of a region, and one step of it.

use std::sync::Arc;

use smallvec::SmallVec;
use warphost_sdk::prelude::*;

use crate::driving::{CAR, LINE};
use crate::scene::{Decision, Scene};
use crate::town::Town;
use crate::vehicle::{Body, Departure, Lane, Notice, Trip, Vehicle, Waiting};

/// The traffic of one region. The long lists are shared, so the copy before each event is cheap.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct District {
    /// The vehicles that the region last moved within their lanes, which are therefore still in order. A vehicle that
    /// was moved across a cut stays for a step as an obstacle, since the neighbour reports only the vehicles that it
    /// moved itself.
    steady: Arc<Vec<Vehicle>>,
    /// The vehicles that are new in their lanes, the vehicles that neighbours have reported, and the rears of vehicles
    /// whose fronts have left a lane.
    fresh: Vec<Vehicle>,
    /// The step that `fresh` is for.
    due: u32,
    /// Whether the region's last step left anything to do.
    is_busy: bool,
    /// The vehicles that wait to join a road, sorted by road and then in order of arrival.
    waiting: Arc<Vec<Waiting>>,
    /// How many of the region's listed departures have happened.
    departures: u32,
}

/// What a step did, beyond the region's own state.
#[derive(Default)]
pub(crate) struct Outcome {
    /// A notice for each neighbour that has to know of anything in the next step.
    pub(crate) mail: SmallVec<[(u32, Notice); 4]>,
    pub(crate) arrivals: Vec<Trip>,
    pub(crate) departed: u32,
    pub(crate) updates: u32,
    pub(crate) jams_resolved: u32,
}

impl District {
    /// Takes in a neighbour's notice for a step.
    pub(crate) fn hear(&mut self, step: u32, notice: &Notice) {
        self.begin_step(step);
        self.fresh.extend(notice.seen.iter().copied().map(Vehicle::obstacle));
        self.fresh.extend(&notice.crossed);
    }

    /// Forgets the obstacles of a step that the region slept through.
    fn begin_step(&mut self, step: u32) {
        if std::mem::replace(&mut self.due, step) != step {
            self.fresh.clear();
        }
    }

    /// Moves the traffic from the time of the step before to that of this one. New trips follow from `draw`.
    pub(crate) fn advance(&mut self, town: &Town, draw: Draw, region: u32, step: u32, outcome: &mut Outcome) {
        self.begin_step(step);
        let vehicles = merge(&self.steady, &mut self.fresh);
        if Arc::get_mut(&mut self.steady).is_none() {
            self.steady = Arc::new(Vec::with_capacity(vehicles.len()));
        }
        let steady = Arc::make_mut(&mut self.steady);
        steady.clear();
        let mut results =
            StepResults { town, draw, region, step, steady, fresh: &mut self.fresh, joining: Vec::new(), outcome };
        let mut scene = Scene::new(town, &vehicles);
        scene.decide(region, step, |decision| results.carry_out(decision, &vehicles[decision.at as usize]));
        for &departure in &town.departures(region)[self.departures as usize..] {
            if departure.trip.depart > step {
                break;
            }
            self.departures += 1;
            results.depart(departure);
        }
        results.admit(&scene, &mut self.waiting);
        self.due = step + 1;
        self.is_busy = !(self.steady.is_empty() && self.fresh.is_empty() && self.waiting.is_empty());
    }

    /// The next step that has work even if no mail comes.
    pub(crate) fn next_step(&self, town: &Town, region: u32) -> Option<u32> {
        let departure = || town.departures(region).get(self.departures as usize).map(|next| next.trip.depart);
        if self.is_busy { Some(self.due) } else { departure() }
    }

    /// The vehicles that this region moved in the last step. Call this only once all of that step's events are done.
    pub(crate) fn vehicles<'a>(&'a self, town: &'a Town) -> impl Iterator<Item = &'a Vehicle> {
        let fresh = if self.is_busy { &self.fresh[..] } else { &[] };
        let is_whole = |body: &Body| town.roads.get(body.lane.road()).owner(body.front).is_some();
        self.steady.iter().chain(fresh).filter(move |vehicle| is_whole(&vehicle.body))
    }

    pub(crate) fn waiting(&self) -> &[Waiting] {
        &self.waiting
    }
}

/// Merges `steady`, which is sorted, and `fresh` into one sorted list, and empties `fresh`.
fn merge(steady: &[Vehicle], fresh: &mut Vec<Vehicle>) -> Vec<Vehicle> {
    fresh.sort_unstable_by_key(|vehicle| vehicle.body.key());
    let mut all = Vec::with_capacity(steady.len() + fresh.len());
    let (mut old, mut new) = (0, 0);
    while old < steady.len() && new < fresh.len() {
        // Which list comes next cannot be predicted, so this is written to need no branch.
        let is_new = fresh[new].body.key() < steady[old].body.key();
        all.push(*std::hint::select_unpredictable(is_new, &fresh[new], &steady[old]));
        (old, new) = (old + usize::from(!is_new), new + usize::from(is_new));
    }
    all.extend_from_slice(if old < steady.len() { &steady[old..] } else { &fresh[new..] });
    fresh.clear();
    all
}

/// Collects the results of a step.
struct StepResults<'a> {
    town: &'a Town,
    draw: Draw,
    region: u32,
    step: u32,
    steady: &'a mut Vec<Vehicle>,
    fresh: &'a mut Vec<Vehicle>,
    /// The vehicles that start to wait in this step.
    joining: Vec<Waiting>,
    outcome: &'a mut Outcome,
}

impl StepResults<'_> {
    #[inline]
    fn carry_out(&mut self, Decision { lane, motion, .. }: Decision, before: &Vehicle) {
        let town = self.town;
        self.outcome.updates += 1;
        let body = Body { lane, front: before.body.front + motion.distance, speed: motion.speed };
        let left = town.roads.get(lane.road()).length - body.front;
        let waited = (before.waited + 1) * u32::from((left > 0.0) & (left <= LINE));
        let mut vehicle = Vehicle { body, waited, ..*before };
        if waited >= town.patience
            && motion.stands
            && let Some(road) = town.road_after(lane.road(), &before.trip)
        {
            self.outcome.jams_resolved += 1;
            self.joining.push(Waiting { road, trip: Trip { hop: before.trip.hop + 1, ..before.trip } });
        } else if lane == before.body.lane && left > 0.0 {
            self.steady.push(vehicle);
            self.show(&vehicle);
        } else if self.cross_junctions(&mut vehicle) {
            self.fresh.push(vehicle);
            self.show(&vehicle);
        } else {
            self.arrive(vehicle.trip);
        }
    }

    /// Puts a vehicle that is past the end of its road on the road that it has reached. Returns false if its route has
    /// ended.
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
        if let Some(to) = roads.region_to_notify(&body, self.region) {
            let mail = &mut self.outcome.mail;
            let at = mail.iter().position(|(region, _)| *region == to).unwrap_or_else(|| {
                mail.push((to, Notice::default()));
                mail.len() - 1
            });
            let has_crossed = roads.get(body.lane.road()).owner(body.front) == Some(to);
            if has_crossed { mail[at].1.crossed.push(*vehicle) } else { mail[at].1.seen.push(body) }
        }
    }

    fn arrive(&mut self, trip: Trip) {
        self.outcome.arrivals.push(trip);
        if let Some(departure) = self.town.trip_after(self.draw, &trip, self.step) {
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

    /// Lets the first of the vehicles that wait at each road into its free lanes, from a standstill.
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
                    self.fresh.push(Vehicle { body, trip, came_from: lane, waited: 0 });
                }
            }
            first = waiting.partition_point(|other| other.road <= road);
        }
    }
}
