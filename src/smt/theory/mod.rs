//! What atoms mean: the two theories, as the Boolean search sees them.
//!
//! Here they meet only in the atoms that both know, which are equalities of numbers. Agreement on the other
//! equalities is reached when the assignment is complete, in `combine`.

mod arithmetic;
mod congruence;
mod hot;

use super::table::Scoped;
use crate::budget::Budget;
use crate::error::Result;
use crate::sat::{Lit, Source, Theory, Trail, Var};
pub use arithmetic::{Arithmetic, Atom, Relation};
pub use congruence::{Congruence, Link};

/// What the search asks of the solver for one theory.
trait TheorySolver {
    /// Opens a level of the search.
    fn push(&mut self);

    /// Undoes the latest `count` levels.
    fn pop(&mut self, count: usize);

    /// Takes in a true literal, which need not be its own, and implies what is cheap to find.
    /// Returns `false` at a conflict.
    fn assert(&mut self, literal: Lit, trail: &mut Trail, budget: &Budget) -> Result<bool>;

    /// Whether the literals that it has taken in are consistent. It may imply more.
    fn check(&mut self, trail: &mut Trail, budget: &Budget) -> Result<bool>;

    /// Appends true literals that cannot hold together, after `assert` or `check` has said so.
    fn explain_conflict(&mut self, literals: &mut Vec<Lit>);

    /// Appends the earlier literals from which it implied `literal`.
    fn explain(&mut self, literal: Lit, premises: &mut Vec<Lit>);
}

/// The numbers under which the solvers imply literals.
const ARITHMETIC: Source = 0;
const CONGRUENCE: Source = 1;

/// Both theories.
#[derive(Default)]
pub struct Theories {
    pub arithmetic: Arithmetic,
    pub congruence: Congruence,
    /// The solver that found the last conflict.
    objector: Source,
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

    #[inline]
    fn solver(&mut self, source: Source) -> &mut dyn TheorySolver {
        if source == ARITHMETIC { &mut self.arithmetic } else { &mut self.congruence }
    }

    /// Puts a question to one solver, and notes who objects if it does.
    #[inline]
    fn ask(&mut self, source: Source, question: impl FnOnce(&mut dyn TheorySolver) -> Result<bool>) -> Result<bool> {
        self.objector = source;
        question(self.solver(source))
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
        if !self.ask(CONGRUENCE, |solver| solver.check(trail, budget))? {
            return Ok(false);
        }
        while let Some(literal) = trail.next_unseen() {
            if !self.ask(CONGRUENCE, |solver| solver.assert(literal, trail, budget))?
                || !self.ask(ARITHMETIC, |solver| solver.assert(literal, trail, budget))?
            {
                return Ok(false);
            }
        }
        // The clauses are cheaper than pivots, so they go first.
        Ok(trail.has_news() || self.ask(ARITHMETIC, |solver| solver.check(trail, budget))?)
    }

    fn explain_conflict(&mut self, literals: &mut Vec<Lit>) {
        self.solver(self.objector).explain_conflict(literals);
    }

    fn explain(&mut self, literal: Lit, source: Source, premises: &mut Vec<Lit>) {
        self.solver(source).explain(literal, premises);
    }

    fn phase(&self, var: Var) -> Option<bool> {
        self.arithmetic.holds(var)
    }
}
