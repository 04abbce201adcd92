//! The sequential synchronizer. It is the reference: every other synchronizer has to give the same result.

#![forbid(unsafe_code)]

use warphost_sdk::sync::*;

/// The most events between commits, which is when output and progress appear.
const BATCH: u32 = 1024;

/// One event at a time, in order, on one thread.
#[derive(Params)]
struct Sequential;

impl Synchronizer for Sequential {
    const OVERHEAD: Option<Overhead> = Some(Overhead { per_event: 0.0, per_lookahead: 0.0 });

    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        Ok(even_plan(survey, &[1]))
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        // Batches start small, since events may be slow.
        let mut batch = 8;
        loop {
            // With one worker nothing can arrive late, so no state is saved.
            worker.run_for_good(Stamp::NEVER, batch)?;
            batch = BATCH.min(batch + batch / 4);
            let horizon = worker.agree_on_next(Group::All)?;
            worker.commit(horizon)?;
        }
    }
}

export_sync!(Sequential);
