//! Loading what an event will touch, shortly before it is handled.

use abi_stable::StableAbi;
use abi_stable::std_types::RSlice;

use crate::{EntityId, Extension, Handle};

/// Offered only by a model that has a use for it.
#[repr(C)]
#[derive(StableAbi)]
pub struct ForesightApi {
    /// Hears of an event that will probably be handled soon. The caller has sole use of the entity's region, whose first
    /// slot this is and which has this many seats. The entity is one that the region started with. Nothing is changed.
    pub foresee:
        unsafe extern "C" fn(model: Handle, entity: EntityId, first_slot: *mut u8, seats: u32, payload: RSlice<'_, u8>),
}

impl Extension for ForesightApi {
    const NAME: &'static str = "warphost.foresight/1";
}
