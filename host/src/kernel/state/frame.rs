//! One thread's arguments for handlers, kept between calls so that only what changes is written.

use std::marker::PhantomData;
use std::ptr;
use std::sync::atomic::AtomicBool;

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

/// The arguments of a handler. The lifetime is that of the flag on which the plugin shows that it is saving states.
pub(crate) struct Frame<'a>(Call, PhantomData<&'a AtomicBool>);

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
        Self(call, PhantomData)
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
