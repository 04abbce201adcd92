//! One event set that all workers take from, with the event that each has in hand.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::{Mutex, MutexGuard};

use crate::kernel::base::{Event, Stamp, earliest_of};
use crate::kernel::comm::Parker;
use crate::kernel::pending::EventSet;

/// What the shared queue's lock guards.
pub(crate) struct QueueContents {
    pub(crate) pending: EventSet,
    /// For each worker, the earliest event that it has taken and neither released nor put back. Whatever the worker has
    /// yet to put in the set follows from that event.
    pub(crate) taken: Vec<Option<Event>>,
}

impl QueueContents {
    /// The earliest stamp that is pending or taken.
    pub(crate) fn earliest(&mut self) -> Stamp {
        earliest_of(self.taken.iter().flatten().chain(self.pending.peek()))
    }

    /// Whether nothing that is pending or taken can affect a worker's event. Ties in other regions cannot.
    pub(crate) fn is_safe(&mut self, worker: usize) -> bool {
        let Some(own) = &self.taken[worker] else { return true };
        let affects = |other: &Event| other.stamp() < own.stamp() || (other.to.region == own.to.region && other < own);
        self.pending.peek().is_none_or(|first| first >= own) && !self.taken.iter().flatten().any(affects)
    }
}

/// The event set that all workers share, under one lock.
#[repr(align(128))]
pub(crate) struct Queue {
    shared: Mutex<QueueContents>,
    /// Counts the changes that may let a waiting worker go on.
    changes: AtomicU64,
}

impl Queue {
    pub(crate) fn new(workers: usize, pending: EventSet) -> Self {
        let shared = QueueContents { pending, taken: vec![None; workers] };
        Self { shared: Mutex::new(shared), changes: AtomicU64::new(0) }
    }

    pub(crate) fn into_events(self) -> EventSet {
        self.shared.into_inner().pending
    }

    /// Locks the queue. To avoid deadlock, the holder takes a region's lock only if that is free.
    pub(crate) fn lock(&self) -> MutexGuard<'_, QueueContents> {
        self.shared.lock()
    }

    /// The count of changes so far, which holds still while the caller has the queue locked.
    pub(crate) fn changes(&self) -> u64 {
        self.changes.load(Relaxed)
    }

    /// Unlocks the queue after a change, and wakes the workers.
    pub(crate) fn announce(&self, shared: MutexGuard<'_, QueueContents>, parkers: &[Parker]) {
        self.changes.store(self.changes() + 1, Relaxed);
        drop(shared);
        parkers.iter().for_each(Parker::unpark);
    }
}
