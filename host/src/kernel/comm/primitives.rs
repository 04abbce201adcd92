//! The locks and atomics of a real run, which the Loom tests replace.

pub(super) use std::sync::atomic::{AtomicBool, AtomicU64, fence};

pub(super) use parking_lot::{Condvar, Mutex, MutexGuard};

/// Yielding lets a worker with no core of its own catch up, and is far cheaper than sleeping and being woken.
const YIELDS: u32 = 200;

/// Waits a little while without sleeping, and returns whether `ready` came true.
pub(super) fn spin_then_yield(spins: u32, mut ready: impl FnMut() -> bool) -> bool {
    for attempt in 0..spins + YIELDS {
        if ready() {
            return true;
        }
        if attempt < spins { std::hint::spin_loop() } else { std::thread::yield_now() }
    }
    false
}

pub(super) fn sleep<'a, T>(condvar: &Condvar, mut guard: MutexGuard<'a, T>) -> MutexGuard<'a, T> {
    condvar.wait(&mut guard);
    guard
}
