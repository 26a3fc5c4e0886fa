//! What a conjunction says about one sum over the reals: two bounds, weak or strict, and holes between them.

use super::Row;
use crate::num::{Int, Rational};
use crate::simplex::Number;
use crate::term::{Formula, Linear, Node, Relation, Store, Sum};

/// A set of reals. A strict bound is off by delta: `x < 3` is `x <= 3 - delta`.
///
/// Invariant: unless it is empty, the holes are in order and strictly between the bounds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    pub lower: Option<Number>,
    pub upper: Option<Number>,
    pub holes: Vec<Number>,
}

/// `value` as a bound that is weak.
pub fn weak(value: &Rational) -> Number {
    Number::fraction(value.numerator().clone(), value.denominator().clone())
}

impl Interval {
    pub fn at_least(lower: Number) -> Self {
        Self { lower: Some(lower), ..Self::default() }
    }

    pub fn at_most(upper: Number) -> Self {
        Self { upper: Some(upper), ..Self::default() }
    }

    pub fn above(value: &Number) -> Self {
        Self::at_least(value + &Number::DELTA)
    }

    pub fn below(value: &Number) -> Self {
        Self::at_most(value - &Number::DELTA)
    }

    pub fn exactly(value: Number) -> Self {
        Self { lower: Some(value.clone()), upper: Some(value), holes: Vec::new() }
    }

    pub fn except(hole: Number) -> Self {
        Self { holes: vec![hole], ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        matches!((&self.lower, &self.upper), (Some(lower), Some(upper)) if lower > upper)
    }

    pub fn is_everything(&self) -> bool {
        self.lower.is_none() && self.upper.is_none() && self.holes.is_empty()
    }

    /// Its only member, if it has just one.
    pub fn value(&self) -> Option<&Number> {
        self.lower.as_ref().filter(|_| self.lower == self.upper)
    }

    fn spans(&self, value: &Number) -> bool {
        self.lower.as_ref().is_none_or(|lower| lower <= value) && self.upper.as_ref().is_none_or(|upper| value <= upper)
    }

    pub fn contains(&self, value: &Number) -> bool {
        self.spans(value) && self.holes.binary_search(value).is_err()
    }

    /// Keeps only what is also in `other`. A hole at a weak bound makes that bound strict.
    pub fn meet(&mut self, other: Self) {
        self.lower = self.lower.take().max(other.lower);
        self.upper = self.upper.take().into_iter().chain(other.upper).min();
        for hole in other.holes {
            if let Err(place) = self.holes.binary_search(&hole) {
                self.holes.insert(place, hole);
            }
        }
        if let Some(upper) = &mut self.upper {
            while let Some(hole) = self.holes.pop_if(|hole| hole >= upper) {
                *upper = upper.clone().min(&hole - &Number::DELTA);
            }
        }
        if let Some(lower) = &mut self.lower {
            let passed = self.holes.partition_point(|hole| hole <= lower);
            if let Some(hole) = self.holes.drain(..passed).next_back() {
                *lower = lower.clone().max(&hole + &Number::DELTA);
            }
        }
    }

    /// The values of `s` for which `factor * s + offset` is in this interval.
    fn preimage(mut self, factor: &Int, offset: &Int) -> Self {
        if factor.is_negative() {
            std::mem::swap(&mut self.lower, &mut self.upper);
            self.holes.reverse();
        }
        let offset = Number::from(offset.clone());
        for value in self.lower.iter_mut().chain(&mut self.upper).chain(&mut self.holes) {
            *value = (&*value - &offset).scaled(&Int::ONE, factor).with_unit_delta();
        }
        self
    }

    /// Intervals of one literal each, whose meet is this one.
    pub fn parts(&self) -> impl Iterator<Item = Self> {
        let bounds = match self.value() {
            Some(value) => [Some(Self::exactly(value.clone())), None],
            None => [self.lower.clone().map(Self::at_least), self.upper.clone().map(Self::at_most)],
        };
        bounds.into_iter().flatten().chain(self.holes.iter().cloned().map(Self::except))
    }

    /// Intervals without holes that cover everything outside this one.
    pub fn outside(&self) -> impl Iterator<Item = Self> {
        let ends = self.lower.iter().map(Self::below).chain(self.upper.iter().map(Self::above));
        ends.chain(self.holes.iter().cloned().map(Self::exactly))
    }

    /// Appends the literals that say that `sum` is in this interval.
    pub fn write(&self, store: &mut Store, sum: Sum, literals: &mut Vec<Formula>) {
        let is_real = store.has_real_summand(store.monomials(sum));
        let mut atom = |relation, bound: &Number| match bound.standard() {
            bound if is_real => store.real_atom(sum, relation, bound),
            bound => store.compare_with_zero(store.minus_fraction(sum, &bound), relation),
        };
        if let Some(value) = self.value() {
            return literals.push(atom(Relation::Equal, value));
        }
        let (less, at_most) = (Relation::Less, Relation::AtMost);
        literals.extend(self.lower.iter().map(|lower| !atom(if lower.is_standard() { less } else { at_most }, lower)));
        literals.extend(self.upper.iter().map(|upper| atom(if upper.is_standard() { at_most } else { less }, upper)));
        literals.extend(self.holes.iter().map(|hole| !atom(Relation::Equal, hole)));
    }
}

/// The constraint that a sum of Int and Real terms is in an interval.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub sum: Sum,
    pub interval: Interval,
}

impl From<Row> for Constraint {
    fn from(Row { sum, range }: Row) -> Self {
        let (lower, upper) = (range.lower.map(Number::from), range.upper.map(Number::from));
        Self { sum, interval: Interval { lower, upper, holes: range.holes.into_iter().map(Number::from).collect() } }
    }
}

impl Constraint {
    /// The constraint that `sum`, which is not constant, is in `interval`.
    pub fn new(store: &mut Store, sum: Linear, interval: Interval) -> Self {
        let offset = sum.constant.clone();
        let (sum, factor) = store.primitive(sum);
        Self { sum, interval: interval.preimage(&factor, &offset) }
    }

    /// What `literal` says, if it is a comparison over the reals or the integers.
    pub fn of_comparison(store: &Store, literal: Formula) -> Option<Self> {
        let (sum, relation, bound) = match store.node(literal) {
            Node::Real(sum, relation, bound) => (*sum, *relation, weak(bound)),
            Node::AtMost(sum, bound) if literal.is_negated() => (*sum, Relation::Less, (bound + 1).into()),
            Node::AtMost(sum, bound) => (*sum, Relation::AtMost, bound.clone().into()),
            Node::Equals(sum, value) => (*sum, Relation::Equal, value.clone().into()),
            _ => return None,
        };
        let interval = match (relation, literal.is_negated()) {
            (Relation::Less, false) => Interval::below(&bound),
            (Relation::Less, true) => Interval::at_least(bound),
            (Relation::AtMost, false) => Interval::at_most(bound),
            (Relation::AtMost, true) => Interval::above(&bound),
            (Relation::Equal, false) => Interval::exactly(bound),
            (Relation::Equal, true) => Interval::except(bound),
        };
        Some(Self { sum, interval })
    }

    /// What `literal` says, if it is a comparison over the reals.
    pub fn of_real(store: &Store, literal: Formula) -> Option<Self> {
        matches!(store.node(literal), Node::Real(..)).then(|| Self::of_comparison(store, literal)).flatten()
    }
}
