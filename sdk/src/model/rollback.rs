//! What a model is shown when it is asked about a rollback, and the table that the host asks through.

use std::marker::PhantomData;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rand_xoshiro::rand_core::Rng;
use serde::de::DeserializeOwned;
use warphost_abi::model::Call;
use warphost_abi::rollback::RollbackApi;
use warphost_abi::{EntityId, Handle, RSlice, RegionId};

use super::instance::Instance;
use super::slot::Slot;
use super::{Model, Stream, payload};
use crate::panics;

/// Whether this library has rebuilt any state from its core, and so is in a run that is not exact.
static HAS_REBUILT: AtomicBool = AtomicBool::new(false);

/// Deals with a panic that has cut [`Reversible::restore`](super::Reversible::restore) short.
///
/// A log may not fit a state that has been rebuilt from its core since, and the panic then leaves only a poorer
/// approximation. In any other case the state is unknown, and no result may come of it.
#[cold]
pub(super) fn failed_to_restore<M: Model>(fault: &str) {
    if !(M::HAS_CORE && HAS_REBUILT.load(Relaxed)) {
        panics::give_up(&format!("an event cannot be undone, since the model's `Reversible::restore` {fault}"));
    }
}

/// The states of one region, between two events.
pub struct States<'a, M> {
    call: &'a Call,
    model: PhantomData<M>,
}

impl<'a, M: Model> States<'a, M> {
    /// # Safety
    /// `call` has sole use of its region, and no handler holds any of the region's states.
    pub(super) unsafe fn of(call: &'a Call) -> Self {
        Self { call, model: PhantomData }
    }

    /// The region that these states belong to.
    pub fn region(&self) -> RegionId {
        self.call.entity.region
    }

    /// The state in a seat, if there is one.
    pub fn get(&self, seat: u32) -> Option<&M::State> {
        // SAFETY: a seat below `call.seats` is filled, and `of` requires that nothing changes the region while this
        // view exists.
        (seat < self.call.seats).then(|| unsafe { Slot::<M>::of(self.call, seat).view().1 })
    }
}

/// A message that has come late, or has been cancelled.
pub struct Straggler<'a, M: Model> {
    /// The entity that the message is for.
    pub to: EntityId,
    /// The time at which the message is due.
    pub time: f64,
    /// The message's event.
    pub event: M::Event,
    summary: &'a [u8],
}

impl<M: Model> Straggler<'_, M> {
    /// The summary that the absorbing event left, which has to have been written as a `T`.
    pub fn summary<T: DeserializeOwned>(&self) -> T {
        postcard::from_bytes(self.summary).expect("a summary is read as the type that it was written as")
    }
}

pub(super) struct Table<M>(PhantomData<M>);

/// A model's [`RollbackApi`], which states each function's requirements.
impl<M: Model> Table<M> {
    pub(super) const API: &'static RollbackApi = &RollbackApi {
        has_core: M::HAS_CORE,
        copy: Self::copy,
        rebuild: Self::rebuild,
        discard_core: Self::discard_core,
        is_harmless: Self::is_harmless,
    };

    unsafe extern "C" fn copy(from: *mut u8, to: *mut u8, is_filled: bool) -> bool {
        // SAFETY: `from` is filled and does not change. The host has sole use of `to`, and `is_filled` says whether
        // that is filled.
        panics::catch_quietly(|| unsafe { Slot::<M>::at(from).copy_to(Slot::at(to), is_filled) }).is_ok()
    }

    unsafe extern "C" fn rebuild(model: Handle, slot: *mut u8, saved: *mut u64) {
        // SAFETY: `create` made the handle for this model. `saved` is a core image of this slot, which the host has
        // sole use of.
        let (instance, (stream, state)) =
            unsafe { (Instance::<M>::at(model), Slot::<M>::at(slot).restore_core(saved)) };
        if !HAS_REBUILT.load(Relaxed) {
            HAS_REBUILT.store(true, Relaxed);
        }
        let mut scratch_stream = Stream::new(stream.clone().next_u64(), EntityId::default());
        // A rebuild that panics leaves a poorer approximation, and has no event to fail.
        let _ = panics::catch_quietly(|| instance.model.rebuild(state, &mut scratch_stream));
    }

    unsafe extern "C" fn discard_core(saved: *mut u64) {
        // SAFETY: `saved` is a core image that this model wrote, and the host does not use it again.
        unsafe { Slot::<M>::discard_core(saved) }
    }

    unsafe extern "C" fn is_harmless(
        model: Handle,
        to: EntityId,
        time: f64,
        payload: RSlice<'_, u8>,
        summary: RSlice<'_, u8>,
    ) -> bool {
        // SAFETY: `create` made the handle for this model, and the host has not destroyed it.
        let model = &unsafe { Instance::<M>::at(model) }.model;
        panics::catch(|| model.is_harmless(Straggler { to, time, event: payload::unpack(&payload), summary: &summary }))
            == Ok(true)
    }
}
