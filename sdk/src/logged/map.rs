//! An ordered map that logs its changes.

use std::borrow::Borrow;
use std::collections::btree_map::{self, BTreeMap};
use std::ops::Deref;
use std::{fmt, mem};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::journal::{Contents, Journal};
use crate::model::Reversible;
use crate::panics::dispose;

/// A `BTreeMap` that logs its changes. It is read and encoded as a `BTreeMap`.
#[derive(Reversible)]
pub struct LoggedMap<K, V>(Journal<BTreeMap<K, V>, Change<K, V>>);

/// A key and the value that it had, if any. A change is logged before the write, and undoing it is harmless if the
/// write never came.
struct Change<K, V>(K, Option<V>);

impl<K: Ord + Clone, V: Clone> Contents<Change<K, V>> for BTreeMap<K, V> {
    fn size(&self) -> usize {
        self.len()
    }

    fn revert(&mut self, changes: Vec<Change<K, V>>) {
        for Change(key, old) in changes.into_iter().rev() {
            match old {
                // An insertion could drop the key, and so be cut short by a panic.
                Some(old) => match self.get_mut(&key) {
                    Some(value) => dispose((mem::replace(value, old), key)),
                    None => _ = self.insert(key, old),
                },
                None => dispose((self.remove_entry(&key), key)),
            }
        }
    }
}

impl<K, V> LoggedMap<K, V> {
    /// An empty map.
    pub const fn new() -> Self {
        Self(Journal::new(BTreeMap::new()))
    }
}

/// Writing.
impl<K: Ord + Clone, V: Clone> LoggedMap<K, V> {
    /// Logs this key's entry if there is one, and returns the map so that the caller can change or remove that entry.
    fn edit_present<Q: Ord + ?Sized>(&mut self, key: &Q) -> &mut BTreeMap<K, V>
    where
        K: Borrow<Q>,
    {
        let (entries, log) = self.0.edit();
        if let Some(log) = log {
            log.extend(entries.get_key_value(key).map(|(key, old)| Change(key.clone(), Some(old.clone()))));
        }
        entries
    }

    /// A key's value, to change.
    pub fn get_mut<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        self.edit_present(key).get_mut(key)
    }

    /// A key's entry, as in `*map.entry(key).or_default() += 1`. The entry is logged whether or not it is then changed.
    pub fn entry(&mut self, key: K) -> btree_map::Entry<'_, K, V> {
        let (entries, log) = self.0.edit();
        let entry = entries.entry(key);
        if let Some(log) = log {
            let old = if let btree_map::Entry::Occupied(entry) = &entry { Some(entry.get().clone()) } else { None };
            log.push(Change(entry.key().clone(), old));
        }
        entry
    }

    /// Sets a key's value, and returns the one that it had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.entry(key) {
            btree_map::Entry::Occupied(mut entry) => Some(entry.insert(value)),
            btree_map::Entry::Vacant(entry) => {
                entry.insert(value);
                None
            }
        }
    }

    /// Removes a key, and returns its value.
    pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.edit_present(key).remove(key)
    }

    /// Removes the entry with the lowest key.
    pub fn pop_first(&mut self) -> Option<(K, V)> {
        self.pop(BTreeMap::first_entry)
    }

    /// Removes the entry with the highest key.
    pub fn pop_last(&mut self) -> Option<(K, V)> {
        self.pop(BTreeMap::last_entry)
    }

    fn pop(
        &mut self,
        end: impl FnOnce(&mut BTreeMap<K, V>) -> Option<btree_map::OccupiedEntry<'_, K, V>>,
    ) -> Option<(K, V)> {
        let (entries, log) = self.0.edit();
        let entry = end(entries)?;
        if let Some(log) = log {
            log.push(Change(entry.key().clone(), Some(entry.get().clone())));
        }
        Some(entry.remove_entry())
    }

    /// Removes the entries that fail a test. Only the removed entries are logged, so the test cannot change a value.
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &V) -> bool) {
        let (entries, mut log) = self.0.edit();
        entries.retain(|key, value| {
            let stays = keep(key, value);
            if let (false, Some(log)) = (stays, &mut log) {
                log.push(Change(key.clone(), Some(value.clone())));
            }
            stays
        });
        self.0.make_room(0);
    }

    /// Removes all entries.
    pub fn clear(&mut self) {
        self.0.replace(BTreeMap::new());
    }

    /// Each key, and its value to change. This logs a copy of the whole map.
    pub fn iter_mut(&mut self) -> btree_map::IterMut<'_, K, V> {
        self.0.edit_all().iter_mut()
    }

    /// Each value, to change. This logs a copy of the whole map.
    pub fn values_mut(&mut self) -> btree_map::ValuesMut<'_, K, V> {
        self.0.edit_all().values_mut()
    }
}

impl<K, V> Deref for LoggedMap<K, V> {
    type Target = BTreeMap<K, V>;

    #[inline]
    fn deref(&self) -> &BTreeMap<K, V> {
        self.0.contents()
    }
}

impl<K, V> Default for LoggedMap<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for LoggedMap<K, V> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.contents().fmt(formatter)
    }
}

impl<K: PartialEq, V: PartialEq> PartialEq for LoggedMap<K, V> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<K: Eq, V: Eq> Eq for LoggedMap<K, V> {}

impl<K, V> From<BTreeMap<K, V>> for LoggedMap<K, V> {
    fn from(entries: BTreeMap<K, V>) -> Self {
        Self(Journal::new(entries))
    }
}

impl<K: Ord, V, const N: usize> From<[(K, V); N]> for LoggedMap<K, V> {
    fn from(entries: [(K, V); N]) -> Self {
        BTreeMap::from(entries).into()
    }
}

impl<K: Ord + Clone, V: Clone> From<LoggedMap<K, V>> for BTreeMap<K, V> {
    fn from(map: LoggedMap<K, V>) -> Self {
        map.0.into_contents()
    }
}

impl<K: Ord, V> FromIterator<(K, V)> for LoggedMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        BTreeMap::from_iter(entries).into()
    }
}

impl<K: Ord + Clone, V: Clone> Extend<(K, V)> for LoggedMap<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<K: Ord + Clone, V: Clone> IntoIterator for LoggedMap<K, V> {
    type Item = (K, V);
    type IntoIter = btree_map::IntoIter<K, V>;

    fn into_iter(self) -> Self::IntoIter {
        BTreeMap::from(self).into_iter()
    }
}

impl<'a, K, V> IntoIterator for &'a LoggedMap<K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = btree_map::Iter<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, K: Ord + Clone, V: Clone> IntoIterator for &'a mut LoggedMap<K, V> {
    type Item = (&'a K, &'a mut V);
    type IntoIter = btree_map::IterMut<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

impl<K: Serialize, V: Serialize> Serialize for LoggedMap<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.contents().serialize(serializer)
    }
}

impl<'de, K: Deserialize<'de> + Ord, V: Deserialize<'de>> Deserialize<'de> for LoggedMap<K, V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        BTreeMap::deserialize(deserializer).map(Self::from)
    }
}
