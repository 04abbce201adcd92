//! The values that every other layer handles: events, their failures, and the ids of log records.

mod anti_messages;
#[allow(unsafe_code)]
mod event;
mod failure;
mod record_id;

pub(crate) use anti_messages::AntiMessages;
pub use event::Event;
pub(crate) use event::earliest_of;
pub use failure::Failure;
pub(crate) use failure::describe;
pub(crate) use record_id::RecordId;
pub(crate) use warphost_sdk::abi::{EntityId, RegionId, Stamp, WorkerId};
