//! Matching anti-messages with their messages, in any order.

use std::collections::BTreeMap;

use super::Event;

/// A multiset of anti-messages: each distinct one, with the number of its copies that are still unmatched.
pub(crate) struct AntiMessages(BTreeMap<Event, usize>);

impl FromIterator<Event> for AntiMessages {
    fn from_iter<I: IntoIterator<Item = Event>>(antis: I) -> Self {
        let mut counts = BTreeMap::new();
        antis.into_iter().for_each(|anti| *counts.entry(anti).or_default() += 1);
        Self(counts)
    }
}

impl AntiMessages {
    /// Whether an unmatched anti-message cancels this event. If so, that anti-message is used up.
    pub(crate) fn cancels(&mut self, event: &Event) -> bool {
        !self.0.is_empty()
            && self.0.get_mut(&event.clone().negated()).filter(|left| **left > 0).map(|left| *left -= 1).is_some()
    }

    /// The anti-messages that have cancelled nothing.
    pub(crate) fn left(self) -> impl Iterator<Item = Event> {
        self.0.into_iter().flat_map(|(anti, left)| std::iter::repeat_n(anti, left))
    }
}

#[cfg(test)]
mod tests {
    use warphost_sdk::abi::{RegionId, Stamp};

    use super::*;

    #[test]
    fn each_cancels_one_equal_message() {
        let message = |payload: &[u8]| Event::new(RegionId(0).seat(0), None, Stamp::ZERO, payload);
        let mut antis = AntiMessages::from_iter([b"a", b"a", b"b"].map(|payload| message(payload).negated()));
        let cancelled = [b"a", b"c", b"a", b"a"].map(|payload| antis.cancels(&message(payload)));
        assert_eq!(cancelled, [true, false, true, false]);
        assert_eq!(antis.left().collect::<Vec<_>>(), [message(b"b").negated()]);
    }
}
