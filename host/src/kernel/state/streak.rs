//! Handing the model a run of events in one call.

use std::mem::{MaybeUninit, offset_of};
use std::{ptr, slice};

use warphost_sdk::abi::Handle;
use warphost_sdk::abi::model::{Effects, Outgoing};
use warphost_sdk::abi::streak::{self as abi, Outcome, Streak, StreakApi};

use super::frame::Frame;
use super::world::{Header, World};
use crate::kernel::base::Event;
use crate::kernel::rollback::RecordId;

/// The most events whose sends are routed together.
pub(crate) const STREAK: usize = 128;

const _: () = assert!(
    size_of::<Header>() == size_of::<abi::Header>()
        && offset_of!(Header, last_time) == offset_of!(abi::Header, last_time)
        && offset_of!(Header, seats) == offset_of!(abi::Header, seats)
        && size_of::<Event>() == size_of::<Outgoing>()
);

/// What became of an event of a streak.
#[repr(transparent)]
pub(crate) struct StreakOutcome(Outcome);

impl StreakOutcome {
    /// How many sends, words of images, deltas and rows there were afterwards.
    #[inline(always)]
    pub(crate) fn ends(&self) -> [u32; 4] {
        self.0.ends
    }

    /// How many entities its region had before.
    #[inline(always)]
    pub(crate) fn seats(&self) -> u32 {
        self.0.seats
    }

    #[inline(always)]
    pub(crate) fn is_retracted(&self) -> bool {
        self.0.is_retracted
    }

    /// Makes a record its region's last, and returns the one that was.
    #[inline(always)]
    pub(crate) fn chain(&self, record_id: RecordId, time: f64) -> RecordId {
        // SAFETY: whoever ran the streak still has its regions.
        let header = unsafe { &*self.0.header.cast::<Header>() };
        header.last_time.set(time);
        header.last.replace(record_id)
    }
}

impl World {
    /// Has the model handle events from the end of a sorted list, while they are before the limit and there is room. Returns
    /// what became of them. On false the last has failed, and the frame has the fault.
    ///
    /// # Safety
    /// No `Region` of these events exists during the call, and no other thread has one while the result is used.
    #[inline(always)]
    pub(crate) unsafe fn handle_streak<'r>(
        &self,
        api: &StreakApi,
        (events, limit, is_cached): (&[Event], f64, bool),
        (frame, effects, saving): (&mut Frame, &mut Effects, bool),
        room: &'r mut [MaybeUninit<StreakOutcome>],
    ) -> (&'r [StreakOutcome], bool) {
        let call = &mut frame.0;
        (call.world, call.effects, call.saving) = (Handle(ptr::from_ref(self).cast_mut().cast()), effects, saving);
        let mut streak = Streak {
            // SAFETY: an event is laid out as what was sent.
            events: unsafe { slice::from_raw_parts(events.as_ptr().cast::<Outgoing>(), events.len()) }.into(),
            most: room.len(),
            limit,
            base: self.base,
            entities_before: self.entities_before[..].into(),
            is_large: self.is_large() && !is_cached,
            outcomes: room.as_mut_ptr().cast(),
            taken: 0,
        };
        // SAFETY: the table is the model's, and the streak describes this world. The plugin writes what it counts.
        unsafe {
            let handled = (api.handle)(self.instance, call, &mut streak);
            (slice::from_raw_parts(room.as_ptr().cast(), streak.taken), handled)
        }
    }
}
