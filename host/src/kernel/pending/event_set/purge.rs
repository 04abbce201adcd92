//! Dropping the retracted timers and cancelled messages that would pile up in a set if they are for the far future.

use super::{EventSet, PREFETCH_DISTANCE, next_purge};
use crate::kernel::base::{AntiMessages, EntityId, Event};

impl EventSet {
    /// Purges the set if it has tripled since the last purge. `judge` says which entries of timers are retracted, if
    /// the model has timers. `preload` is told beforehand of the entities that `judge` will look at.
    pub(crate) fn purge_if_due(&mut self, preload: impl Fn(EntityId), judge: Option<impl FnMut(&Event) -> bool>) {
        if self.len() <= self.purge_at {
            return;
        }
        if let Some(mut is_retracted) = judge {
            self.sift(|events| {
                let entities: Vec<EntityId> = events.iter().skip(PREFETCH_DISTANCE).map(|event| event.to).collect();
                let mut soon = entities.into_iter();
                events.retain(|event| {
                    soon.next().inspect(|&entity| preload(entity));
                    event.timer().is_none() || !is_retracted(event)
                });
            });
        }
        if self.iter().any(Event::is_anti) {
            let mut antis = Vec::new();
            self.sift(|events| antis.extend(events.extract_if(.., |event| event.is_anti())));
            let mut antis: AntiMessages = antis.into_iter().collect();
            self.sift(|events| events.retain(|event| !antis.cancels(event)));
            antis.left().for_each(|anti| self.push(anti));
        }
        self.purge_at = next_purge(self.len());
    }
}
