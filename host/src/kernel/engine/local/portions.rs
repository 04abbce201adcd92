//! Reading this rank's entities at rest, a portion at a time, for the leader to put together.

use warphost_sdk::abi::RVec;
use warphost_sdk::abi::pictures::{Mark, Sketch};

use super::LocalRank;
use crate::kernel::base::Failure;

/// About how much a rank hands over at a time. The leader holds that much for each rank.
const PORTION_BYTES: usize = 1 << 18;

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
