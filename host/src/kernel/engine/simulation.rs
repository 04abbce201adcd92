//! A run from set-up to its end: phases, and what happens at rest between them.

use std::sync::Arc;

use crossbeam::utils::CachePadded;
use parking_lot::Mutex;
use warphost_sdk::abi::{RegionId, Stamp, WorkerId};

use super::monitor::{Clock, Monitor};
use super::plan::{Measured, Planner};
use super::ranks::{EndNotice, RankStatus, Request, ship};
use super::saved_run::{SavedRun, Totals, read_image};
use super::setup::{MemoryCheck, SetupProgress, set_up};
use super::switch::{first_plan, tuner_for};
use crate::kernel::base::{AntiMessages, Event, Failure};
use crate::kernel::config::Options;
use crate::kernel::model::Model;
use crate::kernel::output::{Collector, CommitBuffer, Counts, Supervisor, WorkerFigures};
use crate::kernel::phase::{Control, Ending, Phase, Traffic};
use crate::kernel::placement::{MAX_THREADS, Placement};
use crate::kernel::policy::{AutoTuner, Choice};
use crate::kernel::rollback::{Log, SplitRecord, StateSaver};
use crate::kernel::state::World;
use crate::kernel::worker::{Lineup, Synchronizer, WorkerState};

/// A model's entities and pending events, under a synchronizer.
///
/// Of several ranks, each makes one. The leader uses its own as if it were alone, and the others [follow](Self::follow).
pub struct Simulation {
    pub(super) syncs: Vec<Synchronizer>,
    /// Which of them runs.
    pub(super) choice: Choice,
    /// What its plan was made from.
    pub(super) measured: Measured,
    /// The wall time of the phases before that plan, and the events committed in them.
    pub(super) planned_at: (f64, u64),
    pub(super) options: Options,
    pub(super) planner: Planner,
    pub(super) placement: Placement,
    pub(super) workers_states: Vec<WorkerState>,
    pub(super) logs: Vec<CachePadded<Mutex<Log>>>,
    pub(super) collector: Collector,
    pub(super) world: World,
    /// The time of the last rest.
    pub(super) time: f64,
    /// What was done before the image that this started from, if any.
    pub(super) earlier: Totals,
    pub(super) clock: Clock,
    /// Why the run cannot go on, once it has failed.
    pub(super) failure: Option<Failure>,
    /// The other ranks, as of the last rest.
    pub(super) others: Vec<RankStatus>,
    pub(super) traffic: Traffic,
    pub(super) _end_notice: EndNotice,
}

/// At rest, the pending messages that no anti-message cancels, in no order.
pub(super) fn messages(workers_states: &[WorkerState]) -> Result<Vec<&Event>, Failure> {
    let pending = workers_states.iter().flat_map(|state| state.pending.iter());
    let (antis, mut messages): (Vec<&Event>, Vec<&Event>) =
        pending.filter(|event| event.timer().is_none()).partition(|event| event.is_anti());
    let mut antis: AntiMessages = antis.into_iter().cloned().collect();
    messages.retain(|message| !antis.cancels(message));
    match antis.left().next() {
        Some(_) => Err(Failure::Synchronizer("cancelled a message that it had never delivered".into())),
        None => Ok(messages),
    }
}

/// A desk for each worker's events. Sorting many into their sets waits for memory, so that is done side by side.
fn workers_states(events: Vec<Vec<Event>>, state: impl Fn(Vec<Event>) -> WorkerState + Sync) -> Vec<WorkerState> {
    const MANY: usize = 1 << 16;
    if events.iter().filter(|own| own.len() >= MANY).count() < 2 {
        return events.into_iter().map(state).collect();
    }
    std::thread::scope(|scope| {
        let start = |events: Vec<Event>| match events.len() {
            ..MANY => Ok(state(events)),
            _ => Err(scope.spawn(|| state(events))),
        };
        let builders: Vec<_> = events.into_iter().map(start).collect();
        let finish =
            |builder: std::thread::ScopedJoinHandle<WorkerState>| builder.join().expect("no plugin's code runs there");
        builders.into_iter().map(|state| state.unwrap_or_else(finish)).collect()
    })
}

impl Simulation {
    /// Sets the model up, or goes on from an image that fits its [`Shape`](super::Shape). `check` hears what share of
    /// the entities is done, and may object that they will not fit.
    pub fn new(
        model: Arc<Model>,
        lineup: impl Into<Lineup>,
        options: Options,
        image: Option<SavedRun>,
        check: MemoryCheck,
    ) -> Result<Self, Failure> {
        assert!((1..=MAX_THREADS).contains(&options.workers()) && options.max_generation < u32::MAX - 1);
        let (planner, ranks) = (Planner::new(&model, &options), &options.ranks);
        let (mut lineup, blocks) = (lineup.into(), planner.blocks);
        let mut tuner = tuner_for(&lineup, &model, &options);
        let (choice, placement) = first_plan(&planner, &mut lineup.syncs, tuner.as_mut(), options.threads)?;

        let (mut world, mut entities) = (ranks.agree(World::new(model.clone()))?, 0);
        for (_, regions) in placement.runs().filter(|run| run.0 == ranks.own()) {
            entities += world.entities_before(RegionId(regions.end)) - world.entities_before(RegionId(regions.start));
            world.expect(regions);
        }
        let commits = || CommitBuffer::new(blocks, &options, model.counters().len());
        let (mut events, local) = (vec![Vec::new(); options.workers() as usize], options.local());
        let mut collector = Collector::new(&options, model.counters().len());
        let mut keep = |event: Event| {
            if !event.is_timer_after(options.until) {
                events[placement.owner(&event)].push(event);
            }
        };
        let mut progress = SetupProgress::new(entities, check);
        let (earlier, filled) = if let Some(SavedRun { totals, bytes }) = image {
            collector.skip_to(totals.time, totals.statistics.events_committed, &totals.counters);
            let read =
                read_image(bytes, &mut world, |id| placement.rank_of(id) == ranks.own(), &mut progress, &mut keep);
            (totals, read.map_err(|failure| (RegionId(0), failure)))
        } else {
            let (mut output, own) = (commits(), placement.regions_of(ranks.own(), 0));
            let filled = model.silenced(|| set_up(&mut world, own, &options, &mut output, &mut progress, &mut keep));
            collector.take(output.take_report(local.start, Stamp::ZERO, Counts::default()));
            (Totals::default(), filled)
        };
        if let Some((_, failure)) = ranks.gather(filled.err()).into_iter().flatten().min_by_key(|(id, _)| *id) {
            return Err(failure);
        }
        collector.take_forwarded();
        collector.order_setup();
        let foreign = events.iter_mut().enumerate().filter(|(worker, _)| !local.contains(worker));
        let foreign = foreign.flat_map(|(_, events)| std::mem::take(events)).collect();
        ship(ranks, &placement, foreign, |owner, event| events[owner].push(event));

        let mut simulation = Self {
            workers_states: workers_states(events, |events| {
                WorkerState::new(events, commits(), StateSaver::new(options.policies, &model, options.perturbation))
            }),
            logs: (0..options.workers()).map(|id| Mutex::new(Log::new(WorkerId(id), &model)).into()).collect(),
            clock: Clock::new(options.workers(), tuner),
            _end_notice: EndNotice(ranks.clone()),
            syncs: lineup.syncs,
            choice,
            measured: Measured::default(),
            planned_at: (0.0, collector.committed()),
            options,
            planner,
            placement,
            collector,
            world,
            time: earlier.time,
            earlier,
            failure: None,
            others: Vec::new(),
            traffic: Traffic::default(),
        };
        simulation.commit(Stamp { time: simulation.time, generation: 0 });
        simulation.gather_statuses(true, || 0);
        let now = simulation.reading();
        simulation.clock.tuner.iter_mut().for_each(|tuner| tuner.note_switch(now, None));
        simulation.arrange_event_sets();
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
            self.call_all(&Request::Phase(to));
            let is_over = self.run_phase(to, supervisor)? || self.time >= to;
            if let Some(choice) =
                self.clock.tuner.as_ref().and_then(AutoTuner::wanted).filter(|_| self.time < self.options.until)
            {
                self.call_all(&Request::Switch(choice));
                self.switch(choice)?;
            } else if !is_over || (self.clock.balancer.wants_a_plan() && self.time < self.options.until) {
                self.call_all(&Request::Replan);
                self.replan()?;
            }
            if is_over {
                return Ok(self.time);
            }
        }
    }

    /// Runs until the next rest, and returns whether the supervisor asked for it. All ranks fail alike.
    pub(super) fn run_phase(&mut self, to: f64, supervisor: &mut dyn Supervisor) -> Result<bool, Failure> {
        self.logs[0].get_mut().final_time = self.time;
        let control = Control::new(to, supervisor.allowance());
        let phase = Phase::new(&mut self.world, &self.placement, &self.logs, &self.options, control);
        let mut monitor = Monitor::new(&phase, &mut self.collector, supervisor, &mut self.clock);
        let (ending, rest_wanted) =
            (phase.run(&self.syncs[self.choice.sync], &mut self.workers_states, &mut monitor), monitor.finish());
        let fence = phase.control.fence();
        phase.relay.iter().for_each(|relay| self.traffic += relay.traffic());
        drop(phase);
        match ending {
            Ending::AtFence => self.come_to_rest(fence, supervisor)?,
            Ending::AtFault => return Err(self.stop_at_fault(supervisor)),
            Ending::Broken(failure) => {
                self.gather_statuses(false, || supervisor.peak_bytes());
                return Err(self.blame(failure));
            }
        }
        self.time = fence.time;
        Ok(rest_wanted)
    }

    fn commit(&mut self, horizon: Stamp) {
        for worker in self.options.local() {
            let (state, log) = (&mut self.workers_states[worker], self.logs[worker].get_mut());
            log.commit(horizon, &mut state.commits);
            self.collector.take(state.take_report(worker, horizon, log.uncommitted));
        }
    }

    /// Commits what lies within the fence, and undoes what lies beyond it.
    fn come_to_rest(&mut self, fence: Stamp, supervisor: &mut dyn Supervisor) -> Result<(), Failure> {
        self.commit(fence.next());
        let (mut regions, mut split) = (Vec::new(), Vec::new());
        for (record_id, event, status) in self.logs.iter_mut().flat_map(|log| log.get_mut().unsettled()) {
            match event.to.region {
                region if self.placement.is_split(region) => split.push(SplitRecord::new(record_id, event, status)),
                region => regions.push(region),
            }
        }
        let (mut pending, mut frame) = (Vec::new(), self.options.frame());
        for id in regions {
            let (mut region, pool) = (self.world.region(id), self.placement.pool(id));
            if pool.len() == 1 {
                let tools = (self.logs[pool.start].get_mut(), &mut frame);
                self.workers_states[pool.start].saver.roll_back(&mut region, |_, _| true, tools, &mut pending);
            }
            while self.logs[region.last().worker()]
                .get_mut()
                .undo_last(&mut region, |_, _| true, &mut pending)
                .is_some()
            {}
        }
        self.workers_states.iter_mut().for_each(|state| state.saver.forget());
        // A split region's records are not chained.
        split.sort_unstable();
        for SplitRecord { event, record_id, .. } in split.into_iter().rev() {
            self.logs[record_id.worker()].get_mut().undo(
                record_id,
                &mut self.world.region(event.to.region),
                &mut pending,
            );
        }
        let mut messages = Vec::new();
        pending.into_iter().for_each(|event| self.world.for_each_message(event, |message| messages.push(message)));
        ship(&self.options.ranks, &self.placement, messages, |owner, event| {
            self.workers_states[owner].pending.push(event)
        });
        // Again, so that what was undone just now counts as wasted.
        self.commit(fence.next());

        // Each worker checks the horizons that it commits, but one worker's is enough to end a phase.
        let is_clean =
            self.logs.iter_mut().all(|log| log.get_mut().uncommitted == 0 && log.get_mut().first_fault().is_none());
        self.gather_statuses(is_clean, || supervisor.peak_bytes());
        if !is_clean || self.others.iter().any(|status| !status.is_clean) || self.next_time() <= fence.time {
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
        let faults = self.logs.iter_mut().filter_map(|log| log.get_mut().take_first_fault());
        let faults = self.options.ranks.gather(faults.min()).into_iter().flatten();
        let (event, repeat, cause) = faults.min().expect("a committed fault is never undone");
        let horizon = event.stamp().next();
        self.commit(horizon);
        self.gather_statuses(false, || supervisor.peak_bytes());
        self.collector.forget_rows_after(&event, repeat);
        self.collector.hand_on(horizon, supervisor);
        self.world.model().fault(&event, cause)
    }

    /// At rest, a time before which no event is due.
    pub fn next_time(&mut self) -> f64 {
        let firsts = self.workers_states.iter_mut().filter_map(|state| state.pending.peek().map(|event| event.time));
        firsts.chain(self.others.iter().map(|status| status.next_time)).fold(f64::INFINITY, f64::min)
    }

    /// How many workers the current plan has on each rank; or, if the host chooses, the plan that has run the longest.
    pub fn workers(&self) -> u32 {
        let current = (self.placement.places().len() / self.options.ranks.count()) as u32;
        self.logbook().map_or(current, |logbook| logbook.stints[0].threads)
    }

    /// The counters after the committed events.
    pub fn counters(&self) -> Vec<i64> {
        self.collector.counters()
    }

    /// What each possible worker has done so far.
    pub fn figures(&self) -> &[WorkerFigures] {
        &self.collector.figures
    }

    /// Ends the simulation, and gives its synchronizer back.
    pub fn into_sync(mut self) -> Synchronizer {
        self.syncs.swap_remove(self.choice.sync)
    }
}
