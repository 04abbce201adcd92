//! Handling a run of events in one call, which spares a quick handler most of what the host does around it.

use abi_stable::StableAbi;
use abi_stable::std_types::RSlice;

use crate::model::{Call, Outgoing};
use crate::{Extension, Handle};

/// The table of a model that can handle a *streak* of events in one call. The host may ignore it.
#[repr(C)]
#[derive(StableAbi)]
pub struct StreakApi {
    /// Takes the streak's events in order, for as long as it likes and the streak allows. For each event, the plugin
    /// fills in the call's stamp, entity, slots and seats, clears the event's timer if it has one, and does what
    /// [`ModelApi::handle`](crate::model::ModelApi::handle) does. The calling thread has sole use of the regions of all
    /// the events. If it returns false, the handler of the last event that was taken has failed.
    ///
    /// The plugin stops before an event that has a long payload, has the host's bit in its tag, or is for an entity
    /// that was added during the run. While [`Call::saving`] is set, it also stops before an event that is not later
    /// than its region's [`Header::last_time`].
    pub handle: unsafe extern "C" fn(model: Handle, call: &mut Call, streak: &mut Streak<'_>) -> bool,
}

impl Extension for StreakApi {
    const NAME: &'static str = "warphost.streak/1";
}

/// The events that the host offers in one call, and where their entities are.
#[repr(C)]
#[derive(StableAbi)]
pub struct Streak<'a> {
    /// The events in reverse order: the plugin takes them from the end.
    pub events: RSlice<'a, Outgoing>,
    /// The most events that the plugin may take.
    pub most: usize,
    /// An event may be taken only if it is before this time, and before everything that the streak's earlier events
    /// have sent.
    pub limit: f64,
    /// The address from which the regions lie end to end. Each region is a [`Header`], padded to the alignment of a
    /// slot, and then the slots of the entities that it started with.
    pub base: *mut u8,
    /// For each region, how many entities start in the regions before it; and last, the total. It is empty if every
    /// region starts with one entity.
    pub entities_before: RSlice<'a, u32>,
    /// Whether the entities are too many to stay in the cache, so that prefetching them pays.
    pub is_large: bool,
    /// Room for `most` outcomes. The plugin writes one for each event that it takes, in order.
    pub outcomes: *mut Outcome,
    /// How many events the plugin has taken. The host sets it to 0, and the plugin counts.
    pub taken: usize,
}

/// The start of a region in memory.
#[repr(C)]
#[derive(StableAbi)]
pub struct Header {
    /// No uncommitted event that the region executed before this call is later than this time.
    pub last_time: f64,
    /// The host's id of the region's last log record. The plugin leaves it alone.
    pub link: u64,
    /// How many entities the region has. The plugin keeps it up to date.
    pub seats: u32,
    /// The host's lock on the region. The plugin leaves it alone.
    pub lock: u32,
}

/// What became of one event of a streak.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Outcome {
    /// The lengths of the effects' `sends`, `images`, `deltas` and `rows` after the event.
    pub ends: [u32; 4],
    /// The header of the event's region.
    pub header: *mut Header,
    /// How many entities the region had before the event.
    pub seats: u32,
    /// Whether the event was the entry of a timer that has since been moved or cancelled, and so was skipped.
    pub is_retracted: bool,
}
