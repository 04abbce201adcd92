//! One thread's arguments for handlers, kept between calls so that only what changes is written.

use std::ptr;
use std::sync::atomic::AtomicBool;

use warphost_sdk::abi::model::Call;
use warphost_sdk::abi::{EntityId, Handle, RNone, RString, RVec, Stamp};

use super::World;
use crate::kernel::figures::Beacon;
use crate::kernel::splits::Locker;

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
    pub(crate) fn showing_on(mut self, beacon: &Beacon) -> Self {
        self.0.is_saving = &beacon.is_saving;
        self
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
