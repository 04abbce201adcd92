//! The roads, and the regions that they are cut into.
//!
//! A region is some junctions with the near part of each of their roads. As in the paper, a cut is across a road. Only
//! roads longer than sight both ways and a step's travel are cut, so whatever happens at a junction or on a chain of
//! short roads is settled within one region, and all that a region can see or reach is across one of its own cuts.

use warphost_sdk::prelude::*;

use crate::driving::{CAR, SIGHT_AHEAD, SIGHT_BEHIND, stride};
use crate::vehicle::{Body, Lane};

/// A one-way road as its source describes it.
#[derive(Clone, Copy)]
pub(crate) struct Street {
    /// The junctions at the road's start and end.
    pub(crate) ends: [u32; 2],
    /// The length in metres.
    pub(crate) length: f64,
    /// The speed limit, in metres a second.
    pub(crate) limit: f64,
    pub(crate) lanes: u32,
}

/// A one-way road as it is driven.
#[derive(Clone, Copy)]
pub(crate) struct Road {
    /// The length in metres. It is at least a car's length, so that a vehicle is on two roads at most.
    pub(crate) length: f32,
    pub(crate) limit: f32,
    pub(crate) lanes: u32,
    /// The regions before the cut and after it, which may be the same.
    pub(crate) regions: [u32; 2],
    pub(crate) cut: f32,
    /// The junction at the road's end.
    pub(crate) end: u32,
}

impl Road {
    /// The region that moves a vehicle whose front is here. `None` past the road's end, where only the rear of a
    /// vehicle that has left is on this road.
    #[inline]
    pub(crate) fn owner(&self, front: f32) -> Option<u32> {
        (front < self.length).then(|| self.regions[usize::from(front >= self.cut)])
    }
}

/// Sets of junctions that will share a region.
pub(crate) struct Groups(Vec<u32>);

impl Groups {
    pub(crate) fn new(junctions: u32) -> Self {
        Self((0..junctions).collect())
    }

    /// The lowest junction of a set.
    fn first(&mut self, mut junction: u32) -> usize {
        while self.0[junction as usize] != junction {
            let above = self.0[self.0[junction as usize] as usize];
            self.0[junction as usize] = above;
            junction = above;
        }
        junction as usize
    }

    pub(crate) fn join(&mut self, ends: [u32; 2]) {
        let [one, other] = ends.map(|junction| self.first(junction));
        self.0[one.max(other)] = one.min(other) as u32;
    }

    /// Joins up to `most` of the present sets into one, along the shortest streets first.
    fn gather(&mut self, streets: &[Street], most: u32) {
        let mut streets = streets.to_vec();
        streets.sort_by(|a, b| a.length.total_cmp(&b.length));
        let mut sizes = vec![1; self.0.len()];
        for street in streets {
            let [one, other] = street.ends.map(|junction| self.first(junction));
            if one != other && sizes[one] + sizes[other] <= most {
                sizes[one.min(other)] = sizes[one] + sizes[other];
                self.join(street.ends);
            }
        }
    }
}

/// All the roads.
pub(crate) struct Roads {
    all: Vec<Road>,
    pub(crate) regions: u32,
    /// How far ahead of a driver's front another vehicle's front can be and still matter in a step.
    pub(crate) reach_ahead: f32,
    /// How far behind a driver's front another vehicle's front can be and still matter in a step.
    reach_behind: f32,
}

impl Roads {
    /// Makes regions of up to `most` groups each, once the ends of streets too short to cut are in one group.
    pub(crate) fn new(streets: &[Street], mut groups: Groups, most: u32, step: f64) -> Self {
        let fastest = streets.iter().map(|street| street.limit).fold(0.0, f64::max);
        let travel = stride(fastest as f32, step as f32);
        let [reach_ahead, reach_behind] = [SIGHT_AHEAD, SIGHT_BEHIND].map(|sight| sight.max(travel) + CAR + 0.5);
        let slack = |street: &Street| street.length as f32 - reach_ahead - reach_behind;
        streets.iter().filter(|street| slack(street) < 1.0).for_each(|street| groups.join(street.ends));
        groups.gather(streets, most);

        let firsts: Vec<[usize; 2]> = streets.iter().map(|street| street.ends.map(|end| groups.first(end))).collect();
        let mut used = firsts.concat();
        used.sort_unstable();
        used.dedup();
        let road = |(street, firsts): (&Street, [usize; 2])| Road {
            length: (street.length as f32).max(CAR),
            limit: street.limit as f32,
            lanes: street.lanes,
            regions: firsts.map(|first| used.partition_point(|&other| other < first) as u32),
            cut: if firsts[0] == firsts[1] { 0.0 } else { reach_behind + slack(street) / 2.0 },
            end: street.ends[1],
        };
        let all = streets.iter().zip(firsts).map(road).collect();
        Self { all, regions: used.len().max(1) as u32, reach_ahead, reach_behind }
    }

    pub(crate) fn all(&self) -> &[Road] {
        &self.all
    }

    #[inline]
    pub(crate) fn get(&self, road: u32) -> &Road {
        &self.all[road as usize]
    }

    /// The lane of the next road that a lane leads to. Lanes keep their order, and merge evenly.
    #[inline]
    pub(crate) fn onto(&self, from: Lane, road: u32) -> Lane {
        let (before, after) = (self.get(from.road()).lanes, self.get(road).lanes);
        Lane::new(road, if before <= after { from.index() } else { from.index() * after / before })
    }

    /// The other region that has to know of a vehicle which `region` has moved, if any.
    #[inline]
    pub(crate) fn region_to_notify(&self, body: &Body, region: u32) -> Option<u32> {
        let Road { regions: [before, after], cut, lanes, .. } = *self.get(body.lane.road());
        let (is_before, past) = (region == before, body.front - cut);
        // Drivers look back only to change lanes.
        let behind = if lanes > 1 { self.reach_behind } else { 0.0 };
        let is_near = (is_before & (past >= -behind)) | (!is_before & (past <= self.reach_ahead));
        (is_near & (before != after)).then_some(if is_before { after } else { before })
    }

    /// The links between regions, given about how many vehicles take each road.
    pub(crate) fn links(&self, flows: &[f64]) -> Links {
        let (mut links, mut work) = (Links::new(), vec![1; self.regions as usize]);
        for (road, &flow) in self.all.iter().zip(flows) {
            let seconds = |metres: f32| flow * f64::from(metres / road.limit);
            let [before, after] = road.regions;
            work[before as usize] += seconds(road.cut) as u64;
            work[after as usize] += seconds(road.length - road.cut) as u64;
            let in_sight = seconds(self.reach_ahead + self.reach_behind);
            links.link(RegionId(before), RegionId(after), (in_sight as u32).clamp(1, 1 << 20));
        }
        links.expect_load(work);
        links
    }
}
