//! A model whose last entity crashes the process, in the way and at the step that its parameters say.

use std::hint::black_box;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use warphost_sdk::prelude::*;

/// Entities that tick at every whole time, and a fault.
#[derive(Params)]
pub struct Crasher {
    /// The fault: stack, allocator, exit, abort, segv, loop, slow, sends or hoard.
    fault: Option<String>,
    /// Where the fault lies: reading, set-up, event, or mirage for a path that only speculation takes.
    step: Option<String>,
    /// The time of the event that has the fault.
    #[param(default = 5.0)]
    at: f64,
    /// A file that the model names as its input.
    input: Option<std::path::PathBuf>,
}

const ENTITIES: u32 = 16;

/// What happens to an entity.
#[derive(PartialEq, Serialize, Deserialize)]
pub enum Event {
    /// A whole time has come.
    Tick,
    /// The last entity is not to crash.
    Disarm,
}

#[derive(Counter)]
enum Count {
    /// Ticks so far.
    Ticks,
}

/// Whether the last entity has begun its fault in this process.
static HAS_STRUCK: AtomicBool = AtomicBool::new(false);

fn recurse(depth: u64) -> u64 {
    let frame = black_box([depth; 64]);
    if black_box(true) { recurse(depth + 1) + frame[1] } else { 0 }
}

/// Overflows the stack inside the allocator, which then keeps its lock.
fn recurse_allocating(depth: u64) -> u64 {
    let frame = black_box(vec![depth; 2]);
    if black_box(true) { recurse_allocating(depth + 1) + frame[1] } else { 0 }
}

impl Crasher {
    fn is_at(&self, step: &str) -> bool {
        self.step.as_deref().unwrap_or("event") == step
    }

    fn strike(&self, mut send: impl FnMut()) {
        HAS_STRUCK.store(true, Relaxed);
        match self.fault.as_deref().unwrap_or_default() {
            "stack" => _ = black_box(recurse(0)),
            "allocator" => _ = black_box(recurse_allocating(0)),
            "exit" => std::process::exit(0),
            "abort" => std::process::abort(),
            // SAFETY: there is none. Nothing is mapped at the address, and the fault is the purpose.
            "segv" => unsafe { std::ptr::without_provenance_mut::<u8>(8).write_volatile(0) },
            "loop" => loop {
                std::thread::sleep(Duration::from_millis(1));
            },
            "slow" => (0..12).for_each(|_| std::thread::sleep(Duration::from_millis(50))),
            // The next two would take 1 GiB, which a machine survives if the host fails to stop them.
            "sends" => (0..1 << 25).for_each(|_| send()),
            "hoard" => drop(black_box((0..1 << 10).map(|_| vec![1u8; 1 << 20]).collect::<Vec<_>>())),
            _ => {}
        }
    }
}

impl Model for Crasher {
    /// Whether the entity is disarmed.
    type State = bool;
    type Event = Event;
    const TIMERS: &[Event] = &[Event::Tick];
    const COUNTERS: &[Column] = Count::ALL;

    fn prepare(&mut self, _: &mut Preparation) -> Result<(), Error> {
        if self.is_at("reading") {
            self.strike(|| ());
        }
        Ok(())
    }

    fn entities(&self) -> u32 {
        ENTITIES
    }

    fn until(&self) -> f64 {
        10.0
    }

    fn start(&self, cx: &mut Context<Self>) -> bool {
        if self.is_at("set-up") && cx.number() == Some(ENTITIES - 1) {
            self.strike(|| cx.send(cx.id(), 1.0, Event::Disarm));
        }
        cx.set_timer(Event::Tick, if cx.number() == Some(0) { 0.5 } else { 1.0 });
        false
    }

    fn handle(&self, is_disarmed: &mut bool, event: Event, cx: &mut Context<Self>) {
        if event == Event::Disarm {
            *is_disarmed = true;
            return;
        }
        cx.count(Count::Ticks, 1);
        cx.set_timer(Event::Tick, 1.0);
        if self.is_at("mirage") && cx.number() == Some(0) && cx.now() + 0.5 >= self.at {
            // Entity 0 disarms the last entity before each of its ticks, but is slow enough to be overtaken.
            let began = Instant::now();
            while !HAS_STRUCK.load(Relaxed) && began.elapsed() < Duration::from_millis(1) {
                std::thread::sleep(Duration::from_micros(200));
            }
            cx.send(cx.entity(ENTITIES - 1), 0.25, Event::Disarm);
        }
        let is_due = cx.now() == self.at || self.is_at("mirage") && cx.now() > self.at;
        if cx.number() == Some(ENTITIES - 1) && !std::mem::take(is_disarmed) && is_due && !self.is_at("set-up") {
            self.strike(|| cx.send(cx.id(), 1.0, Event::Disarm));
        }
    }
}

export_model!(Crasher);
