//! A model's entities on one thread, stepped by hand, with all that each step does laid open.

use std::sync::Arc;

use warphost_sdk::abi::RVec;
use warphost_sdk::abi::model::Row;
use warphost_sdk::abi::params::Value;

use crate::kernel::base::{EntityId, Event, Failure, RegionId};
use crate::kernel::model::Model;
use crate::kernel::output::statistic_value;
use crate::kernel::state::{EffectBuffer, Frame, Marks, World};

/// What an event, or the set-up of a region, did. Only what can change a result is kept.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// The messages that were sent, and the entries of the timers that were left set, in the order of events.
    pub sends: Vec<Event>,
    /// The change of each counter.
    pub changes: Vec<i64>,
    /// The rows that were added to tables, and then a row of [`Self::STATISTICS`] for each value of a statistic.
    pub rows: Vec<Row>,
    /// The entities that may have changed, in order, each encoded as it is afterwards.
    pub entities: Vec<(EntityId, RVec<u8>)>,
    /// The event's summary, by which the model judges stragglers.
    pub summary: Option<RVec<u8>>,
}

impl Outcome {
    /// The table of the rows that stand for observations and changes of levels. Their cells are the statistic's name and
    /// the value.
    pub const STATISTICS: u32 = Row::LOG - 1;
}

/// An event that can still be undone.
struct Executed {
    event: Event,
    effects: EffectBuffer,
    seats: u32,
}

/// One copy of a model's entities. It has no event set: the caller says what happens next.
pub struct Stepper {
    model: Arc<Model>,
    world: World,
    frame: Frame<'static>,
    executed: Vec<Executed>,
}

impl Stepper {
    /// A stepper whose regions are yet to be set up.
    pub fn new(model: Arc<Model>, seed: u64, max_generation: u32) -> Result<Self, Failure> {
        let frame = Frame::new(seed, max_generation, true, false);
        Ok(Self { world: World::new(model.clone())?, model, frame, executed: Vec::new() })
    }

    /// Sets up a region that is empty.
    pub fn set_up(&mut self, id: RegionId) -> Result<Outcome, Failure> {
        let mut effects = EffectBuffer::new(&self.model);
        self.model.silenced(|| self.world.region(id).set_up(&mut self.frame, &mut effects, &mut || Ok(())))?;
        let seats = (0..self.world.region(id).seats()).collect();
        self.outcome(id, seats, &mut effects)
    }

    /// Whether an event is the entry of a timer that has since been moved, cancelled or fired.
    pub fn has_retracted(&mut self, event: &Event) -> bool {
        self.world.region(event.to.region).has_retracted(event)
    }

    /// Handles an event, so that it can be undone until [`Self::commit`].
    pub fn execute(&mut self, event: &Event) -> Result<Outcome, Failure> {
        let (mut region, mut effects) = (self.world.region(event.to.region), EffectBuffer::new(&self.model));
        let before = region.seats();
        let handle = |frame: &mut Frame| self.model.silenced(|| region.handle(event, frame, &mut effects, true));
        let (handled, summary) = self.frame.summarizing(true, handle);
        let outcome = if handled {
            let seats = effects.saved_seats().chain(before..region.seats()).collect();
            self.outcome(event.to.region, seats, &mut effects).map(|outcome| Outcome { summary, ..outcome })
        } else {
            Err(self.model.fault(event, self.frame.take_fault()))
        };
        self.executed.push(Executed { event: event.clone(), effects, seats: before });
        outcome
    }

    fn outcome(&mut self, id: RegionId, mut seats: Vec<u32>, effects: &mut EffectBuffer) -> Result<Outcome, Failure> {
        let mut sends = Vec::new();
        effects.sends_from(0).events().for_each(|sent| self.world.for_each_message(sent, |one| sends.push(one)));
        sends.retain(|event| !self.has_retracted(event));
        sends.sort_unstable();
        let mut changes = vec![0i64; self.model.counters().len()];
        let (deltas, rows) = effects.output(Marks::default()..effects.end());
        let mut rows = rows.to_vec();
        for delta in deltas {
            if let Some((statistic, value)) = statistic_value(delta) {
                let cells = vec![Value::Text(self.model.statistics()[statistic].name.into()), Value::Real(value)];
                rows.push(Row { table: Outcome::STATISTICS, cells: cells.into() });
            } else {
                changes[delta.counter as usize] = changes[delta.counter as usize].wrapping_add(delta.change);
            }
        }
        seats.sort_unstable();
        seats.dedup();
        let entities =
            seats.into_iter().map(|seat| Ok((id.seat(seat), self.encode(id.seat(seat))?.unwrap_or_default())));
        let entities = entities.collect::<Result<_, Failure>>()?;
        Ok(Outcome { sends, changes, entities, rows, summary: None })
    }

    /// Undoes the last event that is not committed.
    pub fn undo(&mut self) {
        let Some(Executed { event, mut effects, seats }) = self.executed.pop() else { return };
        let (span, mut region) = (Marks::default()..effects.end(), self.world.region(event.to.region));
        region.restore(&mut effects, span, seats, drop);
        region.rearm(&event);
    }

    /// Makes the executed events final.
    pub fn commit(&mut self) {
        self.executed.clear();
    }

    /// How many entities a region has.
    pub(crate) fn seats(&mut self, id: RegionId) -> u32 {
        self.world.region(id).seats()
    }

    /// Replaces a region's entities by a checkpoint of them. Returns false if the model cannot make one.
    pub(crate) fn replace_by_checkpoint(&mut self, id: RegionId) -> bool {
        self.commit();
        let mut region = self.world.region(id);
        region.checkpoint().map(|checkpoint| region.adopt(checkpoint)).is_some()
    }

    /// The canonical bytes of an entity, if it exists.
    pub fn encode(&mut self, entity: EntityId) -> Result<Option<RVec<u8>>, Failure> {
        if entity.seat >= self.world.region(entity.region).seats() {
            return Ok(None);
        }
        let mut bytes = RVec::new();
        self.model.silenced(|| self.world.region(entity.region).encode(entity.seat, &mut bytes)).map(|()| Some(bytes))
    }

    /// Replaces an entity that exists by what its bytes decode to, as a snapshot and a resume would.
    pub fn decode(&mut self, entity: EntityId, bytes: &[u8]) -> Result<(), Failure> {
        self.commit();
        self.world.region(entity.region).decode(entity.seat, bytes)
    }
}
