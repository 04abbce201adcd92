//! Keeping a run within its memory limit.
//!
//! States may own any amount of the plugin's heap, so the limiter watches the resident size of the process. It steers
//! the *allowance*: how many uncommitted events each worker may hold.

use std::time::{Duration, Instant};

use bytesize::ByteSize;

use super::usage::{free_bytes, resident_bytes};
use crate::Error;
use crate::kernel::{Model, Progress, bytes_needed};
use crate::launch::Team;

/// The allowance at the start of a run with `--memory-limit`. It is doubled for as long as there is room.
const FIRST_ALLOWANCE: u64 = 16;
/// The largest allowance, which is more than any synchronizer asks for.
const FULL_ALLOWANCE: u64 = 1 << 20;
/// Speculation may grow the process to this share of the limit.
const COMFORTABLE: f64 = 0.85;
/// An allowance has shown its effect once each thread may have filled it this many times.
const TRIALS: u64 = 4;
/// After this many more trials, every thread is taken to have been ahead, and to have filled its allowance.
const LONG_TRIALS: u64 = 64;
/// The least time between two readings of the resident size during set-up.
const SETUP_INTERVAL: Duration = Duration::from_millis(2);

/// The sizes, in bytes, at which a process is stopped from outside, since steering has not held it.
#[derive(Clone, Copy)]
pub(crate) struct Ceilings {
    pub(crate) limit: u64,
    /// How much a process that is over its limit may grow while one handler runs.
    pub(crate) burst: u64,
    /// The most that the process may ever have resident.
    pub(crate) most: u64,
}

impl Ceilings {
    /// Ceilings that no process reaches.
    pub(crate) const NONE: Self = Self { limit: u64::MAX, burst: u64::MAX, most: u64::MAX };
}

/// The error of a run that has too much memory with no speculation to blame. `limit` is the phrase for the limit,
/// and `time` is how far the run had come.
pub(crate) fn outgrown(limit: &str, time: f64) -> String {
    let causes = "states and pending events alone exceed it. If time has stopped there, a zero-delay loop is branching";
    format!("the run outgrew {limit} at time {time}: its {causes}")
}

/// Holds one process's memory limit, and steers the allowance so that the process stays under the limit.
pub(crate) struct MemoryLimiter {
    limit: u64,
    /// Whether the limit is that of `--memory-limit`, and not the memory that is free.
    is_user_limit: bool,
    /// What bounds the memory that is free, as a phrase.
    bound: &'static str,
    /// This process's share of the memory that is free.
    free: u64,
    threads: u64,
    allowance: u64,
    /// The count of committed events at which the allowance will have shown its effect.
    tried_at: u64,
    /// The resident size before any speculation.
    base: u64,
    /// The largest resident size seen so far.
    highest: u64,
    last_reading: Instant,
    /// The first resident size that was read in set-up, and the share of set-up that was done then. Growth is measured
    /// from here, since all the entities' slots may be resident from the start.
    first_reading: Option<(u64, f64)>,
}

impl MemoryLimiter {
    /// A limiter with the user's limit, or with this rank's share of the machine's free memory if that is less.
    pub(crate) fn new(user_limit: Option<u64>, threads: u32, team: &Team) -> Self {
        let (free, bound) = free_bytes(team.on_machine(), threads);
        let user_limit = user_limit.filter(|&limit| limit < free);
        let limit = user_limit.unwrap_or(free);
        Self { bound, free, ..Self::with_limit(limit, user_limit.is_some(), resident_bytes(), threads.into()) }
    }

    fn with_limit(limit: u64, is_user_limit: bool, base: u64, threads: u64) -> Self {
        let allowance = if is_user_limit { FIRST_ALLOWANCE } else { FULL_ALLOWANCE };
        let (tried_at, last_reading) = (TRIALS * threads * allowance, Instant::now());
        Self {
            limit,
            is_user_limit,
            bound: "",
            free: u64::MAX,
            threads,
            allowance,
            tried_at,
            base,
            highest: base,
            last_reading,
            first_reading: None,
        }
    }

    pub(crate) fn limit(&self) -> u64 {
        self.limit
    }

    /// The ceilings above this limit. They leave [`Self::steer`] its room, but stay within what the machine has.
    pub(crate) fn ceilings(&self) -> Ceilings {
        let most = (self.limit / 8).saturating_mul(17).min(self.free.saturating_add(self.free / 16));
        Ceilings { limit: self.limit, burst: (self.limit / 4).min(most.saturating_sub(self.limit) / 2), most }
    }

    /// The limit and where it comes from, as a phrase for an error message.
    pub(crate) fn describe_limit(&self) -> String {
        let limit = ByteSize(self.limit);
        if self.is_user_limit {
            format!("the memory limit of {limit} (--memory-limit)")
        } else {
            format!("the {limit} of memory that is free{}", self.bound)
        }
    }

    fn does_not_fit(&self, needed: u64) -> String {
        format!("the model needs about {} of memory, which is more than {}", ByteSize(needed), self.describe_limit())
    }

    /// Refuses a model whose own estimate of its memory exceeds the limit, even when divided among `shares` processes.
    pub(crate) fn admit(&self, model: &Model, shares: usize) -> Result<(), Error> {
        let needed = self.base.saturating_add(bytes_needed(model) / shares as u64);
        if needed > self.limit { Err(Error::Input(self.does_not_fit(needed))) } else { Ok(()) }
    }

    /// Fails once set-up has passed the limit, or is plainly going to. `done` is the share of set-up that is complete.
    pub(crate) fn watch_setup(&mut self, done: f64) -> Result<(), String> {
        if done < 1.0 && self.first_reading.is_some() && self.last_reading.elapsed() < SETUP_INTERVAL {
            return Ok(());
        }
        let resident = resident_bytes();
        self.last_reading = Instant::now();
        let (first, done_first) = *self.first_reading.get_or_insert((resident, done));
        let grown = resident.saturating_sub(first);
        let to_come = if done > done_first { grown as f64 / (done - done_first) * (1.0 - done) } else { 0.0 };
        let projected = resident.saturating_add(to_come as u64);
        let is_hopeless = grown > self.limit / 16 && projected / 2 > self.limit && done > 0.001;
        if resident > self.limit || is_hopeless {
            return Err(self.does_not_fit(projected));
        }
        if done >= 1.0 {
            (self.base, self.highest) = (resident, resident);
        }
        Ok(())
    }

    /// The most uncommitted events that each worker may hold.
    pub(crate) fn allowance(&self) -> u64 {
        self.allowance
    }

    /// Whether the allowance is below what synchronizers commonly ask for.
    pub(crate) fn is_holding_back(&self) -> bool {
        self.allowance < 1 << 10
    }

    /// Whether twice the allowance fits in `room`, even if all growth so far is speculation.
    fn has_room_to_double(&self, resident: u64, committed: u64, room: u64) -> bool {
        // Only the workers that are ahead fill their allowance, so after a short trial all growth may be one worker's.
        let is_long_tried = committed >= self.tried_at + LONG_TRIALS * self.threads * self.allowance;
        let yet_to_fill = if is_long_tried { 1 } else { self.threads };
        (2 * yet_to_fill).saturating_mul(resident.saturating_sub(self.base)).saturating_add(self.base) < room
    }

    /// Adjusts the allowance to a new reading of the resident size. Fails once a smaller allowance can no longer help.
    pub(crate) fn steer(&mut self, resident: u64, Progress { time, committed }: Progress) -> Result<(), String> {
        let comfortable = (self.limit as f64 * COMFORTABLE) as u64;
        // Freed memory seldom goes back to the system, so only growth is a sign of pressure.
        let grew = resident > self.highest;
        self.highest = self.highest.max(resident);
        // Before `tried_at`, a worker may be idle, or in a batch that it began under the previous allowance.
        let is_tried = committed >= self.tried_at;
        let can_wait = self.is_user_limit && !is_tried && resident < self.limit.saturating_mul(2);
        let allowance = if grew && resident > self.limit && self.allowance == 1 && !can_wait {
            return Err(outgrown(&self.describe_limit(), time));
        } else if grew && resident > self.limit {
            1
        } else if grew && resident > comfortable {
            (self.allowance.min(1 << 12) / 2).max(1)
        } else if !grew && is_tried && self.has_room_to_double(resident, committed, comfortable) {
            (2 * self.allowance).min(FULL_ALLOWANCE)
        } else {
            self.allowance
        };
        if allowance != self.allowance {
            let in_flight = allowance.max(self.allowance);
            (self.allowance, self.tried_at) = (allowance, committed + TRIALS * self.threads * in_flight);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(committed: u64) -> Progress {
        Progress { time: 2.5, committed }
    }

    /// The peak resident size and the last allowance, if each uncommitted event takes this many bytes and none are
    /// freed.
    fn settle(bytes_per_event: u64) -> (u64, u64) {
        let (mut limiter, mut resident) = (MemoryLimiter::with_limit(1 << 30, true, 1 << 28, 1), 0);
        for tick in 0..100 {
            resident = resident.max((1 << 28) + limiter.allowance() * bytes_per_event);
            limiter.steer(resident, after(tick << 24)).unwrap();
        }
        (resident, limiter.allowance())
    }

    #[test]
    fn speculation_grows_into_the_room_and_no_further() {
        assert_eq!(settle(100), ((1 << 28) + 100 * FULL_ALLOWANCE, FULL_ALLOWANCE));
        assert_eq!(settle(1 << 20), ((1 << 28) + (512 << 20), 512));
    }

    #[test]
    fn growth_that_may_be_one_workers_needs_a_long_trial() {
        let mut limiter = MemoryLimiter::with_limit(1000, true, 100, 4);
        let mut allowance_after =
            |committed| limiter.steer(300, after(committed)).map(|()| limiter.allowance()).unwrap();
        assert_eq!([0, 1000, 2000, 5000].map(&mut allowance_after), [16, 16, 16, 32]);
    }

    #[test]
    fn idle_workers_earn_no_allowance() {
        let mut limiter = MemoryLimiter::with_limit(1000, true, 100, 2);
        (0..50).for_each(|_| limiter.steer(100, after(10)).unwrap());
        assert_eq!(limiter.allowance(), FIRST_ALLOWANCE);
    }

    #[test]
    fn growth_that_holding_back_cannot_stop_fails_the_run() {
        for (resident, committed) in [(1003, 1000), (2000, 0)] {
            let mut limiter = MemoryLimiter::with_limit(1000, true, 100, 1);
            assert_eq!((limiter.steer(900, after(0)), limiter.allowance()), (Ok(()), FIRST_ALLOWANCE / 2));
            assert_eq!((limiter.steer(1001, after(0)), limiter.allowance()), (Ok(()), 1));
            assert_eq!(limiter.steer(1002, after(1)), Ok(()));
            assert!(limiter.steer(resident, after(committed)).unwrap_err().contains("(--memory-limit) at time 2.5"));
        }
    }
}
