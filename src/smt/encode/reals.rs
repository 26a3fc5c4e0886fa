//! What only reals have: strict comparisons, fractions and floors.
//!
//! A Real term is encoded as an integer one is, but with a real unknown. A sum keeps whole coefficients: an atom is
//! multiplied by its denominator, and a fraction that must stand alone gets an unknown.

use super::Encoder;
use crate::error::Result;
use crate::num::{Int, Rational};
use crate::sat::Lit;
use crate::smt::affine::Affine;
use crate::smt::theory::Relation;
use crate::term::{self, Linear, RealSum, Sum};

impl Encoder<'_> {
    /// The literal for `sum < bound`, `sum <= bound` or `sum = bound`.
    pub(super) fn real_comparison(&mut self, sum: Sum, relation: term::Relation, bound: &Rational) -> Result<Lit> {
        let sum = self.operand(self.store.monomials(sum), Int::ZERO, &[])?;
        let (scale, bound) = (bound.denominator(), bound.numerator());
        match relation {
            term::Relation::Less => Ok(!self.compare(sum.scaled(&-scale, bound), Relation::AtMost)?),
            term::Relation::AtMost => self.compare(sum.scaled(scale, &-bound), Relation::AtMost),
            term::Relation::Equal => self.compare(sum.scaled(scale, &-bound), Relation::Equals),
        }
    }

    /// A sum that equals `value`.
    pub(super) fn real_sum(&mut self, value: &RealSum) -> Result<Affine> {
        let numerator = self.affine(value.numerator().monomials(), value.numerator().constant.clone())?;
        if value.denominator().is_one() {
            return Ok(numerator);
        }
        let key = (numerator, value.denominator().clone());
        if let Some(&fraction) = self.engine.dictionary.fractions.get(&key) {
            return Ok(fraction.into());
        }
        let fraction = self.engine.theories.arithmetic.add_unknown(false);
        let excess = key.0.plus_times(&-&key.1, &fraction.into());
        let definition = self.engine.compare(excess, Relation::Equals, self.budget)?;
        self.engine.add_clause(&[definition]);
        self.engine.relevance.link(fraction, definition);
        self.engine.dictionary.fractions.insert(key, fraction);
        Ok(fraction.into())
    }

    /// A sum that equals the floor of `reals`.
    pub(super) fn floor(&mut self, reals: &Linear) -> Result<Affine> {
        let sum = self.affine(reals.monomials(), reals.constant.clone())?;
        if self.engine.is_integer(&sum.summands) { Ok(sum) } else { self.quotient(sum, &Int::ONE) }
    }
}
