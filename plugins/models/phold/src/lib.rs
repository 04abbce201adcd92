//! PHOLD (Fujimoto, 1990), with the dense partition of Piccione's thesis, section 5.3.1.

#![forbid(unsafe_code)]

use warphost_sdk::prelude::*;

/// The standard benchmark: a fixed population of events hops between entities.
#[derive(Params)]
struct Phold {
    /// How many entities there are.
    #[param(default = 1024, min = 1)]
    entities: u32,
    /// How many events each entity starts with.
    #[param(default = 1)]
    start_events: u32,
    /// Rounds of arithmetic for each event.
    #[param(default = 0)]
    work: u32,
    /// The least delay of an event.
    #[param(default = 0.0, min = 0.0)]
    lookahead: f64,
    /// The mean of the exponential delay that is added to the lookahead.
    #[param(default = 1.0, min = 0.0)]
    mean_delay: f64,
    /// The probability that an event goes to a random entity, and not to its sender.
    #[param(default = 0.25, min = 0.0, max = 1.0)]
    remote: f64,
    /// How many of the first entities attract extra events.
    #[param(default = 0)]
    dense: u32,
    /// The probability that a remote event picks among the dense entities.
    #[param(default = 0.5, min = 0.0, max = 1.0)]
    dense_share: f64,
    /// If above 0, phases of this length alternate: one with no remote events, and one with them.
    #[param(default = 0.0, min = 0.0)]
    phase: f64,
}

#[derive(Serialize, Deserialize)]
struct Hop;

impl Phold {
    #[inline(always)]
    fn is_calm_at(&self, time: f64) -> bool {
        self.phase > 0.0 && ((time / self.phase) as u64).is_multiple_of(2)
    }

    #[inline(always)]
    fn delay(&self, cx: &mut Context<Self>) -> f64 {
        self.lookahead + cx.exponential(self.mean_delay)
    }

    #[inline(always)]
    fn destination(&self, cx: &mut Context<Self>) -> EntityId {
        if !cx.chance(self.remote) || self.is_calm_at(cx.now()) {
            cx.id()
        } else if self.dense > 0 && cx.chance(self.dense_share) {
            let number = cx.below(self.dense);
            cx.entity(number)
        } else {
            cx.random_entity()
        }
    }
}

impl Model for Phold {
    /// Counts events, and takes in the result of the work so that it cannot be optimised away.
    type State = u64;
    type Event = Hop;

    fn prepare(&mut self, _: &mut Preparation) -> Result<(), Error> {
        if self.dense > self.entities {
            return Err(format!("dense={} is more than entities={}", self.dense, self.entities).into());
        }
        Ok(())
    }

    fn entities(&self) -> u32 {
        self.entities
    }

    fn until(&self) -> f64 {
        50_000.0
    }

    fn lookahead(&self) -> f64 {
        self.lookahead
    }

    fn footprint(&self) -> Footprint {
        Footprint::events(u64::from(self.entities) * u64::from(self.start_events))
    }

    fn start(&self, cx: &mut Context<Self>) -> u64 {
        for _ in 0..self.start_events {
            let delay = self.delay(cx);
            cx.send(cx.id(), delay, Hop);
        }
        0
    }

    #[inline(always)]
    fn handle(&self, state: &mut u64, hop: Hop, cx: &mut Context<Self>) {
        let scramble = |word: u64, _| (word ^ word >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        *state = (0..self.work).fold(state.wrapping_add(1), scramble);
        let (delay, to) = (self.delay(cx), self.destination(cx));
        cx.send(to, delay, hop);
    }
}

export_model!(Phold);
