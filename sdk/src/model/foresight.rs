//! Loading what an event will touch, shortly before it is handled.

use std::marker::PhantomData;

use warphost_abi::foresight::ForesightApi;
use warphost_abi::{EntityId, Handle, RSlice, RegionId};

use super::shim::Instance;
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
    pub(super) const API: &ForesightApi = &ForesightApi { foresee: Self::foresee };

    /// The event's region.
    #[inline]
    pub fn region(&self) -> RegionId {
        self.region
    }

    /// How many entities it has now.
    #[inline]
    pub fn seats(&self) -> u32 {
        self.seats
    }

    /// A copy of the entity's stream, which will probably give the handler the same numbers.
    #[inline]
    pub fn stream(&mut self) -> &mut Stream {
        &mut self.stream
    }

    /// As [`Context::prefetch`](super::Context::prefetch).
    #[inline(always)]
    pub fn prefetch(&self, entity: EntityId) {
        Slot::<M>::prefetch(self.first_slot, entity.seat);
    }

    unsafe extern "C" fn foresee(
        model: Handle,
        entity: EntityId,
        first_slot: *mut u8,
        seats: u32,
        payload: RSlice<'_, u8>,
    ) {
        let slot = Slot::<M>::at(first_slot.wrapping_add(entity.seat as usize * Slot::<M>::LAYOUT.slot_bytes));
        // SAFETY: the handle is this table's, and the slot is filled and the caller's alone.
        let (instance, state, stream) = unsafe { (Instance::<M>::at(model), &*slot.state(), slot.stream().clone()) };
        let mut foresight = Self { region: entity.region, first_slot, seats, stream, model: PhantomData };
        // The state may not be the one that the event will find, so a panic means nothing.
        drop(panics::catch(|| instance.model.foresee(state, payload::unpack(&payload), &mut foresight)));
    }
}
