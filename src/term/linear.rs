//! Linear sums.

use std::ops::{Add, Mul, Neg, Sub};

use smallvec::SmallVec;

use super::Term;
use crate::num::{Int, sparse};

/// A term and its coefficient.
pub type Monomial = (Term, Int);

type Monomials = SmallVec<[Monomial; 3]>;

/// A constant plus multiples of terms.
///
/// Invariant: the monomials are in order of term, each term once, and no coefficient is zero.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    monomials: Monomials,
    pub constant: Int,
}

impl Linear {
    /// The sum of `constant` and any monomials, in any order.
    pub fn new(monomials: impl IntoIterator<Item = Monomial>, constant: Int) -> Self {
        let mut monomials: Monomials = monomials.into_iter().collect();
        sparse::normalize(&mut monomials);
        Self { monomials, constant }
    }

    /// The sum of `constant` and monomials that already meet the invariant.
    #[inline]
    pub(super) fn from_sorted(monomials: &[Monomial], constant: Int) -> Self {
        let mut copy = Monomials::with_capacity(monomials.len());
        monomials.iter().for_each(|monomial| copy.push(monomial.clone()));
        Self { monomials: copy, constant }
    }

    #[inline]
    pub fn monomials(&self) -> &[Monomial] {
        &self.monomials
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = Term> {
        self.monomials.iter().map(|monomial| monomial.0)
    }

    #[inline]
    pub fn is_constant(&self) -> bool {
        self.monomials.is_empty()
    }

    /// The one term that this sum is, if it is no more than that.
    pub fn as_term(&self) -> Option<Term> {
        match self.monomials() {
            [(term, coefficient)] if coefficient.is_one() && self.constant.is_zero() => Some(*term),
            _ => None,
        }
    }

    #[inline]
    pub fn coefficient(&self, term: Term) -> Option<&Int> {
        self.place(term).map(|place| &self.monomials[place].1)
    }

    /// Takes `term` out, and returns its coefficient.
    pub fn remove(&mut self, term: Term) -> Option<Int> {
        self.place(term).map(|place| self.monomials.remove(place).1)
    }

    #[inline]
    fn place(&self, term: Term) -> Option<usize> {
        self.monomials.binary_search_by_key(&term, |monomial| monomial.0).ok()
    }

    /// Whether the first coefficient is negative.
    pub fn leads_negative(&self) -> bool {
        self.monomials.first().is_some_and(|monomial| monomial.1.is_negative())
    }

    /// The gcd of the coefficients, which is 0 for a constant.
    pub fn content(&self) -> Int {
        Int::gcd_of(self.monomials.iter().map(|monomial| &monomial.1))
    }

    /// Divides by a positive `divisor` of the coefficients, rounding the constant down.
    pub fn divide(&mut self, divisor: &Int) {
        if !divisor.is_one() {
            self.monomials.iter_mut().for_each(|monomial| monomial.1 = monomial.1.div_euclid(divisor));
            self.constant = self.constant.div_euclid(divisor);
        }
    }

    /// The sum with each coefficient, and the constant, mapped.
    pub fn map(&self, map: impl Fn(&Int) -> Int) -> Self {
        Self::new(self.monomials.iter().map(|(term, coefficient)| (*term, map(coefficient))), map(&self.constant))
    }

    /// The monomials that are `chosen`, and the rest with the constant.
    pub fn split(&self, chosen: impl Fn(&Monomial) -> bool) -> (Self, Self) {
        let (inside, outside) = self.monomials.iter().cloned().partition(chosen);
        (Self { monomials: inside, constant: Int::ZERO }, Self { monomials: outside, constant: self.constant.clone() })
    }

    /// `self + factor * other`
    pub fn plus_times(&self, factor: &Int, other: &Self) -> Self {
        let mut monomials = Monomials::new();
        sparse::add_scaled(&mut monomials, &self.monomials, factor, &other.monomials);
        Self { monomials, constant: &self.constant + factor * &other.constant }
    }

    /// Puts `value` for `term`. Returns whether the term was there.
    pub fn substitute(&mut self, term: Term, value: &Self) -> bool {
        self.remove(term).map(|coefficient| *self = self.plus_times(&coefficient, value)).is_some()
    }

    /// The sum's value, given each term's.
    pub fn evaluate(&self, mut value: impl FnMut(Term) -> Int) -> Int {
        self.monomials.iter().fold(self.constant.clone(), |total, (term, factor)| total + factor * value(*term))
    }
}

impl Clone for Linear {
    fn clone(&self) -> Self {
        Self::from_sorted(&self.monomials, self.constant.clone())
    }
}

impl From<Term> for Linear {
    fn from(term: Term) -> Self {
        let mut monomials = Monomials::new();
        monomials.push((term, Int::ONE));
        Self { monomials, constant: Int::ZERO }
    }
}

impl From<Int> for Linear {
    fn from(constant: Int) -> Self {
        Self { monomials: Monomials::new(), constant }
    }
}

impl Add<&Linear> for &Linear {
    type Output = Linear;
    fn add(self, other: &Linear) -> Linear {
        self.plus_times(&Int::ONE, other)
    }
}

impl Sub<&Linear> for &Linear {
    type Output = Linear;
    fn sub(self, other: &Linear) -> Linear {
        self.plus_times(&Int::MINUS_ONE, other)
    }
}

impl Add<Int> for Linear {
    type Output = Linear;
    fn add(mut self, constant: Int) -> Linear {
        self.constant += constant;
        self
    }
}

impl Sub<Int> for Linear {
    type Output = Linear;
    fn sub(self, constant: Int) -> Linear {
        self + -constant
    }
}

impl Mul<&Int> for Linear {
    type Output = Linear;
    fn mul(mut self, factor: &Int) -> Linear {
        if factor.is_zero() {
            return Linear::default();
        }
        self.monomials.iter_mut().for_each(|monomial| monomial.1 *= factor);
        self.constant *= factor;
        self
    }
}

impl Neg for Linear {
    type Output = Linear;
    fn neg(self) -> Linear {
        self * &Int::MINUS_ONE
    }
}
