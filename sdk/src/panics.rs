//! Turning a plugin's panics into messages, since none may cross the ABI.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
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
            Some(at) if SILENT.get() => LOCATION.set(Some(format!(" at {}:{}", at.file(), at.line()))),
            _ => previous_hook(info),
        }));
    });
    SILENT.replace(silent)
}

/// Runs `body`, and turns a panic or a breach of the contract into its message.
#[inline(always)]
pub(crate) fn catch<T>(body: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(body)).map_err(describe)
}

/// Runs a fallible `body` with panics silenced, and turns its error or its panic into a message.
pub(crate) fn attempt<T>(body: impl FnOnce() -> Result<T, Error>) -> Result<T, String> {
    let was_silent = silence(true);
    let outcome = catch(body);
    silence(was_silent);
    outcome?.map_err(|error| error.to_string())
}

#[cold]
fn describe(payload: Box<dyn Any + Send>) -> String {
    if let Some(Breach(message)) = payload.downcast_ref() {
        return message.clone();
    }
    let text = payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref().copied());
    format!("panicked{}: {}", LOCATION.take().unwrap_or_default(), text.unwrap_or("(no message)"))
}
