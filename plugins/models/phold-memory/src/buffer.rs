//! A block of random bytes on the heap.

use warphost_sdk::prelude::*;
use warphost_sdk::rand_core::Rng;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Buffer {
    pub(crate) is_core: bool,
    /// How many bytes the buffer has, or gets back when it is rebuilt.
    length: u32,
    #[serde(with = "serde_bytes")]
    bytes: Box<[u8]>,
}

impl Buffer {
    pub(crate) fn random(length: u32, is_core: bool, stream: &mut Stream) -> Self {
        let mut bytes = vec![0; length as usize].into_boxed_slice();
        stream.fill_bytes(&mut bytes);
        Self { is_core, length, bytes }
    }

    /// How many bytes the buffer holds now, which is 0 while they are left blank.
    pub(crate) fn size(&self) -> u64 {
        self.bytes.len() as u64
    }

    /// Reads and replaces every byte. No other buffer is read, so a core buffer never depends on one that a rollback
    /// made up.
    #[inline]
    pub(crate) fn rewrite(&mut self, key: u64) {
        let mut carry = key;
        let mut mix = |word: u64| {
            for _ in 0..2 {
                carry = (carry ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                carry ^= carry >> 32;
            }
            carry
        };
        let (words, rest) = self.bytes.as_chunks_mut();
        words.iter_mut().for_each(|word| *word = mix(u64::from_le_bytes(*word)).to_le_bytes());
        rest.iter_mut().for_each(|byte| *byte = mix((*byte).into()) as u8);
    }

    /// A whole copy of a core buffer, or only the length of any other.
    pub(crate) fn core(&self) -> Self {
        Self { bytes: if self.is_core { self.bytes.clone() } else { Box::default() }, ..*self }
    }

    /// Refills what [`Self::core`] left out.
    pub(crate) fn rebuild(&mut self, stream: &mut Stream) {
        if !self.is_core {
            *self = Self::random(self.length, false, stream);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stream() -> Stream {
        Stream::new(1, EntityId::default())
    }

    #[test]
    fn a_rewrite_depends_on_the_key_and_on_every_byte() {
        for length in [1, 8, 21] {
            let buffer = Buffer::random(length, true, &mut stream());
            let rewritten = |mut buffer: Buffer, key| {
                buffer.rewrite(key);
                buffer
            };
            let wanted = rewritten(buffer.clone(), 1);
            assert!(wanted != buffer && wanted != rewritten(buffer.clone(), 2));
            for at in 0..length as usize {
                let mut other = buffer.clone();
                other.bytes[at] ^= 1;
                assert_ne!(rewritten(other, 1), wanted);
            }
        }
    }

    #[test]
    fn a_core_buffer_comes_back_whole_and_another_only_as_long() {
        let stream = &mut stream();
        for is_core in [true, false] {
            let buffer = Buffer::random(100, is_core, stream);
            let mut core = buffer.core();
            assert_eq!(core.size(), if is_core { 100 } else { 0 });
            core.rebuild(stream);
            assert_eq!((core.size(), core.is_core, core == buffer), (100, is_core, is_core));
        }
    }
}
