//! What the threads of one process share as they make a sweep's runs.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use parking_lot::RwLock;

use super::plan::Plan;
use super::replication::{PreparedPoint, Runner, Unfinished};
use super::rescue::Rescue;
use super::run::RunOutcome;
use crate::kernel::Activity;
use crate::memory::{MemoryLimiter, release_free_memory};

/// A point's scenario, or why the point cannot be prepared. The first thread that needs the scenario makes it.
pub(super) type SharedPoint = Arc<OnceLock<Result<PreparedPoint, String>>>;

/// The point of the runs that are being started, by its number, so that those runs share one scenario.
#[derive(Default)]
pub(super) struct PointCache(u64, SharedPoint);

impl PointCache {
    pub(super) fn at(&mut self, point: u64) -> SharedPoint {
        if point != self.0 {
            *self = Self(point, SharedPoint::default());
        }
        self.1.clone()
    }
}

/// Makes any run of a plan, on whichever thread calls it, within the process's memory limit.
pub(super) struct Replicator<'a> {
    pub(super) plan: &'a Plan,
    limiter: &'a MemoryLimiter,
    pub(super) rescue: &'a Rescue,
    /// Each run holds this lock shared. A run that ran out of memory beside others holds it exclusively, to try again
    /// alone.
    exclusion: RwLock<()>,
    /// Set to cancel the runs in progress, and to start no more.
    pub(super) stop: AtomicBool,
}

impl<'a> Replicator<'a> {
    pub(super) fn new(plan: &'a Plan, limiter: &'a MemoryLimiter, rescue: &'a Rescue) -> Self {
        Self { plan, limiter, rescue, exclusion: RwLock::new(()), stop: AtomicBool::new(false) }
    }

    pub(super) fn runner(&self) -> Runner<'_> {
        Runner::new(self.plan, &self.stop, self.limiter.limit())
    }

    /// Makes the run with this index. Returns its seed and its outcome, or `None` if the run was cancelled.
    pub(super) fn replicate(&self, runner: &mut Runner, index: u64, point: SharedPoint) -> Option<RunOutcome> {
        if let Some(outcome) = self.rescue.known(index) {
            return Some(outcome);
        }
        // A run that has to be alone is so from its preparation on, which may be what takes the memory.
        let alone = self.rescue.is_crowded(index).then(|| self.exclusion.write());
        let beside_others = alone.is_none().then(|| self.exclusion.read());
        let (seed, began) = (self.plan.seed(index), Instant::now());
        let prepare = || {
            let scenario = self.rescue.blaming(index, seed, None, || self.plan.scenario(index));
            let scenario = scenario.and_then(|scenario| self.limiter.admit(&scenario.0.model, 1).map(|()| scenario));
            scenario.map(|scenario| PreparedPoint::new(scenario, self.plan)).map_err(|error| error.to_string())
        };
        // A point's runs share one instance of the model, unless the model asked for the seed as it was prepared. In a
        // branch that seed is the origin's, and so the same for all.
        let shared = point.get_or_init(prepare);
        let own;
        let prepared = match shared {
            _ if self.plan.origin.is_some() => shared,
            Ok(PreparedPoint { scenario, .. }) if scenario.seed == seed || !scenario.model.is_seeded() => shared,
            _ => {
                own = prepare();
                &own
            }
        };
        runner.figures.seconds[Activity::Resting as usize] += began.elapsed().as_secs_f64();
        let prepared = match prepared {
            Ok(prepared) => prepared,
            Err(error) => return Some((seed, Err(error.clone()))),
        };

        let mut run =
            || self.rescue.blaming(index, seed, Some(&prepared.scenario.model), || runner.run(prepared, seed));
        let mut outcome = run();
        drop((alone, beside_others));
        if matches!(outcome, Err(Unfinished::OutOfMemory)) {
            let _alone = self.exclusion.write();
            release_free_memory();
            outcome = run();
            release_free_memory();
        }
        match outcome {
            Ok(finished) => Some((seed, Ok(finished))),
            Err(Unfinished::Failed(error)) => Some((seed, Err(error))),
            Err(Unfinished::OutOfMemory) => {
                Some((seed, Err(format!("the run outgrew {}", self.limiter.describe_limit()))))
            }
            Err(Unfinished::Cancelled) => None,
        }
    }
}
