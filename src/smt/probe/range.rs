//! Sets of numbers of the form "from here to there, in steps of so many": the product of intervals and congruences.

use crate::num::Int;
use crate::simplex::{Number, Side};

/// The integers that are `residue` plus a multiple of `modulus`.
///
/// Invariant: the modulus is 0 if there is just one, and otherwise the residue lies in `0..modulus`.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Class {
    modulus: Int,
    residue: Int,
}

/// The reals between two ends, or the integers there that are in one class.
///
/// Invariants: it is not empty. An end is a member, or off a rational by one delta if that is left out. If its only
/// member is an integer, its class has just that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    /// By side.
    ends: [Option<Number>; 2],
    class: Option<Class>,
}

impl Range {
    pub const REALS: Self = Self { ends: [None, None], class: None };
    pub const INTEGERS: Self =
        Self { ends: [None, None], class: Some(Class { modulus: Int::ONE, residue: Int::ZERO }) };

    /// The numbers from `lower` to `upper` that are in `class`, if there are any. The residue may be any member.
    fn new([lower, upper]: [Option<Number>; 2], class: Option<Class>) -> Option<Self> {
        let Some(Class { modulus, mut residue }) = class else { return Self::interval(lower, upper) };
        let (mut lower, mut upper) = (lower.map(|end| end.ceiling()), upper.map(|end| end.floor()));
        if modulus.is_zero() {
            let is_within = lower.is_none_or(|end| end <= residue) && upper.is_none_or(|end| residue <= end);
            return is_within.then(|| Self::point(residue));
        }
        if modulus.is_one() {
            residue = Int::ZERO;
        } else {
            residue = residue.rem_euclid(&modulus);
            lower = lower.map(|end| (&residue - &end).rem_euclid(&modulus) + end);
            upper = upper.map(|end| &end - (&end - &residue).rem_euclid(&modulus));
        }
        match (lower, upper) {
            (Some(lower), Some(upper)) if lower >= upper => (lower == upper).then(|| Self::point(lower)),
            (lower, upper) => {
                let ends = [lower.map(Number::from), upper.map(Number::from)];
                Some(Self { ends, class: Some(Class { modulus, residue }) })
            }
        }
    }

    /// The reals from `lower` to `upper`, if there are any. An end that is left out may be off by any multiple of delta.
    fn interval(lower: Option<Number>, upper: Option<Number>) -> Option<Self> {
        let ends = [lower.map(Number::with_unit_delta), upper.map(Number::with_unit_delta)];
        match &ends {
            [Some(lower), Some(upper)] if lower > upper => None,
            [Some(lower), Some(upper)] if lower == upper => {
                Some(lower.to_int().map_or(Self { ends, class: None }, Self::point))
            }
            _ => Some(Self { ends, class: None }),
        }
    }

    pub fn point(value: Int) -> Self {
        let end = Some(Number::from(value.clone()));
        Self { ends: [end.clone(), end], class: Some(Class { modulus: Int::ZERO, residue: value }) }
    }

    /// The range whose only member is `value`, which has no delta.
    pub fn exactly(value: &Number) -> Self {
        value
            .to_int()
            .map_or_else(|| Self { ends: [Some(value.clone()), Some(value.clone())], class: None }, Self::point)
    }

    /// All reals that respect one bound.
    pub fn bounded(side: Side, end: Number) -> Self {
        Self { ends: if side == Side::Lower { [Some(end), None] } else { [None, Some(end)] }, class: None }
    }

    pub fn end(&self, side: Side) -> Option<&Number> {
        self.ends[side as usize].as_ref()
    }

    /// Its only member, if it has just one and that is an integer.
    pub fn value(&self) -> Option<&Int> {
        self.class.as_ref().filter(|class| class.modulus.is_zero()).map(|class| &class.residue)
    }

    /// Whether it is all reals or all integers.
    pub fn is_trivial(&self) -> bool {
        matches!(self.ends, [None, None]) && self.class.as_ref().is_none_or(|class| class.modulus.is_one())
    }

    /// The most machine words, beyond the first, in one of its numbers.
    pub fn extra_words(&self) -> usize {
        let modulus = self.class.as_ref().map(|class| class.modulus.extra_words());
        self.ends.iter().flatten().map(Number::extra_words).chain(modulus).max().unwrap_or(0)
    }

    /// A range with all members that the two share, or `None` if they share none. It keeps the sparser class.
    pub fn meet(&self, other: &Self) -> Option<Self> {
        let class = match (&self.class, &other.class) {
            (Some(own), Some(theirs)) => Some(own.sparser(theirs)?),
            (own, theirs) => own.as_ref().or(theirs.as_ref()),
        };
        let lower = self.end(Side::Lower).max(other.end(Side::Lower)).cloned();
        let upper = self.end(Side::Upper).into_iter().chain(other.end(Side::Upper)).min().cloned();
        Self::new([lower, upper], class.cloned())
    }

    /// The least range that includes both.
    pub fn join(&self, other: &Self) -> Self {
        let both = |side| self.end(side).zip(other.end(side));
        let ends = [both(Side::Lower).map(|(a, b)| a.min(b).clone()), both(Side::Upper).map(|(a, b)| a.max(b).clone())];
        let class = self.class.as_ref().zip(other.class.as_ref()).map(|(own, theirs)| Class {
            modulus: own.modulus.gcd(&theirs.modulus).gcd(&(&own.residue - &theirs.residue)),
            residue: own.residue.clone(),
        });
        Self::new(ends, class).expect("a union is not empty")
    }

    /// The least range that includes each member plus `factor` times each member of `other`. The factor is not 0.
    pub fn plus_times(&self, factor: &Int, other: &Self) -> Self {
        let end = |side: Side| {
            let (mut end, theirs) = (self.end(side)?.clone(), other.end(side.times(factor))?);
            end.add_scaled(theirs, factor, &Int::ONE);
            Some(end)
        };
        let (lower, upper) = (end(Side::Lower), end(Side::Upper));
        let (Some(own), Some(theirs)) = (&self.class, &other.class) else {
            return Self::interval(lower, upper).expect("a sum is not empty");
        };
        // The ends are sums of members, so they need no rounding.
        let class = if own.modulus.is_one() || (theirs.modulus.is_one() && factor.is_unit()) {
            Class { modulus: Int::ONE, residue: Int::ZERO }
        } else {
            let (modulus, residue) =
                (own.modulus.gcd(&(factor * &theirs.modulus)), &own.residue + factor * &theirs.residue);
            Class { residue: if modulus.is_zero() { residue } else { residue.rem_euclid(&modulus) }, modulus }
        };
        Self { ends: [lower, upper], class: Some(class) }
    }

    /// The reals, or if it `is_integer` the integers, whose product with `factor` is a member, if there are any.
    /// The factor is not 0.
    pub fn divided_by(&self, factor: &Int, is_integer: bool) -> Option<Self> {
        if factor.is_negative() {
            return Self::point(Int::ZERO).plus_times(&Int::MINUS_ONE, self).divided_by(&-factor, is_integer);
        }
        let ends = self.ends.each_ref().map(|end| end.as_ref().map(|end| end.scaled(&Int::ONE, factor)));
        let class = match &self.class {
            Some(_) if factor.is_one() => return Some(self.clone()),
            Some(class) if is_integer => Some(class.divided_by(factor)?),
            _ => Self::INTEGERS.class.clone().filter(|_| is_integer),
        };
        Self::new(ends, class)
    }
}

impl Class {
    /// The one with the larger steps, unless the two have no member in common.
    fn sparser<'a>(&'a self, other: &'a Self) -> Option<&'a Self> {
        if !self.modulus.is_one() && !other.modulus.is_one() {
            let (common, gap) = (self.modulus.gcd(&other.modulus), &self.residue - &other.residue);
            if !gap.is_zero() && (common.is_zero() || !common.divides(&gap)) {
                return None;
            }
        }
        let is_sparser = other.modulus.is_zero() || (!self.modulus.is_zero() && other.modulus > self.modulus);
        Some(if is_sparser { other } else { self })
    }

    /// The integers whose product with the positive `factor` is a member, if there are any.
    fn divided_by(&self, factor: &Int) -> Option<Self> {
        let common = factor.gcd(&self.modulus);
        if !common.divides(&self.residue) {
            return None;
        }
        let (modulus, mut residue) = (self.modulus.div_euclid(&common), self.residue.div_euclid(&common));
        if modulus > Int::ONE {
            residue *= &factor.div_euclid(&common).inverse_mod(&modulus).expect("the common factor is divided out");
        }
        Some(Self { modulus, residue })
    }
}
