//! This process's share of a run: its entities, their pending events, and its workers' states and logs.

mod migration;
mod portions;
mod rest;

use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

use crossbeam::utils::CachePadded;
use parking_lot::Mutex;
use warphost_sdk::abi::sync::Sharing;
use warphost_sdk::abi::{RegionId, Stamp};

use super::monitor::Monitor;
use super::peers::ship;
use super::saved_run::read_saved_run;
use super::setup::{MemoryCheck, SetupProgress, set_up};
use super::threads::run_workers;
use crate::kernel::base::{Event, Failure};
use crate::kernel::config::{Balance, Options, Perturbation};
use crate::kernel::model::Model;
use crate::kernel::output::{ActivityIndicator, Collector, CommitBuffer, Counts, Statistics, Supervisor, Traffic};
use crate::kernel::pending::{FirstEvents, PendingEvents};
use crate::kernel::phase::{Communicator, Control, Ending, Phase, Queue};
use crate::kernel::placement::Placement;
use crate::kernel::rollback::{Log, StateSaver};
use crate::kernel::state::{SharedWorld, World};
use crate::kernel::worker::{Synchronizer, WorkerState};

pub(crate) struct LocalRank {
    options: Options,
    world: World,
    pending: PendingEvents,
    /// These two have an entry for each worker that a plan may have, on any rank.
    workers: Vec<WorkerState>,
    logs: Vec<CachePadded<Mutex<Log>>>,
    traffic: Traffic,
}

impl LocalRank {
    /// Fills this rank's regions, from a saved run's bytes or else by setting the model up. The output of set-up goes to
    /// the collector. If any rank fails, all do, with the failure of the lowest region.
    pub(crate) fn new(
        model: &Arc<Model>,
        placement: &Placement,
        options: &Options,
        saved: Option<&mut dyn Read>,
        collector: &mut Collector,
        check: MemoryCheck,
    ) -> Result<Self, Failure> {
        let ranks = &options.ranks;
        let (mut world, mut entities) = (ranks.agree(World::new(model.clone()))?, 0);
        for (_, regions) in placement.runs().filter(|run| run.0 == ranks.own()) {
            entities += world.entities_before(RegionId(regions.end)) - world.entities_before(RegionId(regions.start));
            world.expect(regions);
        }
        let (mut events, mut foreign) = (FirstEvents::new(placement, options.workers()), Vec::new());
        let is_own = |id| placement.rank_of(id) == ranks.own();
        let mut keep = |event: Event| match is_own(event.to.region) {
            _ if event.is_timer_after(options.until) => {}
            true => events.push(event),
            false => foreign.push(event),
        };
        let (mut progress, commits) = (SetupProgress::new(entities, check), || {
            CommitBuffer::new(placement.blocks, options, model.counters().len())
        });
        let filled = if let Some(bytes) = saved {
            read_saved_run(bytes, &mut world, is_own, &mut progress, &mut keep)
                .map_err(|failure| (RegionId(0), failure))
        } else {
            let (mut output, own) = (commits(), placement.regions_of(ranks.own(), 0));
            let filled = model.silenced(|| set_up(&mut world, own, options, &mut output, &mut progress, &mut keep));
            collector.take(output.take_report(options.local().start, Stamp::ZERO, Counts::default()));
            filled
        };
        if let Some((_, failure)) = ranks.gather(filled.err()).into_iter().flatten().min_by_key(|(id, _)| *id) {
            return Err(failure);
        }
        collector.take_forwarded();
        collector.order_setup();
        ship(ranks, placement, foreign).into_iter().for_each(|event| events.push(event));

        let worker =
            |id| WorkerState::new(commits(), StateSaver::new(options.policies, model, Perturbation::new(options, id)));
        let workers = (0..options.workers().into()).map(worker).collect();
        let logs = (0..options.workers() as usize).map(|id| Mutex::new(Log::new(id, model)).into()).collect();
        Ok(Self { options: options.clone(), world, pending: events.sort(), workers, logs, traffic: Traffic::default() })
    }

    /// The rank's entities and its pending events.
    pub(crate) fn contents(&mut self) -> (&mut World, &PendingEvents) {
        (&mut self.world, &self.pending)
    }

    pub(crate) fn placement(&self) -> &Placement {
        self.pending.placement()
    }

    /// Runs the workers from one time towards a fence. Returns why they stopped, and where the fence then stood. Mail that
    /// was still in flight is in its receiver's event set afterwards.
    pub(crate) fn run_phase(
        &mut self,
        span: Range<f64>,
        sync: &Synchronizer,
        monitor: &mut Monitor,
        supervisor: &mut dyn Supervisor,
    ) -> (Ending, Stamp) {
        self.logs[0].get_mut().final_time = span.start;
        let (options, logs, (placement, sets, queued)) = (&self.options, &self.logs[..], self.pending.lend());
        let (count, has_cores) = (sets.len(), sets.len() / options.ranks.count() <= options.cores);
        let world = &SharedWorld::new(&mut self.world, placement, options.ranks.own());
        let control = &Control::new(span.end, supervisor.allowance(), count, has_cores);
        let comm = &Communicator::new(world, placement, control, logs, options);
        let indicators = &Vec::from_iter((0..count).map(|_| ActivityIndicator::new()));
        let queue = (*placement.sharing() == Sharing::Queue).then(|| Queue::new(count, std::mem::take(queued)));
        // Workers that take turns on a core gain nothing from balancing.
        let is_balanced = options.policies.balance == Balance::Auto
            && placement.is_partitioned()
            && Perturbation::new(options, 0).pays(has_cores);
        let phase =
            &Phase { world, placement, logs, options, control, comm, indicators, queue: queue.as_ref(), is_balanced };

        let workers = sets.into_iter().zip(&mut self.workers).take(comm.local().end).skip(comm.local().start).collect();
        monitor.begin_phase(phase);
        run_workers(phase, sync, workers, monitor, supervisor);
        let mut in_flight = Vec::new();
        let (ending, traffic) = comm.close(|message| in_flight.push(message));
        monitor.end_phase(phase);
        queue.into_iter().for_each(|queue| *queued = queue.into_events());
        in_flight.into_iter().for_each(|message| self.pending.push(message));
        self.traffic += traffic;
        (ending, control.fence())
    }

    /// Sends events to their event sets, on whichever rank. All ranks call it.
    fn distribute(&mut self, events: Vec<Event>) {
        ship(&self.options.ranks, self.placement(), events).into_iter().for_each(|event| self.pending.push(event));
    }

    /// The time of this rank's first pending event, or infinity.
    pub(crate) fn next_time(&mut self) -> f64 {
        self.pending.next_time()
    }

    /// What this rank's workers have done since the simulation was made.
    pub(crate) fn statistics(&self) -> Statistics {
        let own = Statistics { states_rebuilt: self.world.rebuilt(), traffic: self.traffic, ..Default::default() };
        self.workers.iter().fold(own, |total, worker| total.plus(&worker.statistics()))
    }

    /// The sum of the fingerprints of the events that this rank has committed.
    pub(crate) fn fingerprints(&self) -> u64 {
        self.workers.iter().fold(0, |sum, worker| sum.wrapping_add(worker.commits.fingerprints()))
    }
}
