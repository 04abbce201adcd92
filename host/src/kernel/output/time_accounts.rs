//! Booking each worker's wall time to what it was doing, from samples of its [`ActivityIndicator`].

use std::ops::Range;
use std::time::Instant;

use super::{Activity, ActivityIndicator, WorkerFigures};

/// The supervising thread's record of how much of each worker's wall time has been booked.
pub(crate) struct TimeAccounts {
    /// The instant up to which time has been booked, or `None` before the first phase.
    booked_until: Option<Instant>,
    /// For each worker, what it was last seen to be busy with, and what its three stopwatches showed when last booked.
    workers: Vec<(Activity, [f64; 3])>,
    seconds: f64,
}

impl TimeAccounts {
    pub(crate) fn new(workers: usize) -> Self {
        Self { booked_until: None, workers: vec![(Activity::Handling, [0.0; 3]); workers], seconds: 0.0 }
    }

    /// The wall time of all phases.
    pub(crate) fn seconds(&self) -> f64 {
        self.seconds
    }

    /// Books the time at rest since the last phase to the workers of the next. Returns the seconds of that rest, or
    /// `None` before the first phase.
    pub(crate) fn begin_phase(&mut self, figures: &mut [WorkerFigures]) -> Option<f64> {
        self.workers.iter_mut().for_each(|(_, shown)| *shown = [0.0; 3]);
        let rest = self.booked_until.replace(Instant::now())?.elapsed().as_secs_f64();
        figures.iter_mut().for_each(|figures| figures.seconds[Activity::Resting as usize] += rest);
        Some(rest)
    }

    /// Books the `local` workers' waits since the last booking, and their other time to what each is doing now. Returns
    /// the seconds that have passed.
    pub(crate) fn book(
        &mut self,
        all: &[ActivityIndicator],
        local: Range<usize>,
        figures: &mut [WorkerFigures],
    ) -> f64 {
        let now = Instant::now();
        let passed = (now - self.booked_until.replace(now).unwrap_or(now)).as_secs_f64();
        self.seconds += passed;
        for worker in local {
            let (indicator, (busy_with, before)) = (&all[worker], &mut self.workers[worker]);
            *busy_with = match indicator.current() {
                Activity::Waiting | Activity::Output | Activity::Resting => *busy_with,
                activity => activity,
            };
            let shown = [indicator.present.seconds(), indicator.waiting.seconds(), indicator.output.seconds()];
            let [present, waiting, output] = [0, 1, 2].map(|watch| (shown[watch] - before[watch]).max(0.0));
            *before = shown;
            let seconds = &mut figures[worker].seconds;
            seconds[Activity::Waiting as usize] += waiting;
            seconds[Activity::Output as usize] += output;
            seconds[Activity::Resting as usize] += (passed - present).max(0.0);
            seconds[*busy_with as usize] += (present - waiting - output).max(0.0);
        }
        passed
    }
}
