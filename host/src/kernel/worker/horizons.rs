//! What one worker knows of the commit horizon (GVT).
//!
//! The horizon is found without anybody waiting, after Fujimoto and Hybinette's shared-memory algorithm. Rounds follow
//! each other without a pause, and each worker gives one share to each: the earliest of its pending events, after
//! collecting its mail, and of the mail that it has posted since its last share. No mail is missed. What was posted
//! before the sender's last share was in its mailbox before this round began, so the receiver counts it. What was
//! posted since then, the sender counts. What is posted after this share follows from an event that counted.

use crate::kernel::base::Stamp;

/// Five stamps, of which `collected <= committed <= first_open`, and `safe` is the earlier of `committed` and
/// `delivered` as they were at the last commit.
pub(crate) struct Horizons {
    /// The latest horizon that the synchronizer has committed on this worker. No earlier event can be undone.
    committed: Stamp,
    /// The horizon before which the log's records have been freed and their output passed on. It lags behind
    /// `committed` only while regions advance in slices.
    collected: Stamp,
    /// A horizon that the kernel has found itself, and at which all mail for this worker has arrived.
    delivered: Stamp,
    /// No straggler can come for an event at or before this stamp, so such an event saves no state. With mass ties,
    /// that is most events.
    safe: Stamp,
    /// The first stamp that is neither before `committed` nor at or before an event that ran for good. Under a
    /// correct synchronizer, no mail is earlier.
    first_open: Stamp,
}

impl Horizons {
    pub(crate) fn new() -> Self {
        let none = Stamp::ZERO.previous();
        Self { committed: Stamp::ZERO, collected: Stamp::ZERO, delivered: none, safe: none, first_open: Stamp::ZERO }
    }

    pub(crate) fn committed(&self) -> Stamp {
        self.committed
    }

    pub(crate) fn collected(&self) -> Stamp {
        self.collected
    }

    pub(crate) fn safe(&self) -> Stamp {
        self.safe
    }

    /// If an event with this stamp comes too late for the worker, returns how far the worker has gone for good.
    #[inline(always)]
    pub(crate) fn passed(&self, arrival: Stamp) -> Option<Stamp> {
        (arrival < self.first_open).then(|| self.committed.max(self.first_open.previous()))
    }

    /// Hears that an event with this stamp has run for good.
    pub(crate) fn note_for_good(&mut self, stamp: Stamp) {
        self.first_open = self.first_open.max(stamp.next());
    }

    /// Hears of a horizon at which all mail for this worker has arrived; or, given none, that there is no such horizon.
    pub(crate) fn set_delivered(&mut self, horizon: Option<Stamp>) {
        self.delivered = horizon.unwrap_or(Stamp::ZERO.previous());
    }

    /// Commits up to a horizon, and returns the latest that has been committed.
    pub(crate) fn commit(&mut self, horizon: Stamp) -> Stamp {
        self.committed = self.committed.max(horizon);
        (self.safe, self.first_open) = (self.delivered.min(self.committed), self.first_open.max(horizon));
        self.committed
    }

    /// Hears that the log has been collected up to the committed horizon.
    pub(crate) fn note_collection(&mut self) {
        self.collected = self.committed;
    }
}
