//! A model that, on request, does not give one answer.

#![forbid(unsafe_code)]

use std::cell::Cell;
use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{LazyLock, OnceLock};
use std::time::{SystemTime, UNIX_EPOCH};

use warphost_sdk::prelude::*;

static GLOBAL: AtomicU64 = AtomicU64::new(0);
static STARTED: LazyLock<u64> = LazyLock::new(seconds);
static MEMO: OnceLock<u32> = OnceLock::new();

thread_local! {
    static LOCAL: Cell<u64> = const { Cell::new(0) };
}

/// Entities tick once in each unit of time, and from time 3 on entity 2 has a flaw.
#[derive(Params)]
struct Unsteady {
    /// Which flaw.
    flaw: String,
    /// Converted by `prepare`, which a config must not make it do twice.
    #[param(default = 48.0)]
    hours: f64,
    /// Its spaces count.
    #[param(default = ", ")]
    separator: String,
    /// Whether it asks for the seed, and fails if that is odd.
    seeded: bool,
    #[param(skip)]
    calls: AtomicU64,
    #[param(skip)]
    memo: OnceLock<u32>,
    #[param(skip)]
    seed: u64,
}

#[derive(Serialize, Deserialize)]
enum Event {
    Tick,
    Word(u64),
}

/// Writes what it cannot read.
mod unreadable {
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(flag: &bool, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u8(7 * u8::from(*flag))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<bool, D::Error> {
        bool::deserialize(deserializer)
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Forgetful(u64);

impl Clone for Forgetful {
    fn clone(&self) -> Self {
        Self(0)
    }
}

/// A number that is undone rightly, but is left out of a checkpoint.
#[derive(Default, Serialize, Deserialize)]
struct Uncopied(u64);

impl warphost_sdk::model::Reversible for Uncopied {
    type Saved = u64;

    const LOGS: bool = false;

    fn save(&mut self) -> u64 {
        self.0
    }

    fn seal(&mut self, _: &mut u64) {}

    fn restore(&mut self, saved: u64) {
        self.0 = saved;
    }

    fn duplicate(&self) -> Self {
        Self(0)
    }
}

#[derive(Reversible, Default, Serialize, Deserialize)]
struct State {
    value: u64,
    set: HashSet<u64>,
    #[serde(skip)]
    skipped: u64,
    label: String,
    #[serde(with = "unreadable")]
    unreadable: bool,
    forgetful: Forgetful,
    uncopied: Uncopied,
}

#[derive(Counter)]
enum Count {
    Sum,
}

#[derive(Row)]
struct Reading {
    value: f64,
}

fn seconds() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs()
}

impl Unsteady {
    /// Lets a tick use a memo that keeps the number of its first caller.
    fn consult_memo(&self, state: &mut State, cx: &Context<Self>) {
        let (number, now) = (cx.number().unwrap_or(0), cx.now());
        let memo = match self.flaw.as_str() {
            "memo" => &self.memo,
            "static-memo" => &MEMO,
            // The last region is the first caller.
            "late-memo" if number == 3 || now >= 3.0 => &self.memo,
            _ => return,
        };
        state.value = (*memo.get_or_init(|| number)).into();
    }

    fn slip(&self, state: &mut State, cx: &mut Context<Self>) {
        match self.flaw.as_str() {
            "global" => state.value = GLOBAL.fetch_add(1, Relaxed),
            "global-count" => cx.count(Count::Sum, GLOBAL.fetch_add(1, Relaxed) as i64),
            "global-draw" => (0..GLOBAL.fetch_add(1, Relaxed)).for_each(|_| _ = cx.uniform()),
            "thread-local" => cx.record(Reading { value: LOCAL.replace(LOCAL.get() + 1) as f64 }),
            "thread" => state.value = BuildHasherDefault::<DefaultHasher>::new().hash_one(std::thread::current().id()),
            "hash-order" => {
                let order =
                    (0..64).collect::<HashSet<u64>>().into_iter().fold(0u64, |sum, key| sum.wrapping_mul(67) ^ key);
                cx.send(cx.entity(0), 1.0, Event::Word(order));
            }
            "hash-state" => state.set.extend(0..64),
            "static-clock" => state.value = *STARTED,
            "clock" => state.value = seconds(),
            "in-the-model" => state.value = self.calls.fetch_add(1, Relaxed),
            "on-seed-3" if self.seed == 3 => state.value = GLOBAL.fetch_add(1, Relaxed),
            "clone" => state.forgetful.0 += 1,
            "duplicate" => state.uncopied.0 += 1,
            "skipped" => (state.value, state.skipped) = (state.skipped, state.skipped + 1),
            "unreadable" => state.unreadable = true,
            "lookahead" => cx.send(cx.entity(0), 0.25, Event::Word(0)),
            _ => {}
        }
    }
}

impl Model for Unsteady {
    type State = State;
    type Event = Event;

    const COUNTERS: &[Column] = Count::ALL;
    const TABLES: &[TableInfo] = &[Reading::TABLE];

    fn prepare(&mut self, preparation: &mut Preparation) -> Result<(), Error> {
        self.hours /= 24.0;
        if self.flaw == "on-seed-3" {
            self.seed = preparation.seed();
        }
        if self.seeded {
            self.hours = preparation.seed() as f64;
            if self.hours % 2.0 == 1.0 {
                return Err("=odd seed".into());
            }
        }
        Ok(())
    }

    fn entities(&self) -> u32 {
        4
    }

    fn until(&self) -> f64 {
        6.0
    }

    fn lookahead(&self) -> f64 {
        0.5
    }

    fn start(&self, cx: &mut Context<Self>) -> State {
        cx.send(cx.id(), 1.0, Event::Tick);
        // Set-up is exempt from the lookahead.
        cx.send(cx.entity(0), 0.0, Event::Word(0));
        let label = format!("{}{}", self.hours, self.separator);
        State { value: if self.flaw == "clock-in-set-up" { seconds() } else { 0 }, label, ..State::default() }
    }

    fn handle(&self, state: &mut State, event: Event, cx: &mut Context<Self>) {
        let is_flawed = cx.number() == Some(2) && cx.now() >= 3.0;
        if let Event::Tick = event {
            if self.flaw.starts_with("summary") {
                cx.summarize(|| ());
            }
            cx.send(cx.id(), 1.0, Event::Tick);
            // None of these is a flaw.
            cx.send(cx.id(), 0.125, Event::Word(1));
            cx.send(cx.entity(1), 0.5, Event::Word(2));
            cx.record(Reading { value: f64::NAN });
            self.consult_memo(state, cx);
            if is_flawed {
                self.slip(state, cx);
            }
        } else if is_flawed {
            match self.flaw.as_str() {
                "summary-state" => state.value += 1,
                "summary-count" => cx.count(Count::Sum, 1),
                _ => {}
            }
        }
    }

    fn is_harmless(&self, straggler: Straggler<Self>) -> bool {
        matches!(straggler.event, Event::Word(_))
    }
}

export_model!(Unsteady);
