//! Measuring the rate at which a run commits events, as a series of measurements.

/// How long a new plan runs before it is measured, for threads to start and caches to fill.
const WARM_UP: f64 = 0.004;
/// The weight that earlier measurements keep each time that a later one is blended in.
const MEMORY: f64 = 0.75;

/// Totals since the simulation was made.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading {
    /// Wall time, without rests.
    pub(crate) seconds: f64,
    /// The seconds that workers have waited for each other, added up over all workers.
    pub(crate) waiting: f64,
    pub(crate) committed: u64,
    pub(crate) wasted: u64,
    /// The commit horizon.
    pub(crate) time: f64,
    /// Not a total: the size of the event sets.
    pub(crate) pending: u64,
}

/// What happened between two readings.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Measurement {
    pub(super) seconds: f64,
    pub(super) waiting: f64,
    pub(super) committed: f64,
    pub(super) wasted: f64,
    pub(super) time: f64,
    /// How many readings found the horizon at a new time. A stepped model's rate means little within one step.
    pub(super) steps: u32,
    /// Whether the last reading found the horizon at a new time.
    pub(super) is_at_step: bool,
}

impl Measurement {
    /// Committed events in a second.
    pub(super) fn rate(&self) -> f64 {
        self.committed / self.seconds
    }

    /// A later measurement, blended with a fading memory of this one.
    pub(super) fn then(&self, later: Self) -> Self {
        let blend = |part: fn(&Self) -> f64| MEMORY * part(self) + part(&later);
        Self {
            seconds: blend(|measurement| measurement.seconds),
            waiting: blend(|measurement| measurement.waiting),
            committed: blend(|measurement| measurement.committed),
            wasted: blend(|measurement| measurement.wasted),
            time: blend(|measurement| measurement.time),
            ..later
        }
    }

    pub(super) fn is_complete(&self, seconds: f64) -> bool {
        self.seconds >= seconds && self.steps >= 3 && self.is_at_step && self.committed > 0.0
    }
}

/// Turns the readings under one plan into measurements.
#[derive(Default)]
pub(super) struct RateMeter {
    /// The reading at which the current measurement began, or during the warm-up the reading at which the plan did.
    start: Reading,
    is_warm: bool,
    pub(super) last: Reading,
    steps: u32,
    /// When the horizon was last found at a new time, and how long after the one before.
    stepped: (f64, f64),
}

impl RateMeter {
    /// Starts on a new plan.
    pub(super) fn restart(&mut self, now: Reading) {
        *self = Self { start: now, last: now, stepped: (now.seconds, 0.0), ..Self::default() };
    }

    /// Starts a new measurement at the last reading.
    pub(super) fn next_measurement(&mut self) {
        (self.start, self.steps, self.is_warm) = (self.last, 0, true);
    }

    /// How long the horizon has stood still.
    pub(super) fn stalled(&self) -> f64 {
        self.last.seconds - self.stepped.0
    }

    /// About how many seconds the horizon stands still between two steps.
    pub(super) fn step_seconds(&self) -> f64 {
        self.stepped.1.max(self.stalled())
    }

    /// Takes a reading. Returns the measurement so far, and whether that measurement began after the warm-up.
    pub(super) fn read(&mut self, now: Reading) -> (Measurement, bool) {
        let (start, is_at_step) = (self.start, now.time > std::mem::replace(&mut self.last, now).time);
        self.steps += u32::from(is_at_step);
        if is_at_step {
            self.stepped = (now.seconds, self.stalled());
        }
        let measurement = Measurement {
            seconds: now.seconds - start.seconds,
            waiting: now.waiting - start.waiting,
            committed: (now.committed - start.committed) as f64,
            wasted: now.wasted.saturating_sub(start.wasted) as f64,
            time: now.time - start.time,
            steps: self.steps,
            is_at_step,
        };
        let was_warm = self.is_warm;
        if !was_warm && is_at_step && measurement.seconds >= WARM_UP {
            self.next_measurement();
        }
        (measurement, was_warm)
    }
}
