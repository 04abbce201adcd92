//! Hybrid speculative synchronization (Piccione's thesis, section 5.2): a pool of Window Racer workers beside Time Warp
//! workers.
//!
//! To the Time Warp workers the pool is one more of their kind. A finished window is no longer final, since a straggler
//! may still come from outside: its events stay in the log until the commit horizon passes them, and what they sent
//! can be cancelled by anti-messages. The thesis undoes whole windows for such a straggler. Here only the region that
//! it hits is rolled back, and the window shrinks only if that displaces an event of the current race.

#![forbid(unsafe_code)]

mod placement;

use timewarp::{Throttle, Throttles, Warp};
use warphost_sdk::sync::*;
use window_racer::Racer;

/// Window Racer threads on the busiest regions and Time Warp threads on the rest, in one run.
#[derive(Params)]
struct Hybrid {
    /// How many of the threads (of each rank) are racers. By default a quarter, rounded up.
    racers: Option<u32>,
    /// The most events that a thread runs in one window, or between looks at its mail.
    #[param(default = Throttle::MAX_BATCH, min = 1)]
    max_batch: u32,
    /// How many events a thread commits before the load is first reviewed, to find the busiest regions.
    #[param(default = 16384, min = 1)]
    review_after: u64,
    /// Of each rank.
    #[param(skip)]
    threads: u32,
    #[param(skip)]
    window: Window,
    #[param(skip)]
    throttles: Throttles,
}

impl Synchronizer for Hybrid {
    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        let threads = survey.threads / survey.ranks;
        let racers = *self.racers.get_or_insert(threads.div_ceil(4));
        if racers > threads {
            return Err(format!("racers={racers} is more than the number of threads, {threads}").into());
        }
        self.review_after = next_review(survey, self.review_after);
        self.throttles = Throttles::new(survey.threads, self.max_batch);
        self.threads = threads;
        Ok(rank_by_rank(survey, |rank| placement::plan(rank, racers)))
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        worker.count("windows", 0);
        if Some(worker.place().id.0 % self.threads) < self.racers { self.race(worker) } else { self.warp(worker) }
    }
}

impl Hybrid {
    fn warp(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        let mut throttle = self.throttles.of(worker);
        let mut warp = Warp::new(&mut throttle);
        loop {
            warp.step(worker)?;
            worker.request_plan_after(self.review_after);
        }
    }

    fn race(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        let mut racer = Racer::new(&self.window);
        let mut throttle = self.throttles.of(worker);
        let mut horizon = Stamp::ZERO;
        loop {
            let start = self.window.line_up(worker)?;
            if let Some(newer) = worker.poll_horizon() {
                horizon = newer;
                worker.commit(horizon)?;
            }
            let (limit, budget) = throttle.permit(worker, horizon);
            if racer.race(worker, start, horizon, limit, budget)? == 0 {
                worker.wait()?;
            }
            worker.request_plan_after(self.review_after);
        }
    }
}

export_sync!(Hybrid, builds_on = [timewarp, window_racer]);
