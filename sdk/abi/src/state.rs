//! A model's states outside of memory: what snapshots, reloading and verifying need. A model runs without it.

use abi_stable::StableAbi;
use abi_stable::std_types::{ROption, RSlice, RString};

use crate::Extension;

/// The table of a model whose states can be read back from the bytes of
/// [`ModelApi::encode`](crate::model::ModelApi::encode). Any thread may call it.
///
/// Those bytes start with the stream: the two words of xoroshiro128\*\*, each in LEB128. To give a branch another
/// future, the host replaces these words before it has the bytes decoded.
#[repr(C)]
#[derive(StableAbi)]
pub struct StateApi {
    /// The structure of the model's states and events, as text. Bytes that were encoded under another schema do not fit
    /// the model, even if they happen to decode.
    pub schema: extern "C" fn() -> RString,
    /// Sets a slot's stream and state from their bytes, or returns why it cannot and leaves the slot as it was. A slot
    /// that was not filled before gets timers that are not set.
    pub decode: unsafe extern "C" fn(slot: *mut u8, bytes: RSlice<'_, u8>, is_filled: bool) -> ROption<RString>,
    /// An encoded stream and state as text, in the way that the model's author would write the state.
    pub describe: extern "C" fn(bytes: RSlice<'_, u8>) -> Described,
}

impl Extension for StateApi {
    const NAME: &'static str = "warphost.state/1";
}

/// An encoded stream and state, for a person.
#[repr(C)]
#[derive(StableAbi)]
pub struct Described {
    /// How many bytes at the start of the encoding are the random stream's. The rest are the state's.
    pub stream_bytes: usize,
    /// The state, as text.
    pub state: RString,
}
