//! Claims, with which a synchronizer executes events one at a time.

use std::mem::ManuallyDrop;

use warphost_abi::sync::{Attempt, Claimed};

use super::worker::host;
use super::{Stamp, Worker};

/// An event that a worker has taken for execution. The claim holds the lock on the event's region, unless the region is
/// split. Dropping the claim puts the event back.
pub struct Claim<'a> {
    worker: &'a mut Worker,
    event: Claimed,
}

fn unless_never(stamp: Stamp) -> Option<Stamp> {
    (stamp < Stamp::NEVER).then_some(stamp)
}

/// Taking events one at a time.
impl Worker {
    /// Rolls the region of the next event back to before that event. The undone events are pending again, and each
    /// message that they released is cancelled by an anti-message. Timers need no anti-messages: they are restored with
    /// the state.
    pub fn roll_back(&mut self) {
        if let Some(mut claim) = self.claim(Stamp::NEVER) {
            claim.undo_later();
        }
    }

    /// Takes this worker's next event if it is within the bound, and locks its region. The candidates are its own
    /// pending events and the sends that it holds, as far as the plan's [`Sharing`](super::Sharing) lets it follow
    /// them.
    #[inline]
    pub fn claim(&mut self, bound: Stamp) -> Option<Claim<'_>> {
        let event = host!(self, claims.claim(bound)).into_option()?;
        Some(Claim { worker: self, event })
    }
}

impl<'a> Claim<'a> {
    /// The event's stamp.
    #[inline]
    pub fn stamp(&self) -> Stamp {
        self.event.stamp
    }

    /// Whether the region has already executed past this event. If so, call [`undo_later`](Self::undo_later) before
    /// executing the event.
    #[inline]
    pub fn is_straggler(&self) -> bool {
        self.event.straggler
    }

    /// Rolls the region back to before this event, whichever worker executed the later events. Returns the stamp of the
    /// earliest tentative event that was undone: the pool's next [`release`](Worker::release) must have a bound before
    /// that stamp. In a split region, the result also covers any event that the rollback made pending on another worker
    /// of the pool.
    pub fn undo_later(&mut self) -> Option<Stamp> {
        unless_never(host!(self.worker, claims.undo_later()))
    }

    /// Executes the event tentatively and unlocks its region. Returns the stamp of the event's earliest send out of the
    /// pool. A split region needs [`attempt`](Self::attempt) instead.
    #[inline]
    pub fn execute(self) -> Option<Stamp> {
        let claim = ManuallyDrop::new(self);
        unless_never(host!(claim.worker, claims.execute()))
    }

    /// Executes the event tentatively, unless its handler reaches an entity that another worker has locked. The locks
    /// that the handler takes last until the next [`release`](Worker::release). Returns the stamp of the event's
    /// earliest send to another worker of the pool.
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

/// A failed [attempt](Claim::attempt): the handler reached an entity that another worker's tentative event, the
/// *rival*, has locked. The attempt left no trace. Dropping the conflict puts the claimed event back.
pub struct Conflict<'a> {
    claim: Claim<'a>,
    rival: Stamp,
}

impl Conflict<'_> {
    /// The stamp of the rival: the tentative event that holds the lock.
    pub fn rival(&self) -> Stamp {
        self.rival
    }

    /// Undoes the rival if it is later than the claimed event, together with what the rival's worker has executed in
    /// split regions since. Returns the stamp of the earliest event that was undone: the pool's next
    /// [`release`](Worker::release) must have a bound before that stamp.
    pub fn displace(self) -> Option<Stamp> {
        unless_never(host!(self.claim.worker, claims.displace()))
    }
}
