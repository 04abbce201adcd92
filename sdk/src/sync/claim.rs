//! One event at a time.

use std::mem::ManuallyDrop;

use warphost_abi::sync::{Attempt, Claimed};

use super::worker::host;
use super::{Stamp, Worker};

/// An event taken for execution, with the lock on its region unless that is split. Dropping it puts the event back.
pub struct Claim<'a> {
    pub(super) worker: &'a mut Worker,
    pub(super) event: Claimed,
}

fn unless_never(stamp: Stamp) -> Option<Stamp> {
    (stamp < Stamp::NEVER).then_some(stamp)
}

impl<'a> Claim<'a> {
    /// The event's stamp.
    #[inline]
    pub fn stamp(&self) -> Stamp {
        self.event.stamp
    }

    /// Whether the region has gone past this event, so that [`undo_later`](Self::undo_later) has to come first.
    #[inline]
    pub fn is_straggler(&self) -> bool {
        self.event.straggler
    }

    /// Rolls the region back to before this event, whichever worker executed the later ones. Returns the earliest
    /// tentative event that this displaced: the pool's next [`release`](Worker::release) must have a bound before it.
    /// In a split region the same goes for an event that this made pending on another worker of the pool.
    pub fn undo_later(&mut self) -> Option<Stamp> {
        unless_never(host!(self.worker, claims.undo_later()))
    }

    /// Executes the event tentatively and unlocks its region. Returns the earliest of its sends that leave the pool.
    /// A split region needs [`attempt`](Self::attempt) instead.
    #[inline]
    pub fn execute(self) -> Option<Stamp> {
        let claim = ManuallyDrop::new(self);
        unless_never(host!(claim.worker, claims.execute()))
    }

    /// Executes the event tentatively, unless it reaches an entity that another worker has locked. Its own locks last
    /// until the next [`release`](Worker::release). Returns the earliest of its sends for another worker of the pool.
    #[inline]
    pub fn attempt(self) -> Result<Option<Stamp>, Conflict<'a>> {
        match host!(self.worker, claims.attempt()) {
            Attempt::Done(sent) => {
                std::mem::forget(self);
                Ok(unless_never(sent))
            }
            Attempt::Conflict(rival) => Err(Conflict { claim: self, rival }),
        }
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        host!(self.worker, claims.give_back());
    }
}

/// An attempt that met another worker's tentative event, and left no trace. Dropping it puts its event back.
pub struct Conflict<'a> {
    claim: Claim<'a>,
    rival: Stamp,
}

impl Conflict<'_> {
    /// The stamp of the event that has the lock.
    pub fn rival(&self) -> Stamp {
        self.rival
    }

    /// Undoes the rival if it is the later of the two, with what its worker has done in split regions since. Returns
    /// the earliest event that this displaced: the pool's next [`release`](Worker::release) must have a bound before it.
    pub fn displace(self) -> Option<Stamp> {
        unless_never(host!(self.claim.worker, claims.displace()))
    }
}
