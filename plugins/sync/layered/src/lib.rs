//! Layered synchronization: the future work of "Comparing Speculative Synchronization Algorithms for Continuous-Time
//! Agent-Based Simulations", section VI. Groups of workers run S3A, and each group is one process of a Time Warp.
//!
//! A finished round is not final, since a straggler may still come from another group: its events stay in the log until
//! the commit horizon passes them, and what they sent can be cancelled by anti-messages. The paper would save and undo
//! whole rounds. Here only the region that a straggler hits is rolled back, and only as far as the straggler.

#![forbid(unsafe_code)]

mod groups;

use s3a::Rounds;
use timewarp::{Throttle, Throttles, Warp};
use warphost_sdk::sync::*;

/// Time Warp between groups of threads and S3A within each, so that a few busy regions get more than one thread.
#[derive(Params)]
struct Layered {
    /// How many threads a group has. By default each region that is too busy for one thread gets a group as large as it
    /// needs, and each other thread is a group of its own.
    #[param(min = 1)]
    group: Option<u32>,
    /// The most events that a thread runs in one round, or between looks at its mail.
    #[param(default = Throttle::MAX_BATCH, min = 1)]
    max_batch: u32,
    /// A region is split between its group's threads if it has more than this part of one thread's share of the load.
    #[param(default = 0.25, min = 0.0)]
    split_above: f64,
    /// How many events a thread commits before the load is first reviewed, to find the busiest regions.
    #[param(default = 16384, min = 1)]
    review_after: u64,
    /// Each group's window, at the index of the group's leader.
    #[param(skip)]
    windows: Vec<Window>,
    #[param(skip)]
    throttles: Throttles,
}

impl Synchronizer for Layered {
    const OVERHEAD: Option<Overhead> = Some(Overhead { per_event: 110.0, per_lookahead: 0.0 });

    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        let threads = survey.threads;
        self.review_after = next_review(survey, self.review_after);
        self.windows.resize_with(threads as usize, Window::default);
        self.throttles.renew(threads, self.max_batch);
        Ok(rank_by_rank(survey, |rank| {
            let threads = rank.threads;
            let groups = self.group.map_or_else(|| groups::by_load(rank, threads), |size| groups::of(size, threads));
            s3a::place(rank, &groups, self.split_above)
        }))
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        let (place, mut throttle) = (worker.place(), self.throttles.of(worker));
        worker.count("windows", 0);
        worker.decide("group", place.pool_size.into());
        if place.pool_size == 1 {
            // A lone worker has no conflicts over agents, so its rounds are plain batches of Time Warp.
            let mut warp = Warp::new(&mut throttle);
            loop {
                warp.step(worker)?;
                worker.request_plan_after(self.review_after);
            }
        }

        let window = &self.windows[place.pool_leader.index()];
        let (mut rounds, mut horizon) = (Rounds::new(window, None), Stamp::ZERO);
        loop {
            let start = window.line_up(worker)?;
            if let Some(newer) = worker.poll_and_commit()? {
                horizon = newer;
                worker.request_plan_after(self.review_after);
            }
            let (limit, budget) = throttle.permit(worker, horizon);
            if rounds.run(worker, start, horizon, limit, budget)? == 0 {
                worker.wait()?;
            }
        }
    }
}

export_sync!(Layered, builds_on = [s3a, timewarp]);
