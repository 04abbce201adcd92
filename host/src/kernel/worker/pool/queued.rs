//! A worker's dealings with a queue that all workers share.

use warphost_sdk::abi::Stamp;
use warphost_sdk::abi::sync::Standing;

use super::tentative::TakenEvent;
use crate::kernel::base::Event;
use crate::kernel::phase::Queue;
use crate::kernel::worker::Worker;

impl Worker<'_> {
    pub(crate) fn take_from(&mut self, queue: &Queue, bound: Stamp) -> Option<TakenEvent> {
        let (mut shared, mut has_changed) = (queue.lock(), false);
        let event = loop {
            match shared.pending.pop_if(|first| first.stamp() <= bound) {
                Some(anti) if anti.is_anti() && shared.pending.annihilate(&anti) => has_changed = true,
                event => break event,
            }
        };
        let own = &mut shared.taken[self.place.id.index()];
        // With nothing else in hand, what it took before has come to nothing.
        has_changed |= own.take_if(|_| self.tentative.first().is_none()).is_some();
        *own = own.take().into_iter().chain(event.clone()).min();
        self.seen_changes = queue.changes();
        self.took_safe = self.tentative.first().is_none() && shared.is_safe(self.place.id.index());
        // Taking an event from the head of the set may show a waiting tie in another region to be safe.
        let is_tie =
            |event: &Event| shared.taken.iter().flatten().filter(|other| other.stamp() == event.stamp()).count() > 1;
        if has_changed || event.as_ref().is_some_and(is_tie) {
            queue.announce(shared, &self.phase.parkers);
        }
        event.map(|event| TakenEvent { event, sender: None })
    }

    /// Puts this worker's mail in the shared queue, if there is one, and says so if it has nothing in hand any more.
    #[inline(always)]
    pub(crate) fn post_to_queue(&mut self) {
        if let Some(queue) = &self.phase.queue {
            self.post_to(queue);
        }
    }

    fn post_to(&mut self, queue: &Queue) {
        let (mail, mut shared) = (self.outbox.held_for(0), queue.lock());
        mail.append(&mut self.early_antis);
        let is_idle = self.claim.is_none() && self.tentative.first().is_none();
        if shared.taken[self.place.id.index()].take_if(|_| is_idle).is_some() || !mail.is_empty() {
            mail.drain(..).for_each(|event| shared.pending.push(event));
            queue.announce(shared, &self.phase.parkers);
        }
    }

    pub(crate) fn standing(&mut self) -> Standing {
        let Some(queue) = &self.phase.queue else {
            self.reject("asked for its standing, with no shared queue".into());
            return Standing::Behind;
        };
        let Some(first) = self.tentative.first() else { return Standing::Safe };
        let mut shared = queue.lock();
        let is_safe = shared.is_safe(self.place.id.index());
        self.seen_changes = queue.changes();
        drop(shared);
        // In this order: whoever undoes the event does so before it lets go of its own.
        match (self.log.lock().is_unsettled(first), is_safe) {
            (false, _) => Standing::Undone,
            (true, true) => Standing::Safe,
            (true, false) => Standing::Behind,
        }
    }
}
