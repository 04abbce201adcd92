//! What becomes of a run that crashes: it fails with a summary, or under `auto` it goes on with no speculation.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::summary::{FullSummary, Summary};
use crate::Error;
use crate::crash::{self, Cause, Crash, KeptStream, Restart, ThreadId, Verdict, Watch};
use crate::kernel::{Model, Progress};
use crate::memory::{self, MemoryLimiter};
use crate::results::SUMMARY;
use crate::scenario::{Scenario, StopReason, json_params};

/// What a run that crashed while it speculated hands to the process that goes on with it.
#[derive(Serialize, Deserialize)]
pub(super) struct Fallback {
    /// The description of the crash.
    pub(super) cause: String,
    /// The directory of the latest snapshot, if the crashed process took any.
    pub(super) snapshot: Option<PathBuf>,
    /// How many lines of the trace and the handlers' log were printed since that snapshot, or else since the start.
    pub(super) lines: u64,
}

/// What the supervising thread tells the guard's thread as the run goes on.
struct Notes {
    model: Arc<Model>,
    is_reloaded: bool,
    has_snapshot: bool,
    /// As [`Fallback::lines`].
    lines: u64,
    /// How far the run had come at the last tick. A crash may keep the supervisor from ever ticking again.
    progress: Progress,
    is_interrupted: bool,
}

/// The guard's watch over one session.
pub(super) struct Rescue {
    notes: Arc<Mutex<Notes>>,
    /// How many of the coming lines a process has printed before it crashed.
    repeated_lines: u64,
    _watch: Watch,
}

impl Rescue {
    /// Starts to watch a session that is set up. `summary` is from [`blank_summary`], and there is a `fallback` if the
    /// run has given speculation up already.
    pub(super) fn start(
        scenario: &Scenario,
        limiter: &MemoryLimiter,
        summary: FullSummary,
        fallback: Option<&mut Fallback>,
    ) -> Self {
        let (model, is_reloaded) = (scenario.model.clone(), summary.base.reloads > 0);
        let progress = Progress { time: summary.base.time, committed: summary.base.events_committed };
        let notes = Arc::new(Mutex::new(Notes {
            model,
            is_reloaded,
            has_snapshot: false,
            lines: 0,
            progress,
            is_interrupted: false,
        }));
        let sources = scenario.inputs().into_iter().chain(scenario.model_plugin.path().map(Into::into));
        let case = Case {
            notes: notes.clone(),
            restart: (scenario.syncs.named().is_none() && fallback.is_none())
                .then(|| Restart::new(&scenario.team, sources)),
            supervising: crash::current_thread(),
            limit: limiter.describe_limit(),
            out: scenario.out.clone(),
            summary,
            began: Instant::now(),
        };
        let repeated_lines = fallback.map_or(0, |fallback| std::mem::take(&mut fallback.lines));
        Self { notes, repeated_lines, _watch: Watch::run(limiter, true, move |crash| case.conclude(crash)) }
    }

    pub(super) fn note_reload(&self, model: Arc<Model>) {
        let mut notes = self.notes.lock();
        (notes.model, notes.is_reloaded) = (model, true);
    }

    pub(super) fn note_snapshot(&self) {
        let mut notes = self.notes.lock();
        (notes.has_snapshot, notes.lines) = (true, 0);
    }

    /// Has `print` print a line of the trace or the handlers' log, unless the crashed process has printed it already.
    pub(super) fn print_once(&mut self, print: impl FnOnce()) {
        // The guard concludes under this lock, so its count is that of the lines in the stream.
        let mut notes = self.notes.lock();
        notes.lines += 1;
        match self.repeated_lines.checked_sub(1) {
            Some(left) => self.repeated_lines = left,
            None => print(),
        }
    }

    pub(super) fn note_tick(&self, progress: Progress, is_interrupted: bool) {
        let mut notes = self.notes.lock();
        (notes.progress, notes.is_interrupted) = (progress, is_interrupted);
    }
}

/// All that the guard's thread needs to conclude a run.
struct Case {
    notes: Arc<Mutex<Notes>>,
    /// The means to go on with no speculation, if that is the host's choice to make.
    restart: Option<Restart>,
    supervising: ThreadId,
    /// The phrase for the memory limit.
    limit: String,
    out: Option<PathBuf>,
    summary: FullSummary,
    began: Instant,
}

impl Case {
    fn conclude(&self, crash: &Crash) -> Verdict {
        let notes = self.notes.lock();
        let is_trace_whole = KeptStream::flush_latest().is_ok();
        let progress = notes.progress;
        let mut error = match (crash.cause, crash.handler) {
            (Cause::Memory(_), None) => memory::outgrown(&self.limit, progress.time),
            _ => crash.describe(Some(&notes.model), &self.limit),
        };
        // Outside its handlers, a worker runs the synchronizer and saves states, which the reference does not need.
        let is_in_engine = crash.handler.is_none() && crash.thread.is_some_and(|thread| thread != self.supervising);
        if let Some(restart) = self.restart.as_ref().filter(|_| crash.is_speculative() || is_in_engine) {
            let obstacle =
                if is_trace_whole { self.fall_back(restart, &notes, &error) } else { "the trace is cut off".into() };
            error += &format!("; auto cannot go on without speculation, since {obstacle}");
        }
        if crash.is_speculative() {
            error += "; the event may be one that a rollback would have undone, so try --sync sequential";
        }
        let base = Summary {
            time: crash.handler.filter(|_| !crash.is_speculative()).map_or(progress.time, |handler| handler.time),
            error: Some(error.clone()),
            events_committed: progress.committed,
            events_executed: progress.committed,
            run_seconds: self.summary.base.run_seconds + self.began.elapsed().as_secs_f64(),
            peak_rss_bytes: memory::peak_bytes(),
            ..self.summary.base.clone()
        };
        let summary = FullSummary { base, ..self.summary.clone() };
        if let (Some(out), Ok(text)) = (&self.out, serde_json::to_string_pretty(&summary)) {
            // The crash is the error to report, whether or not the summary can be written.
            let _ = std::fs::write(out.join(SUMMARY), text + "\n");
        }
        Verdict { error: Error::Run(error), summary: serde_json::to_string(&summary).ok() }
    }

    /// Restarts the process to go on with no speculation. Returns only with why it cannot.
    fn fall_back(&self, restart: &Restart, notes: &Notes, cause: &str) -> String {
        match restart.check() {
            Err(obstacle) => obstacle,
            Ok(()) if notes.is_reloaded => "a plugin has been reloaded".into(),
            Ok(()) if notes.is_interrupted => "the run was told to stop".into(),
            Ok(()) => {
                let snapshot = self.out.clone().filter(|_| notes.has_snapshot);
                restart.with(&Fallback { cause: cause.into(), snapshot, lines: notes.lines })
            }
        }
    }
}

/// The summary of a run that has failed at the start of its session, with no error yet.
pub(super) fn blank_summary(scenario: &Scenario, threads: u32, Progress { time, committed }: Progress) -> Summary {
    Summary {
        model: scenario.model_plugin.name().into(),
        sync: scenario.syncs.name().into(),
        threads,
        ranks: scenario.team.ranks.count(),
        seed: scenario.seed,
        until: scenario.until,
        params: json_params(scenario.params()),
        sync_params: json_params(scenario.sync_params()),
        stop_reason: StopReason::Failed,
        time,
        error: None,
        digest: None,
        exact: true,
        events_committed: committed,
        events_executed: committed,
        rollbacks: 0,
        rollbacks_avoided: 0,
        checkpoints: 0,
        events_coasted: 0,
        states_rebuilt: 0,
        anti_messages: 0,
        reloads: 0,
        setup_seconds: 0.0,
        run_seconds: 0.0,
        peak_rss_bytes: 0,
        counters: Default::default(),
        tables: scenario.model.tables().iter().map(|table| table.name.to_string()).collect(),
        sync_stats: Default::default(),
        auto: None,
        traffic: None,
        diagnosis: "The run crashed, so its workers' figures are lost.".into(),
    }
}
