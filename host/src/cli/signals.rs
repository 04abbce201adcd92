//! The signals that ask the host to stop.
//!
//! Every thread blocks them, and one thread waits for them. A handler would not do, since METIS replaces the handler of
//! SIGTERM with its own while it runs.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use nix::sys::signal::{SigSet, Signal};

use super::disposition::{die_of, exit_at_once, is_ignored};
use super::output::INTERRUPTED;

/// The signals by which a scheduler warns that a job's time is nearly up.
const WARNINGS: [Signal; 3] = [Signal::SIGUSR1, Signal::SIGUSR2, Signal::SIGXCPU];
/// A SIGTERM this soon after another is the same request. `timeout` sends one to the process and another to
/// its group.
const ECHO: Duration = Duration::from_secs(1);

static CATCHES_INTERRUPTS: AtomicBool = AtomicBool::new(false);
static CATCHES_WARNINGS: AtomicBool = AtomicBool::new(false);
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
static WARNING: OnceLock<Signal> = OnceLock::new();

/// Starts the thread that waits for signals. It has to be called before any other thread starts, since threads inherit
/// what is blocked. A signal has its usual effect until it is caught.
pub(super) fn listen() {
    let hangup = Some(Signal::SIGHUP).filter(|&signal| !is_ignored(signal));
    let awaited: SigSet = [Signal::SIGINT, Signal::SIGTERM].into_iter().chain(hangup).chain(WARNINGS).collect();
    // With SIGXFSZ blocked, a file that reaches `ulimit -f` gives an error as a full disk does.
    let _ = (awaited | Signal::SIGXFSZ).thread_block();
    if std::thread::Builder::new().name("signals".into()).spawn(move || serve(awaited)).is_err() {
        let _ = awaited.thread_unblock();
    }
}

fn serve(awaited: SigSet) {
    let mut first_request: Option<(Signal, Instant)> = None;
    while let Ok(signal) = awaited.wait() {
        let is_warning = WARNINGS.contains(&signal);
        let is_caught = if is_warning { &CATCHES_WARNINGS } else { &CATCHES_INTERRUPTS };
        if !is_caught.load(Ordering::Relaxed) {
            if !is_ignored(signal) {
                die_of(signal);
            }
        } else if is_warning {
            WARNING.get_or_init(|| signal);
        } else {
            match (signal, first_request) {
                // A terminal that closes can send several hang-ups.
                (Signal::SIGHUP, _) => {}
                (_, None) => first_request = Some((signal, Instant::now())),
                (Signal::SIGTERM, Some((Signal::SIGTERM, first))) if first.elapsed() < ECHO => {}
                _ => exit_at_once(INTERRUPTED),
            }
            IS_INTERRUPTED.store(true, Ordering::Relaxed);
        }
    }
}

/// From now on the first Ctrl-C, SIGTERM or SIGHUP asks the run to stop, and a second Ctrl-C or SIGTERM ends the
/// process.
pub(super) fn catch_interrupts() {
    CATCHES_INTERRUPTS.store(true, Ordering::Relaxed);
}

/// From now on a scheduler's warning asks the run to stop, however often it comes.
pub(super) fn catch_warnings() {
    CATCHES_WARNINGS.store(true, Ordering::Relaxed);
}

/// Whether Ctrl-C, SIGTERM or SIGHUP has been caught.
pub(super) fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

/// The first warning of a scheduler that has been caught.
pub(super) fn warning() -> Option<Signal> {
    WARNING.get().copied()
}
