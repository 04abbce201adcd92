//! What an event costs in copies, kept elements and allocations.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use warphost_sdk::prelude::*;

use crate::event;

thread_local! {
    static CLONES: Cell<usize> = const { Cell::new(0) };
    static ALLOCATED: Cell<usize> = const { Cell::new(0) };
    static FREED: Cell<usize> = const { Cell::new(0) };
}

struct Metered;

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.set(ALLOCATED.get() + layout.size());
        // SAFETY: the caller meets `GlobalAlloc::alloc`'s requirements, which are the system allocator's too.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        FREED.set(FREED.get() + layout.size());
        // SAFETY: `alloc` got this block from the system allocator, and the caller passes the same layout.
        unsafe { System.dealloc(address, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Metered = Metered;

struct Counted(u32);

impl Clone for Counted {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Self(self.0)
    }
}

#[derive(Reversible)]
struct State {
    items: LoggedVec<Counted>,
    index: LoggedMap<u32, Counted>,
    grid: LoggedGrid<Counted>,
}

/// A state with the square of `side` elements in each container, past its first event.
fn state(side: u32) -> State {
    let mut state = State {
        items: (0..side * side).map(Counted).collect(),
        index: (0..side * side).map(|key| (key, Counted(key))).collect(),
        grid: LoggedGrid::from_fn(side, side, |column, _| Counted(column)),
    };
    event(&mut state, |_| ());
    state
}

/// The elements that an event copies, the bytes that it allocates, and the bytes that its record holds.
fn cost(state: &mut State, handler: impl FnOnce(&mut State)) -> (usize, usize, usize) {
    let before = (CLONES.get(), ALLOCATED.get());
    let saved = event(state, handler);
    let (clones, allocated, freed) = (CLONES.get() - before.0, ALLOCATED.get() - before.1, FREED.get());
    drop(saved);
    (clones, allocated, FREED.get() - freed)
}

#[test]
fn one_write_to_a_million_elements_makes_a_small_record() {
    let mut state = state(1000);
    let writes: [fn(&mut State); 6] = [
        |state| state.items[500_000].0 += 1,
        |state| state.items.retain(|item| item.0 != 7),
        |state| state.items.swap_remove(3).0 = 0,
        |state| state.index.get_mut(&500_000).unwrap().0 += 1,
        |state| state.index.retain(|key, _| *key != 7),
        |state| state.grid[(500, 500)].0 += 1,
    ];
    for write in writes {
        let (clones, allocated, _) = cost(&mut state, write);
        assert!(clones == 1 && allocated <= 128, "{clones} clones, {allocated} bytes");
    }
}

#[test]
fn reading_costs_nothing() {
    let read = |state: &mut State| assert_eq!(state.items[5].0 + state.index[&5].0 + state.grid[(5, 0)].0, 15);
    assert_eq!(cost(&mut state(10), read), (0, 0, 0));
}

#[test]
fn nothing_is_logged_outside_an_event() {
    let (mut state, before) = (state(10), (CLONES.get(), ALLOCATED.get()));
    state.items.iter_mut().for_each(|item| item.0 += 1);
    state.index.get_mut(&3).unwrap().0 += 1;
    state.grid[(1, 1)].0 += 1;
    assert_eq!((CLONES.get(), ALLOCATED.get()), before);
}

#[test]
fn a_long_log_collapses_into_one_copy() {
    let (clones, _, held) = cost(&mut state(10), |state| (0..100_000).for_each(|at| state.items[at % 100].0 += 1));
    assert!(clones <= 201, "{clones}");
    assert_eq!(held, 100 * size_of::<Counted>());
}

#[test]
fn giving_up_the_contents_copies_nothing() {
    let give_up = |state: &mut State| {
        state.items = LoggedVec::new();
        state.index.clear();
        drop(std::mem::take(&mut state.grid));
    };
    assert_eq!(cost(&mut state(10), give_up).0, 0);
}
