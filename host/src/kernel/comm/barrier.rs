//! A barrier that also reduces, and that a halt can break.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use warphost_sdk::abi::sync::Tally;

use super::parker::Parker;
use super::primitives::{AtomicU64, Mutex};

struct Meeting {
    arrived: usize,
    tally: Tally,
    /// The result of the meeting before. It stands until everyone has arrived again, and so has read it.
    result: Tally,
}

#[repr(align(128))]
pub(crate) struct Barrier {
    /// Twice the number of past meetings, plus one while somebody waits.
    state: AtomicU64,
    meeting: Mutex<Meeting>,
}

impl Barrier {
    pub(crate) fn new() -> Self {
        let meeting = Meeting { arrived: 0, tally: Tally::NOTHING, result: Tally::NOTHING };
        Self { state: AtomicU64::new(0), meeting: Mutex::new(meeting) }
    }

    /// Whether a member is waiting for the others.
    pub(crate) fn has_arrivals(&self) -> bool {
        self.state.load(Relaxed) % 2 == 1
    }

    /// Waits for all the members, whose `parkers` these are, as member number `me`. `None` if `halted` comes first.
    pub(crate) fn reduce(
        &self,
        share: Tally,
        parkers: &[Parker],
        me: usize,
        halted: impl Fn() -> bool,
    ) -> Option<Tally> {
        if parkers.len() == 1 {
            return Some(share);
        }
        let mut meeting = self.meeting.lock();
        let waiting = self.state.load(Relaxed) | 1;
        let Tally { earliest, sum } = meeting.tally;
        let tally = Tally { earliest: earliest.min(share.earliest), sum: sum.wrapping_add(share.sum) };
        let arrived = meeting.arrived + 1;
        if arrived == parkers.len() {
            *meeting = Meeting { arrived: 0, tally: Tally::NOTHING, result: tally };
            self.state.store(waiting + 1, Release);
            drop(meeting);
            parkers.iter().for_each(Parker::unpark);
            return Some(tally);
        }
        (meeting.arrived, meeting.tally) = (arrived, tally);
        self.state.store(waiting, Relaxed);
        drop(meeting);
        if arrived == 1 {
            // Members that are idle elsewhere have to come too.
            parkers.iter().for_each(Parker::unpark);
        }
        let is_over = || self.state.load(Acquire) != waiting;
        parkers[me].park_until(|| is_over() || halted());
        is_over().then(|| self.meeting.lock().result)
    }
}
