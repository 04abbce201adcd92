//! What makes rollback cheap for large states: checkpoints, core states and summaries. A model runs without it, on
//! before-images alone.

use abi_stable::StableAbi;
use abi_stable::std_types::RSlice;

use crate::{EntityId, Extension, Handle};

/// A bit in the first word of a before-image, beside the seat. It says that the plugin's record holds only the core
/// state.
pub const CORE_IMAGE: u64 = 1 << 63;

/// The table of a model that offers cheaper ways to roll back. Any thread may call it.
#[repr(C)]
#[derive(StableAbi)]
pub struct RollbackApi {
    /// Whether the model declares a core state, and so heeds [`Call::approximates`](crate::model::Call::approximates).
    pub has_core: bool,
    /// Copies a filled slot, with its timers, to another slot or to any memory of a slot's size and alignment.
    /// `is_filled` says whether the target holds an entity already. If it returns false, copying the state has panicked
    /// and nothing has changed.
    pub copy: unsafe extern "C" fn(from: *mut u8, to: *mut u8, is_filled: bool) -> bool,
    /// As [`ModelApi::restore`](crate::model::ModelApi::restore), for a before-image that is marked [`CORE_IMAGE`]. The
    /// model makes up the part of the state that was not saved.
    pub rebuild: unsafe extern "C" fn(model: Handle, slot: *mut u8, saved: *mut u64),
    /// As [`ModelApi::discard`](crate::model::ModelApi::discard), for a before-image that is marked [`CORE_IMAGE`].
    pub discard_core: unsafe extern "C" fn(saved: *mut u64),
    /// Whether a message would make no difference to its entity, once that entity has handled the later event that left
    /// `summary` in [`Call::summary`](crate::model::Call::summary).
    pub is_harmless: unsafe extern "C" fn(
        model: Handle,
        to: EntityId,
        time: f64,
        payload: RSlice<'_, u8>,
        summary: RSlice<'_, u8>,
    ) -> bool,
}

impl Extension for RollbackApi {
    const NAME: &'static str = "warphost.rollback/1";
}
