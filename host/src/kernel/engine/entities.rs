//! Going through all entities at rest, whichever rank has them.

use warphost_sdk::abi::pictures::{Mark, Sketch};
use warphost_sdk::abi::{RVec, RegionId};
use xxhash_rust::xxh3::Xxh3Default;

use super::ranks::{Request, ask};
use super::simulation::{Simulation, messages};
use crate::kernel::base::Failure;
use crate::kernel::comm::Ranks;
use crate::kernel::placement::Placement;
use crate::kernel::state::{World, split_region};

/// About how much of its regions a rank hands over at a time. The leader holds that much for each.
const PORTION_BYTES: usize = 1 << 18;

/// Hands over each region's bytes, in order.
pub(super) fn for_each_region(
    world: &mut World,
    placement: &Placement,
    ranks: &Ranks,
    mut take: impl FnMut(&[u8]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (mut own, mut portions) = (RVec::new(), vec![(Vec::new(), 0); ranks.count()]);
    for id in (0..world.model().regions()).map(RegionId) {
        let rank = placement.rank_of(id);
        if rank == ranks.own() {
            own.clear();
            world.region(id).write(&mut own)?;
            take(&own)?;
            continue;
        }
        let (portion, start) = &mut portions[rank];
        if *start == portion.len() {
            (*portion, *start) = (ask(ranks, rank, &Request::Regions(id.0), |(), rest| rest.take_bytes().to_vec())?, 0);
        }
        let mut rest = &portion[*start..];
        split_region(&mut rest).for_each(drop);
        let end = portion.len() - rest.len();
        take(&portion[std::mem::replace(start, end)..end])?;
    }
    Ok(())
}

impl Simulation {
    /// A portion of this rank's regions, from this one on.
    pub(super) fn write_regions(&mut self, from: u32) -> Result<RVec<u8>, Failure> {
        let mut bytes = RVec::new();
        for id in self.placement.regions_of(self.options.ranks.own(), from) {
            self.world.region(id).write(&mut bytes)?;
            if bytes.len() >= PORTION_BYTES {
                break;
            }
        }
        Ok(bytes)
    }

    /// A portion of their marks, and the region to go on from if there may be more.
    pub(super) fn draw_some(&mut self, from: u32, since: f64) -> Result<(Vec<Mark>, Option<u32>), Failure> {
        let Some(api) = self.world.model().pictures_api else { return Ok((Vec::new(), None)) };
        let mut sketch = Sketch { entity: Default::default(), since, time: self.time, marks: RVec::new() };
        let (model, mut marks) = (self.world.shared_model(), Vec::new());
        model.silenced(|| {
            for id in self.placement.regions_of(self.options.ranks.own(), from) {
                if size_of_val(&marks[..]) >= PORTION_BYTES {
                    return Ok((marks, Some(id.0)));
                }
                let mut region = self.world.region(id);
                for seat in 0..region.seats() {
                    let blame = |panic| Failure::Aborted(format!("{} {panic}", model.describe_entity(id.seat(seat))));
                    region.draw(seat, api, &mut sketch).map_err(blame)?;
                    marks.extend_from_slice(&sketch.marks);
                    sketch.marks.clear();
                }
            }
            Ok((marks, None))
        })
    }

    /// At rest, has every entity draw itself, and hands over the marks in no order. `since` is the time of the drawing
    /// before.
    pub fn draw(&mut self, since: f64, take: &mut dyn FnMut(&Mark)) -> Result<(), String> {
        let ranks = self.options.ranks.clone();
        for rank in 0..ranks.count() {
            let mut next = Some(0);
            while let Some(from) = next {
                let portion = match rank {
                    0 => self.draw_some(from, since),
                    _ => ask(&ranks, rank, &Request::Marks(from, since), |portion, _| portion),
                };
                let marks;
                (marks, next) = portion.map_err(|failure| failure.to_string())?;
                marks.iter().for_each(&mut *take);
            }
        }
        Ok(())
    }

    /// How many messages are pending on this rank, and whether any event is.
    pub(super) fn own_pending(&mut self) -> Result<(u64, bool), Failure> {
        let pending =
            self.workers_states.iter().flat_map(|state| state.pending.iter()).filter(|event| event.timer().is_none());
        let balance: i64 = pending.map(|event| if event.is_anti() { -1 } else { 1 }).sum();
        let count = u64::try_from(balance).or_else(|_| messages(&self.workers_states).map(|all| all.len() as u64))?;
        let mut found = count > 0;
        for id in self.placement.regions_of(self.options.ranks.own(), 0) {
            if found {
                break;
            }
            self.world.region(id).for_each_timer(|_| found = true);
        }
        Ok((count, found))
    }

    /// Whether any message or timer is pending.
    pub fn has_events(&mut self) -> bool {
        let ranks = self.options.ranks.clone();
        let others = ranks.others().map(|rank| ask(&ranks, rank, &Request::Pending, |pending, _| pending));
        [self.own_pending()].into_iter().chain(others).any(|pending| !matches!(pending, Ok((_, false))))
    }

    /// A hash of every committed event, and of every entity's timers, stream and state.
    pub fn digest(&mut self) -> Result<u128, Failure> {
        let (mut hasher, mut bytes) = (Xxh3Default::new(), self.fingerprints().to_le_bytes().to_vec());
        for_each_region(&mut self.world, &self.placement, &self.options.ranks, |mut region| {
            let entities = split_region(&mut region);
            bytes.extend_from_slice(&(entities.len() as u32).to_le_bytes());
            entities.for_each(|entity| bytes.extend_from_slice(entity));
            if bytes.len() > 1 << 16 {
                hasher.update(&bytes);
                bytes.clear();
            }
            Ok(())
        })?;
        hasher.update(&bytes);
        Ok(hasher.digest128())
    }
}
