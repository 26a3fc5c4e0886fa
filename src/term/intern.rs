//! An index from content to id, for an arena that grows and shrinks at its end.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// A sweep reads about so many slots in the time of one lookup. It lets a call that has built millions of entries
/// return soon after its time limit.
const SLOTS_PER_LOOKUP: usize = 16;

/// Each entry keeps its hash, so that growing the table looks at no content.
#[derive(Default)]
pub struct Index(HashTable<Entry>);

struct Entry {
    id: u32,
    hash: u32,
}

#[inline]
fn hash_of(content: &(impl Hash + ?Sized)) -> u32 {
    FxBuildHasher.hash_one(content) as u32
}

/// The table reads both ends of a hash.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Index {
    pub fn reserve(&mut self, entries: usize) {
        self.0.reserve(entries, |entry| widen(entry.hash));
    }

    pub fn shrink(&mut self) {
        self.0.shrink_to_fit(|entry| widen(entry.hash));
    }

    /// The id that `holds` the same `content`.
    pub fn find(&self, content: &(impl Hash + ?Sized), holds: impl Fn(usize) -> bool) -> Option<u32> {
        self.0.find(widen(hash_of(content)), |entry| holds(entry.id as usize)).map(|entry| entry.id)
    }

    /// The id that `holds` the same `content`, or else `next`, which the caller then fills.
    #[inline]
    pub fn find_or_add(&mut self, content: &(impl Hash + ?Sized), next: usize, holds: impl Fn(usize) -> bool) -> u32 {
        let hash = hash_of(content);
        if let Some(entry) = self.0.find(widen(hash), |entry| entry.hash == hash && holds(entry.id as usize)) {
            return entry.id;
        }
        let id = next as u32;
        self.0.insert_unique(widen(hash), Entry { id, hash }, |entry| widen(entry.hash));
        id
    }

    /// Forgets the ids from `first` on, which have these `contents`. Not all of them need be indexed.
    pub fn truncate(&mut self, first: usize, contents: impl ExactSizeIterator<Item: Hash>) {
        if contents.len() > self.0.capacity() / SLOTS_PER_LOOKUP {
            return self.0.retain(|entry| (entry.id as usize) < first);
        }
        for (id, content) in (first..).zip(contents) {
            if let Ok(entry) = self.0.find_entry(widen(hash_of(&content)), |entry| entry.id as usize == id) {
                entry.remove();
            }
        }
    }
}
