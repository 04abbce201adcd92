//! The labels of all nodes, in one allocation.

use std::fmt::{Display, Write};

use crate::label;

#[derive(Clone, Debug, Default)]
pub(super) struct Labels {
    text: String,
    ends: Vec<usize>,
}

impl Labels {
    /// Adds a label, and returns its index.
    pub(super) fn push(&mut self, label: impl Display) -> u32 {
        write!(self.text, "{label}").expect("a String takes any text");
        self.ends.push(self.text.len());
        self.len() - 1
    }

    pub(super) fn len(&self) -> u32 {
        u32::try_from(self.ends.len()).expect("a network in memory has fewer than 2^32 nodes")
    }

    pub(super) fn get(&self, index: u32) -> &str {
        let index = index as usize;
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.text[start..self.ends[index]]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The index of `wanted` among labels that are in canonical order.
    pub(super) fn search(&self, wanted: &str) -> Option<u32> {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            if label::compare(self.get(middle), wanted).is_lt() {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        (low < self.len() && self.get(low) == wanted).then_some(low)
    }
}
