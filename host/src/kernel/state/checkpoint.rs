//! Whole copies of a region.

use std::alloc::{self, Layout};
use std::ptr::NonNull;

use super::Region;
use crate::kernel::model::StateFormat;

/// The slots of all of a region's entities, end to end.
pub(crate) struct Checkpoint {
    slots: NonNull<u8>,
    memory: Layout,
    format: StateFormat,
    /// How many of the slots are filled.
    seats: u32,
}

// SAFETY: a checkpoint owns its states, and a model's states are `Send`.
unsafe impl Send for Checkpoint {}
// SAFETY: a shared checkpoint only reads its states, and a model's states are `Sync`.
unsafe impl Sync for Checkpoint {}

impl Checkpoint {
    fn slot(&self, seat: u32) -> *mut u8 {
        self.slots.as_ptr().wrapping_add(seat as usize * self.format.layout.slot_bytes)
    }
}

impl Drop for Checkpoint {
    fn drop(&mut self) {
        let to_vacate = if self.format.layout.state_owns_memory { self.seats } else { 0 };
        // SAFETY: `Region::checkpoint` allocated the memory and filled that many slots.
        unsafe {
            (0..to_vacate).for_each(|seat| (self.format.api.vacate)(self.slot(seat)));
            alloc::dealloc(self.slots.as_ptr(), self.memory);
        }
    }
}

impl Region<'_> {
    /// `None` if the model cannot copy its states, or panics when it does.
    pub(crate) fn checkpoint(&mut self) -> Option<Checkpoint> {
        let (model, slot_bytes) = (self.model(), self.world().slot_bytes);
        let copy = model.tables.rollback?.copy;
        let memory =
            Layout::from_size_align(self.seats().max(1) as usize * slot_bytes, model.layout().slot_align).ok()?;
        // SAFETY: a slot holds at least a stream, so the size is not zero.
        let slots = NonNull::new(unsafe { alloc::alloc(memory) })?;
        let mut checkpoint = Checkpoint { slots, memory, format: model.format(), seats: 0 };
        for seat in 0..self.seats() {
            // SAFETY: the region's slot is filled, and the checkpoint's is not.
            unsafe { copy(self.slot(seat), checkpoint.slot(seat), false) }.then_some(())?;
            checkpoint.seats += 1;
        }
        Some(checkpoint)
    }

    /// Makes the region what it was at one of its checkpoints, timers included. No event set hears of it.
    pub(crate) fn load(&mut self, checkpoint: &Checkpoint) {
        self.model().check_format(&checkpoint.format);
        let copy = self.model().tables.rollback.expect("the checkpoint was made with it").copy;
        self.keep_seats(checkpoint.seats);
        for seat in 0..checkpoint.seats {
            // SAFETY: the checkpoint is of this model, and the region's slot is filled or the next to be.
            let is_copied = unsafe { copy(checkpoint.slot(seat), self.slot(seat), seat < self.seats()) };
            assert!(is_copied, "the model could copy a state once and then not again");
            self.count_seat(seat);
        }
    }

    /// Makes the region what a checkpoint of the same region in another world holds. The states are moved and not
    /// copied.
    pub(crate) fn adopt(&mut self, mut checkpoint: Checkpoint) {
        self.model().check_format(&checkpoint.format);
        self.keep_seats(0);
        for seat in 0..std::mem::take(&mut checkpoint.seats) {
            // SAFETY: the region's slot is the next to be filled, and the checkpoint's no longer counts as filled.
            unsafe { self.slot(seat).copy_from_nonoverlapping(checkpoint.slot(seat), self.world().slot_bytes) };
            self.count_seat(seat);
        }
    }
}
