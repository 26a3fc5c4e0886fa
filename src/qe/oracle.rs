//! The solver, for optional work: it gives up after a counted effort, so results stay deterministic.

use crate::budget::Budget;
use crate::error::Result;
use crate::smt::Solver;
use crate::term::{Evaluator, Formula, Store};

/// Conflicts and branchings allowed for one question.
const EFFORT_PER_QUESTION: usize = 200;

/// An allowance of the budget's effort: the steps that are charged to it.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    pub budget: &'a Budget,
    last_step: usize,
}

impl<'a> Effort<'a> {
    pub fn new(budget: &'a Budget, steps: usize) -> Self {
        Self { budget, last_step: budget.effort().saturating_add(steps) }
    }

    /// The one of two allowances that ends first.
    pub fn min(self, other: Effort) -> Self {
        Self { last_step: self.last_step.min(other.last_step), ..self }
    }

    /// This allowance, but no more than `steps` from now.
    pub fn at_most(self, steps: usize) -> Self {
        self.min(Self::new(self.budget, steps))
    }

    pub fn is_unlimited(self) -> bool {
        self.last_step == usize::MAX
    }

    pub fn is_spent(self) -> bool {
        self.budget.effort() >= self.last_step
    }
}

/// Answers questions about what is consistent with some facts.
pub struct Oracle<'a> {
    solver: Solver,
    pub effort: Effort<'a>,
}

impl<'a> Oracle<'a> {
    pub fn new(facts: &[Formula], effort: Effort<'a>) -> Self {
        let mut oracle = Self { solver: Solver::default(), effort };
        facts.iter().for_each(|&fact| oracle.assert(fact));
        oracle
    }

    pub fn assert(&mut self, fact: Formula) {
        self.solver.assert(fact);
    }

    /// Whether `assumptions` can hold, or `None` if that takes too much effort to tell.
    pub fn allows(&mut self, store: &Store, assumptions: &[Formula]) -> Result<Option<bool>> {
        if self.effort.is_spent() {
            return Ok(None);
        }
        self.effort.budget.charge(1 + assumptions.len() / 8)?;
        self.solver.check_within(store, assumptions, EFFORT_PER_QUESTION, self.effort.budget)
    }

    /// Whether `assumptions` are shown to be impossible.
    pub fn refutes(&mut self, store: &Store, assumptions: &[Formula]) -> Result<bool> {
        Ok(self.allows(store, assumptions)? == Some(false))
    }

    /// Assumptions that were enough for the last refutation.
    pub fn core(&self) -> &[Formula] {
        self.solver.core()
    }

    /// The model of the last assumptions that could hold.
    pub fn model(&mut self, store: &Store) -> Evaluator {
        Evaluator::new(self.solver.model(store))
    }
}
