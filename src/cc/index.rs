//! A hash table of ids whose keys live elsewhere.

use hashbrown::HashTable;

/// A well-mixed hash of two words.
#[inline]
pub fn mix(high: u32, low: u32) -> u32 {
    let word = (u64::from(high) << 32 | u64::from(low)) ^ 0x243F_6A88_85A3_08D3;
    let product = u128::from(word) * 0x9E37_79B9_7F4A_7C15;
    spread((product >> 64) as u64 ^ product as u64)
}

#[inline]
fn spread(word: u64) -> u32 {
    (word.wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) as u32
}

/// The table takes its bucket from the low bits, of which the lowest may be a constant, and its tag from the high.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash >> 1) | u64::from(hash.wrapping_mul(0x9E37_79B1)) << 32
}

/// Ids filed under hashes. Each entry holds its hash, so that a search looks at a key only when it is all but
/// certain to match, and growth looks at none. An id may be filed under several hashes.
#[derive(Clone)]
pub struct Index<Id>(HashTable<(u32, Id)>);

impl<Id> Default for Index<Id> {
    fn default() -> Self {
        Self(HashTable::new())
    }
}

impl<Id: Copy + Eq> Index<Id> {
    /// An id under `hash` that `matches`.
    #[inline]
    pub fn find(&self, hash: u32, mut matches: impl FnMut(Id) -> bool) -> Option<Id> {
        self.0.find(widen(hash), |&(filed, id)| filed == hash && matches(id)).map(|entry| entry.1)
    }

    /// Files `id` under `hash`.
    #[inline]
    pub fn insert(&mut self, hash: u32, id: Id) {
        self.0.insert_unique(widen(hash), (hash, id), |entry| widen(entry.0));
    }

    /// Undoes one [`insert`](Self::insert).
    #[inline]
    pub fn remove(&mut self, hash: u32, id: Id) {
        if let Ok(entry) = self.0.find_entry(widen(hash), |&entry| entry == (hash, id)) {
            entry.remove();
        }
    }

    /// Makes room for `more` entries.
    pub fn reserve(&mut self, more: usize) {
        self.0.reserve(more, |entry| widen(entry.0));
    }

    /// If the table is about to grow, drops the entries that are not `current` first.
    #[inline]
    pub fn sweep_if_full(&mut self, current: impl Fn(u32, Id) -> bool) {
        if self.0.len() == self.0.capacity() {
            self.0.retain(|&mut (hash, id)| current(hash, id));
            // Enough room to pay for the next sweep.
            self.reserve(self.0.len() / 2);
        }
    }
}
