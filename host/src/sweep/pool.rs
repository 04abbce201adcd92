//! Running a sweep's runs side by side, and entering them in order.

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

use super::audience::Audience;
use super::books::Books;
use super::crew::{Crew, Current, Outcome, Point};
use super::ranks::{self, Errand};
use crate::kernel::{Activity, Packet, Reader, STACK_BYTES, Topic, WorkerFigures};

/// How often the progress is shown, and Ctrl-C looked for.
const GLANCE: Duration = Duration::from_millis(50);
/// How often the state is saved, unless the user says.
const SAVE_EVERY: Duration = Duration::from_secs(1);
/// About the most memory for finished runs that wait for an earlier one.
const WAITING_BYTES: f64 = 64e6;

struct Queue<'a> {
    books: Books<'a>,
    /// The next run to be started, and its point.
    next: u64,
    point: Current,
    /// Finished runs with their seeds, until all before them are.
    waiting: BTreeMap<u64, Outcome>,
    /// The first thing that could not be written.
    write_error: Option<String>,
    threads_left: usize,
}

struct Pool<'a> {
    crew: Crew<'a>,
    queue: Mutex<Queue<'a>>,
    /// Rung when runs are entered, for threads that are too far ahead.
    entered: Condvar,
    /// Rung when the last thread ends.
    ended: Condvar,
    /// How many runs may be started beyond the first that is not entered.
    lead: u64,
}

/// Runs all that the books lack, unless interrupted. Returns the books, each thread's figures, and any failure to write.
/// `all_threads` has each rank's count.
pub(super) fn run<'a>(
    crew: Crew<'a>,
    books: Books<'a>,
    all_threads: &[usize],
    audience: &mut dyn Audience,
) -> (Books<'a>, Vec<WorkerFigures>, Option<String>) {
    let (first, threads) = (&crew.plan.first, all_threads.iter().sum());
    let bytes_per_run = 8.0 * (first.until / first.sample_every + 2.0) * (first.model.counters().len() + 1) as f64;
    let next = books.state.done;
    let pool = Pool {
        crew,
        queue: Mutex::new(Queue {
            books,
            next,
            point: Current::default(),
            waiting: BTreeMap::new(),
            write_error: None,
            threads_left: 0,
        }),
        entered: Condvar::new(),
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
        pool.oversee(queue, audience);
        let own = runners.into_iter().map(|runner| runner.join().expect("a plugin's panics are caught in the plugin"));
        own.chain(dispatcher.into_iter().flat_map(|thread| thread.join().expect("no plugin's code runs there")))
            .collect()
    });
    let Queue { books, write_error, .. } = pool.queue.into_inner();
    (books, figures, write_error)
}

impl<'a> Pool<'a> {
    fn oversee(&self, mut queue: MutexGuard<Queue<'a>>, audience: &mut dyn Audience) {
        let (mut saved, mut counted) = (Instant::now(), Instant::now());
        while queue.threads_left > 0 {
            self.ended.wait_for(&mut queue, GLANCE);
            queue.books.state.seconds += std::mem::replace(&mut counted, Instant::now()).elapsed().as_secs_f64();
            if queue.write_error.is_none()
                && saved.elapsed() >= self.crew.plan.settings.snapshot_every.unwrap_or(SAVE_EVERY)
            {
                queue.write_error = queue.books.save().err();
                saved = Instant::now();
            }
            if audience.is_interrupted() || queue.write_error.is_some() {
                self.crew.stop.store(true, Relaxed);
                self.entered.notify_all();
            }
            let (done, failed) = (queue.books.state.done + queue.waiting.len() as u64, queue.books.state.failed);
            MutexGuard::unlocked(&mut queue, || audience.show(done, failed));
        }
    }

    fn is_too_far_ahead(&self, queue: &Queue) -> bool {
        queue.next >= queue.books.state.done + self.lead
    }

    /// The next run to do, with its point.
    fn take(&self, queue: &mut MutexGuard<Queue<'a>>) -> Option<(u64, Point)> {
        let Crew { plan, stop, .. } = &self.crew;
        self.entered.wait_while(queue, |queue| self.is_too_far_ahead(queue) && !stop.load(Relaxed));
        let index = Some(queue.next).filter(|&next| next < plan.total() && !stop.load(Relaxed))?;
        queue.next += 1;
        Some((index, queue.point.at(index / plan.runs)))
    }

    fn enter(&self, queue: &mut Queue, index: u64, run: Outcome) {
        queue.waiting.insert(index, run);
        while queue.write_error.is_none()
            && let Some((seed, outcome)) = queue.waiting.remove(&queue.books.state.done)
        {
            queue.write_error = queue.books.enter(seed, outcome).err();
        }
        self.entered.notify_all();
    }

    fn work(&self) -> WorkerFigures {
        let mut runner = self.crew.runner();
        let (began, mut queue) = (Instant::now(), self.queue.lock());
        while let Some((index, point)) = self.take(&mut queue) {
            if let Some(run) = MutexGuard::unlocked(&mut queue, || self.crew.replicate(&mut runner, index, point)) {
                let entering = Instant::now();
                self.enter(&mut queue, index, run);
                runner.figures.seconds[Activity::Output as usize] += entering.elapsed().as_secs_f64();
            }
        }
        self.leave(&mut queue);
        runner.figures_after(began)
    }

    /// Hands runs to the threads of the other ranks, which have so many each, until all have been told to end.
    fn dispatch(&self, threads: &[usize]) -> Vec<WorkerFigures> {
        let (ranks, mut is_stop_told) = (&self.crew.plan.team.ranks, false);
        let (mut figures, mut asking, mut left) =
            (BTreeMap::new(), VecDeque::new(), threads[1..].iter().sum::<usize>());
        while left > 0 {
            let mut queue = self.queue.lock();
            while let Some((rank, bytes)) = ranks.try_receive(Topic::Reply) {
                let errand: Errand = Reader::new(&bytes).take();
                errand.done.into_iter().for_each(|(index, run)| self.enter(&mut queue, index, run));
                figures.insert((rank, errand.thread), errand.figures);
                asking.push_back((rank, errand.wanted));
            }
            let is_stopped = self.crew.stop.load(Relaxed);
            if is_stopped && !std::mem::replace(&mut is_stop_told, true) {
                ranks.others().for_each(|rank| ranks.send(Topic::Stop, rank, Packet::default()));
            }
            while (is_stopped || !self.is_too_far_ahead(&queue))
                && let Some((rank, wanted)) = asking.pop_front()
            {
                // Nobody gets more than a part of what is left, so that all end together.
                let rest = if is_stopped { 0 } else { self.crew.plan.total() - queue.next };
                let count = wanted.min(rest.min(self.lead).div_ceil(2 * threads.iter().sum::<usize>() as u64));
                ranks::assign(ranks, rank, queue.next..queue.next + count);
                (queue.next, left) = (queue.next + count, left - usize::from(count == 0));
            }
            drop(queue);
            thread::sleep(ranks::GLANCE);
        }
        self.leave(&mut self.queue.lock());
        figures.into_values().collect()
    }

    fn leave(&self, queue: &mut Queue) {
        queue.threads_left -= 1;
        if queue.threads_left == 0 {
            self.ended.notify_all();
        }
    }
}
