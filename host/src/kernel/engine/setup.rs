//! Giving every entity its first state. Set-up is not an event: it runs on one thread, region by region.

use warphost_sdk::abi::RegionId;

use crate::kernel::base::{Event, Failure};
use crate::kernel::config::Options;
use crate::kernel::model::Model;
use crate::kernel::output::CommitBuffer;
use crate::kernel::state::{EffectBuffer, Frame, World};

/// How many entities start between two looks at the memory.
const CHECK_EVERY: u32 = 64;

/// About how much memory a model takes once it is set up, before any speculation.
pub fn bytes_needed(model: &Model) -> u64 {
    // Events are in a list and in their event set at once, for a moment.
    let events = model.created.pending_events.saturating_mul(2 * size_of::<Event>() as u64);
    World::bytes_for(model).saturating_add(events).saturating_add(model.created.heap_bytes)
}

/// Hears what share of the entities is done, and may object that they will not fit.
pub type MemoryCheck<'a> = &'a mut dyn FnMut(f64) -> Result<(), String>;

/// Calls the check now and then, as entities are filled in.
pub(super) struct SetupProgress<'a> {
    check: MemoryCheck<'a>,
    entities: u32,
    done: u32,
}

impl<'a> SetupProgress<'a> {
    pub(super) fn new(entities: u32, check: MemoryCheck<'a>) -> Self {
        Self { check, entities, done: 0 }
    }

    /// Counts one of the entities that the run starts with.
    pub(super) fn step(&mut self) -> Result<(), Failure> {
        self.done += 1;
        if self.done.is_multiple_of(CHECK_EVERY) {
            (self.check)(f64::from(self.done) / f64::from(self.entities)).map_err(Failure::DoesNotFit)?;
        }
        Ok(())
    }
}

/// Takes an empty region through both steps of set-up.
pub(super) fn set_up_region(
    world: &mut World,
    id: RegionId,
    frame: &mut Frame,
    effects: &mut EffectBuffer,
    progress: &mut SetupProgress,
) -> Result<(), Failure> {
    let mut region = world.region(id);
    let (seats, mut failed) = (region.initial_seats(), None);
    while failed.is_none() && region.seats() < seats {
        failed = (!region.start_next(frame, effects)).then(|| region.seats());
        progress.step()?;
    }
    let failed = failed.or_else(|| (0..seats).find(|&seat| !region.connect(seat, frame, effects)));
    match failed {
        Some(seat) => {
            Err(Failure::Setup { entity: world.model().describe_entity(id.seat(seat)), cause: frame.take_fault() })
        }
        None => Ok(()),
    }
}

/// Fills these regions, and hands their first events to `keep`. The output goes in `commits`. A failure comes with its region.
pub(super) fn set_up(
    world: &mut World,
    regions: impl Iterator<Item = RegionId>,
    options: &Options,
    commits: &mut CommitBuffer,
    progress: &mut SetupProgress,
    keep: &mut dyn FnMut(Event),
) -> Result<(), (RegionId, Failure)> {
    let (mut frame, mut effects) = (Frame::for_run(options), EffectBuffer::new(world.model()));
    for id in regions {
        set_up_region(world, id, &mut frame, &mut effects, progress).map_err(|failure| (id, failure))?;
        let mut region = world.region(id);
        effects.sends_from(0).for_each(|event| {
            if !region.has_retracted(&event) {
                region.world().for_each_message(event, &mut *keep);
            }
        });
        // The blank event comes first in the order, and the region's number orders the rows of set-up among themselves.
        effects.drain_output(|output| commits.enter_output(&Event::default(), id.0, output));
        effects.clear();
    }
    Ok(())
}
