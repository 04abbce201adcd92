//! Handling a run of events in one call, which spares a quick handler most of what the host does around it.

use abi_stable::StableAbi;
use abi_stable::std_types::RSlice;

use crate::model::{Call, Outgoing};
use crate::{Extension, Handle};

/// The host may do without it.
#[repr(C)]
#[derive(StableAbi)]
pub struct StreakApi {
    /// Takes events in order, as long as it likes and may. For each it fills in the call's stamp, entity, slots and seats,
    /// clears the timer, and does what [`ModelApi::handle`](crate::model::ModelApi::handle) does. The caller has sole use
    /// of their regions. On false, the last that was taken has failed.
    ///
    /// It does not take one that is long, has the host's bit in its tag, or is for an added entity; nor, while it saves,
    /// one that is not after its region's [`Header::last_time`].
    pub handle: unsafe extern "C" fn(model: Handle, call: &mut Call, streak: &mut Streak<'_>) -> bool,
}

impl Extension for StreakApi {
    const NAME: &'static str = "warphost.streak/1";
}

/// The events of one call.
#[repr(C)]
#[derive(StableAbi)]
pub struct Streak<'a> {
    /// In order, the last first.
    pub events: RSlice<'a, Outgoing>,
    /// How many may be taken.
    pub most: usize,
    /// Each has to be before this time, and before all that the earlier ones have sent.
    pub limit: f64,
    /// Regions lie end to end from here. Each is a [`Header`], padded to the alignment of a slot, and its first slots.
    pub base: *mut u8,
    /// The entities before each region, and last their total; empty if each region starts with one.
    pub entities_before: RSlice<'a, u32>,
    /// Whether they are too many to stay in the cache.
    pub is_large: bool,
    /// Room for `most`. The plugin writes one for each event that it takes.
    pub outcomes: *mut Outcome,
    /// How many it has taken, from 0.
    pub taken: usize,
}

/// The start of a region.
#[repr(C)]
#[derive(StableAbi)]
pub struct Header {
    /// No uncommitted event of the region from before this call is later.
    pub last_time: f64,
    /// The host's own.
    pub link: u64,
    /// How many entities the region has. The plugin keeps it up to date.
    pub seats: u32,
    /// The host's own.
    pub lock: u32,
}

/// What became of an event.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Outcome {
    /// How many sends, words of images, deltas and rows the effects had afterwards.
    pub ends: [u32; 4],
    /// Its region.
    pub header: *mut Header,
    /// How many entities that had before.
    pub seats: u32,
    /// Whether it was the entry of a timer that is no longer set to it, and so was skipped.
    pub is_retracted: bool,
}
