//! Running a model's handler on one event, whether the host passes the event alone or in a streak.

use warphost_abi::model::Call;

use super::context::Step;
use super::instance::Instance;
use super::slot::Slot;
use super::{Context, Model, States, payload};
use crate::panics;

impl<M: Model> Instance<M> {
    /// Handles an event. The caller has to seal the before-images afterwards.
    ///
    /// # Safety
    /// The call is as the ABI describes it for a handler.
    #[inline(always)]
    pub(super) unsafe fn handle(&self, call: &mut Call, payload: &[u8]) {
        let slot = Slot::<M>::at(call.slot);
        if call.saving {
            call.number += 1;
            if M::HAS_CORE && call.approximates {
                // SAFETY: the region is filled, the call has sole use of it, and no handler holds a state yet.
                let allows = || self.model.allows_approximation(&unsafe { States::of(call) });
                call.approximates = panics::catch(allows) == Ok(true);
            }
            // SAFETY: the event's slot is filled, and the call has sole use of it.
            unsafe { slot.save(&self.model, call.entity.seat, call) };
        }
        let event = payload::unpack(payload);
        // SAFETY: the call is as the ABI describes it for a handler. The `&mut` to the state is unique, since a context
        // refuses to reach the seat that it holds.
        unsafe { self.model.handle(slot.state(), event, &mut Context::new(self, call, Step::Handle)) };
    }
}
