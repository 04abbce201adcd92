//! The values that every other layer handles: events, their failures, and the names of log records.

mod antis;
mod event;
mod failure;

pub(crate) use antis::Antis;
pub use event::Event;
pub use failure::Failure;
