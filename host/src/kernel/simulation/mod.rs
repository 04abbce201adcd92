//! A run from set-up to its end: phases, and what happens at rest between them.

mod image;
mod options;
mod plan;
mod statistics;

use std::sync::Arc;

use crossbeam::utils::CachePadded;
pub use image::{Image, Totals};
pub use options::Options;
use parking_lot::Mutex;
use plan::Planner;
pub use statistics::Statistics;
use warphost_sdk::abi::pictures::{Mark, Sketch};
use warphost_sdk::abi::{RVec, RegionId, Stamp, WorkerId};
use xxhash_rust::xxh3::Xxh3Default;

use super::antis::Antis;
use super::collector::Collector;
use super::control::{Control, Ending};
use super::event::Event;
use super::failure::Failure;
use super::figures::{Counts, WorkerFigures};
use super::ledger::Ledger;
use super::log::{Log, Unchained};
use super::model::Model;
use super::overseer::{Clock, Overseer};
use super::phase::Phase;
use super::placement::{MAX_THREADS, Placement};
use super::saving::Keeper;
use super::setup::{Check, Pace, set_up};
use super::supervisor::Supervisor;
use super::synchronizer::Synchronizer;
use super::worker::Desk;
use super::world::World;

/// A model's entities and pending events, under a synchronizer.
pub struct Simulation {
    sync: Synchronizer,
    options: Options,
    planner: Planner,
    placement: Placement,
    desks: Vec<Desk>,
    logs: Vec<CachePadded<Mutex<Log>>>,
    collector: Collector,
    world: World,
    /// The time of the last rest.
    time: f64,
    /// What was done before the image that this started from, if any.
    earlier: Totals,
    clock: Clock,
    /// Why the run cannot go on, once it has failed.
    failure: Option<Failure>,
}

/// At rest, the pending messages that no anti-message cancels, in no order.
fn messages(desks: &[Desk]) -> Result<Vec<&Event>, Failure> {
    let pending = desks.iter().flat_map(|desk| desk.pending.iter());
    let (antis, mut messages): (Vec<&Event>, Vec<&Event>) =
        pending.filter(|event| event.timer().is_none()).partition(|event| event.is_anti());
    let mut antis: Antis = antis.into_iter().cloned().collect();
    messages.retain(|message| !antis.cancels(message));
    match antis.left().next() {
        Some(_) => Err(Failure::Synchronizer("cancelled a message that it had never delivered".into())),
        None => Ok(messages),
    }
}

/// A desk for each worker's events. Sorting many into their sets waits for memory, so that is done side by side.
fn desks(events: Vec<Vec<Event>>, desk: impl Fn(Vec<Event>) -> Desk + Sync) -> Vec<Desk> {
    const MANY: usize = 1 << 16;
    if events.len() == 1 || events.iter().any(|own| own.len() < MANY) {
        return events.into_iter().map(desk).collect();
    }
    std::thread::scope(|scope| {
        let builders: Vec<_> = events.into_iter().map(|events| scope.spawn(|| desk(events))).collect();
        builders.into_iter().map(|builder| builder.join().expect("no plugin's code runs there")).collect()
    })
}

impl Simulation {
    /// Sets the model up, or goes on from an image that fits its [`Shape`](super::Shape). `check` hears what share of
    /// the entities is done, and may object that they will not fit.
    pub fn new(
        model: Arc<Model>,
        mut sync: Synchronizer,
        options: Options,
        image: Option<Image>,
        check: Check,
    ) -> Result<Self, Failure> {
        assert!((1..=MAX_THREADS).contains(&options.threads) && options.max_generation < u32::MAX - 1);
        let planner = Planner::new(&model, options.threads);
        let (blocks, placement) = (planner.blocks, planner.plan(&mut sync, None, &[])?);

        let mut world = World::new(model.clone())?;
        let ledger = || Ledger::new(blocks, &options, model.counters().len());
        let mut events: Vec<Vec<Event>> = (0..options.threads).map(|_| Vec::new()).collect();
        let mut collector = Collector::new(options.samples, model.counters().len(), events.len());
        let mut keep = |event: Event| {
            if !event.is_timer_after(options.until) {
                events[placement.owner(&event)].push(event);
            }
        };
        let mut pace = Pace::new(&model, check);
        let earlier = if let Some(Image { totals, bytes }) = image {
            image::read(bytes, &mut world, &mut pace, &mut keep)?;
            collector.skip_to(totals.time, totals.statistics.events_committed, &totals.counters);
            totals
        } else {
            let mut output = ledger();
            model.silenced(|| set_up(&mut world, &options, &mut output, &mut pace, &mut keep))?;
            collector.take(output.take_report(0, Stamp::ZERO, Counts::default()));
            Totals::default()
        };

        let mut simulation = Self {
            desks: desks(events, |events| {
                Desk::new(events, ledger(), Keeper::new(options.policies, &model, options.perturbation))
            }),
            logs: (0..options.threads).map(|id| Mutex::new(Log::new(WorkerId(id), &model)).into()).collect(),
            clock: Clock::new(options.threads),
            sync,
            options,
            planner,
            placement,
            collector,
            world,
            time: earlier.time,
            earlier,
            failure: None,
        };
        simulation.commit(Stamp { time: simulation.time, generation: 0 });
        Ok(simulation)
    }

    /// Runs to a time that is not past the end, or until the supervisor asks for a rest. Returns the time reached:
    /// exactly the events at or before it have happened, and their output has been handed over.
    pub fn advance(&mut self, to: f64, supervisor: &mut dyn Supervisor) -> Result<f64, Failure> {
        assert!((self.time..=self.options.until).contains(&to));
        let outcome = self.failure.take().map_or_else(|| self.run_phases(to, supervisor), Err);
        outcome.inspect_err(|failure| self.failure = Some(failure.clone()))
    }

    fn run_phases(&mut self, to: f64, supervisor: &mut dyn Supervisor) -> Result<f64, Failure> {
        loop {
            self.logs[0].get_mut().final_time = self.time;
            let control = Control::new(to, supervisor.allowance());
            let phase = Phase::new(&mut self.world, &self.placement, &self.logs, &self.options, control);
            let mut overseer = Overseer::new(&phase, &mut self.collector, supervisor, &mut self.clock);
            let (ending, rest_wanted) = (phase.run(&self.sync, &mut self.desks, &mut overseer), overseer.finish());
            let fence = phase.control.fence();
            match ending {
                Ending::AtFence => self.come_to_rest(fence, supervisor)?,
                Ending::AtFault => return Err(self.stop_at_fault(supervisor)),
                Ending::Broken(failure) => return Err(failure),
            }
            self.time = fence.time;
            let is_over = rest_wanted || fence.time >= to;
            if !is_over || (self.clock.balancer.wants_a_plan() && fence.time < self.options.until) {
                self.replan()?;
            }
            if is_over {
                return Ok(fence.time);
            }
        }
    }

    fn commit(&mut self, horizon: Stamp) {
        for (worker, (desk, log)) in self.desks.iter_mut().zip(&mut self.logs).enumerate() {
            log.get_mut().commit(horizon, &mut desk.ledger);
            self.collector.take(desk.take_report(worker, horizon, log.get_mut().uncommitted));
        }
    }

    /// Commits what lies within the fence, and undoes what lies beyond it.
    fn come_to_rest(&mut self, fence: Stamp, supervisor: &mut dyn Supervisor) -> Result<(), Failure> {
        self.commit(fence.next());
        let (mut regions, mut split) = (Vec::new(), Vec::new());
        for (link, event, status) in self.logs.iter_mut().flat_map(|log| log.get_mut().unsettled()) {
            match event.to.region {
                region if self.placement.is_split(region) => split.push(Unchained::new(link, event, status)),
                region => regions.push(region),
            }
        }
        let (mut pending, mut frame) = (Vec::new(), self.options.frame());
        for id in regions {
            let (mut region, pool) = (self.world.region(id), self.placement.pool(id));
            if pool.len() == 1 {
                let tools = (self.logs[pool.start].get_mut(), &mut frame);
                self.desks[pool.start].keeper.roll_back(&mut region, |_, _| true, tools, &mut pending);
            }
            while self.logs[region.last().worker()]
                .get_mut()
                .undo_last(&mut region, |_, _| true, &mut pending)
                .is_some()
            {}
        }
        self.desks.iter_mut().for_each(|desk| desk.keeper.forget());
        // A split region's records are not chained.
        split.sort_unstable();
        for Unchained { event, link, .. } in split.into_iter().rev() {
            self.logs[link.worker()].get_mut().undo(link, &mut self.world.region(event.to.region), &mut pending);
        }
        for event in pending {
            self.world.for_each_message(event, |event| self.desks[self.placement.owner(&event)].pending.push(event));
        }

        // Each worker checks the horizons that it commits, but one worker's is enough to end a phase.
        let is_clean =
            self.logs.iter_mut().all(|log| log.get_mut().uncommitted == 0 && log.get_mut().first_fault().is_none());
        if !is_clean || self.next_time() <= fence.time {
            return Err(Failure::Synchronizer(format!(
                "committed time {} while earlier events were pending",
                fence.time
            )));
        }
        // Again, so that what was undone just now counts as wasted.
        self.commit(fence.next());
        self.collector.hand_on(fence.next(), supervisor);
        Ok(())
    }

    /// Hands on the output that precedes the first fault, and describes it.
    fn stop_at_fault(&mut self, supervisor: &mut dyn Supervisor) -> Failure {
        let faults = self.logs.iter_mut().filter_map(|log| log.get_mut().take_first_fault());
        let (event, repeat, cause) = faults.min().expect("a committed fault is never undone");
        let horizon = event.stamp().next();
        self.commit(horizon);
        self.collector.forget_rows_after(&event, repeat);
        self.collector.hand_on(horizon, supervisor);
        self.world.model().fault(&event, cause)
    }

    /// At rest, a time before which no event is due.
    pub fn next_time(&mut self) -> f64 {
        let firsts = self.desks.iter_mut().filter_map(|desk| desk.pending.peek().map(|event| event.time));
        firsts.fold(f64::INFINITY, f64::min)
    }

    /// How many workers the current plan has.
    pub fn workers(&self) -> u32 {
        self.placement.places().len() as u32
    }

    /// The counters after the committed events.
    pub fn counters(&self) -> Vec<i64> {
        self.collector.counters()
    }

    /// What each possible worker has done so far.
    pub fn figures(&self) -> &[WorkerFigures] {
        &self.collector.figures
    }

    /// At rest, has every entity draw itself, and hands over the marks. `since` is the time of the drawing before.
    pub fn draw(&mut self, since: f64, take: &mut dyn FnMut(&Mark)) -> Result<(), String> {
        let Some(api) = self.world.model().pictures_api else { return Ok(()) };
        let mut sketch = Sketch { entity: Default::default(), since, time: self.time, marks: RVec::new() };
        let model = self.world.shared_model();
        model.silenced(|| {
            for id in (0..model.regions()).map(RegionId) {
                let mut region = self.world.region(id);
                for seat in 0..region.seats() {
                    region
                        .draw(seat, api, &mut sketch)
                        .map_err(|panic| format!("{} {panic}", model.describe_entity(id.seat(seat))))?;
                    sketch.marks.iter().for_each(&mut *take);
                    sketch.marks.clear();
                }
            }
            Ok(())
        })
    }

    /// Ends the simulation, and gives its synchronizer back.
    pub fn into_sync(self) -> Synchronizer {
        self.sync
    }

    /// Whether any message or timer is pending.
    pub fn has_events(&mut self) -> bool {
        let mut found = !messages(&self.desks).is_ok_and(|messages| messages.is_empty());
        for region in (0..self.world.model().regions()).map(RegionId) {
            if !found {
                self.world.region(region).for_each_timer(|_| found = true);
            }
        }
        found
    }

    /// The sum of the committed events' fingerprints.
    fn fingerprints(&self) -> u64 {
        self.desks.iter().fold(self.earlier.fingerprints, |sum, desk| sum.wrapping_add(desk.ledger.digest))
    }

    /// A hash of every committed event, and of every entity's timers, stream and state.
    pub fn digest(&mut self) -> Result<u128, Failure> {
        let mut hasher = Xxh3Default::new();
        hasher.update(&self.fingerprints().to_le_bytes());
        let mut bytes = RVec::new();
        for id in (0..self.world.model().regions()).map(RegionId) {
            let seats = self.world.region(id).seats();
            bytes.extend_from_copy_slice(&seats.to_le_bytes());
            for seat in 0..seats {
                self.world.encode(id.seat(seat), &mut bytes)?;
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
