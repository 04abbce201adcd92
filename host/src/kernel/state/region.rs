//! Sole use of one region: the only way to its entities.

use std::ptr;

use parking_lot::lock_api::RawMutex as _;
use warphost_sdk::abi::model::{Call, Effects, Timer};
use warphost_sdk::abi::pictures::{PicturesApi, Sketch};
use warphost_sdk::abi::{Handle, RVec, RegionId, Stamp};

use super::frame::Frame;
use super::world::{Header, World};
use crate::kernel::base::Event;
use crate::kernel::model::Model;
use crate::kernel::rollback::RecordId;

pub(crate) struct Region<'a> {
    pub(super) world: &'a World,
    pub(super) id: RegionId,
    header: &'a Header,
    first_slot: *mut u8,
    initial_seats: u32,
    locked: bool,
}

impl<'a> Region<'a> {
    #[inline(always)]
    pub(super) fn new(world: &'a World, id: RegionId, locked: bool) -> Self {
        let (address, initial_seats) = world.locate(id);
        // SAFETY: a header starts as zeros, which are valid. Other threads touch only its lock.
        let header = unsafe { &*address.cast::<Header>() };
        if locked {
            header.lock.lock();
        }
        Self { world, id, header, first_slot: address.wrapping_add(world.header_bytes), initial_seats, locked }
    }

    pub(super) fn try_new(world: &'a World, id: RegionId) -> Option<Self> {
        let mut region = Self::new(world, id, false);
        region.locked = region.header.lock.try_lock();
        region.locked.then_some(region)
    }

    #[inline(always)]
    pub(super) fn with_header(world: &'a World, id: RegionId, header: &'a Header) -> Self {
        let mut region = Self::new(world, id, false);
        region.header = header;
        region
    }

    pub(crate) fn id(&self) -> RegionId {
        self.id
    }

    pub(crate) fn world(&self) -> &'a World {
        self.world
    }

    pub(crate) fn model(&self) -> &'a Model {
        self.world.model()
    }

    #[inline(always)]
    pub(crate) fn seats(&self) -> u32 {
        self.header.seats.get()
    }

    /// The log record of the last event, which may have been committed since.
    #[inline(always)]
    pub(crate) fn last(&self) -> RecordId {
        self.header.last.get()
    }

    /// True if the event follows all of the region's uncommitted ones; false if only the log can tell.
    #[inline(always)]
    pub(crate) fn is_surely_before(&self, event: &Event) -> bool {
        self.header.last_time.get() < event.time
    }

    #[inline(always)]
    pub(crate) fn set_last(&mut self, record_id: RecordId, no_later_than: f64) {
        self.header.last.set(record_id);
        self.header.last_time.set(no_later_than);
    }

    /// The slot of a seat that is filled, or is the next to be.
    #[inline(always)]
    pub(super) fn slot(&self, seat: u32) -> *mut u8 {
        if seat < self.initial_seats {
            self.first_slot.wrapping_add(seat as usize * self.world.slot_bytes)
        } else {
            // SAFETY: this is the region.
            unsafe { self.world.added_slot(self.id.seat(seat)) }
        }
    }

    #[inline(always)]
    pub(crate) fn timer(&mut self, seat: u32, index: usize) -> &mut Timer {
        assert!(seat < self.seats() && index < self.world.timers);
        // SAFETY: a filled slot starts with its timers.
        unsafe { &mut *self.slot(seat).cast::<Timer>().add(index) }
    }

    /// Hands over every timer, set or not, seat by seat.
    pub(crate) fn for_each_due(&mut self, mut take: impl FnMut(Timer)) {
        for seat in 0..self.seats() {
            (0..self.world.timers).for_each(|index| take(*self.timer(seat, index)));
        }
    }

    /// Hands over an entry for each timer that is set, and is not as [`Self::for_each_due`] found it.
    pub(crate) fn for_each_changed_timer(&mut self, before: &[Timer], mut take: impl FnMut(Event)) {
        let mut before = before.iter();
        for seat in 0..self.seats() {
            for (index, payload) in self.world.model().created.timers.iter().enumerate() {
                let due = *self.timer(seat, index);
                if before.next() != Some(&due) && due != Timer::OFF {
                    take(Event::new(self.id.seat(seat), Some(index), due.into(), payload));
                }
            }
        }
    }

    /// Hands over an entry for each timer that is set.
    pub(crate) fn for_each_timer(&mut self, take: impl FnMut(Event)) {
        self.for_each_changed_timer(&[], take);
    }

    /// Whether this is the entry of a timer that has since been moved, cancelled or fired.
    #[inline(always)]
    pub(crate) fn has_retracted(&mut self, event: &Event) -> bool {
        let seat = event.to.seat;
        event.timer().is_some_and(|index| seat >= self.seats() || *self.timer(seat, index) != event.stamp().into())
    }

    #[inline(always)]
    fn aim<'f>(&self, frame: &'f mut Frame, seat: u32, stamp: Stamp, effects: &mut Effects) -> &'f mut Call {
        let call = &mut frame.0;
        call.stamp = stamp;
        call.entity = self.id.seat(seat);
        call.slot = self.slot(seat);
        call.first_slot = self.first_slot;
        call.initial_seats = self.initial_seats;
        call.seats = self.seats();
        call.world = Handle(ptr::from_ref(self.world).cast_mut().cast());
        call.effects = effects;
        call
    }

    /// Runs the handler of one of this region's events, first clearing its timer if it has one. On false, the frame
    /// has the fault.
    #[inline(always)]
    pub(crate) fn handle(&mut self, event: &Event, frame: &mut Frame, effects: &mut Effects, saving: bool) -> bool {
        if event.to.seat >= self.seats() {
            return frame.fail("does not exist");
        }
        if let Some(index) = event.timer() {
            *self.timer(event.to.seat, index) = Timer::OFF;
        }
        let call = self.aim(frame, event.to.seat, event.stamp(), effects);
        call.saving = saving;
        // SAFETY: the call describes this region and a filled slot of it.
        let handled = unsafe { (self.world.handle)(self.world.instance, call, event.payload(&mut [0; 8]).into()) };
        self.header.seats.set(call.seats);
        handled
    }

    /// How many entities the region has once it is set up.
    pub(crate) fn initial_seats(&self) -> u32 {
        self.initial_seats
    }

    /// Gives the next of the first entities its state. On false, the frame has the fault.
    pub(crate) fn start_next(&mut self, frame: &mut Frame, effects: &mut Effects) -> bool {
        let seat = self.seats();
        assert!(seat < self.initial_seats);
        let (model, call) = (self.world.model(), self.aim(frame, seat, Stamp::ZERO, effects));
        (call.seats, call.saving) = (self.initial_seats, false);
        // SAFETY: the call describes this region and an empty slot of it.
        let started = unsafe { (model.api.start)(model.created.model, call) };
        self.header.seats.set(seat + u32::from(started));
        started
    }

    /// Runs the second step of an entity's set-up. On false, the frame has the fault.
    pub(crate) fn connect(&mut self, seat: u32, frame: &mut Frame, effects: &mut Effects) -> bool {
        assert!(seat < self.initial_seats && self.initial_seats <= self.seats());
        let (model, call) = (self.world.model(), self.aim(frame, seat, Stamp::ZERO, effects));
        call.saving = false;
        // SAFETY: the call describes this region, whose slots are all filled.
        let connected = unsafe { (model.api.connect)(model.created.model, call) };
        self.header.seats.set(call.seats);
        connected
    }

    /// Notes that a seat is filled, as all before it are.
    pub(super) fn count_seat(&mut self, seat: u32) {
        self.header.seats.set(self.seats().max(seat + 1));
    }

    /// Removes the entities from this seat on.
    pub(crate) fn keep_seats(&mut self, seats: u32) {
        for seat in (seats..self.seats()).rev() {
            self.header.seats.set(seat);
            // SAFETY: the slot was filled, and now counts as empty.
            unsafe { (self.world.model.api.vacate)(self.slot(seat)) };
        }
    }

    /// Appends the canonical bytes of an entity: its timers, stream and state.
    pub(crate) fn encode(&mut self, seat: u32, bytes: &mut RVec<u8>) -> Result<(), String> {
        assert!(seat < self.seats());
        for index in 0..self.world.timers {
            let Timer { time, generation } = *self.timer(seat, index);
            bytes.extend_from_copy_slice(&time.to_le_bytes());
            bytes.extend_from_copy_slice(&generation.to_le_bytes());
        }
        // SAFETY: the slot is filled.
        let encoded = unsafe { (self.world.model.api.encode)(self.slot(seat), bytes) };
        if encoded { Ok(()) } else { Err(String::from_utf8_lossy(bytes).into_owned()) }
    }

    /// Has an entity append its marks.
    pub(crate) fn draw(&mut self, seat: u32, api: &PicturesApi, sketch: &mut Sketch) -> Result<(), String> {
        assert!(seat < self.seats());
        sketch.entity = self.id.seat(seat);
        // SAFETY: the table is the model's, and the slot is filled and ours.
        unsafe { (api.draw)(self.world.instance, self.slot(seat), sketch) }
            .into_option()
            .map_or(Ok(()), |panic| Err(panic.into()))
    }

    /// Sets an entity from the bytes of [`Self::encode`]. Its seat is filled, or is the next to be.
    pub(crate) fn decode(&mut self, seat: u32, bytes: &[u8]) -> Result<(), String> {
        assert!(seat <= self.seats());
        let (timers, body) = bytes.split_at_checked(self.world.timers * size_of::<Timer>()).ok_or("it is cut short")?;
        let api = self.world.model().state_api()?;
        // SAFETY: the slot is ours, and filled if its seat is counted.
        if let Some(cause) = unsafe { (api.decode)(self.slot(seat), body.into(), seat < self.seats()) }.into_option() {
            return Err(cause.into());
        }
        self.count_seat(seat);
        for (index, [time @ .., a, b, c, d]) in
            timers.as_chunks::<{ size_of::<Timer>() }>().0.iter().copied().enumerate()
        {
            *self.timer(seat, index) =
                Timer { time: f64::from_le_bytes(time), generation: u32::from_le_bytes([a, b, c, d]) };
        }
        Ok(())
    }
}

impl Drop for Region<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.locked {
            // SAFETY: `new` locked it.
            unsafe { self.header.lock.unlock() };
        }
    }
}
