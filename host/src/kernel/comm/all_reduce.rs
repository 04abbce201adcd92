//! Reductions over the workers of all ranks, one after the other.
//!
//! A rank's workers vote, and the last of them tells every other rank their tally. A round closes on a rank once it has
//! every rank's. Packets keep their order, so all mail that any worker posted before its vote has then arrived: the
//! reasoning of [`Horizon`](crate::kernel::threads::Horizon) holds across ranks, and no message needs counting.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};

use parking_lot::Mutex;
use warphost_sdk::abi::sync::Tally;

struct Count {
    /// How many of this rank's workers have voted, and their tally.
    own: (usize, Tally),
    /// Each rank's tallies for the open round, and perhaps for the one after.
    ranks: Vec<VecDeque<Tally>>,
    /// It stands until every worker here has voted again, and so has read it.
    result: Tally,
}

#[repr(align(128))]
pub(crate) struct AllReduce {
    voters: usize,
    closed: AtomicU64,
    has_votes: AtomicBool,
    count: Mutex<Count>,
}

fn add(a: Tally, b: Tally) -> Tally {
    Tally { earliest: a.earliest.min(b.earliest), sum: a.sum.wrapping_add(b.sum) }
}

impl AllReduce {
    pub(crate) fn new(ranks: usize, voters: usize) -> Self {
        let count = Count { own: (0, Tally::NOTHING), ranks: vec![VecDeque::new(); ranks], result: Tally::NOTHING };
        Self { voters, closed: 0.into(), has_votes: false.into(), count: Mutex::new(count) }
    }

    /// How many rounds have closed.
    pub(crate) fn closed(&self) -> u64 {
        self.closed.load(Acquire)
    }

    /// Whether a worker is known to have voted in the open round.
    pub(crate) fn has_votes(&self) -> bool {
        self.has_votes.load(Relaxed)
    }

    /// The result of the last round that closed.
    pub(crate) fn result(&self) -> Tally {
        self.count.lock().result
    }

    /// Takes a worker's vote. The last one gets the rank's tally.
    pub(crate) fn vote(&self, share: Tally) -> Option<Tally> {
        let mut count = self.count.lock();
        self.has_votes.store(true, Relaxed);
        count.own = (count.own.0 + 1, add(count.own.1, share));
        (count.own.0 == self.voters).then(|| std::mem::replace(&mut count.own, (0, Tally::NOTHING)).1)
    }

    /// Takes a rank's tally.
    pub(crate) fn enter(&self, rank: usize, tally: Tally) {
        let mut count = self.count.lock();
        count.ranks[rank].push_back(tally);
        let is_complete = count.ranks.iter().all(|tallies| !tallies.is_empty());
        if is_complete {
            count.result = count.ranks.iter_mut().filter_map(VecDeque::pop_front).fold(Tally::NOTHING, add);
        }
        self.has_votes.store(count.ranks.iter().any(|tallies| !tallies.is_empty()), Relaxed);
        self.closed.fetch_add(is_complete.into(), Release);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tally_for_the_next_round_waits_its_turn() {
        let (reduction, of) = (AllReduce::new(3, 2), |sum| Tally { sum, ..Tally::NOTHING });
        assert_eq!([reduction.vote(of(1)), reduction.vote(of(2))], [None, Some(of(3))]);
        [(0, 3), (1, 10), (1, 500)].into_iter().for_each(|(rank, sum)| reduction.enter(rank, of(sum)));
        assert_eq!(reduction.closed(), 0);
        reduction.enter(2, of(20));
        assert_eq!((reduction.closed(), reduction.result(), reduction.has_votes()), (1, of(33), true));
    }
}
