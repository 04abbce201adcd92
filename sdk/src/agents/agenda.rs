//! What an agent has scheduled.

use serde::{Deserialize, Serialize};

use super::AgentId;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Item<A> {
    pub(super) time: f64,
    pub(super) action: A,
    /// The other agent, if the action is an interaction.
    pub(super) partner: Option<AgentId>,
}

/// An agent's scheduled items, in order of time. Items with equal times are in the order in which they were added.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Agenda<A> {
    /// The earliest item, kept inline so that an agenda of one item is saved and moved with no allocation. `None` only
    /// if the agenda is empty.
    next: Option<Item<A>>,
    /// The remaining items, latest first.
    later: Vec<Item<A>>,
}

impl<A> Agenda<A> {
    pub(super) fn new() -> Self {
        Self { next: None, later: Vec::new() }
    }

    #[inline]
    pub(super) fn next_time(&self) -> Option<f64> {
        self.next.as_ref().map(|item| item.time)
    }

    #[inline]
    pub(super) fn add(&mut self, item: Item<A>) {
        match &mut self.next {
            None => self.next = Some(item),
            Some(next) if item.time < next.time => self.later.push(std::mem::replace(next, item)),
            Some(_) => self.later.insert(self.later.partition_point(|other| other.time > item.time), item),
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Item<A>> {
        std::mem::replace(&mut self.next, self.later.pop())
    }

    /// Removes the items whose actions pass a test, and counts them.
    pub(super) fn remove(&mut self, mut test: impl FnMut(&A) -> bool) -> usize {
        let before = self.iter().count();
        self.later.retain(|item| !test(&item.action));
        if self.next.as_ref().is_some_and(|item| test(&item.action)) {
            self.pop();
        }
        before - self.iter().count()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Item<A>> {
        self.next.iter().chain(self.later.iter().rev())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agenda(items: &[(f64, char)]) -> Agenda<char> {
        let mut agenda = Agenda::new();
        items.iter().for_each(|&(time, action)| agenda.add(Item { time, action, partner: None }));
        agenda
    }

    #[test]
    fn items_come_by_time_and_then_as_they_were_added() {
        let mut agenda = agenda(&[(2.0, 'c'), (2.0, 'd'), (1.0, 'a'), (3.0, 'f'), (2.0, 'e'), (1.0, 'b')]);
        assert_eq!(agenda.iter().map(|item| item.action).collect::<String>(), "abcdef");
        assert_eq!(std::iter::from_fn(|| agenda.pop()).map(|item| item.action).collect::<String>(), "abcdef");
    }

    #[test]
    fn removing_the_next_item_brings_up_the_one_after() {
        let mut agenda = agenda(&[(1.0, 'x'), (2.0, 'x'), (3.0, 'a'), (4.0, 'x')]);
        assert_eq!((agenda.remove(|&action| action == 'x'), agenda.next_time()), (3, Some(3.0)));
        assert_eq!((agenda.remove(|_| true), agenda.next_time()), (1, None));
    }

    #[test]
    fn one_item_needs_no_allocation() {
        assert_eq!(agenda(&[(1.0, 'a')]).later.capacity(), 0);
    }
}
