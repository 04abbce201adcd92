//! One run of a sweep, a *replication*, which is made on the calling thread and writes no files.

use std::mem;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use warphost_sdk::abi::model::Row;

use super::origin::Output;
use super::plan::Plan;
use super::run::{EncodedRows, FinishedRun};
use crate::kernel::{
    Activity, Branch, Directive, Failure, Options, Progress, Samples, SavedRun, Simulation, Start, Supervisor,
    Synchronizer, WorkerFigures,
};
use crate::memory::resident_bytes;
use crate::plugin::Plugin;
use crate::results::cell;
use crate::run::Admission;
use crate::scenario::Scenario;
use crate::statistics::StatisticSummary;

/// A point's scenario, ready for runs.
pub(super) struct PreparedPoint {
    pub(super) scenario: Scenario,
    options: Options,
    /// How the runs differ from the sweep's origin, if it has one.
    branch: Branch,
}

impl PreparedPoint {
    pub(super) fn new((scenario, admission): (Scenario, Option<Admission>), plan: &Plan) -> Self {
        let (samples, wants_rows) = (Samples::new(scenario.sample_every), plan.keep.tables);
        let options = Options { threads: 1, is_inline: true, wants_rows, samples, ..scenario.options(false) };
        Self { scenario, options, branch: admission.map(|admission| admission.branch).unwrap_or_default() }
    }
}

/// Why a run did not reach its end.
pub(super) enum Unfinished {
    /// The run failed with this message.
    Failed(String),
    /// The process passed the memory limit, perhaps because of other runs.
    OutOfMemory,
    /// The sweep is being stopped.
    Cancelled,
}

/// What one thread keeps from each of its runs to the next.
pub(super) struct Runner<'a> {
    plan: &'a Plan,
    stop: &'a AtomicBool,
    memory_limit: u64,
    /// The previous run's synchronizer. It is used again, since making a new one takes as long as a short run.
    sync: Option<Synchronizer>,
    /// Where the thread's time went. Set-up and digests count as resting.
    pub(super) figures: WorkerFigures,
}

/// The supervisor of one run of a sweep. It keeps the output, and aborts the run if the sweep is stopped or
/// memory runs out.
struct ReplicationSupervisor<'a> {
    stop: &'a AtomicBool,
    memory_limit: u64,
    /// The resident size at the run's first check. Freed memory seldom goes back to the system, so only growth beyond
    /// this size counts against the run.
    first_resident: Option<u64>,
    /// Why the supervisor has aborted the run, if it has.
    unfinished: Option<Unfinished>,
    output: Output,
}

impl ReplicationSupervisor<'_> {
    fn check(&mut self) -> Result<(), String> {
        let resident = resident_bytes();
        let has_grown = resident > *self.first_resident.get_or_insert(resident) + self.memory_limit / 16;
        if self.stop.load(Relaxed) {
            self.unfinished = Some(Unfinished::Cancelled);
        } else if resident > self.memory_limit && has_grown {
            self.unfinished = Some(Unfinished::OutOfMemory);
        }
        if self.unfinished.is_some() { Err(String::new()) } else { Ok(()) }
    }
}

impl Supervisor for ReplicationSupervisor<'_> {
    fn sample(&mut self, _: f64, counters: &[i64]) {
        self.output.rows += 1;
        self.output.counters.extend_from_slice(counters);
    }

    fn row(&mut self, row: &Row) {
        self.output.tables[row.table as usize].push(row.cells.iter().map(cell));
    }

    fn tick(&mut self, _: Progress, _: &[WorkerFigures]) -> Directive {
        self.check().map_or_else(Directive::Abort, |()| Directive::Proceed)
    }

    fn allowance(&self) -> u64 {
        u64::MAX
    }
}

impl<'a> Runner<'a> {
    pub(super) fn new(plan: &'a Plan, stop: &'a AtomicBool, memory_limit: u64) -> Self {
        Self { plan, stop, memory_limit, sync: None, figures: WorkerFigures::default() }
    }

    /// The thread's figures, in which all the time since `began` that is not accounted for counts as waiting.
    pub(super) fn figures_after(&self, began: Instant) -> WorkerFigures {
        let mut figures = self.figures;
        let busy: f64 = figures.seconds.iter().sum();
        figures.seconds[Activity::Waiting as usize] = (began.elapsed().as_secs_f64() - busy).max(0.0);
        figures
    }

    pub(super) fn run(&mut self, point: &PreparedPoint, seed: u64) -> Result<FinishedRun, Unfinished> {
        let (stop, memory_limit) = (self.stop, self.memory_limit);
        let mut output = self.plan.origin.as_ref().map(|origin| origin.past.clone()).unwrap_or_default();
        output.tables.resize_with(
            if self.plan.keep.tables { point.scenario.model.tables().len() } else { 0 },
            EncodedRows::default,
        );
        let mut supervisor =
            ReplicationSupervisor { stop, memory_limit, first_resident: None, unfinished: None, output };
        let outcome = self.simulate(point, seed, &mut supervisor);
        outcome.map_err(|failure| supervisor.unfinished.unwrap_or_else(|| Unfinished::Failed(failure.to_string())))
    }

    fn simulate(
        &mut self,
        PreparedPoint { scenario, options, branch }: &PreparedPoint,
        seed: u64,
        supervisor: &mut ReplicationSupervisor,
    ) -> Result<FinishedRun, Failure> {
        let sync =
            self.sync.take().unwrap_or_else(|| Plugin::reference().create_sync(&[]).expect("it has no parameters"));
        let began = Instant::now();
        let mut last_look = began;
        let mut check = |_| match last_look.elapsed().as_millis() {
            ..5 => Ok(()),
            _ => supervisor.check().inspect(|()| last_look = Instant::now()),
        };
        let origin = self.plan.origin.as_ref();
        let mut image = origin.map_or(&[][..], |origin| &origin.image);
        let saved = origin.map(|origin| SavedRun { totals: origin.snapshot.totals().clone(), bytes: &mut image });
        let time = saved.as_ref().map_or(0.0, |saved| saved.totals.time);
        let start = Start { saved: saved.map(|saved| (saved, branch)), warm_up: self.plan.experiment.warm_up };
        let options = Options { seed, ..options.clone() };
        let mut simulation = Simulation::start(scenario.model.clone(), sync.into(), options, start, &mut check)?;

        let (set_up, mut row) = (began.elapsed(), scenario.next_rest(time));
        let reason = loop {
            simulation.advance(row, supervisor)?;
            match scenario.stop_reason(row, &mut simulation) {
                Some(reason) => break reason,
                None => row = scenario.next_rest(simulation.next_time()),
            }
        };
        let handling = began.elapsed() - set_up;
        if scenario.needs_closing_row(row) {
            supervisor.sample(row, &simulation.counters());
        }
        let figures = simulation.finish(supervisor)?.iter().flat_map(StatisticSummary::figures).collect();
        let (digest, events, finals) =
            (simulation.digest()?, simulation.statistics().events_committed, simulation.counters());
        self.sync = Some(simulation.into_sync());
        self.figures.seconds[Activity::Handling as usize] += handling.as_secs_f64();
        self.figures.seconds[Activity::Resting as usize] += (began.elapsed() - handling).as_secs_f64();
        let (Output { rows, counters, tables }, sample_every) =
            (mem::take(&mut supervisor.output), scenario.sample_every);
        Ok(FinishedRun { reason, digest, events, time: row, finals, figures, sample_every, rows, counters, tables })
    }
}
