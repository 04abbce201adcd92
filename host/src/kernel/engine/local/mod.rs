//! This process's share of a run: its entities, their pending events, and its workers' states and logs.

mod migration;
mod portions;
mod rest;

use std::ops::Range;
use std::sync::Arc;

use crossbeam::utils::CachePadded;
use parking_lot::Mutex;
pub(crate) use portions::FinalOutput;
use warphost_sdk::abi::sync::Sharing;

use super::filling::{Filling, MemoryCheck, SavedBytes};
use super::monitor::Monitor;
use super::peers::ship;
use super::threads::run_workers;
use crate::kernel::base::{Event, Failure, RegionId, Stamp};
use crate::kernel::config::{Balance, Options, Perturbation};
use crate::kernel::model::Model;
use crate::kernel::output::{ActivityIndicator, Collector, CommitBuffer, Counts, Statistics, Supervisor, Traffic};
use crate::kernel::pending::{FirstEvents, PendingEvents};
use crate::kernel::phase::{Communicator, Control, Ending, Phase, Queue};
use crate::kernel::placement::Placement;
use crate::kernel::rollback::{Log, StateSaver};
use crate::kernel::state::{SharedWorld, World};
use crate::kernel::worker::{Synchronizer, WorkerState};
use crate::statistics::Observations;

/// This rank's entities, pending events, worker states and logs.
pub(crate) struct LocalRank {
    options: Options,
    world: World,
    pending: PendingEvents,
    /// `workers` and `logs` have an entry for each worker that a plan may have, on any rank.
    workers: Vec<WorkerState>,
    logs: Vec<CachePadded<Mutex<Log>>>,
    traffic: Traffic,
}

impl LocalRank {
    /// Fills this rank's regions, from a saved run's bytes or else by setting the model up. The output of set-up goes
    /// to the collector. If any rank fails, all do, with the failure of the lowest region.
    pub(crate) fn new(
        model: &Arc<Model>,
        placement: &Placement,
        options: &Options,
        saved: Option<SavedBytes>,
        collector: &mut Collector,
        check: MemoryCheck,
    ) -> Result<Self, Failure> {
        let ranks = &options.ranks;
        let mut world = ranks.agree(World::new(model.clone()))?;
        let (mut events, mut foreign) = (FirstEvents::new(placement, options.workers()), Vec::new());
        let keep = &mut |event: Event| match placement.rank_of(event.to.region) {
            _ if event.is_timer_after(options.until) => {}
            rank if rank == ranks.own() => events.push(event),
            _ => foreign.push(event),
        };
        let commits = || CommitBuffer::new(placement.blocks, options, model, collector.measurements.warm_up);
        let mut workers: Vec<WorkerState> =
            (0..options.workers()).map(|id| WorkerState::new(commits(), StateSaver::new(options, model, id))).collect();
        let filling = Filling { world: &mut world, placement, options, keep };
        let output = &mut workers[options.local().start].commits;
        let filled = model.silenced(|| match saved {
            Some(bytes) => filling.read(bytes, output, check).map_err(|failure| (RegionId(0), failure)),
            None => filling.set_up(output, check),
        });
        collector.take(output.take_report(options.local().start, Stamp::ZERO, Counts::default()));
        if let Some((_, failure)) = ranks.gather(filled.err()).into_iter().flatten().min_by_key(|(id, _)| *id) {
            return Err(failure);
        }
        collector.take_forwarded();
        collector.order_setup();
        ship(ranks, placement, foreign).into_iter().for_each(|event| events.push(event));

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

    /// Runs the workers from one time towards a fence. Returns why they stopped, and where the fence then stood. Mail
    /// that was still in flight is in its receiver's event set afterwards.
    pub(crate) fn run_phase(
        &mut self,
        span: Range<f64>,
        sync: &Synchronizer,
        monitor: &mut Monitor,
        supervisor: &mut dyn Supervisor,
    ) -> (Ending, Stamp) {
        self.logs[0].get_mut().make_final(Stamp { time: span.start, generation: 0 });
        let (options, logs, (placement, sets, queued)) = (&self.options, &self.logs[..], self.pending.lend());
        let (count, has_cores) = (sets.len(), sets.len() / options.ranks.count() <= options.cores);
        let world = &SharedWorld::new(&mut self.world, placement, options.ranks.own());
        let control = &Control::new(span.end, supervisor.allowance(), count, has_cores);
        let comm = &Communicator::new(world, placement, control, logs, options);
        let indicators = &Vec::from_iter((0..count).map(|_| ActivityIndicator::default()));
        let queue = (*placement.sharing() == Sharing::Queue).then(|| Queue::new(count, std::mem::take(queued)));
        // Workers that take turns on a core gain nothing from balancing.
        let is_balanced = options.policies.balance == Balance::Auto
            && placement.is_partitioned()
            && Perturbation::new(options, 0).pays(has_cores);
        let phase =
            &Phase { world, placement, logs, options, control, comm, indicators, queue: queue.as_ref(), is_balanced };

        let workers = sets.into_iter().zip(&mut self.workers).take(comm.local().end).skip(comm.local().start).collect();
        monitor.begin_phase(phase);
        run_workers(phase, sync, workers, &mut |report| monitor.receive(report, phase, supervisor));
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

    /// The stamp of this rank's first pending event with the worker that has it, if there is such an event.
    pub(crate) fn first_pending(&mut self) -> Option<(Stamp, usize)> {
        self.pending.first()
    }

    /// The time of the latest event that this rank has committed, if it has committed any.
    pub(crate) fn last_event_time(&self) -> Option<f64> {
        self.workers.iter().filter_map(|worker| worker.commits.last_event_time()).reduce(f64::max)
    }

    /// What this rank's workers have done since the simulation was made.
    pub(crate) fn statistics(&self) -> Statistics {
        let own = Statistics { states_rebuilt: self.world.rebuilt(), traffic: self.traffic, ..Default::default() };
        self.workers.iter().fold(own, |total, worker| total.plus(&worker.statistics()))
    }

    /// What each of this rank's workers has observed for each statistic.
    pub(crate) fn observations(&self) -> Vec<&[Observations]> {
        self.workers[self.options.local()].iter().map(|worker| worker.commits.observations()).collect()
    }

    /// The sum of the fingerprints of the events that this rank has committed.
    pub(crate) fn fingerprints(&self) -> u64 {
        self.workers.iter().fold(0, |sum, worker| sum.wrapping_add(worker.commits.fingerprints()))
    }
}
