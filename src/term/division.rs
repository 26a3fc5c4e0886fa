//! Floor terms in normal form. `mod` has no term of its own: it is `t - k * div(t, k)`.
//!
//! In a stored `div(t, k)`, the coefficients of `t` are less than `k` in size, the first is positive, the constant lies
//! in `0..k`, and no floor term of a short divisor has the coefficient 1 or -1. So quotients that differ by their sign,
//! or by a linear sum that does not turn the sign of a coefficient, share one term.

use std::sync::Arc;

use super::{Linear, Sort, Store, TermKind};
use crate::budget::deep;
use crate::num::Int;

/// Nested floors merge until the divisor has this many words. Without an end, a tower of them takes quadratic memory.
const LONGEST_MERGED: usize = 2;

/// From a coefficient and a divisor, a number that is congruent to the first and smaller than the second.
type Reduce = fn(&Int, &Int) -> Int;

/// `dividend mod modulus + offset`
pub struct Remainder {
    pub dividend: Linear,
    pub modulus: Int,
    pub offset: Int,
}

impl Store {
    /// SMT-LIB's `div`, by a divisor that is not zero: the floor of the quotient if it is positive.
    ///
    /// A coefficient below the divisor stays as it is written. To make `div(3a, 4)` into `a + div(-a, 4)` would write
    /// `a` twice, and `a` may be the same quotient of the step before.
    pub fn div(&mut self, dividend: Linear, divisor: &Int) -> Linear {
        let as_written = |coefficient: &Int, divisor: &Int| {
            if coefficient.abs() < *divisor { coefficient.clone() } else { coefficient.rem_nearest(divisor) }
        };
        self.quotient(dividend, divisor, as_written)
    }

    /// [`Self::div`] with the smallest coefficients inside the floor term, so that as many quotients as possible share it.
    pub fn reduced_div(&mut self, dividend: Linear, divisor: &Int) -> Linear {
        self.quotient(dividend, divisor, Int::rem_nearest)
    }

    /// The floor of a quotient. `reduce` says which part of a coefficient stays inside the floor term.
    fn quotient(&mut self, dividend: Linear, divisor: &Int, reduce: Reduce) -> Linear {
        if divisor.is_negative() {
            return -self.quotient(dividend, &-divisor, reduce);
        }
        if divisor.is_one() {
            return dividend;
        }
        let mut rest = dividend.map(|coefficient| reduce(coefficient, divisor));
        rest.constant = dividend.constant.rem_euclid(divisor);
        let mut whole = &dividend - &rest;
        whole.divide(divisor);
        if rest.is_constant() { whole } else { &whole + &deep(|| self.proper_fraction(rest, divisor, reduce)) }
    }

    /// The floor of `numerator / divisor`, from which no whole part is to be taken.
    fn proper_fraction(&mut self, mut numerator: Linear, divisor: &Int, reduce: Reduce) -> Linear {
        let common = numerator.content().gcd(divisor);
        if !common.is_one() {
            numerator.divide(&common);
            self.quotient(numerator, &divisor.div_euclid(&common), reduce)
        } else if let Some((numerator, inner)) = self.as_one_floor(&numerator)
            && inner.extra_words() < LONGEST_MERGED
        {
            self.quotient(numerator, &(inner * divisor), reduce)
        } else if numerator.leads_negative() {
            -self.quotient(-numerator + (divisor - 1), divisor, reduce)
        } else {
            self.intern_term(TermKind::Div(Arc::new(numerator), divisor.clone()), Sort::Int).into()
        }
    }

    /// SMT-LIB's `mod`, by a modulus that is not zero: never negative.
    pub fn modulo(&mut self, dividend: Linear, modulus: &Int) -> Linear {
        dividend.plus_times(&-modulus, &self.reduced_div(dividend.clone(), modulus))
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

    /// `k`, if `sum` is the difference of two remainders modulo `k`. It is then 0 just when `k` divides it.
    pub(super) fn modulus_of_equal_remainders(&self, sum: &Linear) -> Option<Int> {
        let modulus = sum.monomials().last().filter(|last| self.has_division(last.0))?.1.abs();
        // Take the two remainders out, each counted from the end at which it is 0.
        let (mut rest, mut least) = (sum.clone(), Int::ZERO);
        for _ in 0..2 {
            let (quotient, coefficient) = rest.monomials().last()?.clone();
            let TermKind::Div(dividend, divisor) = self.kind(quotient) else { return None };
            if *divisor != modulus || coefficient.abs() != modulus {
                return None;
            }
            let sign = -coefficient.div_euclid(&modulus);
            rest = rest.plus_times(&-&sign, &dividend.plus_times(&-divisor, &quotient.into()));
            least += (sign * (divisor - 1)).min(Int::ZERO);
        }
        (rest.is_constant() && least + rest.constant == -&modulus + 1).then_some(modulus)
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
