//! A run from set-up to its end: phases, and what happens at rest between them.

use std::collections::BTreeMap;
use std::mem;
use std::sync::Arc;

use crossbeam::utils::CachePadded;
use parking_lot::Mutex;
use warphost_sdk::abi::sync::Survey;
use warphost_sdk::abi::{RVec, RegionId, Stamp, WorkerId};
use xxhash_rust::xxh3::Xxh3Default;

use super::collector::Collector;
use super::control::{Control, Ending};
use super::event::Event;
use super::failure::Failure;
use super::ledger::Ledger;
use super::log::Log;
use super::model::Model;
use super::phase::Phase;
use super::placement::{Blocks, MAX_THREADS, Placement};
use super::samples::Samples;
use super::setup::set_up;
use super::supervisor::Supervisor;
use super::synchronizer::Synchronizer;
use super::worker::Desk;
use super::world::World;

/// What the kernel needs to know about a run.
#[derive(Clone, Debug)]
pub struct Options {
    /// The most workers that the synchronizer may have, from 1 to [`MAX_THREADS`].
    pub threads: u32,
    /// How many threads can really run at once.
    pub cores: usize,
    /// Events at or before this time are executed.
    pub until: f64,
    /// When the counters are sampled.
    pub samples: Samples,
    /// The longest chain of zero-delay events.
    pub max_generation: u32,
    /// Whether the supervisor wants the rows of tables.
    pub wants_rows: bool,
    /// A seed for stalling workers at random, to test that timing changes no result.
    pub perturbation: Option<u64>,
}

/// Counts of what the workers did. All but `events_committed` depend on timing.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    /// Events that happened.
    pub events_committed: u64,
    /// Calls of the handler, whatever became of them.
    pub events_executed: u64,
    /// Times that a region was rolled back.
    pub rollbacks: u64,
    /// Messages that were cancelled.
    pub anti_messages: u64,
    /// The synchronizer's own figures.
    pub sync_stats: BTreeMap<String, u64>,
}

/// A model's entities and pending events, under a synchronizer.
pub struct Simulation {
    sync: Synchronizer,
    options: Options,
    blocks: Blocks,
    placement: Placement,
    desks: Vec<Desk>,
    logs: Vec<CachePadded<Mutex<Log>>>,
    collector: Collector,
    world: World,
    /// Why the run cannot go on, once it has failed.
    failure: Option<Failure>,
}

fn plan(sync: &mut Synchronizer, survey: &Survey, blocks: Blocks) -> Result<Placement, Failure> {
    Placement::new(&sync.plan(survey).map_err(Failure::Refused)?, blocks, survey.threads).map_err(Failure::Synchronizer)
}

impl Simulation {
    /// Sets the model up. `check` hears what share of the entities is done, and may object that they will not fit.
    pub fn new(
        model: Arc<Model>,
        mut sync: Synchronizer,
        options: Options,
        check: &mut dyn FnMut(f64) -> Result<(), String>,
    ) -> Result<Self, Failure> {
        assert!((1..=MAX_THREADS).contains(&options.threads) && options.max_generation < u32::MAX - 1);
        let blocks = Blocks::new(model.regions(), options.threads);
        let before = |block| u64::from(model.entities_before(blocks.start(block)));
        let load: Vec<u64> = (0..blocks.count()).map(|block| before(block + 1) - before(block)).collect();
        let survey = Survey { threads: options.threads, load: load.as_slice().into(), owners: Default::default() };
        let placement = plan(&mut sync, &survey, blocks)?;

        let no_memory = |error| Failure::DoesNotFit(format!("there is no memory for the entities: {error}"));
        let mut world = World::new(model.clone()).map_err(no_memory)?;
        let ledger = || Ledger::new(blocks, options.samples, model.counters().len());
        let mut first_output = ledger();
        let events = model.silenced(|| set_up(&mut world, &placement, &options, &mut first_output, check))?;
        let mut collector = Collector::new(options.samples, model.counters().len(), events.len());
        collector.take(first_output.take_report(0, Stamp::ZERO));

        Ok(Self {
            desks: events.into_iter().map(|events| Desk::new(events, ledger())).collect(),
            logs: (0..options.threads).map(|id| Mutex::new(Log::new(WorkerId(id), &model)).into()).collect(),
            sync,
            options,
            blocks,
            placement,
            collector,
            world,
            failure: None,
        })
    }

    /// Runs until the end, or until the supervisor asks for a rest. Returns the time reached: exactly the events at or
    /// before it have happened, and their output has been handed over. After a rest it can be called again.
    pub fn advance(&mut self, supervisor: &mut dyn Supervisor) -> Result<f64, Failure> {
        let outcome = self.failure.take().map_or_else(|| self.run_phases(supervisor), Err);
        outcome.inspect_err(|failure| self.failure = Some(failure.clone()))
    }

    fn run_phases(&mut self, supervisor: &mut dyn Supervisor) -> Result<f64, Failure> {
        loop {
            let control = Control::new(self.options.until, supervisor.allowance());
            let phase = Phase::new(&mut self.world, &self.placement, &self.logs, &self.options, control);
            let (ending, rest_wanted) = phase.run(&self.sync, &mut self.desks, &mut self.collector, supervisor);
            let fence = phase.control.fence();
            match ending {
                Ending::AtFence => self.come_to_rest(fence, supervisor)?,
                Ending::AtFault => return Err(self.stop_at_fault(supervisor)),
                Ending::Broken(failure) => return Err(failure),
            }
            if rest_wanted || fence.time >= self.options.until {
                return Ok(fence.time);
            }
            self.replan()?;
        }
    }

    fn commit(&mut self, horizon: Stamp) {
        for (worker, (desk, log)) in self.desks.iter_mut().zip(&mut self.logs).enumerate() {
            log.get_mut().commit(horizon, &mut desk.ledger);
            self.collector.take(desk.ledger.take_report(worker, horizon));
        }
    }

    /// Commits what lies within the fence, and undoes what lies beyond it.
    fn come_to_rest(&mut self, fence: Stamp, supervisor: &mut dyn Supervisor) -> Result<(), Failure> {
        self.commit(fence.next());
        let unsettled = self.logs.iter_mut().flat_map(|log| log.get_mut().unsettled());
        let regions: Vec<RegionId> = unsettled.map(|event| event.to.region).collect();
        let mut pending = Vec::new();
        for id in regions {
            let mut region = self.world.region(id);
            while self.logs[region.last().worker()]
                .get_mut()
                .undo_last(&mut region, |_, _| true, &mut pending)
                .is_some()
            {}
        }
        pending.into_iter().for_each(|event| self.desks[self.placement.owner(event.to.region)].pending.push(event));

        // Each worker checks the horizons that it commits, but one worker's is enough to end a phase.
        let first = self.desks.iter_mut().filter_map(|desk| desk.pending.peek().map(|event| event.stamp())).min();
        let is_clean =
            self.logs.iter_mut().all(|log| log.get_mut().uncommitted == 0 && log.get_mut().first_fault().is_none());
        if !is_clean || first.is_some_and(|first| first <= fence) {
            return Err(Failure::Synchronizer(format!(
                "committed time {} while earlier events were pending",
                fence.time
            )));
        }
        self.collector.hand_on(fence.next(), supervisor);
        Ok(())
    }

    /// Hands on the output that precedes the first fault, and describes it.
    fn stop_at_fault(&mut self, supervisor: &mut dyn Supervisor) -> Failure {
        let faults = self.logs.iter_mut().filter_map(|log| log.get_mut().first_fault());
        let (event, cause) = faults.min_by_key(|&(event, _)| event).expect("a committed fault is never undone");
        let (event, cause) = (event.clone(), cause.to_owned());
        let horizon = event.stamp().next();
        self.commit(horizon);
        self.collector.forget_rows_after(&event);
        self.collector.hand_on(horizon, supervisor);
        let model = self.world.model();
        Failure::Handler {
            entity: model.describe_entity(event.to),
            time: event.time,
            event: model.describe_event(&event),
            cause,
        }
    }

    /// Gets a new plan from the measured load, and moves pending events to their new owners.
    fn replan(&mut self) -> Result<(), Failure> {
        let mut load = vec![0; self.blocks.count()];
        for desk in &mut self.desks {
            load.iter_mut().zip(&mut desk.ledger.load).for_each(|(total, own)| *total += mem::take(own));
        }
        let owners = self.placement.owners();
        let survey =
            Survey { threads: self.options.threads, load: load.as_slice().into(), owners: owners.as_slice().into() };
        self.placement = plan(&mut self.sync, &survey, self.blocks)?;

        let moves = owners.iter().zip(self.placement.owners()).filter(|&(before, after)| *before != after);
        let losers: Vec<usize> = moves.map(|(before, _)| before.index()).collect();
        tracing::debug!("a new plan moves {} of {} blocks of regions", losers.len(), owners.len());
        let mut moving = Vec::new();
        for (worker, desk) in self.desks.iter_mut().enumerate().filter(|(worker, _)| losers.contains(worker)) {
            let is_moving = |event: &mut Event| self.placement.owner(event.to.region) != worker;
            desk.pending.sift(|events| moving.extend(events.extract_if(.., is_moving)));
        }
        moving.into_iter().for_each(|event| self.desks[self.placement.owner(event.to.region)].pending.push(event));
        Ok(())
    }

    /// How many workers the current plan has.
    pub fn workers(&self) -> u32 {
        self.placement.places().len() as u32
    }

    /// The counters after the committed events.
    pub fn counters(&self) -> Vec<i64> {
        self.collector.counters()
    }

    /// What the workers have done so far.
    pub fn statistics(&self) -> Statistics {
        let mut total = Statistics::default();
        for desk in &self.desks {
            total.events_committed += desk.ledger.committed;
            total.events_executed += desk.executed;
            total.rollbacks += desk.rollbacks;
            total.anti_messages += desk.anti_messages;
            for (name, amount) in &desk.figures {
                let figure = total.sync_stats.entry(name.clone()).or_default();
                *figure = figure.saturating_add(*amount);
            }
        }
        total
    }

    /// Whether any message or timer is pending.
    pub fn has_events(&mut self) -> bool {
        self.desks.iter_mut().for_each(Desk::cancel_pairs);
        let has_messages = self.desks.iter().flat_map(|desk| desk.pending.iter()).any(|event| event.timer().is_none());
        has_messages || (0..self.world.model().regions()).any(|region| self.world.region(RegionId(region)).has_timers())
    }

    /// A hash of every committed event, and of every entity's timers, stream and state.
    pub fn digest(&mut self) -> Result<u128, Failure> {
        let mut hasher = Xxh3Default::new();
        let events = self.desks.iter().fold(0u64, |sum, desk| sum.wrapping_add(desk.ledger.digest));
        hasher.update(&events.to_le_bytes());
        let mut bytes = RVec::new();
        for id in (0..self.world.model().regions()).map(RegionId) {
            let mut region = self.world.region(id);
            bytes.extend_from_copy_slice(&region.seats().to_le_bytes());
            for seat in 0..region.seats() {
                if let Err(cause) = region.encode(seat, &mut bytes) {
                    drop(region);
                    return Err(Failure::Encoding { entity: self.world.model().describe_entity(id.seat(seat)), cause });
                }
                if bytes.len() > 1 << 16 {
                    hasher.update(&bytes);
                    bytes.clear();
                }
            }
        }
        hasher.update(&bytes);
        Ok(hasher.digest128())
    }
}
