//! Models whose states have a `Drop`, are over-aligned or are empty, and panic where a model seldom does.

#![forbid(unsafe_code)]

mod states;
mod token;

use std::marker::PhantomData;

use states::{Aligned, Cargo, Logged};
use token::{Counted, Grenade, Token, Trap};
pub use token::{LIVE, SPRUNG};
use warphost_sdk::abi::Extensions;
use warphost_sdk::model::extensions;
use warphost_sdk::prelude::*;

/// The model's tables for a kind of state: `logged`, which is the one that is exported, `aligned`, `empty` or
/// `empty-with-drop`.
pub fn with_state(kind: &str) -> Extensions {
    match kind {
        "logged" => extensions::<Fragile<Logged>>(),
        "aligned" => extensions::<Fragile<Aligned>>(),
        "empty" => extensions::<Fragile<()>>(),
        "empty-with-drop" => extensions::<Fragile<Counted>>(),
        _ => panic!("there is no state called {kind}"),
    }
}

const SEATS: u32 = 3;
const MOST_SEATS: u32 = 6;

/// A ring of regions. Each entity ticks at whole times, and is disarmed before each tick by the opposite region. So a
/// tick that finds its entity armed is on a path that is rolled back.
#[derive(Params)]
struct Fragile<S> {
    /// What an armed tick does: drop, drop-twice, clone, seal, restore, drop-in-handler or payload.
    fault: Option<String>,
    /// Whether entity 4 has the fault at time 2 on every path, and no other entity has it.
    committed: bool,
    /// How many regions there are.
    #[param(default = 4, min = 2)]
    regions: u32,
    #[param(skip)]
    state: PhantomData<S>,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum Event {
    Tick,
    Disarm,
    /// The text makes some payloads long.
    Poke(u32, String),
}

impl<S: Cargo> Fragile<S> {
    /// The same seat, so many regions further round the ring.
    fn along(&self, from: EntityId, regions: u32) -> EntityId {
        RegionId((from.region.0 + regions) % self.regions).seat(from.seat)
    }

    fn wind_up(&self, cx: &mut Context<Self>) {
        cx.set_timer(Event::Tick, 1.0);
        cx.send(self.along(cx.id(), self.regions / 2), 0.5, Event::Disarm);
    }

    fn strike(&self, state: &mut S, cx: &mut Context<Self>) {
        let trap = match self.fault.as_deref() {
            None => return,
            Some("drop-in-handler") => return drop(Token::new(0, Some(Trap::Drop))),
            Some("payload") => Grenade::throw(),
            Some("drop") => Trap::Drop,
            Some("drop-twice") => Trap::DropAlways,
            Some("clone") => Trap::Clone,
            Some("seal") => Trap::Seal,
            Some("restore") => Trap::Restore,
            Some(other) => panic!("there is no fault called {other}"),
        };
        state.arm(trap);
        if trap == Trap::Drop {
            let mut newcomer = S::default();
            newcomer.arm(trap);
            cx.add_entity(newcomer);
        }
    }
}

impl<S: Cargo> Model for Fragile<S> {
    type State = S;
    type Event = Event;

    const TIMERS: &[Event] = &[Event::Tick];
    const HAS_CORE: bool = S::HAS_CORE;
    const HAS_FORESIGHT: bool = true;

    fn entities(&self) -> u32 {
        self.regions * SEATS
    }

    fn regions(&self) -> Regions {
        Regions::Even(self.regions)
    }

    fn lookahead(&self) -> f64 {
        0.25
    }

    fn links(&self) -> Option<Links> {
        let mut links = Links::new();
        for region in (0..self.regions).map(RegionId) {
            // The ring is heavy, so that opposite regions get different workers.
            for (step, weight) in [(1, 100), (self.regions / 2, 1)] {
                links.link(region, self.along(region.seat(0), step).region, weight);
            }
        }
        Some(links)
    }

    fn start(&self, cx: &mut Context<Self>) -> S {
        self.wind_up(cx);
        S::default()
    }

    fn handle(&self, state: &mut S, event: Event, cx: &mut Context<Self>) {
        let draw = cx.below(1 << 16);
        match event {
            Event::Disarm => _ = state.set_disarmed(true),
            Event::Tick => {
                self.wind_up(cx);
                let (delay, text) = (0.25 + cx.uniform(), "x".repeat(draw as usize % 12));
                cx.send(self.along(cx.id(), 1), delay, Event::Poke(state.sum(), text));
                let is_armed = !state.set_disarmed(false);
                if if self.committed { cx.number() == Some(4) && cx.now() == 2.0 } else { is_armed } {
                    self.strike(state, cx);
                }
                state.churn(draw);
            }
            Event::Poke(number, _) => {
                let other = cx.region().seat((cx.id().seat + 1 + draw % (cx.seats() - 1)) % cx.seats());
                let (first, second) = (cx.peek(other), cx.peek(other));
                state.churn(number ^ first.sum().wrapping_add(second.sum()));
                cx.edit(other).churn(draw);
                if draw.is_multiple_of(5) && cx.seats() < MOST_SEATS {
                    cx.add_entity(S::default());
                }
            }
        }
    }

    fn foresee(&self, state: &S, _: Event, _: &mut Foresight<Self>) {
        std::hint::black_box(state.sum());
        if self.fault.as_deref() == Some("payload") {
            Grenade::throw();
        }
    }

    fn core(&self, state: &S) -> Option<S> {
        Some(state.duplicate())
    }
}

export_model!(Fragile<Logged>);
