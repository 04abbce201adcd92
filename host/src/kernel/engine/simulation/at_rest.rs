//! Going through all entities and pending events at rest, whichever rank has them.

use std::io::Write;

use warphost_sdk::abi::RVec;
use warphost_sdk::abi::pictures::Mark;
use xxhash_rust::xxh3::Xxh3Default;

use super::Simulation;
use crate::kernel::base::{Failure, RegionId};
use crate::kernel::engine::local::FinalOutput;
use crate::kernel::engine::peers::{Peers, Request};
use crate::kernel::engine::saved_run::write_message;
use crate::kernel::output::{Supervisor, hand_over};
use crate::kernel::placement::Placement;
use crate::kernel::state::{World, split_region};
use crate::statistics::StatisticSummary;

/// Hands over the bytes of every region, in order. `rank` is this process's.
fn for_each_region(
    world: &mut World,
    placement: &Placement,
    rank: usize,
    peers: &Peers,
    mut take: impl FnMut(&[u8]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    // For each other rank, the portion that it has sent last, and how much of that has been handed over.
    let (mut own, mut portions) = (RVec::new(), vec![(Vec::new(), 0); peers.statuses().count() + 1]);
    for (id, holder) in (0..world.model().regions()).map(|id| (RegionId(id), placement.rank_of(RegionId(id)))) {
        if holder == rank {
            own.clear();
            world.region(id).write(&mut own)?;
            take(&own)?;
            continue;
        }
        let (portion, start) = &mut portions[holder];
        if *start == portion.len() {
            (*portion, *start) = (peers.ask(holder, &Request::Regions(id.0), |reply| reply.take_bytes().to_vec())?, 0);
        }
        let mut rest = &portion[*start..];
        split_region(&mut rest).for_each(drop);
        let end = portion.len() - rest.len();
        take(&portion[std::mem::replace(start, end)..end])?;
    }
    Ok(())
}

impl Simulation {
    /// At rest, has every entity draw itself, and hands over the marks in no order. `since` is the time of the drawing
    /// before.
    pub fn draw(&mut self, since: f64, take: &mut dyn FnMut(&Mark)) -> Result<(), String> {
        for rank in 0..self.options.ranks.count() {
            let mut next = Some(0);
            while let Some(from) = next {
                let portion = match rank {
                    0 => self.local.draw(from, since, self.time),
                    _ => self.peers.ask(rank, &Request::Marks(from, since), |reply| reply.take()),
                };
                let marks;
                (marks, next) = portion.map_err(|failure| failure.to_string())?;
                marks.iter().for_each(&mut *take);
            }
        }
        Ok(())
    }

    /// At rest, runs the model's hook for the end of a run, and returns the summary of each of the model's statistics.
    /// The hook's rows go to the supervisor. The simulation stays as it was, so it can still be saved or advanced.
    pub fn finish(&mut self, supervisor: &mut dyn Supervisor) -> Result<Vec<StatisticSummary>, Failure> {
        let (model, mut measurements, mut from) = (self.local.contents().0.model().clone(), self.measurements(), 0);
        while from < model.regions() {
            let FinalOutput { rows, observations, next } = match self.local.placement().rank_of(RegionId(from)) {
                0 => self.local.finish(from, self.time),
                rank => self.peers.ask(rank, &Request::Finish(from), |reply| reply.take()),
            }?;
            rows.iter().for_each(|row| hand_over(row, self.time, supervisor));
            observations.into_iter().for_each(|(statistic, value)| measurements.observe(self.time, statistic, value));
            from = next;
        }
        Ok(measurements.summaries(model.statistics(), self.time))
    }

    /// Whether any message or timer is pending.
    pub fn has_events(&mut self) -> bool {
        let others =
            self.options.ranks.others().map(|rank| self.peers.ask(rank, &Request::Pending, |reply| reply.take()));
        [self.local.count_pending()].into_iter().chain(others).any(|pending| !matches!(pending, Ok((_, false))))
    }

    /// A hash of every committed event, and of every entity's timers, stream and state.
    pub fn digest(&mut self) -> Result<u128, Failure> {
        let (mut hasher, mut bytes) = (Xxh3Default::new(), self.fingerprints().to_le_bytes().to_vec());
        let (world, pending) = self.local.contents();
        for_each_region(world, pending.placement(), self.options.ranks.own(), &self.peers, |mut region| {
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

    /// At rest, writes the entities and the pending messages: the bytes of a [`SavedRun`](crate::kernel::SavedRun).
    pub fn save(&mut self, out: &mut dyn Write) -> Result<(), Failure> {
        let ((world, pending), ranks, peers) = (self.local.contents(), &self.options.ranks, &self.peers);
        // The messages lie among far more entries of timers, so finding them takes about as long as the entities do.
        let messages = std::thread::scope(|scope| {
            let finder = scope.spawn(|| pending.messages());
            for_each_region(world, pending.placement(), ranks.own(), peers, |region| Ok(out.write_all(region)?))
                .and_then(|()| finder.join().expect("no plugin's code runs there"))
        })?;
        let count = |rank| peers.ask(rank, &Request::Pending, |reply| reply.take::<(u64, bool)>().0);
        let elsewhere: u64 = ranks.others().map(count).sum::<Result<_, _>>()?;
        out.write_all(&(messages.len() as u64 + elsewhere).to_le_bytes())?;
        messages.into_iter().try_for_each(|message| write_message(out, message))?;
        for rank in ranks.others() {
            let mut messages = Vec::new();
            peers.ask(rank, &Request::Messages, |reply| reply.take_events(|message| messages.push(message)))?;
            messages.iter().try_for_each(|message| write_message(out, message))?;
        }
        Ok(())
    }
}
