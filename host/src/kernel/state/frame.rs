//! One thread's arguments for handlers, kept between calls so that only what changes is written.
//!
//! A thread also shows here which handler it is in, so that a signal handler can name the event that has crashed.

use std::cell::Cell;
use std::marker::PhantomData;
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering, compiler_fence};

use warphost_sdk::abi::model::Call;
use warphost_sdk::abi::{Handle, RNone, RString, RVec};

use super::{EffectBuffer, Locker, World};
use crate::kernel::base::{EntityId, Stamp};
use crate::kernel::config::Options;

/// The host's implementation of [`Call::added_slot`].
unsafe extern "C" fn added_slot(world: Handle, entity: EntityId) -> *mut u8 {
    // SAFETY: `Frame::call` set the handle, and a handler asks only about entities that it has sole use of.
    unsafe { (*world.0.cast::<World>()).added_slot(entity) }
}

/// The host's implementation of [`Call::lock`].
unsafe extern "C" fn lock(locker: Handle, seat: u32) -> bool {
    // SAFETY: a handler calls this only if `Region` has set the handle, to a locker that outlives the call.
    unsafe { &*locker.0.cast::<Locker>() }.lock_for_handler(seat)
}

/// Whether what a handler does can still be undone.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Standing {
    SetUp,
    /// The hook for a branch or for the end of the run.
    Hook,
    ForGood,
    Speculative,
}

/// The handler that a thread is in. Two sightings on one thread are equal only if the model has not returned between.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Sighting {
    pub(crate) entity: EntityId,
    pub(crate) time: f64,
    pub(crate) standing: Standing,
    /// The count of the frame's calls into the model, and the model's own count of the events that it has saved for.
    serial: (u64, u64),
}

/// What a [`Sighting`] needs beside the handler's arguments.
#[derive(Clone, Copy)]
struct Circumstances {
    calls: u64,
    /// Events at or before this stamp run for good.
    certain: Stamp,
    /// The standing of all calls, if they are not for events.
    outside_events: Option<Standing>,
}

thread_local! {
    /// The frame whose call into the model this thread is in, or null.
    static ENTERED: Cell<*const Frame<'static>> = const { Cell::new(ptr::null()) };
}

/// The handler that the calling thread is in, if any. A signal handler may call this.
pub(crate) fn sighting() -> Option<Sighting> {
    let frame = Some(ENTERED.get()).filter(|frame| !frame.is_null())?;
    // SAFETY: `Frame::enter` is further up this thread's stack, and borrows the frame. The thread is interrupted, so
    // nothing writes meanwhile, and any mixture of old and new values is valid for these plain fields.
    let (stamp, entity, number, Circumstances { calls, certain, outside_events }) = unsafe {
        let call = &raw const (*frame).0;
        let (stamp, entity, number) = (&raw const (*call).stamp, &raw const (*call).entity, &raw const (*call).number);
        (stamp.read_volatile(), entity.read_volatile(), number.read_volatile(), (&raw const (*frame).1).read_volatile())
    };
    let standing = outside_events.unwrap_or(if stamp <= certain { Standing::ForGood } else { Standing::Speculative });
    Some(Sighting { entity, time: stamp.time, standing, serial: (calls, number) })
}

/// The arguments of a handler. The lifetime is that of the flag on which the plugin shows that it is saving states.
pub(crate) struct Frame<'a>(Call, Circumstances, PhantomData<&'a AtomicBool>);

impl<'a> Frame<'a> {
    pub(crate) fn new(seed: u64, max_generation: u32, wants_rows: bool, wants_logs: bool) -> Self {
        static UNSEEN: AtomicBool = AtomicBool::new(false);
        let call = Call {
            stamp: Stamp::ZERO,
            entity: EntityId::default(),
            slot: ptr::null_mut(),
            first_slot: ptr::null_mut(),
            initial_seats: 0,
            seats: 0,
            world: Handle(ptr::null_mut()),
            added_slot,
            locker: Handle(ptr::null_mut()),
            lock,
            effects: ptr::null_mut(),
            saving: false,
            approximates: false,
            wants_summary: false,
            summary: RNone,
            wants_rows,
            wants_logs,
            seed,
            is_saving: &UNSEEN,
            max_generation,
            number: 0,
            saved_in: RVec::new(),
            fault: RString::new(),
        };
        Self(call, Circumstances { calls: 0, certain: Stamp::ZERO.previous(), outside_events: None }, PhantomData)
    }

    pub(crate) fn for_run(options: &Options) -> Self {
        Self::new(options.seed, options.max_generation, options.wants_rows, options.wants_logs)
    }

    /// The same frame, whose handlers set a flag while they make before-images.
    pub(crate) fn showing_saves_on(mut self, flag: &'a AtomicBool) -> Self {
        self.0.is_saving = flag;
        self
    }

    /// The arguments for handlers of this world that need no locks. The caller fills in the event and the entity.
    #[inline(always)]
    pub(super) fn call(&mut self, world: &World, effects: &mut EffectBuffer, saves: bool) -> &mut Call {
        self.0.world = Handle(ptr::from_ref(world).cast_mut().cast());
        self.0.locker = Handle(ptr::null_mut());
        (self.0.effects, self.0.saving) = (effects.for_handler(world.model()), saves);
        &mut self.0
    }

    /// The frame for the handlers of set-up, or for hooks.
    pub(crate) fn outside_events(options: &Options, standing: Standing) -> Self {
        let mut frame = Self::for_run(options);
        frame.1.outside_events = Some(standing);
        frame
    }

    /// Says that events at or before this stamp run for good from now on; or, given none, that all are speculative.
    #[inline(always)]
    pub(crate) fn set_certain(&mut self, stamp: Option<Stamp>) {
        self.1.certain = stamp.unwrap_or(Stamp::ZERO.previous());
    }

    /// Calls into the model with the arguments as they stand, where [`sighting`] sees it. `body` must not unwind.
    #[inline(always)]
    pub(super) fn enter(&mut self, body: impl FnOnce(&mut Call) -> bool) -> (bool, &Call) {
        self.1.calls += 1;
        let frame = ptr::from_mut(self);
        compiler_fence(Ordering::Release);
        ENTERED.set(frame.cast_const().cast());
        // SAFETY: the pointer is this function's exclusive borrow.
        let has_succeeded = body(unsafe { &mut (*frame).0 });
        ENTERED.set(ptr::null());
        (has_succeeded, &self.0)
    }

    /// Runs one handler, whose before-images may be of core states.
    pub(crate) fn approximating<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.0.approximates = true;
        let result = body(self);
        self.0.approximates = false;
        result
    }

    /// Runs one handler, and takes its summary if that is wanted.
    pub(crate) fn summarizing<T>(&mut self, wanted: bool, body: impl FnOnce(&mut Self) -> T) -> (T, Option<RVec<u8>>) {
        self.0.wants_summary = wanted;
        let result = body(self);
        self.0.wants_summary = false;
        (result, self.0.summary.take().into_option())
    }

    /// Runs `body`, in which handlers make no rows.
    pub(crate) fn silently<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let wants = (std::mem::take(&mut self.0.wants_rows), std::mem::take(&mut self.0.wants_logs));
        let result = body(self);
        (self.0.wants_rows, self.0.wants_logs) = wants;
        result
    }

    #[cold]
    pub(super) fn fail(&mut self, fault: &str) -> bool {
        self.0.fault = fault.into();
        false
    }

    /// Why the last handler failed.
    #[cold]
    pub(crate) fn take_fault(&mut self) -> String {
        std::mem::take(&mut self.0.fault).into()
    }
}
