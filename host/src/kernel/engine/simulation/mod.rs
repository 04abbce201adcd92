//! A run from set-up to its end, as the rest of the host sees it.

mod advance;
mod at_rest;

use std::sync::Arc;

use super::filling::{MemoryCheck, SavedBytes};
use super::local::LocalRank;
use super::monitor::Monitor;
use super::peers::{Peers, RankStatus, Request};
use super::planner::Planner;
use super::{SavedRun, Start, Totals};
use crate::kernel::base::{Failure, Stamp};
use crate::kernel::config::Options;
use crate::kernel::model::Model;
use crate::kernel::output::{Collector, Measurements, Statistics, WorkerFigures};
use crate::kernel::placement::MAX_THREADS;
use crate::kernel::policy::Logbook;
use crate::kernel::worker::{Lineup, Synchronizer};
use crate::statistics::Observations;

/// A model's entities and pending events, under a synchronizer.
///
/// Of several ranks, each makes one. The leader uses its own as if it were alone, and the others
/// [follow](Self::follow).
pub struct Simulation {
    options: Options,
    planner: Planner,
    local: LocalRank,
    monitor: Monitor,
    /// The time of the last rest.
    time: f64,
    is_within_instant: bool,
    /// What was done before the saved run that this simulation started from, if any.
    earlier: Totals,
    /// Why the run cannot go on, once it has failed.
    failure: Option<Failure>,
    /// Dropped last, since that tells the other ranks that the leader's simulation is gone.
    peers: Peers,
}

impl Simulation {
    /// Sets the model up, or goes on from a saved run that fits its [`Shape`](crate::kernel::Shape). `check` hears what
    /// share of the entities is done, and may object that they will not fit.
    pub fn new(
        model: Arc<Model>,
        lineup: impl Into<Lineup>,
        options: Options,
        saved: Option<SavedRun>,
        check: MemoryCheck,
    ) -> Result<Self, Failure> {
        Self::start(model, lineup.into(), options, saved.into(), check)
    }

    /// As [`Self::new`], with a warm-up and perhaps a branch.
    pub(crate) fn start(
        model: Arc<Model>,
        lineup: Lineup,
        options: Options,
        Start { saved, warm_up }: Start,
        check: MemoryCheck,
    ) -> Result<Self, Failure> {
        assert!((1..=MAX_THREADS).contains(&options.workers()) && options.max_generation < u32::MAX - 1);
        let split =
            |(SavedRun { totals, bytes }, branch)| (SavedBytes { input: bytes, time: totals.time, branch }, totals);
        let (bytes, mut earlier) = saved.map(split).unzip();
        let measurements = earlier.as_mut().map(|old| std::mem::take(&mut old.measurements)).unwrap_or_default();
        let mut collector = Collector::new(&options, &model, measurements, warm_up);
        if let Some(old) = &earlier {
            let first_sample = if old.is_within_instant { old.time } else { old.time.next_up() };
            collector.skip_to(first_sample, old.statistics.events_committed, &old.counters);
        }
        let (planner, placement, tuner) = Planner::new(&model, lineup, &options, collector.committed())?;
        let mut local = LocalRank::new(&model, &placement, &options, bytes, &mut collector, check)?;
        let earlier = earlier.unwrap_or_default();
        local.commit(Stamp { time: earlier.time, generation: 0 }, &mut collector);
        local.arrange_event_sets(earlier.time);
        let mut monitor = Monitor::new(&options, collector, tuner);
        let (now, peers) = (monitor.reading(earlier.time), Peers::new(options.ranks.clone()));
        monitor.tuner.iter_mut().for_each(|tuner| tuner.note_switch(now, None));
        let Totals { time, is_within_instant, .. } = earlier;
        let mut simulation =
            Self { options, planner, local, monitor, time, is_within_instant, earlier, failure: None, peers };
        simulation.exchange_statuses(|| 0);
        Ok(simulation)
    }

    /// Hears how the other ranks stand. The leader then has all their output too.
    fn exchange_statuses(&mut self, peak_bytes: impl FnOnce() -> u64) {
        self.peers.exchange_statuses(|| RankStatus {
            is_clean: self.local.is_clean(),
            first_pending: self.local.first_pending(),
            last_event_time: self.local.last_event_time(),
            statistics: self.local.statistics(),
            fingerprints: self.local.fingerprints(),
            peak_bytes: peak_bytes(),
        });
        self.monitor.collector.take_forwarded();
    }

    /// At rest, a time before which no event is due.
    pub fn next_time(&mut self) -> f64 {
        self.first_pending().map_or(f64::INFINITY, |(stamp, _)| stamp.time)
    }

    /// At rest, the stamp of the first pending event on any rank, with the worker that has it.
    fn first_pending(&mut self) -> Option<(Stamp, usize)> {
        self.peers.statuses().filter_map(|status| status.first_pending).chain(self.local.first_pending()).min()
    }

    /// Whether the run rests within an instant, so that only some of the events at the time of the rest have happened.
    /// It does so only if its supervisor has said that it [must stop](crate::kernel::Supervisor::must_stop).
    pub fn is_within_instant(&self) -> bool {
        self.is_within_instant
    }

    /// At rest, the time of the latest committed event, if there is one.
    pub fn last_event_time(&self) -> Option<f64> {
        let others = self.peers.statuses().map(|status| status.last_event_time);
        others.chain([self.local.last_event_time(), self.earlier.last_event_time]).flatten().reduce(f64::max)
    }

    /// How many workers the current plan has on each rank; or, if the host chooses, the plan that has run the longest.
    pub fn workers(&self) -> u32 {
        let current = (self.local.placement().places().len() / self.options.ranks.count()) as u32;
        self.logbook().map_or(current, |logbook| logbook.stints[0].threads)
    }

    /// What the host has chosen so far, if it chooses the synchronizer.
    pub fn logbook(&self) -> Option<Logbook> {
        self.monitor.tuner.as_ref().map(|tuner| tuner.logbook(self.monitor.reading(self.time)))
    }

    /// The counters after the committed events. There are none if one has overflowed, which fails the run.
    pub fn counters(&self) -> Vec<i64> {
        self.monitor.collector.counters(self.time).unwrap_or_default()
    }

    /// What each possible worker has done so far.
    pub fn figures(&self) -> &[WorkerFigures] {
        &self.monitor.collector.figures
    }

    /// What the workers of all ranks have done so far, also before a resume.
    pub fn statistics(&self) -> Statistics {
        let others = self.peers.statuses().map(|status| &status.statistics);
        others.fold(self.local.statistics().plus(&self.earlier.statistics), Statistics::plus)
    }

    /// The sum of the fingerprints of all committed events.
    fn fingerprints(&self) -> u64 {
        let others = self.peers.statuses().map(|status| status.fingerprints);
        others.fold(self.local.fingerprints().wrapping_add(self.earlier.fingerprints), u64::wrapping_add)
    }

    /// At rest on the leader, what the model's statistics hold after the committed events of all ranks.
    fn measurements(&self) -> Measurements {
        let mut all = self.monitor.collector.measurements.clone();
        self.local.observations().into_iter().for_each(|of_worker| all.merge(of_worker));
        for rank in self.options.ranks.others() {
            let answer = self.peers.ask(rank, &Request::Observations, |reply| reply.take::<Vec<Vec<Observations>>>());
            answer.expect("this request cannot fail").iter().for_each(|of_worker| all.merge(of_worker));
        }
        all
    }

    /// At rest, all that a [`SavedRun`] needs beside its bytes.
    pub fn totals(&self) -> Totals {
        Totals {
            time: self.time,
            statistics: self.statistics(),
            counters: self.counters(),
            fingerprints: self.fingerprints(),
            is_within_instant: self.is_within_instant,
            last_event_time: self.last_event_time(),
            measurements: if self.options.ranks.is_leader() { self.measurements() } else { Measurements::default() },
        }
    }

    /// The most memory that any other rank has had resident, as its supervisor says.
    pub fn peak_bytes_elsewhere(&self) -> u64 {
        self.peers.statuses().map(|status| status.peak_bytes).max().unwrap_or(0)
    }

    /// Ends the simulation, and gives its synchronizer back.
    pub fn into_sync(self) -> Synchronizer {
        self.planner.into_sync()
    }
}
