//! Before-images: putting them back, and freeing them.

use std::sync::atomic::Ordering::Relaxed;

use warphost_sdk::abi::Stamp;
use warphost_sdk::abi::model::Timer;
use warphost_sdk::abi::rollback::CORE_IMAGE;

use super::region::Region;
use crate::kernel::base::Event;
use crate::kernel::model::Model;

impl Region<'_> {
    /// Undoes an event, before which the region had this many entities. `set` is as in [`Self::restore`].
    ///
    /// # Safety
    /// As for [`Self::restore`].
    pub(crate) unsafe fn undo(&mut self, event: &Event, images: &mut [u64], seats: u32, set: impl FnMut(Event)) {
        // SAFETY: the caller's promise.
        unsafe { self.restore(images, set) };
        self.keep_seats(seats);
        if let Some(index) = event.timer() {
            *self.timer(event.to.seat, index) = event.stamp().into();
        }
    }

    /// Puts back the before-images of one event, and reports an entry for each timer that this sets. The old entry of
    /// such a timer may have been dropped while it did not count; if not, the second one is.
    ///
    /// # Safety
    /// The images are those of this region's last event that is not yet undone, and are not used again.
    pub(crate) unsafe fn restore(&mut self, images: &mut [u64], mut set: impl FnMut(Event)) {
        let model = self.world.model();
        let (layout, timers) = (model.layout(), &model.created.timers);
        for image in images.chunks_exact_mut(layout.image_words).rev() {
            let seat = image[0] as u32;
            assert!(seat < self.seats(), "the synchronizer has undone events out of order");
            let saved_timers = image[1..].as_ptr().cast::<Timer>();
            for (index, payload) in timers.iter().enumerate() {
                // SAFETY: the image holds the slot's array of timers.
                let saved = unsafe { saved_timers.add(index).read() };
                if std::mem::replace(self.timer(seat, index), saved) != saved && saved != Timer::OFF {
                    set(Event::new(self.id.seat(seat), Some(index), Stamp::from(saved), payload));
                }
            }
            let (slot, saved) = (self.slot(seat), image[1 + layout.timer_words..].as_mut_ptr());
            if let Some(api) = model.rollback_api.filter(|_| image[0] & CORE_IMAGE != 0) {
                self.world.rebuilt.fetch_add(1, Relaxed);
                // SAFETY: the rest of the image is the plugin's record of this slot, which is filled and ours.
                unsafe { (api.rebuild)(model.created.model, slot, saved) };
            } else {
                // SAFETY: as above.
                unsafe { (model.api.restore)(slot, saved) };
            }
        }
    }
}

/// Frees before-images that will never be put back.
#[derive(Clone, Copy)]
pub(crate) struct Discarder {
    discard: unsafe extern "C" fn(*mut u64),
    discard_core: unsafe extern "C" fn(*mut u64),
    image_words: usize,
    timer_words: usize,
}

impl Discarder {
    /// `None` if the model's images own nothing.
    pub(crate) fn of(model: &Model) -> Option<Self> {
        let layout = model.layout();
        let (image_words, timer_words) = (layout.image_words, layout.timer_words);
        let discard_core = model.rollback_api.map_or(model.api.discard, |api| api.discard_core);
        layout.saved_owns_memory.then_some(Self { discard: model.api.discard, discard_core, image_words, timer_words })
    }

    /// # Safety
    /// The images are the model's, and are not used again.
    pub(crate) unsafe fn discard(self, images: &mut [u64]) {
        for image in images.chunks_exact_mut(self.image_words) {
            let discard = if image[0] & CORE_IMAGE == 0 { self.discard } else { self.discard_core };
            // SAFETY: that is where the plugin's record starts.
            unsafe { discard(image[1 + self.timer_words..].as_mut_ptr()) };
        }
    }
}
