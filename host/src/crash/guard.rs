//! The guard: a thread that watches the memory and the length of events, and deals with a crash.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::thread;
use std::time::{Duration, Instant};

use bytesize::ByteSize;
use parking_lot::Mutex;

use super::incident::{Cause, Crash, ThreadId};
use super::signals::{self, CRASH, GAUGES, IS_GUARDED};
use crate::Error;
use crate::kernel::{Model, wrap_workers};
use crate::launch;
use crate::memory::{Ceilings, MemoryLimiter, resident_bytes};

/// The shortest and the longest time between two looks at the process.
const TICKS: (Duration, Duration) = (Duration::from_millis(1), Duration::from_millis(20));
/// The fastest that a process is taken to grow, in bytes a second. The guard looks again before that reaches the limit.
const FASTEST_GROWTH: f64 = 8e9;
/// A longer gap between two looks counts as this long, since the process was suspended for the rest.
const LONGEST_GAP: Duration = Duration::from_millis(100);
/// The longest time between two probes for an endless event.
const PROBE_EVERY: Duration = Duration::from_millis(250);
/// How long the supervising thread has to keep its results. It may be waiting for a lock that the crashed thread holds.
const PATIENCE: Duration = Duration::from_secs(2);

/// How a crash ends the process.
pub(crate) struct Verdict {
    pub(crate) error: Error,
    /// The summary of the run that failed, as one line of JSON.
    pub(crate) summary: Option<String>,
}

impl From<Error> for Verdict {
    fn from(error: Error) -> Self {
        Self { error, summary: None }
    }
}

/// What the guard is to watch for, and to do after a crash.
struct Orders {
    ceilings: Ceilings,
    /// Whether the supervising thread calls [`keep`] while others run plugins.
    has_keeper: bool,
    conclude: Box<dyn Fn(&Crash) -> Verdict + Send>,
}

static ORDERS: Mutex<Option<Orders>> = Mutex::new(None);
static IS_KEPT: AtomicBool = AtomicBool::new(false);

/// Whether the process has a guard.
pub(crate) fn is_guarded() -> bool {
    IS_GUARDED.load(Relaxed)
}

/// If another thread has crashed, runs `save` and never returns. The supervising thread calls this often.
pub(crate) fn keep(save: impl FnOnce()) {
    if CRASH.get().is_some() {
        save();
        IS_KEPT.store(true, Release);
        signals::sleep_for_ever();
    }
}

/// Orders for the guard, which hold until this is dropped. There is one watch at a time.
pub(crate) struct Watch(());

impl Watch {
    fn start(orders: Orders) -> Self {
        if is_guarded() {
            *ORDERS.lock() = Some(orders);
        }
        Self(())
    }

    /// Watches the reading of input, or the set-up of a model. Too much memory is then an error of the input.
    pub(crate) fn preparation(limiter: &MemoryLimiter, model: Option<Arc<Model>>) -> Self {
        let (limit, ceilings) = (limiter.describe_limit(), limiter.ceilings());
        let conclude = move |crash: &Crash| match crash.cause {
            Cause::Memory(resident) => Verdict::from(Error::Input(format!(
                "the model needs about {} or more to read its input and set up, which is more than {limit}",
                ByteSize(resident)
            ))),
            _ => Error::Run(crash.describe(model.as_deref(), &limit)).into(),
        };
        let ceilings = Ceilings { most: ceilings.limit.saturating_add(ceilings.burst), ..ceilings };
        Self::start(Orders { ceilings, has_keeper: false, conclude: Box::new(conclude) })
    }

    /// Watches a run or a sweep. `conclude` runs on the guard's thread, and may restart the program. With `has_keeper`
    /// it waits for a call of [`keep`] first, though not for ever.
    pub(crate) fn run(
        limiter: &MemoryLimiter,
        has_keeper: bool,
        conclude: impl Fn(&Crash) -> Verdict + Send + 'static,
    ) -> Self {
        Self::start(Orders { ceilings: limiter.ceilings(), has_keeper, conclude: Box::new(conclude) })
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        keep(|| ());
        let _orders = ORDERS.lock().take();
    }
}

/// The guard of the process. Once this is dropped, crashes and `exit` take their usual course.
pub(crate) struct Guard(());

impl Guard {
    /// Starts the guard, from the main thread. `announce` tells the user of a verdict, and returns the exit status.
    pub(crate) fn install(
        event_timeout: Duration,
        announce: impl FnOnce(Verdict) -> u8 + Send + 'static,
    ) -> Result<Self, Error> {
        // A restart hands the job's start on, so that is fixed now at the latest.
        launch::started()?;
        GAUGES.timeout.store(event_timeout.as_nanos().try_into().unwrap_or(u64::MAX), Relaxed);
        let lookout = Lookout { main: signals::current_thread(), probe_every: PROBE_EVERY.min(event_timeout / 8) };
        let body = move || signals::end(announce(lookout.await_verdict()));
        let started = thread::Builder::new().name("guard".into()).spawn(body);
        started.map_err(|error| Error::Run(format!("cannot start a thread: {error}")))?;
        IS_GUARDED.store(true, Relaxed);
        signals::install();
        wrap_workers(|body| signals::watched(body));
        Ok(Self(()))
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        keep(|| ());
        IS_GUARDED.store(false, Relaxed);
    }
}

/// The guard's own thread.
struct Lookout {
    main: ThreadId,
    probe_every: Duration,
}

impl Lookout {
    /// Waits for a crash, and follows the orders for it.
    fn await_verdict(&self) -> Verdict {
        let (mut clock, mut probed) = (Duration::ZERO, Duration::ZERO);
        let crash = loop {
            clock += self.look();
            GAUGES.clock.store(clock.as_nanos() as u64, Relaxed);
            if let Some(crash) = CRASH.get() {
                break crash;
            } else if clock - probed >= self.probe_every {
                signals::probe();
                probed = clock;
            }
        };
        let has_keeper = ORDERS.lock().as_ref().is_some_and(|orders| orders.has_keeper);
        if has_keeper && crash.thread != Some(self.main) && signals::is_any_watched() {
            let deadline = clock + PATIENCE;
            while !IS_KEPT.load(Acquire) && clock < deadline {
                clock += self.look();
            }
        }
        // The orders are not dropped, since freeing another thread's memory takes a lock that a crash may have left taken.
        match &*ORDERS.lock() {
            Some(orders) => (orders.conclude)(crash),
            None => Error::Run(crash.describe(None, "its memory limit")).into(),
        }
    }

    /// Checks the memory, and sleeps until the next check is due. Returns how long that took.
    fn look(&self) -> Duration {
        let (began, ceilings) = (Instant::now(), ORDERS.lock().as_ref().map(|orders| orders.ceilings));
        let Ceilings { limit, burst, most } = ceilings.unwrap_or(Ceilings::NONE);
        let resident = resident_bytes();
        GAUGES.resident.store(resident, Relaxed);
        GAUGES.burst.store(if resident > limit { burst } else { u64::MAX }, Relaxed);
        if resident > most {
            let _ = CRASH.set(Crash { cause: Cause::Memory(resident), thread: None, handler: None });
            GAUGES.is_full.store(true, Relaxed);
        }
        if resident > limit {
            signals::probe();
        }
        let room = if CRASH.get().is_some() { 0 } else { limit.saturating_sub(resident) };
        thread::sleep(Duration::from_secs_f64(room as f64 / FASTEST_GROWTH).clamp(TICKS.0, TICKS.1));
        began.elapsed().min(LONGEST_GAP)
    }
}
