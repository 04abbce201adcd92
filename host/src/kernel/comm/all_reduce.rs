//! Combining one share from each worker of a group, round after round. The commit horizon and the barrier are both this
//! reduction, whether the group is the threads of one process or spans several ranks.
//!
//! The last of a rank's workers to give its share announces the rank's tally to the other ranks, if there are any. A
//! round closes on a rank once every rank's tally is in. Packets keep their order, so by then all mail that any worker
//! posted before giving its share has arrived, and no message needs counting.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::{Acquire, Release};

use warphost_sdk::abi::sync::Tally;

use super::parker::Parker;
use super::primitives::{AtomicU64, Mutex};

/// The state of a reduction's open round on this rank.
struct Round {
    /// How many of this rank's workers have given their share, and the tally of those shares.
    shares: usize,
    tally: Tally,
    /// Each rank's tally for the open round, and perhaps for the round after.
    ranks: Vec<VecDeque<Tally>>,
    /// The result of the last closed round. It stands until every worker of this rank has given a share again, and so
    /// has read it.
    result: Tally,
}

/// One worker's place in the rounds of a reduction that it does not wait for.
#[derive(Default)]
pub(crate) struct Participant {
    shares_given: u64,
    results_seen: u64,
}

impl Participant {
    pub(crate) fn has_taken_part(&self) -> bool {
        self.shares_given > 0
    }
}

/// A reduction over a group of workers, repeated in rounds.
#[repr(align(128))]
pub(crate) struct AllReduce {
    /// Twice the number of closed rounds, plus one if the open round has a share.
    progress: AtomicU64,
    round: Mutex<Round>,
    own_rank: usize,
    ranks: usize,
}

fn combine(a: Tally, b: Tally) -> Tally {
    Tally { earliest: a.earliest.min(b.earliest), sum: a.sum.wrapping_add(b.sum) }
}

impl AllReduce {
    pub(crate) fn new(own_rank: usize, ranks: usize) -> Self {
        let round =
            Round { shares: 0, tally: Tally::NOTHING, ranks: vec![VecDeque::new(); ranks], result: Tally::NOTHING };
        Self { progress: AtomicU64::new(0), round: Mutex::new(round), own_rank, ranks }
    }

    pub(crate) fn closed_rounds(&self) -> u64 {
        self.progress.load(Acquire) / 2
    }

    /// Whether any worker is known to have given its share to the open round.
    pub(crate) fn has_shares(&self) -> bool {
        self.progress.load(Acquire) % 2 == 1
    }

    /// Whether the open round lacks this worker's share. The worker must compute its share only after this has returned
    /// true.
    pub(crate) fn awaits(&self, participant: &Participant) -> bool {
        self.closed_rounds() == participant.shares_given
    }

    /// Closes the open round if every rank's tally is in, and returns how many rounds are closed.
    fn close_if_complete(&self, round: &mut Round) -> u64 {
        let is_complete = round.ranks.iter().all(|tallies| !tallies.is_empty());
        if is_complete {
            round.result = round.ranks.iter_mut().filter_map(VecDeque::pop_front).fold(Tally::NOTHING, combine);
        }
        let closed = self.closed_rounds() + u64::from(is_complete);
        let has_shares = round.shares > 0 || round.ranks.iter().any(|tallies| !tallies.is_empty());
        self.progress.store(2 * closed + u64::from(has_shares), Release);
        closed
    }

    /// Takes in the tally that another rank has announced.
    pub(crate) fn receive(&self, rank: usize, tally: Tally) {
        let mut round = self.round.lock();
        round.ranks[rank].push_back(tally);
        self.close_if_complete(&mut round);
    }

    /// Adds a worker's share. Returns whether it was the rank's first, how many rounds are closed, and the last result.
    fn give(&self, share: Tally, members: &[Parker], announce: impl FnOnce(Tally)) -> (bool, u64, Tally) {
        let mut round = self.round.lock();
        let (shares, tally) = (round.shares + 1, combine(round.tally, share));
        let is_last = shares == members.len();
        (round.shares, round.tally) = if is_last { (0, Tally::NOTHING) } else { (shares, tally) };
        round.ranks[self.own_rank].extend(is_last.then_some(tally));
        let (closed, result) = (self.close_if_complete(&mut round), round.result);
        drop(round);
        if is_last {
            announce(tally);
            members.iter().for_each(Parker::unpark);
        }
        (shares == 1, closed, result)
    }

    /// Gives the share that the open round [awaits](Self::awaits), without waiting. Returns the newest result, unless
    /// the worker has had it. `members` are the parkers of the group's workers on this rank.
    pub(crate) fn share(
        &self,
        participant: &mut Participant,
        share: Tally,
        members: &[Parker],
        announce: impl FnOnce(Tally),
    ) -> Option<Tally> {
        participant.shares_given += 1;
        let (_, closed, result) = self.give(share, members, announce);
        (std::mem::replace(&mut participant.results_seen, closed) < closed).then_some(result)
    }

    /// Gives a share and waits for the round's result, as a barrier. `wait_until` is passed a test of whether the round
    /// has closed. If `wait_until` returns before the round closes, as it does on a halt, there is no result.
    pub(crate) fn meet(
        &self,
        share: Tally,
        members: &[Parker],
        announce: impl FnOnce(Tally),
        wait_until: impl FnOnce(&dyn Fn() -> bool),
    ) -> Option<Tally> {
        if members.len() * self.ranks == 1 {
            return Some(share);
        }
        let before = self.closed_rounds();
        let (is_first, closed, result) = self.give(share, members, announce);
        if closed > before {
            return Some(result);
        } else if is_first {
            // Members that are idle elsewhere have to come too.
            members.iter().for_each(Parker::unpark);
        }
        let is_closed = || self.closed_rounds() > before;
        wait_until(&is_closed);
        is_closed().then(|| self.round.lock().result)
    }
}
