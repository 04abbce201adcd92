//! The fence and the halt: how a phase is brought to an end.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64};

use crossbeam::utils::CachePadded;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use warphost_sdk::abi::Stamp;

use crate::kernel::base::Failure;
use crate::kernel::comm::Parker;
use crate::kernel::rollback::Log;

/// Every worker's log. Work is made final only under the lock of one.
pub(crate) type Logs = [CachePadded<Mutex<Log>>];

/// Why a phase ended.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Ending {
    /// The commit horizon passed the fence.
    AtFence,
    /// The commit horizon passed a fault.
    AtFault,
    /// It was cut short, and cannot be brought to rest.
    Broken(Failure),
}

/// Read by every worker all the time, and seldom written.
pub(crate) struct Control {
    fence: AtomicU64,
    fence_lowered: AtomicBool,
    halted: AtomicBool,
    ending: Mutex<Option<Ending>>,
    /// The most uncommitted events that a worker may hold.
    pub(crate) allowance: AtomicU64,
    /// Counts the supervisor's requests for reports.
    pub(crate) ticks: AtomicU64,
}

impl Control {
    pub(crate) fn new(fence: f64, allowance: u64) -> Self {
        Self {
            fence: fence.to_bits().into(),
            fence_lowered: false.into(),
            halted: false.into(),
            ending: Mutex::new(None),
            allowance: allowance.into(),
            ticks: 0.into(),
        }
    }

    /// The last stamp that may be executed. It holds still for whoever has locked a log.
    #[inline(always)]
    pub(crate) fn fence(&self) -> Stamp {
        Stamp::end_of(f64::from_bits(self.fence.load(Relaxed)))
    }

    /// Moves the fence to the earliest time that is ahead of all final work. The caller has no log locked.
    /// `everywhere` turns that time for these logs into the one for all ranks.
    pub(crate) fn lower_fence(&self, logs: &Logs, everywhere: impl FnOnce(f64) -> f64) {
        if !self.fence_lowered.load(Relaxed) && !self.fence_lowered.swap(true, Relaxed) {
            let locked: Vec<_> = logs.iter().map(|log| log.lock()).collect();
            let time = everywhere(locked.iter().map(|log| log.final_time).fold(0.0, f64::max));
            self.fence.store(time.min(self.fence().time).to_bits(), Relaxed);
        }
    }

    pub(crate) fn allowance(&self) -> u64 {
        self.allowance.load(Relaxed)
    }

    #[inline(always)]
    pub(crate) fn is_halted(&self) -> bool {
        self.halted.load(Relaxed)
    }

    /// Tells every worker to return. The first reason stands, unless the phase then breaks.
    pub(crate) fn halt(&self, ending: Ending, parkers: &[Parker]) {
        let mut current = self.ending.lock();
        if current.is_none() || (matches!(ending, Ending::Broken(_)) && matches!(*current, Some(Ending::AtFence))) {
            *current = Some(ending);
        }
        self.halted.store(true, SeqCst);
        parkers.iter().for_each(Parker::unpark);
    }

    pub(crate) fn ending(&self) -> Option<Ending> {
        self.ending.lock().clone()
    }
}
