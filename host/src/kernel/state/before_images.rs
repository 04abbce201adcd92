//! Putting before-images back: the undo of one event's changes to its region.

use std::ops::Range;

use warphost_sdk::abi::Stamp;
use warphost_sdk::abi::model::Timer;
use warphost_sdk::abi::rollback::CORE_IMAGE;

use super::effects::{EffectBuffer, Marks};
use super::region::Region;
use crate::kernel::base::Event;

impl Region<'_> {
    /// Undoes the region's last event, whose effects are this span, and before which the region had `seats` entities.
    /// `timer_set` is as in [`Self::restore`].
    pub(crate) fn undo(
        &mut self,
        event: &Event,
        effects: &mut EffectBuffer,
        span: Range<Marks>,
        seats: u32,
        timer_set: impl FnMut(Event),
    ) {
        self.restore(effects, span, timer_set);
        self.keep_seats(seats);
        if let Some(index) = event.timer() {
            *self.timer(event.to.seat, index) = event.stamp().into();
        }
    }

    /// Puts back the before-images in a span, and hands `timer_set` an entry for each timer that this sets again. The
    /// timer's old entry may have been dropped while it was retracted. If not, whichever comes second is dropped.
    pub(crate) fn restore(&mut self, effects: &mut EffectBuffer, span: Range<Marks>, mut timer_set: impl FnMut(Event)) {
        let model = self.model();
        for image in effects.spend_images(span, model) {
            let seat = image[0] as u32;
            assert!(seat < self.seats(), "the synchronizer has undone events out of order");
            for (index, payload) in model.created.timers.iter().enumerate() {
                // SAFETY: after the seat, an image holds the slot's array of timers.
                let saved = unsafe { image[1..].as_ptr().cast::<Timer>().add(index).read() };
                if std::mem::replace(self.timer(seat, index), saved) != saved && saved != Timer::OFF {
                    timer_set(Event::new(self.id().seat(seat), Some(index), Stamp::from(saved), payload));
                }
            }
            let core_api = model.rollback_api.filter(|_| image[0] & CORE_IMAGE != 0);
            core_api.inspect(|_| self.world().count_rebuilt());
            let (slot, saved) = (self.slot(seat), image[1 + model.layout().timer_words..].as_mut_ptr());
            // SAFETY: the slot is filled and ours, and the rest of the image is an unspent record of the plugin's.
            unsafe {
                match core_api {
                    Some(api) => (api.rebuild)(model.created.model, slot, saved),
                    None => (model.api.restore)(slot, saved),
                }
            }
        }
    }
}
