//! A vector that logs its changes.

use std::ops::{Deref, Index, IndexMut, Range};
use std::slice::{self, SliceIndex};
use std::{fmt, mem};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::journal::{Contents, Journal};
use crate::model::Reversible;
use crate::panics::{self, dispose, overwrite};

/// A `Vec` that logs its changes. It is read as a slice, and encoded as a `Vec`.
#[derive(Reversible)]
pub struct LoggedVec<T>(Journal<Vec<T>, Change<T>>);

enum Change<T> {
    /// The element at this index had this value.
    Wrote(usize, T),
    /// Elements were appended to a vector of this length.
    Grew(usize),
    Inserted(usize),
    Removed(usize, T),
    Swapped(usize, usize),
}

/// Truncates a vector, and ignores a panic in the `Drop` of an element.
fn cut<T>(items: &mut Vec<T>, length: usize) {
    _ = panics::catch(|| items.truncate(length));
}

impl<T: Clone> Contents<Change<T>> for Vec<T> {
    fn size(&self) -> usize {
        self.len()
    }

    fn revert(&mut self, changes: Vec<Change<T>>) {
        // `tail` holds the end of the vector, reversed. Keeping it apart undoes all the removals of a `retain` in one
        // pass.
        let mut tail = Vec::new();
        for change in changes.into_iter().rev() {
            if !matches!(change, Change::Removed(index, _) if index <= self.len()) {
                self.extend(tail.drain(..).rev());
            }
            match change {
                Change::Wrote(index, old) => overwrite(&mut self[index], old),
                Change::Grew(length) => cut(self, length),
                Change::Inserted(index) => dispose(self.remove(index)),
                Change::Removed(index, old) => tail.extend(self.drain(index..).rev().chain([old])),
                Change::Swapped(a, b) => self.swap(a, b),
            }
        }
        self.extend(tail.into_iter().rev());
    }
}

impl<T> LoggedVec<T> {
    /// An empty vector.
    pub const fn new() -> Self {
        Self(Journal::new(Vec::new()))
    }

    /// All elements.
    #[inline]
    pub fn as_slice(&self) -> &[T] {
        self.0.contents()
    }
}

/// Writing. An index out of bounds panics where it would for a `Vec`.
impl<T: Clone> LoggedVec<T> {
    /// An element to change, if there is one at this index.
    #[inline]
    pub fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        (index < self.len()).then(|| &mut self[index])
    }

    /// The last element, to change.
    pub fn last_mut(&mut self) -> Option<&mut T> {
        self.get_mut(self.len().checked_sub(1)?)
    }

    /// Overwrites an element. Unlike `vector[index] = value`, this logs the old value without copying it.
    #[inline]
    #[track_caller]
    pub fn set(&mut self, index: usize, value: T) {
        let (items, log) = self.0.edit();
        let old = mem::replace(&mut items[index], value);
        match log {
            Some(log) => log.push(Change::Wrote(index, old)),
            None => dispose(old),
        }
    }

    /// Some elements to change. All of them are logged.
    #[track_caller]
    pub fn slice_mut(&mut self, range: Range<usize>) -> &mut [T] {
        self.0.make_room(self[range.clone()].len());
        let (items, log) = self.0.edit();
        if let Some(log) = log {
            log.extend(range.clone().map(|index| Change::Wrote(index, items[index].clone())));
        }
        &mut items[range]
    }

    /// All elements as a mutable slice, for example to sort them. This logs a copy of the whole vector.
    pub fn as_mut_slice(&mut self) -> &mut [T] {
        self.0.edit_all()
    }

    /// Each element, to change. This logs a copy of the whole vector.
    pub fn iter_mut(&mut self) -> slice::IterMut<'_, T> {
        self.as_mut_slice().iter_mut()
    }

    /// Logs the current length, and returns the vector so that the caller can append to it.
    #[inline]
    fn grow(&mut self) -> &mut Vec<T> {
        let (items, log) = self.0.edit();
        if let Some(log) = log.filter(|log| !matches!(log.last(), Some(Change::Grew(_)))) {
            log.push(Change::Grew(items.len()));
        }
        items
    }

    /// Appends an element.
    #[inline]
    pub fn push(&mut self, value: T) {
        self.grow().push(value);
    }

    /// Appends copies of these elements.
    pub fn extend_from_slice(&mut self, values: &[T]) {
        self.grow().extend_from_slice(values);
    }

    /// Removes the last element.
    pub fn pop(&mut self) -> Option<T> {
        Some(self.remove(self.len().checked_sub(1)?))
    }

    /// Puts an element before the one at this index.
    #[track_caller]
    pub fn insert(&mut self, index: usize, value: T) {
        let (items, log) = self.0.edit();
        items.insert(index, value);
        if let Some(log) = log {
            log.push(Change::Inserted(index));
        }
    }

    /// Removes an element, and closes the gap.
    #[track_caller]
    pub fn remove(&mut self, index: usize) -> T {
        let (items, log) = self.0.edit();
        if let (Some(log), Some(old)) = (log, items.get(index)) {
            log.push(Change::Removed(index, old.clone()));
        }
        items.remove(index)
    }

    /// Removes an element, and puts the last one in its place.
    #[track_caller]
    pub fn swap_remove(&mut self, index: usize) -> T {
        let last = self.len().saturating_sub(1);
        self.swap(index, last);
        self.remove(last)
    }

    /// Exchanges two elements.
    #[track_caller]
    pub fn swap(&mut self, a: usize, b: usize) {
        let (items, log) = self.0.edit();
        items.swap(a, b);
        if let Some(log) = log {
            log.push(Change::Swapped(a, b));
        }
    }

    /// Removes the elements that fail a test. Only the removed elements are logged.
    pub fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        let ((items, mut log), mut kept) = (self.0.edit(), 0);
        items.retain(|item| {
            let stays = keep(item);
            if let (false, Some(log)) = (stays, &mut log) {
                log.push(Change::Removed(kept, item.clone()));
            }
            kept += usize::from(stays);
            stays
        });
        self.0.make_room(0);
    }

    /// Removes the elements from this index on.
    pub fn truncate(&mut self, length: usize) {
        self.0.make_room(self.len().saturating_sub(length));
        match self.0.edit() {
            (items, Some(log)) if length < items.len() => {
                log.extend(items.drain(length..).map(|old| Change::Removed(length, old)));
            }
            (items, _) => cut(items, length),
        }
    }

    /// Cuts the vector to this length, or pads it with copies of a value.
    pub fn resize(&mut self, length: usize, value: T) {
        if length > self.len() { self.grow().resize(length, value) } else { self.truncate(length) }
    }

    /// Removes all elements.
    pub fn clear(&mut self) {
        self.0.replace(Vec::new());
    }

    /// Sets every element.
    pub fn fill(&mut self, value: T) {
        self.as_mut_slice().fill(value);
    }
}

impl<T> Deref for LoggedVec<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        self.as_slice()
    }
}

impl<T, I: SliceIndex<[T]>> Index<I> for LoggedVec<T> {
    type Output = I::Output;

    #[inline]
    fn index(&self, index: I) -> &I::Output {
        &self.as_slice()[index]
    }
}

impl<T: Clone> IndexMut<usize> for LoggedVec<T> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut T {
        let (items, log) = self.0.edit();
        let item = &mut items[index];
        if let Some(log) = log.filter(|log| !matches!(log.last(), Some(Change::Wrote(last, _)) if *last == index)) {
            log.push(Change::Wrote(index, item.clone()));
        }
        item
    }
}

impl<T> Default for LoggedVec<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: fmt::Debug> fmt::Debug for LoggedVec<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.as_slice().fmt(formatter)
    }
}

impl<T: PartialEq> PartialEq for LoggedVec<T> {
    fn eq(&self, other: &Self) -> bool {
        self.as_slice() == other.as_slice()
    }
}

impl<T: Eq> Eq for LoggedVec<T> {}

impl<T> From<Vec<T>> for LoggedVec<T> {
    fn from(items: Vec<T>) -> Self {
        Self(Journal::new(items))
    }
}

impl<T, const N: usize> From<[T; N]> for LoggedVec<T> {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}

impl<T: Clone> From<LoggedVec<T>> for Vec<T> {
    fn from(vector: LoggedVec<T>) -> Self {
        vector.0.into_contents()
    }
}

impl<T> FromIterator<T> for LoggedVec<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T: Clone> Extend<T> for LoggedVec<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        self.grow().extend(items);
    }
}

impl<T: Clone> IntoIterator for LoggedVec<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from(self).into_iter()
    }
}

impl<'a, T> IntoIterator for &'a LoggedVec<T> {
    type Item = &'a T;
    type IntoIter = slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T: Clone> IntoIterator for &'a mut LoggedVec<T> {
    type Item = &'a mut T;
    type IntoIter = slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

impl<T: Serialize> Serialize for LoggedVec<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.contents().serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for LoggedVec<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::from)
    }
}
