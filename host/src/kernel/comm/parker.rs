//! Sleeping until something changes.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use super::primitives::{AtomicBool, Condvar, Mutex, fence, sleep, spin_then_yield};

/// Where one worker waits. A thread that changes what the worker may be waiting for calls [`Self::unpark`] afterwards.
#[repr(align(128))]
pub(crate) struct Parker {
    asleep: AtomicBool,
    lock: Mutex<()>,
    condvar: Condvar,
    spins: u32,
}

impl Parker {
    /// A parker whose worker spins this many times before it yields, and then sleeps.
    pub(crate) fn new(spins: u32) -> Self {
        Self { asleep: AtomicBool::new(false), lock: Mutex::new(()), condvar: Condvar::new(), spins }
    }

    pub(crate) fn park_until(&self, mut ready: impl FnMut() -> bool) {
        if spin_then_yield(self.spins, &mut ready) {
            return;
        }
        let mut guard = self.lock.lock();
        self.asleep.store(true, Relaxed);
        // Pairs with the fence in `unpark`: either the waking thread sees `asleep`, or `ready` sees that thread's
        // change.
        fence(SeqCst);
        while !ready() {
            guard = sleep(&self.condvar, guard);
        }
        self.asleep.store(false, Relaxed);
    }

    /// Wakes the worker. This costs no system call unless the worker is asleep.
    pub(crate) fn unpark(&self) {
        fence(SeqCst);
        if self.asleep.load(Relaxed) {
            drop(self.lock.lock());
            self.condvar.notify_one();
        }
    }
}
