//! Loom's locks and atomics, in the shape of the kernel's own `primitives`.

pub use loom::sync::Condvar;
use loom::sync::MutexGuard;
pub use loom::sync::atomic::{AtomicBool, AtomicU64, fence};

pub struct Mutex<T>(loom::sync::Mutex<T>);

impl<T> Mutex<T> {
    pub fn new(value: T) -> Self {
        Self(loom::sync::Mutex::new(value))
    }

    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap()
    }
}

/// One look stands for any number of spins.
pub fn spin_then_yield(_spins: u32, mut ready: impl FnMut() -> bool) -> bool {
    ready()
}

pub fn sleep<'a, T>(condvar: &Condvar, guard: MutexGuard<'a, T>) -> MutexGuard<'a, T> {
    condvar.wait(guard).unwrap()
}
