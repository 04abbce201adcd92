//! Starting each worker on a core of its own.
//!
//! The system often puts two new threads on one core, and takes tens of milliseconds to part them. That is longer than a
//! trial of `--sync auto` lasts. A worker is only moved, and not pinned: pinning is no faster, and leaves the system no
//! way to make room for other processes.

use parking_lot::Mutex;

/// The cores that a phase's workers have started on.
#[derive(Default)]
pub(crate) struct CoreAssignment(Mutex<Vec<usize>>);

impl CoreAssignment {
    /// Moves the calling thread to a core that no other worker has taken, if it is not on one and there is any.
    pub(crate) fn take_one(&self) {
        #[cfg(target_os = "linux")]
        if let Ok(allowed) = rustix::thread::sched_getaffinity(None) {
            use rustix::thread::{CpuSet, sched_getcpu, sched_setaffinity};
            let (current, mut taken, mut only) = (sched_getcpu(), self.0.lock(), CpuSet::new());
            let mut cores = (current..current + CpuSet::MAX_CPU).map(|core| core % CpuSet::MAX_CPU);
            let Some(free) = cores.find(|&core| allowed.is_set(core) && !taken.contains(&core)) else { return };
            taken.push(free);
            drop(taken);
            if free != current {
                only.set(free);
                let _ = sched_setaffinity(None, &only).and_then(|()| sched_setaffinity(None, &allowed));
            }
        }
    }
}
