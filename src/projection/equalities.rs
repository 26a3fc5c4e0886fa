//! Solving equations over the integers.
//!
//! An unknown with a unit coefficient is substituted. Otherwise Euclid's algorithm runs on the coefficients,
//! each step a change of unknowns that loses no solution, until one is a unit or only one unknown is left.
//! `g*x + p = 0` then says that `g` divides `p`, and makes `x` a fraction. A congruence is an equation with
//! a quotient as one more unknown, so the congruences of a variable merge by the same steps.

use super::system::{Fraction, System, Work};
use crate::error::Result;
use crate::num::Int;
use crate::term::{Linear, Term, Value};

impl System {
    pub fn solve_equations(&mut self, work: &mut Work) -> Result<()> {
        while !self.contradictory
            && let Some(equation) = self.take_equation(work.store)
        {
            self.solve(work, equation)?;
        }
        Ok(())
    }

    fn solve(&mut self, work: &mut Work, mut equation: Linear) -> Result<()> {
        loop {
            let unknowns = equation.monomials().iter().filter(|monomial| self.is_unknown(monomial.0));
            let pivot = unknowns.min_by_key(|(term, coefficient)| (coefficient.abs(), self.popularity(*term)));
            let (unknown, coefficient) = pivot.cloned().expect("a row has an unknown");
            work.budget.charge(1 + self.popularity(unknown) * (1 + equation.monomials().len() / 8))?;
            equation.remove(unknown);
            let (size, rest) = (coefficient.abs(), if coefficient.is_negative() { -equation } else { equation });
            if size.is_one() {
                self.substitute(work, unknown, &-rest);
                return Ok(());
            }
            // size*x + rest is size*(x + shift) + remainder.
            let remainder = rest.map(|coefficient| coefficient.rem_nearest(&size));
            let mut shift = &rest - &remainder;
            shift.divide(&size);
            let unknown = self.shear(work, unknown, &shift);
            if !remainder.terms().any(|term| self.is_unknown(term)) {
                self.fix(work, unknown, -remainder, size);
                return Ok(());
            }
            equation = remainder.plus_times(&size, &unknown.into());
        }
    }

    /// Records that `unknown` is exactly `numerator / denominator`.
    fn fix(&mut self, work: &mut Work, unknown: Term, numerator: Linear, denominator: Int) {
        let (numerator, scale) = self.without_fractions(numerator);
        let denominator = denominator * scale;
        work.define(unknown, |store| Value::Int(store.reduced_div(numerator.clone(), &denominator)));
        let condition = work.store.divides(&denominator, numerator.clone());
        self.contradictory |= condition == false.into();
        self.settled.push(condition);
        self.fractions.push(Fraction { variable: unknown, numerator, denominator });
        for row in self.take_rows_of(unknown) {
            self.add_row(work.store, row);
        }
    }
}
