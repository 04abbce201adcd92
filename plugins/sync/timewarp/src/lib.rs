//! Time Warp (Jefferson, 1985), with bounded optimism.
//!
//! Each worker runs the events of its own regions without waiting to know that they are safe. A straggler rolls its
//! region back, and anti-messages cancel what the undone events sent, which may roll other regions back in turn. The
//! commit horizon is found in the background, so nobody waits at a barrier.

#![forbid(unsafe_code)]

mod throttle;

pub use throttle::Throttle;
use warphost_sdk::sync::*;

/// Time Warp: each thread runs ahead on its own regions, and rolls one back when an event arrives late.
#[derive(Params)]
struct TimeWarp {
    /// The most events that a thread runs between looks at its mail. It runs fewer while rollbacks waste work, and
    /// stays within a few batches of the commit horizon.
    #[param(default = Throttle::MAX_BATCH, min = 1)]
    max_batch: u32,
}

impl Synchronizer for TimeWarp {
    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        let mut warp = Warp::new(self.max_batch);
        loop {
            warp.step(worker)?;
        }
    }
}

/// One Time Warp worker.
pub struct Warp {
    horizon: Stamp,
    throttle: Throttle,
}

impl Warp {
    /// A worker that runs at most `max_batch` events in a step.
    pub fn new(max_batch: u32) -> Self {
        Self { horizon: Stamp::ZERO, throttle: Throttle::new(max_batch) }
    }

    /// Takes in mail, commits what it can, and runs one batch of events or waits.
    pub fn step(&mut self, worker: &mut Worker) -> Result<(), Halt> {
        worker.exchange_mail();
        if let Some(horizon) = worker.poll_horizon() {
            self.horizon = horizon;
            worker.commit(horizon)?;
        }

        let (bound, budget) = self.throttle.permit(worker.figures(), self.horizon);
        let mut executed = 0;
        loop {
            let ran = worker.speculate(bound, budget - executed)?;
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
