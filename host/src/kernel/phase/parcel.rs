//! What one worker hands to one other, where mail does not flow freely.

use warphost_sdk::abi::RVec;

use crate::kernel::base::{Event, Stamp};
use crate::kernel::comm::{Packet, Reader};
use crate::kernel::state::Checkpoint;

/// Some of a worker's blocks, as they stood.
#[derive(Default)]
pub(crate) struct BlockCopies {
    pub(crate) blocks: Vec<u32>,
    /// For a receiver on the same rank, a checkpoint of each region of the blocks, in order.
    pub(crate) states: Vec<Checkpoint>,
    /// For a receiver on another rank, the bytes of those regions.
    pub(crate) encoded: RVec<u8>,
    /// The pending messages of the blocks.
    pub(crate) messages: Vec<Event>,
}

/// One worker's mail for one other, with any copies of blocks and a note from the synchronizer.
pub(crate) struct Parcel {
    pub(crate) from: usize,
    /// No event in the parcel is due before this stamp.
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
