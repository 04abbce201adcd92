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

/// The table that every model has. All functions but `destroy` may be called from several threads at once.
#[repr(C)]
#[derive(StableAbi)]
pub struct ModelApi {
    /// The model's counters, in the order that [`Delta::counter`] indexes.
    pub counters: RSlice<'static, Column>,
    /// The model's output tables, in the order that [`Row::table`] indexes.
    pub tables: RSlice<'static, TableInfo>,
    /// Makes an instance from one value for each parameter and reads its input files, or says what is wrong with them.
    /// `sibling` is null, or is a live instance of the same plugin, with which the new one may share input that has
    /// been read.
    pub create: unsafe extern "C" fn(
        host: Extensions,
        values: RSlice<'_, Value>,
        seed: u64,
        sibling: Handle,
    ) -> RResult<Created, RString>,
    /// Frees an instance. The host calls this after its last other call on that instance.
    pub destroy: unsafe extern "C" fn(model: Handle),
    /// How many entities start in the regions before `region`, which may be any number up to and including the count of
    /// regions.
    pub entities_before: unsafe extern "C" fn(model: Handle, region: RegionId) -> u32,
    /// Tells the plugin whether the calling thread is about to run handlers. While it does, the plugin prints no
    /// panics, since the host may roll the event back.
    pub silence_panics: extern "C" fn(silent: bool),
    /// The first step of set-up for one entity: fills the empty slot [`Call::slot`]. If it returns false, the slot is
    /// still empty and [`Call::fault`] says why.
    pub start: unsafe extern "C" fn(model: Handle, call: &mut Call) -> bool,
    /// The second step of set-up for one entity, called once all slots of its region are filled. It fails in the way
    /// that `handle` does.
    pub connect: unsafe extern "C" fn(model: Handle, call: &mut Call) -> bool,
    /// Handles one event. If it returns false, [`Call::fault`] says why; the slots are then valid but may be
    /// half-changed, and the before-images that the host asked for are complete.
    pub handle: unsafe extern "C" fn(model: Handle, call: &mut Call, payload: RSlice<'_, u8>) -> bool,
    /// Puts the plugin's record in a before-image back into the entity's slot. The record is used up, and is never
    /// passed to the plugin again.
    pub restore: unsafe extern "C" fn(slot: *mut u8, saved: *mut u64),
    /// Frees the plugin's record in a before-image that will never be restored. The host need not call this unless
    /// [`Layout::saved_owns_memory`].
    pub discard: unsafe extern "C" fn(saved: *mut u64),
    /// Empties a filled slot. The host need not call this unless [`Layout::state_owns_memory`].
    pub vacate: unsafe extern "C" fn(slot: *mut u8),
    /// Appends the canonical bytes of a filled slot's stream and state. If it returns false, `bytes` holds only an
    /// error message in UTF-8.
    pub encode: unsafe extern "C" fn(slot: *mut u8, bytes: &mut RVec<u8>) -> bool,
    /// An event's payload as text, in the way that the model's author would write the event.
    pub describe_event: extern "C" fn(payload: RSlice<'_, u8>) -> RString,
}

impl Extension for ModelApi {
    const NAME: &'static str = "warphost.model/1";
}

/// A counter, or a column of a table.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Column {
    /// The heading of the counter or column.
    pub name: RStr<'static>,
    /// What the counter or column means.
    pub doc: RStr<'static>,
}

/// A table that a model writes.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct TableInfo {
    /// The name of the table's file, without `.csv`.
    pub name: RStr<'static>,
    /// What a row means.
    pub doc: RStr<'static>,
    /// The table's columns, in order.
    pub columns: RSlice<'static, Column>,
}

/// A new instance of a model.
#[repr(C)]
#[derive(StableAbi)]
pub struct Created {
    /// The handle of the instance, for the model's other functions.
    pub model: Handle,
    /// The value of every parameter, with defaults and derived values filled in.
    pub values: RVec<Value>,
    /// For each parameter, whether the model's behaviour depends on whether the user gave it, and not only on its
    /// value.
    pub minds_given: RVec<bool>,
    /// What the user should know about how the input was read.
    pub notes: RVec<RString>,
    /// Whether the instance depends on the seed that it was made with. If it does not, it may serve runs with any
    /// seeds, even at the same time.
    pub is_seeded: bool,
    /// The time at which a run ends unless the user says otherwise.
    pub until: f64,
    /// How many entities there are at the start.
    pub entities: u32,
    /// How many regions there are.
    pub regions: u32,
    /// Whether there is one region for each entity, so that entity n starts alone in region n.
    pub flat: bool,
    /// The least delay of a message between regions. The plugin fails a handler that sends with less, except in set-up.
    pub lookahead: f64,
    /// About how many events are pending at once.
    pub pending_events: u64,
    /// About how many bytes the states own outside their slots.
    pub heap_bytes: u64,
    /// For each of the timers that every entity has, the payload of the event that the timer fires.
    pub timers: RVec<RVec<u8>>,
    /// The sizes of slots and before-images.
    pub layout: Layout,
}

/// How a model's entities and their before-images lie in memory.
///
/// A before-image is `image_words` words of 8 bytes: the entity's seat, then a copy of the first `timer_words` words of
/// its slot, and then a record that only the plugin understands.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Layout {
    /// The distance in bytes between adjacent slots, a multiple of `slot_align`.
    pub slot_bytes: usize,
    /// The alignment of a slot, at least 8.
    pub slot_align: usize,
    /// How many words at the start of a slot hold the entity's array of [`Timer`].
    pub timer_words: usize,
    /// The length of a before-image, in words.
    pub image_words: usize,
    /// Whether the host has to call [`ModelApi::vacate`] on a slot to avoid a leak.
    pub state_owns_memory: bool,
    /// Whether the host has to call [`ModelApi::discard`] on an unused before-image to avoid a leak.
    pub saved_owns_memory: bool,
}

/// When a timer is due: a [`Stamp`] without padding.
#[repr(C, packed(4))]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timer {
    /// The time at which the timer is due, or infinity if it is not set.
    pub time: f64,
    /// The generation at which the timer is due, or zero if it is not set.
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

/// The arguments of a handler or of a step of set-up. The pointers in it are good until that call returns.
#[repr(C)]
#[derive(StableAbi)]
pub struct Call {
    /// The event's stamp; zero in set-up.
    pub stamp: Stamp,
    /// The entity that handles the event.
    pub entity: EntityId,
    /// The slot of the entity that handles the event.
    pub slot: *mut u8,
    /// The slot of the region's seat 0. The first `initial_seats` slots are adjacent.
    pub first_slot: *mut u8,
    /// How many entities the region started with.
    pub initial_seats: u32,
    /// How many entities the region has now. The plugin counts a new entity here once it has filled the new slot.
    pub seats: u32,
    /// The first argument for `added_slot`.
    pub world: Handle,
    /// Returns the slot of an entity that was added during the run. The seat is in this call's region, from
    /// `initial_seats` up to and including `seats`. The slot of seat `seats` is empty, for a new entity.
    pub added_slot: unsafe extern "C" fn(world: Handle, entity: EntityId) -> *mut u8,
    /// Null if the calling thread has sole use of the region. Otherwise the thread holds only the lock of the handler's
    /// own entity, and this is the first argument for `lock`.
    pub locker: Handle,
    /// Locks a seat, which the plugin has to do before it reads or changes that entity; or locks [`Call::ALL_SEATS`],
    /// which it has to do before it adds an entity. If this returns false, the plugin ends the handler at once, as a
    /// fault.
    pub lock: unsafe extern "C" fn(locker: Handle, seat: u32) -> bool,
    /// Where the handler's effects go. The plugin appends to the lists, and leaves what was in them before.
    pub effects: *mut Effects,
    /// Whether the plugin must append a before-image of each entity, once, before it first changes that entity.
    pub saving: bool,
    /// Whether before-images may hold the [core state](crate::rollback) alone. The plugin clears this if the model
    /// forbids it.
    pub approximates: bool,
    /// Whether the host will read `summary`.
    pub wants_summary: bool,
    /// Bytes that the handler may leave, by which
    /// [`RollbackApi::is_harmless`](crate::rollback::RollbackApi::is_harmless) later judges stragglers.
    pub summary: ROption<RVec<u8>>,
    /// Whether the host will read the rows of tables. If not, the plugin need not make them.
    pub wants_rows: bool,
    /// Whether the host will read the log lines, which are the rows of [`Row::LOG`].
    pub wants_logs: bool,
    /// The seed that new entities' streams are derived from: the run's, or after a branch the future's.
    pub seed: u64,
    /// A flag that the plugin sets while it makes a before-image. The host samples the flag to estimate what saving
    /// costs.
    pub is_saving: *const AtomicBool,
    /// The highest generation that a sent event may have.
    pub max_generation: u32,
    /// The number of this call among the thread's calls. Only the plugin uses it, and the host keeps it from call to
    /// call.
    pub number: u64,
    /// For each seat, the `number` of the call that last saved that seat. Only the plugin uses it, and the host keeps
    /// it from call to call.
    pub saved_in: RVec<u64>,
    /// Why the last call failed.
    pub fault: RString,
}

impl Call {
    /// Stands for the whole region in [`Call::lock`].
    pub const ALL_SEATS: u32 = u32::MAX;
}

/// What handlers have asked for. None of it happens until the host acts on it.
#[repr(C)]
#[derive(StableAbi, Default)]
pub struct Effects {
    /// Messages sent and timers set.
    pub sends: RVec<Outgoing>,
    /// The bytes of the payloads that are too long to fit in their [`Outgoing`], end to end.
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
    /// When the event is due. The time is finite, and with the tag's generation makes a later stamp than the sender's.
    pub time: f64,
    /// A short payload is up to 8 bytes, the first in the lowest place, padded with zeros. For a long payload, the high
    /// half of this word is its offset in [`Effects::long_payloads`] and the low half is its length.
    pub payload: u64,
    /// The receiver, in a region that exists.
    pub to: EntityId,
    /// The event's generation, the length of its payload, and which timer it is, if any.
    pub tag: Tag,
}

/// An event's generation (the low 32 bits), the length of its payload (the next 16), and the index of its timer plus
/// one, or zero for a message (the next 15). The top bit is the host's, and a plugin leaves it clear.
///
/// Having no padding and no narrow field lets an event move as whole words, which a processor forwards from a store to
/// a load without a stall.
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
    /// The index of the counter in [`ModelApi::counters`], unless [`STATISTIC`](crate::statistics::STATISTIC) is set.
    pub counter: u32,
    /// What is added to the counter.
    pub change: i64,
}

/// A row of a table.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// The index of the table in [`ModelApi::tables`], or [`Row::LOG`].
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
