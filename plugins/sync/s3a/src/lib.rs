//! Synchronous Speculative Stochastic Agents: algorithms 1 and 2 of "Comparing Speculative Synchronization Algorithms
//! for Continuous-Time Agent-Based Simulations" (Andelfinger, Piccione, Pellegrini and Uhrmacher, 2022).
//!
//! The workers run their earliest events in rounds, side by side even within one region. An event locks each agent that
//! it reaches until the round ends. When two workers' events meet at an agent, the later event loses, and the round's
//! bound is lowered to exclude it. The bound is also lowered to exclude a new event that another worker would have to
//! run within the round. What is left inside the bound is right, and the rest is undone before any of its sends are
//! seen.

#![forbid(unsafe_code)]

mod placement;

pub use placement::place;
use warphost_sdk::sync::*;

/// S3A: threads run the earliest events in rounds, under locks on single agents, so that one region can use them all.
#[derive(Params)]
struct S3a {
    /// How wide a round opens, in simulated time. By default it follows what rounds achieve.
    #[param(min = 0.0)]
    width: Option<f64>,
    /// The most events that a thread runs in one round.
    #[param(default = 1024, min = 1)]
    max_batch: u32,
    /// A region is split between the threads if it has more than this part of one thread's share of the load.
    #[param(default = 0.25, min = 0.0)]
    split_above: f64,
    /// How many events a thread commits before the load is first reviewed, to find the busiest regions.
    #[param(default = 16384, min = 1)]
    review_after: u64,
    #[param(skip)]
    window: Window,
}

impl Synchronizer for S3a {
    const OVERHEAD: Option<Overhead> = Some(Overhead { per_event: 150.0, per_lookahead: 0.0 });

    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        self.review_after = next_review(survey, self.review_after);
        Ok(place(survey, &[survey.threads], self.split_above))
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        let mut rounds = Rounds::new(&self.window, self.width);
        loop {
            let start = self.window.line_up(worker)?;
            // The pool is the whole run, so the start of a round is the commit horizon.
            worker.commit(start)?;
            worker.request_plan_after(self.review_after);
            rounds.run(worker, start, start, Stamp::NEVER, self.max_batch)?;
        }
    }
}

/// One worker's part in its pool's rounds.
pub struct Rounds<'a> {
    window: &'a Window,
    fixed_width: Option<f64>,
    width: Width,
}

impl<'a> Rounds<'a> {
    /// A worker's part in the rounds of the pool that shares `window`. Without a fixed width, the width of a round
    /// adapts.
    pub fn new(window: &'a Window, fixed_width: Option<f64>) -> Self {
        Self { window, fixed_width, width: Width::default() }
    }

    /// Runs one round that ends by `limit`, and returns how many events the pool took. A worker that has used its
    /// budget ends the round where it stands, but never before the commit horizon.
    pub fn run(
        &mut self,
        worker: &mut Worker,
        start: Stamp,
        horizon: Stamp,
        limit: Stamp,
        budget: u32,
    ) -> Result<u64, Halt> {
        let opening = self.fixed_width.map_or(self.width.opening(start), |width| Stamp::end_of(start.time + width));
        let (window, mut bound) = (self.window, opening.min(limit));
        let Figures { allowance, uncommitted, .. } = worker.figures();
        let (mut taken, mut conflicts, room) = (0, 0, allowance.saturating_sub(uncommitted));

        while let Some(mut claim) = worker.claim(bound.min(window.end())) {
            let stamp = claim.stamp();
            if taken >= room && stamp > horizon {
                window.lower(&mut bound, stamp.previous());
                break;
            }
            // Stragglers come from other pools, or are timers that a rollback has put back.
            if claim.is_straggler()
                && let Some(displaced) = claim.undo_later()
            {
                window.lower(&mut bound, displaced.previous());
            }
            let excluded = match claim.attempt() {
                Ok(new_event) => new_event,
                Err(conflict) => {
                    conflicts += 1;
                    // The earlier of the two events is tried again at once, and the later one in another round.
                    if conflict.rival() > stamp { conflict.displace() } else { Some(stamp) }
                }
            };
            if let Some(excluded) = excluded {
                window.lower(&mut bound, excluded.previous());
            }
            taken += 1;
            if taken == u64::from(budget) {
                window.lower(&mut bound, stamp.max(horizon));
            }
        }

        let Tally { earliest: end, sum } = worker.reduce(Group::Pool, Tally { earliest: bound, sum: taken })?;
        worker.release(end);

        self.width.adapt(start, end);
        worker.count("conflicts", conflicts);
        if worker.place().id == worker.place().pool_leader {
            worker.count("windows", (sum > 0).into());
        }
        Ok(sum)
    }
}

export_sync!(S3a);
