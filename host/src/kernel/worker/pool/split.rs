//! A worker in a region that others are in too: attempts, conflicts, and rolling back without a chain of records.

use parking_lot::MutexGuard;
use warphost_sdk::abi::Stamp;

use super::claim::Claim;
use super::tentative::EarliestSends;
use crate::kernel::base::Event;
use crate::kernel::phase::Phase;
use crate::kernel::rollback::{RecordId, SplitRecord, Status};
use crate::kernel::state::{HeldLocks, Lock};
use crate::kernel::worker::Worker;

/// Whether this is the entry of a timer that has been moved, by an event that comes before it.
pub(crate) fn has_surely_retracted(phase: &Phase, worker: usize, event: &Event) -> bool {
    let (splits, id) = (&phase.splits, event.to.region);
    let mut holds = splits.holds(worker);
    let is_retracted = holds.events.is_empty()
        && splits.begin(worker, &mut holds, id, event.stamp()).enter(event.to.seat)
        && splits.region(id).released_until() < event.time
        // SAFETY: the worker has its door and the entity's lock.
        && unsafe { phase.world.split(id, |region| region.has_retracted(event)) };
    drop_unrecorded(phase, &mut holds);
    is_retracted
}

/// Frees the locks that were last taken for something other than an executed event.
fn drop_unrecorded(phase: &Phase, holds: &mut HeldLocks) {
    let kept = holds.events.iter().rposition(|hold| hold.record != RecordId::NONE).map_or(0, |last| last + 1);
    phase.splits.free_from(holds, kept);
}

impl<'a> Worker<'a> {
    /// The records of the region's pool that have to be undone for this event, among those with such a status.
    fn later_records(&self, event: &Event, wanted: impl Fn(Status) -> bool) -> Vec<SplitRecord> {
        let mut later = Vec::new();
        for log in &self.phase.logs[self.phase.placement.pool(event.to.region)] {
            for (record_id, other, status) in log.lock().unsettled() {
                if other.to.region == event.to.region && wanted(status) && event.is_straggler_after(other.order(event))
                {
                    later.push(SplitRecord::new(record_id, other, status));
                }
            }
        }
        later
    }

    /// Whether a released event has to be undone for this one. A tentative one would be met at its locks.
    pub(crate) fn is_straggler_in_split(&mut self, event: &Event) -> bool {
        let follows =
            |cleared: &Event| cleared.to.region == event.to.region && !event.is_straggler_after(cleared.order(event));
        if self.phase.splits.region(event.to.region).released_until() < event.time
            || self.cleared.as_ref().is_some_and(follows)
        {
            return false;
        }
        let is_straggler = !self.later_records(event, |status| status == Status::Speculative).is_empty();
        if !is_straggler {
            self.cleared = Some(event.clone());
        }
        is_straggler
    }

    /// The holds of the worker that has a lock, and the place in them of the event that took it; unless it is free again.
    fn find_rival(&self, lock: Lock) -> Option<(usize, MutexGuard<'a, HeldLocks>, usize)> {
        let worker = self.phase.splits.holder(lock)?;
        let holds = self.phase.splits.holds(worker);
        holds.taker(lock).map(|place| (worker, holds, place))
    }

    /// Undoes a worker's events from this place in its holds, and frees their locks.
    fn undo_holds(&mut self, worker: usize, holds: &mut HeldLocks, place: usize) {
        let (phase, mut length) = (self.phase, 0);
        for hold in holds.events[place..].iter().rev().filter(|hold| hold.record != RecordId::NONE) {
            let mut log = phase.logs[worker].lock();
            // SAFETY: the holds have a lock on all that the event touched, and later events have been undone.
            length += u32::from(unsafe {
                phase.world.split(hold.region, |region| log.undo(hold.record, region, &mut self.scratch))
            });
        }
        phase.splits.free_from(holds, place);
        self.finish_rollback(length);
    }

    /// Undoes the event that has a lock, if it is later than this stamp. Returns its stamp either way.
    fn contest(&mut self, lock: Lock, stamp: Stamp) -> Option<Stamp> {
        let (worker, mut holds, place) = self.find_rival(lock)?;
        let rival = holds.events[place].stamp;
        if rival > stamp {
            self.undo_holds(worker, &mut holds, place);
        }
        Some(rival)
    }

    pub(crate) fn displace(&mut self) -> Stamp {
        let Some(Claim { taken, refused: Some(lock), .. }) = &self.claim else { return Stamp::NEVER };
        let stamp = taken.event.stamp();
        self.contest(*lock, stamp).filter(|&rival| rival > stamp).unwrap_or(Stamp::NEVER)
    }

    /// Fails with the stamp of a rival, and keeps the claim.
    pub(crate) fn attempt_in_split(&mut self, mut claim: Claim<'a>) -> Result<EarliestSends, Stamp> {
        let (phase, me) = (self.phase, self.place.id.index());
        let (event, id) = (&claim.taken.event, claim.taken.event.to.region);
        let rival = loop {
            let mut holds = phase.splits.holds(me);
            if claim.is_straggler || holds.events.last().is_some_and(|last| last.stamp > event.stamp()) {
                // Locks order it neither against released events nor against this worker's own, which a timer that
                // a rollback has put back can precede. So it loses, and waits for another round.
                claim.refused = None;
                break Stamp::ZERO.previous();
            }
            let locker = phase.splits.begin(me, &mut holds, id, event.stamp());
            let mut log = self.log.lock();
            let mut record = None;
            if locker.enter(event.to.seat) {
                // SAFETY: the worker has its door and the entity's lock, and the handler locks whatever else it reaches.
                record = unsafe {
                    phase.world.split(id, |region| {
                        if region.has_retracted(event) {
                            return None;
                        }
                        log.make_room();
                        // Even an event at the commit horizon saves its states, since a lock can end it half way.
                        let (status, safe) = (claim.taken.status(), Stamp::ZERO.previous());
                        self.frame.locking(&locker, |frame| log.execute(event.clone(), status, safe, region, frame));
                        self.state.executed += 1;
                        let record = region.last();
                        if locker.refused().is_some() {
                            // Nothing has left an event set for it, so nothing goes back.
                            log.undo(record, region, &mut Vec::new());
                            self.state.count_rollback(1);
                        }
                        Some(record)
                    })
                };
            }
            claim.refused = locker.refused();
            if let (Some(record), None, Some(hold)) = (record, claim.refused, holds.events.last_mut()) {
                hold.record = record;
                return Ok(self.keep(claim.taken, record, &log, claim.bound));
            }
            drop_unrecorded(phase, &mut holds);
            drop((log, holds));
            let Some(lock) = claim.refused else { return Ok(EarliestSends::NOWHERE) };
            if let Some((_, holds, place)) = self.find_rival(lock) {
                break holds.events[place].stamp;
            }
        };
        self.claim = Some(claim);
        Err(rival)
    }

    /// Returns the earliest stamp that the pool's window has to exclude for it: its own, if an earlier event is in the way.
    pub(crate) fn roll_back_split(&mut self, event: &Event) -> Stamp {
        let (phase, me, id, stamp) = (self.phase, self.place.id.index(), event.to.region, event.stamp());
        let mut excluded = Stamp::NEVER;
        let mut holds = loop {
            // The doors that it has are kept meanwhile, so that later events cannot come back in.
            let mut holds = phase.splits.holds(me);
            let locker = phase.splits.begin(me, &mut holds, id, stamp);
            locker.every_entry_lock();
            let Some(lock) = locker.refused() else { break holds };
            drop(holds);
            match self.contest(lock, stamp) {
                Some(rival) if rival > stamp => excluded = excluded.min(rival),
                Some(_) => {
                    drop_unrecorded(phase, &mut phase.splits.holds(me));
                    return stamp;
                }
                None => {}
            }
        };

        let mut later = self.later_records(event, |_| true);
        later.sort_unstable();
        for SplitRecord { record_id, .. } in later.iter().rev() {
            let mut log = phase.logs[record_id.worker()].lock();
            // SAFETY: the worker has every door.
            unsafe { phase.world.split(id, |region| log.undo(*record_id, region, &mut self.scratch)) };
        }
        phase.splits.region(id).note_rollback(event.time);
        drop_unrecorded(phase, &mut holds);
        drop(holds);
        self.cleared = Some(event.clone());

        let for_others =
            self.scratch.iter().filter(|other| other.to.region == id && phase.placement.owner(other) != me);
        excluded = for_others.map(Event::stamp).fold(excluded, Stamp::min);
        self.finish_rollback(later.len() as u32);
        excluded
    }

    /// Undoes this worker's events in split regions that lie after the bound, and frees all its locks.
    pub(crate) fn release_splits(&mut self, bound: Stamp) {
        let (splits, me) = (&self.phase.splits, self.place.id.index());
        let mut holds = splits.holds(me);
        let kept = holds.events.partition_point(|hold| hold.stamp <= bound);
        self.undo_holds(me, &mut holds, kept);
        holds.events.iter().rev().for_each(|hold| splits.region(hold.region).note_release(hold.stamp.time));
        splits.free_from(&mut holds, 0);
        self.cleared = None;
    }
}
