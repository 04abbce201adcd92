//! Why a run did not reach its end.

use serde::{Deserialize, Serialize};

use super::Stamp;

/// A failure of set-up or of a run.
#[derive(Clone, Debug, PartialEq, thiserror::Error, Serialize, Deserialize)]
pub enum Failure {
    /// The first event, in their order, whose handler panicked or broke the contract.
    #[error("the event {event} at time {time} failed: {entity} {cause}")]
    Handler {
        /// The entity that the event was for.
        entity: String,
        /// The event's time.
        time: f64,
        /// The event's payload.
        event: String,
        /// What the entity did.
        cause: String,
    },
    /// An entity's set-up panicked or broke the contract.
    #[error("set-up failed at time 0: {entity} {cause}")]
    Setup {
        /// The entity.
        entity: String,
        /// What the entity did.
        cause: String,
    },
    /// A state cannot be serialized.
    #[error("the state of {entity} cannot be encoded: {cause}")]
    Encoding {
        /// The entity.
        entity: String,
        /// The serializer's message.
        cause: String,
    },
    /// Saved states cannot be written or read back.
    #[error("{0}")]
    Image(String),
    /// The first entities do not fit in memory.
    #[error("{0}")]
    DoesNotFit(String),
    /// The synchronizer has no plan for this run.
    #[error("the synchronizer refuses this run: {0}")]
    Refused(String),
    /// The synchronizer panicked or broke its contract.
    #[error("the synchronizer {0}")]
    Synchronizer(String),
    /// The supervisor or the operating system stopped the run.
    #[error("{0}")]
    Aborted(String),
}

/// A stamp as the words of an error message.
pub(crate) fn describe(Stamp { time, generation }: Stamp) -> String {
    format!("time {time} (generation {generation})")
}
