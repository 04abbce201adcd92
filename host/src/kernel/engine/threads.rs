//! Running a phase's workers, each on a thread of its own, while the calling thread supervises.

use std::thread;

use crossbeam::channel::{self, RecvTimeoutError};
use warphost_sdk::abi::sync::Place;

use super::monitor::Monitor;
use crate::kernel::base::Failure;
use crate::kernel::comm::CoreAssignment;
use crate::kernel::output::{Report, Supervisor};
use crate::kernel::pending::OwnEvents;
use crate::kernel::phase::Phase;
use crate::kernel::worker::{Synchronizer, Worker, WorkerState};

/// The size of a worker's stack. A program's main thread usually has as much, so a handler behaves as it would there.
pub const STACK_BYTES: usize = 8 << 20;

/// What one worker brings to a phase.
pub(crate) type Belongings<'a> = (OwnEvents<'a>, &'a mut WorkerState);

/// Runs the synchronizer's loop for one worker.
fn work(
    phase: &Phase,
    sync: &Synchronizer,
    place: Place,
    (mut events, state): Belongings,
    send_report: &mut dyn FnMut(Report),
) {
    let mut worker = Worker::new(phase, place, events.reborrow(), state, send_report);
    let outcome = phase.world.model().silenced(|| sync.run(&mut worker));
    worker.leave();
    if outcome.is_err() || !phase.control.is_halted() {
        phase.reject(outcome.err().unwrap_or_else(|| "ended its loop before it was told to".into()));
    }
}

/// Runs this rank's workers until they halt.
pub(crate) fn run_workers(
    phase: &Phase,
    sync: &Synchronizer,
    mut workers: Vec<Belongings>,
    monitor: &mut Monitor,
    supervisor: &mut dyn Supervisor,
) {
    if let ([only], true) = (phase.placement.places(), phase.options.is_inline) {
        return work(phase, sync, *only, workers.remove(0), &mut |report| {
            monitor.receive(Some(report), phase, supervisor)
        });
    }
    // The channel is bounded, so that workers slow down when output cannot be written as fast as it is made.
    let (reports, inbox) = channel::bounded(2 * workers.len());
    let cores = &(workers.len() > 1).then(CoreAssignment::default);
    thread::scope(|scope| {
        for (belongings, &place) in workers.into_iter().zip(&phase.placement.places()[phase.comm.local()]) {
            let reports = reports.clone();
            let mut send =
                move |report| reports.send(report).expect("the supervisor listens until every worker has left");
            let builder = thread::Builder::new().name(format!("worker {}", place.id.0)).stack_size(STACK_BYTES);
            let body = move || {
                cores.iter().for_each(CoreAssignment::take_one);
                work(phase, sync, place, belongings, &mut send);
            };
            if let Err(error) = builder.spawn_scoped(scope, body) {
                phase.control.fail(Failure::Aborted(format!("cannot start a thread: {error}")));
            }
        }
        drop(reports);
        loop {
            match inbox.recv_deadline(monitor.next_tick()) {
                Err(RecvTimeoutError::Disconnected) => return,
                report => monitor.receive(report.ok(), phase, supervisor),
            }
        }
    });
}
