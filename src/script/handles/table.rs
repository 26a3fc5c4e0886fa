//! Handles, their terms and their counts of references.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::atomic::{AtomicI64, Ordering};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::error::{Cause, Error, Result};
use crate::term::Value;

/// A number that the process gives out once. So one that is stale or foreign is never taken for another term.
pub type Handle = i64;

/// The first handle. Below it lie a handle that was cut to an `int`, and an index that was mistaken for one.
const FIRST_HANDLE: Handle = 1 << 32;
/// How many handles a table takes at once, so that threads seldom meet at the counter.
const HANDLES_PER_BLOCK: Handle = 1 << 12;
/// How many holes there may be beyond the number of live entries. It keeps a small table from packing all the time.
const TOLERATED_HOLES: usize = 256;

static NEXT_BLOCK: AtomicI64 = AtomicI64::new(FIRST_HANDLE);

struct Entry {
    handle: Handle,
    /// With none left, the entry is a hole.
    references: u64,
    value: Value,
}

/// Invariants: the entries are in order of handle, and each index has the places of just those that are no holes.
#[derive(Default)]
pub struct Table {
    entries: Vec<Entry>,
    by_handle: HashTable<u32>,
    by_value: HashTable<u32>,
    unused: Range<Handle>,
    /// The most handles that were live at once since the last [`Table::map`].
    peak: usize,
}

impl Table {
    /// The number of live handles.
    pub fn len(&self) -> usize {
        self.by_handle.len()
    }

    pub fn peak(&self) -> usize {
        self.peak
    }

    /// A number that is below all handles to come, and not below any so far.
    pub fn last(&self) -> Handle {
        self.unused.start - 1
    }

    #[inline]
    pub fn get(&self, handle: Handle) -> Result<&Value> {
        self.place(handle).map(|place| &self.entries[place].value)
    }

    /// The handle of `value`, with one more reference.
    pub fn add(&mut self, value: Value) -> Handle {
        let hash = FxBuildHasher.hash_one(&value);
        if let Some(&place) = self.by_value.find(hash, |&place| self.entries[place as usize].value == value) {
            let entry = &mut self.entries[place as usize];
            entry.references += 1;
            return entry.handle;
        }
        if self.unused.is_empty() {
            let start = NEXT_BLOCK.fetch_add(HANDLES_PER_BLOCK, Ordering::Relaxed);
            self.unused = start..start + HANDLES_PER_BLOCK;
        }
        let handle = self.unused.start;
        self.unused.start += 1;
        self.entries.push(Entry { handle, references: 1, value });
        self.index(self.entries.len() - 1, hash);
        self.peak = self.peak.max(self.len());
        handle
    }

    pub fn retain(&mut self, handle: Handle) -> Result<()> {
        self.place(handle).map(|place| self.entries[place].references += 1)
    }

    pub fn release(&mut self, handle: Handle) -> Result<()> {
        let place = self.place(handle)?;
        if self.entries[place].references > 1 {
            self.entries[place].references -= 1
        } else {
            self.remove_at(place)
        }
        Ok(())
    }

    /// Ends `handle`, however many references it has.
    pub fn remove(&mut self, handle: Handle) {
        self.place(handle).into_iter().for_each(|place| self.remove_at(place));
    }

    /// The live handles above `last`, with their terms.
    pub fn after(&self, last: Handle) -> impl Iterator<Item = (Handle, &Value)> {
        let later = &self.entries[self.entries.partition_point(|entry| entry.handle <= last)..];
        later.iter().filter(|entry| entry.references > 0).map(|entry| (entry.handle, &entry.value))
    }

    /// Gives each handle another term. Different terms must stay different.
    pub fn map(&mut self, mut map: impl FnMut(&Value) -> Value) {
        self.entries.iter_mut().filter(|entry| entry.references > 0).for_each(|entry| entry.value = map(&entry.value));
        self.pack();
        self.peak = self.len();
    }

    #[inline]
    fn place(&self, handle: Handle) -> Result<usize> {
        let is_it = |&place: &u32| self.entries[place as usize].handle == handle;
        self.by_handle.find(FxBuildHasher.hash_one(handle), is_it).map(|&place| place as usize).ok_or_else(not_valid)
    }

    fn index(&mut self, place: usize, hash_of_value: u64) {
        let entry = |&place: &u32| &self.entries[place as usize];
        let hash_of_handle = |place: &u32| FxBuildHasher.hash_one(entry(place).handle);
        self.by_handle.insert_unique(hash_of_handle(&(place as u32)), place as u32, hash_of_handle);
        self.by_value.insert_unique(hash_of_value, place as u32, |place| FxBuildHasher.hash_one(&entry(place).value));
    }

    fn remove_at(&mut self, place: usize) {
        let entry = &mut self.entries[place];
        let hashes = [FxBuildHasher.hash_one(entry.handle), FxBuildHasher.hash_one(&entry.value)];
        for (index, hash) in [&mut self.by_handle, &mut self.by_value].into_iter().zip(hashes) {
            index.find_entry(hash, |&other| other as usize == place).expect("a live entry is indexed").remove();
        }
        (entry.references, entry.value) = (0, Value::Bool(true.into()));
        while self.entries.pop_if(|entry| entry.references == 0).is_some() {}
        if self.entries.len() > 2 * self.len() + TOLERATED_HOLES {
            self.pack();
        }
    }

    /// Closes the holes, and frees most of the room that is not needed.
    fn pack(&mut self) {
        self.entries.retain(|entry| entry.references > 0);
        self.entries.shrink_to(2 * self.entries.len() + TOLERATED_HOLES);
        [self.by_handle, self.by_value] = [(); 2].map(|()| HashTable::with_capacity(self.entries.len()));
        for place in 0..self.entries.len() {
            self.index(place, FxBuildHasher.hash_one(&self.entries[place].value));
        }
    }
}

#[cold]
fn not_valid() -> Error {
    Error::Argument(Cause::new(
        "a term's handle is not valid: it was released, a symbol of it was popped, or it is from another context",
    ))
}
