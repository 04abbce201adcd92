//! The part of a run that falls to a follower, which is any rank but the leader. A follower writes no results.

use super::snapshot::Snapshot;
use crate::Error;
use crate::crash::{Crash, Watch};
use crate::kernel::{Directive, Progress, Simulation, Supervisor, WorkerFigures};
use crate::memory::{self, MemoryLimiter};
use crate::scenario::{Experiment, Scenario};

/// Does this rank's part of the run that the leader executes.
pub(super) fn follow(
    scenario: &Scenario,
    experiment: &Experiment,
    snapshot: Option<&mut Snapshot>,
) -> Result<(), Error> {
    let mut limiter = MemoryLimiter::new(scenario.memory_limit, scenario.threads, &scenario.team);
    let watch = Watch::preparation(&limiter, Some(scenario.model.clone()));
    let ready = Snapshot::admit_run(snapshot.as_deref(), scenario, experiment).and_then(|admission| {
        limiter.admit(&scenario.model, scenario.team.ranks.count())?;
        Ok((admission.branch, scenario.lineup()?))
    });
    let (branch, sync) = scenario.team.agree(ready)?;
    let (options, start) = (
        experiment.options(scenario, scenario.team.ranks.gather(false)[0]),
        Snapshot::start(snapshot, experiment, &branch),
    );
    let blame = |cause| format!("on rank {}: {cause}", scenario.team.ranks.own());
    let mut check = |done| limiter.watch_setup(done).map_err(blame);
    let mut simulation = Simulation::start(scenario.model.clone(), sync, options, start, &mut check)?;
    let overflow = limiter.watch_setup(1.0).err();
    drop(watch);
    let (model, limit) = (scenario.model.clone(), limiter.describe_limit());
    let _watch =
        Watch::run(&limiter, false, move |crash: &Crash| Error::Run(crash.describe(Some(&model), &limit)).into());
    simulation.follow(&mut FollowerSupervisor { rank: scenario.team.ranks.own(), limiter, overflow });
    Ok(())
}

/// The supervisor on a follower. It only keeps the rank within its memory limit, since the leader decides all else.
struct FollowerSupervisor {
    rank: usize,
    limiter: MemoryLimiter,
    /// The error from the end of set-up, if that passed the memory limit. The first tick aborts the run with it.
    overflow: Option<String>,
}

impl Supervisor for FollowerSupervisor {
    fn sample(&mut self, _: f64, _: &[i64]) {}

    fn tick(&mut self, progress: Progress, _: &[WorkerFigures]) -> Directive {
        match self.overflow.take().or_else(|| self.limiter.steer(memory::resident_bytes(), progress).err()) {
            Some(cause) => Directive::Abort(format!("on rank {}: {cause}", self.rank)),
            None => Directive::Proceed,
        }
    }

    fn allowance(&self) -> u64 {
        self.limiter.allowance()
    }

    fn peak_bytes(&self) -> u64 {
        memory::peak_bytes()
    }
}
