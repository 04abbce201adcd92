//! Giving every entity its first state. Set-up is not an event: it runs on one thread, region by region.

use warphost_sdk::abi::RegionId;
use warphost_sdk::abi::model::Effects;

use super::event::Event;
use super::failure::Failure;
use super::ledger::Ledger;
use super::log::Sends;
use super::model::Model;
use super::placement::Placement;
use super::simulation::Options;
use super::world::{Frame, World};

/// How many entities start between two looks at the memory.
const CHECK_EVERY: u32 = 64;

/// About how much memory a model takes once it is set up, before any speculation.
pub fn bytes_needed(model: &Model) -> u64 {
    // Events are in a list and in their event set at once, for a moment.
    let events = model.created.pending_events.saturating_mul(2 * size_of::<Event>() as u64);
    World::bytes_for(model).saturating_add(events).saturating_add(model.created.heap_bytes)
}

/// Fills the world, and returns each worker's first events. The output goes in `ledger`. `check` hears what share of
/// the entities is done, and may object that they will not fit.
pub(super) fn set_up(
    world: &mut World,
    placement: &Placement,
    options: &Options,
    ledger: &mut Ledger,
    check: &mut dyn FnMut(f64) -> Result<(), String>,
) -> Result<Vec<Vec<Event>>, Failure> {
    let mut events: Vec<Vec<Event>> = (0..options.threads).map(|_| Vec::new()).collect();
    let (mut frame, mut effects) = (Frame::new(options.max_generation, options.wants_rows), Effects::default());
    let (entities, mut started) = (world.model().entities(), 0);
    for id in (0..world.model().regions()).map(RegionId) {
        let mut region = world.region(id);
        let seats = region.initial_seats();
        let mut failed = None;
        while failed.is_none() && region.seats() < seats {
            failed = (!region.start_next(&mut frame, &mut effects)).then(|| region.seats());
            started += 1;
            if started % CHECK_EVERY == 0 {
                check(f64::from(started) / f64::from(entities)).map_err(Failure::DoesNotFit)?;
            }
        }
        if let Some(seat) = failed.or_else(|| (0..seats).find(|&seat| !region.connect(seat, &mut frame, &mut effects)))
        {
            drop(region);
            return Err(Failure::Setup {
                entity: world.model().describe_entity(id.seat(seat)),
                cause: frame.take_fault(),
            });
        }
        Sends::since(0, &effects).for_each(|event| {
            if !(region.has_retracted(&event) || event.is_timer_after(options.until)) {
                events[placement.owner(event.to.region)].push(event);
            }
        });
        // The blank event comes first in the order.
        ledger.enter_output(&Event::default(), 0, &effects.deltas, &mut effects.rows);
        effects.sends.clear();
        effects.long_payloads.clear();
        effects.deltas.clear();
        effects.rows.clear();
    }
    Ok(events)
}
