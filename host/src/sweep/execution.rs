//! A sweep from start to end: on the leader, which writes the results, and on the other ranks.

use std::path::Path;

use super::audience::Audience;
use super::measures::next_test;
use super::plan::Plan;
use super::recorder::{Recorder, Store};
use super::replicator::Replicator;
use super::rescue::Rescue;
use super::resume::{self, identity, inputs};
use super::state::Identity;
use super::summary::{FullSweepSummary, SweepSummary};
use super::{pool, ranks, report};
use crate::Error;
use crate::crash::Restart;
use crate::kernel::WorkerFigures;
use crate::launch::Team;
use crate::memory::MemoryLimiter;
use crate::results::REPORT;
use crate::results::snapshots::has_sweep;
use crate::scenario::{FullSettings, Scenario, Settings, code_facts};

/// A sweep with its settings checked and its input read.
pub struct Sweep {
    plan: Plan,
}

impl Sweep {
    /// Whether a directory holds a sweep, finished or not.
    pub fn is_under(directory: &Path) -> bool {
        has_sweep(directory)
    }

    /// As [`Self::from_settings`], with only the first part of the settings.
    pub fn prepare(settings: Settings, resume: Option<&Path>, team: &Team) -> Result<Self, Error> {
        Self::from_settings(settings.into(), resume, team)
    }

    /// Finds the model, builds the grid and reads the input. With `resume`, missing settings are taken from the sweep
    /// in that directory. Every rank of the team calls this, and all ranks fail if one does or if their sweeps differ.
    pub fn from_settings(settings: FullSettings, resume: Option<&Path>, team: &Team) -> Result<Self, Error> {
        let plan = team.agree(Plan::resolve(settings, resume, team))?;
        team.check_alike(|| {
            let Identity { config, files, table } = identity(&plan);
            let files = files.into_iter().map(|(path, hash)| (format!("the file {path}"), format!("the hash {hash}")));
            let code = code_facts(&[&plan.first.model_plugin]).into_iter();
            let points = ("their --points".into(), format!("the hash {}", table.unwrap_or_default()));
            code.chain([("their settings".into(), config.replace('\n', "; ")), points]).chain(files).collect()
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

    /// Makes this rank's share of the runs that the leader [makes](Self::run).
    pub fn follow(&self) -> Result<(), Error> {
        let plan = &self.plan;
        let (limiter, ranks) = (MemoryLimiter::new(plan.settings.base.memory_limit, 1, &plan.team), &plan.team.ranks);
        let threads = plan.threads(&limiter);
        let rescue = plan.team.agree(Rescue::start(&limiter, Restart::new(&plan.team, []), false))?;
        // The leader reports its threads before each pass, and no threads once there is nothing left to do.
        while ranks.gather(threads)[0] > 0 {
            ranks::follow(&Replicator::new(plan, &limiter, &rescue), ranks, threads);
        }
        Ok(())
    }

    /// As [`Self::run`], with only the first part of the summary.
    pub fn execute(&self, audience: &mut dyn Audience) -> Result<SweepSummary, Error> {
        self.run(audience).map(|summary| summary.base)
    }

    /// Makes the runs that are not yet done, and writes the results. A sweep whose runs have started always has a
    /// summary.
    pub fn run(&self, audience: &mut dyn Audience) -> Result<FullSweepSummary, Error> {
        let plan = &self.plan;
        let limiter = MemoryLimiter::new(plan.settings.base.memory_limit, 1, &plan.team);
        let admit = || if plan.grid.points == 1 { limiter.admit(&plan.first.model, 1) } else { Ok(()) };
        let opened = resume::open(plan, admit).and_then(|opened| match opened {
            Ok(store) => {
                let restart = Restart::new(&plan.team, inputs(plan, &store.state.identity));
                Ok(Ok((store, Rescue::start(&limiter, restart, true)?)))
            }
            Err(summary) => Ok(Err(summary)),
        });
        let outcome = match plan.team.agree(opened)? {
            Ok((store, rescue)) => self.make_passes(store, &limiter, &rescue, audience),
            Err(summary) => {
                tracing::info!("the sweep is complete");
                Ok(*summary)
            }
        };
        plan.team.ranks.gather(0usize);
        outcome
    }

    /// Makes passes until the sweep is complete or has to stop, and then writes its report and its summary.
    fn make_passes(
        &self,
        mut store: Store,
        limiter: &MemoryLimiter,
        rescue: &Rescue,
        audience: &mut dyn Audience,
    ) -> Result<FullSweepSummary, Error> {
        let (plan, stored) = (&self.plan, store.archive.catalogue.counts().sum::<u64>());
        if stored > 0 {
            tracing::info!("going on after {stored} of {} runs", plan.total());
        }
        if let dropped @ [_, ..] = &plan.dropped_tables()[..] {
            tracing::info!("the sweep drops the model's table(s) {}; --keep tables keeps them", dropped.join(", "));
        }
        let stops_together = plan.is_paired() && !plan.precisions.is_empty();
        let target_from = |runs: u64| if stops_together { next_test(runs).min(plan.runs) } else { plan.runs };
        let mut target = target_from(store.archive.catalogue.counts().max().unwrap_or(0));
        let own_threads = plan.threads(limiter).min((plan.total() - stored).max(1) as usize);
        let (setup_seconds, mut figures) = (plan.began.elapsed().as_secs_f64(), Vec::<WorkerFigures>::new());
        loop {
            audience.begin(store.archive.catalogue.counts().sum(), plan.grid.points * target);
            let mut recorder = Recorder::new(plan, &mut store, target, limiter.limit())
                .inspect_err(|_| audience.end())
                .map_err(Error::Input)?;
            let written = recorder.begin().and_then(|()| recorder.save()).and_then(|()| {
                let threads = plan.team.ranks.gather(own_threads);
                let (pass, written) =
                    pool::run(Replicator::new(plan, limiter, rescue), &mut recorder, &threads, audience);
                figures.resize(figures.len().max(pass.len()), WorkerFigures::default());
                let seconds =
                    figures.iter_mut().zip(pass).flat_map(|(all, pass)| all.seconds.iter_mut().zip(pass.seconds));
                seconds.for_each(|(all, more)| *all += more);
                written
            });
            let is_pass_over = written.is_ok() && recorder.wanted().is_none();
            let is_complete = is_pass_over && (target == plan.runs || recorder.totals.imprecise_points == 0);
            // After a failed write the archive may lack runs, so the state that was saved before the failure has to stay.
            let written = written.and_then(|()| recorder.save());
            if is_pass_over && !is_complete && written.is_ok() && !audience.is_interrupted() {
                target = target_from(target + 1);
                continue;
            }
            audience.end();
            let write_error = written
                .and_then(|()| if is_pass_over { Ok(()) } else { recorder.cut_short().and_then(|()| recorder.save()) })
                .err();
            let mut summary = FullSweepSummary::new(plan, &recorder, &figures, setup_seconds, is_complete, write_error);
            summary.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
            let (page, directory) =
                (report::page(plan, &summary, &recorder.findings, &figures), &recorder.store.directory);
            if let Err(error) = directory.write(REPORT, &page).and_then(|()| directory.write_summary(&summary)) {
                summary.base.error.get_or_insert(error);
            }
            return Ok(summary);
        }
    }
}
