//! Running a phase's workers, each on a thread of its own, while the calling thread supervises.

use std::sync::OnceLock;
use std::thread;
use std::time::Instant;

use crossbeam::channel::{self, RecvTimeoutError};

use crate::kernel::base::Failure;
use crate::kernel::comm::CoreAssignment;
use crate::kernel::output::Report;
use crate::kernel::pending::OwnEvents;
use crate::kernel::phase::Phase;
use crate::kernel::worker::{Core, Synchronizer, Worker, WorkerState};

/// The size of a worker's stack. A program's main thread usually has as much, so a handler behaves as it would there.
pub const STACK_BYTES: usize = 8 << 20;

/// A function that calls the whole body of a worker's thread.
type Wrapper = fn(&mut dyn FnMut());

static WRAPPER: OnceLock<Wrapper> = OnceLock::new();

/// Has every later worker thread of the process do its work inside `wrapper`. Only the first call counts.
pub(crate) fn wrap_workers(wrapper: Wrapper) {
    let _ = WRAPPER.set(wrapper);
}

/// Takes a worker's report, or none, on the supervising thread. Returns when it wants to be called again at the latest.
pub(crate) type Inbox<'a> = &'a mut dyn FnMut(Option<Report>) -> Instant;

/// What a worker borrows for a phase: its event set, and the state that it keeps between phases.
type WorkerParts<'a> = (OwnEvents<'a>, &'a mut WorkerState);

/// Runs the synchronizer's loop for one worker.
fn work<'a>(sync: &Synchronizer, core: Core<'a>, send_report: &'a mut dyn FnMut(Report)) {
    let (phase, mut worker) = (core.phase, Worker::new(core, send_report));
    let outcome = phase.world.model().silenced(|| sync.run(&mut worker));
    worker.leave();
    if outcome.is_err() || !phase.control.is_halted() {
        phase.reject(outcome.err().unwrap_or_else(|| "ended its loop before it was told to".into()));
    }
}

/// Runs this rank's workers until they halt.
pub(crate) fn run_workers(phase: &Phase, sync: &Synchronizer, mut workers: Vec<WorkerParts>, inbox: Inbox) {
    if let ([(events, state)], 1, true) = (&mut workers[..], phase.placement.places().len(), phase.options.is_inline) {
        return work(sync, Core::new(phase, events.reborrow(), state), &mut |report| _ = inbox(Some(report)));
    }
    // The channel is bounded, so that workers slow down when output cannot be written as fast as it is made.
    let (reports, receiver) = channel::bounded(2 * workers.len());
    let cores = &(workers.len() > 1).then(CoreAssignment::default);
    thread::scope(|scope| {
        for (events, state) in &mut workers {
            let reports = reports.clone();
            let mut send = move |report| reports.send(report).expect("the supervisor listens until all have left");
            let builder = thread::Builder::new().name(format!("worker {}", events.worker())).stack_size(STACK_BYTES);
            let body = move || {
                cores.iter().for_each(CoreAssignment::take_one);
                let wrapper = WRAPPER.get().copied().unwrap_or(|body| body());
                wrapper(&mut || work(sync, Core::new(phase, events.reborrow(), state), &mut send));
            };
            if let Err(error) = builder.spawn_scoped(scope, body) {
                phase.control.fail(Failure::Aborted(format!("cannot start a thread: {error}")));
            }
        }
        drop(reports);
        let mut deadline = inbox(None);
        while let report @ (Ok(_) | Err(RecvTimeoutError::Timeout)) = receiver.recv_deadline(deadline) {
            deadline = inbox(report.ok());
        }
    });
}
