//! A model that does all it can to large states in logged containers. What it reads from them goes into its messages
//! and a counter, so one wrong undo changes the answer.

#![forbid(unsafe_code)]

use std::mem;

use warphost_sdk::prelude::*;

/// How long a question takes to arrive, and so does its answer. The audit follows after as long again.
const LEG: f64 = 0.01;

/// Entities rummage in large hoards, and trade them.
#[derive(Params)]
struct Hoarder {
    /// How many regions there are.
    #[param(default = 8, min = 1)]
    regions: u32,
    /// How many entities each starts with. It grows to four times as many.
    #[param(default = 3, min = 2, max = 1000)]
    seats: u32,
    /// About how many elements each container starts with.
    #[param(default = 400, min = 1, max = 10_000_000)]
    size: u32,
    /// The probability that an event asks a question. The audit of one panics half way if it runs ahead of the answer,
    /// which only speculation can make it do.
    #[param(default = 0.0, min = 0.0, max = 1.0)]
    brittle: f64,
    /// Questions go unanswered from this time on, so that such a panic commits.
    deaf_from: Option<f64>,
}

#[derive(Default, Reversible, Serialize, Deserialize)]
struct Hoard {
    items: LoggedVec<u32>,
    spare: LoggedVec<u32>,
    index: LoggedMap<u32, Vec<u32>>,
    floor: Floor<u32>,
}

/// A grid, and how often it was swept.
#[derive(Default, Reversible, Serialize, Deserialize)]
struct Floor<T>(LoggedGrid<T>, u32);

#[derive(Default, Reversible, Serialize, Deserialize)]
struct State {
    hoard: Hoard,
    /// How many questions it has asked.
    asked: u32,
    unanswered: LoggedMap<u32, ()>,
}

#[derive(Serialize, Deserialize)]
enum Event {
    Token(u32),
    Parcel(LoggedVec<u32>),
    Question { from: (u32, u32), ticket: u32 },
    Answer(u32),
    Audit(u32),
}

#[derive(Counter)]
enum Count {
    /// The sum of what was read from the containers.
    Checksum,
    /// Containers that were moved or replaced.
    Moves,
    /// Entities that were added.
    Added,
    /// Audits that found their answer.
    Audits,
}

type Cx<'a, 'b> = &'a mut Context<'b, Hoarder>;

impl Hoarder {
    fn items(&self, salt: u32) -> LoggedVec<u32> {
        (0..self.size.max(8)).map(|at| salt.wrapping_mul(at + 1)).collect()
    }

    fn index(&self, salt: u32) -> LoggedMap<u32, Vec<u32>> {
        (0..self.size).map(|key| (2 * key, vec![salt ^ key])).collect()
    }

    fn floor(&self, salt: u32, cx: Cx) -> Floor<u32> {
        let side = self.size.isqrt();
        Floor(LoggedGrid::from_fn(side + cx.below(3), side, |column, row| salt ^ (column * row)), 0)
    }

    /// Makes a few small writes, and returns something that it read.
    fn rummage(&self, Hoard { items, index, floor, .. }: &mut Hoard, mut value: u32, cx: Cx) -> u32 {
        // The writes below may remove five.
        if items.len() < 8 {
            *items = self.items(value);
        }
        if floor.0.is_empty() {
            *floor = self.floor(value, cx);
        }
        for _ in 0..=cx.below(4) {
            let (at, key) = (cx.below(items.len() as u32) as usize, cx.below(2 * self.size));
            let cell = (cx.below(floor.0.columns()), cx.below(floor.0.rows()));
            let entry = index.range(key..).next().map_or(0, |(key, values)| values.iter().fold(*key, |a, b| a ^ b));
            value = (value ^ items[at] ^ floor.0[cell] ^ entry ^ floor.1).wrapping_mul(0x9e37_79b9).rotate_left(11);
            match cx.below(12) {
                0 => items[at] ^= value,
                1 => items.push(value),
                2 => items.insert(at, value),
                3 => value ^= items.remove(at),
                4 => value ^= items.swap_remove(at),
                5 => index.entry(key).or_default().push(value),
                6 => drop(index.insert(key, vec![value])),
                7 => drop(index.remove(&key)),
                8 => floor.0[cell] ^= value,
                9 => floor.0.set(cell, value),
                10 => floor.0.swap(cell, (0, 0)),
                _ => floor.0.row_mut(cell.1).reverse(),
            }
        }
        value
    }

    /// Changes or moves whole containers.
    fn upheave(&self, hoard: &mut Hoard, other: EntityId, value: u32, cx: Cx) {
        match cx.below(12) {
            0 => hoard.index = self.index(value),
            1 => mem::swap(&mut hoard.items, &mut hoard.spare),
            2 => mem::swap(&mut hoard.index, &mut cx.edit(other).hoard.index),
            3 => cx.visit(other, |state, _| mem::swap(&mut hoard.floor.0, &mut state.hoard.floor.0)),
            4 => mem::swap(hoard, &mut cx.edit(other).hoard),
            5 => cx.edit(other).hoard.spare = mem::take(&mut hoard.items),
            6 => {
                let (to, delay) = (cx.random_entity(), cx.exponential(0.1));
                cx.send(to, delay, Event::Parcel(mem::take(&mut hoard.items)));
            }
            7 if cx.seats() < 4 * self.seats => {
                let taken = Hoard { floor: mem::take(&mut cx.edit(other).hoard.floor), ..mem::take(hoard) };
                let added = cx.add_entity(State { hoard: taken, ..State::default() });
                cx.visit(added, |state, cx| self.rummage(&mut state.hoard, value, cx));
                cx.count(Count::Added, 1);
            }
            8 => {
                // More writes than there are elements, so that the log collapses.
                let length = hoard.items.len();
                return (0..2 * length).for_each(|at| hoard.items.swap(at % length, at * 7 % length));
            }
            9 => {
                hoard.floor.1 += 1;
                return hoard.floor.0.iter_mut().for_each(|cell| *cell ^= value);
            }
            _ => {
                hoard.items.retain(|item| !(item ^ value).is_multiple_of(16));
                return hoard.index.retain(|key, _| !(key ^ value).is_multiple_of(16));
            }
        }
        cx.count(Count::Moves, 1);
    }

    fn pass_token(&self, state: &mut State, mut value: u32, cx: Cx) {
        let other = cx.region().seat((cx.id().seat + 1 + cx.below(cx.seats() - 1)) % cx.seats());
        value = self.rummage(&mut state.hoard, value, cx);
        if cx.chance(0.5) {
            value = cx.visit(other, |state, cx| self.rummage(&mut state.hoard, value, cx));
        }
        while cx.chance(0.1) {
            self.upheave(&mut state.hoard, other, value, cx);
            value = self.rummage(&mut state.hoard, value, cx);
        }
        if cx.chance(self.brittle) {
            let (to, ticket) = (cx.random_entity(), state.asked);
            state.asked += 1;
            state.unanswered.insert(ticket, ());
            cx.send(to, LEG, Event::Question { from: (cx.region().0, cx.id().seat), ticket });
            cx.send(cx.id(), 3.0 * LEG, Event::Audit(ticket));
        }
        cx.count(Count::Checksum, (value % 1000).into());
        let (to, delay) = (if cx.chance(0.7) { cx.random_entity() } else { other }, cx.exponential(0.1));
        cx.send(to, delay, Event::Token(value));
    }

    /// Its panic comes in the middle of a `retain`, while a container of another entity is out of its state.
    fn audit(&self, state: &mut State, ticket: u32, cx: Cx) {
        let other = cx.region().seat((cx.id().seat + 1) % cx.seats());
        self.rummage(&mut state.hoard, ticket, cx);
        let index = mem::take(&mut cx.edit(other).hoard.index);
        let (middle, mut seen) = (state.hoard.items.len() / 2, 0);
        state.hoard.items.retain(|_| {
            assert!(seen < middle || !state.unanswered.contains_key(&ticket), "a question went unanswered");
            seen += 1;
            seen % 50 != 1
        });
        cx.edit(other).hoard.index = index;
        cx.count(Count::Audits, 1);
    }
}

impl Model for Hoarder {
    type State = State;
    type Event = Event;

    const COUNTERS: &[Column] = Count::ALL;

    fn prepare(&mut self, _: &mut Preparation) -> Result<(), Error> {
        self.regions.checked_mul(self.seats).map(drop).ok_or("regions times seats is too many entities".into())
    }

    fn entities(&self) -> u32 {
        self.regions * self.seats
    }

    fn regions(&self) -> Regions {
        Regions::Even(self.regions)
    }

    fn until(&self) -> f64 {
        50.0
    }

    fn start(&self, cx: &mut Context<Self>) -> State {
        let (salt, delay) = (cx.below(u32::MAX), cx.exponential(0.1));
        cx.send(cx.id(), delay, Event::Token(salt));
        let (items, index, floor) = (self.items(salt), self.index(salt), self.floor(salt, cx));
        State { hoard: Hoard { items, spare: LoggedVec::new(), index, floor }, ..State::default() }
    }

    fn handle(&self, state: &mut State, event: Event, cx: &mut Context<Self>) {
        match event {
            Event::Token(value) => self.pass_token(state, value, cx),
            Event::Parcel(items) => state.hoard.spare = mem::replace(&mut state.hoard.items, items),
            Event::Question { from: (region, seat), ticket } => {
                if self.deaf_from.is_none_or(|time| cx.now() < time) {
                    cx.send(RegionId(region).seat(seat), LEG, Event::Answer(ticket));
                }
            }
            Event::Answer(ticket) => drop(state.unanswered.remove(&ticket)),
            Event::Audit(ticket) => self.audit(state, ticket, cx),
        }
    }
}

export_model!(Hoarder);
