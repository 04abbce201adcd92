//! Handing the model a *streak*: consecutive sorted events that it handles in one call.

use std::mem::{MaybeUninit, offset_of};
use std::slice;

use warphost_sdk::abi::model::Outgoing;
use warphost_sdk::abi::streak as abi;

use super::world::Header;
use super::{EffectBuffer, Frame, Marks, World};
use crate::kernel::base::{Event, RecordId};

/// The most events of a streak, and the most whose sends are routed together.
pub(crate) const STREAK: usize = 128;

const _: () = assert!(
    size_of::<Header>() == size_of::<abi::Header>()
        && offset_of!(Header, last_time) == offset_of!(abi::Header, last_time)
        && offset_of!(Header, seats) == offset_of!(abi::Header, seats)
        && size_of::<Event>() == size_of::<Outgoing>()
);

/// The terms on which events are offered to the model.
pub(crate) struct Offer<'r, 'o, 'f> {
    pub(crate) frame: &'o mut Frame<'f>,
    pub(crate) effects: &'o mut EffectBuffer,
    /// Only events before this time may be taken.
    pub(crate) limit: f64,
    /// Whether the handlers make before-images.
    pub(crate) saves: bool,
    /// Whether the events' region has been prefetched whole, so that the model need not prefetch entities.
    pub(crate) is_cached: bool,
    /// Room for one outcome for each event that may be taken.
    pub(crate) room: &'r mut [MaybeUninit<StreakOutcome>],
}

/// What became of one event of a streak. It is lent only while the [`Streak`] has sole use of the event's region.
#[repr(transparent)]
pub(crate) struct StreakOutcome(abi::Outcome);

impl StreakOutcome {
    /// Where the event's effects end.
    pub(crate) fn end(&self) -> Marks {
        Marks::reported(self.0.ends)
    }

    /// How many entities the event's region had before the event.
    pub(crate) fn seats(&self) -> u32 {
        self.0.seats
    }
}

/// The events that the model has taken in one call.
pub(crate) struct Streak<'r> {
    /// The events that were offered, the first one last.
    sorted: &'r [Event],
    outcomes: &'r [StreakOutcome],
    has_failed: bool,
}

impl<'r> Streak<'r> {
    /// Has the model handle events from the end of a sorted list. A model with no table for streaks takes none.
    ///
    /// # Safety
    /// The caller has sole use of the regions of all the events for `'r`.
    #[inline(always)]
    pub(super) unsafe fn handle(world: &World, sorted: &'r [Event], offer: Offer<'r, '_, '_>) -> Self {
        let Some(api) = world.model().tables.streak else { return Self { sorted, outcomes: &[], has_failed: false } };
        offer.frame.call(world, offer.effects, offer.saves);
        let mut streak = abi::Streak {
            // SAFETY: an `Event` is laid out as an `Outgoing`.
            events: unsafe { slice::from_raw_parts(sorted.as_ptr().cast::<Outgoing>(), sorted.len()) }.into(),
            most: offer.room.len(),
            limit: offer.limit,
            base: world.base,
            entities_before: world.entities_before[..].into(),
            is_large: world.is_large() && !offer.is_cached,
            outcomes: offer.room.as_mut_ptr().cast(),
            taken: 0,
        };
        // SAFETY: the table is the model's, and the streak describes its world. The plugin writes the outcomes it
        // counts.
        unsafe {
            let has_failed = !offer.frame.enter(|call| (api.handle)(world.instance, call, &mut streak)).0;
            Self { sorted, outcomes: slice::from_raw_parts(offer.room.as_ptr().cast(), streak.taken), has_failed }
        }
    }

    /// How many events the model took, with the retracted timers that it skipped.
    pub(crate) fn taken(&self) -> usize {
        self.outcomes.len()
    }

    /// The last event that the model took.
    pub(crate) fn last(&self) -> Option<(&'r Event, &'r StreakOutcome)> {
        self.outcomes.last().map(|outcome| (&self.sorted[self.sorted.len() - self.taken()], outcome))
    }

    /// Whether the handler of the last event failed. The frame then has the fault.
    pub(crate) fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// Appends a record for each [handled](Self::handled) event to a list that has room for them, and makes it the last
    /// of the event's region. The records' ids count up from `id`. `make` gets a copy of the event and the region's
    /// previous record. Pushing clones instead would cost a speculative event 5% more instructions.
    pub(crate) fn log<T>(&self, list: &mut Vec<T>, id: RecordId, make: impl Fn(Event, RecordId, &StreakOutcome) -> T) {
        let (room, mut count) = (list.spare_capacity_mut(), 0);
        for (event, outcome) in self.handled() {
            // SAFETY: the plugin wrote the address of the region's header, and the streak has sole use of the region.
            let header = unsafe { &*outcome.0.header.cast::<Header>() };
            header.last_time.set(event.time);
            let previous = header.last.replace(id.after(count));
            // SAFETY: the model takes no event with a long payload, so the event owns nothing.
            room[count].write(make(unsafe { event.short_copy() }, previous, outcome));
            count += 1;
        }
        // SAFETY: that many more values have been written.
        unsafe { list.set_len(list.len() + count) };
    }

    /// The events whose handlers ran and succeeded, in order.
    pub(crate) fn handled(&self) -> impl Iterator<Item = (&'r Event, &'r StreakOutcome)> + use<'r> {
        let succeeded = &self.outcomes[..self.taken() - usize::from(self.has_failed)];
        self.sorted.iter().rev().zip(succeeded).filter(|(_, outcome)| !outcome.0.is_retracted)
    }
}
