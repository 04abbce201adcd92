//! What makes rollback cheap for large states: checkpoints, core states and summaries. A model runs without it, on
//! before-images alone.

use abi_stable::StableAbi;
use abi_stable::std_types::RSlice;

use crate::{EntityId, Extension, Handle};

/// In the first word of a before-image, beside the seat: the plugin's record is only of the core state.
pub const CORE_IMAGE: u64 = 1 << 63;

/// Callable from any thread.
#[repr(C)]
#[derive(StableAbi)]
pub struct RollbackApi {
    /// Whether the model declares a core state, and so heeds [`Call::approximates`](crate::model::Call::approximates).
    pub has_core: bool,
    /// Copies a filled slot, with its timers, to another or to memory of a slot's size and alignment. On false, copying
    /// the state has panicked and nothing is changed.
    pub copy: unsafe extern "C" fn(from: *mut u8, to: *mut u8, is_filled: bool) -> bool,
    /// As [`ModelApi::restore`](crate::model::ModelApi::restore), for a [`CORE_IMAGE`]. The rest of the state is made up.
    pub rebuild: unsafe extern "C" fn(model: Handle, slot: *mut u8, saved: *mut u64),
    /// As [`ModelApi::discard`](crate::model::ModelApi::discard), for a [`CORE_IMAGE`].
    pub discard_core: unsafe extern "C" fn(saved: *mut u64),
    /// Whether a message makes no difference once its entity has handled the event that left this summary.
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
