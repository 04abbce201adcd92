//! Reading this rank's entities at rest, a portion at a time, for the leader to put together.

use serde::{Deserialize, Serialize};
use warphost_sdk::abi::RVec;
use warphost_sdk::abi::model::Row;
use warphost_sdk::abi::pictures::{Mark, Sketch};

use super::LocalRank;
use crate::kernel::base::{Failure, RegionId};
use crate::kernel::output::statistic_value;
use crate::kernel::state::{EffectBuffer, Frame, Standing};

/// About how much a rank hands over at a time. The leader holds that much for each rank.
const PORTION_BYTES: usize = 1 << 18;
/// About how many rows and observations of the hook for the end a rank hands over at a time.
const PORTION_ITEMS: usize = 4096;

/// What the model's hook for the end of a run has given for some consecutive regions.
#[derive(Serialize, Deserialize)]
pub(crate) struct FinalOutput {
    pub(crate) rows: Vec<Row>,
    /// Each observation, with the index of its statistic.
    pub(crate) observations: Vec<(usize, f64)>,
    /// The region to go on from, which is past the last if the model has no such hook.
    pub(crate) next: u32,
}

impl LocalRank {
    /// The bytes of a portion of this rank's regions, from this region on.
    pub(crate) fn write_regions(&mut self, from: u32) -> Result<RVec<u8>, Failure> {
        let mut bytes = RVec::new();
        for id in self.pending.placement().regions_of(self.options.ranks.own(), from) {
            self.world.region(id).write(&mut bytes)?;
            if bytes.len() >= PORTION_BYTES {
                break;
            }
        }
        Ok(bytes)
    }

    /// A portion of the marks that this rank's entities draw for a span of time, from this region on; and the region to
    /// go on from, if there may be more.
    pub(crate) fn draw(&mut self, from: u32, since: f64, time: f64) -> Result<(Vec<Mark>, Option<u32>), Failure> {
        if self.world.model().tables.pictures.is_none() {
            return Ok((Vec::new(), None));
        }
        let mut sketch = Sketch { entity: Default::default(), since, time, marks: RVec::new() };
        let (model, mut marks) = (self.world.model().clone(), Vec::new());
        model.silenced(|| {
            for id in self.pending.placement().regions_of(self.options.ranks.own(), from) {
                if size_of_val(&marks[..]) >= PORTION_BYTES {
                    return Ok((marks, Some(id.0)));
                }
                let mut region = self.world.region(id);
                for seat in 0..region.seats() {
                    region.draw(seat, &mut sketch)?;
                    marks.extend_from_slice(&sketch.marks);
                    sketch.marks.clear();
                }
            }
            Ok((marks, None))
        })
    }

    /// Runs the model's hook for the end of a run at this time, from this region on and up to another rank's at most.
    pub(crate) fn finish(&mut self, from: u32, time: f64) -> Result<FinalOutput, Failure> {
        let (model, placement) = (self.world.model().clone(), self.pending.placement());
        let (mut frame, mut effects) =
            (Frame::outside_events(&self.options, Standing::Hook), EffectBuffer::new(&model));
        let mut output = FinalOutput { rows: Vec::new(), observations: Vec::new(), next: from };
        model.silenced(|| {
            while output.next < model.regions()
                && placement.rank_of(RegionId(output.next)) == self.options.ranks.own()
                && output.rows.len() + output.observations.len() < PORTION_ITEMS
            {
                let has_hook = self.world.region(RegionId(output.next)).finish(time, &mut frame, &mut effects)?;
                effects.drain_output(|(deltas, rows)| {
                    output.observations.extend(deltas.iter().filter_map(statistic_value));
                    output.rows.extend(rows.iter_mut().map(std::mem::take));
                });
                output.next = if has_hook { output.next + 1 } else { model.regions() };
            }
            Ok(output)
        })
    }

    /// How many messages are pending on this rank, and whether any message or timer is.
    pub(crate) fn count_pending(&mut self) -> Result<(u64, bool), Failure> {
        let messages = self.pending.iter().filter(|event| event.timer().is_none());
        let balance: i64 = messages.map(|event| if event.is_anti() { -1 } else { 1 }).sum();
        let count = u64::try_from(balance).or_else(|_| self.pending.messages().map(|all| all.len() as u64))?;
        let mut regions = self.pending.placement().regions_of(self.options.ranks.own(), 0);
        let mut has_events = count > 0;
        while !has_events && let Some(id) = regions.next() {
            self.world.region(id).for_each_timer(|_| has_events = true);
        }
        Ok((count, has_events))
    }
}
