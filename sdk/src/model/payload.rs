//! The canonical bytes of events: postcard, packed into a word when they fit.

use postcard::ser_flavors::Flavor;
use serde::Serialize;
use serde::de::DeserializeOwned;
use warphost_abi::RVec;
use warphost_abi::model::Tag;
use warphost_abi::subscriptions::Subscription;

use crate::panics::breach;

struct Packer<'a> {
    word: u64,
    length: usize,
    long: &'a mut RVec<u8>,
}

impl Packer<'_> {
    fn spill(&mut self, bytes: &[u8]) {
        if self.length <= 8 {
            self.long.extend_from_copy_slice(&self.word.to_le_bytes()[..self.length]);
        }
        self.long.extend_from_copy_slice(bytes);
        self.length += bytes.len();
    }
}

impl Flavor for Packer<'_> {
    type Output = (u64, u16);

    #[inline(always)]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        if self.length < 8 {
            self.word |= u64::from(byte) << (8 * self.length);
            self.length += 1;
        } else {
            self.spill(&[byte]);
        }
        Ok(())
    }

    #[inline(always)]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        if self.length + bytes.len() <= 8 {
            return bytes.iter().try_for_each(|&byte| self.try_push(byte));
        }
        self.spill(bytes);
        Ok(())
    }

    #[inline(always)]
    fn finalize(self) -> postcard::Result<(u64, u16)> {
        if self.length <= 8 {
            return Ok((self.word, self.length as u16));
        }
        let end = u32::try_from(self.long.len()).map_err(|_| postcard::Error::SerializeBufferFull)?;
        Ok(((u64::from(end) - self.length as u64) << 32 | self.length as u64, Tag::LONG))
    }
}

/// Encodes an event, and returns its payload word and length as the ABI has them. An encoding of more than 8 bytes is
/// appended to `long`.
#[inline(always)]
pub(super) fn pack<E: Serialize>(event: &E, long: &mut RVec<u8>) -> (u64, u16) {
    let mut serializer = postcard::Serializer { output: Packer { word: 0, length: 0, long } };
    let packed = event.serialize(&mut serializer).and_then(|()| serializer.output.finalize());
    packed.unwrap_or_else(|error| breach(format!("sent an event that cannot be encoded: {error}")))
}

/// Encodes what the entity numbered `publisher` publishes at `time`, and returns the payload word. `sample` is any
/// subscription to that publisher: `event` is called with its data, which is then cut off the end of the encoding.
pub(super) fn pack_publication<D: DeserializeOwned, E: Serialize>(
    (time, publisher): (f64, u32),
    sample: Subscription,
    event: impl FnOnce(D) -> E,
    long: &mut RVec<u8>,
) -> u64 {
    let (start, data) = (long.len(), &sample.data.to_le_bytes()[..sample.length()]);
    let Ok((value, [])) = postcard::take_from_bytes(data) else {
        breach("published an event for another type of data than its subscriptions have".into());
    };
    let event = event(value);
    long.extend_from_copy_slice(&time.to_le_bytes());
    long.extend_from_copy_slice(&publisher.to_le_bytes());
    let header = long.len();
    let (word, length) = pack(&event, long);
    long.extend_from_copy_slice(word.to_le_bytes().get(..length.into()).unwrap_or_default());
    if !long[header..].ends_with(data) {
        breach("published an event whose last field is not the subscription's data".into());
    }
    long.truncate(long.len() - data.len());
    let end = u32::try_from(long.len()).unwrap_or_else(|_| breach("sent more than 4 GiB at once".into()));
    (start as u64) << 32 | (u64::from(end) - start as u64)
}

#[inline(always)]
pub(super) fn unpack<E: DeserializeOwned>(bytes: &[u8]) -> E {
    postcard::from_bytes(bytes).unwrap_or_else(|error| breach(format!("got an event that cannot be decoded: {error}")))
}

/// A value in Rust's notation, on one line.
pub(super) fn notation(value: &impl Serialize) -> Option<String> {
    ron::ser::to_string_pretty(value, ron::ser::PrettyConfig::new().struct_names(true).depth_limit(0)).ok()
}

/// An event in Rust's notation, cut short if it is long.
pub(super) fn describe<E: Serialize + DeserializeOwned>(bytes: &[u8]) -> Option<String> {
    const LONGEST: usize = 200;
    let mut text = notation(&postcard::from_bytes::<E>(bytes).ok()?)?;
    if let Some((cut, _)) = text.char_indices().nth(LONGEST) {
        text.replace_range(cut.., "…");
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_packs_to_the_canonical_bytes() {
        let mut long = RVec::new();
        for length in 0..20 {
            let event = (7u8, "x".repeat(length), 300u32);
            let (word, packed_length) = pack(&event, &mut long);
            let bytes = match packed_length {
                Tag::LONG => long[(word >> 32) as usize..][..word as u32 as usize].to_vec(),
                short => word.to_le_bytes()[..short.into()].to_vec(),
            };
            assert_eq!(bytes, postcard::to_allocvec(&event).unwrap());
            assert_eq!(packed_length == Tag::LONG, bytes.len() > 8);
        }
    }
}
