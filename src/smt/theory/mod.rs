//! What atoms mean: the two theories, as the Boolean search sees them.
//!
//! Here they meet only in the atoms that both know, which are equalities of integers. Agreement on the other
//! equalities is reached when the assignment is complete, in `combine`.

mod arithmetic;
mod congruence;
mod hot;

use super::table::Scoped;
use crate::budget::Budget;
use crate::error::Result;
use crate::sat::{Lit, Theory, Trail, Var};
pub use arithmetic::{Arithmetic, Atom, Relation};
pub use congruence::{Congruence, Link};

/// Both theories.
#[derive(Default)]
pub struct Theories {
    pub arithmetic: Arithmetic,
    pub congruence: Congruence,
}

impl Theories {
    /// After the search has closed a scope, forgets the atoms of the variables from `count` on, and their terms.
    pub fn close_scope(&mut self, count: usize) {
        self.arithmetic.truncate(count);
        self.arithmetic.close_scope();
        self.congruence.truncate(count);
    }

    /// Notes that the search has opened a scope.
    pub fn open_scope(&mut self) {
        self.arithmetic.open_scope();
    }
}

impl Theory for Theories {
    fn push(&mut self) {
        self.arithmetic.push();
        self.congruence.push();
    }

    fn pop(&mut self, scopes: usize) {
        self.arithmetic.pop(scopes);
        self.congruence.pop(scopes);
    }

    fn propagate(&mut self, trail: &mut Trail, budget: &Budget) -> Result<bool> {
        self.congruence.renew_watches(trail);
        self.congruence.imply(trail);
        while let Some(literal) = trail.next_unseen() {
            let is_own = trail.is_implied(literal) && !self.arithmetic.has_implied(literal);
            if !self.congruence.assert(literal, is_own, budget)? {
                return Ok(false);
            }
            if !self.arithmetic.assert(literal, trail) {
                return Ok(false);
            }
            self.congruence.imply(trail);
        }
        // The clauses are cheaper than pivots, so they go first.
        Ok(trail.has_news() || self.arithmetic.check(trail, budget)?)
    }

    fn explain_conflict(&mut self, literals: &mut Vec<Lit>) {
        if !self.congruence.explain_conflict(literals) {
            self.arithmetic.explain_conflict(literals);
        }
    }

    fn explain(&mut self, literal: Lit, premises: &mut Vec<Lit>) {
        if !self.arithmetic.explain(literal, premises) {
            self.congruence.explain(literal, premises);
        }
    }

    fn phase(&self, var: Var) -> Option<bool> {
        self.arithmetic.holds(var)
    }
}
