//! What one worker hands to one other, where mail does not flow freely.

use warphost_sdk::abi::RVec;

use crate::kernel::base::{Event, Stamp};
use crate::kernel::comm::{Packet, Reader};
use crate::kernel::state::Checkpoint;

/// Some of a worker's blocks, as they stood.
#[derive(Default)]
pub(crate) struct BlockCopies {
    pub(crate) blocks: Vec<u32>,
    /// For a worker of the same rank, one for each of their regions, in order.
    pub(crate) states: Vec<Checkpoint>,
    /// For a worker of another, those regions' bytes.
    pub(crate) encoded: RVec<u8>,
    /// Their pending messages.
    pub(crate) messages: Vec<Event>,
}

pub(crate) struct Parcel {
    pub(crate) from: usize,
    /// Nothing in it is due before this.
    pub(crate) earliest: Stamp,
    pub(crate) mail: Vec<Event>,
    pub(crate) copies: BlockCopies,
    pub(crate) note: Vec<u8>,
}

impl Parcel {
    pub(crate) fn write(&self, packet: &mut Packet) {
        packet.put(&(self.from, self.earliest, &self.copies.blocks, &self.note));
        packet.put_bytes(&self.copies.encoded);
        packet.put_events(self.copies.messages.iter());
        packet.put_events(self.mail.iter());
    }

    pub(crate) fn read(reader: &mut Reader) -> Self {
        let (from, earliest, blocks, note) = reader.take();
        let (mut copies, mut mail) = (BlockCopies { blocks, ..BlockCopies::default() }, Vec::new());
        copies.encoded.extend_from_copy_slice(reader.take_bytes());
        reader.take_events(|message| copies.messages.push(message));
        reader.take_events(|event| mail.push(event));
        Self { from, earliest, mail, copies, note }
    }
}
