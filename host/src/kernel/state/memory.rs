//! The block that a world's first entities lie in. It starts as zeros, and a page takes memory once it is written.

use std::io;
use std::ops::Range;

use memmap2::{MmapOptions, MmapRaw};

/// A world of this size stays in a core's cache.
const CACHED_BYTES: usize = 256 << 10;

pub(super) enum Memory {
    /// A world that fits the cache is on the heap, since mapping it would take longer than a short run does.
    Small(Vec<u8>),
    Large(MmapRaw),
}

/// The part of a range that is whole pages of this size, as its offset and length.
#[cfg(target_os = "linux")]
fn pages(mapping: &MmapRaw, addresses: Range<usize>, size: usize) -> Option<(usize, usize)> {
    let (start, end) = (addresses.start.next_multiple_of(size), addresses.end / size * size);
    (start < end).then(|| (start - mapping.as_ptr().addr(), end - start))
}

impl Memory {
    pub(super) fn new(bytes: usize) -> io::Result<Self> {
        if bytes <= CACHED_BYTES {
            return Ok(Self::Small(vec![0; bytes]));
        }
        // Every rank maps all entities and fills only its own, so the mapping may be larger than the machine's memory.
        Ok(Self::Large(MmapOptions::new().len(bytes).no_reserve_swap().map_anon()?.into()))
    }

    pub(super) fn start(&mut self) -> *mut u8 {
        match self {
            Self::Small(vector) => vector.as_mut_ptr(),
            Self::Large(mapping) => mapping.as_mut_ptr(),
        }
    }

    /// Asks for huge pages at these addresses. Events land all over them, so small pages would mostly miss the TLB.
    /// Only the entities ask: for the allocator's heap, huge pages gain nothing measurable.
    pub(super) fn expect_use(&self, addresses: Range<usize>) {
        #[cfg(target_os = "linux")]
        if let Self::Large(mapping) = self
            && let Some((start, length)) = pages(mapping, addresses, 2 << 20)
        {
            let _ = mapping.advise_range(memmap2::Advice::HugePage, start, length);
        }
    }

    /// Gives the pages within these addresses back to the system.
    ///
    /// # Safety
    /// What lies there may become zeros.
    pub(super) unsafe fn give_back(&mut self, addresses: Range<usize>) {
        #[cfg(target_os = "linux")]
        if let Self::Large(mapping) = self
            && let Some((start, length)) = pages(mapping, addresses, 64 << 10)
        {
            // SAFETY: the caller accepts that these addresses become zeros, and the pages lie within them.
            let _ = unsafe { mapping.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, start, length) };
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_large_world_reserves_no_memory() {
        let mut memory = Memory::new(1 << 30).unwrap();
        let (start, mappings) = (memory.start().addr(), std::fs::read_to_string("/proc/self/smaps").unwrap());
        let holds_start = |line: &str| {
            let bounds = line.split([' ', '-']).take(2).map(|word| usize::from_str_radix(word, 16).ok());
            matches!(bounds.collect::<Vec<_>>()[..], [Some(from), Some(to)] if (from..to).contains(&start))
        };
        let flags = mappings.lines().skip_while(|line| !holds_start(line)).find(|line| line.starts_with("VmFlags"));
        // A system that never overcommits ignores the request.
        let is_strict = std::fs::read_to_string("/proc/sys/vm/overcommit_memory").is_ok_and(|mode| mode.trim() == "2");
        assert_eq!(flags.unwrap().split(' ').any(|flag| flag == "nr"), !is_strict);
    }
}
