//! What drivers see at the start of a step, and what they decide. Nothing here changes while they do, so the order in
//! which they decide cannot matter.
//!
//! No two vehicles come to overlap, because:
//!
//! - no vehicle passes the place where its leader's rear was, so only the first in a lane can leave the road;
//! - of the vehicles that approach one lane only one may enter it, and a waiting vehicle may enter only if that one
//!   cannot;
//! - all changes of lane in a step go the same way, keep behind the leaders in both lanes, stay on their road, and
//!   are out of the new follower's reach.

use smallvec::SmallVec;

use crate::driving::{self, CAR, CLEARANCE, JAM_GAP, LINE, Move, Neighbour, Outlook};
use crate::roads::Road;
use crate::town::Town;
use crate::vehicle::{Body, Lane, Vehicle};

/// The first vehicle of some lane, as it approaches the start of `lane`.
#[derive(Clone, Copy)]
struct Approach {
    lane: Lane,
    distance: f32,
    /// The lowest rank has the right of way: the longest wait at the line, and then the least distance.
    rank: u32,
    vehicle: u32,
    speed: f32,
    /// The last vehicle in the lane that is approached.
    tail: Option<Body>,
    /// Which of the region's own drivers is approaching.
    driver: u32,
}

impl Approach {
    /// Sorts by lane, and then by right of way.
    fn key(&self) -> (Lane, u32, u32) {
        (self.lane, self.rank, self.vehicle)
    }

    /// Adds the junction to the driver's outlook, given the approach that sorts just before.
    #[inline]
    fn heed(&self, before: Option<&Self>, town: &Town, outlook: &mut Outlook) {
        let Self { lane, distance, speed, .. } = *self;
        outlook.heed_limit(speed, distance, town.roads.get(lane.road()).limit);
        if let Some(other) = before.filter(|other| other.lane == lane) {
            outlook.give_way(speed, distance, Neighbour { gap: distance - other.distance - CAR, speed: other.speed });
        }
        if let Some(tail) = self.tail {
            let leader = Neighbour { gap: distance + tail.front - CAR, speed: tail.speed };
            if tail.front < CAR {
                // The leader's rear is still in a lane that is not on this vehicle's way.
                outlook.give_way(speed, distance, leader);
            } else {
                *outlook = outlook.and(Outlook::behind(speed, leader));
            }
        }
    }
}

/// What one of the region's own vehicles does in a step.
#[derive(Clone, Copy)]
pub(crate) struct Decision {
    /// The vehicle's index in the scene's list.
    pub(crate) at: u32,
    pub(crate) lane: Lane,
    pub(crate) motion: Move,
}

/// One of the region's own vehicles.
#[derive(Clone, Copy)]
struct Driver<'a> {
    at: u32,
    road: &'a Road,
    outlook: Outlook,
}

/// A region's roads between two steps.
pub(crate) struct Scene<'a> {
    town: &'a Town,
    /// The region's own vehicles and the obstacles, sorted by [`Body::key`].
    vehicles: &'a [Vehicle],
    /// The approaches to the region's lanes, sorted by [`Approach::key`].
    approaches: SmallVec<[Approach; 24]>,
}

impl<'a> Scene<'a> {
    pub(crate) fn new(town: &'a Town, vehicles: &'a [Vehicle]) -> Self {
        Self { town, vehicles, approaches: SmallVec::new() }
    }

    /// Gives the decisions of a region's own vehicles, in the order of the list.
    #[inline]
    pub(crate) fn decide(&mut self, region: u32, step: u32, mut decided: impl FnMut(Decision)) {
        let (town, vehicles) = (self.town, self.vehicles);
        let mut drivers = SmallVec::<[Driver; 64]>::with_capacity(vehicles.len());
        for (at, vehicle @ Vehicle { body, .. }) in (0..).zip(vehicles) {
            let road = town.roads.get(body.lane.road());
            if road.owner(body.front) != Some(region) {
                continue;
            }
            let leader = in_lane(vehicles, at as usize + 1, body.lane);
            if leader.is_none() & (road.length - body.front <= town.roads.reach_ahead) {
                let driver = drivers.len() as u32;
                approach(town, vehicles, vehicle, |next| self.approaches.push(Approach { driver, ..next }));
            }
            drivers.push(Driver { at, road, outlook: outlook_in_lane(body, leader) });
        }
        self.approaches.sort_unstable_by_key(Approach::key);
        let (drivers, mut before) = (&mut drivers[..], None);
        for approach in &self.approaches {
            approach.heed(before.replace(approach), town, &mut drivers[approach.driver as usize].outlook);
        }

        let side = if step.is_multiple_of(2) { 1 } else { -1 };
        for driver in &*drivers {
            let body = &vehicles[driver.at as usize].body;
            let (lane, outlook) = self.change_lane(driver, side).unwrap_or((body.lane, driver.outlook));
            let motion = driving::drive(body.speed, driver.road.limit, outlook, town.step);
            decided(Decision { at: driver.at, lane, motion });
        }
    }

    /// The vehicle that has the right of way into a lane, as seen from the lane's start.
    fn first_approach(&self, lane: Lane) -> Option<Neighbour> {
        let first = self.approaches.get(self.approaches.partition_point(|approach| approach.lane < lane))?;
        (first.lane == lane).then_some(Neighbour { gap: first.distance, speed: first.speed })
    }

    /// The vehicle behind a body, given the index in the list of the first vehicle that is not behind the body.
    #[inline]
    fn follower(&self, body: &Body, next: usize) -> Option<Neighbour> {
        let rear = body.front - CAR;
        match in_lane(self.vehicles, next.wrapping_sub(1), body.lane) {
            Some(follower) => Some(Neighbour { gap: rear - follower.front, speed: follower.speed }),
            None if rear > self.town.roads.reach_ahead => None,
            None => self.first_approach(body.lane).map(|first| Neighbour { gap: first.gap + rear, ..first }),
        }
    }

    /// If MOBIL has the driver change to the lane on this side: that lane, and the outlook that heeds both lanes.
    #[inline]
    fn change_lane(&self, driver: &Driver, side: i32) -> Option<(Lane, Outlook)> {
        let Driver { at, road, outlook: here, .. } = *driver;
        let vehicle @ Vehicle { body, .. } = &self.vehicles[at as usize];
        let (index, step) = (body.lane.index().wrapping_add_signed(side), self.town.step);
        let is_clear_of_junctions =
            (body.front >= CAR + CLEARANCE) & (body.front + driving::stride(body.speed, step) < road.length);
        if !(is_clear_of_junctions & (index < road.lanes)) {
            return None;
        }
        let cost_here = driving::cost(body.speed, here, self.follower(body, at as usize));
        if !driving::is_worth_changing(cost_here, 0.0) {
            return None;
        }
        let moved = Body { lane: Lane::new(body.lane.road(), index), ..*body };
        let next = self.vehicles.partition_point(|other| other.body.key() < moved.key());
        let leader = in_lane(self.vehicles, next, moved.lane);
        let mut there = outlook_in_lane(&moved, leader);
        if leader.is_none() {
            approach(self.town, self.vehicles, &Vehicle { body: moved, ..*vehicle }, |own| {
                let before = self.approaches.partition_point(|other| other.key() < own.key());
                own.heed(self.approaches[..before].last(), self.town, &mut there);
            });
        }
        let follower = self.follower(&moved, next);
        (driving::is_safe_to_change(body.speed, there, follower, step)
            && driving::is_worth_changing(cost_here, driving::cost(body.speed, there, follower)))
        .then(|| (moved.lane, here.and(there)))
    }

    /// Whether a waiting vehicle may join a lane in this step, once the others have decided.
    pub(crate) fn admits(&self, lane: Lane) -> bool {
        tail(self.vehicles, lane).is_none_or(|tail| tail.front >= CAR + JAM_GAP)
            && self.first_approach(lane).is_none_or(|first| driving::can_stop(first, self.town.step))
    }
}

#[inline]
fn in_lane(vehicles: &[Vehicle], at: usize, lane: Lane) -> Option<&Body> {
    vehicles.get(at).map(|vehicle| &vehicle.body).filter(|body| body.lane == lane)
}

/// The last vehicle in a lane.
#[inline]
fn tail(vehicles: &[Vehicle], lane: Lane) -> Option<&Body> {
    in_lane(vehicles, vehicles.partition_point(|vehicle| vehicle.body.lane < lane), lane)
}

#[inline]
fn outlook_in_lane(body: &Body, leader: Option<&Body>) -> Outlook {
    leader.map_or(Outlook::FREE, |leader| {
        Outlook::behind(body.speed, Neighbour { gap: leader.front - CAR - body.front, speed: leader.speed })
    })
}

/// Visits the lanes within reach that the first vehicle of a lane will enter, up to the first lane that is not empty.
#[inline]
fn approach(town: &Town, vehicles: &[Vehicle], first: &Vehicle, mut visit: impl FnMut(Approach)) {
    let Vehicle { body, mut trip, waited, .. } = *first;
    let mut lane = body.lane;
    let mut distance = town.roads.get(lane.road()).length - body.front;
    while distance <= town.roads.reach_ahead
        && let Some(road) = town.road_after(lane.road(), &trip)
    {
        lane = town.roads.onto(lane, road);
        let tail = tail(vehicles, lane).copied();
        let rank = if distance <= LINE { LINE.to_bits().saturating_sub(waited) } else { distance.to_bits() };
        visit(Approach { lane, distance, rank, vehicle: trip.vehicle, speed: body.speed, tail, driver: 0 });
        if tail.is_some() {
            break;
        }
        distance += town.roads.get(road).length;
        trip.hop += 1;
    }
}
