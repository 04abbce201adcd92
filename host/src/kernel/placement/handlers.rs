//! Keeping the process's signal handlers as they were across a call of METIS.

use std::mem::MaybeUninit;
use std::ptr;

use nix::libc;

/// Calls `metis`, and then restores the actions of the two signals that METIS catches while it runs. METIS puts the
/// handlers back itself, but loses their flags, such as the one for an alternate stack.
pub(super) fn keeping_handlers<T>(metis: impl FnOnce() -> T) -> T {
    let saved = [libc::SIGABRT, libc::SIGTERM].map(|signal| {
        let mut action = MaybeUninit::<libc::sigaction>::uninit();
        // SAFETY: with no new action, `sigaction` only writes the current one to `action`.
        (unsafe { libc::sigaction(signal, ptr::null(), action.as_mut_ptr()) } == 0).then_some((signal, action))
    });
    let result = metis();
    for (signal, action) in saved.into_iter().flatten() {
        // SAFETY: `action` was filled in above, with an action that was in force then.
        unsafe { libc::sigaction(signal, action.as_ptr(), ptr::null_mut()) };
    }
    result
}
