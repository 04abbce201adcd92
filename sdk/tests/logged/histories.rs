//! Random events and rollbacks, done alike to logged containers and to plain ones.

use std::collections::BTreeMap;
use std::mem;
use std::panic::{self, AssertUnwindSafe};

use warphost_sdk::model::Stream;
use warphost_sdk::prelude::*;

#[derive(Default, Reversible, Serialize)]
struct Logged {
    items: LoggedVec<u32>,
    spare: LoggedVec<u32>,
    index: LoggedMap<u32, u32>,
    grid: LoggedGrid<u32>,
}

#[derive(Clone, Default, Serialize)]
struct Plain {
    items: Vec<u32>,
    spare: Vec<u32>,
    index: BTreeMap<u32, u32>,
    grid: (u32, Vec<u32>),
}

/// Runs `body`, and returns its result unless it panicked.
fn attempt<T>(body: impl FnOnce() -> T) -> Option<T> {
    panic::catch_unwind(AssertUnwindSafe(body)).ok()
}

/// A test that keeps most values, and may panic half way.
fn sieve(stream: &mut Stream) -> impl FnMut(u32) -> bool + Clone + use<> {
    let (modulus, mut patience) = (2 + stream.below(12), stream.below(80));
    move |value| {
        patience = patience.checked_sub(1).unwrap_or_else(|| panic::resume_unwind(Box::new(())));
        !value.is_multiple_of(modulus)
    }
}

/// Applies one operation to a logged container and to a plain one, which must return the same or both panic.
macro_rules! both {
    ($logged:expr, $plain:expr, |$it:ident| $body:expr) => {{
        let (logged, plain) = (&mut *$logged, &mut *$plain);
        assert_eq!(
            attempt(move || {
                let $it = logged;
                $body
            }),
            attempt(move || {
                let $it = plain;
                $body
            })
        )
    }};
}

fn write_vector(logged: &mut LoggedVec<u32>, plain: &mut Vec<u32>, stream: &mut Stream) {
    let length = plain.len() as u32;
    // Now and then an index is out of bounds.
    let [a, b] = [(); 2].map(|()| stream.below(length.max(1) + u32::from(stream.clone().chance(0.02))) as usize);
    let (value, mut keep) = (stream.below(1000), sieve(stream));
    match stream.below(40) {
        0..4 => both!(logged, plain, |it| it.push(value)),
        4..7 => both!(logged, plain, |it| it.pop()),
        7..10 => both!(logged, plain, |it| it.insert(a, value)),
        10..13 => both!(logged, plain, |it| it.get_mut(a + b).map(|item| *item += 1)),
        13..16 => both!(logged, plain, |it| it.extend(value..value + 5)),
        16 => both!(logged, plain, |it| it.extend_from_slice(&[value; 9])),
        17 => both!(logged, plain, |it| it.last_mut().map(|item| *item += 1)),
        18 => both!(logged, plain, |it| it.resize(a + b, value)),
        19 => both!(logged, plain, |it| it.truncate(a + b)),
        20..22 => {
            let mut twin = keep.clone();
            assert_eq!(attempt(|| logged.retain(|item| keep(*item))), attempt(|| plain.retain(|item| twin(*item))));
        }
        22 => match value % 4 {
            0 => both!(logged, plain, |it| it.clear()),
            1 => both!(logged, plain, |it| it.fill(value)),
            2 => both!(logged, plain, |it| it.as_mut_slice().sort_unstable()),
            _ => both!(logged, plain, |it| it.iter_mut().for_each(|item| *item += 1)),
        },
        _ if length == 0 => {}
        23..26 => both!(logged, plain, |it| it.remove(a)),
        26..29 => both!(logged, plain, |it| it.swap_remove(a)),
        29..32 => both!(logged, plain, |it| it.swap(a, b)),
        32..35 => assert_eq!(attempt(|| logged.set(a, value)), attempt(|| plain[a] = value)),
        35 => {
            logged.slice_mut(a.min(b)..a.max(b)).reverse();
            plain[a.min(b)..a.max(b)].reverse();
        }
        _ => both!(logged, plain, |it| it[a] += value),
    }
}

fn write_map(logged: &mut LoggedMap<u32, u32>, plain: &mut BTreeMap<u32, u32>, stream: &mut Stream) {
    let (key, value, mut keep) = (stream.below(60), stream.below(1000), sieve(stream));
    match stream.below(24) {
        0..5 => both!(logged, plain, |it| it.insert(key, value)),
        5..8 => both!(logged, plain, |it| it.remove(&key)),
        8..11 => both!(logged, plain, |it| it.get_mut(&key).map(|old| *old += value)),
        11..15 => both!(logged, plain, |it| *it.entry(key).or_default() += value),
        15..18 => both!(logged, plain, |it| it.extend((key..key + 4).zip(value..))),
        18 => both!(logged, plain, |it| it.pop_first()),
        19 => both!(logged, plain, |it| it.pop_last()),
        20..23 => {
            let mut twin = keep.clone();
            assert_eq!(attempt(|| logged.retain(|_, old| keep(*old))), attempt(|| plain.retain(|_, old| twin(*old))));
        }
        _ => match value % 3 {
            0 => both!(logged, plain, |it| it.clear()),
            1 => both!(logged, plain, |it| it.values_mut().for_each(|old| *old += 1)),
            _ => both!(logged, plain, |it| it.iter_mut().for_each(|(key, old)| *old += key)),
        },
    }
}

fn write_grid(logged: &mut LoggedGrid<u32>, (columns, cells): &mut (u32, Vec<u32>), stream: &mut Stream) {
    let value = stream.below(1000);
    if cells.is_empty() || stream.chance(0.02) {
        let rows = stream.below(7);
        *columns = stream.below(7);
        (*logged, *cells) = (LoggedGrid::new(*columns, rows, value), vec![value; (*columns * rows) as usize]);
        return;
    }
    let [a, b] = [(); 2].map(|()| stream.below(cells.len() as u32) as usize);
    let at = |index: usize| (index as u32 % *columns, index as u32 / *columns);
    match stream.below(20) {
        0 => both!(logged, cells, |it| it.fill(value)),
        1 => both!(logged, cells, |it| it.iter_mut().for_each(|cell| *cell += 1)),
        2..5 => {
            logged.row_mut(at(a).1).rotate_left(1);
            cells[a - at(a).0 as usize..][..*columns as usize].rotate_left(1);
        }
        5..9 => {
            logged.swap(at(a), at(b));
            cells.swap(a, b);
        }
        9..13 => {
            logged.set(at(a), value);
            cells[a] = value;
        }
        13..16 => (*logged.get_mut(at(a)).unwrap(), cells[a]) = (value, value),
        _ => (logged[at(a)], cells[a]) = (value, value),
    }
}

/// What the host keeps of an event, and what undoing it has to give.
struct Past {
    records: Vec<(usize, <Logged as Reversible>::Saved)>,
    before: Vec<Plain>,
}

struct Region {
    logged: Vec<Logged>,
    plain: Vec<Plain>,
    stream: Stream,
}

impl Region {
    #[track_caller]
    fn check(&self) {
        assert_eq!(postcard::to_allocvec(&self.logged).unwrap(), postcard::to_allocvec(&self.plain).unwrap());
    }

    /// One step of a handler, on two entities.
    fn step(&mut self, seats: [usize; 2]) {
        let Self { logged, plain, stream } = self;
        let ([a, b], [x, y]) = (logged.get_disjoint_mut(seats).unwrap(), plain.get_disjoint_mut(seats).unwrap());
        macro_rules! moving {
            (|$first:ident, $second:ident| $body:expr) => {{
                {
                    let ($first, $second) = (a, b);
                    $body
                }
                {
                    let ($first, $second) = (x, y);
                    $body
                }
            }};
        }
        match stream.below(150) {
            0 => moving!(|a, _b| a.items = Default::default()),
            1 => moving!(|a, _b| mem::swap(&mut a.items, &mut a.spare)),
            2 => moving!(|a, b| mem::swap(&mut a.items, &mut b.items)),
            3 => moving!(|a, b| mem::swap(&mut a.index, &mut b.index)),
            4 => moving!(|a, b| mem::swap(&mut a.grid, &mut b.grid)),
            5 => moving!(|a, b| mem::swap(a, b)),
            6 => moving!(|a, b| b.spare = mem::take(&mut a.items)),
            7 => moving!(|a, b| b.index.extend(mem::take(&mut a.index))),
            8 => moving!(|a, b| b.items.extend(mem::take(&mut a.spare))),
            9 => {
                // Move the map through its encoding, as an event would.
                let bytes = postcard::to_allocvec(&mem::take(&mut a.index)).unwrap();
                (b.index, y.index) = (postcard::from_bytes(&bytes).unwrap(), mem::take(&mut x.index));
            }
            10 => {
                // Move the containers into a new state, as `add_entity` does.
                let mut added = Logged { items: mem::take(&mut a.items), ..mem::take(b) };
                let twin = Plain { items: mem::take(&mut x.items), ..mem::take(y) };
                crate::event(&mut added, |_| ());
                logged.push(added);
                plain.push(twin);
            }
            11 => (*a, *x) = (b.duplicate(), y.clone()),
            12..80 => write_vector(&mut a.items, &mut x.items, stream),
            80..120 => write_map(&mut a.index, &mut x.index, stream),
            _ => write_grid(&mut a.grid, &mut x.grid, stream),
        }
    }

    fn handle(&mut self, saving: bool) -> Past {
        let mut past = Past { records: Vec::new(), before: self.plain.clone() };
        let steps = if self.stream.chance(0.1) { 150 } else { 12 };
        for _ in 0..self.stream.below(steps) {
            // Pick among the first two seats, and the last two.
            let (count, first) = (self.logged.len(), self.stream.below(4) as usize);
            let seats = [first, (first + 1 + self.stream.below(3) as usize) % 4].map(|pick| (count + pick - 2) % count);
            for seat in seats {
                if saving && past.records.iter().all(|(saved, _)| *saved != seat) {
                    past.records.push((seat, self.logged[seat].save()));
                }
            }
            self.step(seats);
        }
        past.records.iter_mut().for_each(|(seat, saved)| self.logged[*seat].seal(saved));
        self.check();
        past
    }

    fn undo(&mut self, Past { records, before }: Past) {
        records.into_iter().rev().for_each(|(seat, saved)| self.logged[seat].restore(saved));
        self.logged.truncate(before.len());
        self.plain = before;
        self.check();
    }
}

#[test]
fn any_history_is_undone_exactly() {
    for seed in 0..200 {
        let (logged, plain) = (0..4).map(|_| Default::default()).collect();
        let mut region = Region { logged, plain, stream: Stream::new(seed, RegionId(0).seat(0)) };
        let mut history = Vec::new();
        for _ in 0..200 {
            match region.stream.below(40) {
                0 => {
                    history.clear();
                    region.handle(false);
                }
                1 => drop(history.drain(..history.len() / 2)),
                2..8 => {
                    let kept = history.len().saturating_sub(region.stream.below(8) as usize);
                    history.drain(kept..).rev().for_each(|past| region.undo(past));
                }
                _ => history.push(region.handle(true)),
            }
        }
        history.into_iter().rev().for_each(|past| region.undo(past));
    }
}

#[test]
#[should_panic(expected = "leaked a logged container")]
fn a_leak_is_never_undone_wrongly() {
    let mut items = LoggedVec::from([1, 2]);
    let saved = crate::event(&mut items, |items| mem::forget(mem::take(items)));
    items.restore(saved);
}
