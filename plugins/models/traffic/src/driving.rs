//! How one driver behaves: the Intelligent Driver Model (Treiber, Hennecke and Helbing, 2000) and MOBIL (Kesting,
//! Treiber and Helbing, 2007), in metres and seconds.
//!
//! The model's acceleration is a free term less a braking term. The terms are kept apart, since lanes differ only in
//! the braking term.

/// The length of a vehicle.
pub(crate) const CAR: f32 = 5.0;
/// The longest gap across which a driver heeds a leader.
pub(crate) const SIGHT_AHEAD: f32 = 40.0;
/// The longest gap across which a driver heeds a follower.
pub(crate) const SIGHT_BEHIND: f32 = 20.0;
/// The gap that drivers keep when they stand.
pub(crate) const JAM_GAP: f32 = 2.0;
/// A vehicle that cannot get past a junction comes to stand within this distance of it.
pub(crate) const LINE: f32 = JAM_GAP + 0.5;
/// The time that drivers keep to a leader.
pub(crate) const HEADWAY: f32 = 1.2;
/// The least gap that a move leaves, whatever the driver wants. It is far above the rounding error of positions.
pub(crate) const CLEARANCE: f32 = 0.25;
const ACCELERATION: f32 = 1.5;
/// Twice the geometric mean of the acceleration and of the comfortable deceleration, which is 2.
const BRAKING_SCALE: f32 = 3.464_101_6;
/// The most braking that a driver forces on another by choice.
const SAFE_BRAKING: f32 = 4.0;
const POLITENESS: f32 = 0.25;
/// The least gain in acceleration that is worth a change of lane.
const THRESHOLD: f32 = 0.2;
/// Below this speed and this acceleration a vehicle stands.
const STANDING: f32 = 0.1;

/// Another vehicle as a driver sees it: the gap from bumper to bumper, and its speed.
#[derive(Clone, Copy)]
pub(crate) struct Neighbour {
    pub(crate) gap: f32,
    pub(crate) speed: f32,
}

/// How the traffic ahead in a lane constrains a driver.
#[derive(Clone, Copy)]
pub(crate) struct Outlook {
    /// The braking term.
    pub(crate) braking: f32,
    /// How far the vehicle can go in this step, whatever the others do.
    pub(crate) room: f32,
    /// The next vehicle on the driver's way.
    pub(crate) leader: Option<Neighbour>,
}

impl Outlook {
    pub(crate) const FREE: Self = Self { braking: 0.0, room: f32::INFINITY, leader: None };

    /// The outlook behind a leader. No vehicle reverses, so the present gap is safe to drive into.
    #[inline]
    pub(crate) fn behind(speed: f32, leader: Neighbour) -> Self {
        Self { braking: braking(speed, leader), room: leader.gap - CLEARANCE, leader: Some(leader) }
    }

    /// Gives way at a junction `distance` ahead to a vehicle from another lane: falls in behind it or stops at the
    /// junction, whichever is gentler.
    pub(crate) fn give_way(&mut self, speed: f32, distance: f32, other: Neighbour) {
        let to_stop = ACCELERATION + speed * speed / (2.0 * (distance - CLEARANCE).max(CLEARANCE));
        let at_junction = braking(speed, Neighbour { gap: distance, speed: 0.0 }).min(to_stop);
        self.braking = self.braking.max(braking(speed, other).min(at_junction));
        self.room = self.room.min(distance - CLEARANCE);
    }

    /// Slows down for a speed limit that starts `distance` ahead.
    pub(crate) fn heed_limit(&mut self, speed: f32, distance: f32, limit: f32) {
        if speed > limit && distance <= SIGHT_AHEAD {
            let needed = (speed * speed - limit * limit) / (2.0 * distance.max(CLEARANCE));
            self.braking = self.braking.max(needed.min(SAFE_BRAKING));
        }
    }

    /// The outlook that heeds both `self` and `other`, with the leader of `other`.
    pub(crate) fn and(self, other: Self) -> Self {
        Self { braking: self.braking.max(other.braking), room: self.room.min(other.room), ..other }
    }
}

#[inline]
fn braking(speed: f32, leader: Neighbour) -> f32 {
    if leader.gap > SIGHT_AHEAD {
        return 0.0;
    }
    let wanted = JAM_GAP + (speed * (HEADWAY + (speed - leader.speed) * (1.0 / BRAKING_SCALE))).max(0.0);
    let ratio = wanted / leader.gap.max(CLEARANCE);
    ACCELERATION * ratio * ratio
}

/// What one step does to a vehicle.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub(crate) distance: f32,
    pub(crate) speed: f32,
    pub(crate) stands: bool,
}

/// A step at constant acceleration, cut short where there is no room.
#[inline]
pub(crate) fn drive(speed: f32, limit: f32, outlook: Outlook, step: f32) -> Move {
    let square = (speed / limit) * (speed / limit);
    let acceleration = ACCELERATION * (1.0 - square * square) - outlook.braking;
    let mut after = (speed + acceleration * step).min(limit);
    let mut distance = 0.5 * (speed + after) * step;
    if after < 0.0 {
        (distance, after) = (-0.5 * speed * speed / acceleration, 0.0);
    }
    let is_held = distance > outlook.room;
    if is_held {
        distance = outlook.room.max(0.0);
        after = after.min(distance / step);
    }
    Move { distance, speed: after, stands: after < STANDING.min(0.5 * limit) && (is_held || acceleration < STANDING) }
}

/// The farthest that a vehicle at this speed goes in a step, plus the clearance.
#[inline]
pub(crate) fn stride(speed: f32, step: f32) -> f32 {
    (speed + 0.5 * ACCELERATION * step) * step + CLEARANCE
}

/// Whether a vehicle that does not notice an obstacle for a step can still stop before it.
pub(crate) fn can_stop(vehicle: Neighbour, step: f32) -> bool {
    vehicle.gap - stride(vehicle.speed, step) > vehicle.speed * vehicle.speed / (2.0 * SAFE_BRAKING)
}

/// How much harder a follower brakes for a vehicle at this speed than it would for that vehicle's leader.
#[inline]
fn hindrance(speed: f32, outlook: Outlook, follower: Option<Neighbour>) -> f32 {
    let Some(follower) = follower.filter(|follower| follower.gap <= SIGHT_BEHIND) else { return 0.0 };
    let beyond =
        |leader: Neighbour| braking(follower.speed, Neighbour { gap: follower.gap + CAR + leader.gap, ..leader });
    (braking(follower.speed, Neighbour { gap: follower.gap, speed }) - outlook.leader.map_or(0.0, beyond)).max(0.0)
}

/// What being in a lane costs by MOBIL: a driver's own braking, and some of its follower's.
#[inline]
pub(crate) fn cost(speed: f32, outlook: Outlook, follower: Option<Neighbour>) -> f32 {
    outlook.braking + POLITENESS * hindrance(speed, outlook, follower)
}

/// MOBIL's incentive criterion.
#[inline]
pub(crate) fn is_worth_changing(cost_here: f32, cost_there: f32) -> bool {
    cost_here - cost_there > THRESHOLD
}

/// MOBIL's safety criterion. The new follower notices the change only after this step, so it must not be able to reach
/// the vehicle within the step.
pub(crate) fn is_safe_to_change(speed: f32, there: Outlook, follower: Option<Neighbour>, step: f32) -> bool {
    let is_spared = |follower: Neighbour| {
        let forced = braking(follower.speed, Neighbour { gap: follower.gap, speed });
        follower.gap > stride(follower.speed, step) && (follower.gap > SIGHT_BEHIND || forced <= SAFE_BRAKING)
    };
    there.room > stride(speed, step) && follower.is_none_or(is_spared)
}
