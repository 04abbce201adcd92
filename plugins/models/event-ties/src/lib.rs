//! The event-ties benchmark of Piccione's thesis, section 7.3.1. Every event is at a whole time, so the result rests on
//! how ties are broken.

#![forbid(unsafe_code)]

use warphost_sdk::prelude::*;

/// At each whole time every entity starts chains of zero-delay events, whose order decides the states.
#[derive(Params)]
struct EventTies {
    /// How many entities there are.
    #[param(default = 65536, min = 1)]
    entities: u32,
    /// How many chains each entity starts in a round.
    #[param(default = 1, min = 1)]
    chains: u32,
    /// How many events a chain has.
    #[param(default = 2, min = 1)]
    length: u32,
    /// The probability that a hop goes to a random entity, and not to its sender.
    #[param(default = 0.5, min = 0.0, max = 1.0)]
    remote: f64,
}

/// The value that an event carries. It has two bytes, so that an event nearly always fits the word that the host stores
/// without allocating.
type Value = [u8; 2];

#[derive(Serialize, Deserialize)]
enum Event {
    /// The entity starts its chains.
    Round,
    /// An event of a chain, with `left` more to follow. An entity's first chain in a round carries the entity's number
    /// as `origin`.
    Hop { value: Value, left: u32, origin: Option<u32> },
}

#[derive(Counter)]
enum Count {
    /// Rounds that entities have started. Each is an event.
    Rounds,
    /// Events of chains.
    Hops,
}

/// A hash of the values that an entity has received, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct History(u64);

impl History {
    #[inline(always)]
    fn then(self, value: Value) -> Self {
        // Adding 1 keeps a state of zero from being a fixed point.
        let sum = self.0.wrapping_add(1 + u64::from(u16::from_le_bytes(value)));
        let mixed = sum.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self(mixed ^ mixed >> 32)
    }

    /// The value to pass on, through which one wrong order spreads to other entities.
    #[inline(always)]
    fn value(self) -> Value {
        (self.0 as u16).to_le_bytes()
    }
}

impl EventTies {
    #[inline(always)]
    fn hop(&self, value: Value, left: u32, origin: Option<u32>, cx: &mut Context<Self>) {
        let to = if cx.chance(self.remote) { cx.random_entity() } else { cx.id() };
        cx.send(to, 0.0, Event::Hop { value, left, origin });
    }
}

impl Model for EventTies {
    type State = History;
    type Event = Event;

    const COUNTERS: &[Column] = Count::ALL;

    fn entities(&self) -> u32 {
        self.entities
    }

    fn until(&self) -> f64 {
        60.0
    }

    fn footprint(&self) -> Footprint {
        Footprint::events(u64::from(self.entities) * u64::from(self.chains))
    }

    fn start(&self, cx: &mut Context<Self>) -> History {
        cx.send(cx.id(), 0.0, Event::Round);
        History(cx.uniform().to_bits())
    }

    #[inline(always)]
    fn handle(&self, history: &mut History, event: Event, cx: &mut Context<Self>) {
        match event {
            Event::Round => {
                cx.count(Count::Rounds, 1);
                for chain in 0..self.chains {
                    let value = history.then((chain as u16).to_le_bytes()).value();
                    self.hop(value, self.length - 1, (chain == 0).then_some(cx.region().0), cx);
                }
            }
            Event::Hop { value, left, origin } => {
                cx.count(Count::Hops, 1);
                *history = history.then(value);
                if left > 0 {
                    self.hop(history.value(), left - 1, origin, cx);
                } else if let Some(origin) = origin {
                    cx.send(cx.entity(origin), 1.0, Event::Round);
                }
            }
        }
    }
}

export_model!(EventTies);

#[cfg(test)]
mod tests {
    use super::History;

    #[test]
    fn the_order_of_values_matters() {
        for start in (0..20).map(History) {
            for (a, b) in (0..=255).flat_map(|a| (0..a).map(move |b| ([a, 0], [b, 0]))) {
                assert_ne!(start.then(a).then(b), start.then(b).then(a), "{start:?} {a:?} {b:?}");
            }
        }
    }
}
