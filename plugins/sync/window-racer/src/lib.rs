//! Window Racer, as in section 5.1 of Piccione's thesis.
//!
//! The workers race through a window of time. Each starts from its own pending events and follows their consequences
//! itself, into any region, under that region's lock. A straggler displaces its region's later events, and the window
//! shrinks to exclude them. When the race is over, everything inside the window is right and everything outside is
//! undone. No send is seen by another worker before that, so there are no anti-messages.

#![forbid(unsafe_code)]

use warphost_sdk::sync::*;

/// Window Racer: threads race through a shared window of time, which shrinks when they collide.
#[derive(Params)]
struct WindowRacer {
    /// The most events that a thread runs in one window.
    #[param(default = 1024, min = 1)]
    max_batch: u32,
    /// How many events a thread commits before the load is first reviewed, to even out the threads' pending events.
    #[param(default = 16384, min = 1)]
    review_after: u64,
    #[param(skip)]
    window: Window,
}

impl Synchronizer for WindowRacer {
    const OVERHEAD: Option<Overhead> = Some(Overhead { per_event: 140.0, per_lookahead: 0.0 });

    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        self.review_after = next_review(survey, self.review_after);
        Ok(even_plan(survey, &[survey.threads]))
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        let mut racer = Racer::new(&self.window);
        loop {
            let start = self.window.line_up(worker)?;
            // The pool is the whole run, so the start of a window is the commit horizon.
            worker.commit(start)?;
            worker.request_plan_after(self.review_after);
            racer.race(worker, start, start, Stamp::NEVER, self.max_batch)?;
        }
    }
}

/// One Window Racer worker.
pub struct Racer<'a> {
    window: &'a Window,
    width: Width,
}

impl<'a> Racer<'a> {
    /// A racer in the pool that shares `window`.
    pub fn new(window: &'a Window) -> Self {
        Self { window, width: Width::default() }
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
        let (window, mut bound) = (self.window, Stamp::end_of(f64::INFINITY));
        window.lower(&mut bound, self.width.opening(start).min(limit));

        let Figures { allowance, uncommitted, .. } = worker.figures();
        let (mut executed, room) = (0, allowance.saturating_sub(uncommitted));
        while let Some(mut claim) = worker.claim(bound.min(window.end())) {
            let stamp = claim.stamp();
            if executed >= room && stamp > horizon {
                // A used-up budget lets tied events finish, however many there are. The memory limit does not.
                window.lower(&mut bound, stamp.previous());
                break;
            }
            if claim.is_straggler()
                && let Some(displaced) = claim.undo_later()
            {
                window.lower(&mut bound, displaced.previous());
            }
            claim.execute();
            executed += 1;
            if executed == u64::from(budget) {
                window.lower(&mut bound, stamp.max(horizon));
            }
        }

        let Tally { earliest: end, sum } = worker.reduce(Group::Pool, Tally { earliest: bound, sum: executed })?;
        worker.release(end);

        self.width.adapt(start, end);
        if worker.place().id == worker.place().pool_leader {
            worker.count("windows", (sum > 0).into());
        }
        Ok(sum)
    }
}

export_sync!(WindowRacer);
