//! What a conjunction says about one sum: two bounds, and holes between them.

use crate::num::Int;
use crate::term::{Formula, Linear, Node, Store, Sum};

/// A set of integers. Invariant: unless it is empty, the holes are in order and strictly between the bounds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Range {
    pub lower: Option<Int>,
    pub upper: Option<Int>,
    pub holes: Vec<Int>,
}

impl Range {
    pub fn at_least(lower: Int) -> Self {
        Self { lower: Some(lower), ..Self::default() }
    }

    pub fn at_most(upper: Int) -> Self {
        Self { upper: Some(upper), ..Self::default() }
    }

    pub fn between(lower: Int, upper: Int) -> Self {
        Self { lower: Some(lower), upper: Some(upper), holes: Vec::new() }
    }

    pub fn exactly(value: Int) -> Self {
        Self::between(value.clone(), value)
    }

    pub fn except(hole: Int) -> Self {
        Self { holes: vec![hole], ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        matches!((&self.lower, &self.upper), (Some(lower), Some(upper)) if lower > upper)
    }

    pub fn is_everything(&self) -> bool {
        self.lower.is_none() && self.upper.is_none() && self.holes.is_empty()
    }

    /// Its only member, if it has just one.
    pub fn value(&self) -> Option<&Int> {
        self.lower.as_ref().filter(|_| self.lower == self.upper)
    }

    fn spans(&self, value: &Int) -> bool {
        self.lower.as_ref().is_none_or(|lower| lower <= value) && self.upper.as_ref().is_none_or(|upper| value <= upper)
    }

    pub fn contains(&self, value: &Int) -> bool {
        self.spans(value) && self.holes.binary_search(value).is_err()
    }

    /// Keeps only what is also in `other`.
    pub fn meet(&mut self, other: Self) {
        self.lower = self.lower.take().max(other.lower);
        self.upper = self.upper.take().into_iter().chain(other.upper).min();
        for hole in other.holes {
            if let Err(place) = self.holes.binary_search(&hole) {
                self.holes.insert(place, hole);
            }
        }
        self.close_holes();
    }

    /// Moves the bounds past the holes that touch them, and forgets the holes outside.
    fn close_holes(&mut self) {
        if let Some(upper) = &mut self.upper {
            while let Some(hole) = self.holes.pop_if(|hole| hole >= upper) {
                *upper = upper.clone().min(if hole == *upper { hole - 1 } else { hole });
            }
        }
        if let Some(lower) = &mut self.lower {
            let mut passed = 0;
            while let Some(hole) = self.holes.get(passed).filter(|hole| *hole <= lower) {
                *lower = lower.clone().max(hole + 1);
                passed += 1;
            }
            self.holes.drain(..passed);
        }
    }

    /// The values of `s` for which `factor * s + offset` is in this range.
    fn preimage(mut self, factor: &Int, offset: &Int) -> Self {
        if factor.is_one() && offset.is_zero() {
            return self;
        }
        let (size, flip) = (factor.abs(), factor.is_negative());
        let shift = |value: Int| if flip { offset - value } else { value - offset };
        if flip {
            std::mem::swap(&mut self.lower, &mut self.upper);
            self.holes.reverse();
        }
        let holes = self.holes.into_iter().map(shift).filter(|hole| size.divides(hole));
        let mut range = Self {
            lower: self.lower.map(|lower| shift(lower).div_ceil(&size)),
            upper: self.upper.map(|upper| shift(upper).div_euclid(&size)),
            holes: holes.map(|hole| hole.div_euclid(&size)).collect(),
        };
        range.close_holes();
        range
    }

    /// A range that has, of the multiples of a positive `factor`, just those of this range's members.
    pub fn times(mut self, factor: &Int) -> Self {
        self.lower.iter_mut().chain(&mut self.upper).chain(&mut self.holes).for_each(|value| *value *= factor);
        self
    }

    /// Ranges of one literal each, whose meet is this one.
    pub fn parts(&self) -> impl Iterator<Item = Self> {
        let bounds = match self.value() {
            Some(value) => [Some(Self::exactly(value.clone())), None],
            None => [self.lower.clone().map(Self::at_least), self.upper.clone().map(Self::at_most)],
        };
        bounds.into_iter().flatten().chain(self.holes.iter().cloned().map(Self::except))
    }

    /// Intervals that cover everything outside this range.
    pub fn outside(&self) -> impl Iterator<Item = Self> {
        let below = self.lower.as_ref().map(|lower| Self::at_most(lower - 1));
        let above = self.upper.as_ref().map(|upper| Self::at_least(upper + 1));
        below.into_iter().chain(above).chain(self.holes.iter().cloned().map(Self::exactly))
    }

    /// Appends the literals that say that `sum` is in this range.
    pub fn write(&self, store: &mut Store, sum: &Linear, literals: &mut Vec<Formula>) {
        if let Some(value) = self.value() {
            return literals.push(store.is_zero(sum.clone() - value.clone()));
        }
        literals.extend(self.lower.iter().map(|lower| store.is_nonnegative(sum.clone() - lower.clone())));
        literals.extend(self.upper.iter().map(|upper| store.is_nonnegative(-sum.clone() + upper.clone())));
        literals.extend(self.holes.iter().map(|hole| !store.is_zero(sum.clone() - hole.clone())));
    }
}

/// The constraint that a sum is in a range.
#[derive(Clone, Debug)]
pub struct Row {
    pub sum: Sum,
    pub range: Range,
}

impl Row {
    /// The constraint that `sum`, which is not constant, is in `range`.
    pub fn new(store: &mut Store, sum: Linear, range: Range) -> Self {
        let offset = sum.constant.clone();
        let (sum, factor) = store.primitive(sum);
        Self { sum, range: range.preimage(&factor, &offset) }
    }

    /// What `literal` says, if it is a comparison.
    pub fn of_comparison(store: &Store, literal: Formula) -> Option<Self> {
        let (sum, range) = match (store.node(literal), literal.is_negated()) {
            (Node::AtMost(sum, bound), false) => (sum, Range::at_most(bound.clone())),
            (Node::AtMost(sum, bound), true) => (sum, Range::at_least(bound + 1)),
            (Node::Equals(sum, value), false) => (sum, Range::exactly(value.clone())),
            (Node::Equals(sum, value), true) => (sum, Range::except(value.clone())),
            _ => return None,
        };
        Some(Self { sum: *sum, range })
    }

    /// What `literal` says, if it is a comparison or a congruence. The latter speaks of a remainder.
    pub fn of_literal(store: &mut Store, literal: Formula) -> Option<Self> {
        let Node::Congruent { sum, residue, modulus } = store.node(literal).clone() else {
            return Self::of_comparison(store, literal);
        };
        let remainder = store.modulo(store.linear(sum), &modulus);
        let range = if literal.is_negated() { Range::except(residue) } else { Range::exactly(residue) };
        Some(Self::new(store, remainder, range))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_part(rng: &mut fastrand::Rng) -> Range {
        let parts = [Range::at_least, Range::at_most, Range::except, Range::except];
        parts[rng.usize(..parts.len())](rng.i64(-4..=4).into())
    }

    #[test]
    fn meets_and_preimages_have_the_right_members() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let parts: Vec<_> = (0..5).map(|_| random_part(&mut rng)).collect();
            let mut range = Range::default();
            parts.iter().for_each(|part| range.meet(part.clone()));
            let (factor, offset) = (Int::from([-3, -1, 1, 2][rng.usize(..4)]), Int::from(rng.i64(-3..=3)));
            let preimage = range.clone().preimage(&factor, &offset);
            let members = (-20..=20).map(Int::from).filter(|value| {
                let image = value * &factor + &offset;
                assert_eq!(preimage.contains(value), parts.iter().all(|part| part.contains(&image)));
                preimage.contains(value)
            });
            assert_eq!(members.count() == 0, preimage.is_empty());
        }
    }
}
