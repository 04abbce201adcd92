//! Putting before-images back: the undo of one event's changes to its region.

use warphost_sdk::abi::model::Timer;
use warphost_sdk::abi::rollback::CORE_IMAGE;

use super::{EffectBuffer, Region, Span};
use crate::kernel::base::{Event, Stamp};

impl Region<'_> {
    /// Sets the timer that an undone event was the entry of, if it was one. The kernel cleared that timer before the
    /// handler made any before-image.
    pub(crate) fn rearm(&mut self, event: &Event) {
        event.timer().inspect(|&index| *self.timer(event.to.seat, index) = event.stamp().into());
    }

    /// Puts back the before-images of the region's last event, and removes the entities beyond the `seats` that the
    /// region had before it. `set` gets an entry for each timer that this sets again. The timer's old entry may have
    /// been dropped while it was retracted; if not, whichever entry comes second is dropped.
    pub(crate) fn restore(&mut self, from: &mut EffectBuffer, span: Span, seats: u32, mut set: impl FnMut(Event)) {
        let model = self.model();
        from.spend_images(span, |format, image| {
            model.check_format(format);
            let seat = image[0] as u32;
            assert!(seat < self.seats(), "the synchronizer has undone events out of order");
            for (index, payload) in model.created.timers.iter().enumerate() {
                // SAFETY: after the seat, an image holds the slot's array of timers.
                let saved = unsafe { image[1..].as_ptr().cast::<Timer>().add(index).read() };
                if std::mem::replace(self.timer(seat, index), saved) != saved && saved != Timer::OFF {
                    set(Event::new(self.id().seat(seat), Some(index), Stamp::from(saved), payload));
                }
            }
            let core_api = model.tables.rollback.filter(|_| image[0] & CORE_IMAGE != 0);
            core_api.inspect(|_| self.world().count_rebuilt());
            let (slot, saved) = (self.slot(seat), image[1 + model.layout().timer_words..].as_mut_ptr());
            // SAFETY: the slot is filled and ours, and the rest of the image is an unspent record of the plugin's.
            unsafe {
                match core_api {
                    Some(api) => (api.rebuild)(model.created.model, slot, saved),
                    None => (model.tables.api.restore)(slot, saved),
                }
            }
        });
        self.keep_seats(seats);
    }
}
