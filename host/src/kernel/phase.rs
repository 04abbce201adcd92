//! One stretch of parallel work: the threads, what they share, and the loop that supervises them.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam::channel::{self, Receiver, RecvTimeoutError};
use warphost_sdk::abi::sync::{Group, Place};

use super::collector::Collector;
use super::control::{Control, Ending, Logs};
use super::event::Event;
use super::failure::Failure;
use super::ledger::Report;
use super::placement::Placement;
use super::simulation::Options;
use super::supervisor::{Directive, Progress, Supervisor};
use super::synchronizer::Synchronizer;
use super::threads::{Barrier, Bell, Horizon, Mailbox};
use super::worker::{Desk, Worker};
use super::world::World;

/// How often the supervisor looks at the run.
const TICK: Duration = Duration::from_millis(5);
/// A few microseconds' worth, for a worker that has a core to itself.
const SPINS: u32 = 256;
/// What a program's main thread usually has, so that a handler behaves as it would there.
const STACK_BYTES: usize = 8 << 20;

pub(crate) struct Phase<'a> {
    pub(crate) world: &'a World,
    pub(crate) placement: &'a Placement,
    pub(crate) logs: &'a Logs,
    pub(crate) options: &'a Options,
    pub(crate) control: Control,
    pub(crate) horizon: Horizon,
    pub(crate) bells: Vec<Bell>,
    pub(crate) mailboxes: Vec<Mailbox<Event>>,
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
        let spins = if workers.len() <= options.cores { SPINS } else { 0 };
        Self {
            world,
            placement,
            logs,
            options,
            control,
            horizon: Horizon::new(),
            bells: workers.iter().map(|_| Bell::new(spins)).collect(),
            mailboxes: workers.iter().map(|_| Mailbox::new()).collect(),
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

    pub(crate) fn halt(&self, ending: Ending) {
        self.control.halt(ending, &self.bells);
    }

    /// Runs the workers until they halt. Returns why, and whether the supervisor asked for a rest. Mail that was still
    /// in flight is on its receiver's desk afterwards. `last_tick` outlasts the phase, which may be shorter than a tick.
    pub(crate) fn run(
        &self,
        sync: &Synchronizer,
        desks: &mut [Desk],
        collector: &mut Collector,
        supervisor: &mut dyn Supervisor,
        last_tick: &mut Instant,
    ) -> (Ending, bool) {
        let places = self.placement.places();
        // Bounded, so that workers slow down when output cannot be written as fast as it is made.
        let (reports, inbox) = channel::bounded(2 * places.len());
        let rest_wanted = thread::scope(|scope| {
            for (desk, &place) in desks.iter_mut().zip(places) {
                let reports = reports.clone();
                let work = move || {
                    let mut worker = Worker::new(self, place, desk, reports);
                    let outcome = self.world.model().silenced(|| sync.run(&mut worker));
                    worker.leave();
                    if outcome.is_err() || !self.control.is_halted() {
                        let how = outcome.err().unwrap_or_else(|| "ended its loop before it was told to".into());
                        self.halt(Ending::Broken(Failure::Synchronizer(how)));
                    }
                };
                let builder = thread::Builder::new().name(format!("worker {}", place.id.0)).stack_size(STACK_BYTES);
                if let Err(error) = builder.spawn_scoped(scope, work) {
                    self.halt(Ending::Broken(Failure::Aborted(format!("cannot start a thread: {error}"))));
                }
            }
            drop(reports);
            self.supervise(&inbox, collector, supervisor, last_tick)
        });
        for (desk, mailbox) in desks.iter_mut().zip(&self.mailboxes) {
            let mut mail = Vec::new();
            mailbox.collect(&mut mail);
            mail.into_iter().for_each(|event| desk.pending.push(event));
        }
        (self.control.ending().expect("a worker that returns has seen a halt, or makes one"), rest_wanted)
    }

    fn supervise(
        &self,
        inbox: &Receiver<Report>,
        collector: &mut Collector,
        supervisor: &mut dyn Supervisor,
        last_tick: &mut Instant,
    ) -> bool {
        let workers = self.placement.places().len();
        let tick = if self.options.perturbation.is_some() { TICK / 20 } else { TICK };
        let mut rest_wanted = false;
        loop {
            match inbox.recv_deadline(*last_tick + tick) {
                Ok(report) => {
                    let before = collector.horizon(workers);
                    collector.take(report);
                    if collector.horizon(workers) > before {
                        collector.hand_on(collector.horizon(workers), supervisor);
                    }
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return rest_wanted,
            }
            if last_tick.elapsed() >= tick {
                let time = collector.horizon(workers).time.min(self.options.until);
                match supervisor.tick(Progress { time, committed: collector.committed() }) {
                    Directive::Proceed => {}
                    Directive::Rest => {
                        rest_wanted = true;
                        self.control.lower_fence(self.logs);
                    }
                    Directive::Abort(message) => self.halt(Ending::Broken(Failure::Aborted(message))),
                }
                self.control.allowance.store(supervisor.allowance(), Relaxed);
                self.control.ticks.fetch_add(1, Relaxed);
                *last_tick = Instant::now();
            }
        }
    }
}
