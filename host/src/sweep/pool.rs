//! Running a sweep's runs side by side, and entering them in order.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard, RwLock};

use super::books::Books;
use super::replication::{Cut, Finished, Prepared, Runner};
use super::{Audience, Sweep};
use crate::kernel::{Activity, STACK_BYTES, WorkerFigures};
use crate::run::memory::{Governor, give_back};

/// How often the progress is shown, and Ctrl-C looked for.
const GLANCE: Duration = Duration::from_millis(50);
/// How often the state is saved, unless the user says.
const SAVE_EVERY: Duration = Duration::from_secs(1);
/// About the most memory for finished runs that wait for an earlier one.
const WAITING_BYTES: f64 = 64e6;

/// A point's scenario, made by the first thread that needs it.
type Point = Arc<OnceLock<Result<Prepared, String>>>;

struct Queue<'a> {
    books: Books<'a>,
    /// The next run to be started, and its point.
    next: u64,
    point: Point,
    /// Finished runs with their seeds, until all before them are.
    waiting: BTreeMap<u64, (u64, Result<Finished, String>)>,
    /// The first thing that could not be written.
    write_error: Option<String>,
    threads_left: usize,
}

struct Pool<'a> {
    sweep: &'a Sweep,
    governor: &'a Governor,
    queue: Mutex<Queue<'a>>,
    /// Rung when runs are entered, for threads that are too far ahead.
    entered: Condvar,
    /// Rung when the last thread ends.
    ended: Condvar,
    /// How many runs may be started beyond the first that is not entered.
    lead: u64,
    /// Held by each run, and exclusively by one that ran out of memory beside others.
    company: RwLock<()>,
    stop: AtomicBool,
}

/// Runs all that the books lack, unless interrupted. Returns the books, each thread's figures, and any failure to write.
pub(super) fn run<'a>(
    sweep: &'a Sweep,
    books: Books<'a>,
    governor: &'a Governor,
    threads: usize,
    audience: &mut dyn Audience,
) -> (Books<'a>, Vec<WorkerFigures>, Option<String>) {
    let first = &sweep.first;
    let bytes_per_run = 8.0 * (first.until / first.sample_every + 2.0) * (first.model.counters().len() + 1) as f64;
    let next = books.state.done;
    let pool = Pool {
        sweep,
        governor,
        queue: Mutex::new(Queue {
            books,
            next,
            point: Point::default(),
            waiting: BTreeMap::new(),
            write_error: None,
            threads_left: 0,
        }),
        entered: Condvar::new(),
        ended: Condvar::new(),
        lead: ((WAITING_BYTES / bytes_per_run) as usize).clamp(threads, 256 * threads) as u64,
        company: RwLock::new(()),
        stop: AtomicBool::new(false),
    };
    let figures = thread::scope(|scope| {
        let mut queue = pool.queue.lock();
        let spawn = |number| {
            thread::Builder::new()
                .name(format!("runner {number}"))
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, || pool.work())
        };
        let runners: Vec<_> = (0..threads).map_while(|number| spawn(number).ok()).collect();
        queue.threads_left = runners.len();
        if runners.is_empty() {
            queue.write_error = Some("cannot start a thread".into());
        }
        pool.oversee(queue, audience);
        runners.into_iter().map(|runner| runner.join().expect("a plugin's panics are caught in the plugin")).collect()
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
                && saved.elapsed() >= self.sweep.settings.snapshot_every.unwrap_or(SAVE_EVERY)
            {
                queue.write_error = queue.books.save().err();
                saved = Instant::now();
            }
            if audience.is_interrupted() || queue.write_error.is_some() {
                self.stop.store(true, Relaxed);
                self.entered.notify_all();
            }
            let (done, failed) = (queue.books.state.done + queue.waiting.len() as u64, queue.books.state.failed);
            MutexGuard::unlocked(&mut queue, || audience.show(done, failed));
        }
    }

    /// The next run to do, with its point.
    fn take(&self, queue: &mut MutexGuard<Queue<'a>>) -> Option<(u64, Point)> {
        self.entered
            .wait_while(queue, |queue| queue.next >= queue.books.state.done + self.lead && !self.stop.load(Relaxed));
        if self.stop.load(Relaxed) || queue.next == self.sweep.total() {
            return None;
        } else if queue.next.is_multiple_of(self.sweep.runs) {
            queue.point = Point::default();
        }
        queue.next += 1;
        Some((queue.next - 1, queue.point.clone()))
    }

    fn enter(&self, queue: &mut Queue, index: u64, run: (u64, Result<Finished, String>)) {
        queue.waiting.insert(index, run);
        while queue.write_error.is_none()
            && let Some((seed, outcome)) = queue.waiting.remove(&queue.books.state.done)
        {
            queue.write_error = queue.books.enter(seed, outcome).err();
        }
        self.entered.notify_all();
    }

    fn work(&self) -> WorkerFigures {
        let mut runner = Runner::new(&self.stop, self.governor.limit());
        let (began, mut queue) = (Instant::now(), self.queue.lock());
        while let Some((index, point)) = self.take(&mut queue) {
            if let Some(run) = MutexGuard::unlocked(&mut queue, || self.replicate(&mut runner, index, point)) {
                let entering = Instant::now();
                self.enter(&mut queue, index, run);
                runner.figures.seconds[Activity::Output as usize] += entering.elapsed().as_secs_f64();
            }
        }
        queue.threads_left -= 1;
        if queue.threads_left == 0 {
            self.ended.notify_all();
        }
        let seconds = &mut runner.figures.seconds;
        seconds[Activity::Waiting as usize] = (began.elapsed().as_secs_f64() - seconds.iter().sum::<f64>()).max(0.0);
        runner.figures
    }

    /// One run's seed and outcome, unless it was cancelled.
    fn replicate(&self, runner: &mut Runner, index: u64, point: Point) -> Option<(u64, Result<Finished, String>)> {
        let (seed, began) = (self.sweep.seed(index), Instant::now());
        let prepare = || {
            let scenario =
                self.sweep.scenario(index).and_then(|scenario| self.governor.admit(&scenario.model).map(|()| scenario));
            scenario.map(Prepared::new).map_err(|error| error.to_string())
        };
        // Only what a model makes without asking for the seed serves the point's other runs.
        let shared = point.get_or_init(prepare);
        let own;
        let prepared = match shared {
            Ok(Prepared { scenario, .. }) if scenario.seed == seed || !scenario.model.is_seeded() => shared,
            _ => {
                own = prepare();
                &own
            }
        };
        runner.figures.seconds[Activity::Resting as usize] += began.elapsed().as_secs_f64();
        let prepared = match prepared {
            Ok(prepared) => prepared,
            Err(error) => return Some((seed, Err(error.clone()))),
        };

        let company = self.company.read();
        let mut outcome = runner.run(prepared, seed);
        drop(company);
        if matches!(outcome, Err(Cut::OutOfMemory)) {
            let _alone = self.company.write();
            give_back();
            outcome = runner.run(prepared, seed);
            give_back();
        }
        match outcome {
            Ok(finished) => Some((seed, Ok(finished))),
            Err(Cut::Failed(error)) => Some((seed, Err(error))),
            Err(Cut::OutOfMemory) => Some((seed, Err(format!("the run outgrew {}", self.governor.describe_limit())))),
            Err(Cut::Cancelled) => None,
        }
    }
}
