//! The leader's pool of threads, which makes the missing runs of a pass side by side and records them in order.

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

use super::audience::Audience;
use super::ranks::{self, WorkRequest};
use super::recorder::Recorder;
use super::replicator::{PointCache, Replicator, SharedPoint};
use super::run::RunOutcome;
use crate::crash;
use crate::kernel::{Activity, Packet, Reader, STACK_BYTES, Topic, WorkerFigures};

/// How often the pool shows its progress and checks for Ctrl-C.
const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// How often the sweep's state is saved, unless `--snapshot-every` is given.
const SAVE_EVERY: Duration = Duration::from_secs(1);
/// About the most memory that finished runs may take up while they wait for an earlier run.
const WAITING_BYTES: usize = 64 << 20;
/// The most finished runs that may wait, for each thread.
const WAITING_RUNS: usize = 256;
/// The most runs that a thread of another rank gets at once.
const MAX_BATCH: u64 = 128;

/// The state that the pool's threads share under one lock.
struct Queue<'a, 'r> {
    recorder: &'a mut Recorder<'r>,
    /// The index after that of the last run that was started.
    next: u64,
    point: PointCache,
    /// The runs that have ended, by their indices. Each waits here until it is the recorder's turn to want it.
    waiting: BTreeMap<u64, RunOutcome>,
    /// About how much memory the waiting runs take.
    waiting_bytes: usize,
    /// The first failure to write the results.
    written: Result<(), String>,
    threads_left: usize,
}

impl Queue<'_, '_> {
    /// The index of the next run to start, if there is one.
    fn start_next(&mut self) -> Option<u64> {
        self.recorder.next_missing(self.next).inspect(|index| self.next = index + 1)
    }
}

fn bytes((_, outcome): &RunOutcome) -> usize {
    outcome.as_ref().map_or(0, |run| run.bytes())
}

struct Pool<'a, 'r> {
    replicator: Replicator<'a>,
    queue: Mutex<Queue<'a, 'r>>,
    /// Notified when runs are recorded, to wake the threads that are too far ahead.
    recorded: Condvar,
    /// Notified when the last thread ends.
    ended: Condvar,
    /// How many threads all ranks have together.
    threads: usize,
}

/// Makes every run that the recorder wants, unless interrupted. `all_threads` has each rank's number of threads. Returns
/// the figures of each thread of each rank, and the first failure to write the results.
pub(super) fn run<'a>(
    replicator: Replicator<'a>,
    recorder: &'a mut Recorder<'_>,
    all_threads: &[usize],
    audience: &mut dyn Audience,
) -> (Vec<WorkerFigures>, Result<(), String>) {
    let (point, waiting) = Default::default();
    let pool = Pool {
        replicator,
        queue: Mutex::new(Queue {
            recorder,
            next: 0,
            point,
            waiting,
            waiting_bytes: 0,
            written: Ok(()),
            threads_left: 0,
        }),
        recorded: Condvar::new(),
        ended: Condvar::new(),
        threads: all_threads.iter().sum(),
    };
    let figures = thread::scope(|scope| {
        let mut queue = pool.queue.lock();
        let spawn = |number| {
            thread::Builder::new()
                .name(format!("runner {number}"))
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, || pool.work())
        };
        let runners: Vec<_> = (0..all_threads[0]).map_while(|number| spawn(number).ok()).collect();
        let dispatcher = (all_threads.len() > 1).then(|| scope.spawn(|| pool.dispatch(all_threads)));
        queue.threads_left = runners.len() + usize::from(dispatcher.is_some());
        if runners.is_empty() {
            queue.written = Err("cannot start a thread".into());
        }
        pool.monitor(queue, audience);
        let own = runners.into_iter().map(|runner| runner.join().expect("a plugin's panics are caught in the plugin"));
        own.chain(dispatcher.into_iter().flat_map(|thread| thread.join().expect("no plugin's code runs there")))
            .collect()
    });
    (figures, pool.queue.into_inner().written)
}

impl<'a, 'r> Pool<'a, 'r> {
    /// Shows the progress, saves the state and passes an interruption on, until the last thread has ended.
    fn monitor(&self, mut queue: MutexGuard<Queue<'a, 'r>>, audience: &mut dyn Audience) {
        let (mut saved, mut counted) = (Instant::now(), Instant::now());
        let save_every = self.replicator.plan.settings.base.snapshot_every.unwrap_or(SAVE_EVERY);
        while queue.threads_left > 0 {
            self.ended.wait_for(&mut queue, POLL_INTERVAL);
            queue.recorder.store.state.seconds +=
                std::mem::replace(&mut counted, Instant::now()).elapsed().as_secs_f64();
            crash::keep(|| self.keep(&mut queue, audience));
            if queue.written.is_ok() && saved.elapsed() >= save_every {
                queue.written = queue.recorder.save();
                saved = Instant::now();
            }
            if audience.is_interrupted() || queue.written.is_err() {
                self.replicator.stop.store(true, Relaxed);
                self.recorded.notify_all();
            }
            let (done, failed) =
                (queue.recorder.totals.done + queue.waiting.len() as u64, queue.recorder.totals.failed);
            MutexGuard::unlocked(&mut queue, || audience.show(done, failed));
        }
    }

    /// Saves the runs that have ended, since another has crashed.
    fn keep(&self, queue: &mut Queue, audience: &mut dyn Audience) {
        audience.end();
        let is_saved = queue.written.is_ok() && queue.recorder.save().is_ok();
        let (saved, waiting) = (queue.recorder.wanted().unwrap_or(0), std::mem::take(&mut queue.waiting));
        self.replicator.rescue.note_kept(saved, waiting, !is_saved || audience.is_interrupted());
    }

    fn is_too_far_ahead(&self, queue: &Queue) -> bool {
        queue.waiting.len() >= WAITING_RUNS * self.threads
            || (queue.waiting_bytes >= WAITING_BYTES && !queue.waiting.is_empty())
    }

    /// The index of the next run to make, with its point, or `None` if the thread is to end. Waits while too far ahead.
    fn take(&self, queue: &mut MutexGuard<Queue<'a, 'r>>) -> Option<(u64, SharedPoint)> {
        let Replicator { plan, stop, .. } = &self.replicator;
        self.recorded.wait_while(queue, |queue| self.is_too_far_ahead(queue) && !stop.load(Relaxed));
        let index = (!stop.load(Relaxed)).then(|| queue.start_next()).flatten()?;
        Some((index, queue.point.at(index / plan.runs)))
    }

    /// Takes in a run that has ended, and records every waiting run whose turn has come. A run whose point has become
    /// precise enough without it is dropped.
    fn record(&self, queue: &mut Queue, index: u64, run: RunOutcome) {
        queue.waiting_bytes += bytes(&run);
        queue.waiting.insert(index, run);
        while queue.written.is_ok()
            && let wanted = queue.recorder.wanted().unwrap_or(u64::MAX)
            && let Some(first) = queue.waiting.first_entry().filter(|first| *first.key() <= wanted)
        {
            let (index, run) = first.remove_entry();
            queue.waiting_bytes -= bytes(&run);
            if index == wanted {
                queue.written = queue.recorder.record(run);
            }
        }
        self.recorded.notify_all();
    }

    /// The loop of one of the leader's threads. Returns the thread's figures.
    fn work(&self) -> WorkerFigures {
        let mut runner = self.replicator.runner();
        let (began, mut queue) = (Instant::now(), self.queue.lock());
        while let Some((index, point)) = self.take(&mut queue) {
            if let Some(run) = MutexGuard::unlocked(&mut queue, || self.replicator.replicate(&mut runner, index, point))
            {
                let recording = Instant::now();
                self.record(&mut queue, index, run);
                runner.figures.seconds[Activity::Output as usize] += recording.elapsed().as_secs_f64();
            }
        }
        self.end_thread(&mut queue);
        runner.figures_after(began)
    }

    /// Hands runs to the threads of the other ranks, until all those threads have been told to end. `threads` has each
    /// rank's number of threads. Returns the figures of the other ranks' threads.
    fn dispatch(&self, threads: &[usize]) -> Vec<WorkerFigures> {
        let (ranks, mut is_stop_told) = (&self.replicator.plan.team.ranks, false);
        let (mut figures, mut asking, mut left) =
            (BTreeMap::new(), VecDeque::new(), threads[1..].iter().sum::<usize>());
        while left > 0 {
            let mut queue = self.queue.lock();
            while let Some((rank, bytes)) = ranks.try_receive(Topic::Reply) {
                let request: WorkRequest = Reader::new(&bytes).take();
                request.done.into_iter().for_each(|(index, run)| self.record(&mut queue, index, run));
                figures.insert((rank, request.thread), request.figures);
                asking.push_back((rank, request.wanted));
            }
            let is_stopped = self.replicator.stop.load(Relaxed);
            if is_stopped && !std::mem::replace(&mut is_stop_told, true) {
                ranks.others().for_each(|rank| ranks.send(Topic::Stop, rank, Packet::default()));
            }
            while (is_stopped || !self.is_too_far_ahead(&queue))
                && let Some((rank, wanted)) = asking.pop_front()
            {
                // No thread gets more than a part of the remaining runs, so that all threads end at about the same
                // time.
                let rest = if is_stopped { 0 } else { self.replicator.plan.total() - queue.next };
                let count = wanted.min(rest.div_ceil(2 * self.threads as u64)).min(MAX_BATCH);
                let batch: Vec<u64> = (0..count).map_while(|_| queue.start_next()).collect();
                ranks::assign(ranks, rank, &batch);
                left -= usize::from(batch.is_empty());
            }
            drop(queue);
            thread::sleep(ranks::POLL_INTERVAL);
        }
        self.end_thread(&mut self.queue.lock());
        figures.into_values().collect()
    }

    fn end_thread(&self, queue: &mut Queue) {
        queue.threads_left -= 1;
        if queue.threads_left == 0 {
            self.ended.notify_all();
        }
    }
}
