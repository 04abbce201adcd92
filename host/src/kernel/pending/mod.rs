//! The events that have been sent and not yet executed.

mod event_set;

pub(crate) use event_set::EventSet;
