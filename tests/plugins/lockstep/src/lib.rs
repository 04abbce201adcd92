//! A synchronizer whose rollbacks do not depend on timing, so that a test can count on them.

#![forbid(unsafe_code)]

use warphost_sdk::sync::*;

/// Time Warp in rounds: every worker runs a whole window before any hears from another.
#[derive(Params)]
struct Lockstep {
    /// How far a window reaches past the commit horizon.
    #[param(default = 2.0, min = 0.0)]
    width: f64,
}

impl Synchronizer for Lockstep {
    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        loop {
            let horizon = worker.agree_on_next(Group::All)?;
            worker.commit(horizon)?;
            // Otherwise a slow worker could take in what a quick one sends in this round.
            worker.reduce(Group::All, Tally::NOTHING)?;
            while worker.speculate(Stamp::end_of(horizon.time + self.width), u32::MAX)?.met_straggler {
                worker.roll_back();
            }
        }
    }
}

export_sync!(Lockstep);
