//! A sweep from start to end: on the leader, which writes the results, and on the other ranks.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::audience::Audience;
use super::plan::Plan;
use super::pool::{self, Drained};
use super::replicator::Replicator;
use super::rescue::Rescue;
use super::results::{RUNS, SweepResults};
use super::resume::{complete_summary, identity, starting_state};
use super::state::Identity;
use super::summary::SweepSummary;
use super::{ranks, report};
use crate::Error;
use crate::crash::Restart;
use crate::launch::Team;
use crate::memory::MemoryLimiter;
use crate::results::snapshots::{self, SWEEP, has_sweep};
use crate::results::{CONFIG, COUNTERS, Destination, REPORT};
use crate::scenario::{Scenario, Settings, code_facts};

/// A sweep with its settings checked and its input read.
pub struct Sweep {
    plan: Plan,
}

impl Sweep {
    /// Whether a directory holds a sweep, finished or not.
    pub fn is_under(directory: &Path) -> bool {
        has_sweep(directory)
    }

    /// Finds the model, builds the grid and reads the input. With `resume`, missing settings are taken from the sweep
    /// in that directory. Every rank of the team calls this, and all ranks fail if one does or if their sweeps differ.
    pub fn prepare(settings: Settings, resume: Option<&Path>, team: &Team) -> Result<Self, Error> {
        let plan = team.agree(Plan::resolve(settings, resume, team))?;
        team.check_alike(|| {
            let Identity { config, files } = identity(&plan);
            let files = files.into_iter().map(|(path, hash)| (format!("the file {path}"), format!("the hash {hash}")));
            let code = code_facts(&[&plan.first.model_plugin]).into_iter();
            code.chain([("their settings".into(), config.replace('\n', "; "))]).chain(files).collect()
        })?;
        Ok(Self { plan })
    }

    /// The scenario of one of the sweep's points, from which the caller can show the model and its notes.
    pub fn example(&self) -> &Scenario {
        &self.plan.first
    }

    /// The sweep's results directory.
    pub fn out(&self) -> &Path {
        &self.plan.out
    }

    /// Makes this rank's share of the runs that the leader [executes](Self::execute).
    pub fn follow(&self) -> Result<(), Error> {
        let plan = &self.plan;
        let (limiter, ranks) = (MemoryLimiter::new(plan.settings.memory_limit, 1, &plan.team), &plan.team.ranks);
        let threads = plan.threads(&limiter);
        let rescue = plan.team.agree(Rescue::start(&limiter, Restart::new(&plan.team, []), false))?;
        if ranks.gather(threads)[0] > 0 {
            ranks::follow(&Replicator::new(plan, &limiter, &rescue), ranks, threads);
        }
        Ok(())
    }

    /// Opens the results that runs are recorded in, or breaks with the summary of a sweep that has no runs left.
    fn open(&self, limiter: &MemoryLimiter) -> Result<ControlFlow<SweepSummary, (SweepResults<'_>, Rescue)>, Error> {
        let plan = &self.plan;
        let (state, overwrite) = starting_state(plan)?;
        if let Some(summary) = complete_summary(plan).filter(|_| plan.is_resumed) {
            tracing::info!("the sweep is complete");
            return Ok(ControlFlow::Break(summary));
        }
        let inputs: Vec<PathBuf> = state.identity.files.keys().map(PathBuf::from).collect();
        let destination = Destination::check(&plan.out, &[RUNS.into(), COUNTERS.into()], &inputs, overwrite)?;
        if plan.grid.points == 1 {
            limiter.admit(&plan.first.model, 1)?;
        }
        if state.done > 0 {
            tracing::info!("going on after {} of {} runs", state.done, plan.total());
        }
        let counters = plan.first.model.counters().iter().map(|counter| counter.name.as_str()).collect();
        let open = || {
            let directory = destination.clear()?;
            // The state comes first. Other files without it would pass for finished results, if the process were killed.
            if state.journals.is_empty() {
                snapshots::replace(directory.path(), SWEEP, &state, |_| Ok(()))?;
            }
            let mut results = SweepResults::open(directory, state, &plan.grid, plan.runs, counters)?;
            results.directory.write(CONFIG, &results.state.identity.config)?;
            results.save().map(|()| results)
        };
        let results = open().map_err(Error::Input)?;
        Ok(ControlFlow::Continue((results, Rescue::start(limiter, Restart::new(&plan.team, inputs), true)?)))
    }

    /// Makes the runs that are not yet done, and writes the results. A sweep whose runs have started always has a
    /// summary.
    pub fn execute(&self, audience: &mut dyn Audience) -> Result<SweepSummary, Error> {
        let plan = &self.plan;
        let (limiter, ranks) = (MemoryLimiter::new(plan.settings.memory_limit, 1, &plan.team), &plan.team.ranks);
        let (results, rescue) = match plan.team.agree(self.open(&limiter))? {
            ControlFlow::Continue(opened) => opened,
            ControlFlow::Break(summary) => {
                // The leader reports no threads, which tells the other ranks that there is nothing to do.
                ranks.gather(0usize);
                return Ok(summary);
            }
        };
        let threads = ranks.gather(plan.threads(&limiter).min((plan.total() - results.state.done).max(1) as usize));
        let setup_seconds = plan.began.elapsed().as_secs_f64();
        audience.begin(results.state.done, plan.total());
        let Drained { mut results, figures, write_error } =
            pool::run(Replicator::new(plan, &limiter, &rescue), results, &threads, audience);
        audience.end();

        // After a failed write the sheets lack rows, so the state that was saved before the failure has to stay.
        let write_error = write_error.or_else(|| results.save().err());
        let mut summary = SweepSummary::new(plan, &results.state, &figures, setup_seconds, write_error);
        let page = report::page(plan, &summary, &results.state, &figures);
        if let Err(error) =
            results.directory.write(REPORT, &page).and_then(|()| results.directory.write_summary(&summary))
        {
            summary.error.get_or_insert(error);
        }
        Ok(summary)
    }
}
