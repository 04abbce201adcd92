//! Time Warp (Jefferson, 1985), with bounded optimism.
//!
//! Each worker runs the events of its own regions without waiting to know that they are safe. A straggler rolls its
//! region back, and anti-messages cancel what the undone events sent, which may roll other regions back in turn. The
//! commit horizon is found in the background, so nobody waits at a barrier.

#![forbid(unsafe_code)]

mod throttle;

use std::time::Instant;

pub use throttle::{Throttle, Throttles};
use warphost_sdk::sync::*;

/// Time Warp: each thread runs ahead on its own regions, and rolls one back when an event arrives late.
#[derive(Params)]
struct TimeWarp {
    /// The most events that a thread runs between looks at its mail. It runs fewer while rollbacks waste work or
    /// events are slow, and stays within a few batches of the commit horizon.
    #[param(default = Throttle::MAX_BATCH, min = 1)]
    max_batch: u32,
    #[param(skip)]
    throttles: Throttles,
}

impl Synchronizer for TimeWarp {
    const OVERHEAD: Option<Overhead> = Some(Overhead { per_event: 30.0, per_lookahead: 0.0 });

    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        self.throttles.renew(survey.threads, self.max_batch);
        Ok(pinned_plan(survey))
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        let mut throttle = self.throttles.of(worker);
        let mut warp = Warp::new(&mut throttle);
        loop {
            warp.step(worker)?;
        }
    }
}

/// One Time Warp worker.
pub struct Warp<'a> {
    horizon: Stamp,
    throttle: &'a mut Throttle,
}

impl<'a> Warp<'a> {
    /// A worker with this throttle.
    pub fn new(throttle: &'a mut Throttle) -> Self {
        Self { horizon: Stamp::ZERO, throttle }
    }

    /// Takes in mail, commits up to the commit horizon, and runs one batch of events or waits.
    pub fn step(&mut self, worker: &mut Worker) -> Result<(), Halt> {
        worker.exchange_mail();
        self.horizon = worker.poll_and_commit()?.unwrap_or(self.horizon);

        let (bound, budget) = self.throttle.permit(worker, self.horizon);
        let mut executed = 0;
        loop {
            let began = self.throttle.wants_timing().then(Instant::now);
            let ran = worker.speculate(bound, budget - executed)?;
            if let Some(began) = began.filter(|_| ran.executed > budget / 4) {
                self.throttle.note_timing(ran.executed, began.elapsed());
            }
            executed += ran.executed;
            if !ran.met_straggler {
                break;
            }
            worker.roll_back();
        }
        if executed == 0 { worker.wait() } else { Ok(()) }
    }
}

export_sync!(TimeWarp);
