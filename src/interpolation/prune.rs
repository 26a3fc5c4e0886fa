//! Dropping the parts of an interpolant that it can do without.
//!
//! Without a conjunct an interpolant is weaker, so only the second side can object; without a disjunct, only the first.
//! It objects if it has a model in which that part alone decides the value of the whole.

use super::side::{B, Side, other};
use crate::error::Result;
use crate::projection::{Constraint, Interval};
use crate::qe::Effort;
use crate::term::{Formula, Store};

/// An interpolant of the `sides` that is no larger than `interpolant`.
pub fn prune(store: &mut Store, sides: &mut [Side; 2], mut interpolant: Formula, effort: Effort) -> Result<Formula> {
    // The loss of one part can make another idle that has been looked at.
    let mut size = store.size(interpolant);
    while size > 1 || !halves(store, interpolant).is_empty() {
        let pruned = Pruning { store, sides, effort, path: Vec::new() }.conjunction(interpolant, B)?;
        let before = std::mem::replace(&mut size, store.size(pruned));
        if size >= before {
            return Ok(if size == before { pruned } else { interpolant });
        }
        interpolant = pruned;
    }
    Ok(interpolant)
}

/// The two bounds that `formula` is, if it is an equation of numbers.
fn halves(store: &mut Store, formula: Formula) -> Vec<Formula> {
    let mut bounds = Vec::new();
    if let Some(Constraint { sum, interval }) = Constraint::of_comparison(store, formula)
        && let Some(value) = interval.value()
    {
        Interval::at_least(value.clone()).write(store, sum, &mut bounds);
        Interval::at_most(value.clone()).write(store, sum, &mut bounds);
    }
    bounds
}

struct Pruning<'a> {
    store: &'a mut Store,
    sides: &'a mut [Side; 2],
    effort: Effort<'a>,
    /// Where these hold, the part at hand decides the value of the interpolant.
    path: Vec<Formula>,
}

impl Pruning<'_> {
    /// A replacement for `formula`, which along the path is false on `side` and true on the other.
    fn conjunction(&mut self, formula: Formula, side: usize) -> Result<Formula> {
        if self.effort.is_spent() {
            return Ok(formula);
        }
        let mut parts = self.store.conjuncts(formula);
        self.effort.budget.charge(parts.len())?;
        // It is better to lose a compound part than a literal.
        parts.sort_by_key(|&part| self.store.is_literal(part));
        self.each_given_the_others(&mut parts, side)?;
        Ok(self.store.and(parts))
    }

    /// Halving keeps most of the path, and so of the solver's state, from one question to the next.
    fn each_given_the_others(&mut self, parts: &mut [Formula], side: usize) -> Result<()> {
        if let [part] = parts {
            *part = self.conjunct(*part, side)?;
        } else if !parts.is_empty() && !self.effort.is_spent() {
            let (first, second) = parts.split_at_mut(parts.len() / 2);
            self.each_given(first, second, side)?;
            self.each_given(second, first, side)?;
        }
        Ok(())
    }

    fn each_given(&mut self, parts: &mut [Formula], given: &[Formula], side: usize) -> Result<()> {
        let length = self.path.len();
        self.path.extend(given.iter().filter(|&&part| part != Formula::TRUE));
        self.each_given_the_others(parts, side)?;
        self.path.truncate(length);
        Ok(())
    }

    fn conjunct(&mut self, part: Formula, side: usize) -> Result<Formula> {
        if self.may_weaken(part, Formula::TRUE, side)? {
            return Ok(Formula::TRUE);
        } else if self.store.disjuncts(part).len() > 1 {
            return self.effort.budget.descend(|| self.conjunction(!part, other(side))).map(|negation| !negation);
        }
        // One bound is no shorter than an equation, but it is more general.
        for half in if side == B { halves(self.store, part) } else { Vec::new() } {
            if self.may_weaken(part, half, side)? {
                return Ok(half);
            }
        }
        Ok(part)
    }

    /// Whether `side` has no objection to `weaker` in the place of `part`.
    fn may_weaken(&mut self, part: Formula, weaker: Formula, side: usize) -> Result<bool> {
        let length = self.path.len();
        self.path.extend([!part, weaker].into_iter().filter(|&formula| formula != Formula::TRUE));
        let is_allowed = self.sides[side].refutes(self.store, &self.path, self.effort);
        self.path.truncate(length);
        is_allowed
    }
}
