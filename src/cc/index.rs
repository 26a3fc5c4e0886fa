//! A hash table of ids whose keys live elsewhere.
//!
//! On a large problem nearly all the time goes in waiting for memory. So this table, unlike hashbrown's, answers from
//! one cache line, and lets a caller [`warm`] the lines of many searches at once.

use std::marker::PhantomData;

/// A well-mixed hash of two words.
#[inline]
pub fn mix(high: u32, low: u32) -> u32 {
    let word = (u64::from(high) << 32 | u64::from(low)) ^ 0x243F_6A88_85A3_08D3;
    let product = u128::from(word) * 0x9E37_79B9_7F4A_7C15;
    (((product >> 64) as u64 ^ product as u64).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) as u32
}

/// Reads `words` into the cache. Their loads overlap, which those of the work that needs them would not.
#[inline]
pub fn warm(words: impl Iterator<Item = u32>) {
    std::hint::black_box(words.fold(0, u32::wrapping_add));
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Slot {
    hash: u32,
    id: u32,
}

const VACANT: Slot = Slot { hash: 0, id: u32::MAX };

/// Ids filed under hashes, by linear probing. An id may be filed under several hashes.
///
/// No slot between an entry's home and its place is vacant, and at least a third of all slots are. Each entry holds
/// its hash, so that a search looks at a key only when it is all but certain to match, and growth looks at none.
pub struct Index<Id> {
    slots: Vec<Slot>,
    entries: usize,
    id: PhantomData<Id>,
}

impl<Id> Default for Index<Id> {
    fn default() -> Self {
        Self { slots: Vec::new(), entries: 0, id: PhantomData }
    }
}

impl<Id: Copy + From<u32> + Into<u32>> Index<Id> {
    /// An id under `hash` that `matches`.
    #[inline]
    pub fn find(&self, hash: u32, mut matches: impl FnMut(Id) -> bool) -> Option<Id> {
        let mut at = self.home(hash);
        loop {
            let slot = self.slots.get(at).filter(|slot| slot.id != VACANT.id)?;
            if slot.hash == hash && matches(slot.id.into()) {
                return Some(slot.id.into());
            }
            at = self.after(at);
        }
    }

    /// The first word that a search for `hash` reads, for [`warm`].
    #[inline]
    pub fn touch(&self, hash: u32) -> u32 {
        self.slots.get(self.home(hash)).map_or(0, |slot| slot.id)
    }

    /// Files `id` under `hash`.
    #[inline]
    pub fn insert(&mut self, hash: u32, id: Id) {
        self.reserve(1);
        self.place(Slot { hash, id: id.into() });
    }

    /// Undoes one [`insert`](Self::insert). Later entries move back into the gap, but none to before its home.
    #[inline]
    pub fn remove(&mut self, hash: u32, id: Id) {
        let mut gap = self.home(hash);
        while self.slots[gap] != (Slot { hash, id: id.into() }) {
            assert!(self.slots[gap] != VACANT, "only what was inserted is removed");
            gap = self.after(gap);
        }
        let mut at = self.after(gap);
        while self.slots[at] != VACANT {
            if at.wrapping_sub(self.home(self.slots[at].hash)) >= at.wrapping_sub(gap) {
                self.slots[gap] = self.slots[at];
                gap = at;
            }
            at = self.after(at);
        }
        self.slots[gap] = VACANT;
        self.entries -= 1;
    }

    /// Makes room for `more` entries.
    #[inline]
    pub fn reserve(&mut self, more: usize) {
        if !self.has_room(more) {
            self.rebuild(self.entries.max(more));
        }
    }

    /// If the table is about to grow, drops the entries that are not `current` first.
    #[inline]
    pub fn sweep_if_full(&mut self, current: impl Fn(u32, Id) -> bool) {
        if !self.has_room(1) {
            self.slots.retain(|&slot| slot != VACANT && current(slot.hash, slot.id.into()));
            self.entries = self.slots.len();
            self.rebuild(self.entries);
        }
    }

    #[inline]
    fn has_room(&self, more: usize) -> bool {
        3 * (self.entries + more) <= 2 * self.slots.len()
    }

    /// Files the entries again, with room for `more`. Homes keep their order, so this runs through memory in order.
    #[cold]
    fn rebuild(&mut self, more: usize) {
        const SMALLEST: usize = 32;
        let length = (3 * (self.entries + more)).div_ceil(2).max(SMALLEST);
        let old = std::mem::replace(&mut self.slots, vec![VACANT; length]);
        self.entries = 0;
        old.into_iter().filter(|&slot| slot != VACANT).for_each(|slot| self.place(slot));
    }

    #[inline]
    fn place(&mut self, slot: Slot) {
        let mut at = self.home(slot.hash);
        while self.slots[at].id != VACANT.id {
            at = self.after(at);
        }
        self.slots[at] = slot;
        self.entries += 1;
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    fn after(&self, at: usize) -> usize {
        if at + 1 == self.slots.len() { 0 } else { at + 1 }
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
