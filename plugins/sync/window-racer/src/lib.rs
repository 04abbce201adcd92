//! Window Racer, as in section 5.1 of Piccione's thesis.
//!
//! The workers race through a window of time. Each starts from its own pending events and follows their consequences
//! itself, into any region, under that region's lock. A straggler displaces its region's later events, and the window
//! shrinks to exclude them. When the race is over, everything inside the window is right and everything outside is
//! undone. No send is seen by another worker before that, so there are no anti-messages.

#![forbid(unsafe_code)]

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use warphost_sdk::sync::*;

/// Window Racer: threads race through a shared window of time, which shrinks when they collide.
#[derive(Params)]
struct WindowRacer {
    /// The most events that a thread runs in one window.
    #[param(default = 1024, min = 1)]
    max_batch: u32,
    #[param(skip)]
    window: Window,
}

impl Synchronizer for WindowRacer {
    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        Ok(even_plan(survey, &[survey.threads]))
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        let mut racer = Racer::new(&self.window);
        loop {
            let start = racer.line_up(worker)?;
            // The pool is the whole run, so the start of a window is the commit horizon.
            worker.commit(start)?;
            racer.race(worker, start, start, Stamp::NEVER, self.max_batch)?;
        }
    }
}

/// The end of the window, as the racers of one pool tell each other while they race.
///
/// It holds only a time, to fit one atomic word, and only spares them useless work. The exact end is the earliest of
/// their own bounds, which they agree on afterwards.
#[derive(Default)]
#[repr(align(128))]
pub struct Window(AtomicU64);

impl Window {
    fn open(&self) {
        self.0.store(f64::INFINITY.to_bits(), Relaxed);
    }

    fn end(&self) -> Stamp {
        Stamp::end_of(f64::from_bits(self.0.load(Relaxed)))
    }

    fn shrink_to(&self, bound: Stamp) {
        // Times are not negative, so their bits are in the same order.
        self.0.fetch_min(bound.time.to_bits(), Relaxed);
    }
}

/// One Window Racer worker.
pub struct Racer<'a> {
    window: &'a Window,
    /// How wide the next window starts. Every racer of the pool works out the same value.
    width: f64,
}

impl<'a> Racer<'a> {
    /// A racer in the pool that shares `window`.
    pub fn new(window: &'a Window) -> Self {
        Self { window, width: f64::INFINITY }
    }

    /// Waits for the pool, and returns the start of the next window: its earliest pending event.
    pub fn line_up(&mut self, worker: &mut Worker) -> Result<Stamp, Halt> {
        if worker.place().id == worker.place().pool_leader {
            self.window.open();
        }
        worker.agree_on_next(Group::Pool)
    }

    /// Races through one window that ends by `limit`, and returns how many events the pool executed. A racer that has
    /// used its budget ends the window where it stands, but never before the commit horizon.
    pub fn race(
        &mut self,
        worker: &mut Worker,
        start: Stamp,
        horizon: Stamp,
        limit: Stamp,
        budget: u32,
    ) -> Result<u64, Halt> {
        let opening = Stamp::end_of(start.time + self.width);
        let mut bound = opening.min(limit);
        self.window.shrink_to(bound);

        let Figures { allowance, uncommitted, .. } = worker.figures();
        let (mut executed, room) = (0, allowance.saturating_sub(uncommitted));
        while let Some(mut claim) = worker.claim(bound.min(self.window.end())) {
            let stamp = claim.stamp();
            if executed >= room && stamp > horizon {
                // A budget lets ties finish, however many; the memory limit does not.
                bound = stamp.previous();
                self.window.shrink_to(bound);
                break;
            }
            if claim.is_straggler()
                && let Some(displaced) = claim.undo_later()
            {
                bound = bound.min(displaced.previous());
                self.window.shrink_to(bound);
            }
            claim.execute();
            executed += 1;
            if executed == u64::from(budget) {
                bound = bound.min(stamp.max(horizon));
                self.window.shrink_to(bound);
            }
        }

        let Tally { earliest: end, sum } = worker.reduce(Group::Pool, Tally { earliest: bound, sum: executed })?;
        worker.release(end);

        self.adapt(end.time - start.time, end < opening);
        if worker.place().id == worker.place().pool_leader {
            worker.count("windows", (sum > 0).into());
        }
        Ok(sum)
    }

    /// Keeps the opening width near what windows achieve. Too wide, and a racer that starts first runs far past the
    /// eventual end; too narrow, and the barriers dominate.
    fn adapt(&mut self, achieved: f64, shrank: bool) {
        if !shrank {
            self.width *= 1.25;
        } else if achieved > 0.0 {
            self.width = if self.width.is_finite() { (self.width * 0.75).max(achieved) } else { achieved };
        }
    }
}

export_sync!(WindowRacer);
