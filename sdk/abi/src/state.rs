//! A model's states outside of memory: what snapshots, reloading and verifying need. A model runs without it.

use abi_stable::StableAbi;
use abi_stable::std_types::{ROption, RSlice, RString};

use crate::Extension;

/// The way back from the bytes of [`ModelApi::encode`](crate::model::ModelApi::encode). Callable from any thread.
#[repr(C)]
#[derive(StableAbi)]
pub struct StateApi {
    /// The structure of the states and events, as text. Bytes that were encoded under another one do not fit, even if
    /// they decode.
    pub schema: extern "C" fn() -> RString,
    /// Sets a slot's stream and state, or returns why it cannot and leaves the slot as it was. A slot that is not yet
    /// filled gets timers that are not set.
    pub decode: unsafe extern "C" fn(slot: *mut u8, bytes: RSlice<'_, u8>, is_filled: bool) -> ROption<RString>,
    /// An encoded state as its author would write it.
    pub describe: extern "C" fn(bytes: RSlice<'_, u8>) -> Described,
}

impl Extension for StateApi {
    const NAME: &'static str = "warphost.state/1";
}

/// An encoded stream and state, for a person.
#[repr(C)]
#[derive(StableAbi)]
pub struct Described {
    /// How many of the first bytes are the stream's.
    pub stream_bytes: usize,
    /// The state.
    pub state: RString,
}
