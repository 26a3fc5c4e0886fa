//! Sets of integers of the form "from here to there, in steps of so many": the product of intervals and congruences.

use crate::num::Int;
use crate::simplex::Side;

/// The integers between two ends that leave one residue.
///
/// Invariants: it is not empty, and its ends are members. The modulus is 0 just when it has one member, which then is
/// the residue; otherwise the residue lies in `0..modulus`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    /// By side.
    ends: [Option<Int>; 2],
    modulus: Int,
    residue: Int,
}

impl Range {
    pub const ALL: Self = Self { ends: [None, None], modulus: Int::ONE, residue: Int::ZERO };

    /// The integers from `lower` to `upper` that are `residue` plus a multiple of `modulus`, if there are any.
    fn new([mut lower, mut upper]: [Option<Int>; 2], modulus: Int, mut residue: Int) -> Option<Self> {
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
        match (&lower, &upper) {
            (Some(lower), Some(upper)) if lower >= upper => (lower == upper).then(|| Self::point(lower.clone())),
            _ => Some(Self { ends: [lower, upper], modulus, residue }),
        }
    }

    pub fn point(value: Int) -> Self {
        Self { ends: [Some(value.clone()), Some(value.clone())], modulus: Int::ZERO, residue: value }
    }

    /// All integers that respect one bound.
    pub fn bounded(side: Side, end: Int) -> Self {
        Self { ends: if side == Side::Lower { [Some(end), None] } else { [None, Some(end)] }, ..Self::ALL }
    }

    pub fn end(&self, side: Side) -> Option<&Int> {
        self.ends[side as usize].as_ref()
    }

    /// Its only member, if it has just one.
    pub fn value(&self) -> Option<&Int> {
        self.modulus.is_zero().then_some(&self.residue)
    }

    /// The most machine words, beyond the first, in one of its numbers.
    pub fn extra_words(&self) -> usize {
        self.ends.iter().flatten().chain([&self.modulus]).map(Int::extra_words).max().unwrap_or(0)
    }

    /// A range with all members that the two share, or `None` if they share none. It keeps the sparser congruence.
    pub fn meet(&self, other: &Self) -> Option<Self> {
        if !self.modulus.is_one() && !other.modulus.is_one() {
            let (common, gap) = (self.modulus.gcd(&other.modulus), &self.residue - &other.residue);
            if !gap.is_zero() && (common.is_zero() || !common.divides(&gap)) {
                return None;
            }
        }
        let lower = self.end(Side::Lower).max(other.end(Side::Lower)).cloned();
        let upper = self.end(Side::Upper).into_iter().chain(other.end(Side::Upper)).min().cloned();
        let is_sparser = other.modulus.is_zero() || (!self.modulus.is_zero() && other.modulus > self.modulus);
        let sparser = if is_sparser { other } else { self };
        Self::new([lower, upper], sparser.modulus.clone(), sparser.residue.clone())
    }

    /// The least range that includes both.
    pub fn join(&self, other: &Self) -> Self {
        let both = |side| self.end(side).zip(other.end(side));
        let ends = [both(Side::Lower).map(|(a, b)| a.min(b).clone()), both(Side::Upper).map(|(a, b)| a.max(b).clone())];
        let modulus = self.modulus.gcd(&other.modulus).gcd(&(&self.residue - &other.residue));
        Self::new(ends, modulus, self.residue.clone()).expect("a union is not empty")
    }

    /// The least range that includes each member plus `factor` times each member of `other`. The factor is not 0.
    pub fn plus_times(&self, factor: &Int, other: &Self) -> Self {
        let end = |side: Side| Some(self.end(side)? + factor * other.end(side.times(factor))?);
        let ends = [end(Side::Lower), end(Side::Upper)];
        if self.modulus.is_one() {
            return Self { ends, ..Self::ALL };
        }
        let modulus = self.modulus.gcd(&(factor * &other.modulus));
        Self::new(ends, modulus, &self.residue + factor * &other.residue).expect("a sum is not empty")
    }

    /// The integers whose product with `factor` is a member, if there are any. The factor is not 0.
    pub fn divided_by(&self, factor: &Int) -> Option<Self> {
        if factor.is_negative() {
            return Self::point(Int::ZERO).plus_times(&Int::MINUS_ONE, self).divided_by(&-factor);
        }
        if factor.is_one() {
            return Some(self.clone());
        }
        let common = factor.gcd(&self.modulus);
        if !common.divides(&self.residue) {
            return None;
        }
        let (modulus, mut residue) = (self.modulus.div_euclid(&common), self.residue.div_euclid(&common));
        if modulus > Int::ONE {
            residue *= &factor.div_euclid(&common).inverse_mod(&modulus).expect("the common factor is divided out");
        }
        let lower = self.end(Side::Lower).map(|end| end.div_ceil(factor));
        Self::new([lower, self.end(Side::Upper).map(|end| end.div_euclid(factor))], modulus, residue)
    }
}
