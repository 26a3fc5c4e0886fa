//! A hash table of ids whose keys live elsewhere.
//!
//! On a large problem the time goes in waiting for memory and in mispredicted branches. So this table, unlike
//! hashbrown's, answers from one cache line, which a caller can [prefetch](Index::prefetch), and searches all of that
//! line at once.

use std::marker::PhantomData;

use prefetch_index::prefetch_index;
use smallvec::SmallVec;

/// A well-mixed hash of two words.
#[inline]
pub fn mix(high: u32, low: u32) -> u32 {
    let word = (u64::from(high) << 32 | u64::from(low)) ^ 0x243F_6A88_85A3_08D3;
    let product = u128::from(word) * 0x9E37_79B9_7F4A_7C15;
    (((product >> 64) as u64 ^ product as u64).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) as u32
}

/// The places in a bucket.
const PLACES: usize = 7;
/// The most entries to a bucket, on average.
const LOAD: usize = 5;
/// The most searches that are guessed at together.
const GUESSES: usize = 128;

const ONES: u64 = u64::from_le_bytes([1, 1, 1, 1, 1, 1, 1, 0]);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Entry {
    hash: u32,
    id: u32,
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Bucket {
    /// A byte for each place: the [`tag`] of its entry, or zero. Those in use come first. The last byte counts the
    /// entries that found the bucket full and went on; once it reaches its limit it stays there.
    tags: u64,
    entries: [Entry; PLACES],
}

/// Seven bits of `hash`, and a high bit.
#[inline]
fn tag(hash: u32) -> u64 {
    u64::from((hash >> 1) as u8 | 0x80)
}

impl Bucket {
    /// A high bit in the byte of each place that may hold `hash`.
    #[inline(always)]
    fn matches(&self, hash: u32) -> u64 {
        let differences = self.tags ^ (tag(hash) * ONES);
        differences.wrapping_sub(ONES) & !differences & (0x80 * ONES)
    }

    /// The places that may hold `hash`, in order.
    #[inline(always)]
    fn places_of(&self, hash: u32) -> impl Iterator<Item = usize> + use<> {
        let mut matches = self.matches(hash);
        std::iter::from_fn(move || {
            let place = (matches != 0).then(|| matches.trailing_zeros() as usize / 8)?;
            matches &= matches - 1;
            Some(place)
        })
    }

    #[inline(always)]
    fn length(&self) -> usize {
        (!self.tags & (0x80 * ONES) | 1 << 63).trailing_zeros() as usize / 8
    }

    #[inline(always)]
    fn passed(&self) -> u8 {
        self.tags.to_le_bytes()[PLACES]
    }

    fn count_passed(&mut self, change: i64) {
        if self.passed() < u8::MAX {
            self.tags = self.tags.wrapping_add_signed(change << (8 * PLACES));
        }
    }

    /// Adds `entry`, unless the bucket is full.
    #[inline(always)]
    fn push(&mut self, entry: Entry) -> bool {
        let length = self.length();
        if length < PLACES {
            self.entries[length] = entry;
            self.tags |= tag(entry.hash) << (8 * length);
        }
        length < PLACES
    }

    /// Takes `entry` out, if it is there.
    #[inline]
    fn remove(&mut self, entry: Entry) -> bool {
        let Some(place) = self.places_of(entry.hash).find(|&place| self.entries[place] == entry) else { return false };
        let last = self.length() - 1;
        self.entries[place] = self.entries[last];
        self.tags = (self.tags & !(0xFF << (8 * place))) | tag(self.entries[place].hash) << (8 * place);
        self.tags &= !(0xFF << (8 * last));
        true
    }

    fn entries(&self) -> &[Entry] {
        &self.entries[..self.length()]
    }
}

/// Ids filed under hashes, each in the first bucket from its home on that had room. An id may be filed under several
/// hashes.
///
/// Each entry holds its hash, so that a search looks at a key only when it is all but certain to match, and growth
/// looks at none.
pub struct Index<Id> {
    buckets: Vec<Bucket>,
    entries: usize,
    id: PhantomData<Id>,
}

impl<Id> Default for Index<Id> {
    fn default() -> Self {
        Self { buckets: Vec::new(), entries: 0, id: PhantomData }
    }
}

impl<Id: Copy + From<u32> + Into<u32>> Index<Id> {
    /// An id under `hash` that `matches`.
    #[inline(always)]
    pub fn find(&self, hash: u32, mut matches: impl FnMut(Id) -> bool) -> Option<Id> {
        let home = self.home(hash);
        let mut at = home;
        loop {
            let bucket = self.buckets.get(at)?;
            for place in bucket.places_of(hash) {
                let entry = bucket.entries[place];
                if entry.hash == hash && matches(entry.id.into()) {
                    return Some(entry.id.into());
                }
            }
            at = self.after(at);
            if bucket.passed() == 0 || at == home {
                return None;
            }
        }
    }

    /// Fetches the bucket that a search for `hash` starts with.
    #[inline]
    pub fn prefetch(&self, hash: u32) {
        prefetch_index(&self.buckets, self.home(hash));
    }

    /// The id that a search for `hash` is likely to find, or else any number.
    #[inline]
    pub fn guess(&self, hash: u32) -> Id {
        self.likeliest(hash).id.into()
    }

    /// Most of the ids that searches for a few `hashes` would find.
    #[inline]
    pub fn guesses(&self, hashes: impl Iterator<Item = u32>) -> SmallVec<[Id; GUESSES]> {
        let (mut ids, mut count) = ([Id::from(0); GUESSES], 0);
        for hash in hashes.take(GUESSES) {
            let entry = self.likeliest(hash);
            ids[count] = entry.id.into();
            count += usize::from(entry.hash == hash);
        }
        SmallVec::from_buf_and_len(ids, count)
    }

    /// The first entry at the home of `hash` that has its tag, or else any. It takes no branch on what it reads.
    #[inline(always)]
    fn likeliest(&self, hash: u32) -> Entry {
        let place = |bucket: &Bucket| (bucket.matches(hash) | 1 << (8 * PLACES - 1)).trailing_zeros() as usize / 8;
        self.buckets.get(self.home(hash)).map_or_else(Entry::default, |bucket| bucket.entries[place(bucket)])
    }

    /// Files `id` under `hash`.
    #[inline(always)]
    pub fn insert(&mut self, hash: u32, id: Id) {
        self.reserve(1);
        self.place(Entry { hash, id: id.into() });
    }

    /// Undoes one [`insert`](Self::insert).
    #[inline]
    pub fn remove(&mut self, hash: u32, id: Id) {
        let mut at = self.home(hash);
        while !self.buckets[at].remove(Entry { hash, id: id.into() }) {
            assert!(self.buckets[at].passed() > 0, "only what was inserted is removed");
            self.buckets[at].count_passed(-1);
            at = self.after(at);
        }
        self.entries -= 1;
    }

    /// Makes room for `more` entries.
    #[inline]
    pub fn reserve(&mut self, more: usize) {
        if !self.has_room(more) {
            self.rebuild(self.entries + self.entries.max(more), |_| true);
        }
    }

    /// If the table is about to grow, drops the entries that are not `current` first.
    #[inline]
    pub fn sweep_if_full(&mut self, current: impl Fn(u32, Id) -> bool) {
        if !self.has_room(1) {
            let keep = |entry: &&Entry| current(entry.hash, entry.id.into());
            self.rebuild(2 * self.buckets.iter().flat_map(Bucket::entries).filter(keep).count(), keep);
        }
    }

    #[inline]
    fn has_room(&self, more: usize) -> bool {
        self.entries + more <= LOAD * self.buckets.len()
    }

    /// Files again the entries to `keep`, in a table for `capacity`. Homes keep their order, so this runs through
    /// memory in order.
    #[cold]
    fn rebuild(&mut self, capacity: usize, keep: impl Fn(&&Entry) -> bool) {
        const SMALLEST: usize = 4;
        let old = std::mem::replace(&mut self.buckets, vec![Bucket::default(); capacity.div_ceil(LOAD).max(SMALLEST)]);
        self.entries = 0;
        old.iter().flat_map(Bucket::entries).filter(keep).for_each(|&entry| self.place(entry));
    }

    #[inline(always)]
    fn place(&mut self, entry: Entry) {
        let mut at = self.home(entry.hash);
        while !self.buckets[at].push(entry) {
            self.buckets[at].count_passed(1);
            at = self.after(at);
        }
        self.entries += 1;
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.buckets.len() as u64) >> 32) as usize
    }

    #[inline]
    fn after(&self, at: usize) -> usize {
        if at + 1 == self.buckets.len() { 0 } else { at + 1 }
    }
}

/// Lets an [`Index`] hold these wrappers of a `u32`.
macro_rules! indexable {
    ($($id:ty),*) => {$(
        impl From<u32> for $id {
            #[inline]
            fn from(number: u32) -> Self {
                Self(number)
            }
        }

        impl From<$id> for u32 {
            #[inline]
            fn from(id: $id) -> Self {
                id.0
            }
        }
    )*};
}
pub(super) use indexable;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_holds_just_what_was_inserted_and_not_removed() {
        let (mut rng, mut index, mut held) = (fastrand::Rng::with_seed(1), Index::<u32>::default(), Vec::new());
        for id in 0..5000 {
            // These hashes crowd at both ends of the table, so that runs wrap round.
            held.push((rng.i32(-4..2).wrapping_mul(1 << 27) as u32, id));
            index.insert(held[held.len() - 1].0, id);
            while held.len() > rng.usize(..400) {
                let (hash, id) = held.swap_remove(rng.usize(..held.len()));
                index.remove(hash, id);
                assert_eq!(index.find(hash, |other| other == id), None);
            }
            assert!(held.iter().all(|&(hash, id)| index.find(hash, |other| other == id) == Some(id)));
        }
    }
}
