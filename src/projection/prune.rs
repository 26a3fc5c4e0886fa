//! Dropping rows that cannot matter, before they multiply or force a case split.

use super::relaxation::Relaxation;
use super::system::{System, Work};
use super::{Range, Row};
use crate::error::Result;
use crate::num::Int;
use crate::simplex::Number;
use crate::term::{Formula, Store};

impl System {
    /// The relaxation of `context` and of everything in the system but its rows.
    pub fn surroundings(&self, store: &mut Store, context: &[Formula]) -> Relaxation {
        let mut relaxation = Relaxation::default();
        for &literal in context.iter().chain(&self.settled) {
            if let Some(row) = Row::of_comparison(store, literal) {
                relaxation.assume(store, &row);
            }
        }
        for fraction in &self.fractions {
            let definition = fraction.numerator.plus_times(&-&fraction.denominator, &fraction.variable.into());
            let row = Row::new(store, definition, Range::exactly(Int::ZERO));
            relaxation.assume(store, &row);
        }
        relaxation
    }

    /// Drops the bounds and holes that the rest imply in `context`.
    pub fn drop_implied(&mut self, work: &mut Work, context: &[Formula]) -> Result<()> {
        let (mut relaxation, rows) = (self.surroundings(work.store, context), self.rows());
        let mut claims = relaxation.claims(work.store, &rows);
        if !relaxation.allows_all(&claims, work.budget)? {
            self.contradictory = true;
            return Ok(());
        }
        // Of two that imply each other, the one with small coefficients is the one to keep.
        let is_gentle = |sum| work.store.monomials(sum).iter().all(|monomial| monomial.1.is_unit());
        claims.sort_by_key(|claim| is_gentle(claim.sum));
        relaxation.drop_implied(&mut claims, work.budget)?;
        rows.iter().for_each(|row| _ = self.take_row(row.sum));
        claims.into_iter().for_each(|claim| self.add_row(work.store, Row { sum: claim.sum, range: claim.range }));
        Ok(())
    }

    /// Drops each row that can be satisfied by going far enough along a ray that breaks no row.
    ///
    /// Such rays form a cone, so one of them, with integer steps, serves for all those rows at once.
    pub fn drop_escapable(&mut self, work: &mut Work) -> Result<()> {
        let mut cone = Relaxation::default();
        let mut open = Vec::new();
        for Row { sum, range } in self.rows() {
            let (motion, _) = work.store.linear(sum).split(|(term, _)| self.is_unknown(*term));
            let var = cone.combination(work.store, motion.monomials());
            let zero = |bound: &Option<Int>| bound.as_ref().map(|_| Int::ZERO);
            cone.restrict(var, &Range { lower: zero(&range.lower), upper: zero(&range.upper), holes: Vec::new() });
            if range.lower.is_none() || range.upper.is_none() {
                open.push((sum, var));
            }
        }
        while let Some((sum, var)) = open.pop() {
            for away in Range::exactly(Int::ZERO).outside() {
                if cone.allows(var, &away, work.budget)? {
                    if work.trail.is_some() {
                        // The same rows go with the shadow along the ray, which also says how far to go.
                        let axis = self.align(work, cone.direction())?;
                        return self.cast_shadow(work, axis);
                    }
                    self.take_row(sum);
                    open.retain(|&(sum, var)| cone.is_at(var, &Number::ZERO) || self.take_row(sum).is_none());
                    break;
                }
            }
        }
        Ok(())
    }
}
