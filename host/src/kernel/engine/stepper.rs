//! A model's entities on one thread, stepped by hand, with all that each step does laid open.

use std::sync::Arc;

use warphost_sdk::abi::model::{Effects, Row};
use warphost_sdk::abi::{EntityId, RVec, RegionId};

use super::setup::{SetupProgress, set_up_region};
use crate::kernel::base::{Event, Failure};
use crate::kernel::model::Model;
use crate::kernel::rollback::Sends;
use crate::kernel::state::{Discarder, Frame, World};

/// What an event, or the set-up of a region, did. Only what can change a result is kept.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// The messages that it sent, and the entries of the timers that it left set, in the order of events.
    pub sends: Vec<Event>,
    /// The change of each counter.
    pub changes: Vec<i64>,
    /// Its rows.
    pub rows: Vec<Row>,
    /// The entities that it may have changed, in order, encoded as it left them.
    pub entities: Vec<(EntityId, RVec<u8>)>,
    /// What it left for judging stragglers by.
    pub summary: Option<RVec<u8>>,
}

/// An event that can still be undone.
struct Executed {
    event: Event,
    images: RVec<u64>,
    seats: u32,
}

/// One copy of a model's entities. It has no event set: the caller says what happens next.
pub struct Stepper {
    model: Arc<Model>,
    world: World,
    frame: Frame,
    executed: Vec<Executed>,
}

impl Stepper {
    /// A specimen whose regions are yet to be set up.
    pub fn new(model: Arc<Model>, seed: u64, max_generation: u32) -> Result<Self, Failure> {
        let frame = Frame::new(seed, max_generation, true, false);
        Ok(Self { world: World::new(model.clone())?, model, frame, executed: Vec::new() })
    }

    /// Sets up a region that is empty.
    pub fn set_up(&mut self, id: RegionId) -> Result<Outcome, Failure> {
        let (mut effects, mut unchecked) = (Effects::default(), |_| Ok(()));
        let mut progress = SetupProgress::new(self.model.entities(), &mut unchecked);
        self.model.silenced(|| set_up_region(&mut self.world, id, &mut self.frame, &mut effects, &mut progress))?;
        let seats = (0..self.world.region(id).seats()).collect();
        self.outcome(id, seats, effects)
    }

    /// Whether an event is the entry of a timer that has since been moved, cancelled or fired.
    pub fn has_retracted(&mut self, event: &Event) -> bool {
        self.world.region(event.to.region).has_retracted(event)
    }

    /// Handles an event, so that it can be undone until [`Self::commit`].
    pub fn execute(&mut self, event: &Event) -> Result<Outcome, Failure> {
        let (mut region, mut effects) = (self.world.region(event.to.region), Effects::default());
        let before = region.seats();
        let (handled, summary) = self
            .frame
            .summarizing(true, |frame| self.model.silenced(|| region.handle(event, frame, &mut effects, true)));
        let saved = effects.images.chunks(self.model.layout().image_words).map(|image| image[0] as u32);
        let seats = saved.chain(before..region.seats()).collect();
        drop(region);
        self.executed.push(Executed {
            event: event.clone(),
            images: std::mem::take(&mut effects.images),
            seats: before,
        });
        if !handled {
            return Err(self.model.fault(event, self.frame.take_fault()));
        }
        self.outcome(event.to.region, seats, effects).map(|outcome| Outcome { summary, ..outcome })
    }

    fn outcome(&mut self, id: RegionId, mut seats: Vec<u32>, effects: Effects) -> Result<Outcome, Failure> {
        let mut sends = Vec::new();
        Sends::since(0, &effects).for_each(|event| self.world.for_each_message(event, |message| sends.push(message)));
        sends.retain(|event| !self.has_retracted(event));
        sends.sort_unstable();
        let mut changes = vec![0i64; self.model.counters().len()];
        for delta in &effects.deltas {
            changes[delta.counter as usize] = changes[delta.counter as usize].wrapping_add(delta.change);
        }
        seats.sort_unstable();
        seats.dedup();
        let entities =
            seats.into_iter().map(|seat| Ok((id.seat(seat), self.encode(id.seat(seat))?.unwrap_or_default())));
        let entities = entities.collect::<Result<_, Failure>>()?;
        Ok(Outcome { sends, changes, entities, rows: effects.rows.into(), summary: None })
    }

    /// Undoes the last event that is not committed.
    pub fn undo(&mut self) {
        let Some(Executed { event, mut images, seats }) = self.executed.pop() else { return };
        // SAFETY: they are the images of the last event of all, and go out of use with it.
        unsafe { self.world.region(event.to.region).undo(&event, &mut images, seats, drop) };
    }

    /// Makes the executed events final.
    pub fn commit(&mut self) {
        let discarder = Discarder::of(&self.model);
        for mut executed in self.executed.drain(..) {
            // SAFETY: they are this model's images, and go out of use with their event.
            discarder.inspect(|discarder| unsafe { discarder.discard(&mut executed.images) });
        }
    }

    /// The canonical bytes of an entity, if it exists.
    pub fn encode(&mut self, entity: EntityId) -> Result<Option<RVec<u8>>, Failure> {
        if entity.seat >= self.world.region(entity.region).seats() {
            return Ok(None);
        }
        let mut bytes = RVec::new();
        self.model.silenced(|| self.world.encode(entity, &mut bytes)).map(|()| Some(bytes))
    }

    /// Replaces an entity that exists by what its bytes decode to, as a snapshot and a resume would.
    pub fn decode(&mut self, entity: EntityId, bytes: &[u8]) -> Result<(), Failure> {
        self.commit();
        self.world.decode(entity, bytes)
    }
}

impl Drop for Stepper {
    fn drop(&mut self) {
        self.commit();
    }
}
