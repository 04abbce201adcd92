//! A region as bytes, for snapshots and for other ranks: its count of entities (4), and for each a length (8) and its
//! canonical bytes. Numbers are little-endian.

use warphost_sdk::abi::RVec;

use super::Region;
use crate::kernel::base::Failure;

/// The canonical bytes of each entity of the region at the start of `bytes`. Iterating advances `bytes` past the
/// region.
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
    /// Appends the region's bytes.
    pub(crate) fn write(&mut self, bytes: &mut RVec<u8>) -> Result<(), Failure> {
        bytes.extend_from_copy_slice(&self.seats().to_le_bytes());
        for seat in 0..self.seats() {
            bytes.extend_from_copy_slice(&[0; 8]);
            let start = bytes.len();
            self.encode(seat, bytes)?;
            let length = (bytes.len() - start) as u64;
            bytes.as_mut_slice()[start - 8..start].copy_from_slice(&length.to_le_bytes());
        }
        Ok(())
    }

    /// Sets the region from the start of `bytes`, and advances `bytes` past it. No event set hears of its timers.
    pub(crate) fn read(&mut self, bytes: &mut &[u8]) -> Result<(), Failure> {
        let entities = split_region(bytes);
        self.keep_seats(entities.len() as u32);
        let read = entities.zip(0..).try_for_each(|(entity, seat)| self.decode(seat, entity));
        read.map_err(|failure| Failure::Image(format!("on its way to another rank, {failure}")))
    }
}
