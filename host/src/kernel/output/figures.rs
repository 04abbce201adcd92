//! What the workers do with their time. All of it depends on timing, and none of it changes a result.
//!
//! A busy worker reads no clock. It shows what it is doing, at the cost of a store, and the supervisor looks at every
//! tick. Waits are timed, since the supervisor tends to get a core just when a worker gives one up.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU8};
use std::time::Instant;

use parking_lot::Mutex;
use serde::{Deserialize, Deserializer, Serialize};

/// What a worker can be doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    /// Taking events from its set and running their handlers.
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
    /// All of them, in the order of [`WorkerFigures::seconds`], with their names.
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
pub(crate) struct Stopwatch {
    epoch: Instant,
    /// Nanoseconds. While it runs, less its start and one more, which makes it negative.
    total: AtomicI64,
}

impl Stopwatch {
    fn new() -> Self {
        Self { epoch: Instant::now(), total: AtomicI64::new(0) }
    }

    fn offset(&self) -> i64 {
        self.epoch.elapsed().as_nanos() as i64 + 1
    }

    /// Starts or stops it. Doing either twice costs no reading of the clock.
    #[inline]
    pub(crate) fn set_running(&self, is_running: bool) {
        let total = self.total.load(Relaxed);
        if is_running != (total < 0) {
            self.total.store(if is_running { total - self.offset() } else { total + self.offset() }, Relaxed);
        }
    }

    pub(crate) fn seconds(&self) -> f64 {
        let total = self.total.load(Relaxed);
        (if total < 0 { total + self.offset() } else { total }) as f64 / 1e9
    }
}

/// Where one worker shows its activity.
#[repr(align(128))]
pub(crate) struct ActivityIndicator {
    activity: AtomicU8,
    /// The model's plugin sets this one.
    pub(crate) is_saving: AtomicBool,
    /// Runs from when the thread has started until it leaves.
    pub(crate) present: Stopwatch,
    pub(crate) waiting: Stopwatch,
    pub(crate) output: Stopwatch,
}

impl ActivityIndicator {
    pub(crate) fn new() -> Self {
        let (activity, is_saving) = (AtomicU8::new(Activity::Resting as u8), AtomicBool::new(false));
        Self { activity, is_saving, present: Stopwatch::new(), waiting: Stopwatch::new(), output: Stopwatch::new() }
    }

    #[inline(always)]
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

/// One worker's counts since the simulation was made.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Counts {
    /// Events that it executed and committed.
    pub committed: u64,
    /// Events that it executed and that were undone.
    pub wasted: u64,
    /// Messages that it cancelled.
    pub anti_messages: u64,
    /// The synchronizer's figure of that name.
    pub windows: u64,
    /// The size of its event set now.
    pub pending: u64,
    /// Its rollbacks by the number of events undone: 1, 2 to 3, 4 to 7 and so on. The last has all longer ones too.
    pub rollbacks: [u64; 12],
    /// About how long its events take lately, if that is a microsecond or more.
    pub event_seconds: f64,
}

/// All that is known of one worker.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct WorkerFigures {
    /// Its counts, as of its last report.
    pub counts: Counts,
    /// The time up to which it had committed then.
    pub horizon: f64,
    /// The wall time spent on each [`Activity`], estimated from the looks so far.
    pub seconds: [f64; Activity::ALL.len()],
}

/// A policy's choice of a new value.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Decision {
    /// The commit horizon when it was made.
    pub time: f64,
    /// The worker that it is for, unless it is for the whole run.
    pub worker: Option<u32>,
    /// What is chosen.
    pub policy: &'static str,
    /// The choice.
    pub value: f64,
}

impl<'de> Deserialize<'de> for Decision {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Each is a constant of some plugin, so there are few.
        static POLICIES: Mutex<Vec<&'static str>> = Mutex::new(Vec::new());
        let (time, worker, name, value) = <(f64, Option<u32>, String, f64)>::deserialize(deserializer)?;
        let mut known = POLICIES.lock();
        let place = known.iter().position(|&policy| policy == name).unwrap_or_else(|| {
            known.push(name.leak());
            known.len() - 1
        });
        Ok(Self { time, worker, policy: known[place], value })
    }
}
