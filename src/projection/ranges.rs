//! A map from sums to ranges.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Range;
use crate::term::Sum;

/// The ranges lie apart from the hash table, in the order of their arrival. A long conjunction is worked through in
/// about that order, and the table alone stays in the cache.
#[derive(Clone, Default)]
pub struct Ranges {
    places: FxHashMap<Sum, u32>,
    ranges: Vec<Range>,
    vacant: Vec<u32>,
}

impl Ranges {
    pub fn reserve(&mut self, more: usize) {
        self.places.reserve(more);
        self.ranges.reserve(more);
    }

    pub fn count(&self) -> usize {
        self.places.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Sum, &Range)> {
        self.places.iter().map(|(&sum, &place)| (sum, &self.ranges[place as usize]))
    }

    #[inline]
    pub fn get(&self, sum: Sum) -> Option<&Range> {
        self.places.get(&sum).map(|&place| &self.ranges[place as usize])
    }

    /// Narrows the range of `sum` by `range`, and returns what is left of it.
    #[inline]
    pub fn meet(&mut self, sum: Sum, range: Range) -> &Range {
        match self.places.entry(sum) {
            Entry::Occupied(entry) => {
                let known = &mut self.ranges[*entry.get() as usize];
                known.meet(range);
                known
            }
            Entry::Vacant(entry) => {
                let place = *entry.insert(self.vacant.pop().unwrap_or(self.ranges.len() as u32)) as usize;
                match self.ranges.get_mut(place) {
                    Some(slot) => *slot = range,
                    None => self.ranges.push(range),
                }
                &self.ranges[place]
            }
        }
    }

    #[inline]
    pub fn remove(&mut self, sum: Sum) -> Option<Range> {
        let place = self.places.remove(&sum)?;
        self.vacant.push(place);
        Some(std::mem::take(&mut self.ranges[place as usize]))
    }
}
