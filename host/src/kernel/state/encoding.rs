//! A region as bytes, for snapshots and for other ranks: its count of entities (4), and for each a length (8) and its
//! canonical bytes. Numbers are little-endian.

use warphost_sdk::abi::{EntityId, RVec};

use super::region::Region;
use super::world::World;
use crate::kernel::base::Failure;

/// The canonical bytes of each entity of the region that `bytes` start with, which then follow it.
pub(crate) fn split_region<'a, 'b>(bytes: &'b mut &'a [u8]) -> impl ExactSizeIterator<Item = &'a [u8]> + use<'a, 'b> {
    fn take<'a>(bytes: &mut &'a [u8], length: usize) -> &'a [u8] {
        bytes.split_off(..length).expect("the host wrote the whole region")
    }
    let number = |bytes: &[u8]| bytes.iter().rfold(0, |number, &byte| number << 8 | usize::from(byte));
    (0..number(take(bytes, 4))).map(move |_| {
        let length = number(take(bytes, 8));
        take(bytes, length)
    })
}

impl Region<'_> {
    /// Appends the region.
    pub(crate) fn write(&mut self, bytes: &mut RVec<u8>) -> Result<(), Failure> {
        bytes.extend_from_copy_slice(&self.seats().to_le_bytes());
        for seat in 0..self.seats() {
            bytes.extend_from_copy_slice(&[0; 8]);
            let start = bytes.len();
            self.encode(seat, bytes).map_err(|cause| Failure::Encoding {
                entity: self.model().describe_entity(self.id().seat(seat)),
                cause,
            })?;
            let length = (bytes.len() - start) as u64;
            bytes.as_mut_slice()[start - 8..start].copy_from_slice(&length.to_le_bytes());
        }
        Ok(())
    }

    /// Becomes the region that `bytes` start with, which then follow it. No event set hears of its timers.
    pub(crate) fn read(&mut self, bytes: &mut &[u8]) -> Result<(), Failure> {
        let entities = split_region(bytes);
        self.keep_seats(entities.len() as u32);
        for (entity, seat) in entities.zip(0..) {
            self.decode(seat, entity).map_err(|cause| {
                let entity = self.model().describe_entity(self.id().seat(seat));
                Failure::Image(format!("the state of {entity} cannot be read on another rank: {cause}"))
            })?;
        }
        Ok(())
    }
}

impl World {
    /// Appends the canonical bytes of an entity that exists.
    pub(crate) fn encode(&mut self, entity: EntityId, bytes: &mut RVec<u8>) -> Result<(), Failure> {
        let encoded = self.region(entity.region).encode(entity.seat, bytes);
        encoded.map_err(|cause| Failure::Encoding { entity: self.model().describe_entity(entity), cause })
    }

    /// Sets an entity that exists, or is the next of its region, from its canonical bytes.
    pub(crate) fn decode(&mut self, entity: EntityId, bytes: &[u8]) -> Result<(), Failure> {
        let decoded = self.region(entity.region).decode(entity.seat, bytes);
        let entity = || self.model().describe_entity(entity);
        decoded.map_err(|cause| Failure::Image(format!("the saved state of {} cannot be read back: {cause}", entity())))
    }
}
