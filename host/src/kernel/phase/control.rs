//! The fence and the halt: how a phase is brought to an end.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};

use crossbeam::utils::CachePadded;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use crate::kernel::base::{Failure, Stamp};
use crate::kernel::comm::Parker;
use crate::kernel::rollback::Log;

/// A few microseconds of spinning before a worker yields, if it has a core to itself.
const SPINS: u32 = 256;

/// Every worker's log. Work is made final only under the lock of a log.
pub(crate) type Logs = [CachePadded<Mutex<Log>>];

/// Why a phase ended.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Ending {
    /// The commit horizon passed the fence.
    AtFence,
    /// The commit horizon passed an event whose handler had failed.
    AtFault,
    /// The phase was cut short, and the run cannot be brought to rest.
    Broken(Failure),
}

/// How far the fence is lowered. A phase goes through these in order, each at most once.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Lowering {
    /// To the end of the latest time at which anything is final.
    ToTime,
    /// To the latest generation of that time at which anything is final, for an instant that does not end.
    ToGeneration,
}

impl Lowering {
    pub(super) const ALL: [Self; 2] = [Self::ToTime, Self::ToGeneration];
}

/// The fence, the halt and the allowance of a phase: every worker reads them all the time, and they seldom change.
#[derive(Default)]
pub(crate) struct Control {
    /// The bits of the fence's time, and its generation. One lowering changes only one of the two.
    fence: (AtomicU64, AtomicU32),
    /// How many of [`Lowering::ALL`] have begun. It changes only while every log is locked.
    lowerings: AtomicUsize,
    is_halted: AtomicBool,
    ending: Mutex<Option<Ending>>,
    allowance: AtomicU64,
    ticks: AtomicU64,
    parkers: Vec<Parker>,
}

impl Control {
    pub(crate) fn new(fence: f64, allowance: u64, workers: usize, has_cores: bool) -> Self {
        let parkers = (0..workers).map(|_| Parker::new(if has_cores { SPINS } else { 0 })).collect();
        Self {
            fence: (fence.to_bits().into(), u32::MAX.into()),
            allowance: allowance.into(),
            parkers,
            ..Self::default()
        }
    }

    /// Where each worker sleeps.
    pub(crate) fn parkers(&self) -> &[Parker] {
        &self.parkers
    }

    /// The last stamp that may be executed. The fence does not move while any log is locked.
    pub(crate) fn fence(&self) -> Stamp {
        Stamp { time: f64::from_bits(self.fence.0.load(Relaxed)), generation: self.fence.1.load(Relaxed) }
    }

    /// Lowers the fence as far as `wanted`, but not below any final work. The caller has no log locked. `on_all_ranks`
    /// turns the last final stamp of this rank's logs into that of all ranks.
    pub(super) fn lower_fence(&self, wanted: Lowering, logs: &Logs, on_all_ranks: impl Fn(Lowering, Stamp) -> Stamp) {
        if self.lowerings.load(Relaxed) > wanted as usize {
            return;
        }
        let locked: Vec<_> = logs.iter().map(|log| log.lock()).collect();
        let own = locked.iter().map(|log| log.last_final()).fold(Stamp::ZERO, Stamp::max);
        let begun = self.lowerings.fetch_max(wanted as usize + 1, Relaxed);
        for &lowering in Lowering::ALL[..=wanted as usize].iter().skip(begun) {
            let (last, fence) = (on_all_ranks(lowering, own), self.fence());
            match lowering {
                Lowering::ToTime => self.fence.0.store(last.time.min(fence.time).to_bits(), Relaxed),
                Lowering::ToGeneration if last.time == fence.time => self.fence.1.store(last.generation, Relaxed),
                Lowering::ToGeneration => {}
            }
        }
    }

    /// The most uncommitted events that a worker may hold.
    pub(crate) fn allowance(&self) -> u64 {
        self.allowance.load(Relaxed)
    }

    /// How many times the supervisor has asked the workers for reports.
    pub(crate) fn ticks(&self) -> u64 {
        self.ticks.load(Relaxed)
    }

    /// Asks the workers for reports, and gives them a new allowance.
    pub(crate) fn tick(&self, allowance: u64) {
        self.allowance.store(allowance, Relaxed);
        self.ticks.fetch_add(1, Relaxed);
    }

    pub(crate) fn is_halted(&self) -> bool {
        self.is_halted.load(Relaxed)
    }

    /// Tells every worker to return. The first reason stands, except that a break overrules having reached the fence.
    pub(crate) fn halt(&self, ending: Ending) {
        let mut current = self.ending.lock();
        if current.is_none() || (matches!(ending, Ending::Broken(_)) && matches!(*current, Some(Ending::AtFence))) {
            *current = Some(ending);
        }
        self.is_halted.store(true, SeqCst);
        self.parkers.iter().for_each(Parker::unpark);
    }

    /// Halts the phase with a failure.
    #[cold]
    pub(crate) fn fail(&self, failure: Failure) {
        self.halt(Ending::Broken(failure));
    }

    /// A result's value; or else `None`, having halted the phase with its failure.
    pub(crate) fn ok_or_fail<T>(&self, result: Result<T, Failure>) -> Option<T> {
        result.map_err(|failure| self.fail(failure)).ok()
    }

    pub(super) fn ending(&self) -> Ending {
        self.ending.lock().clone().expect("a worker that returns has seen a halt, or makes one")
    }
}
