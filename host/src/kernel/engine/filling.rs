//! Giving a rank's entities their first states, by setting the model up or by reading a saved run. Set-up is not an
//! event: it runs on one thread, region by region.

use std::io::Read;

use warphost_sdk::abi::model::Timer;
use warphost_sdk::model::{Draw, Stream};
use warphost_sdk::rand_core::Rng;

use super::saved_run::{Branch, read_array, read_block, read_message};
use crate::kernel::base::{Event, Failure, RegionId, Stamp};
use crate::kernel::config::Options;
use crate::kernel::model::Model;
use crate::kernel::output::CommitBuffer;
use crate::kernel::placement::Placement;
use crate::kernel::state::{EffectBuffer, Frame, Standing, World};

/// How many entities are filled in between two checks of the memory.
const CHECK_EVERY: u32 = 64;

/// About how much memory a model takes once it is set up, before any speculation.
pub fn bytes_needed(model: &Model) -> u64 {
    // Events are in a list and in their event set at once, for a moment.
    let events = model.created.pending_events.saturating_mul(2 * size_of::<Event>() as u64);
    World::bytes_for(model).saturating_add(events).saturating_add(model.created.heap_bytes)
}

/// Hears what share of the entities is done, and may object that they will not fit.
pub type MemoryCheck<'a> = &'a mut dyn FnMut(f64) -> Result<(), String>;

/// The bytes of a saved run, the time that it has reached, and how the run at hand branches off it.
pub(crate) struct SavedBytes<'a> {
    pub(crate) input: &'a mut dyn Read,
    pub(crate) time: f64,
    pub(crate) branch: &'a Branch,
}

/// Replaces the stream in the bytes of an entity of this model. Returns `None` if they have none.
fn replace_stream(entity: &mut Vec<u8>, stream: &Stream, model: &Model) -> Option<()> {
    let start = model.created.timers.len() * size_of::<Timer>();
    let (_, state) = postcard::take_from_bytes::<Stream>(entity.get(start..)?).ok()?;
    let (end, buffer) = (entity.len() - state.len(), &mut [0; 20]);
    entity.splice(start..end, postcard::to_slice(stream, buffer).ok()?.iter().copied());
    Some(())
}

/// An empty world on its way to being filled.
pub(crate) struct Filling<'a> {
    pub(crate) world: &'a mut World,
    pub(crate) placement: &'a Placement,
    pub(crate) options: &'a Options,
    /// Takes the pending events, whichever rank they are for.
    pub(crate) keep: &'a mut dyn FnMut(Event),
}

impl Filling<'_> {
    /// Prepares the memory of this rank's regions. Returns a function to call after each entity, which calls `check`
    /// now and then.
    fn begin<'c>(&self, check: MemoryCheck<'c>) -> impl FnMut() -> Result<(), Failure> + use<'c> {
        let runs = self.placement.runs().filter(|run| run.0 == self.options.ranks.own());
        let (entities, mut done) = (runs.map(|(_, regions)| self.world.expect(regions)).sum::<u32>(), 0);
        move || {
            done += 1;
            let is_due = done % CHECK_EVERY == 0;
            if is_due { check(f64::from(done) / f64::from(entities)).map_err(Failure::DoesNotFit) } else { Ok(()) }
        }
    }

    /// Sets this rank's regions up, with their output in `commits`. A failure comes with its region.
    pub(crate) fn set_up(self, commits: &mut CommitBuffer, check: MemoryCheck) -> Result<(), (RegionId, Failure)> {
        let (mut frame, mut effects) =
            (Frame::outside_events(self.options, Standing::SetUp), EffectBuffer::new(self.world.model()));
        let mut step = self.begin(check);
        for id in self.placement.regions_of(self.options.ranks.own(), 0) {
            let mut region = self.world.region(id);
            region.set_up(&mut frame, &mut effects, &mut step).map_err(|failure| (id, failure))?;
            for event in effects.sends_from(0).events() {
                if !region.has_retracted(&event) {
                    region.world().for_each_message(event, &mut *self.keep);
                }
            }
            // The blank event comes first in the order, and the region's number orders the rows of set-up among
            // themselves.
            effects.drain_output(|output| commits.enter_output(&Event::default(), id.0, output));
            effects.clear();
        }
        Ok(())
    }

    /// Reads this rank's regions and messages from the bytes of a saved run, and skips the other ranks'. The output of
    /// the model's hook for a branch goes to `commits`.
    pub(crate) fn read(self, saved: SavedBytes, commits: &mut CommitBuffer, check: MemoryCheck) -> Result<(), Failure> {
        let (SavedBytes { input, time, branch }, model) = (saved, self.world.model().clone());
        let earlier = branch.earlier_values.as_ref().map_or(Ok(None), |values| model.earlier_params(values));
        let earlier =
            earlier.map_err(|cause| Failure::Image(format!("its parameters no longer fit the model: {cause}")))?;
        let (mut frame, mut effects) = (Frame::outside_events(self.options, Standing::Hook), EffectBuffer::new(&model));
        // The time goes into the streams, so that a future with the seed of its own past does not draw that past again.
        let stream_seed = Draw::new(self.options.seed).with(time.to_bits()).stream().next_u64();
        let misfit = || Failure::Image("the saved regions are not the model's".into());
        let (mut step, mut block, regions) = (self.begin(check), Vec::new(), self.world.model().regions());
        let is_own = |id| self.placement.rank_of(id) == self.options.ranks.own();
        for id in (0..regions).map(RegionId) {
            let (seats, mut region) = (u32::from_le_bytes(read_array(input)?), self.world.region(id));
            if seats < region.initial_seats() {
                return Err(misfit());
            }
            for seat in 0..seats {
                read_block(input, &mut block)?;
                if is_own(id) {
                    if branch.has_new_streams {
                        replace_stream(&mut block, &Stream::new(stream_seed, id.seat(seat)), &model)
                            .ok_or_else(misfit)?;
                    }
                    region.decode(seat, &block)?;
                    (seat < region.initial_seats()).then(&mut step).transpose()?;
                }
            }
            if let Some(earlier) = earlier.as_ref().filter(|_| is_own(id)) {
                region.branch(earlier, time, &mut frame, &mut effects)?;
                effects
                    .sends_from(0)
                    .messages()
                    .for_each(|sent| region.world().for_each_message(sent, &mut *self.keep));
                // As in set-up, this event comes first at its time, and the region's number orders the hook's rows.
                let blank = Event::new(RegionId(0).seat(0), None, Stamp { time, generation: 0 }, &[]);
                effects.drain_output(|output| commits.enter_output(&blank, id.0, output));
                effects.clear();
            }
            if is_own(id) {
                region.for_each_timer(&mut *self.keep);
            }
        }
        for _ in 0..u64::from_le_bytes(read_array(input)?) {
            match read_message(input, &mut block)? {
                message if message.to.region.0 >= regions => return Err(misfit()),
                message if is_own(message.to.region) => (self.keep)(message),
                _ => {}
            }
        }
        Ok(())
    }
}
