//! The supervisor of a run on the leader. While the workers are busy, it passes their output on and says when to rest.

use std::sync::Arc;
use std::time::Instant;

use warphost_sdk::abi::EntityId;
use warphost_sdk::abi::model::Row;

use super::engine_history::EngineHistory;
use super::model_history::ModelHistory;
use super::rescue::Rescue;
use super::results::RunResults;
use super::snapshot_timer::SnapshotTimer;
use super::trace;
use crate::crash;
use crate::kernel::{Decision, Directive, Event, Model, Progress, Simulation, Supervisor, TraceFilter, WorkerFigures};
use crate::memory::{self, MemoryLimiter};
use crate::plugin::Watcher;

/// Whoever watches a run. By default, each method does nothing and asks for nothing.
pub trait Audience {
    /// Called before the events from `from` up to the time `until` are handled.
    fn begin(&mut self, _from: Progress, _until: f64) {}

    /// Called every few milliseconds with the run's progress.
    fn show(&mut self, _progress: Progress) {}

    /// Whether the audience wants the lines that handlers log, even without a trace.
    fn wants_logs(&self) -> bool {
        false
    }

    /// Called with each line that a handler has logged, unless the run is traced.
    fn log(&mut self, _line: &str) {}

    /// Called with each line of the trace.
    fn trace(&mut self, _line: &str) {}

    /// Called when the handling of events stops, at the end of the run or for a reload of the model.
    fn end(&mut self) {}

    /// Whether the run should stop as soon as it can, keeping its results so far.
    fn is_interrupted(&self) -> bool {
        false
    }

    /// Whether an interruption should leave a snapshot among the results, even if the run takes no others.
    fn wants_snapshot(&self) -> bool {
        false
    }
}

/// The leader's supervisor, which sends committed output to the results, the histories and the audience.
pub(super) struct RunSupervisor<'a> {
    pub(super) audience: &'a mut dyn Audience,
    pub(super) watcher: Option<&'a Watcher>,
    pub(super) limiter: MemoryLimiter,
    pub(super) model: Arc<Model>,
    pub(super) trace: Option<TraceFilter>,
    pub(super) results: Option<RunResults>,
    /// The first failure to write the results. Nothing is written after it, and the next tick aborts the run.
    pub(super) write_error: Option<String>,
    pub(super) snapshot_timer: Option<SnapshotTimer>,
    pub(super) progress: Progress,
    pub(super) model_history: ModelHistory,
    pub(super) engine_history: EngineHistory,
    pub(super) rescue: Rescue,
}

impl RunSupervisor<'_> {
    /// Writes to the results, if the run has any and no write has failed.
    pub(super) fn write(&mut self, write: impl FnOnce(&mut RunResults) -> Result<(), String>) {
        if let (Some(results), None) = (&mut self.results, &self.write_error) {
            self.write_error = write(results).err();
        }
    }

    /// Records the memory limiter's current allowance as a decision.
    pub(super) fn record_allowance(&mut self) {
        let (time, value) = (self.progress.time, self.allowance() as f64);
        self.decision(Decision { time, worker: None, policy: "memory allowance", value });
    }

    /// Writes out all that has been committed, since a worker has crashed.
    fn keep(&mut self) {
        self.write(RunResults::flush);
        self.audience.end();
    }

    /// Writes out all that has been committed at a rest, before the model's code runs on this thread. If that crashes,
    /// no other thread can write it.
    pub(super) fn secure(&mut self, simulation: &Simulation, time: f64) {
        self.write(RunResults::flush);
        self.rescue.note_tick(
            Progress { time, committed: simulation.statistics().events_committed },
            self.audience.is_interrupted(),
        );
    }

    pub(super) fn is_snapshot_due(&mut self) -> bool {
        self.snapshot_timer.as_mut().is_some_and(|timer| timer.is_due(Instant::now(), self.progress.committed))
    }
}

impl Supervisor for RunSupervisor<'_> {
    fn sample(&mut self, time: f64, counters: &[i64]) {
        self.model_history.rows.push((time, counters.to_vec()));
        self.write(|results| results.sample(time, counters));
    }

    fn row(&mut self, row: &Row) {
        self.write(|results| results.row(row));
    }

    fn event(&mut self, event: &Event) {
        let line = trace::event_line(event, &self.model);
        self.rescue.print_once(|| self.audience.trace(&line));
    }

    fn log(&mut self, time: f64, entity: EntityId, line: &str) {
        let line = trace::log_line(time, entity, line, &self.model);
        match &self.trace {
            Some(filter) if filter.admits(time, entity) => self.rescue.print_once(|| self.audience.trace(&line)),
            Some(_) => {}
            None => self.rescue.print_once(|| self.audience.log(&line)),
        }
    }

    fn decision(&mut self, decision: Decision) {
        let seconds = self.engine_history.seconds();
        self.engine_history.record_decision(seconds, decision);
        self.write(|results| results.decision(seconds, decision));
    }

    fn tick(&mut self, progress: Progress, workers: &[WorkerFigures]) -> Directive {
        self.progress = progress;
        self.rescue.note_tick(progress, self.audience.is_interrupted());
        crash::keep(|| self.keep());
        self.audience.show(progress);
        let (resident, allowance) = (memory::resident_bytes(), self.allowance());
        let overflow = self.limiter.steer(resident, progress).err();
        if self.allowance() != allowance {
            self.record_allowance();
        }
        self.engine_history.record_moment(progress.time, resident, self.allowance(), workers);
        let wants_rest =
            self.audience.is_interrupted() || self.is_snapshot_due() || self.watcher.is_some_and(Watcher::has_change);
        match self.write_error.clone().or(overflow) {
            Some(message) => Directive::Abort(message),
            None if wants_rest => Directive::Rest,
            None => Directive::Proceed,
        }
    }

    fn must_stop(&self) -> bool {
        self.audience.is_interrupted()
    }

    fn allowance(&self) -> u64 {
        self.limiter.allowance()
    }
}
