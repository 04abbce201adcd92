//! What becomes of a sweep when one of its runs crashes the process: the program restarts, goes on from the sweep's
//! saved state, and records the crash as that run's error.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::run::RunOutcome;
use crate::Error;
use crate::crash::{self, Cause, Crash, Restart, ThreadId, Verdict, Watch};
use crate::kernel::Model;
use crate::memory::MemoryLimiter;

/// What a crashed process hands to the next, about runs that the saved state does not have.
#[derive(Default, Serialize, Deserialize)]
struct Handover {
    /// The outcomes that are known, by the indices of their runs.
    known: BTreeMap<u64, RunOutcome>,
    /// The runs that were under way when the memory ran out, so that each has to be made alone.
    crowded: BTreeSet<u64>,
}

/// A run that a thread is making.
struct Underway {
    index: u64,
    seed: u64,
    /// The run's model, once it has been prepared.
    model: Option<Arc<Model>>,
}

#[derive(Default)]
struct Notes {
    handover: Handover,
    underway: BTreeMap<ThreadId, Underway>,
    is_stopping: bool,
}

/// The guard's watch over a sweep.
pub(super) struct Rescue {
    notes: Arc<Mutex<Notes>>,
    _watch: Watch,
}

impl Rescue {
    /// Takes what a crashed process has handed over, and starts to watch. Only the leader has anything to keep.
    pub(super) fn start(limiter: &MemoryLimiter, restart: Restart, is_leader: bool) -> Result<Self, Error> {
        let handover = crash::take_handover()?.unwrap_or_default();
        let notes = Arc::new(Mutex::new(Notes { handover, ..Notes::default() }));
        let (shared, limit) = (notes.clone(), limiter.describe_limit());
        let conclude = move |crash: &Crash| conclude(&mut shared.lock(), crash, &restart, &limit);
        Ok(Self { notes, _watch: Watch::run(limiter, is_leader, conclude) })
    }

    /// The outcome of a run that an earlier process has made, or has crashed in.
    pub(super) fn known(&self, index: u64) -> Option<RunOutcome> {
        self.notes.lock().handover.known.get(&index).cloned()
    }

    /// Whether a run has to be made with no other beside it.
    pub(super) fn is_crowded(&self, index: u64) -> bool {
        self.notes.lock().handover.crowded.contains(&index)
    }

    /// Runs `body`, in which a crash of this thread is blamed on the run with this index and seed.
    pub(super) fn blaming<T>(&self, index: u64, seed: u64, model: Option<&Arc<Model>>, body: impl FnOnce() -> T) -> T {
        if !crash::is_guarded() {
            return body();
        }
        let thread = crash::current_thread();
        self.notes.lock().underway.insert(thread, Underway { index, seed, model: model.cloned() });
        let result = crash::watched(body);
        let _ended = self.notes.lock().underway.remove(&thread);
        result
    }

    /// Hears that the runs before the index `saved` are on the disk, and takes the outcomes of later ones that have ended.
    pub(super) fn note_kept(&self, saved: u64, mut waiting: BTreeMap<u64, RunOutcome>, is_stopping: bool) {
        let mut notes = self.notes.lock();
        notes.handover.known.retain(|&index, _| index >= saved);
        notes.handover.known.append(&mut waiting);
        notes.is_stopping = is_stopping;
    }
}

/// Restarts the process with the crash on record. Returns only if that cannot be done.
fn conclude(notes: &mut Notes, crash: &Crash, restart: &Restart, limit: &str) -> Verdict {
    let Notes { handover, underway, is_stopping } = notes;
    // The memory is all the threads' together, so only a run that was kept alone can be blamed for it.
    let is_memory = matches!(crash.cause, Cause::Memory(_));
    let suspects: Vec<&Underway> =
        underway.iter().filter(|&(&thread, _)| is_memory || crash.thread == Some(thread)).map(|(_, run)| run).collect();
    let error = match suspects[..] {
        [] => return Error::Run(crash.describe(None, limit)).into(),
        [Underway { index, seed, model }] if !is_memory || handover.crowded.contains(index) => {
            let error = crash.describe(model.as_deref(), limit);
            handover.known.insert(*index, (*seed, Err(error.clone())));
            format!("the run with seed {seed} crashed: {error}")
        }
        _ => {
            handover.crowded.extend(suspects.iter().map(|run| run.index));
            format!("the runs that were under way outgrew {limit}")
        }
    };
    let obstacle = match restart.check() {
        Err(obstacle) => obstacle,
        Ok(()) if *is_stopping => "it was stopping".into(),
        Ok(()) => {
            tracing::warn!("{error}; the sweep goes on in a new process");
            restart.with(handover)
        }
    };
    Error::Run(format!("{error}; the sweep cannot go on by itself, since {obstacle}")).into()
}
