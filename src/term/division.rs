//! Floor terms in normal form. `mod` has no term of its own: it is `t - k * div(t, k)`.
//!
//! In a stored `div(t, k)`, the coefficients of `t` are the residues modulo `k` nearest to zero, the first
//! is positive, the constant lies in `0..k`, and no floor term of a short divisor has the coefficient 1 or -1.
//! So quotients that differ by a linear sum, or by their sign, share one term.

use std::sync::Arc;

use super::{Linear, Sort, Store, TermKind};
use crate::budget::deep;
use crate::num::Int;

/// Nested floors merge until the divisor has this many words. Without an end, a tower of them takes quadratic memory.
const LONGEST_MERGED: usize = 2;

/// `dividend mod modulus + offset`
pub struct Remainder {
    pub dividend: Linear,
    pub modulus: Int,
    pub offset: Int,
}

impl Store {
    /// SMT-LIB's `div`, by a divisor that is not zero: the floor of the quotient if it is positive.
    pub fn div(&mut self, dividend: Linear, divisor: &Int) -> Linear {
        if divisor.is_negative() {
            return -self.div(dividend, &-divisor);
        }
        if divisor.is_one() {
            return dividend;
        }
        let mut rest = dividend.map(|coefficient| coefficient.rem_nearest(divisor));
        rest.constant = dividend.constant.rem_euclid(divisor);
        let mut whole = &dividend - &rest;
        whole.divide(divisor);
        if rest.is_constant() { whole } else { &whole + &deep(|| self.proper_fraction(rest, divisor)) }
    }

    /// The floor of `numerator / divisor`, from which no whole part can be taken.
    fn proper_fraction(&mut self, mut numerator: Linear, divisor: &Int) -> Linear {
        let common = numerator.content().gcd(divisor);
        if !common.is_one() {
            numerator.divide(&common);
            self.div(numerator, &divisor.div_euclid(&common))
        } else if let Some((numerator, inner)) = self.as_one_floor(&numerator)
            && inner.extra_words() < LONGEST_MERGED
        {
            self.div(numerator, &(inner * divisor))
        } else if numerator.leads_negative() {
            -self.div(-numerator + (divisor - 1), divisor)
        } else {
            self.intern_term(TermKind::Div(Arc::new(numerator), divisor.clone()), Sort::Int).into()
        }
    }

    /// SMT-LIB's `mod`, by a modulus that is not zero: never negative.
    pub fn modulo(&mut self, dividend: Linear, modulus: &Int) -> Linear {
        dividend.plus_times(&-modulus, &self.div(dividend.clone(), modulus))
    }

    /// `(n, k)` such that `sum` is `floor(n / k)` and `n` has one floor term less, if `sum` has such a term
    /// with a unit coefficient, and no coefficient that shows that merging has gone far enough.
    pub(super) fn as_one_floor(&self, sum: &Linear) -> Option<(Linear, Int)> {
        if sum.monomials().iter().any(|monomial| monomial.1.extra_words() > LONGEST_MERGED) {
            return None;
        }
        sum.monomials().iter().rev().find_map(|(term, sign)| match self.kind(*term) {
            TermKind::Div(dividend, divisor) if sign.is_unit() => {
                let mut rest = sum.clone();
                rest.remove(*term);
                // -floor(t / k) is floor((k - 1 - t) / k).
                let rounding = if sign.is_negative() { divisor - 1 } else { Int::ZERO };
                Some(((rest * divisor).plus_times(sign, dividend) + rounding, divisor.clone()))
            }
            _ => None,
        })
    }

    /// `sum` as a remainder plus a constant, if it is one.
    pub fn as_remainder(&self, sum: &Linear) -> Option<Remainder> {
        // A floor term is newer than the terms inside it, so it comes last.
        let ((last, coefficient), rest) = sum.monomials().split_last()?;
        match self.kind(*last) {
            TermKind::Div(dividend, modulus) if rest == dividend.monomials() && -coefficient == *modulus => {
                let offset = &sum.constant - &dividend.constant;
                Some(Remainder { dividend: (**dividend).clone(), modulus: modulus.clone(), offset })
            }
            _ => None,
        }
    }
}
