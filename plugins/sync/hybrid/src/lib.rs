//! Hybrid speculative synchronization (Piccione's thesis, section 5.2): a pool of Window Racer workers beside Time Warp
//! workers.
//!
//! To the Time Warp workers the pool looks like one more Time Warp worker. A finished window is no longer final, since
//! a straggler may still come from outside: its events stay in the log until the commit horizon passes them, and what
//! they sent can be cancelled by anti-messages. The thesis undoes whole windows for such a straggler. Here only the
//! region that the straggler hits is rolled back, and the window shrinks only if that displaces an event of the current
//! race.
//!
//! Threads change between racing and Time Warp according to the rate of committed events (section 5.2.3), and regions
//! move with them.

#![forbid(unsafe_code)]

mod climb;
mod placement;

use climb::Climb;
use timewarp::{Throttle, Throttles, Warp};
use warphost_sdk::sync::*;
use window_racer::Racer;

/// Window Racer threads on the busiest regions and Time Warp threads on the rest, as many of each as is fastest.
#[derive(Params)]
struct Hybrid {
    /// How many of the threads (of each rank) are racers. By default a quarter at first, rounded up, and then as many
    /// as commit the most events.
    racers: Option<u32>,
    /// The most events that a thread runs in one window, or between looks at its mail.
    #[param(default = Throttle::MAX_BATCH, min = 1)]
    max_batch: u32,
    /// How many events a thread commits before the load is first reviewed, to find the busiest regions.
    #[param(default = 16384, min = 1)]
    review_after: u64,
    #[param(skip)]
    climb: Climb,
    /// How many racers and how many threads each rank has in the current plan.
    #[param(skip)]
    racers_and_threads: (u32, u32),
    #[param(skip)]
    window: Window,
    #[param(skip)]
    throttles: Throttles,
}

impl Synchronizer for Hybrid {
    const OVERHEAD: Option<Overhead> = Some(Overhead { per_event: 100.0, per_lookahead: 0.0 });

    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        let threads = survey.threads / survey.ranks;
        let racers = match self.racers {
            Some(racers) if racers > threads => {
                return Err(format!("racers={racers} is more than the number of threads, {threads}").into());
            }
            Some(racers) => racers,
            None => self.climb.step(threads, survey.rate),
        };
        self.review_after = if self.racers.is_none() && threads > 1 && survey.rate > 0.0 {
            let seconds = self.climb.seconds_to_review(survey.rest_seconds);
            (seconds * survey.rate / f64::from(survey.threads)).ceil() as u64
        } else {
            next_review(survey, self.review_after)
        };
        self.throttles.renew(survey.threads, self.max_batch);
        self.racers_and_threads = (racers, threads);
        Ok(rank_by_rank(survey, |rank| placement::plan(rank, racers)))
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        let (WorkerId(id), (racers, threads)) = (worker.place().id, self.racers_and_threads);
        worker.count("windows", 0);
        if id == 0 {
            worker.decide("racers", racers.into());
        }
        if id % threads < racers { self.race(worker) } else { self.warp(worker) }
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
            horizon = worker.poll_and_commit()?.unwrap_or(horizon);
            let (limit, budget) = throttle.permit(worker, horizon);
            if racer.race(worker, start, horizon, limit, budget)? == 0 {
                worker.wait()?;
            }
            worker.request_plan_after(self.review_after);
        }
    }
}

export_sync!(Hybrid, builds_on = [timewarp, window_racer]);
