//! Starting each worker on a core of its own.
//!
//! The system often puts two new threads on one core, and takes tens of milliseconds to part them. That is longer than a
//! trial of `--sync auto` lasts. A worker is only moved, and not pinned, so the system can still make room for others.

use parking_lot::Mutex;

/// The cores that a phase's workers have started on.
#[derive(Default)]
pub(crate) struct CoreAssignment(Mutex<Vec<usize>>);

impl CoreAssignment {
    /// Moves the calling thread to a core that no other worker has taken, if it is not on one and there is any.
    pub(crate) fn take_one(&self) {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: an empty set is all zeros, every core is below the size of a set, and the calls only touch those sets.
        unsafe {
            let (mut allowed, mut only): (libc::cpu_set_t, libc::cpu_set_t) = std::mem::zeroed();
            let (bytes, count) = (size_of::<libc::cpu_set_t>(), libc::CPU_SETSIZE as usize);
            let Ok(own) = usize::try_from(libc::sched_getcpu()) else { return };
            if libc::sched_getaffinity(0, bytes, &mut allowed) != 0 {
                return;
            }
            let mut taken = self.0.lock();
            let mut cores = (own..own + count).map(|core| core % count);
            let Some(free) = cores.find(|core| libc::CPU_ISSET(*core, &allowed) && !taken.contains(core)) else {
                return;
            };
            taken.push(free);
            drop(taken);
            if free != own {
                libc::CPU_SET(free, &mut only);
                libc::sched_setaffinity(0, bytes, &only);
                libc::sched_setaffinity(0, bytes, &allowed);
            }
        }
    }
}
