//! The cost model of section 6.2 of Piccione's thesis, with the undo log as one more saving method. Times are in
//! seconds.

use std::time::Instant;

/// How one event is made undoable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SavingMethod {
    UndoLog,
    Checkpoints,
    /// An undo log of core states.
    Core,
}

/// The longest checkpoint interval. Beyond it a checkpoint's share of the cost is small, and one rollback costs much.
pub(super) const LONGEST_INTERVAL: u32 = 200;
/// Approximation has to divide the overhead by this: the thesis's threshold for β.
const APPROXIMATION_MARGIN: f64 = 1.2;

/// A moving average, or nothing yet.
#[derive(Clone, Copy, Default)]
pub(super) struct Average(pub(super) Option<f64>);

impl Average {
    /// A sample counts for at most four times the average, since a thread can be put to sleep in any of them.
    pub(super) fn add_time(&mut self, sample: f64) {
        self.add(self.0.map_or(sample, |average| sample.min(4.0 * average + 1e-7)), 0.375);
    }

    pub(super) fn add(&mut self, sample: f64, weight: f64) {
        self.0 = Some(self.0.map_or(sample, |average| average + weight * (sample - average)));
    }

    fn or(self, other: Self) -> Self {
        Self(self.0.or(other.0))
    }
}

/// The measured costs of one region, or of all of a worker's regions.
#[derive(Clone, Copy, Default)]
pub(super) struct Costs {
    /// The time of an event with each saving method. With checkpoints that is the handler alone, which is also what
    /// coasting costs.
    pub(super) event: [Average; 3],
    /// The time to undo an event with each saving method. The entry for checkpoints is not used.
    pub(super) undo: [Average; 3],
    /// The time to take a checkpoint. Loading one is assumed to cost as much.
    pub(super) checkpoint: Average,
    /// Rollbacks for each event executed.
    pub(super) rollbacks: Average,
    /// Events undone for each executed.
    pub(super) undone: Average,
}

impl Costs {
    /// These costs, with any that are not yet measured taken from `other`.
    pub(super) fn or(&self, other: &Self) -> Self {
        Self {
            event: [0, 1, 2].map(|method| self.event[method].or(other.event[method])),
            undo: [0, 1, 2].map(|method| self.undo[method].or(other.undo[method])),
            checkpoint: self.checkpoint.or(other.checkpoint),
            rollbacks: self.rollbacks.or(other.rollbacks),
            undone: self.undone.or(other.undone),
        }
    }

    fn handler(&self) -> Option<f64> {
        self.event[SavingMethod::Checkpoints as usize].0
    }

    /// The interval that costs least: equation 6.4.
    pub(super) fn best_interval(&self) -> Option<u32> {
        let squared = 2.0 * self.checkpoint.0? / (self.rollbacks.0.unwrap_or(0.0) * self.handler()?);
        Some((squared.sqrt().ceil() as u32).clamp(1, LONGEST_INTERVAL))
    }

    /// What a rollback of this many events would throw away and spend, with checkpoints.
    pub(super) fn of_rollback(&self, events: usize) -> f64 {
        self.checkpoint.0.unwrap_or(0.0) + self.handler().unwrap_or(0.0) * events as f64
    }

    /// An event with its share of saving and restoring: equations 6.2 and 6.3, plus the handler.
    pub(super) fn total(&self, method: SavingMethod, interval: u32) -> Option<f64> {
        let (event, interval) = (self.event[method as usize].0?, f64::from(interval));
        let undoing = self.undone.0.unwrap_or(0.0) * self.undo[method as usize].0.unwrap_or(0.0);
        Some(match method {
            SavingMethod::UndoLog => event + undoing,
            SavingMethod::Checkpoints => {
                let (checkpoint, rollbacks) = (self.checkpoint.0?, self.rollbacks.0.unwrap_or(0.0));
                event + checkpoint / interval + rollbacks * (checkpoint + event * (interval - 1.0) / 2.0)
            }
            SavingMethod::Core => {
                let handler = self.handler().unwrap_or(0.0).min(event);
                handler + APPROXIMATION_MARGIN * (event - handler + undoing)
            }
        })
    }
}

/// Measurements that are not yet in any average.
#[derive(Clone, Copy, Default)]
pub(super) struct Observations {
    pub(super) events: u32,
    timed: [(u32, f64); 3],
    rollbacks: u32,
    undone: u32,
}

impl Observations {
    pub(super) fn add_event(&mut self, method: SavingMethod, seconds: Option<f64>) {
        self.events += 1;
        if let Some(seconds) = seconds {
            let (count, total) = &mut self.timed[method as usize];
            (*count, *total) = (*count + 1, *total + seconds);
        }
    }

    pub(super) fn add_rollback(&mut self, length: u32) {
        (self.rollbacks, self.undone) = (self.rollbacks + 1, self.undone + length);
    }

    /// Moves the rates of rollback into the averages, and the event times of each method that has `least` timed events
    /// or more.
    pub(super) fn fold_into(&mut self, costs: &mut Costs, least: u32) {
        for (timed, average) in self.timed.iter_mut().zip(&mut costs.event).filter(|(timed, _)| timed.0 >= least) {
            let (count, total) = std::mem::take(timed);
            average.add_time(total / f64::from(count));
        }
        let (events, weight) = (f64::from(self.events.max(1)), (f64::from(self.events) / 1024.0).min(0.5));
        costs.rollbacks.add(f64::from(self.rollbacks) / events, weight);
        costs.undone.add(f64::from(self.undone) / events, weight);
        (self.events, self.rollbacks, self.undone) = (0, 0, 0);
    }
}

pub(super) fn seconds_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64()
}
