//! Satisfiability of quantifier-free formulas over the integers, the reals and uninterpreted functions: CDCL(T).
//!
//! | module | job |
//! | --- | --- |
//! | `stack` | which assertions and assumptions the engine holds; collecting the rest |
//! | `encode` | formulas to clauses, bounds and nodes |
//! | `relevance` | which of those a check needs |
//! | `probe` | the bounds that all cases of a disjunction share |
//! | `theory` | propagation and explanation during the search |
//! | `integer`, `combine`, `distinct`, `structures` | turning a complete assignment into a model, or into a lemma |
//! | `spread`, `symmetry`, `ackermann`, `halving` | short cuts to a model, and to a refutation |
//! | `model`, `quantified` | reading that model |
//! | `tuning`, `statistics` | the thresholds, and the counts to tune them by |

mod ackermann;
mod affine;
mod combine;
mod distinct;
mod encode;
mod engine;
mod grounds;
mod halving;
mod integer;
mod model;
mod probe;
mod quantified;
mod relevance;
mod spread;
mod stack;
mod statistics;
mod structures;
mod symmetry;
mod table;
#[cfg(test)]
mod tests;
mod theory;
mod tuning;

use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Model, Store};
use stack::{Assertion, Stack};
pub use statistics::Statistics;
pub use structures::Steps;
use tuning::EASY_CONFLICTS;

/// An incremental solver. A new one holds no memory.
///
/// It remembers the ids of the formulas that it has seen until the scope in which it saw them is popped. So every
/// call must be given the same store, and that may be rolled back only over what is no longer remembered.
#[derive(Default)]
pub struct Solver {
    assertions: Vec<Assertion>,
    depth: usize,
    /// Built at the first check. A check that fails drops it, so nothing half done is ever used.
    stack: Option<Box<Stack>>,
    core: Vec<Formula>,
    is_under_quantifiers: bool,
    /// The counts when the stack was last dropped.
    counted: Statistics,
}

impl Solver {
    /// Adds a quantifier-free formula, until the present scope is popped. The work is left to the next check.
    pub fn assert(&mut self, formula: Formula) {
        self.assertions.push(Assertion { formula, depth: self.depth });
    }

    /// Becomes a new solver, except for its statistics.
    pub fn clear(&mut self) {
        *self = Self { counted: self.statistics(), ..Self::default() };
    }

    /// The number of open scopes.
    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn push(&mut self) {
        self.depth += 1;
    }

    /// Withdraws the assertions since the matching `push`. What was learned about the others stays.
    pub fn pop(&mut self) {
        self.depth -= 1;
        self.assertions.truncate(self.assertions.partition_point(|assertion| assertion.depth <= self.depth));
        if let Some(stack) = &mut self.stack {
            stack.pop_to(self.depth);
        }
    }

    /// Whether the assertions and the quantifier-free `assumptions` have a model.
    /// A prefix that the assumptions share with those of the last check costs nothing.
    pub fn check(&mut self, store: &Store, assumptions: &[Formula], budget: &Budget) -> Result<bool> {
        loop {
            if let Some(satisfiable) = self.check_within(store, assumptions, usize::MAX, budget)? {
                return Ok(satisfiable);
            }
        }
    }

    /// Like [`Solver::check`], but gives up with `None` after about `effort` conflicts and branchings.
    pub fn check_within(
        &mut self,
        store: &Store,
        assumptions: &[Formula],
        effort: usize,
        budget: &Budget,
    ) -> Result<Option<bool>> {
        let mut stack = self.stack.take().unwrap_or_else(|| {
            let mut stack = Box::<Stack>::default();
            stack.engine.counted = self.counted;
            stack
        });
        stack.engine.is_under_quantifiers = self.is_under_quantifiers;
        let answer = self
            .search(&mut stack, store, assumptions, effort, budget)
            .inspect_err(|_| self.counted = stack.engine.statistics())?;
        debug_assert!(stack.engine.is_well_formed());
        self.core.clear();
        self.core.extend(stack.core());
        self.stack = Some(stack);
        Ok(answer)
    }

    fn search(
        &self,
        stack: &mut Stack,
        store: &Store,
        assumptions: &[Formula],
        effort: usize,
        budget: &Budget,
    ) -> Result<Option<bool>> {
        // Probing and guidance repay their cost on hard checks, which a caller with a limit would rather give up.
        let is_patient = effort == usize::MAX;
        stack.may_probe = is_patient;
        let encoded = stack.load(store, &self.assertions, self.depth, budget)?;
        // If most of the assertions are new to the search, they are a new problem and not one more step of an old one.
        let step_end = (2 * encoded <= self.assertions.len()).then(|| stack.engine.search.variable_count());
        stack.assume(store, assumptions, budget)?;
        stack.engine.search.begin_question(is_patient, step_end);
        if let Some(satisfiable) = stack.search_and_probe_assertions(store, assumptions, budget)? {
            return Ok(Some(satisfiable));
        }
        let answer = stack.engine.solve(store, effort.min(EASY_CONFLICTS), budget)?;
        if answer.is_some() || effort <= EASY_CONFLICTS {
            return Ok(answer);
        }
        stack.break_symmetry(store, &self.assertions, budget)?;
        if let Some(satisfiable) = stack.search_and_probe_assumptions(store, budget)? {
            return Ok(Some(satisfiable));
        }
        stack.engine.solve(store, effort - EASY_CONFLICTS, budget)
    }

    /// What all its checks have done, those that failed too.
    pub fn statistics(&self) -> Statistics {
        self.stack.as_ref().map_or(self.counted, |stack| stack.engine.statistics())
    }

    /// After a check that answered no: some of its assumptions, in their order, that contradict the assertions.
    pub fn core(&self) -> &[Formula] {
        &self.core
    }

    /// After a check that answered yes, and before the next `pop`: a model of its assertions and assumptions.
    pub fn model(&self, store: &Store) -> Model {
        self.stack.as_ref().map_or_else(Model::default, |stack| stack.engine.model(store, None))
    }
}
