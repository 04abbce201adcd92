//! Unsorted buckets, made of small chunks that are reused. So a ring takes the memory of the events that it holds now,
//! and not of the most that each bucket ever held.

use std::mem;

use crate::kernel::event::Event;

const CHUNK_EVENTS: usize = 32;

/// Empty chunks. The last one freed is the first reused, while it is still in the cache.
#[derive(Default)]
pub(super) struct Chunks(Vec<Vec<Event>>);

impl Chunks {
    pub(super) fn recycle(&mut self, chunk: Vec<Event>) {
        if chunk.capacity() > 0 {
            self.0.push(chunk);
        }
    }
}

#[derive(Default)]
pub(super) struct Bucket {
    /// Empty only if the bucket is.
    last: Vec<Event>,
    full: Vec<Vec<Event>>,
}

impl Bucket {
    pub(super) fn is_empty(&self) -> bool {
        self.last.is_empty()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, event: Event, chunks: &mut Chunks) {
        if self.last.len() == self.last.capacity() {
            self.grow(chunks);
        }
        self.last.push(event);
    }

    #[inline(never)]
    fn grow(&mut self, chunks: &mut Chunks) {
        let full = mem::replace(&mut self.last, chunks.0.pop().unwrap_or_else(|| Vec::with_capacity(CHUNK_EVENTS)));
        if !full.is_empty() {
            self.full.push(full);
        }
    }

    /// Empties the bucket.
    pub(super) fn take_chunks(&mut self) -> impl Iterator<Item = Vec<Event>> {
        self.full.drain(..).chain([mem::take(&mut self.last)])
    }
}
