//! The calls into the system that ask how a signal is treated, and that end the process at once.

use std::mem::MaybeUninit;

use nix::libc;
use nix::sys::signal::{self, SigHandler, SigSet, Signal};

/// Whether the process ignores a signal, as it ignores SIGHUP under `nohup`.
pub(super) fn is_ignored(signal: Signal) -> bool {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: with no new action, `sigaction` only writes the current one to `action`, for which zeros are valid too.
    unsafe {
        libc::sigaction(signal as libc::c_int, std::ptr::null(), action.as_mut_ptr());
        action.assume_init().sa_sigaction == libc::SIG_IGN
    }
}

/// Ends the process as a signal does that nobody catches, so that the parent sees which signal it was.
pub(super) fn die_of(signal: Signal) -> ! {
    // SAFETY: the default action runs no code of this process.
    let _ = unsafe { signal::signal(signal, SigHandler::SigDfl) };
    let _ = SigSet::from(signal).thread_unblock().and_then(|()| signal::raise(signal));
    // The first process of a container survives signals that it has no handler for.
    exit_at_once(128 + signal as u8)
}

/// Ends the process without running exit handlers, which could wait for threads that are still busy.
pub(super) fn exit_at_once(status: u8) -> ! {
    // SAFETY: `_exit` may be called from any thread at any time.
    unsafe { libc::_exit(status.into()) }
}
