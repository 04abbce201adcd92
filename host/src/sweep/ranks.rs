//! Spreading a sweep's runs over ranks. Each thread of a follower asks the leader for a batch of runs, and hands in
//! their outcomes when it asks for the next batch.

use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::replicator::{PointCache, Replicator};
use super::run::RunOutcome;
use crate::kernel::{Packet, Ranks, Reader, STACK_BYTES, Topic, WorkerFigures};

/// A thread asks for as many runs as take about this many seconds, so that waiting for the answer costs little.
const BATCH_SECONDS: f64 = 0.02;
/// How often the leader polls for requests. A follower polls for the order to stop at a multiple of this interval.
pub(super) const POLL_INTERVAL: Duration = Duration::from_micros(250);

/// A thread's request for more runs, with the outcomes of its previous batch.
#[derive(Serialize, Deserialize)]
pub(super) struct WorkRequest {
    /// The thread's number within its rank.
    pub(super) thread: usize,
    pub(super) figures: WorkerFigures,
    /// The outcomes of the previous batch, each with the run's index.
    pub(super) done: Vec<(u64, RunOutcome)>,
    /// How many runs the thread asks for.
    pub(super) wanted: u64,
}

/// Answers a request from a thread of `rank` with the indices of a batch of runs. An empty batch ends the thread.
pub(super) fn assign(ranks: &Ranks, rank: usize, runs: &[u64]) {
    ranks.send(Topic::Request, rank, Packet::of(&runs));
}

/// Makes the runs that the leader hands out to this rank's threads, until the leader has no more.
pub(super) fn follow(replicator: &Replicator, ranks: &Ranks, threads: usize) {
    let points = Mutex::new(PointCache::default());
    let work = |thread| {
        let (mut runner, began) = (replicator.runner(), Instant::now());
        let (mut done, mut wanted) = (Vec::new(), 1);
        loop {
            let request = WorkRequest { thread, figures: runner.figures_after(began), done, wanted };
            ranks.send(Topic::Reply, 0, Packet::of(&request));
            let (runs, started): (Vec<u64>, _) =
                (Reader::new(&ranks.receive(Topic::Request, 0)).take(), Instant::now());
            if runs.is_empty() {
                return;
            }
            let make = |index| {
                let point = points.lock().at(index / replicator.plan.runs);
                Some((index, replicator.replicate(&mut runner, index, point)?))
            };
            done = runs.into_iter().take_while(|_| !replicator.stop.load(Relaxed)).filter_map(make).collect();
            wanted =
                ((done.len() as f64 * BATCH_SECONDS / started.elapsed().as_secs_f64()) as u64).clamp(1, 2 * wanted);
        }
    };
    thread::scope(|scope| {
        let spawn = |number| {
            let builder = thread::Builder::new().name(format!("runner {number}")).stack_size(STACK_BYTES);
            builder.spawn_scoped(scope, move || work(number)).expect("a thread can be started")
        };
        let runners: Vec<_> = (0..threads).map(spawn).collect();
        while !runners.iter().all(|runner| runner.is_finished()) {
            replicator.stop.fetch_or(ranks.try_receive(Topic::Stop).is_some(), Relaxed);
            thread::sleep(20 * POLL_INTERVAL);
        }
    });
}
