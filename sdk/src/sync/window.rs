//! Windows of time that a pool runs through together, and that shrink while it does.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::{Group, Halt, Stamp, Worker};

/// The end of a window, as the workers of one pool tell each other while they run.
///
/// The value is only a time, to fit one atomic word, and serves only to spare the workers useless work. The exact end
/// is the earliest of the workers' own bounds, which they agree on afterwards.
#[derive(Default)]
#[repr(align(128))]
pub struct Window(AtomicU64);

impl Window {
    /// Waits for the pool and opens the next window. Returns its start: the pool's earliest pending event.
    pub fn line_up(&self, worker: &mut Worker) -> Result<Stamp, Halt> {
        if worker.place().id == worker.place().pool_leader {
            self.0.store(f64::INFINITY.to_bits(), Relaxed);
        }
        worker.agree_on_next(Group::Pool)
    }

    /// The latest stamp that the window can still reach.
    #[inline]
    pub fn end(&self) -> Stamp {
        Stamp::end_of(f64::from_bits(self.0.load(Relaxed)))
    }

    /// Lowers a worker's own `bound` to `to`, if that is earlier, and tells the other workers of the pool.
    #[inline]
    pub fn lower(&self, bound: &mut Stamp, to: Stamp) {
        if to < *bound {
            *bound = to;
            // Times are not negative, so their bit patterns sort as the times do.
            self.0.fetch_min(to.time.to_bits(), Relaxed);
        }
    }
}

/// The width that a window opens with, which adapts to the widths that windows reach. If it is too wide, a worker that
/// starts first runs far past the eventual end. If it is too narrow, the barriers dominate. Every worker of a pool
/// works out the same value.
#[derive(Clone, Copy, Debug)]
pub struct Width(f64);

impl Default for Width {
    fn default() -> Self {
        Self(f64::INFINITY)
    }
}

impl Width {
    /// The initial end of a window that opens at `start`.
    pub fn opening(self, start: Stamp) -> Stamp {
        Stamp::end_of(start.time + self.0)
    }

    /// Adapts the width to a finished window that ran from `start` to `end`.
    pub fn adapt(&mut self, start: Stamp, end: Stamp) {
        let achieved = end.time - start.time;
        if end >= self.opening(start) {
            self.0 *= 1.25;
        } else if achieved > 0.0 {
            self.0 = if self.0.is_finite() { (self.0 * 0.75).max(achieved) } else { achieved };
        }
    }
}
