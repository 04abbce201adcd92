//! The memory of all entities.
//!
//! Each region is a header followed by its first entities' slots, and the regions lie end to end in one mapping. An
//! entity that is its own region therefore shares a cache line with its header. Entities that are added later have
//! slots of their own, so no slot ever moves. A rank has addresses for all regions, and writes only to its own.

use std::alloc::{self, Layout};
use std::cell::{Cell, UnsafeCell};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crossbeam::utils::CachePadded;
use parking_lot::RawMutex;
use parking_lot::lock_api::RawMutex as _;
use warphost_sdk::abi::model::{Call, prefetch};
use warphost_sdk::abi::{Handle, RSlice};

use super::memory::Memory;
use crate::kernel::base::{EntityId, Failure, RecordId, RegionId};
use crate::kernel::model::Model;

/// How much of a slot is prefetched.
const PREFETCH_BYTES: usize = 128;
/// Loading this many adjacent cache lines takes about as long as one event's misses.
const LINES_PER_EVENT: usize = 32;
/// About what stays in a core's cache beside the events.
const MOST_LINES: usize = 4096;
/// More than the cache that the cores share.
const UNCACHED_BYTES: u64 = 32 << 20;

/// All zeros is the header of an empty region. A [streak](warphost_sdk::abi::streak::Header) sees part of it.
#[repr(C)]
pub(super) struct Header {
    /// No uncommitted event of the region is later than this.
    pub(super) last_time: Cell<f64>,
    /// The log record of the region's last event.
    pub(super) last: Cell<RecordId>,
    /// How many of the region's slots are filled.
    pub(super) seats: Cell<u32>,
    pub(super) lock: RawMutex,
}

impl Header {
    pub(super) fn new(seats: u32) -> Self {
        Self { last_time: 0.0.into(), last: RecordId::NONE.into(), seats: seats.into(), lock: RawMutex::INIT }
    }
}

/// The slots of a region's added entities, filled or not. Boxed, to be one word that costs nothing until it is touched.
type Added = Option<Box<Vec<*mut u8>>>;

/// The headers and slots of all regions.
pub(crate) struct World {
    model: Arc<Model>,
    /// The model's instance, handler and number of timers again, without the indirections.
    pub(super) instance: Handle,
    pub(super) handle: unsafe extern "C" fn(Handle, &mut Call, RSlice<'_, u8>) -> bool,
    pub(super) timers: usize,
    memory: Memory,
    pub(super) base: *mut u8,
    regions: u32,
    header_bytes: usize,
    pub(super) slot_bytes: usize,
    /// The entities before each region, and last their total; empty if each region starts with one.
    pub(super) entities_before: Vec<u32>,
    added: Box<[UnsafeCell<Added>]>,
    rebuilt: CachePadded<AtomicU64>,
}

// SAFETY: a region's memory is reached only through a `Region`, of which there is one at a time unless
// its entities are locked one by one; states are `Send`.
unsafe impl Send for World {}
// SAFETY: threads that share a world reach an entity only through a `Region`, which gives one thread sole use of it.
unsafe impl Sync for World {}

fn header_bytes(model: &Model) -> usize {
    size_of::<Header>().next_multiple_of(model.layout().slot_align)
}

impl World {
    /// The memory that the first entities take.
    pub(crate) fn bytes_for(model: &Model) -> u64 {
        let slots = u64::from(model.entities()).saturating_mul(model.layout().slot_bytes as u64);
        slots.saturating_add(u64::from(model.regions()) * header_bytes(model) as u64)
    }

    /// A world whose slots are all empty.
    pub(crate) fn new(model: Arc<Model>) -> Result<Self, Failure> {
        let align = model.layout().slot_align;
        let bytes = usize::try_from(Self::bytes_for(&model)).unwrap_or(usize::MAX);
        let no_memory = |error| Failure::DoesNotFit(format!("there is no memory for the entities: {error}"));
        let mut memory = Memory::new(bytes.saturating_add(align)).map_err(no_memory)?;
        let start = memory.start();

        let regions = model.regions();
        let listed = if model.created.flat { 0..0 } else { 0..u64::from(regions) + 1 };
        let added = vec![None::<Box<Vec<*mut u8>>>; regions as usize].into_boxed_slice();
        Ok(Self {
            base: start.wrapping_add(start.align_offset(align)),
            instance: model.created.model,
            handle: model.tables.api.handle,
            timers: model.created.timers.len(),
            memory,
            regions,
            header_bytes: header_bytes(&model),
            slot_bytes: model.layout().slot_bytes,
            entities_before: listed.map(|region| model.entities_before(RegionId(region as u32))).collect(),
            // SAFETY: `UnsafeCell` has the layout of what it holds.
            added: unsafe { Box::from_raw(Box::into_raw(added) as *mut [UnsafeCell<Added>]) },
            rebuilt: Default::default(),
            model,
        })
    }

    fn addresses(&self, regions: &Range<u32>) -> Range<usize> {
        let address = |region: u32| {
            let slots = self.entities_before(RegionId(region)) as usize * self.slot_bytes;
            self.base.addr() + region as usize * self.header_bytes + slots
        };
        address(regions.start)..address(regions.end)
    }

    /// Prepares the memory of regions that are about to be filled, and returns how many entities they start with.
    pub(crate) fn expect(&self, regions: Range<u32>) -> u32 {
        self.memory.expect_use(self.addresses(&regions));
        self.entities_before(RegionId(regions.end)) - self.entities_before(RegionId(regions.start))
    }

    /// Gives the memory of some regions back to the system.
    ///
    /// # Safety
    /// The regions are empty, so that their headers are zeros already.
    pub(super) unsafe fn give_back(&mut self, regions: Range<u32>) {
        // SAFETY: zeros are what those addresses hold, apart from empty slots.
        unsafe { self.memory.give_back(self.addresses(&regions)) };
    }

    pub(crate) fn model(&self) -> &Arc<Model> {
        &self.model
    }

    pub(super) fn count_rebuilt(&self) {
        self.rebuilt.fetch_add(1, Ordering::Relaxed);
    }

    /// How many states have been rebuilt from their core.
    pub(crate) fn rebuilt(&self) -> u64 {
        self.rebuilt.load(Ordering::Relaxed)
    }

    /// A region's header, the slot of its first entity, and how many entities it started with. Only whoever has the
    /// region may touch the header's cells.
    #[inline(always)]
    pub(super) fn header(&self, RegionId(region): RegionId) -> (&Header, *mut u8, u32) {
        assert!(region < self.regions, "the model sent to a region that does not exist");
        let (before, initial) = match self.entities_before.get(region as usize + 1) {
            Some(after) => (self.entities_before[region as usize], after - self.entities_before[region as usize]),
            None => (region, 1),
        };
        let address = self.base.wrapping_add(region as usize * self.header_bytes + before as usize * self.slot_bytes);
        // SAFETY: the address is within the world's memory, which starts as zeros, and zeros are a valid header.
        (unsafe { &*address.cast::<Header>() }, address.wrapping_add(self.header_bytes), initial)
    }

    /// How many entities start in the regions before this one, which may be one past the last.
    pub(crate) fn entities_before(&self, RegionId(region): RegionId) -> u32 {
        self.entities_before.get(region as usize).copied().unwrap_or(region)
    }

    /// The address of the entity that started with this number.
    #[inline(always)]
    pub(crate) fn address(&self, number: u32) -> EntityId {
        if self.entities_before.is_empty() {
            return RegionId(number).seat(0);
        }
        let region = self.entities_before.partition_point(|&before| before <= number) - 1;
        RegionId(region as u32).seat(number - self.entities_before[region])
    }

    /// Whether entities are too many to stay in a core's cache, so that prefetching them pays.
    pub(crate) fn is_large(&self) -> bool {
        matches!(self.memory, Memory::Large(_))
    }

    /// Starts loading what an event for this entity will touch first.
    #[inline(always)]
    pub(crate) fn prefetch(&self, entity: EntityId) {
        let (region, reach) = (entity.region.0 as usize, self.slot_bytes.min(PREFETCH_BYTES) - 1);
        if let Some(&before) = self.entities_before.get(region) {
            let header = self.base.wrapping_add(region * self.header_bytes + before as usize * self.slot_bytes);
            let slot = header.wrapping_add(self.header_bytes + entity.seat as usize * self.slot_bytes);
            [header, slot, slot.wrapping_add(reach / 2), slot.wrapping_add(reach)]
                .into_iter()
                .for_each(|at| prefetch(at));
        } else {
            let header = self.base.wrapping_add(region * (self.header_bytes + self.slot_bytes));
            prefetch(header);
            prefetch(header.wrapping_add(self.header_bytes + reach));
        }
    }

    /// Starts loading a whole region, if so many events would touch much of it. Returns whether it did.
    pub(crate) fn prefetch_region(&self, RegionId(region): RegionId, events: usize) -> bool {
        let lines = self.addresses(&(region..region + 1)).step_by(64);
        let is_worth_it = self.is_large() && lines.len() <= (LINES_PER_EVENT * events).min(MOST_LINES);
        if is_worth_it {
            lines.for_each(|address| prefetch(self.base.with_addr(address)));
        }
        is_worth_it
    }

    /// Whether a region stays in a core's cache, and all together are far too large for any.
    pub(crate) fn has_local_regions(&self) -> bool {
        let bytes = Self::bytes_for(&self.model);
        bytes > UNCACHED_BYTES && bytes / u64::from(self.regions) <= 64 * MOST_LINES as u64
    }

    fn slot_layout(&self) -> Layout {
        Layout::from_size_align(self.slot_bytes, self.model.layout().slot_align)
            .expect("the plugin gave a type's layout")
    }

    /// The slot of an entity, given the slot of its region's first entity and how many the region started with.
    ///
    /// # Safety
    /// As for [`Self::added_slot`].
    #[inline(always)]
    pub(super) unsafe fn slot(&self, entity: EntityId, first_slot: *mut u8, initial_seats: u32) -> *mut u8 {
        if entity.seat < initial_seats {
            first_slot.wrapping_add(entity.seat as usize * self.slot_bytes)
        } else {
            // SAFETY: the caller has made the promise that `added_slot` asks for.
            unsafe { self.added_slot(entity) }
        }
    }

    /// The slot of an added entity, allocated if it is the first to sit there.
    ///
    /// # Safety
    /// The caller has the entity, or its whole region if it may be the first.
    pub(super) unsafe fn added_slot(&self, entity: EntityId) -> *mut u8 {
        let index = (entity.seat - self.header(entity.region).2) as usize;
        let added = self.added[entity.region.0 as usize].get();
        // SAFETY: the list changes only below, while nobody else is in the region.
        if let Some(&slot) = unsafe { &*added }.as_ref().and_then(|slots| slots.get(index)) {
            return slot;
        }
        // SAFETY: the caller has the whole region.
        let slots = unsafe { &mut *added }.get_or_insert_default();
        if index == slots.len() {
            // SAFETY: a slot holds at least a stream, so its size is not zero.
            let slot = unsafe { alloc::alloc(self.slot_layout()) };
            if slot.is_null() {
                alloc::handle_alloc_error(self.slot_layout());
            }
            slots.push(slot);
        }
        slots[index]
    }
}

impl Drop for World {
    fn drop(&mut self) {
        for id in (0..if self.model.layout().state_owns_memory { self.regions } else { 0 }).map(RegionId) {
            let (header, first_slot, initial) = self.header(id);
            // SAFETY: the world is ours alone, and the slots of the seats that the header counts are filled.
            (0..header.seats.get()).for_each(|seat| unsafe {
                (self.model.tables.api.vacate)(self.slot(id.seat(seat), first_slot, initial))
            });
        }
        let layout = self.slot_layout();
        for slots in self.added.iter_mut().filter_map(|added| added.get_mut().as_ref()) {
            // SAFETY: `added_slot` allocated each with this layout.
            slots.iter().for_each(|&slot| unsafe { alloc::dealloc(slot, layout) });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zeros_are_an_empty_header() {
        // SAFETY: a header's fields are all numbers, for which zero is valid.
        let header: Header = unsafe { std::mem::zeroed() };
        assert!(header.last.get() == RecordId::NONE && header.lock.try_lock() && !header.lock.try_lock());
    }
}
