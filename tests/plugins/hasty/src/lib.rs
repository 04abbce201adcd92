//! A synchronizer that works in safe windows, except for one window in which it slips.

#![forbid(unsafe_code)]

use warphost_sdk::sync::*;

/// Runs windows as wide as the lookahead, and gets one of them wrong.
#[derive(Params)]
struct Hasty {
    /// How: `for-good`, `commit`, `pool-commit` or `no-rollback`.
    #[param(default = "for-good")]
    slip: String,
    /// The window that it gets wrong is the first that starts after this time.
    #[param(default = 0.0)]
    after: f64,
    #[param(skip)]
    lookahead: f64,
}

impl Synchronizer for Hasty {
    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        self.lookahead = survey.require_lookahead("hasty")?;
        Ok(if self.shares_regions() { even_plan(survey, &[survey.threads]) } else { pinned_plan(survey) })
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        let mut has_slipped = false;
        loop {
            let start = worker.agree_on_next(Group::All)?;
            worker.commit(start)?;
            let slips = start.time > self.after && !std::mem::replace(&mut has_slipped, true);
            let width = if slips { 2.0 * self.lookahead } else { self.lookahead };
            let end = Stamp { time: start.time + width, generation: 0 };
            if self.shares_regions() {
                self.take_turns(worker, end, slips)?;
            } else if slips && self.slip == "commit" {
                worker.speculate(end.previous(), u32::MAX)?;
                worker.commit(end)?;
            } else {
                worker.run_for_good(end.previous(), u32::MAX)?;
            }
        }
    }
}

impl Hasty {
    fn shares_regions(&self) -> bool {
        matches!(self.slip.as_str(), "pool-commit" | "no-rollback")
    }

    /// Runs the first event of a pool. If it `slips`, the workers instead take turns to run all their events before `end`.
    fn take_turns(&self, worker: &mut Worker, end: Stamp, slips: bool) -> Result<(), Halt> {
        if !slips {
            let next = worker.agree_on_next(Group::All)?;
            run_claims(worker, next);
            return Ok(());
        }
        for turn in 0..worker.place().workers {
            if turn == worker.place().id.0 {
                run_claims(worker, end.previous());
                if self.slip == "pool-commit" {
                    worker.commit(end)?;
                }
            }
            worker.reduce(Group::All, Tally::NOTHING)?;
        }
        Ok(())
    }
}

/// Executes and releases the worker's events within a bound, with no rollback for a straggler.
fn run_claims(worker: &mut Worker, bound: Stamp) {
    while let Some(claim) = worker.claim(bound) {
        claim.execute();
    }
    worker.release(bound);
}

export_sync!(Hasty);
