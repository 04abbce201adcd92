//! The model's side of the interface.
//!
//! The host owns the memory of entities, and the plugin its meaning. An entity's *slot* starts with its timers, which
//! both sides read and write; the rest (random stream and state) is the plugin's alone. A slot's bytes may
//! be moved to another, but not while a before-image or a handler refers to it.

use std::sync::atomic::AtomicBool;

use abi_stable::StableAbi;
use abi_stable::std_types::{ROption, RResult, RSlice, RStr, RString, RVec};
use serde::{Deserialize, Serialize};

use crate::params::Value;
use crate::{EntityId, Extension, Extensions, Handle, RegionId, Stamp};

/// The functions of a model. All but `destroy` may be called from several threads at once.
#[repr(C)]
#[derive(StableAbi)]
pub struct ModelApi {
    /// The counters, in the order that [`Delta::counter`] indexes.
    pub counters: RSlice<'static, Column>,
    /// The tables, in the order that [`Row::table`] indexes.
    pub tables: RSlice<'static, TableInfo>,
    /// Makes an instance from its parameters and reads its input, or says what is wrong with them. `sibling` is null,
    /// or a live instance that it may share what has been read with.
    pub create: unsafe extern "C" fn(
        host: Extensions,
        values: RSlice<'_, Value>,
        seed: u64,
        sibling: Handle,
    ) -> RResult<Created, RString>,
    /// Frees an instance, after the last other call on it.
    pub destroy: unsafe extern "C" fn(model: Handle),
    /// How many entities start in the regions before this one, for any region up to and including the region count.
    pub entities_before: unsafe extern "C" fn(model: Handle, region: RegionId) -> u32,
    /// Says whether the calling thread is about to run handlers, whose panics are then not printed.
    pub silence_panics: extern "C" fn(silent: bool),
    /// Fills the empty slot [`Call::slot`]. On false the slot is still empty, and [`Call::fault`] says why.
    pub start: unsafe extern "C" fn(model: Handle, call: &mut Call) -> bool,
    /// The second step of set-up for one entity, once all slots of its region are filled. Fails as `handle` does.
    pub connect: unsafe extern "C" fn(model: Handle, call: &mut Call) -> bool,
    /// Handles one event. On false, [`Call::fault`] says why; the slots are valid but half-changed, and the
    /// before-images that were asked for are complete.
    pub handle: unsafe extern "C" fn(model: Handle, call: &mut Call, payload: RSlice<'_, u8>) -> bool,
    /// Puts the plugin's part of a before-image back into its slot, using it up.
    pub restore: unsafe extern "C" fn(slot: *mut u8, saved: *mut u64),
    /// Frees the plugin's part of a before-image. Needed only if [`Layout::saved_owns_memory`].
    pub discard: unsafe extern "C" fn(saved: *mut u64),
    /// Empties a filled slot. Needed only if [`Layout::state_owns_memory`].
    pub vacate: unsafe extern "C" fn(slot: *mut u8),
    /// Appends the canonical bytes of a slot's stream and state. On false, `bytes` holds only a message in UTF-8.
    pub encode: unsafe extern "C" fn(slot: *mut u8, bytes: &mut RVec<u8>) -> bool,
    /// A payload as its author would write it.
    pub describe_event: extern "C" fn(payload: RSlice<'_, u8>) -> RString,
}

impl Extension for ModelApi {
    const NAME: &'static str = "warphost.model/1";
}

/// A counter, or a column of a table.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Column {
    /// Its heading.
    pub name: RStr<'static>,
    /// What it means.
    pub doc: RStr<'static>,
}

/// A table that a model writes.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct TableInfo {
    /// The name of its file, without `.csv`.
    pub name: RStr<'static>,
    /// What a row means.
    pub doc: RStr<'static>,
    /// Its columns.
    pub columns: RSlice<'static, Column>,
}

/// A new instance of a model.
#[repr(C)]
#[derive(StableAbi)]
pub struct Created {
    /// The instance.
    pub model: Handle,
    /// Every parameter, resolved.
    pub values: RVec<Value>,
    /// For each parameter, whether it mattered to the model that the user did or did not give it.
    pub minds_given: RVec<bool>,
    /// What the user should know about how the input was read.
    pub notes: RVec<RString>,
    /// Whether the instance depends on the seed. If not, it serves runs with any seed, also at once.
    pub is_seeded: bool,
    /// The time at which a run ends unless the user says otherwise.
    pub until: f64,
    /// How many entities there are at the start.
    pub entities: u32,
    /// How many regions there are.
    pub regions: u32,
    /// Whether entity n starts alone in region n.
    pub flat: bool,
    /// The least delay of a message between regions, which the plugin enforces. Set-up is exempt.
    pub lookahead: f64,
    /// About how many events are pending at once.
    pub pending_events: u64,
    /// About how many bytes the states own outside their slots.
    pub heap_bytes: u64,
    /// The payload of each timer's event.
    pub timers: RVec<RVec<u8>>,
    /// The sizes of slots and before-images.
    pub layout: Layout,
}

/// How a model's entities lie in memory.
///
/// A before-image is `image_words` words: the seat, then the first `timer_words` words of the slot, then the plugin's
/// own record.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Layout {
    /// The distance between slots, a multiple of `slot_align`.
    pub slot_bytes: usize,
    /// The alignment of a slot, at least 8.
    pub slot_align: usize,
    /// The words at the start of a slot that hold an array of [`Timer`].
    pub timer_words: usize,
    /// The length of a before-image.
    pub image_words: usize,
    /// Whether a slot has to be vacated.
    pub state_owns_memory: bool,
    /// Whether a before-image has to be discarded.
    pub saved_owns_memory: bool,
}

/// When a timer is due: a [`Stamp`] without padding.
#[repr(C, packed(4))]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timer {
    /// Infinite if the timer is not set.
    pub time: f64,
    /// Zero if the timer is not set.
    pub generation: u32,
}

impl Timer {
    /// A timer that is not set.
    pub const OFF: Self = Self { time: f64::INFINITY, generation: 0 };
}

impl From<Stamp> for Timer {
    #[inline]
    fn from(Stamp { time, generation }: Stamp) -> Self {
        Self { time, generation }
    }
}

impl From<Timer> for Stamp {
    #[inline]
    fn from(Timer { time, generation }: Timer) -> Self {
        Self { time, generation }
    }
}

/// What a handler is called with. Its pointers are good until the handler returns.
#[repr(C)]
#[derive(StableAbi)]
pub struct Call {
    /// The event's stamp; zero in set-up.
    pub stamp: Stamp,
    /// The entity that handles it.
    pub entity: EntityId,
    /// That entity's slot.
    pub slot: *mut u8,
    /// The slot of the region's seat 0. The first `initial_seats` slots are adjacent.
    pub first_slot: *mut u8,
    /// How many entities the region started with.
    pub initial_seats: u32,
    /// How many it has. The plugin counts a new one here once its slot is filled.
    pub seats: u32,
    /// The first argument of `added_slot`.
    pub world: Handle,
    /// The slot of a seat from `initial_seats` up to and including `seats`, where it is empty.
    pub added_slot: unsafe extern "C" fn(world: Handle, entity: EntityId) -> *mut u8,
    /// Null if the caller has sole use of the region. Otherwise it has only the handler's own entity, and this is the
    /// first argument of `lock`.
    pub locker: Handle,
    /// Locks a seat, before the plugin reads or changes it; or [`Call::ALL_SEATS`], before it adds one. On false the
    /// plugin ends the handler at once, as a fault.
    pub lock: unsafe extern "C" fn(locker: Handle, seat: u32) -> bool,
    /// Where effects go. The plugin only appends.
    pub effects: *mut Effects,
    /// Whether the plugin must append a before-image of each entity, once, before it first changes it.
    pub saving: bool,
    /// Whether those may be of the [core state](crate::rollback) alone. The plugin clears it if the model forbids that.
    pub approximates: bool,
    /// Whether anyone will read `summary`.
    pub wants_summary: bool,
    /// What the handler has left for judging stragglers by.
    pub summary: ROption<RVec<u8>>,
    /// Whether anyone will read the rows of tables.
    pub wants_rows: bool,
    /// Whether anyone will read the lines of [`Row::LOG`].
    pub wants_logs: bool,
    /// The seed that entities' streams are derived from.
    pub seed: u64,
    /// The plugin sets this while it makes a before-image. The host looks now and then, to tell what that costs.
    pub is_saving: *const AtomicBool,
    /// The highest generation that a send may have.
    pub max_generation: u32,
    /// The plugin's own, kept between one thread's calls: the number of this call.
    pub number: u64,
    /// The plugin's own, kept between one thread's calls: for each seat, the call that last saved it.
    pub saved_in: RVec<u64>,
    /// Why the last call failed.
    pub fault: RString,
}

impl Call {
    /// Stands for the whole region in [`Call::lock`].
    pub const ALL_SEATS: u32 = u32::MAX;
}

/// What handlers have asked for. Nothing happens until the host acts on it.
#[repr(C)]
#[derive(StableAbi, Default)]
pub struct Effects {
    /// Messages sent and timers set.
    pub sends: RVec<Outgoing>,
    /// The payloads that are too long for their [`Outgoing`].
    pub long_payloads: RVec<u8>,
    /// Before-images, as [`Layout`] describes them.
    pub images: RVec<u64>,
    /// Changes of counters.
    pub deltas: RVec<Delta>,
    /// Rows of tables.
    pub rows: RVec<Row>,
}

/// A message, or the notice that a timer was set.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Outgoing {
    /// When it is due: finite, and with its generation later than the sender's stamp.
    pub time: f64,
    /// Up to 8 bytes, the first in the lowest place, padded with zeros. For a long payload, the high half is its
    /// offset in [`Effects::long_payloads`] and the low half its length.
    pub payload: u64,
    /// The receiver, in a region that exists.
    pub to: EntityId,
    /// The rest of what there is to say about it.
    pub tag: Tag,
}

/// An event's generation (the low 32 bits), the length of its payload (16) and its timer (15). The top bit is the host's.
///
/// With no padding and no narrow field, an event moves as whole words, which a processor forwards from store to load
/// without a stall.
#[repr(transparent)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct Tag(pub u64);

impl Tag {
    /// The length that stands for more than 8 bytes.
    pub const LONG: u16 = 16;

    /// The tag of a message, or of the timer with this index.
    #[inline(always)]
    pub fn new(generation: u32, length: u16, timer: Option<usize>) -> Self {
        Self(u64::from(generation) | u64::from(length) << 32 | timer.map_or(0, |index| index as u64 + 1) << 48)
    }

    /// The generation of the event's stamp.
    #[inline(always)]
    pub fn generation(self) -> u32 {
        self.0 as u32
    }

    /// The length of the payload, [`Self::LONG`], or [`PUBLISHED`](crate::subscriptions::PUBLISHED).
    #[inline(always)]
    pub fn length(self) -> u16 {
        (self.0 >> 32) as u16
    }

    /// Whether the payload is more than 8 bytes.
    #[inline(always)]
    pub fn is_long(self) -> bool {
        self.length() & Self::LONG != 0
    }

    /// The index of the timer, unless it is a message.
    #[inline(always)]
    pub fn timer(self) -> Option<usize> {
        ((self.0 >> 48) as usize & 0x7fff).checked_sub(1)
    }
}

/// A change of a counter.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Delta {
    /// Which counter.
    pub counter: u32,
    /// By how much.
    pub change: i64,
}

/// A row of a table.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// Which table.
    pub table: u32,
    /// One value for each column.
    pub cells: RVec<Value>,
}

impl Row {
    /// The table of log lines. Its cells are the region, the seat and the text.
    pub const LOG: u32 = u32::MAX;
}

/// Starts loading the cache line at any address, valid or not.
#[inline(always)]
pub fn prefetch(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
