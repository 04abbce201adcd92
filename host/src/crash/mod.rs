//! Crashes: the faults of a plugin that no `catch_unwind` sees. They are fatal signals, calls of `exit`, speculative
//! events that never end, and memory that grows while nothing returns to the kernel.
//!
//! The thread that crashes only notes its [`Crash`], and sleeps for ever. The thread of the [`Guard`] then lets the
//! supervising thread [`keep`] what it has, and follows the orders of the current [`Watch`]. Those end the process with
//! an error, or [restart](Restart) the program to go on without the fault.
//!
//! Only the command line installs a guard. Without one, nothing here has any effect.

mod guard;
mod incident;
mod restart;
#[allow(unsafe_code)]
mod signals;
mod stream;

pub(crate) use guard::{Guard, Verdict, Watch, is_guarded, keep};
pub(crate) use incident::{Cause, Crash, ThreadId};
pub(crate) use restart::{Restart, take_handover};
pub(crate) use signals::{current_thread, watched};
pub(crate) use stream::KeptStream;
