//! Comparisons of an `ite` over constants, such as a program counter, as pure Boolean structure.
//!
//! `ite(c, a, b) = k` is `ite(c, a = k, b = k)`. The set of values that each term can take cuts most branches short.

use std::sync::Arc;

use super::Encoder;
use crate::budget::deep;
use crate::error::Result;
use crate::num::Int;
use crate::sat::Lit;
use crate::smt::theory::Relation;
use crate::term::{Linear, Term, TermKind, Value};

/// The most values in a range. A term is lifted at most twice for each.
const LARGEST_RANGE: usize = 512;

impl Encoder<'_> {
    /// The values that `term` can take, in order, if it chooses among a few constants.
    pub(super) fn range(&mut self, term: Term) -> Result<Option<Arc<[Int]>>> {
        let TermKind::Ite(_, branches) = self.store.kind(term) else { return Ok(None) };
        if let Some(known) = self.engine.dictionary.ranges.get(&term) {
            return Ok(known.clone());
        }
        let range = deep(|| self.joint_range(branches))?;
        self.engine.dictionary.ranges.insert(term, range.clone());
        Ok(range)
    }

    fn joint_range(&mut self, branches: &[Value; 2]) -> Result<Option<Arc<[Int]>>> {
        let mut values = Vec::new();
        for branch in branches.iter().map(integer) {
            match branch.monomials() {
                [] => values.push(branch.constant.clone()),
                [(term, factor)] => match self.range(*term)? {
                    Some(range) => values.extend(range.iter().map(|value| value * factor + &branch.constant)),
                    None => return Ok(None),
                },
                _ => return Ok(None),
            }
        }
        self.budget.spend(1 + values.len() / 16)?;
        values.sort();
        values.dedup();
        Ok((values.len() <= LARGEST_RANGE).then(|| values.into()))
    }

    /// The literal for `term <= value` or `term = value`, where the term has a range.
    pub(super) fn lift(&mut self, term: Term, relation: Relation, value: &Int) -> Result<Lit> {
        let (Some(range), TermKind::Ite(condition, branches)) = (self.range(term)?, self.store.kind(term)) else {
            unreachable!("the term has a range")
        };
        let at_most = range.partition_point(|candidate| candidate <= value);
        let Some(nearest) = range[..at_most].last() else { return Ok(Lit::FALSE) };
        match relation {
            Relation::Equals if nearest != value => return Ok(Lit::FALSE),
            Relation::AtMost if at_most == range.len() => return Ok(Lit::TRUE),
            _ => {}
        }
        let key = (term, relation, nearest.clone());
        if let Some(&literal) = self.engine.dictionary.lifted.get(&key) {
            return Ok(literal);
        }
        self.budget.tick()?;
        let literal = deep(|| -> Result<Lit> {
            let condition = self.literal(*condition).map(|literal| self.engine.settled(literal))?;
            let mut branch = |index: usize, skipped| {
                if condition == skipped {
                    Ok(Lit::FALSE)
                } else {
                    self.lift_sum(integer(&branches[index]), relation, nearest)
                }
            };
            let (then, otherwise) = (branch(0, Lit::FALSE)?, branch(1, Lit::TRUE)?);
            Ok(self.engine.ite(condition, then, otherwise))
        })?;
        self.engine.dictionary.lifted.insert(key, literal);
        Ok(literal)
    }

    /// Like `lift`, for a constant plus a multiple of a term with a range.
    fn lift_sum(&mut self, sum: &Linear, relation: Relation, value: &Int) -> Result<Lit> {
        let right = value - &sum.constant;
        match (sum.monomials().first(), relation) {
            (None, Relation::Equals) => Ok(Lit::constant(right.is_zero())),
            (None, Relation::AtMost) => Ok(Lit::constant(!right.is_negative())),
            (Some((_, factor)), Relation::Equals) if !factor.divides(&right) => Ok(Lit::FALSE),
            (Some((term, factor)), Relation::AtMost) if factor.is_negative() => {
                Ok(!self.lift(*term, relation, &(-right - 1).div_euclid(&-factor))?)
            }
            (Some((term, factor)), _) => self.lift(*term, relation, &right.div_euclid(factor)),
        }
    }
}

fn integer(branch: &Value) -> &Linear {
    let Value::Int(sum) = branch else { unreachable!("the branches of an integer are integers") };
    sum
}
