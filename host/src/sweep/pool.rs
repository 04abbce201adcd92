//! The leader's pool of threads, which makes a sweep's runs side by side and records them in order.

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

use super::audience::Audience;
use super::ranks::{self, WorkRequest};
use super::replication::RunOutcome;
use super::replicator::{PointCache, Replicator, SharedPoint};
use super::results::SweepResults;
use crate::crash;
use crate::kernel::{Activity, Packet, Reader, STACK_BYTES, Topic, WorkerFigures};

/// How often the pool shows its progress and checks for Ctrl-C.
const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// How often the sweep's state is saved, unless `--snapshot-every` is given.
const SAVE_EVERY: Duration = Duration::from_secs(1);
/// About the most memory that finished runs may take up while they wait for an earlier run.
const WAITING_BYTES: f64 = 64e6;

/// The state that the pool's threads share under one lock.
struct Queue<'a> {
    results: SweepResults<'a>,
    /// The number of the next run to be started.
    next: u64,
    point: PointCache,
    /// The runs that have ended, by their numbers. Each waits here until all earlier runs are recorded.
    waiting: BTreeMap<u64, RunOutcome>,
    /// The first failure to write the results.
    write_error: Option<String>,
    threads_left: usize,
}

struct Pool<'a> {
    replicator: Replicator<'a>,
    queue: Mutex<Queue<'a>>,
    /// Notified when runs are recorded, to wake the threads that are too far ahead.
    recorded: Condvar,
    /// Notified when the last thread ends.
    ended: Condvar,
    /// How many runs may be started, counting from the first run that is not yet recorded.
    lead: u64,
}

/// What a pool leaves when all its threads have ended.
pub(super) struct Drained<'a> {
    pub(super) results: SweepResults<'a>,
    /// The figures of each thread of each rank.
    pub(super) figures: Vec<WorkerFigures>,
    /// The first failure to write the results.
    pub(super) write_error: Option<String>,
}

/// Makes every run that `results` lacks, unless interrupted. `all_threads` has each rank's number of threads.
pub(super) fn run<'a>(
    replicator: Replicator<'a>,
    results: SweepResults<'a>,
    all_threads: &[usize],
    audience: &mut dyn Audience,
) -> Drained<'a> {
    let (first, threads) = (&replicator.plan.first, all_threads.iter().sum());
    let bytes_per_run = 8.0 * (first.until / first.sample_every + 2.0) * (first.model.counters().len() + 1) as f64;
    let next = results.state.done;
    let pool = Pool {
        replicator,
        queue: Mutex::new(Queue {
            results,
            next,
            point: PointCache::default(),
            waiting: BTreeMap::new(),
            write_error: None,
            threads_left: 0,
        }),
        recorded: Condvar::new(),
        ended: Condvar::new(),
        lead: ((WAITING_BYTES / bytes_per_run) as usize).clamp(threads, 256 * threads) as u64,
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
            queue.write_error = Some("cannot start a thread".into());
        }
        pool.monitor(queue, audience);
        let own = runners.into_iter().map(|runner| runner.join().expect("a plugin's panics are caught in the plugin"));
        own.chain(dispatcher.into_iter().flat_map(|thread| thread.join().expect("no plugin's code runs there")))
            .collect()
    });
    let Queue { results, write_error, .. } = pool.queue.into_inner();
    Drained { results, figures, write_error }
}

impl<'a> Pool<'a> {
    /// Shows the progress, saves the state and passes an interruption on, until the last thread has ended.
    fn monitor(&self, mut queue: MutexGuard<Queue<'a>>, audience: &mut dyn Audience) {
        let (mut saved, mut counted) = (Instant::now(), Instant::now());
        while queue.threads_left > 0 {
            self.ended.wait_for(&mut queue, POLL_INTERVAL);
            queue.results.state.seconds += std::mem::replace(&mut counted, Instant::now()).elapsed().as_secs_f64();
            crash::keep(|| self.keep(&mut queue, audience));
            if queue.write_error.is_none()
                && saved.elapsed() >= self.replicator.plan.settings.snapshot_every.unwrap_or(SAVE_EVERY)
            {
                queue.write_error = queue.results.save().err();
                saved = Instant::now();
            }
            if audience.is_interrupted() || queue.write_error.is_some() {
                self.replicator.stop.store(true, Relaxed);
                self.recorded.notify_all();
            }
            let (done, failed) = (queue.results.state.done + queue.waiting.len() as u64, queue.results.state.failed);
            MutexGuard::unlocked(&mut queue, || audience.show(done, failed));
        }
    }

    /// Saves the runs that have ended, since another has crashed.
    fn keep(&self, queue: &mut Queue, audience: &mut dyn Audience) {
        audience.end();
        let is_saved = queue.write_error.is_none() && queue.results.save().is_ok();
        let waiting = std::mem::take(&mut queue.waiting);
        self.replicator.rescue.note_kept(queue.results.state.done, waiting, !is_saved || audience.is_interrupted());
    }

    fn is_too_far_ahead(&self, queue: &Queue) -> bool {
        queue.next >= queue.results.state.done + self.lead
    }

    /// The number of the next run to make, with its point, or `None` if the thread is to end. Waits while too far
    /// ahead.
    fn take(&self, queue: &mut MutexGuard<Queue<'a>>) -> Option<(u64, SharedPoint)> {
        let Replicator { plan, stop, .. } = &self.replicator;
        self.recorded.wait_while(queue, |queue| self.is_too_far_ahead(queue) && !stop.load(Relaxed));
        let index = Some(queue.next).filter(|&next| next < plan.total() && !stop.load(Relaxed))?;
        queue.next += 1;
        Some((index, queue.point.at(index / plan.runs)))
    }

    /// Takes in a run that has ended, and records every waiting run whose turn has come.
    fn record(&self, queue: &mut Queue, index: u64, run: RunOutcome) {
        queue.waiting.insert(index, run);
        while queue.write_error.is_none()
            && let Some((seed, outcome)) = queue.waiting.remove(&queue.results.state.done)
        {
            queue.write_error = queue.results.record(seed, outcome).err();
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
                let count = wanted.min(rest.min(self.lead).div_ceil(2 * threads.iter().sum::<usize>() as u64));
                ranks::assign(ranks, rank, queue.next..queue.next + count);
                (queue.next, left) = (queue.next + count, left - usize::from(count == 0));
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
