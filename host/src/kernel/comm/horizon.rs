//! The commit horizon (GVT), found without anybody waiting; after Fujimoto and Hybinette's shared-memory algorithm.
//!
//! Rounds follow each other without a pause, and each worker gives one share to each: the earliest of its pending
//! events, after collecting its mail, and of the mail that it has posted since its last share. No mail is missed. What
//! was posted before the sender's last share was in its mailbox before this round began, so the receiver counts it;
//! what was posted since, the sender counts; and what is posted after this share follows from an event that counted.

use std::sync::atomic::Ordering::{Acquire, Release};

use warphost_sdk::abi::Stamp;

use super::parker::Parker;
use super::primitives::{AtomicU64, Mutex};

struct Round {
    shares: usize,
    earliest: Stamp,
    /// The result of the round before.
    result: Option<Stamp>,
}

#[repr(align(128))]
pub(crate) struct Horizon {
    /// The round in progress, from 1.
    number: AtomicU64,
    round: Mutex<Round>,
}

/// One worker's place in the rounds.
#[derive(Default)]
pub(crate) struct Participant {
    /// The last round that it gave a share to.
    shared: u64,
    /// Whether it ended that round, and so has had its result.
    has_result: bool,
}

impl Horizon {
    pub(crate) fn new() -> Self {
        Self { number: AtomicU64::new(1), round: Mutex::new(Round { shares: 0, earliest: Stamp::NEVER, result: None }) }
    }

    /// Whether the round in progress lacks this worker's share. The share is worked out after this says so.
    pub(crate) fn awaits(&self, participant: &Participant) -> bool {
        self.number.load(Acquire) > participant.shared
    }

    /// Gives the share that the round awaits, and returns the newest result unless the worker has had it. `parkers` are
    /// those of all the workers.
    pub(crate) fn share(&self, participant: &mut Participant, earliest: Stamp, parkers: &[Parker]) -> Option<Stamp> {
        let mut round = self.round.lock();
        participant.shared += 1;
        round.shares += 1;
        round.earliest = round.earliest.min(earliest);
        if round.shares < parkers.len() {
            return round.result.filter(|_| !std::mem::take(&mut participant.has_result));
        }
        let result = Some(round.earliest);
        *round = Round { shares: 0, earliest: Stamp::NEVER, result };
        participant.has_result = true;
        self.number.store(participant.shared + 1, Release);
        drop(round);
        parkers.iter().for_each(Parker::unpark);
        result
    }
}
