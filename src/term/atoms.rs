//! Building atoms over the integers in normal form.

use super::{Formula, Linear, Node, Store};
use crate::num::Int;

impl Store {
    /// `a <= b`
    pub fn at_most(&mut self, a: &Linear, b: &Linear) -> Formula {
        self.is_nonnegative(b - a)
    }

    /// `sum >= 0`
    pub fn is_nonnegative(&mut self, mut sum: Linear) -> Formula {
        loop {
            if sum.is_constant() {
                return (!sum.constant.is_negative()).into();
            }
            sum.divide(&sum.content());
            // floor(n / k) >= 0 just when n >= 0.
            let Some((numerator, _)) = self.as_one_floor(&sum) else { break };
            sum = numerator;
        }
        debug_assert!(!self.has_real_summand(sum.monomials()));
        if let Some(comparison) = self.bound_on_floor(&sum) {
            return comparison;
        }
        // s + c >= 0 is -s <= c, and also the negation of s <= -c - 1.
        let negated = !sum.leads_negative();
        let sum = if negated { sum + Int::ONE } else { -sum };
        let atom = self.bound_on_remainder(&sum).unwrap_or_else(|| {
            let left = self.intern_sum(sum.monomials());
            self.intern_node(Node::AtMost(left, -sum.constant))
        });
        atom.negate_if(negated)
    }

    /// `sum <= 0`, if the sum is a remainder and there is a simpler way to say it.
    fn bound_on_remainder(&mut self, sum: &Linear) -> Option<Formula> {
        let remainder = self.as_remainder(sum)?;
        // The remainder r lies in 0..modulus, and the atom is r <= bound.
        let (bound, top) = (-remainder.offset, &remainder.modulus - 1);
        match bound {
            _ if bound.is_negative() => Some(Formula::FALSE),
            _ if bound >= top => Some(Formula::TRUE),
            _ if bound.is_zero() => Some(self.divides(&remainder.modulus, remainder.dividend)),
            _ if bound == &top - 1 => Some(!self.divides(&remainder.modulus, remainder.dividend - top)),
            // The remainders of t + c below c are the highest remainders of t.
            _ if &bound + 1 == remainder.dividend.constant => {
                let shift = remainder.dividend.constant.clone();
                let unshifted = self.modulo(remainder.dividend - shift, &remainder.modulus);
                Some(self.is_nonnegative(unshifted - (top - bound)))
            }
            _ => None,
        }
    }

    /// `sum = 0`
    pub fn is_zero(&mut self, mut sum: Linear) -> Formula {
        if sum.is_constant() {
            return sum.constant.is_zero().into();
        }
        debug_assert!(!self.has_real_summand(sum.monomials()));
        let content = sum.content();
        if !content.divides(&sum.constant) {
            return Formula::FALSE;
        }
        sum.divide(&content);
        let sum = if sum.leads_negative() { -sum } else { sum };
        match self.as_remainder(&sum) {
            Some(remainder) if remainder.offset.is_positive() || -&remainder.offset >= remainder.modulus => {
                Formula::FALSE
            }
            Some(remainder) => self.divides(&remainder.modulus, remainder.dividend + remainder.offset),
            None => match self.modulus_of_equal_remainders(&sum) {
                Some(modulus) => self.divides(&modulus, sum),
                None => {
                    let left = self.intern_sum(sum.monomials());
                    self.intern_node(Node::Equals(left, -sum.constant))
                }
            },
        }
    }

    /// `sum` is a multiple of `modulus`, which is not zero.
    pub fn divides(&mut self, modulus: &Int, sum: Linear) -> Formula {
        /// Up to this modulus, scaling the first coefficient to 1 leaves the others readable.
        const SMALL: i64 = 16;

        let mut modulus = modulus.abs();
        let mut sum = sum.map(|coefficient| coefficient.rem_nearest(&modulus));
        let common = sum.content().gcd(&modulus);
        if sum.is_constant() || !common.divides(&sum.constant) {
            return sum.constant.is_zero().into();
        }
        sum.divide(&common);
        modulus = modulus.div_euclid(&common);

        let (content, first) = (sum.content(), &sum.monomials()[0].1);
        let scale_first = modulus <= SMALL.into() && first.gcd(&modulus).is_one();
        let factor = if scale_first {
            first.clone()
        } else if first.is_negative() {
            -content
        } else {
            content
        };
        if !factor.is_one() {
            let inverse = factor.inverse_mod(&modulus).expect("what it shared with the modulus is divided out");
            sum = sum.map(|coefficient| (coefficient * &inverse).rem_nearest(&modulus));
        }
        let (residue, sum) = ((-&sum.constant).rem_euclid(&modulus), self.intern_sum(sum.monomials()));
        // Odd is not even: one atom serves for both.
        let odd = modulus == 2.into() && residue.is_one();
        self.intern_node(Node::Congruent { sum, residue: if odd { Int::ZERO } else { residue }, modulus })
            .negate_if(odd)
    }

    /// The atom over the integers `like`, with `sum` in place of its left side.
    pub fn with_sum(&mut self, like: &Node, sum: Linear) -> Formula {
        match like {
            Node::AtMost(_, bound) => self.is_nonnegative(-sum + bound.clone()),
            Node::Equals(_, value) => self.is_zero(sum - value.clone()),
            Node::Congruent { residue, modulus, .. } => self.divides(modulus, sum - residue.clone()),
            _ => unreachable!("it is an atom over the integers"),
        }
    }
}
