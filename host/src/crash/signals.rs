//! The code that runs on a thread as it crashes, or when the guard probes it. It takes no lock and allocates nothing.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Duration;
use std::{mem, ptr, thread};

use parking_lot::Mutex;

use super::incident::{Cause, Crash, ThreadId};
use crate::kernel::{STACK_BYTES, Sighting, Standing, sighting};

/// The signal by which the guard has a thread look at itself. Debuggers pass it on, and by default it is ignored.
const PROBE: c_int = libc::SIGURG;
/// A thread that gets no core answers many probes at once, so no handler is blamed before it has met this many.
const LEAST_PROBES: u32 = 3;
/// A fault this far below the end of a stack still counts as its overflow.
const BELOW_STACK: usize = 2 << 20;
/// A crashed thread ends the process after this long, since it may hold a lock that the guard is waiting for.
const LAST_RESORT: Duration = Duration::from_secs(30);
/// `exit` uses a handler up, so this many are kept registered for threads that call it at the same moment.
const EXIT_HANDLERS: usize = 32;

/// What the guard tells the threads that it probes.
pub(super) struct Gauges {
    /// The nanoseconds that the guard has seen pass, which leave out the time for which the process was suspended.
    pub(super) clock: AtomicU64,
    /// The most nanoseconds that a speculative event may take.
    pub(super) timeout: AtomicU64,
    pub(super) resident: AtomicU64,
    /// The bytes by which the process may grow during one event. Threads are probed for that only over the limit.
    pub(super) burst: AtomicU64,
    /// Whether the process has so much memory that every thread has to stop.
    pub(super) is_full: AtomicBool,
}

pub(super) static GAUGES: Gauges = Gauges {
    clock: AtomicU64::new(0),
    timeout: AtomicU64::new(u64::MAX),
    resident: AtomicU64::new(0),
    burst: AtomicU64::new(u64::MAX),
    is_full: AtomicBool::new(false),
};

/// The first crash of the process.
pub(super) static CRASH: OnceLock<Crash> = OnceLock::new();
/// Whether there is a guard to hear of a crash.
pub(super) static IS_GUARDED: AtomicBool = AtomicBool::new(false);
/// The threads that are inside [`watched`].
static WATCHED: Mutex<Vec<ThreadId>> = Mutex::new(Vec::new());

/// A handler that has met some probes, with the gauges at the first.
#[derive(Clone, Copy)]
struct Suspect {
    handler: Sighting,
    probes: u32,
    clock: u64,
    /// The resident size at the first probe that came with the process over its limit.
    resident: Option<u64>,
}

thread_local! {
    /// The top and the size of this thread's stack, if the thread runs plugins.
    static STACK: Cell<Option<(usize, usize)>> = const { Cell::new(None) };
    static SUSPECT: Cell<Option<Suspect>> = const { Cell::new(None) };
}

/// The calling thread.
pub(crate) fn current_thread() -> ThreadId {
    // SAFETY: the call has no requirement.
    ThreadId(unsafe { libc::pthread_self() } as usize)
}

/// Notes that the calling thread's stack reaches about this many bytes down from here.
fn note_stack(bytes: usize) {
    STACK.set(Some((ptr::from_ref(&bytes).addr(), bytes)));
}

/// Runs `body`, which calls plugins, where the guard can probe it. The thread's stack has [`STACK_BYTES`].
pub(crate) fn watched<T>(body: impl FnOnce() -> T) -> T {
    struct Entry(ThreadId);
    impl Drop for Entry {
        fn drop(&mut self) {
            WATCHED.lock().retain(|&thread| thread != self.0);
            STACK.set(None);
        }
    }
    if !IS_GUARDED.load(Relaxed) || STACK.get().is_some() {
        return body();
    }
    let entry = Entry(current_thread());
    WATCHED.lock().push(entry.0);
    note_stack(STACK_BYTES);
    body()
}

/// Whether any thread is inside [`watched`].
pub(super) fn is_any_watched() -> bool {
    WATCHED.try_lock_for(Duration::from_millis(100)).is_none_or(|threads| !threads.is_empty())
}

/// Has each watched thread check its own handler against the gauges.
pub(super) fn probe() {
    // A thread may have been stopped while it held the lock.
    let Some(threads) = WATCHED.try_lock_for(Duration::from_millis(1)) else { return };
    for thread in threads.iter() {
        // SAFETY: a thread takes itself off the list before it ends, and the list is locked.
        unsafe { libc::pthread_kill(thread.0 as libc::pthread_t, PROBE) };
    }
}

/// Ends the process at once. `exit` would run destructors under the other threads, and a crashed thread may be in it.
pub(super) fn end(status: u8) -> ! {
    // SAFETY: the call has no requirement.
    unsafe { libc::_exit(status.into()) }
}

/// Stops the calling thread until the guard has ended or restarted the process.
pub(super) fn sleep_for_ever() -> ! {
    const MESSAGE: &str = "error: a plugin crashed, and the host could not find out more\n";
    // The time is taken in steps, so that a suspension of the process uses up only one.
    (0..LAST_RESORT.as_secs()).for_each(|_| thread::sleep(Duration::from_secs(1)));
    // SAFETY: the pointer and the length are those of one string.
    unsafe { libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len()) };
    end(1)
}

fn crash(cause: Cause) -> ! {
    let _ = CRASH.set(Crash { cause, thread: Some(current_thread()), handler: sighting() });
    sleep_for_ever()
}

extern "C" fn on_fault(signal: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the system passes a valid `info`. It has a sender if its code is not positive, and else an address.
    let (is_from_outside, address) =
        unsafe { ((*info).si_code <= 0 && (*info).si_pid() != libc::getpid(), (*info).si_addr().addr()) };
    if is_from_outside || !IS_GUARDED.load(Relaxed) {
        // SAFETY: both calls may be made in a handler. The signal takes its usual course once this handler returns.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
        return;
    }
    let is_on_stack = |(top, bytes): (usize, usize)| (top.saturating_sub(bytes + BELOW_STACK)..top).contains(&address);
    crash(match signal {
        libc::SIGSEGV | libc::SIGBUS if STACK.get().is_some_and(is_on_stack) => Cause::StackOverflow,
        libc::SIGSEGV => Cause::Signal("a segmentation fault (SIGSEGV)"),
        libc::SIGBUS => Cause::Signal("a bus error (SIGBUS)"),
        libc::SIGFPE => Cause::Signal("an arithmetic fault (SIGFPE)"),
        libc::SIGILL => Cause::Signal("an illegal instruction (SIGILL)"),
        libc::SIGTRAP => Cause::Signal("a trap (SIGTRAP)"),
        _ => Cause::Abort,
    })
}

extern "C" fn on_probe(_: c_int, _: *mut libc::siginfo_t, _: *mut c_void) {
    if GAUGES.is_full.load(Relaxed) && STACK.get().is_some() {
        sleep_for_ever();
    }
    let Some(handler) = sighting() else { return };
    let [clock, timeout, resident, burst] =
        [&GAUGES.clock, &GAUGES.timeout, &GAUGES.resident, &GAUGES.burst].map(|gauge| gauge.load(Relaxed));
    let mut suspect = match SUSPECT.get() {
        Some(suspect) if suspect.handler == handler => Suspect { probes: suspect.probes.saturating_add(1), ..suspect },
        _ => Suspect { handler, probes: 1, clock, resident: None },
    };
    suspect.resident = (burst < u64::MAX).then(|| suspect.resident.unwrap_or(resident));
    SUSPECT.set(Some(suspect));
    if suspect.probes < LEAST_PROBES {
        return;
    }
    if suspect.resident.is_some_and(|first| resident.saturating_sub(first) > burst) {
        crash(Cause::Memory(resident));
    } else if handler.standing == Standing::Speculative && clock - suspect.clock >= timeout {
        crash(Cause::Timeout(Duration::from_nanos(timeout)));
    }
}

extern "C" fn on_exit() {
    // A thread that runs no plugin exits for the host, as after a second Ctrl-C.
    if IS_GUARDED.load(Relaxed) && STACK.get().is_some() {
        // SAFETY: a handler of `exit` may register another.
        unsafe { libc::atexit(on_exit) };
        crash(Cause::Exit);
    }
}

/// Installs the handlers. The caller is the main thread.
pub(super) fn install() {
    type Handler = extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);
    let faults = [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGTRAP, libc::SIGABRT];
    let handlers = faults.map(|signal| (signal, on_fault as Handler)).into_iter().chain([(PROBE, on_probe as Handler)]);
    // SAFETY: zeros are valid for both structures, and the handlers do only what a handler may. They run on the spare
    // stack that the standard library gives each of its threads.
    unsafe {
        let (mut action, mut stack): (libc::sigaction, libc::rlimit) = (mem::zeroed(), mem::zeroed());
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESTART;
        libc::sigfillset(&mut action.sa_mask);
        for (signal, handler) in handlers {
            action.sa_sigaction = handler as usize;
            libc::sigaction(signal, &action, ptr::null_mut());
        }
        for _ in 0..EXIT_HANDLERS {
            libc::atexit(on_exit);
        }
        libc::getrlimit(libc::RLIMIT_STACK, &mut stack);
        note_stack(stack.rlim_cur.min(1 << 30) as usize);
    }
}
