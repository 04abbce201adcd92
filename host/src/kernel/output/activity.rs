//! What each worker is doing at the moment.
//!
//! A busy worker reads no clock. It shows its activity, at the cost of a store, and the supervisor samples that at
//! every tick. Waits are timed instead, since the supervisor tends to get a core just when a worker gives one up.

use std::sync::LazyLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU8};
use std::time::Instant;

/// What a worker can be doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    /// Taking events from the event set and running their handlers.
    Handling,
    /// Making before-images.
    Saving,
    /// Rolling back, and ending tentative work.
    Undoing,
    /// Posting and collecting mail, and taking part in finding the horizon.
    Mail,
    /// Making events final, and freeing their before-images.
    Committing,
    /// Waiting for other workers.
    Waiting,
    /// Waiting for its output to be written.
    Output,
    /// In the synchronizer's own code.
    Deciding,
    /// Between phases, or starting or ending one.
    Resting,
}

impl Activity {
    /// All activities with their names, in the order of [`WorkerFigures::seconds`](super::WorkerFigures::seconds).
    pub const ALL: [(Self, &str); 9] = [
        (Self::Handling, "handling"),
        (Self::Saving, "saving"),
        (Self::Undoing, "undoing"),
        (Self::Mail, "mail"),
        (Self::Committing, "committing"),
        (Self::Waiting, "waiting"),
        (Self::Output, "output"),
        (Self::Deciding, "synchronizer"),
        (Self::Resting, "resting"),
    ];
}

/// A total of time that one thread adds to, and another can read even while it runs.
#[derive(Default)]
pub(crate) struct Stopwatch {
    /// While the watch is stopped, its total in nanoseconds. While it runs, that total minus the time of [`Self::now`]
    /// at which it started, which is always negative.
    total: AtomicI64,
}

impl Stopwatch {
    /// Nanoseconds since the process first asked, plus one: more than any total so far.
    fn now() -> i64 {
        static EPOCH: LazyLock<Instant> = LazyLock::new(Instant::now);
        EPOCH.elapsed().as_nanos() as i64 + 1
    }

    /// Starts or stops the watch. The clock is read only if that changes whether the watch runs.
    #[inline(always)]
    pub(crate) fn set_running(&self, is_running: bool) {
        let total = self.total.load(Relaxed);
        if is_running != (total < 0) {
            self.total.store(if is_running { total - Self::now() } else { total + Self::now() }, Relaxed);
        }
    }

    pub(crate) fn seconds(&self) -> f64 {
        let total = self.total.load(Relaxed);
        (if total < 0 { total + Self::now() } else { total }) as f64 / 1e9
    }
}

/// Where one worker shows its activity.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct ActivityIndicator {
    activity: AtomicU8,
    /// The model's plugin sets this flag while it makes before-images.
    pub(crate) is_saving: AtomicBool,
    /// Runs from when the worker's thread has started until the worker leaves the phase.
    pub(crate) present: Stopwatch,
    pub(crate) waiting: Stopwatch,
    pub(crate) output: Stopwatch,
}

impl ActivityIndicator {
    pub(crate) fn show(&self, activity: Activity) {
        self.activity.store(activity as u8, Relaxed);
    }

    pub(crate) fn current(&self) -> Activity {
        match Activity::ALL[usize::from(self.activity.load(Relaxed))].0 {
            Activity::Handling if self.is_saving.load(Relaxed) => Activity::Saving,
            activity => activity,
        }
    }
}
