//! Loading what an event will touch, shortly before it is handled.

use std::marker::PhantomData;

use warphost_abi::{EntityId, RegionId};

use super::slot::Slot;
use super::{Model, Stream, payload};
use crate::panics;

/// What [`Model::foresee`] can see and do. None of it changes a result.
pub struct Foresight<M> {
    region: RegionId,
    first_slot: *mut u8,
    seats: u32,
    stream: Stream,
    model: PhantomData<M>,
}

impl<M: Model> Foresight<M> {
    /// The event's region.
    #[inline]
    pub fn region(&self) -> RegionId {
        self.region
    }

    /// How many entities the event's region has now.
    #[inline]
    pub fn seats(&self) -> u32 {
        self.seats
    }

    /// A copy of the entity's stream, which will probably give the handler the same numbers.
    #[inline]
    pub fn stream(&mut self) -> &mut Stream {
        &mut self.stream
    }

    /// Starts loading an entity of the event's region into the cache, as
    /// [`Context::prefetch`](super::Context::prefetch) does.
    #[inline(always)]
    pub fn prefetch(&self, entity: EntityId) {
        Slot::<M>::prefetch(self.first_slot, entity.seat);
    }

    /// Calls [`Model::foresee`] for an upcoming event. `stream` is a copy of the entity's stream, and the entity's
    /// region has `seats` slots, which start at `first_slot`.
    #[inline(always)]
    pub(super) fn offer(
        model: &M,
        (state, stream): (&M::State, Stream),
        region: RegionId,
        first_slot: *mut u8,
        seats: u32,
        payload: &[u8],
    ) {
        let mut foresight = Self { region, first_slot, seats, stream, model: PhantomData };
        // The state may not be the one that the event will find, so a panic means nothing.
        drop(panics::catch(|| model.foresee(state, payload::unpack(payload), &mut foresight)));
    }
}
