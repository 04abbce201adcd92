//! Starting each worker on a core of its own.
//!
//! The system often puts two new threads on one core, and takes tens of milliseconds to part them. That is longer than
//! a trial of `--sync auto` lasts. A worker is only moved, and not pinned: pinning is no faster, and leaves the system
//! no way to make room for other processes.

use parking_lot::Mutex;

/// The cores that a phase's workers have started on.
#[derive(Default)]
pub(crate) struct CoreAssignment(Mutex<Vec<usize>>);

impl CoreAssignment {
    /// Moves the calling thread to a core that no other worker has taken, unless it is on a free core already or none
    /// is left.
    pub(crate) fn take_one(&self) {
        #[cfg(target_os = "linux")]
        {
            use nix::sched::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
            let (thread, count, mut only) = (nix::unistd::Pid::from_raw(0), CpuSet::count(), CpuSet::new());
            let (Ok(allowed), Ok(current)) = (sched_getaffinity(thread), sched_getcpu()) else { return };
            let mut taken = self.0.lock();
            let mut cores = (current..current + count).map(|core| core % count);
            let is_free = |core: &usize| allowed.is_set(*core) == Ok(true) && !taken.contains(core);
            let Some(free) = cores.find(is_free) else { return };
            taken.push(free);
            drop(taken);
            if free != current && only.set(free).is_ok() {
                let _ = sched_setaffinity(thread, &only).and_then(|()| sched_setaffinity(thread, &allowed));
            }
        }
    }
}
