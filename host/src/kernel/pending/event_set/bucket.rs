//! Unsorted buckets, made of small chunks that are reused. So a ring takes the memory of the events that it holds now,
//! and not of the most that each bucket ever held.

use std::mem;

use warphost_sdk::abi::model::prefetch;

use crate::kernel::base::Event;

const CHUNK_EVENTS: usize = 32;

/// Adding this rounds a number of modest size to a whole one, which is then in the lowest bits.
const ROUNDER: f64 = (3u64 << 51) as f64;
pub(super) const NUMBER_OF_ZERO: i64 = ROUNDER.to_bits() as i64;

/// [`NUMBER_OF_ZERO`] plus the whole number nearest to `position`, in two instructions. The result keeps the order of
/// positions even where the rounding overflows, except among positions so low that they all come before any bucket.
pub(super) fn whole_number(position: f64) -> i64 {
    (position + ROUNDER).to_bits() as i64
}

/// Empty chunks. The last one freed is the first reused, while it is still in the cache.
#[derive(Default)]
pub(super) struct Chunks(Vec<Vec<Event>>);

/// The events of one span of time, in no order.
#[derive(Default)]
pub(super) struct Bucket {
    /// The chunk that is being filled. It is empty only if the whole bucket is.
    last: Vec<Event>,
    full: Vec<Vec<Event>>,
}

impl Bucket {
    pub(super) fn is_empty(&self) -> bool {
        self.last.is_empty()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Event> {
        self.full.iter().flatten().chain(&self.last)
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

    /// Starts loading where the next event will go.
    pub(super) fn prefetch_end(&self) {
        prefetch(self.last.as_ptr_range().end.cast());
    }

    pub(super) fn empty_into(&mut self, events: &mut Vec<Event>, chunks: &mut Chunks) {
        // The chunks of a large bucket were filled long ago, and lie anywhere.
        const AHEAD: usize = 4;
        for at in 0..self.full.len() {
            for event in self.full.get(at + AHEAD).into_iter().flat_map(|chunk| chunk.iter().step_by(2)) {
                prefetch(std::ptr::from_ref(event).cast());
            }
            events.append(&mut self.full[at]);
        }
        events.append(&mut self.last);
        chunks.0.append(&mut self.full);
        chunks.0.extend(Some(mem::take(&mut self.last)).filter(|chunk| chunk.capacity() > 0));
    }
}
