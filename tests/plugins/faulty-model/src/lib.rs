//! A model that misbehaves on request.

#![forbid(unsafe_code)]

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use warphost_sdk::prelude::*;

/// Set once entity 3 has reached its fault.
static REACHED: AtomicBool = AtomicBool::new(false);

/// Entities tick once in each unit of time, and entity 3 commits a fault at time 2.5.
#[derive(Params)]
struct Faulty {
    /// Which fault.
    fault: String,
    /// Whether entity 0, at time 1, sends word that the fault is off.
    call_off: bool,
    /// Whether it first waits for another thread to reach the fault, which is then surely speculative.
    wait: bool,
    /// How many entities there are.
    #[param(default = 4, min = 4)]
    entities: u32,
    /// The time of the last tick.
    #[param(default = 1e6)]
    ticks: f64,
    /// The bytes that each state owns, which the model does not declare.
    ballast: usize,
    /// The bytes that a state gains at each tick.
    growth: usize,
    /// The lookahead that it declares.
    lookahead: f64,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum Event {
    Tick,
    Trouble { level: u8 },
    CallOff,
    Watchdog,
}

#[derive(Clone, Serialize, Deserialize)]
struct State {
    is_called_off: bool,
    ballast: Vec<u8>,
}

#[derive(Counter)]
enum Count {
    Ticks,
}

#[derive(Row)]
#[row(table = "ticks")]
struct Tick {
    time: f64,
    label: String,
}

impl Faulty {
    fn misbehave(&self, state: &mut State, cx: &mut Context<Self>) {
        REACHED.store(true, Ordering::SeqCst);
        // None of this may show, whatever becomes of the event.
        cx.count(Count::Ticks, 1000);
        cx.log("here comes trouble");
        state.ballast.push(1);
        let again = || Event::Trouble { level: 2 };
        match self.fault.as_str() {
            "panic" => panic!("the wheels came off"),
            "past" => cx.send(cx.id(), -1e-300, Event::Tick),
            "past-timer" => cx.set_timer_at(Event::Watchdog, 1.0),
            "nan" => cx.send(cx.id(), f64::NAN, Event::Tick),
            "no-region" => cx.send(RegionId(99).seat(0), 1.0, Event::Tick),
            "no-number" => cx.send(cx.entity(99), 1.0, Event::Tick),
            "no-seat" => cx.send(RegionId(0).seat(5), 0.25, again()),
            "no-timer" => cx.set_timer(Event::Tick, 1.0),
            "unlinked" => cx.send(cx.entity(0), 1.0, Event::Tick),
            "unheard" => cx.publish(|level| Event::Trouble { level }),
            "wrong-data" => cx.publish(|(level, _): (u8, u8)| Event::Trouble { level }),
            "lost-data" => cx.publish(|_: u8| again()),
            "outside" => cx.visit(cx.entity(0), |_, _| {}),
            "peek-outside" => _ = cx.peek(cx.entity(0)),
            "edit-outside" => _ = cx.edit(cx.entity(0)),
            "too-soon" => cx.send(cx.entity(0), 0.125, Event::CallOff),
            "itself" => cx.visit(cx.id(), |_, _| {}),
            "equals" => {
                let turn = state.ballast.len();
                assert!(turn % 2 == 1, "turn {turn} is even");
                cx.record(Tick { time: cx.now(), label: format!("turn {turn}") });
            }
            "loop" => cx.send(cx.entity(3 - cx.region().0), 0.0, again()),
            "branching" => (0..self.entities).for_each(|number| cx.send(cx.entity(number), 0.0, again())),
            _ => {}
        }
    }
}

impl Model for Faulty {
    type State = State;
    type Event = Event;

    const TIMERS: &[Event] = &[Event::Watchdog];
    const COUNTERS: &[Column] = Count::ALL;
    const TABLES: &[TableInfo] = &[Tick::TABLE];

    fn entities(&self) -> u32 {
        self.entities
    }

    fn until(&self) -> f64 {
        5.0
    }

    fn lookahead(&self) -> f64 {
        self.lookahead
    }

    fn links(&self) -> Option<Links> {
        let mut links = Links::new();
        (1..self.entities).for_each(|region| links.link(RegionId(region - 1), RegionId(region), 1));
        (self.fault == "unlinked" && !self.call_off).then_some(links)
    }

    fn subscriptions(&self) -> Option<Subscriptions> {
        let mut builder = SubscriptionsBuilder::new();
        builder.subscribe(3, 0, 1.0, &7u8).ok()?;
        self.fault.ends_with("-data").then(|| builder.finish())
    }

    fn start(&self, cx: &mut Context<Self>) -> State {
        cx.send(cx.id(), 1.0, Event::Tick);
        if cx.number() == Some(3) {
            assert!(self.fault != "setup", "no start");
            let copies = if self.fault == "equals" { 6 } else { 1 };
            (0..copies).for_each(|_| cx.send(cx.id(), 2.5, Event::Trouble { level: 1 }));
        }
        State { is_called_off: false, ballast: vec![1; self.ballast] }
    }

    fn handle(&self, state: &mut State, event: Event, cx: &mut Context<Self>) {
        match event {
            Event::Tick => {
                if self.call_off && cx.number() == Some(0) && cx.now() == 1.0 {
                    let began = Instant::now();
                    while self.wait && !REACHED.load(Ordering::SeqCst) {
                        assert!(began.elapsed() < Duration::from_secs(60), "nobody ran ahead");
                        std::thread::yield_now();
                    }
                    cx.send(cx.entity(3), 1.0, Event::CallOff);
                }
                cx.count(Count::Ticks, 1);
                state.ballast.resize(state.ballast.len() + self.growth, 1);
                cx.record(Tick { time: cx.now(), label: format!("=\"{}\", or so", cx.region().0) });
                if cx.now() < self.ticks {
                    cx.send(cx.id(), 1.0, Event::Tick);
                }
                cx.set_timer(Event::Watchdog, 1e9);
            }
            Event::Trouble { .. } if !state.is_called_off => self.misbehave(state, cx),
            Event::CallOff => {
                cx.log(format_args!("called off at {}", cx.now()));
                state.is_called_off = true;
            }
            Event::Trouble { .. } | Event::Watchdog => {}
        }
    }

    fn pictures(&self) -> Vec<Picture> {
        vec![
            Picture::map("</b><script>alert(1)</script>", 0.0..4.0, 0.0..1.0)
                .ink("<i>on", 0xff0000)
                .ink("off", 0x0000ff),
        ]
    }

    fn draw(&self, state: &State, canvas: &mut Canvas) {
        assert!(self.fault != "drawing" || canvas.now() < 1.0, "out of ink");
        let x = f64::from(canvas.number().unwrap_or(0));
        canvas.line(0, [x, 0.5], [x + 1.0, 0.5], state.is_called_off.into());
    }
}

export_model!(Faulty);
