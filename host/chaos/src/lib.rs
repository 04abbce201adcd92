//! A family of random models that use every part of the model contract, and whose results depend on every detail of the
//! order of events. The rules are written against [`Stage`], so that the tests' plain reference engine runs them too.

#![forbid(unsafe_code)]

mod late;
mod rules;

pub use late::{LATE, Late};
pub use rules::{Event, Stage, State, TIMERS, Tally, Trace};
use warphost_sdk::prelude::*;

/// Tokens wander between entities, and stir up ties, zero delays, timers, neighbours and newcomers.
#[derive(Params, Clone, Debug)]
pub struct Chaos {
    /// How many regions there are.
    #[param(default = 8, min = 1)]
    pub regions: u32,
    /// The most entities that a region starts with.
    #[param(default = 3, min = 1)]
    pub seats: u32,
    /// Delays are rounded down to multiples of this, unless it is 0.
    #[param(default = 0.25, min = 0.0)]
    pub grid: f64,
    /// The probability of a zero delay.
    #[param(default = 0.2, min = 0.0, max = 0.9)]
    pub instant: f64,
    /// The probability that a message leaves its region.
    #[param(default = 0.5)]
    pub remote: f64,
    /// The probability of each kind of side effect.
    #[param(default = 0.3)]
    pub activity: f64,
    /// The least delay of a message that leaves its region.
    #[param(min = 0.0)]
    pub lookahead: f64,
    /// One event in this many panics, unless it is 0.
    pub panic_rarity: u32,
    /// The regions form a ring, each linked to this many on either side, unless it is 0.
    pub reach: u32,
    /// The most subscribers that an entity has.
    pub audience: u32,
}

impl Chaos {
    /// How many entities a region starts with.
    pub fn size(&self, region: u32) -> u32 {
        1 + region * 7 % self.seats
    }

    /// An entity that region `from` may send to, chosen by the number `pick`.
    fn pick(&self, from: RegionId, pick: u32) -> EntityId {
        let region = match self.reach {
            0 => pick % self.regions,
            reach => (from.0 + reach * (self.regions - 1) + pick % (2 * reach + 1)) % self.regions,
        };
        RegionId(region).seat((pick >> 12) % self.size(region))
    }

    /// An entity's subscribers, each with its delay and data. Some subscriptions are equal, and some have data that
    /// makes a long payload.
    pub fn subscribers(&self, publisher: EntityId) -> Vec<(EntityId, f64, u64)> {
        let stream = &mut Stream::new(0, publisher);
        let count = if publisher.seat < self.size(publisher.region.0) { stream.below(self.audience + 1) } else { 0 };
        let subscriber = |_| {
            let to = self.pick(publisher.region, stream.below(u32::MAX));
            let delay = self.draw_delay(stream) + if to.region == publisher.region { 0.0 } else { self.lookahead };
            (to, delay, [0, 1, 300, 1 << 55][stream.below(4) as usize])
        };
        (0..count).map(subscriber).collect()
    }
}

impl Model for Chaos {
    type State = State;
    type Event = Event;

    const TIMERS: &[Event] = TIMERS;
    const COUNTERS: &[Column] = Tally::ALL;
    const TABLES: &[TableInfo] = &[Trace::TABLE];
    const HAS_CORE: bool = true;

    fn entities(&self) -> u32 {
        (0..self.regions).map(|region| self.size(region)).sum()
    }

    fn regions(&self) -> Regions {
        match self.seats {
            1 => Regions::OnePerEntity,
            _ => Regions::Sizes((0..self.regions).map(|region| self.size(region)).collect()),
        }
    }

    fn lookahead(&self) -> f64 {
        self.lookahead
    }

    fn links(&self) -> Option<Links> {
        let mut links = Links::new();
        for region in (0..self.regions).map(RegionId) {
            (0..self.reach).for_each(|pick| links.link(region, self.pick(region, pick).region, 1));
        }
        (self.reach > 0).then_some(links)
    }

    fn subscriptions(&self) -> Option<Subscriptions> {
        let ids =
            (0..self.regions).flat_map(|region| (0..self.size(region)).map(move |seat| RegionId(region).seat(seat)));
        let (ids, mut builder): (Vec<EntityId>, _) = (ids.collect(), SubscriptionsBuilder::new());
        for (&id, publisher) in ids.iter().zip(0..) {
            for (to, delay, data) in self.subscribers(id) {
                builder.subscribe(publisher, ids.binary_search(&to).ok()? as u32, delay, &data).ok()?;
            }
        }
        (self.audience > 0).then(|| builder.finish())
    }

    fn start(&self, cx: &mut Context<Self>) -> State {
        self.begin(cx)
    }

    fn connect(&self, state: &mut State, cx: &mut Context<Self>) {
        self.meet_a_neighbour(state, cx);
    }

    fn handle(&self, state: &mut State, event: Event, cx: &mut Context<Self>) {
        self.react(state, event, cx);
    }

    fn core(&self, state: &State) -> Option<State> {
        let mut core = (!state.needs_whole_save()).then(|| state.clone())?;
        core.flip();
        Some(core)
    }

    fn rebuild(&self, core: &mut State, _: &mut Stream) {
        core.flip();
    }

    fn allows_approximation(&self, region: &States<Self>) -> bool {
        !region.get(1).is_some_and(State::needs_whole_save)
    }

    fn is_harmless(&self, straggler: Straggler<Self>) -> bool {
        matches!(straggler.event, Event::Note(kind) if kind != straggler.summary::<u8>())
    }
}

impl<M: Model<State = State, Event = Event>> Stage for Context<'_, M> {
    fn now(&self) -> f64 {
        self.now()
    }

    fn id(&self) -> EntityId {
        self.id()
    }

    fn seats(&self) -> u32 {
        self.seats()
    }

    fn stream(&mut self) -> &mut Stream {
        self.stream()
    }

    fn send(&mut self, to: EntityId, delay: f64, event: Event) {
        self.send(to, delay, event);
    }

    fn publish(&mut self, _: &Chaos, value: u8) {
        self.publish(|data| Event::News(value, data));
    }

    fn set_timer(&mut self, timer: usize, delay: f64) {
        self.set_timer(TIMERS[timer].clone(), delay);
    }

    fn timer(&self, timer: usize) -> Option<f64> {
        self.timer(TIMERS[timer].clone())
    }

    fn peek(&self, seat: u32) -> &State {
        self.peek(self.region().seat(seat))
    }

    fn visit(&mut self, seat: u32, visit: &mut dyn FnMut(&mut State, &mut dyn Stage)) {
        self.visit(self.region().seat(seat), |state, cx| visit(state, cx));
    }

    fn add_entity(&mut self, state: State) -> EntityId {
        self.add_entity(state)
    }

    fn count(&mut self, counter: Tally, change: i64) {
        self.count(counter, change);
    }

    fn record(&mut self, row: Trace) {
        self.record(row);
    }

    fn summarize(&mut self, heeded: u8) {
        self.summarize(|| heeded);
    }
}

export_model!(Chaos);
