//! Points in simulated time.

use std::cmp::Ordering;

use abi_stable::StableAbi;
use serde::{Deserialize, Serialize};

/// A time and a generation: the part of an event's order that bounds and horizons are made of.
///
/// An event sent for its sender's own time has the sender's generation plus one, and any other has zero. So an event
/// always has a later stamp than its cause, and nothing can create an event at the lowest pending stamp.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Stamp {
    /// Simulated time. Never NaN.
    pub time: f64,
    /// The length of the chain of zero-delay events that led to this stamp.
    pub generation: u32,
}

impl Stamp {
    /// The earliest stamp that an event can have.
    pub const ZERO: Self = Self { time: 0.0, generation: 0 };
    /// Later than every event.
    pub const NEVER: Self = Self { time: f64::INFINITY, generation: 0 };

    /// The last stamp at `time`: as a bound, it admits every event at or before that time.
    #[inline]
    pub const fn end_of(time: f64) -> Self {
        Self { time, generation: u32::MAX }
    }

    /// The stamp just before this one: as a bound, it admits exactly the earlier events.
    #[inline]
    pub fn previous(self) -> Self {
        match self.generation.checked_sub(1) {
            Some(generation) => Self { generation, ..self },
            None => Self::end_of(self.time.next_down()),
        }
    }

    /// The stamp just after this one.
    #[inline]
    pub fn next(self) -> Self {
        match self.generation.checked_add(1) {
            Some(generation) => Self { generation, ..self },
            None => Self { time: self.time.next_up(), generation: 0 },
        }
    }
}

impl Ord for Stamp {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.time < other.time {
            Ordering::Less
        } else if self.time > other.time {
            Ordering::Greater
        } else {
            self.generation.cmp(&other.generation)
        }
    }
}

impl PartialOrd for Stamp {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Stamp {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Stamp {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_are_adjacent_across_times_and_generations() {
        for stamp in [Stamp::ZERO, Stamp { time: 1.5, generation: 0 }, Stamp { time: 1.5, generation: 7 }] {
            assert!(stamp.previous() < stamp && stamp < stamp.next());
            assert_eq!(stamp.previous().next(), stamp);
        }
        assert_eq!(Stamp::end_of(1.0).next(), Stamp { time: 1.0 + f64::EPSILON, generation: 0 });
    }
}
