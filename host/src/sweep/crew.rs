//! What the threads of one process share as they make a sweep's runs.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use parking_lot::RwLock;

use super::plan::Plan;
use super::replication::{Cut, Finished, Prepared, Runner};
use crate::kernel::Activity;
use crate::memory::{Governor, give_back};

/// A point's scenario, made by the first thread that needs it.
pub(super) type Point = Arc<OnceLock<Result<Prepared, String>>>;

/// A run's seed, and how it ended.
pub(super) type Outcome = (u64, Result<Finished, String>);

/// The point of the runs that are being started.
#[derive(Default)]
pub(super) struct Current(u64, Point);

impl Current {
    pub(super) fn at(&mut self, point: u64) -> Point {
        if point != self.0 {
            *self = Self(point, Point::default());
        }
        self.1.clone()
    }
}

pub(super) struct Crew<'a> {
    pub(super) plan: &'a Plan,
    governor: &'a Governor,
    /// Held by each run, and exclusively by one that ran out of memory beside others.
    company: RwLock<()>,
    pub(super) stop: AtomicBool,
}

impl<'a> Crew<'a> {
    pub(super) fn new(plan: &'a Plan, governor: &'a Governor) -> Self {
        Self { plan, governor, company: RwLock::new(()), stop: AtomicBool::new(false) }
    }

    pub(super) fn runner(&self) -> Runner<'_> {
        Runner::new(&self.stop, self.governor.limit())
    }

    /// One run's seed and outcome, unless it was cancelled.
    pub(super) fn replicate(&self, runner: &mut Runner, index: u64, point: Point) -> Option<Outcome> {
        let (seed, began) = (self.plan.seed(index), Instant::now());
        let prepare = || {
            let scenario = self
                .plan
                .scenario(index)
                .and_then(|scenario| self.governor.admit(&scenario.model, 1).map(|()| scenario));
            scenario.map(Prepared::new).map_err(|error| error.to_string())
        };
        // Only what a model makes without asking for the seed serves the point's other runs.
        let shared = point.get_or_init(prepare);
        let own;
        let prepared = match shared {
            Ok(Prepared { scenario, .. }) if scenario.seed == seed || !scenario.model.is_seeded() => shared,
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

        let company = self.company.read();
        let mut outcome = runner.run(prepared, seed);
        drop(company);
        if matches!(outcome, Err(Cut::OutOfMemory)) {
            let _alone = self.company.write();
            give_back();
            outcome = runner.run(prepared, seed);
            give_back();
        }
        match outcome {
            Ok(finished) => Some((seed, Ok(finished))),
            Err(Cut::Failed(error)) => Some((seed, Err(error))),
            Err(Cut::OutOfMemory) => Some((seed, Err(format!("the run outgrew {}", self.governor.describe_limit())))),
            Err(Cut::Cancelled) => None,
        }
    }
}
