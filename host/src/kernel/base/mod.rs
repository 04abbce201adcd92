//! The values that every other layer handles: events, their failures, and the names of log records.

mod anti_messages;
mod event;
mod failure;

pub(crate) use anti_messages::AntiMessages;
pub use event::Event;
pub use failure::Failure;
