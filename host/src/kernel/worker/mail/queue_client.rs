//! One worker's dealings with a queue that all workers share.

use parking_lot::Mutex;
use warphost_sdk::abi::sync::Standing;

use crate::kernel::base::{Event, RecordId, Stamp};
use crate::kernel::comm::Parker;
use crate::kernel::phase::Queue;
use crate::kernel::rollback::Log;

/// One worker's side of the shared queue.
pub(crate) struct QueueClient<'a> {
    queue: &'a Queue,
    parkers: &'a [Parker],
    worker: usize,
    /// Events for the queue. Every call that adds any also puts them in.
    outgoing: Vec<Event>,
    /// The record of the worker's first tentative event, if it has any.
    first_tentative: Option<RecordId>,
    /// The queue's count of changes when this worker last found nothing to do in it.
    seen_changes: u64,
    /// Whether the event that the worker took last was safe already, and so needs no before-images.
    took_safe: bool,
}

impl<'a> QueueClient<'a> {
    pub(super) fn new(queue: &'a Queue, parkers: &'a [Parker], worker: usize) -> Self {
        Self { queue, parkers, worker, outgoing: Vec::new(), first_tentative: None, seen_changes: 0, took_safe: false }
    }

    /// Takes the queue's first event if it is within the bound, past any messages that cancel out.
    pub(crate) fn take(&mut self, bound: Stamp) -> Option<Event> {
        let (mut shared, mut has_changed) = (self.queue.lock(), false);
        let event = loop {
            match shared.pending.pop_if(|first| first.stamp() <= bound) {
                Some(anti) if anti.is_anti() && shared.pending.annihilate(&anti) => has_changed = true,
                event => break event,
            }
        };
        let own = &mut shared.taken[self.worker];
        // If the worker has no tentative event, whatever it took before has come to nothing.
        has_changed |= own.take_if(|_| self.first_tentative.is_none()).is_some();
        *own = own.take().into_iter().chain(event.clone()).min();
        self.seen_changes = self.queue.changes();
        self.took_safe = self.first_tentative.is_none() && shared.is_safe(self.worker);
        // Taking an event from the head of the set may show a waiting tie in another region to be safe.
        let is_tie =
            |event: &Event| shared.taken.iter().flatten().filter(|other| other.stamp() == event.stamp()).count() > 1;
        if has_changed || event.as_ref().is_some_and(is_tie) {
            self.queue.announce(shared, self.parkers);
        }
        event
    }

    pub(crate) fn took_safe(&self) -> bool {
        self.took_safe
    }

    /// Hears that the worker has executed an event tentatively.
    pub(crate) fn note_execution(&mut self, record: RecordId) {
        self.first_tentative.get_or_insert(record);
    }

    /// Hears that the worker has no tentative event any more.
    pub(crate) fn note_release(&mut self) {
        self.first_tentative = None;
    }

    pub(super) fn send(&mut self, event: Event) {
        self.outgoing.push(event);
    }

    /// Puts the outgoing events in the queue. If the worker has no claim and no tentative event, it also tells the
    /// others that it has nothing in hand.
    pub(super) fn post(&mut self, has_claim: bool) {
        let (mut shared, is_idle) = (self.queue.lock(), !has_claim && self.first_tentative.is_none());
        if shared.taken[self.worker].take_if(|_| is_idle).is_some() || !self.outgoing.is_empty() {
            self.outgoing.drain(..).for_each(|event| shared.pending.push(event));
            self.queue.announce(shared, self.parkers);
        }
    }

    /// The earliest event that is in the queue or that any worker has taken from it.
    pub(super) fn earliest(&self) -> Stamp {
        self.queue.lock().earliest()
    }

    pub(super) fn has_changed(&self) -> bool {
        self.queue.changes() != self.seen_changes
    }

    /// How the worker's first tentative event stands. `log` is the worker's own.
    pub(crate) fn standing(&mut self, log: &Mutex<Log>) -> Standing {
        let Some(first) = self.first_tentative else { return Standing::Safe };
        let mut shared = self.queue.lock();
        let is_safe = shared.is_safe(self.worker);
        self.seen_changes = self.queue.changes();
        drop(shared);
        // The log is read second, because a worker that undoes this event does so before it lets go of its own.
        match (log.lock().is_unsettled(first), is_safe) {
            (false, _) => Standing::Undone,
            (true, true) => Standing::Safe,
            (true, false) => Standing::Behind,
        }
    }
}
