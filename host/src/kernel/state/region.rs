//! Sole use of one region: the only way to its entities.
//!
//! Making a [`Region`] is unsafe, and using one is safe. At rest [`World::region`] makes it from an exclusive borrow of
//! the world. While workers run, only `shared` does.

use std::ops::Range;
use std::ptr;

use warphost_sdk::abi::hooks::Finished;
use warphost_sdk::abi::model::{Call, Timer};
use warphost_sdk::abi::pictures::Sketch;
use warphost_sdk::abi::{Handle, RVec};

use super::world::Header;
use super::{EffectBuffer, Frame, Locker, World};
use crate::kernel::base::{Event, Failure, RecordId, RegionId, Stamp};
use crate::kernel::model::{EarlierParams, Model};

/// A callback for each initial entity that has been filled in. It may stop the filling with a failure.
pub(crate) type Step<'a> = &'a mut dyn FnMut() -> Result<(), Failure>;

impl World {
    /// A region, while the whole world is one thread's.
    pub(crate) fn region(&mut self, id: RegionId) -> Region<'_> {
        // SAFETY: the result borrows the world exclusively.
        unsafe { Region::new(self, id) }
    }

    /// Empties regions that have gone to another rank.
    pub(crate) fn evict(&mut self, regions: Range<u32>) {
        for id in regions.clone().map(RegionId) {
            self.region(id).keep_seats(0);
            self.region(id).set_last(RecordId::NONE, 0.0);
        }
        // SAFETY: the regions have just been emptied.
        unsafe { self.give_back(regions) };
    }
}

/// The right to read and change one region's entities, and to run their handlers.
pub(crate) struct Region<'a> {
    world: &'a World,
    id: RegionId,
    header: &'a Header,
    first_slot: *mut u8,
    initial_seats: u32,
    /// If other workers are in the region too, the locks that say which entities this one may touch.
    locker: Option<&'a Locker<'a>>,
}

impl<'a> Region<'a> {
    /// # Safety
    /// Nobody else enters the region while the result is used.
    pub(super) unsafe fn new(world: &'a World, id: RegionId) -> Self {
        let (header, first_slot, initial_seats) = world.header(id);
        Self { world, id, header, first_slot, initial_seats, locker: None }
    }

    /// A locker's region, with a stand-in for its header.
    ///
    /// # Safety
    /// While the result is used, others enter the region only in this way, with other lockers of the same locks.
    pub(super) unsafe fn split(world: &'a World, header: &'a Header, locker: &'a Locker<'a>) -> Self {
        let (_, first_slot, initial_seats) = world.header(locker.region());
        Self { world, id: locker.region(), header, first_slot, initial_seats, locker: Some(locker) }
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

    pub(crate) fn seats(&self) -> u32 {
        self.header.seats.get()
    }

    /// The log record of the last event, which may have been committed since.
    pub(crate) fn last(&self) -> RecordId {
        self.header.last.get()
    }

    /// True if the event follows all of the region's uncommitted ones; false if only the log can tell.
    pub(crate) fn is_surely_before(&self, event: &Event) -> bool {
        self.header.last_time.get() < event.time
    }

    pub(crate) fn set_last(&mut self, record_id: RecordId, no_later_than: f64) {
        self.header.last.set(record_id);
        self.header.last_time.set(no_later_than);
    }

    /// In a split region, panics unless this worker has locked the seat; or, given no seat, the whole region.
    fn check_locked(&self, seat: Option<u32>) {
        assert!(self.locker.is_none_or(|locker| locker.covers(seat)), "an entity of a split region was not locked");
    }

    /// The slot of a seat that is filled, or is the next to be.
    #[inline(always)]
    pub(super) fn slot(&self, seat: u32) -> *mut u8 {
        self.check_locked(Some(seat).filter(|&seat| seat < self.seats()));
        // SAFETY: this worker has the entity, or the whole region if the seat is empty.
        unsafe { self.world.slot(self.id.seat(seat), self.first_slot, self.initial_seats) }
    }

    #[inline(always)]
    pub(crate) fn timer(&mut self, seat: u32, index: usize) -> &mut Timer {
        assert!(seat < self.seats() && index < self.world.timers);
        // SAFETY: a filled slot starts with its timers.
        unsafe { &mut *self.slot(seat).cast::<Timer>().add(index) }
    }

    /// Every timer, set or not, seat by seat.
    pub(crate) fn timers(&mut self) -> Vec<Timer> {
        let count = self.world.timers;
        (0..self.seats() as usize * count).map(|at| *self.timer((at / count) as u32, at % count)).collect()
    }

    /// Hands over an entry for each timer that is set, and is not as [`Self::timers`] found it.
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
    pub(crate) fn has_retracted(&mut self, event: &Event) -> bool {
        let seat = event.to.seat;
        event.timer().is_some_and(|index| seat >= self.seats() || *self.timer(seat, index) != event.stamp().into())
    }

    #[inline(always)]
    fn aim(&self, call: &mut Call, seat: u32, stamp: Stamp) {
        (call.stamp, call.entity, call.slot) = (stamp, self.id.seat(seat), self.slot(seat));
        (call.first_slot, call.initial_seats, call.seats) = (self.first_slot, self.initial_seats, self.seats());
        call.locker = Handle(self.locker.map_or(ptr::null(), ptr::from_ref).cast_mut().cast());
    }

    /// Runs the handler of one of this region's events, first clearing its timer if it has one. On false, the frame
    /// has the fault.
    #[inline(always)]
    pub(crate) fn handle(&mut self, event: &Event, frame: &mut Frame, effects: &mut EffectBuffer, saves: bool) -> bool {
        if event.to.seat >= self.seats() {
            return frame.fail("does not exist");
        }
        if let Some(index) = event.timer() {
            *self.timer(event.to.seat, index) = Timer::OFF;
        }
        let call = frame.call(self.world, effects, saves);
        self.aim(call, event.to.seat, event.stamp());
        let scratch = &mut [0; 8];
        let payload = event.payload(scratch).into();
        // SAFETY: the call describes this region and a filled slot of it.
        let (handled, call) = frame.enter(|call| unsafe { (self.world.handle)(self.world.instance, call, payload) });
        self.header.seats.set(call.seats);
        handled
    }

    /// How many entities the region has once it is set up.
    pub(crate) fn initial_seats(&self) -> u32 {
        self.initial_seats
    }

    /// Takes an empty region through both steps of set-up: each entity gets its state, and then each connects to the
    /// others. `step` is called after each entity has started.
    pub(crate) fn set_up(&mut self, frame: &mut Frame, effects: &mut EffectBuffer, step: Step) -> Result<(), Failure> {
        assert!(self.seats() == 0 && self.locker.is_none());
        let (api, seats) = (self.model().tables.api, 0..self.initial_seats);
        let pass = |is_start| seats.clone().map(move |seat| (seat, is_start));
        for (seat, is_start) in pass(true).chain(pass(false)) {
            let call = frame.call(self.world, effects, false);
            self.aim(call, seat, Stamp::ZERO);
            call.seats = call.seats.max(self.initial_seats);
            let handler = if is_start { api.start } else { api.connect };
            // SAFETY: the call describes this region. The slot is empty for `start`, and all are filled for `connect`.
            let (has_succeeded, call) = frame.enter(|call| unsafe { handler(self.world.instance, call) });
            self.header.seats.set(if is_start { seat + u32::from(has_succeeded) } else { call.seats });
            if is_start {
                step()?;
            }
            if !has_succeeded {
                return Err(Failure::Setup { entity: self.describe(seat), cause: frame.take_fault() });
            }
        }
        Ok(())
    }

    /// Calls a hook for each entity that the region has now, at this time. Returns false as soon as the hook says that
    /// the model has none.
    fn run_hook(
        &mut self,
        (name, time): (&str, f64),
        (frame, effects): (&mut Frame, &mut EffectBuffer),
        hook: impl Fn(&mut Call) -> Finished,
    ) -> Result<bool, Failure> {
        assert!(self.locker.is_none());
        for seat in 0..self.seats() {
            self.aim(frame.call(self.world, effects, false), seat, Stamp { time, generation: 0 });
            let mut outcome = Finished::Done;
            let (has_succeeded, call) = frame.enter(|call| {
                outcome = hook(call);
                outcome != Finished::Failed
            });
            self.header.seats.set(call.seats);
            if !has_succeeded {
                let (entity, cause) = (self.describe(seat), frame.take_fault());
                return Err(Failure::Aborted(format!("the hook for {name} at time {time} failed: {entity} {cause}")));
            } else if outcome == Finished::NoHook {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Lets each entity adapt to the parameters of a branch at this time.
    pub(crate) fn branch(
        &mut self,
        earlier: &EarlierParams,
        time: f64,
        frame: &mut Frame,
        effects: &mut EffectBuffer,
    ) -> Result<(), Failure> {
        assert!(self.model().tables.hooks.is_some_and(|api| ptr::eq(api, earlier.api)));
        let instance = self.world.instance;
        // SAFETY: the table and the earlier parameters are the model's, and the call describes this filled region.
        let hook = |call: &mut Call| match unsafe { (earlier.api.branch)(instance, earlier.handle(), call) } {
            true => Finished::Done,
            false => Finished::Failed,
        };
        self.run_hook(("the branch", time), (frame, effects), hook).map(drop)
    }

    /// Shows each entity the end of the run at this time. Returns false if the model has no hook for that.
    pub(crate) fn finish(&mut self, time: f64, frame: &mut Frame, effects: &mut EffectBuffer) -> Result<bool, Failure> {
        let (Some(api), instance) = (self.model().tables.hooks, self.world.instance) else { return Ok(false) };
        // SAFETY: the table is the model's, and the call describes this filled region.
        self.run_hook(("the end", time), (frame, effects), |call| unsafe { (api.finish)(instance, call) })
    }

    /// Notes that a seat is filled, as all before it are.
    pub(super) fn count_seat(&mut self, seat: u32) {
        self.header.seats.set(self.seats().max(seat + 1));
    }

    /// Removes the entities from this seat on.
    pub(crate) fn keep_seats(&mut self, seats: u32) {
        for seat in (seats..self.seats()).rev() {
            self.check_locked(None);
            self.header.seats.set(seat);
            // SAFETY: the slot was filled, and now counts as empty.
            unsafe { (self.model().tables.api.vacate)(self.slot(seat)) };
        }
    }

    /// Appends the canonical bytes of an entity: its timers, stream and state.
    pub(crate) fn encode(&mut self, seat: u32, bytes: &mut RVec<u8>) -> Result<(), Failure> {
        assert!(seat < self.seats());
        for index in 0..self.world.timers {
            let Timer { time, generation } = *self.timer(seat, index);
            bytes.extend_from_copy_slice(&time.to_le_bytes());
            bytes.extend_from_copy_slice(&generation.to_le_bytes());
        }
        // SAFETY: the slot is filled.
        let encoded = unsafe { (self.model().tables.api.encode)(self.slot(seat), bytes) };
        let cause = || String::from_utf8_lossy(bytes).into();
        encoded.then_some(()).ok_or_else(|| Failure::Encoding { entity: self.describe(seat), cause: cause() })
    }

    /// An entity as the model's author thinks of it.
    pub(crate) fn describe(&self, seat: u32) -> String {
        self.model().describe_entity(self.id.seat(seat))
    }

    /// Has an entity append its marks.
    pub(crate) fn draw(&mut self, seat: u32, sketch: &mut Sketch) -> Result<(), Failure> {
        let Some(api) = self.model().tables.pictures else { return Ok(()) };
        assert!(seat < self.seats());
        sketch.entity = self.id.seat(seat);
        // SAFETY: the table is the model's, and the slot is filled and ours.
        let panic = unsafe { (api.draw)(self.world.instance, self.slot(seat), sketch) }.into_option();
        panic.map_or(Ok(()), |panic| Err(Failure::Aborted(format!("{} {panic}", self.describe(seat)))))
    }

    /// Sets an entity from the bytes of [`Self::encode`]. Its seat is filled, or is the next to be.
    pub(crate) fn decode(&mut self, seat: u32, bytes: &[u8]) -> Result<(), Failure> {
        assert!(seat <= self.seats());
        let misfit = |cause: &str| {
            Failure::Image(format!("the saved state of {} cannot be read back: {cause}", self.describe(seat)))
        };
        let split = bytes.split_at_checked(self.world.timers * size_of::<Timer>());
        let (timers, body) = split.ok_or_else(|| misfit("it is cut short"))?;
        let api = self.model().state_api().map_err(|cause| misfit(&cause))?;
        // SAFETY: the slot is ours, and filled if its seat is counted.
        if let Some(cause) = unsafe { (api.decode)(self.slot(seat), body.into(), seat < self.seats()) }.into_option() {
            return Err(misfit(&cause));
        }
        self.count_seat(seat);
        for (index, &[time @ .., a, b, c, d]) in timers.as_chunks::<{ size_of::<Timer>() }>().0.iter().enumerate() {
            let (time, generation) = (f64::from_le_bytes(time), u32::from_le_bytes([a, b, c, d]));
            *self.timer(seat, index) = Timer { time, generation };
        }
        Ok(())
    }
}
