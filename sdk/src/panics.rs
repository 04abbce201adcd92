//! Turning a plugin's panics into messages, since none may cross the ABI.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::io::{self, Write};
use std::mem::{self, needs_drop};
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::Once;

use crate::Error;

thread_local! {
    static SILENT: Cell<bool> = const { Cell::new(false) };
    static LOCATION: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// The payload of an unwind that the SDK starts when a handler breaks its contract.
struct Breach(String);

/// Ends the running handler. The message completes a sentence whose subject is the handler, such as "sent an event into
/// the past".
#[cold]
pub(crate) fn breach(message: String) -> ! {
    panic::resume_unwind(Box::new(Breach(message)))
}

/// Sets whether this thread's panics are kept off standard error, and returns the previous setting. Each shared library
/// has its own panic hook, so the host cannot do this for the plugin.
pub(crate) fn silence(silent: bool) -> bool {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous_hook = panic::take_hook();
        panic::set_hook(Box::new(move |info| match info.location() {
            Some(_) if SILENT.get() && is_fatal(info) => {
                let place = LOCATION.take().unwrap_or_default();
                _ = writeln!(io::stderr(), "error: a panic{place} cannot be caught: {}", text_of(info.payload()));
            }
            Some(at) if SILENT.get() => LOCATION.set(Some(format!(" at {}:{}", at.file(), at.line()))),
            _ => previous_hook(info),
        }));
    });
    SILENT.replace(silent)
}

/// Whether this is the panic with which Rust ends the process, because the panic before it came while the thread was
/// unwinding or met a function that cannot unwind. Only the text tells, since `can_unwind` is not stable.
fn is_fatal(info: &PanicHookInfo) -> bool {
    matches!(text_of(info.payload()), "panic in a destructor during cleanup" | "panic in a function that cannot unwind")
}

/// Runs `body`, and turns a panic or a breach of the contract into its message.
#[inline(always)]
pub(crate) fn catch<T>(body: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(body)).map_err(describe)
}

/// Runs a fallible `body` with panics silenced, and turns its error or its panic into a message.
pub(crate) fn attempt<T>(body: impl FnOnce() -> Result<T, Error>) -> Result<T, String> {
    let was_silent = silence(true);
    let outcome = catch(|| body().map_err(|error| error.to_string()));
    silence(was_silent);
    outcome?
}

/// As [`catch`], with panics silenced on any thread. It relies on the hook that the [`attempt`] to create the plugin's
/// instance has set, and so costs only a few instructions.
#[inline(always)]
pub(crate) fn catch_quietly<T>(body: impl FnOnce() -> T) -> Result<T, String> {
    SILENT.with(|silent| {
        let (was_silent, outcome) = (silent.replace(true), catch(body));
        silent.set(was_silent);
        outcome
    })
}

/// Drops a value, and ignores a panic in its `Drop`.
///
/// Whether and when a copy of a state is dropped depends on the synchronizer, so such a panic must change no result.
#[inline(always)]
pub(crate) fn dispose<T>(value: T) {
    if needs_drop::<T>() {
        _ = catch(|| drop(value));
    }
}

/// Overwrites a value, and [disposes](dispose) of the old one.
#[inline(always)]
pub(crate) fn overwrite<T>(place: &mut T, value: T) {
    if needs_drop::<T>() { dispose(mem::replace(place, value)) } else { *place = value }
}

/// Ends the process with a message, when going on could give a wrong result and the ABI has no way to fail.
#[cold]
pub(crate) fn give_up(message: &str) -> ! {
    _ = writeln!(io::stderr(), "error: {message}");
    std::process::abort()
}

fn text_of(payload: &(dyn Any + Send)) -> &str {
    let text = payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref().copied());
    text.unwrap_or("(no message)")
}

/// The message of a caught panic. This never unwinds, whatever the payload's own `Drop` does.
#[cold]
fn describe(payload: Box<dyn Any + Send>) -> String {
    if let Some(Breach(message)) = payload.downcast_ref() {
        return message.clone();
    }
    let message = format!("panicked{}: {}", LOCATION.take().unwrap_or_default(), text_of(&*payload));
    if let Err(next) = panic::catch_unwind(AssertUnwindSafe(|| drop(payload))) {
        LOCATION.take();
        // Any payload but text could panic in its turn, without end.
        if !(next.is::<String>() || next.is::<&str>()) {
            mem::forget(next);
        }
    }
    message
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A payload that panics with another of its kind when it is dropped.
    struct Endless;

    impl Drop for Endless {
        fn drop(&mut self) {
            panic::panic_any(Self);
        }
    }

    #[test]
    fn no_payload_unwinds_out_of_a_catch() {
        let message = attempt::<()>(|| panic::panic_any(Endless)).unwrap_err();
        assert!(message.starts_with("panicked at ") && message.ends_with(": (no message)"), "{message}");
    }

    #[test]
    fn an_error_that_panics_when_it_is_shown_is_caught() {
        #[derive(Debug)]
        struct Unprintable;
        impl std::fmt::Display for Unprintable {
            fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result {
                panic!("in Display")
            }
        }
        impl std::error::Error for Unprintable {}
        assert!(attempt::<()>(|| Err(Unprintable.into())).unwrap_err().ends_with("in Display"));
    }
}
