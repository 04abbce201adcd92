//! A model whose events are ordinary except in one respect, in which they are extreme.

#![forbid(unsafe_code)]

use std::path::Path;
use std::time::Duration;

use warphost_sdk::prelude::*;

/// The tick, and so the time, at which the counts and the long instant come.
const SPECIAL_TICK: u32 = 2;
/// How many generations the long instant has.
const GENERATIONS: u32 = 60_000;

/// Four entities tick once in each unit of time.
#[derive(Params)]
struct Extremes {
    /// What is extreme: `blobs`, `overflow`, `underflow`, `swing` or `instant`.
    #[param(default = "nothing")]
    kind: String,
    /// How often each entity ticks.
    #[param(default = 4)]
    ticks: u32,
}

#[derive(Serialize, Deserialize)]
enum Event {
    Tick,
    Blob(String),
    /// One generation of the long instant, with its number.
    Relay(u32),
}

#[derive(Counter)]
enum Count {
    /// Events of any kind.
    Events,
    /// The sum of the extreme counts.
    Wealth,
}

impl Extremes {
    fn tick(&self, tick: u32, cx: &mut Context<Self>) {
        let (is_special, is_first) = (tick == SPECIAL_TICK, cx.region().0 == 0);
        match self.kind.as_str() {
            "blobs" => {
                // The first entity is slow, so that the others could run far ahead.
                std::thread::sleep(Duration::from_millis(5 * u64::from(is_first)));
                cx.send(cx.id(), 0.5, Event::Blob("b".repeat(2 << 20)));
            }
            "overflow" if is_special => cx.count(Count::Wealth, i64::MAX / 3),
            "underflow" if is_special => cx.count(Count::Wealth, i64::MIN / 3),
            "swing" if is_special => cx.count(Count::Wealth, if cx.region().0 < 2 { i64::MAX } else { 1 - i64::MAX }),
            "instant" if is_special && is_first => cx.send(cx.id(), 0.0, Event::Relay(1)),
            _ => {}
        }
        if tick < self.ticks {
            cx.send(cx.id(), 1.0, Event::Tick);
        }
    }

    /// While a file named `slow` exists, each generation takes long. That changes no result.
    fn relay(generation: u32, cx: &mut Context<Self>) {
        if Path::new("slow").exists() {
            std::thread::sleep(Duration::from_micros(200));
        }
        if generation == 1 {
            cx.log("the long instant has begun");
        }
        if generation < GENERATIONS {
            let to = cx.entity(generation / 5000 % 4);
            cx.send(to, 0.0, Event::Relay(generation + 1));
        }
    }
}

impl Model for Extremes {
    /// How often the entity has ticked.
    type State = u32;
    type Event = Event;

    const COUNTERS: &[Column] = Count::ALL;

    fn entities(&self) -> u32 {
        4
    }

    fn until(&self) -> f64 {
        100.0
    }

    fn start(&self, cx: &mut Context<Self>) -> u32 {
        cx.send(cx.id(), 1.0, Event::Tick);
        0
    }

    fn handle(&self, ticks: &mut u32, event: Event, cx: &mut Context<Self>) {
        cx.count(Count::Events, 1);
        match event {
            Event::Tick => {
                *ticks += 1;
                self.tick(*ticks, cx);
            }
            Event::Blob(text) => cx.count(Count::Wealth, text.len() as i64),
            Event::Relay(generation) => Self::relay(generation, cx),
        }
    }
}

export_model!(Extremes);
