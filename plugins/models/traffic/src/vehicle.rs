//! Vehicles and where they are.

use smallvec::SmallVec;
use warphost_sdk::prelude::*;

/// One lane of one road. The lanes of a road sort together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Lane(u32);

impl Lane {
    /// How many roads can be told apart.
    pub(crate) const MOST_ROADS: usize = 1 << 28;

    pub(crate) fn new(road: u32, index: u32) -> Self {
        Self(road << 3 | index)
    }

    pub(crate) fn road(self) -> u32 {
        self.0 >> 3
    }

    pub(crate) fn index(self) -> u32 {
        self.0 & 7
    }
}

/// All that others see of a vehicle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Body {
    pub(crate) lane: Lane,
    /// The metres from the start of the road to the vehicle's front bumper.
    pub(crate) front: f32,
    pub(crate) speed: f32,
}

impl Body {
    /// Sorts by lane, and then from back to front: the bits of numbers that are not negative sort as they do.
    #[inline]
    pub(crate) fn key(&self) -> u64 {
        u64::from(self.lane.0) << 32 | u64::from(self.front.to_bits())
    }
}

/// A journey under way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Trip {
    /// The step at which the trip was due to leave.
    pub(crate) depart: u32,
    /// The vehicle's number. No two trips under way have the same one.
    pub(crate) vehicle: u32,
    pub(crate) origin: u32,
    pub(crate) destination: u32,
    /// A count that goes up by one with each road. For a listed route it is the index of the present road.
    pub(crate) hop: u32,
}

/// The start of a trip.
#[derive(Clone, Copy)]
pub(crate) struct Departure {
    /// The trip's first road, if it needs any.
    pub(crate) road: Option<u32>,
    pub(crate) trip: Trip,
}

/// A vehicle on the road.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Vehicle {
    pub(crate) body: Body,
    pub(crate) trip: Trip,
    /// The lane that the vehicle left at the last junction, or its own lane if it joined the road there.
    pub(crate) came_from: Lane,
    /// For how many steps the vehicle has been at the line: within [`LINE`](crate::driving::LINE) of the end of its
    /// road.
    pub(crate) waited: u32,
}

impl Vehicle {
    /// Something to keep clear of, which this region does not move.
    pub(crate) fn obstacle(body: Body) -> Self {
        Self { body, ..Self::default() }
    }
}

/// A vehicle beside the start of a road, which waits to join it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Waiting {
    pub(crate) road: u32,
    pub(crate) trip: Trip,
}

/// What a region tells a neighbour about the vehicles near the cuts between them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Notice {
    /// The vehicles in sight from the other side: the paper's proxy agents.
    pub(crate) seen: SmallVec<[Body; 4]>,
    /// The vehicles that have crossed a cut, and that the neighbour moves from now on.
    pub(crate) crossed: Vec<Vehicle>,
}
