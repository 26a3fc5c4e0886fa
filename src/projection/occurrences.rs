//! Which sums have which terms.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::term::{Store, Sum, Term};

/// For each term, the places of the sums that have it.
#[derive(Clone, Default)]
pub struct Occurrences(pub FxHashMap<Term, SmallVec<[usize; 4]>>);

impl Occurrences {
    pub fn of(store: &Store, sums: impl Iterator<Item = Sum>) -> Self {
        let mut occurrences = Self(FxHashMap::with_capacity_and_hasher(sums.size_hint().0, Default::default()));
        sums.enumerate().for_each(|(place, sum)| occurrences.add(store, sum, place));
        occurrences
    }

    pub fn add(&mut self, store: &Store, sum: Sum, place: usize) {
        store.monomials(sum).iter().for_each(|monomial| self.0.entry(monomial.0).or_default().push(place));
    }
}

/// Makes each of the `sums` no longer `live` that has a term of its own among the live ones, until none has.
/// A constraint on such a sum neither implies another nor is implied.
pub fn peel(store: &Store, sums: &[Sum], live: &mut [bool]) {
    let occurrences = Occurrences::of(store, sums.iter().copied());
    let mut counts: FxHashMap<Term, usize> =
        occurrences.0.iter().map(|(&term, places)| (term, places.iter().filter(|&&i| live[i]).count())).collect();
    let mut lonely: Vec<_> = counts.iter().filter(|(_, count)| **count == 1).map(|(&term, _)| term).collect();
    while let Some(term) = lonely.pop() {
        let Some(&place) = occurrences.0[&term].iter().find(|&&place| live[place]) else { continue };
        live[place] = false;
        for (term, _) in store.monomials(sums[place]) {
            let count = counts.entry(*term).and_modify(|count| *count -= 1).or_default();
            lonely.extend((*count == 1).then_some(*term));
        }
    }
}
