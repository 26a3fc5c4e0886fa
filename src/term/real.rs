//! Expressions and atoms over the reals, in normal form.
//!
//! A comparison without a Real term is stored as an atom over the integers. A floor is split so that its
//! [`TermKind::Floor`] holds Real terms only: `to_int((n + r) / k)` is `div(n + to_int(r), k)`. So an Int variable is
//! never inside one, except by way of an `ite` or an application.

use std::ops::{Mul, Neg, Sub};
use std::sync::Arc;

use super::{Formula, Linear, Monomial, Node, Relation, Sort, Store, Sum, Term, TermKind};
use crate::num::{Int, Rational};

/// An expression of sort Real: a sum of Int and Real terms, over a denominator.
///
/// Invariant: the denominator is positive, and no factor of it divides all the numbers of the numerator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RealSum {
    numerator: Linear,
    denominator: Int,
}

impl RealSum {
    /// The quotient by a `denominator` that is not zero.
    pub fn new(mut numerator: Linear, denominator: Int) -> Self {
        if denominator.is_one() {
            return Self { numerator, denominator };
        }
        if denominator.is_negative() {
            return Self::new(-numerator, -denominator);
        }
        let common = numerator.content().gcd(&numerator.constant).gcd(&denominator);
        numerator.divide(&common);
        Self { numerator, denominator: denominator.div_euclid(&common) }
    }

    /// The sum of any number of `parts`. It is sorted once, however many they are.
    pub fn total(parts: &[Self]) -> Self {
        let denominator = parts.iter().fold(Int::ONE, |all, part| all.lcm(&part.denominator));
        let (mut monomials, mut constant) = (Vec::new(), Int::ZERO);
        for part in parts {
            let scale = denominator.div_euclid(&part.denominator);
            monomials.extend(part.numerator.monomials().iter().map(|(term, factor)| (*term, factor * &scale)));
            constant += &part.numerator.constant * scale;
        }
        Self::new(Linear::new(monomials, constant), denominator)
    }

    pub fn numerator(&self) -> &Linear {
        &self.numerator
    }

    pub fn denominator(&self) -> &Int {
        &self.denominator
    }

    /// Its value, if it has no terms.
    pub fn as_constant(&self) -> Option<Rational> {
        self.numerator.is_constant().then(|| Rational::new(self.numerator.constant.clone(), self.denominator.clone()))
    }

    /// The value of `term` at which `sum` is zero. The sum has that term.
    pub fn root(mut sum: Linear, term: Term) -> Self {
        let coefficient = sum.remove(term).expect("the sum has the term");
        Self::new(sum, -coefficient)
    }
}

impl From<Linear> for RealSum {
    fn from(numerator: Linear) -> Self {
        Self { numerator, denominator: Int::ONE }
    }
}

impl From<Term> for RealSum {
    fn from(term: Term) -> Self {
        Linear::from(term).into()
    }
}

impl From<&Rational> for RealSum {
    fn from(value: &Rational) -> Self {
        Self { numerator: value.numerator().clone().into(), denominator: value.denominator().clone() }
    }
}

impl Sub<&RealSum> for &RealSum {
    type Output = RealSum;
    fn sub(self, other: &RealSum) -> RealSum {
        if self.denominator == other.denominator {
            return RealSum::new(&self.numerator - &other.numerator, self.denominator.clone());
        }
        let left = self.numerator.clone() * &other.denominator;
        RealSum::new(left.plus_times(&-&self.denominator, &other.numerator), &self.denominator * &other.denominator)
    }
}

impl Mul<&Rational> for RealSum {
    type Output = RealSum;
    fn mul(self, factor: &Rational) -> RealSum {
        Self::new(self.numerator * factor.numerator(), self.denominator * factor.denominator())
    }
}

impl Neg for RealSum {
    type Output = RealSum;
    fn neg(self) -> RealSum {
        Self { numerator: -self.numerator, denominator: self.denominator }
    }
}

impl Store {
    /// `a < b`, `a <= b` or `a = b`
    pub fn compare(&mut self, a: &RealSum, relation: Relation, b: &RealSum) -> Formula {
        self.compare_with_zero((a - b).numerator, relation)
    }

    /// `sum < 0`, `sum <= 0` or `sum = 0`, for a sum of Int and Real terms.
    pub fn compare_with_zero(&mut self, sum: Linear, relation: Relation) -> Formula {
        if !self.has_real_summand(sum.monomials()) {
            return match relation {
                Relation::Less => !self.is_nonnegative(sum),
                Relation::AtMost => self.is_nonnegative(-sum),
                Relation::Equal => self.is_zero(sum),
            };
        }
        let constant = -&sum.constant;
        let (sum, factor) = self.primitive(sum);
        // Dividing by a negative factor turns an inequality round, and `s > c` is the negation of `s <= c`.
        let (relation, negated) = match relation {
            Relation::Less if factor.is_negative() => (Relation::AtMost, true),
            Relation::AtMost if factor.is_negative() => (Relation::Less, true),
            _ => (relation, false),
        };
        self.real_atom(sum, relation, Rational::new(constant, factor)).negate_if(negated)
    }

    /// The atom that compares `sum`, which has a Real term, with `bound`.
    pub fn real_atom(&mut self, sum: Sum, relation: Relation, bound: Rational) -> Formula {
        debug_assert!(self.has_real_summand(self.monomials(sum)));
        self.intern_node(Node::Real(sum, relation, bound))
    }

    /// Whether one of the terms of `monomials` is itself a Real.
    #[inline]
    pub fn has_real_summand(&self, monomials: &[Monomial]) -> bool {
        monomials.iter().any(|monomial| self.sort(monomial.0) == Sort::Real)
    }

    /// `sum - value`, times the denominator of `value`.
    pub fn minus_fraction(&self, sum: Sum, value: &Rational) -> Linear {
        let linear = self.linear(sum);
        (if value.denominator().is_one() { linear } else { linear * value.denominator() }) - value.numerator().clone()
    }

    /// SMT-LIB's `to_int`: the greatest integer that is not above `value`.
    pub fn floor(&mut self, value: &RealSum) -> Linear {
        let (reals, mut whole) = value.numerator.split(|monomial| self.sort(monomial.0) == Sort::Real);
        if !reals.is_constant() {
            whole = &whole + &self.intern_term(TermKind::Floor(Arc::new(reals)), Sort::Int).into();
        }
        self.div(whole, &value.denominator)
    }

    /// SMT-LIB's `is_int`.
    pub fn is_integer(&mut self, value: &RealSum) -> Formula {
        if !self.has_real_summand(value.numerator.monomials()) {
            return self.divides(&value.denominator, value.numerator.clone());
        }
        if value.numerator.leads_negative() {
            return self.is_integer(&-value.clone());
        }
        let floor = self.floor(value).into();
        self.compare(value, Relation::Equal, &floor)
    }

    /// The Real terms that `sum` rounds down, if it has a [`TermKind::Floor`] with the coefficient 1 or -1; with that
    /// coefficient, and the rest of the sum.
    pub fn split_off_floor(&self, sum: &Linear) -> Option<(Int, Arc<Linear>, Linear)> {
        sum.monomials().iter().rev().find_map(|(term, sign)| match self.kind(*term) {
            TermKind::Floor(reals) if sign.is_unit() => {
                let mut rest = sum.clone();
                rest.remove(*term);
                Some((sign.clone(), reals.clone(), rest))
            }
            _ => None,
        })
    }

    /// `sum >= 0` with one floor of Real terms less, if the sum has one that rounding makes no difference to.
    pub(super) fn bound_on_floor(&mut self, sum: &Linear) -> Option<Formula> {
        let (sign, reals, rest) = self.split_off_floor(sum)?;
        Some(if sign.is_one() {
            self.compare_with_zero(-(&*reals + &rest), Relation::AtMost)
        } else {
            self.compare_with_zero(&*reals - &rest - Int::ONE, Relation::Less)
        })
    }
}
