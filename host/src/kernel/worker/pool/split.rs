//! A worker in split regions, which other workers are in too: attempts, conflicts, and rollback with no chain of
//! records.

use parking_lot::MutexGuard;

use super::tentative::TakenEvent;
use crate::kernel::base::{Event, RecordId, Stamp, earliest_of};
use crate::kernel::phase::Phase;
use crate::kernel::rollback::{Log, SplitRecord, Status, Undone};
use crate::kernel::state::{HeldLocks, Lock, Locker, LockingEvent};
use crate::kernel::worker::core::Core;
use crate::kernel::worker::mail::Mail;

/// What came of trying to execute an event of a split region.
pub(super) enum Tried<'a> {
    /// The event has this record, which is the last in the worker's log.
    Executed(RecordId, MutexGuard<'a, Log>),
    /// The event is the entry of a timer that has been retracted.
    Retracted,
    /// The event has left no trace, because an event with this stamp holds a lock that it needs.
    Conflict(Stamp, Option<Lock>),
}

/// The records of the region's pool that have to be undone for this event, among those whose status is `wanted`. The
/// run fails if one of the pool's workers has committed past the event.
fn later_records(phase: &Phase, event: &Event, wanted: impl Fn(Status) -> bool) -> Vec<SplitRecord> {
    let mut later = Vec::new();
    for worker in phase.placement.pool(event.to.region) {
        let log = phase.logs[worker].lock();
        log.committed_past(event.stamp()).inspect(|&passed| phase.reject_late(event.stamp(), worker, passed));
        for (record, other, status) in log.unsettled() {
            if other.to.region == event.to.region && wanted(status) && event.is_straggler_after(other.order(event)) {
                later.push(SplitRecord::new(record, other, status));
            }
        }
    }
    later
}

/// Undoes one record of a split region, under locks on all that its event touched.
fn undo(phase: &Phase, locker: &mut Locker, record: RecordId, undone: &mut Undone) {
    phase.world.enter_split(locker, |region| phase.logs[record.worker()].lock().undo(record, region, undone));
}

/// Undoes the events that hold some worker's locks, from this place on, and frees their locks.
fn undo_from(core: &mut Core, mail: &mut Mail, held: &mut HeldLocks, place: usize) {
    for at in (place..held.events().len()).rev() {
        let LockingEvent { record, region, .. } = held.events()[at];
        if record != RecordId::NONE {
            undo(core.phase, &mut held.locker(region), record, mail.undone());
        }
    }
    held.free_from(place);
    mail.finish_rollback(core);
}

/// Undoes the event that holds a lock, if that event is later than `stamp`. Returns the event's stamp either way,
/// unless the lock is free again.
pub(super) fn contest(core: &mut Core, mail: &mut Mail, lock: Lock, stamp: Stamp) -> Option<Stamp> {
    let (mut held, place) = core.phase.world.entity_locks().find_holder(lock)?;
    let rival = held.events()[place].stamp;
    if rival > stamp {
        undo_from(core, mail, &mut held, place);
    }
    Some(rival)
}

/// Whether an event of a split region is the entry of a timer that an earlier event has moved.
pub(super) fn is_surely_retracted_in_split(phase: &Phase, worker: usize, event: &Event) -> bool {
    let (locks, id) = (phase.world.entity_locks(), event.to.region);
    let mut held = locks.held_by(worker);
    let is_retracted = held.events().is_empty() && {
        let mut locker = held.begin(id, event.stamp());
        locker.enter(event.to.seat)
            && locks.region(id).released_until() < event.time
            && phase.world.enter_split(&mut locker, |region| region.has_retracted(event))
    };
    held.free_unrecorded();
    is_retracted
}

/// Executes an event tentatively, under locks on the entities that it reaches.
pub(super) fn attempt_in_split<'a>(core: &mut Core<'a>, taken: &TakenEvent) -> Tried<'a> {
    let (world, event) = (core.phase.world, &taken.event);
    loop {
        let mut held = world.entity_locks().held_by(core.id());
        if held.events().last().is_some_and(|last| last.stamp > event.stamp()) {
            // A timer that a rollback has put back can precede the worker's own tentative events. Locks do not order it
            // against those, so it loses and waits for another round.
            return Tried::Conflict(Stamp::ZERO.previous(), None);
        }
        let (mut locker, mut log, mut record) = (held.begin(event.to.region, event.stamp()), core.log.lock(), None);
        if locker.enter(event.to.seat) && !world.enter_split(&mut locker, |region| region.has_retracted(event)) {
            log.make_room();
            core.state.counts.add_executed(1);
            record = world.enter_split(&mut locker, |region| {
                // Even an event at the commit horizon saves its states, since a refused lock can end it half way.
                log.execute(event.clone(), taken.status(), Stamp::ZERO.previous(), region, &mut core.frame);
                Some(region.last())
            });
        }
        let refused = locker.refused();
        if let (Some(record), None) = (record, refused) {
            held.set_record(record);
            return Tried::Executed(record, log);
        } else if let Some(record) = record {
            // The event is still claimed and its timers never reached an event set, so nothing becomes pending.
            world.enter_split(&mut locker, |region| log.undo(record, region, &mut Undone::default()));
            core.state.counts.add_rollback(1, 0);
        }
        held.free_unrecorded();
        drop((log, held));
        let Some(lock) = refused else { return Tried::Retracted };
        if let Some((held, place)) = world.entity_locks().find_holder(lock) {
            return Tried::Conflict(held.events()[place].stamp, refused);
        }
    }
}

/// Finds and rolls back the stragglers of split regions, for one worker.
#[derive(Default)]
pub(crate) struct SplitStragglers {
    /// An event that no released event of its region follows, so that later events there are no stragglers either.
    cleared: Option<Event>,
}

impl SplitStragglers {
    /// Whether a released event has to be undone for this one. A tentative event would be met at its locks instead.
    pub(super) fn is_straggler(&mut self, phase: &Phase, event: &Event) -> bool {
        let follows =
            |cleared: &Event| cleared.to.region == event.to.region && !event.is_straggler_after(cleared.order(event));
        if phase.world.entity_locks().region(event.to.region).released_until() < event.time
            || self.cleared.as_ref().is_some_and(follows)
        {
            return false;
        }
        let is_straggler = !later_records(phase, event, |status| status == Status::Speculative).is_empty();
        if !is_straggler {
            self.cleared = Some(event.clone());
        }
        is_straggler
    }

    /// Rolls a straggler's region back. Returns the earliest stamp that the pool's window has to exclude because of
    /// that. If an earlier tentative event is in the way, nothing is rolled back and that stamp is the straggler's own.
    pub(super) fn roll_back(&mut self, core: &mut Core, mail: &mut Mail, event: &Event) -> Stamp {
        let (phase, me, id, stamp) = (core.phase, core.id(), event.to.region, event.stamp());
        let (locks, mut excluded) = (phase.world.entity_locks(), Stamp::NEVER);
        let mut held = loop {
            // The entry locks that have been taken are kept meanwhile, so that later events cannot come back in.
            let mut held = locks.held_by(me);
            let locker = held.begin(id, stamp);
            locker.lock_region();
            let Some(lock) = locker.refused() else { break held };
            drop(held);
            match contest(core, mail, lock, stamp) {
                Some(rival) if rival > stamp => excluded = excluded.min(rival),
                Some(_) => {
                    locks.held_by(me).free_unrecorded();
                    return stamp;
                }
                None => {}
            }
        };

        let mut later = later_records(phase, event, |_| true);
        later.sort_unstable();
        later.iter().rev().for_each(|later| undo(phase, &mut held.locker(id), later.record, mail.undone()));
        locks.region(id).note_rollback(event.time);
        held.free_unrecorded();
        drop(held);
        self.cleared = Some(event.clone());

        let for_others =
            mail.undone().pending.iter().filter(|other| other.to.region == id && phase.placement.owner(other) != me);
        excluded = excluded.min(earliest_of(for_others));
        mail.finish_rollback(core);
        excluded
    }

    /// Undoes this worker's events in split regions that lie after the bound, and frees all its locks.
    pub(super) fn release(&mut self, core: &mut Core, mail: &mut Mail, bound: Stamp) {
        let locks = core.phase.world.entity_locks();
        let mut held = locks.held_by(core.id());
        let kept = held.events().partition_point(|event| event.stamp <= bound);
        undo_from(core, mail, &mut held, kept);
        held.events().iter().rev().for_each(|event| locks.region(event.region).note_release(event.stamp.time));
        held.free_from(0);
        self.cleared = None;
    }
}
