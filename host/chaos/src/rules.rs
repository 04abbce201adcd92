//! What the entities do.

use warphost_sdk::prelude::*;

use crate::Chaos;

/// No region grows beyond this many entities.
const MOST_SEATS: u32 = 12;

/// A message, or the event of a timer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Event {
    /// A message that is passed on for ever. It has few values, so that equal events are common.
    Token(u8),
    /// A message that is passed on this many more times. Two of the timers deliver echoes too.
    Echo(u8),
    /// A message of varying length, often too long to be stored inline.
    Letter(Vec<u8>),
    /// The event of a timer, too long to be stored inline.
    Alarm([u8; 9]),
    /// A message that the entity remembers until its next token, which heeds only one of the four kinds of note.
    Note(u8),
    /// A published value, with the subscription's data.
    News(u8, u64),
}

/// Each entity's timers. Two of them deliver events that messages carry too, so that only the last rule of the order of
/// events separates the timer from the message.
pub const TIMERS: &[Event] = &[Event::Echo(1), Event::Echo(0), Event::Alarm([7; 9])];

/// A hash of all that has happened to the entity, partly on the heap.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct State {
    hash: u32,
    history: Vec<u8>,
    /// A bit for each kind of note since the last token.
    notes: u8,
}

impl State {
    /// A state with a random hash.
    pub(crate) fn random(stream: &mut Stream) -> Self {
        let mut state = Self::default();
        state.absorb(stream.below(u32::MAX));
        state
    }

    /// Turns a state into its core and back. Nothing is lost, so an approximate run has to give the exact result too.
    pub(crate) fn flip(&mut self) {
        self.history.reverse();
        self.hash = !self.hash;
    }

    /// Whether this state has to be saved whole. The condition comes and goes with the hash.
    pub(crate) fn needs_whole_save(&self) -> bool {
        self.hash.is_multiple_of(3)
    }

    fn absorb(&mut self, value: u32) {
        let oldest = if self.history.len() > 5 { self.history.remove(0) } else { 0 };
        self.hash = (self.hash.rotate_left(13) ^ value ^ u32::from(oldest)).wrapping_mul(0x9e37_79b1).wrapping_add(1);
        self.history.push((self.hash >> 24) as u8);
    }
}

/// The counters.
#[derive(Counter)]
pub enum Tally {
    /// Events handled.
    Events,
    /// Goes up and down with the states.
    Drift,
}

/// One row for each step of set-up, and for each event but a note.
#[derive(Row)]
pub struct Trace {
    /// The time of the event.
    pub time: f64,
    /// The entity's region.
    pub region: u32,
    /// The entity's seat.
    pub seat: u32,
    /// The hash of the entity's state afterwards.
    pub hash: u32,
}

/// The SDK's `Context`, or a stand-in for it. Each method does what `Context`'s method of the same name does.
#[expect(missing_docs)]
pub trait Stage {
    fn now(&self) -> f64;
    fn id(&self) -> EntityId;
    fn seats(&self) -> u32;
    fn stream(&mut self) -> &mut Stream;
    fn send(&mut self, to: EntityId, delay: f64, event: Event);
    fn publish(&mut self, model: &Chaos, value: u8);
    fn set_timer(&mut self, timer: usize, delay: f64);
    fn timer(&self, timer: usize) -> Option<f64>;
    fn peek(&self, seat: u32) -> &State;
    fn visit(&mut self, seat: u32, visit: &mut dyn FnMut(&mut State, &mut dyn Stage));
    fn add_entity(&mut self, state: State) -> EntityId;
    fn count(&mut self, counter: Tally, change: i64);
    fn record(&mut self, row: Trace);
    fn summarize(&mut self, heeded: u8);
}

fn trace(state: &State, stage: &mut dyn Stage) {
    let EntityId { region, seat } = stage.id();
    stage.record(Trace { time: stage.now(), region: region.0, seat, hash: state.hash });
}

impl Chaos {
    fn acts(&self, stage: &mut dyn Stage) -> bool {
        stage.stream().chance(self.activity)
    }

    fn delay(&self, stage: &mut dyn Stage) -> f64 {
        self.draw_delay(stage.stream())
    }

    pub(crate) fn draw_delay(&self, stream: &mut Stream) -> f64 {
        if stream.chance(self.instant) {
            // The delay 1e-300 is not zero, but is lost in rounding when it is added to the time.
            return [0.0, 1e-300][stream.below(2) as usize];
        }
        let delay = stream.exponential(1.0);
        if self.grid > 0.0 { (delay / self.grid).floor() * self.grid } else { delay }
    }

    /// Sends `copies` copies of an event to one entity. The receiver depends on the state, so that a speculative path
    /// soon sends different messages from the true path.
    fn send_copies(&self, state: &State, event: Event, copies: u32, stage: &mut dyn Stage) {
        let pick = state.hash >> 8;
        let to = if stage.stream().chance(self.remote) {
            self.pick(stage.id().region, pick)
        } else {
            stage.id().region.seat(pick % stage.seats())
        };
        let delay = self.delay(stage) + if to.region == stage.id().region { 0.0 } else { self.lookahead };
        (0..copies).for_each(|_| stage.send(to, delay, event.clone()));
    }

    fn maybe_publish(&self, state: &State, stage: &mut dyn Stage) {
        if self.audience > 0 && state.hash >> 5 & 3 == 0 {
            stage.publish(self, (state.hash >> 31) as u8);
        }
    }

    fn reset_random_timer(&self, state: &mut State, stage: &mut dyn Stage) {
        let timer = stage.stream().below(TIMERS.len() as u32) as usize;
        state.absorb(stage.timer(timer).map_or(0, |time| (time * 1024.0) as u32));
        let delay = [f64::INFINITY, 1e6, self.delay(stage)][stage.stream().below(8).min(2) as usize];
        stage.set_timer(timer, delay);
    }

    /// The first step of set-up.
    pub fn begin(&self, stage: &mut dyn Stage) -> State {
        let mut state = State::random(stage.stream());
        self.send_copies(&state, Event::Token(0), 1, stage);
        self.maybe_publish(&state, stage);
        self.reset_random_timer(&mut state, stage);
        stage.count(Tally::Drift, 1);
        trace(&state, stage);
        state
    }

    /// Reads and writes another entity of the region. It is also the second step of set-up.
    pub fn meet_a_neighbour(&self, state: &mut State, stage: &mut dyn Stage) {
        let seats = stage.seats();
        let seat = stage.stream().below(seats);
        if seat != stage.id().seat {
            state.absorb(stage.peek(seat).hash);
            stage.visit(seat, &mut |neighbour, stage| {
                neighbour.absorb(state.hash);
                self.reset_random_timer(neighbour, stage);
                self.maybe_publish(neighbour, stage);
            });
        }
    }

    /// The handler.
    pub fn react(&self, state: &mut State, event: Event, stage: &mut dyn Stage) {
        match &event {
            Event::Note(kind) => return state.notes |= 1 << kind,
            Event::Token(value) => {
                let heeded = (state.hash >> 9) as u8 % 4;
                stage.summarize(heeded);
                let was_noted = std::mem::take(&mut state.notes) >> heeded & 1;
                state.absorb(u32::from(value + 50 * was_noted));
            }
            Event::Echo(left) => state.absorb(100 + u32::from(*left)),
            Event::Letter(bytes) => bytes.iter().for_each(|&byte| state.absorb(byte.into())),
            Event::News(value, data) => state.absorb(300 + u32::from(*value) + 2 * data.leading_zeros()),
            Event::Alarm(bytes) => state.absorb(200 + u32::from(bytes[8])),
        }
        stage.count(Tally::Events, 1);
        stage.count(Tally::Drift, i64::from(state.hash % 7) - 3);
        match event {
            Event::Token(_) => self.handle_token(state, stage),
            Event::Echo(left @ 1..) => self.send_copies(state, Event::Echo(left - 1), 1, stage),
            Event::Alarm(_) => self.reset_random_timer(state, stage),
            Event::Echo(0) | Event::Letter(_) | Event::Note(_) | Event::News(..) => {}
        }
        trace(state, stage);
        if self.panic_rarity > 0 && (state.hash >> 4).is_multiple_of(self.panic_rarity) {
            // Unlike `panic!`, this prints nothing when the reference engine meets it.
            std::panic::resume_unwind(Box::new("unlucky"));
        }
    }

    fn handle_token(&self, state: &mut State, stage: &mut dyn Stage) {
        self.send_copies(state, Event::Token((state.hash >> 30) as u8), 1, stage);
        self.maybe_publish(state, stage);
        while self.activity > 0.0 && self.acts(stage) {
            let kind = stage.stream().below(4) as u8;
            self.send_copies(state, Event::Note(kind), 1 + state.hash % 5 / 4, stage);
        }
        while self.acts(stage) {
            self.meet_a_neighbour(state, stage);
        }
        if self.acts(stage) {
            self.reset_random_timer(state, stage);
        }
        if self.acts(stage) {
            self.send_copies(state, Event::Echo(2), 1 + state.hash % 3, stage);
        }
        if self.acts(stage) {
            self.send_copies(state, Event::Letter(state.history.repeat(state.hash as usize % 3)), 1, stage);
        }
        if self.acts(stage) && state.hash.is_multiple_of(8) && stage.seats() < MOST_SEATS {
            let newcomer = stage.add_entity(state.clone());
            stage.visit(newcomer.seat, &mut |newcomer, stage| self.reset_random_timer(newcomer, stage));
        }
    }
}
