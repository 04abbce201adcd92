//! The plainest possible engine for the random models: one heap, no speculation, and none of the kernel's code.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use chaos::{Chaos, Event, Stage, State, TIMERS, Tally, Trace};
use warphost_sdk::model::{Counter, EntityId, RegionId, Row, Stream};

use super::Outcome;

/// The documented order, field by field. The bits of a time that is not negative are in its order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    time: u64,
    generation: u32,
    region: u32,
    payload: Vec<u8>,
    seat: u32,
    timer: Option<usize>,
}

struct Entity {
    state: State,
    stream: Stream,
    timers: [Option<Key>; TIMERS.len()],
}

struct Engine {
    seed: u64,
    regions: Vec<Vec<Entity>>,
    pending: BinaryHeap<Reverse<Key>>,
    now: f64,
    /// The generation of an event that is sent for now.
    next_generation: u32,
    acting: EntityId,
    outcome: Outcome,
}

impl Engine {
    fn entity(&mut self) -> &mut Entity {
        &mut self.regions[self.acting.region.0 as usize][self.acting.seat as usize]
    }

    fn schedule(&mut self, to: EntityId, delay: f64, event: &Event, timer: Option<usize>) -> Key {
        let time = self.now + delay;
        let generation = if time == self.now { self.next_generation } else { 0 };
        let payload = postcard::to_allocvec(event).unwrap();
        let key = Key { time: time.to_bits(), generation, region: to.region.0, payload, seat: to.seat, timer };
        self.pending.push(Reverse(key.clone()));
        key
    }

    fn act_as(&mut self, id: EntityId, act: &mut dyn FnMut(&mut State, &mut dyn Stage)) {
        let before = std::mem::replace(&mut self.acting, id);
        let mut state = std::mem::take(&mut self.entity().state);
        act(&mut state, self);
        self.entity().state = state;
        self.acting = before;
    }

    fn sample_before(&mut self, time: f64, until: f64) {
        let times = (self.outcome.samples.len()..).map(|index| index as f64);
        for sample in times.take_while(|&sample| sample < time && sample <= until) {
            self.outcome.samples.push((sample, self.outcome.counters.clone()));
        }
    }
}

impl Stage for Engine {
    fn summarize(&mut self, _: u8) {}

    fn now(&self) -> f64 {
        self.now
    }

    fn id(&self) -> EntityId {
        self.acting
    }

    fn seats(&self) -> u32 {
        self.regions[self.acting.region.0 as usize].len() as u32
    }

    fn stream(&mut self) -> &mut Stream {
        &mut self.entity().stream
    }

    fn send(&mut self, to: EntityId, delay: f64, event: Event) {
        self.schedule(to, delay, &event, None);
    }

    fn publish(&mut self, model: &Chaos, value: u8) {
        for (to, delay, data) in model.subscribers(self.acting) {
            self.send(to, delay, Event::News(value, data));
        }
    }

    fn set_timer(&mut self, timer: usize, delay: f64) {
        self.entity().timers[timer] =
            delay.is_finite().then(|| self.schedule(self.acting, delay, &TIMERS[timer], Some(timer)));
    }

    fn timer(&self, timer: usize) -> Option<f64> {
        let entity = &self.regions[self.acting.region.0 as usize][self.acting.seat as usize];
        entity.timers[timer].as_ref().map(|key| f64::from_bits(key.time))
    }

    fn peek(&self, seat: u32) -> &State {
        &self.regions[self.acting.region.0 as usize][seat as usize].state
    }

    fn visit(&mut self, seat: u32, visit: &mut dyn FnMut(&mut State, &mut dyn Stage)) {
        self.act_as(self.acting.region.seat(seat), visit);
    }

    fn add_entity(&mut self, state: State) -> EntityId {
        let id = self.acting.region.seat(self.seats());
        let entity = Entity { state, stream: Stream::new(self.seed, id), timers: Default::default() };
        self.regions[id.region.0 as usize].push(entity);
        id
    }

    fn count(&mut self, counter: Tally, change: i64) {
        self.outcome.counters[counter.index() as usize] += change;
    }

    fn record(&mut self, row: Trace) {
        self.outcome.rows.push(row.cells());
    }
}

/// Runs a model up to a whole time, sampling at each whole time.
pub fn run(model: &Chaos, seed: u64, until: f64) -> Outcome {
    let outcome = Outcome { counters: vec![0; Tally::ALL.len()], ..Outcome::default() };
    let (regions, pending, acting) = Default::default();
    let mut engine = Engine { seed, regions, pending, now: 0.0, next_generation: 0, acting, outcome };
    for region in (0..model.regions).map(RegionId) {
        engine.regions.push(Vec::new());
        engine.acting = region.seat(0);
        let ids: Vec<EntityId> = (0..model.size(region.0)).map(|_| engine.add_entity(State::default())).collect();
        ids.iter().for_each(|&id| engine.act_as(id, &mut |state, stage| *state = model.begin(stage)));
        ids.iter().for_each(|&id| engine.act_as(id, &mut |state, stage| model.meet_a_neighbour(state, stage)));
    }

    while let Some(Reverse(key)) = engine.pending.pop().filter(|Reverse(key)| f64::from_bits(key.time) <= until) {
        (engine.now, engine.next_generation) = (f64::from_bits(key.time), key.generation + 1);
        engine.acting = RegionId(key.region).seat(key.seat);
        if key.timer.is_some_and(|timer| engine.entity().timers[timer].take_if(|due| *due == key).is_none()) {
            continue;
        }
        engine.sample_before(engine.now, until);
        let rows = engine.outcome.rows.len();
        let mut react = |state: &mut State, stage: &mut dyn Stage| {
            model.react(state, postcard::from_bytes(&key.payload).unwrap(), stage)
        };
        if catch_unwind(AssertUnwindSafe(|| engine.act_as(engine.acting, &mut react))).is_err() {
            engine.outcome.rows.truncate(rows);
            return Outcome { failed_at: Some(engine.now), counters: Vec::new(), events: 0, ..engine.outcome };
        }
        engine.outcome.events += 1;
    }
    engine.sample_before(f64::INFINITY, until);
    engine.outcome
}
