//! What the kernel needs from the thread that called it, while the workers run.

use warphost_sdk::abi::model::Row;
use warphost_sdk::abi::params::Value;

use super::{Decision, WorkerFigures};
use crate::kernel::base::{EntityId, Event, RegionId};

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// Every event before this time is committed.
    pub time: f64,
    /// How many events are committed.
    pub committed: u64,
}

/// What the workers should do next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Directive {
    /// Go on.
    Proceed,
    /// Come to rest as soon as possible, so that [`Simulation::advance`](crate::kernel::Simulation::advance) returns
    /// early.
    Rest,
    /// Stop at once, and fail with this message.
    Abort(String),
}

/// Receives a run's committed output, and steers it.
pub trait Supervisor {
    /// The counters after all events at or before `time`. Samples come in order.
    fn sample(&mut self, time: f64, counters: &[i64]);

    /// A row of one of the model's tables. Rows come in the order of their events.
    fn row(&mut self, _row: &Row) {}

    /// A traced event. It comes before its own rows and log lines.
    fn event(&mut self, _event: &Event) {}

    /// A line that an entity logged. Lines come in the order of their events.
    fn log(&mut self, _time: f64, _entity: EntityId, _line: &str) {}

    /// A decision of the synchronizer.
    fn decision(&mut self, _decision: Decision) {}

    /// Called every few milliseconds.
    fn tick(&mut self, progress: Progress, workers: &[WorkerFigures]) -> Directive;

    /// Whether the rest that the last tick asked for is the run's last. If so, and the instant that the run has reached
    /// does not end within a second, the run rests [within it](crate::kernel::Simulation::is_within_instant).
    fn must_stop(&self) -> bool {
        false
    }

    /// The most uncommitted events that each worker may hold. Asked at the start and after each tick.
    fn allowance(&self) -> u64;

    /// The most memory that the process has had resident, for the leader of several ranks to hear.
    fn peak_bytes(&self) -> u64 {
        0
    }
}

/// Gives the supervisor a row that was made at this time, as a log line if it is one.
pub(crate) fn hand_over(row: &Row, time: f64, supervisor: &mut dyn Supervisor) {
    match (row.table, row.cells.as_slice()) {
        (Row::LOG, [Value::Integer(region), Value::Integer(seat), Value::Text(line)]) => {
            supervisor.log(time, RegionId(*region as u32).seat(*seat as u32), line);
        }
        _ => supervisor.row(row),
    }
}
