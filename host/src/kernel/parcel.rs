//! What one worker hands to one other, where mail does not flow freely.

use warphost_sdk::abi::Stamp;

use super::event::Event;
use super::world::Checkpoint;

/// Some of a worker's blocks, as they stood.
#[derive(Default)]
pub(crate) struct Copies {
    pub(crate) blocks: Vec<u32>,
    /// One for each of their regions, in order.
    pub(crate) states: Vec<Checkpoint>,
    /// Their pending messages.
    pub(crate) messages: Vec<Event>,
}

pub(crate) struct Parcel {
    pub(crate) from: usize,
    /// Nothing in it is due before this.
    pub(crate) earliest: Stamp,
    pub(crate) mail: Vec<Event>,
    pub(crate) copies: Copies,
    pub(crate) note: Vec<u8>,
}
