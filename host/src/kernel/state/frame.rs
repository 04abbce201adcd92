//! One thread's arguments for handlers, kept between calls so that only what changes is written.

use std::ptr;
use std::sync::atomic::AtomicBool;

use warphost_sdk::abi::model::Call;
use warphost_sdk::abi::{EntityId, Handle, RNone, RString, RVec, Stamp};

use super::entity_locks::Locker;
use super::world::World;
use crate::kernel::output::ActivityIndicator;

pub(crate) struct Frame(pub(super) Call);

impl Frame {
    pub(crate) fn new(seed: u64, max_generation: u32, wants_rows: bool, wants_logs: bool) -> Self {
        static UNSEEN: AtomicBool = AtomicBool::new(false);
        Self(Call {
            stamp: Stamp::ZERO,
            entity: EntityId::default(),
            slot: ptr::null_mut(),
            first_slot: ptr::null_mut(),
            initial_seats: 0,
            seats: 0,
            world: Handle(ptr::null_mut()),
            added_slot: World::added_slot_for_plugin,
            locker: Handle(ptr::null_mut()),
            lock: Locker::lock_for_plugin,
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
        })
    }

    /// The frame of a worker, whose beacon outlives it.
    pub(crate) fn showing_on(mut self, indicator: &ActivityIndicator) -> Self {
        self.0.is_saving = &indicator.is_saving;
        self
    }

    /// Runs one handler, whose before-images may be of core states.
    #[inline]
    pub(crate) fn approximating<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.0.approximates = true;
        let result = body(self);
        self.0.approximates = false;
        result
    }

    /// Runs one handler, and takes its summary if that is wanted.
    #[inline]
    pub(crate) fn summarizing<T>(
        &mut self,
        is_wanted: bool,
        body: impl FnOnce(&mut Self) -> T,
    ) -> (T, Option<RVec<u8>>) {
        self.0.wants_summary = is_wanted;
        let result = body(self);
        self.0.wants_summary = false;
        (result, self.0.summary.take().into_option())
    }

    /// Runs `body`, in which handlers make no rows.
    pub(crate) fn silently(&mut self, body: impl FnOnce(&mut Self)) {
        let wants = (std::mem::take(&mut self.0.wants_rows), std::mem::take(&mut self.0.wants_logs));
        body(self);
        (self.0.wants_rows, self.0.wants_logs) = wants;
    }

    /// Runs `body`, in which handlers lock what they reach.
    pub(crate) fn locking<T>(&mut self, locker: &Locker, body: impl FnOnce(&mut Self) -> T) -> T {
        self.0.locker = Handle(ptr::from_ref(locker).cast_mut().cast());
        let result = body(self);
        self.0.locker = Handle(ptr::null_mut());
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
