//! Robinson's unification, with the occurs check.
//!
//! Terms are never copied to rename them apart: each carries the side of the inference that it comes from.

use super::term::{Cell, Head, arguments, first_term, measure, starts};
use crate::budget::Budget;
use crate::error::Result;

/// The premise that a variable belongs to.
#[derive(Clone, Copy)]
pub enum Side {
    Given,
    Partner,
}

/// A sequence of terms from one side.
#[derive(Clone, Copy)]
struct Sided<'a> {
    cells: &'a [Cell],
    side: Side,
}

impl<'a> Sided<'a> {
    /// The number of the variable at the start, among those of both sides.
    fn slot(self) -> Option<usize> {
        self.cells[0].head.variable().map(|variable| 2 * variable + self.side as usize)
    }

    fn pop_term(&mut self) -> Self {
        let term = Self { cells: first_term(self.cells), ..*self };
        self.cells = &self.cells[term.cells.len()..];
        term
    }

    fn pop_cell(&mut self) {
        self.cells = &self.cells[1..];
    }
}

/// A substitution. Invariant: following `values` from a variable never leads back to it.
#[derive(Default)]
pub struct Unifier<'a> {
    values: Vec<Option<Sided<'a>>>,
    equations: Vec<(Sided<'a>, Sided<'a>)>,
    /// What a walk through the substitution has yet to visit.
    pending: Vec<Sided<'a>>,
}

impl<'a> Unifier<'a> {
    /// Becomes a most general unifier of two literals with one predicate, if they have one. Signs are ignored.
    /// `given` is on the given side, and `other` on `side`; cells after the literals are ignored.
    pub fn unify(&mut self, given: &'a [Cell], other: &'a [Cell], side: Side, budget: &Budget) -> Result<bool> {
        let below = |literal, side| Sided { cells: &first_term(literal)[1..], side };
        self.values.clear();
        self.equations.clear();
        self.equations.push((below(given, Side::Given), below(other, side)));
        while let Some((mut left, mut right)) = self.equations.pop() {
            budget.spend(1 + left.cells.len())?;
            while let (Some(a), Some(b)) = (left.cells.first(), right.cells.first()) {
                if a.head.is_variable() || b.head.is_variable() {
                    if !self.equate(left.pop_term(), right.pop_term(), budget)? {
                        return Ok(false);
                    }
                } else if a.head == b.head {
                    left.pop_cell();
                    right.pop_cell();
                } else {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn equate(&mut self, left: Sided<'a>, right: Sided<'a>, budget: &Budget) -> Result<bool> {
        let (left, right) = (self.resolve(left, budget)?, self.resolve(right, budget)?);
        let (slot, value) = match (left.slot(), right.slot()) {
            (Some(a), Some(b)) if a == b => return Ok(true),
            (_, Some(slot)) => (slot, left),
            (Some(slot), None) => (slot, right),
            (None, None) => {
                self.equations.push((left, right));
                return Ok(true);
            }
        };
        if self.occurs(slot, value, budget)? {
            return Ok(false);
        }
        if slot >= self.values.len() {
            self.values.resize(slot + 1, None);
        }
        self.values[slot] = Some(value);
        Ok(true)
    }

    fn value(&self, term: Sided<'a>) -> Option<Sided<'a>> {
        *self.values.get(term.slot()?)?
    }

    fn resolve(&self, mut term: Sided<'a>, budget: &Budget) -> Result<Sided<'a>> {
        while let Some(value) = self.value(term) {
            budget.tick()?;
            term = value;
        }
        Ok(term)
    }

    fn occurs(&mut self, slot: usize, term: Sided<'a>, budget: &Budget) -> Result<bool> {
        let mut found = false;
        self.walk(term, budget, |subterm| found |= subterm.slot() == Some(slot))?;
        Ok(found)
    }

    /// Visits, in preorder, each cell of the instance of `terms`.
    fn walk(&mut self, terms: Sided<'a>, budget: &Budget, mut visit: impl FnMut(Sided<'a>)) -> Result<()> {
        let mut next = Some(terms);
        while let Some(mut terms) = next {
            while !terms.cells.is_empty() {
                budget.tick()?;
                let here = terms;
                terms.pop_cell();
                match self.value(here) {
                    Some(value) => self.pending.push(std::mem::replace(&mut terms, value)),
                    None => visit(here),
                }
            }
            next = self.pending.pop();
        }
        Ok(())
    }

    /// Appends the instance of `clause`, without its literal at `omitted`, to `out`.
    pub fn instantiate(
        &mut self,
        (clause, omitted): (&'a [Cell], usize),
        side: Side,
        out: &mut Vec<Cell>,
        budget: &Budget,
    ) -> Result<()> {
        let from = out.len();
        for start in starts(clause).filter(|&start| start != omitted) {
            self.walk(Sided { cells: first_term(&clause[start..]), side }, budget, |term| {
                let head = term.slot().map_or(term.cells[0].head, Head::of_variable);
                out.push(Cell::unmeasured(head, arguments(term.cells).count()));
            })?;
        }
        measure(&mut out[from..]);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prover::clause::normalize;
    use crate::prover::sample::{Sampler, subsumes};
    use crate::prover::term::variables;

    /// The common instance that the unifier gives two literals, after checking that it is common.
    fn common_instance(left: &[Cell], right: &[Cell], side: Side) -> Option<Vec<Cell>> {
        let (budget, mut unifier) = (Budget::default(), Unifier::default());
        unifier.unify(left, right, side, &budget).unwrap().then(|| {
            let (mut a, mut b) = (Vec::new(), Vec::new());
            unifier.instantiate((left, usize::MAX), Side::Given, &mut a, &budget).unwrap();
            unifier.instantiate((right, usize::MAX), side, &mut b, &budget).unwrap();
            assert_eq!(a, b);
            normalize(&a, &budget).unwrap().unwrap()
        })
    }

    #[test]
    fn unifiers_unify_and_are_most_general() {
        let mut sampler = Sampler::new(2);
        let mut witnessed = 0;
        for round in 0..200_000 {
            let (left, right) = (sampler.literal(), sampler.literal());
            if left[0].head != right[0].head {
                continue;
            }
            let values = sampler.ground_values();
            let (side, others) =
                if round % 2 == 0 { (Side::Given, values.clone()) } else { (Side::Partner, sampler.ground_values()) };
            let (common, ground) = (common_instance(&left, &right, side), Sampler::substitute(&left, &values));
            if ground == Sampler::substitute(&right, &others) {
                let common = common.expect("they have a common ground instance");
                assert!(variables(&common).any(|variable| variable > 2) || subsumes(&common, &ground));
                witnessed += 1;
            }
        }
        assert!(witnessed > 500);
    }

    #[test]
    fn a_variable_does_not_unify_with_a_term_that_holds_it() {
        let (p, f, x) = (Head::of_symbol(4), Head::of_symbol(2), Cell { head: Head::of_variable(0), size: 1 });
        let (left, right) = ([Cell { head: p, size: 2 }, x], [Cell { head: p, size: 3 }, Cell { head: f, size: 2 }, x]);
        assert!(common_instance(&left, &right, Side::Given).is_none());
        assert!(common_instance(&left, &right, Side::Partner).is_some());
    }
}
