//! A map whose entries can be withdrawn, newest first.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Invariant: `index` holds the place of each of `entries`, whose keys are distinct.
pub struct Table<K, V> {
    entries: Vec<(K, V)>,
    index: HashTable<u32>,
    /// The number of entries at each `push`.
    scopes: Vec<usize>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Self { entries: Vec::new(), index: HashTable::new(), scopes: Vec::new() }
    }
}

impl<K: Hash + Eq, V> Table<K, V> {
    #[inline]
    pub fn get(&self, key: &K) -> Option<&V> {
        let place = self.index.find(FxBuildHasher.hash_one(key), |&place| self.entries[place as usize].0 == *key)?;
        Some(&self.entries[*place as usize].1)
    }

    /// The entries, oldest first.
    pub fn entries(&self) -> &[(K, V)] {
        &self.entries
    }

    /// Adds an entry for a key that has none.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) {
        debug_assert!(self.get(&key).is_none());
        let rehash = |&place: &u32| FxBuildHasher.hash_one(&self.entries[place as usize].0);
        self.index.insert_unique(FxBuildHasher.hash_one(&key), self.entries.len() as u32, rehash);
        self.entries.push((key, value));
    }
}

/// What can return to an earlier state.
pub trait Scoped {
    fn open_scope(&mut self);

    /// Forgets what came since the matching `open_scope`.
    fn close_scope(&mut self);
}

impl<K: Hash + Eq, V> Scoped for Table<K, V> {
    fn open_scope(&mut self) {
        self.scopes.push(self.entries.len());
    }

    fn close_scope(&mut self) {
        let length = self.scopes.pop().expect("a scope is open");
        for (place, (key, _)) in (length as u32..).zip(self.entries.drain(length..)) {
            if let Ok(entry) = self.index.find_entry(FxBuildHasher.hash_one(&key), |&other| other == place) {
                entry.remove();
            }
        }
    }
}
