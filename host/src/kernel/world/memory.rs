//! The block that a world's first entities lie in.

use std::io;

use memmap2::{MmapMut, MmapRaw};

/// A world of this size stays in a core's cache.
const CACHED_BYTES: usize = 256 << 10;

pub(super) enum Memory {
    /// The spare capacity of a vector. Mapping it would take longer than a short run does.
    Small(Vec<u8>),
    Large(MmapRaw),
}

impl Memory {
    pub(super) fn new(bytes: usize) -> io::Result<Self> {
        if bytes <= CACHED_BYTES {
            return Ok(Self::Small(Vec::with_capacity(bytes)));
        }
        let mapping = MmapRaw::from(MmapMut::map_anon(bytes)?);
        // Events land all over the mapping, so small pages would miss the TLB on most of them. It is only advice.
        #[cfg(target_os = "linux")]
        let _ = mapping.advise(memmap2::Advice::HugePage);
        Ok(Self::Large(mapping))
    }

    pub(super) fn start(&mut self) -> *mut u8 {
        match self {
            Self::Small(vector) => vector.as_mut_ptr(),
            Self::Large(mapping) => mapping.as_mut_ptr(),
        }
    }
}
