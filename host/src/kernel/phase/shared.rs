//! One stretch of parallel work: the threads, and what they share.

use std::ops::Range;
use std::thread;

use crossbeam::channel::{self, RecvTimeoutError};
use warphost_sdk::abi::sync::{Group, Place, Sharing};

use super::control::{Control, Ending, Logs};
use super::parcel::Parcel;
use super::queue::Queue;
use super::relay::Relay;
use crate::kernel::base::{Event, Failure};
use crate::kernel::comm::{Barrier, CoreAssignment, Horizon, Mailbox, Parker};
use crate::kernel::config::{Balance, Options};
use crate::kernel::engine::Monitor;
use crate::kernel::output::{ActivityIndicator, Report};
use crate::kernel::placement::Placement;
use crate::kernel::state::{EntityLocks, World};
use crate::kernel::worker::{Synchronizer, Worker, WorkerState};

/// A few microseconds' worth, for a worker that has a core to itself.
const SPINS: u32 = 256;
/// What a program's main thread usually has, so that a handler behaves as it would there.
pub const STACK_BYTES: usize = 8 << 20;

pub(crate) struct Phase<'a> {
    pub(crate) world: &'a World,
    pub(crate) placement: &'a Placement,
    pub(crate) logs: &'a Logs,
    pub(crate) options: &'a Options,
    pub(crate) control: Control,
    pub(crate) horizon: Horizon,
    pub(crate) parkers: Vec<Parker>,
    pub(crate) indicators: Vec<ActivityIndicator>,
    pub(crate) mailboxes: Vec<Mailbox<Event>>,
    /// Empty unless mail goes in parcels.
    pub(crate) parcels: Vec<Mailbox<Parcel>>,
    /// Whether the host measures the load, to move regions. Workers that take turns on a core gain nothing by that.
    pub(crate) is_balanced: bool,
    pub(crate) splits: EntityLocks,
    /// The one event set, if the workers share it.
    pub(crate) queue: Option<Queue>,
    /// The other ranks, if there are any. It stands in for `horizon` and `everyone`.
    pub(crate) relay: Option<Relay<'a>>,
    everyone: Barrier,
    /// Each pool's barrier, at the index of its leader.
    pools: Vec<Barrier>,
}

impl<'a> Phase<'a> {
    /// Taking the world as `&mut` makes the placement the only rule of who may enter a region.
    pub(crate) fn new(
        world: &'a mut World,
        placement: &'a Placement,
        logs: &'a Logs,
        options: &'a Options,
        control: Control,
    ) -> Self {
        let workers = placement.places();
        let has_cores = workers.len() / options.ranks.count() <= options.cores;
        let spins = if has_cores { SPINS } else { 0 };
        Self {
            relay: (!options.ranks.is_alone()).then(|| Relay::new(&options.ranks, options.threads as usize)),
            splits: EntityLocks::new(world, placement, options.ranks.own()),
            queue: (*placement.sharing() == Sharing::Queue).then(|| Queue::new(workers.len())),
            world,
            placement,
            logs,
            options,
            control,
            horizon: Horizon::new(),
            parkers: workers.iter().map(|_| Parker::new(spins)).collect(),
            indicators: workers.iter().map(|_| ActivityIndicator::new()).collect(),
            mailboxes: workers.iter().map(|_| Mailbox::new()).collect(),
            parcels: workers
                .iter()
                .filter(|_| *placement.sharing() == Sharing::Parcels)
                .map(|_| Mailbox::new())
                .collect(),
            is_balanced: options.policies.balance == Balance::Auto
                && placement.is_partitioned()
                && (has_cores || options.perturbation.is_some()),
            everyone: Barrier::new(),
            pools: workers.iter().map(|_| Barrier::new()).collect(),
        }
    }

    /// A group's barrier and its members, as seen from one worker.
    pub(crate) fn group(&self, group: Group, place: Place) -> (&Barrier, Range<usize>) {
        let leader = place.pool_leader.index();
        match group {
            Group::All => (&self.everyone, 0..place.workers as usize),
            Group::Pool => (&self.pools[leader], leader..leader + place.pool_size as usize),
        }
    }

    /// The workers that run in this process.
    pub(crate) fn local(&self) -> Range<usize> {
        let Range { start, end } = self.options.local();
        start..end.min(self.placement.places().len())
    }

    /// Moves the fence as early as it can go, on every rank. The caller has no log locked.
    pub(crate) fn lower_fence(&self) {
        self.control.lower_fence(self.logs, |own| self.relay.as_ref().map_or(own, |relay| relay.hold(self, own)));
    }

    pub(crate) fn halt(&self, ending: Ending) {
        self.control.halt(ending, &self.parkers);
    }

    fn work(&self, sync: &Synchronizer, place: Place, state: &mut WorkerState, report: &mut dyn FnMut(Report)) {
        let mut worker = Worker::new(self, place, state, report);
        let outcome = self.world.model().silenced(|| sync.run(&mut worker));
        worker.leave();
        if outcome.is_err() || !self.control.is_halted() {
            let how = outcome.err().unwrap_or_else(|| "ended its loop before it was told to".into());
            self.halt(Ending::Broken(Failure::Synchronizer(how)));
        }
    }

    /// Runs the workers until they halt, and returns why. Mail that was still in flight is on its receiver's desk
    /// afterwards.
    pub(crate) fn run(&self, sync: &Synchronizer, workers_states: &mut [WorkerState], monitor: &mut Monitor) -> Ending {
        let swap_queue = |state: &mut WorkerState| {
            self.queue.iter().for_each(|queue| std::mem::swap(&mut queue.lock().pending, &mut state.pending));
        };
        swap_queue(&mut workers_states[0]);
        match *self.placement.places() {
            [only] if self.options.is_inline => self.work(sync, only, &mut workers_states[0], &mut |report| {
                monitor.receive(Some(report));
                monitor.tick_if_due();
            }),
            _ => self.run_threads(sync, workers_states, monitor),
        }
        swap_queue(&mut workers_states[0]);
        let own = self.control.ending().expect("a worker that returns has seen a halt, or makes one");
        let ending = self.relay.iter().fold(own, |own, relay| relay.close(self, own));
        for (worker, (state, mailbox)) in workers_states.iter_mut().zip(&self.mailboxes).enumerate() {
            let (mut mail, mut parcels) = (Vec::new(), Vec::new());
            mailbox.collect(&mut mail);
            self.parcels.get(worker).inspect(|mailbox| mailbox.collect(&mut parcels));
            for event in mail.into_iter().chain(parcels.into_iter().flat_map(|parcel| parcel.mail)) {
                self.world.unwrap_mail(event, worker, self.placement, |event| state.pending.push(event));
            }
        }
        ending
    }

    fn run_threads(&self, sync: &Synchronizer, workers_states: &mut [WorkerState], monitor: &mut Monitor) {
        let (places, workers_states) = (&self.placement.places()[self.local()], &mut workers_states[self.local()]);
        // Bounded, so that workers slow down when output cannot be written as fast as it is made.
        let (reports, inbox) = channel::bounded(2 * places.len());
        let cores = &CoreAssignment::default();
        thread::scope(|scope| {
            for (state, &place) in workers_states.iter_mut().zip(places) {
                let reports = reports.clone();
                let mut report =
                    move |report| reports.send(report).expect("the supervisor listens until every worker has left");
                let builder = thread::Builder::new().name(format!("worker {}", place.id.0)).stack_size(STACK_BYTES);
                let work = move || {
                    if places.len() > 1 {
                        cores.take_one();
                    }
                    self.work(sync, place, state, &mut report);
                };
                if let Err(error) = builder.spawn_scoped(scope, work) {
                    self.halt(Ending::Broken(Failure::Aborted(format!("cannot start a thread: {error}"))));
                }
            }
            drop(reports);
            loop {
                match inbox.recv_deadline(monitor.next_tick()) {
                    Ok(report) => monitor.receive(Some(report)),
                    Err(RecvTimeoutError::Timeout) => monitor.receive(None),
                    Err(RecvTimeoutError::Disconnected) => return,
                }
                monitor.tick_if_due();
            }
        });
    }
}
