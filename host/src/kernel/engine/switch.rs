//! Handing the run from one synchronizer to another.

use std::time::Instant;

use super::plan::{Measured, Planner};
use super::simulation::Simulation;
use crate::kernel::base::Failure;
use crate::kernel::config::Options;
use crate::kernel::model::Model;
use crate::kernel::placement::Placement;
use crate::kernel::policy::{AutoTuner, Choice, Logbook, Reading, RunProfile};
use crate::kernel::worker::{Lineup, Synchronizer};

pub(super) fn tuner_for(lineup: &Lineup, model: &Model, options: &Options) -> Option<AutoTuner> {
    // Threads that take turns on a core only wait for each other.
    let keeps_threads = !options.ranks.is_alone() || options.perturbation.is_some();
    let profile = RunProfile {
        threads: if keeps_threads { options.threads } else { options.threads.min(options.cores as u32) },
        ranks: options.ranks.count() as u32,
        lookahead: model.created.lookahead,
        until: options.until,
        pending: model.created.pending_events,
    };
    let syncs: Vec<_> = lineup.syncs.iter().map(|sync| (sync.name, sync.overhead())).collect();
    lineup.is_open.then(|| AutoTuner::new(&syncs, profile, options.perturbation))
}

fn reason(refusal: Failure) -> String {
    if let Failure::Refused(reason) = refusal { reason } else { refusal.to_string() }
}

/// The first plan.
pub(super) fn first_plan(
    planner: &Planner,
    syncs: &mut [Synchronizer],
    tuner: Option<&mut AutoTuner>,
    threads: u32,
) -> Result<(Choice, Placement), Failure> {
    let mut plan = |choice: Choice| {
        planner.plan(&mut syncs[choice.sync], choice.threads, &Measured::default(), &[]).map(|plan| (choice, plan))
    };
    let Some(tuner) = tuner else { return plan(Choice { sync: 0, threads }) };
    loop {
        match plan(tuner.first_choice().ok_or(Failure::Refused("none of the installed ones fits".into()))?) {
            Err(refusal) => tuner.note_refusal(Reading::default(), reason(refusal)),
            planned => return planned,
        }
    }
}

impl Simulation {
    /// At rest, hands the run to another synchronizer. If that has no plan for it, the old one stays.
    pub fn replace_sync(&mut self, mut sync: Synchronizer) -> Result<(), Failure> {
        let choice = Choice { sync: 0, threads: self.options.threads };
        let placement = self.planner.plan(&mut sync, choice.threads, &Measured::default(), &[])?;
        (self.syncs, self.choice, self.measured, self.clock.tuner) = (vec![sync], choice, Measured::default(), None);
        self.measure();
        self.adopt(placement)
    }

    /// A plan from the same load as the last one, so that as a rule no region moves; unless the load has plainly shifted.
    fn plan_for(&mut self, choice: Choice) -> Result<Placement, Failure> {
        let owners = if choice.threads == self.choice.threads { self.placement.owners() } else { Vec::new() };
        let (fresh, sync) = (self.measure(), &mut self.syncs[choice.sync]);
        self.measured.rate = 0.0;
        let placement = self.planner.plan(sync, choice.threads, &self.measured, &owners)?;
        if fresh.is_even_under(&placement) {
            return Ok(placement);
        }
        self.measured = fresh;
        self.measured.rate = 0.0;
        self.planner.plan(sync, choice.threads, &self.measured, &owners)
    }

    /// Takes up the pilot's choice.
    pub(super) fn switch(&mut self, choice: Choice) -> Result<(), Failure> {
        let (began, now) = (Instant::now(), self.reading());
        match self.plan_for(choice) {
            Ok(placement) => {
                self.choice = choice;
                self.adopt(placement)?;
                self.clock.balancer.note_switch();
                let seconds = began.elapsed().as_secs_f64();
                self.clock.tuner.iter_mut().for_each(|tuner| tuner.note_switch(now, Some(seconds)));
                Ok(())
            }
            Err(refusal) => {
                if let Some(tuner) = &mut self.clock.tuner {
                    tuner.note_refusal(now, reason(refusal));
                }
                // The one that refused may be the one that runs, asked about other threads.
                let placement = self.plan_for(self.choice)?;
                self.adopt(placement)
            }
        }
    }

    pub(super) fn reading(&self) -> Reading {
        self.clock.reading(&self.collector, self.time)
    }

    /// What the host has chosen so far, if it chooses.
    pub fn logbook(&self) -> Option<Logbook> {
        self.clock.tuner.as_ref().map(|tuner| tuner.logbook(self.reading()))
    }

    /// Names a synchronizer that has failed, if the user did not.
    pub(super) fn blame(&self, failure: Failure) -> Failure {
        match failure {
            Failure::Synchronizer(what) if self.clock.tuner.is_some() => {
                Failure::Synchronizer(format!("{}, which auto had chosen, {what}", self.syncs[self.choice.sync].name))
            }
            failure => failure,
        }
    }
}
