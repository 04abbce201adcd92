//! The events that have been sent and not yet executed.

mod event_set;
mod owned;

pub(crate) use event_set::{EventSet, PREFETCH_DISTANCE};
pub(crate) use owned::{FirstEvents, OwnEvents, PendingEvents};
