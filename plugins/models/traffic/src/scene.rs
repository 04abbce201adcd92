//! What drivers see at the start of a step, and what they decide. Nothing here changes while they do, so the order in
//! which they decide cannot matter.
//!
//! No two vehicles come to overlap, because:
//!
//! - nobody passes the place where its leader's rear was, so only the first in a lane can leave the road;
//! - of those who make for one lane only the nearest may enter it, and a waiting vehicle only if none of them can;
//! - all changes of lane in a step go the same way, keep behind the leaders in both lanes, stay on their road, and
//!   are out of the new follower's reach.

use crate::driving::{self, CAR, CLEARANCE, JAM_GAP, Neighbour, Outlook};
use crate::roads::Road;
use crate::town::Town;
use crate::vehicle::{Body, Lane, Trip, Vehicle};

/// The first vehicle of some lane is making for the start of this one.
#[derive(Clone, Copy)]
struct Approach {
    lane: Lane,
    distance: f32,
    vehicle: u32,
    speed: f32,
}

impl Approach {
    /// Sorts by lane, and then by right of way.
    fn key(&self) -> (Lane, u32, u32) {
        (self.lane, self.distance.to_bits(), self.vehicle)
    }
}

/// A region's roads between two steps.
pub(crate) struct Scene<'a> {
    town: &'a Town,
    /// Its own vehicles and the obstacles, by [`Body::key`].
    vehicles: &'a [Vehicle],
    /// By [`Approach::key`].
    approaches: Vec<Approach>,
    /// Added to a lane's index by a change in this step.
    side: i32,
}

impl<'a> Scene<'a> {
    pub(crate) fn new(town: &'a Town, region: u32, step: u32, vehicles: &'a [Vehicle]) -> Self {
        let mut scene = Self { town, vehicles, approaches: Vec::new(), side: if step % 2 == 0 { 1 } else { -1 } };
        let mut approaches = Vec::with_capacity(16);
        for (at, Vehicle { body, trip, .. }) in vehicles.iter().enumerate() {
            let road = town.roads.get(body.lane.road());
            if road.length - body.front <= town.roads.reach_ahead
                && scene.in_lane(at + 1, body.lane).is_none()
                && road.owner(body.front) == Some(region)
            {
                scene.follow_route(body, trip, |lane, distance, _| {
                    approaches.push(Approach { lane, distance, vehicle: trip.vehicle, speed: body.speed });
                });
            }
        }
        approaches.sort_unstable_by_key(Approach::key);
        scene.approaches = approaches;
        scene
    }

    #[inline]
    fn in_lane(&self, at: usize, lane: Lane) -> Option<&'a Body> {
        self.vehicles.get(at).map(|vehicle| &vehicle.body).filter(|body| body.lane == lane)
    }

    /// The last vehicle in a lane.
    #[inline]
    fn tail(&self, lane: Lane) -> Option<&'a Body> {
        self.in_lane(self.vehicles.partition_point(|vehicle| vehicle.body.lane < lane), lane)
    }

    /// The vehicle that has the right of way into a lane, as seen from the lane's start.
    fn first_approach(&self, lane: Lane) -> Option<Neighbour> {
        let first = self.approaches.get(self.approaches.partition_point(|approach| approach.lane < lane))?;
        (first.lane == lane).then_some(Neighbour { gap: first.distance, speed: first.speed })
    }

    /// Visits the lanes within reach that the first in a lane will enter, each with its distance and its last vehicle,
    /// up to one that is not empty.
    #[inline]
    fn follow_route(&self, body: &Body, trip: &Trip, mut visit: impl FnMut(Lane, f32, Option<&Body>)) {
        let roads = &self.town.roads;
        let (mut lane, mut trip) = (body.lane, *trip);
        let mut distance = roads.get(lane.road()).length - body.front;
        while distance <= roads.reach_ahead
            && let Some(road) = self.town.road_after(lane.road(), &trip)
        {
            lane = roads.onto(lane, road);
            let tail = self.tail(lane);
            visit(lane, distance, tail);
            if tail.is_some() {
                break;
            }
            distance += roads.get(road).length;
            trip.hop += 1;
        }
    }

    /// What lies ahead of a body, given the place in the list of the first that is not behind it.
    #[inline]
    fn outlook(&self, body: &Body, trip: &Trip, road: &Road, next: usize) -> Outlook {
        match self.in_lane(next, body.lane) {
            Some(leader) => {
                Outlook::behind(body.speed, Neighbour { gap: leader.front - CAR - body.front, speed: leader.speed })
            }
            None if road.length - body.front > self.town.roads.reach_ahead => Outlook::FREE,
            None => self.outlook_past_the_end(body, trip),
        }
    }

    fn outlook_past_the_end(&self, body: &Body, trip: &Trip) -> Outlook {
        let (mut outlook, speed) = (Outlook::FREE, body.speed);
        self.follow_route(body, trip, |lane, distance, tail| {
            outlook.heed_limit(speed, distance, self.town.roads.get(lane.road()).limit);
            let own = Approach { lane, distance, vehicle: trip.vehicle, speed }.key();
            let before = &self.approaches[..self.approaches.partition_point(|other| other.key() < own)];
            if let Some(other) = before.last().filter(|other| other.lane == lane) {
                let gap = distance - other.distance - CAR;
                outlook.give_way(speed, distance, Neighbour { gap, speed: other.speed });
            }
            if let Some(tail) = tail {
                let leader = Neighbour { gap: distance + tail.front - CAR, speed: tail.speed };
                if tail.front < CAR {
                    // Its rear is still in a lane that is not on this vehicle's way.
                    outlook.give_way(speed, distance, leader);
                } else {
                    outlook = outlook.and(Outlook::behind(speed, leader));
                }
            }
        });
        outlook
    }

    /// The vehicle behind a body, given the place in the list of the first that is not behind it.
    #[inline]
    fn follower(&self, body: &Body, next: usize) -> Option<Neighbour> {
        let rear = body.front - CAR;
        match self.in_lane(next.wrapping_sub(1), body.lane) {
            Some(follower) => Some(Neighbour { gap: rear - follower.front, speed: follower.speed }),
            None if rear > self.town.roads.reach_ahead => None,
            None => self.first_approach(body.lane).map(|first| Neighbour { gap: first.gap + rear, ..first }),
        }
    }

    /// The lane that a vehicle of the list takes in this step, and what it has to heed.
    #[inline]
    pub(crate) fn decide(&self, at: usize, road: &Road) -> (Lane, Outlook) {
        let Vehicle { body, trip, .. } = &self.vehicles[at];
        let here = self.outlook(body, trip, road, at + 1);
        let (index, step) = (body.lane.index().wrapping_add_signed(self.side), self.town.step);
        if index >= road.lanes
            || body.front < CAR + CLEARANCE
            || body.front + driving::stride(body.speed, step) >= road.length
        {
            return (body.lane, here);
        }
        let cost_here = driving::cost(body.speed, here, self.follower(body, at));
        if !driving::is_worth_changing(cost_here, 0.0) {
            return (body.lane, here);
        }
        let moved = Body { lane: Lane::new(body.lane.road(), index), ..*body };
        let next = self.vehicles.partition_point(|other| other.body.key() < moved.key());
        let (there, follower) = (self.outlook(&moved, trip, road, next), self.follower(&moved, next));
        if driving::is_safe_to_change(body.speed, there, follower, step)
            && driving::is_worth_changing(cost_here, driving::cost(body.speed, there, follower))
        {
            (moved.lane, here.and(there))
        } else {
            (body.lane, here)
        }
    }

    /// Whether a vehicle of the list has nothing but a junction ahead of it in its lane.
    pub(crate) fn is_first(&self, at: usize, road: &Road) -> bool {
        let body = &self.vehicles[at].body;
        road.length - body.front <= self.town.roads.reach_ahead && self.in_lane(at + 1, body.lane).is_none()
    }

    /// Whether a waiting vehicle may join a lane in this step.
    pub(crate) fn admits(&self, lane: Lane) -> bool {
        self.tail(lane).is_none_or(|tail| tail.front >= CAR + JAM_GAP)
            && self.first_approach(lane).is_none_or(|first| driving::can_stop(first, self.town.step))
    }
}
