//! A warphost synchronizer: Breathing Time Buckets. Replace it with your own.
//!
//! In each cycle every worker runs its own events, and holds back what they send to other workers. The earliest such
//! send anywhere is the *event horizon*: nothing before it can have been missed. Events before it stand, the others are
//! undone, and only then is mail released. So nothing wrong is ever sent, and there are no anti-messages.

#![forbid(unsafe_code)]

use warphost_sdk::sync::*;

/// Breathing Time Buckets: threads run ahead until the first event that one of them sends to another.
#[derive(Params)]
struct TimeBuckets {
    /// The most events that a thread runs in one cycle.
    #[param(default = 1024, min = 1)]
    max_batch: u64,
}

impl Synchronizer for TimeBuckets {
    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        loop {
            // Nothing earlier than `start` is pending anywhere, so the last cycle's events are final.
            let start = worker.agree_on_next(Group::All)?;
            worker.commit(start)?;

            let own_horizon = self.run_ahead(worker);
            let horizon = worker.reduce(Group::All, Tally { earliest: own_horizon, sum: 0 })?.earliest;
            worker.release(horizon);

            if worker.place().id == WorkerId(0) {
                worker.count("windows", 1);
            }
        }
    }
}

impl TimeBuckets {
    /// Executes this worker's events tentatively, and returns the last stamp that it can vouch for.
    fn run_ahead(&self, worker: &mut Worker) -> Stamp {
        let budget = self.max_batch.min(worker.figures().allowance);
        let (mut bound, mut executed) = (Stamp::NEVER, 0);
        while let Some(claim) = worker.claim(bound) {
            let stamp = claim.stamp();
            if let Some(sent) = claim.execute() {
                // Bounds are inclusive, and the receiver must not have passed what was sent.
                bound = bound.min(sent.previous());
            }
            executed += 1;
            if executed == budget {
                bound = stamp;
            }
        }
        bound
    }
}

export_sync!(TimeBuckets);
