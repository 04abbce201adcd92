//! A model that has been prepared for a run.

use warphost_abi::Handle;

use super::preparation::InputCache;
use super::regions::Numbering;
use super::{LinkLists, Subscriptions};

/// A prepared model, with the tables that follow from its declarations. The host's handle points to one.
pub(super) struct Instance<M> {
    pub(super) model: M,
    pub(super) numbering: Numbering,
    pub(super) inputs: InputCache,
    pub(super) lookahead: f64,
    pub(super) links: Option<LinkLists>,
    pub(super) subscriptions: Option<Subscriptions>,
}

impl<M> Instance<M> {
    /// # Safety
    /// `create` made the handle for this model, and it is not yet destroyed.
    #[inline(always)]
    pub(super) unsafe fn at<'a>(model: Handle) -> &'a Self {
        // SAFETY: the caller guarantees that the handle points to a live `Instance<M>`.
        unsafe { &*model.0.cast() }
    }
}
