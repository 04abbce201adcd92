//! The events, each encoded as one `f64`.
//!
//! A tag and a weight would take nine bytes, one more than an event holds without an allocation. A table of weights
//! would take memory for each synapse where they all differ. So an input is encoded as its weight, and the other two
//! events as numbers that cannot be weights.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The encoding of [`Event::Due`]. Its bytes sort before any others, so a spike precedes the inputs of the same moment.
const DUE: f64 = 0.0;
const LAPSED: f64 = f64::INFINITY;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Event {
    /// The timer: the next spike, or a time to look for it again.
    Due,
    /// A spike of this neuron is too old to count in the rate.
    Lapsed,
    /// A spike arrives through a synapse with this weight, which is finite and not 0.
    Input(f64),
}

impl Serialize for Event {
    #[inline(always)]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // The human-readable form, for traces and messages, shows the variants' names.
        match (*self, serializer.is_human_readable()) {
            (Self::Due, true) => serializer.serialize_unit_variant("Event", 0, "Due"),
            (Self::Lapsed, true) => serializer.serialize_unit_variant("Event", 1, "Lapsed"),
            (Self::Input(weight), true) => serializer.serialize_newtype_variant("Event", 2, "Input", &weight),
            (Self::Due, false) => serializer.serialize_f64(DUE),
            (Self::Lapsed, false) => serializer.serialize_f64(LAPSED),
            (Self::Input(weight), false) => serializer.serialize_f64(weight),
        }
    }
}

impl<'de> Deserialize<'de> for Event {
    #[inline(always)]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match f64::deserialize(deserializer)? {
            DUE => Self::Due,
            LAPSED => Self::Lapsed,
            weight => Self::Input(weight),
        })
    }
}
