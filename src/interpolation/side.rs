//! One side of an interpolation: its solver, and the models that this has found.

use super::tuning::CONFLICTS_PER_LOOK;
use crate::error::Result;
use crate::qe::Effort;
use crate::smt::Solver;
use crate::term::{Evaluator, Formula, Store};

/// The place of the side that implies the interpolant, and of the side that contradicts it.
pub const A: usize = 0;
pub const B: usize = 1;

pub fn other(side: usize) -> usize {
    1 - side
}

/// A model of a side, with what has been worked out about it.
pub struct Point {
    pub model: Evaluator,
    /// Literals that hold in the model and imply the side.
    pub implicant: Option<Vec<Formula>>,
    /// Literals over the shared symbols that hold in the model and contradict the other side. The inner `None` says
    /// that a variable is stuck.
    pub projection: Option<Option<Vec<Formula>>>,
}

pub struct Side {
    pub formula: Formula,
    pub solver: Solver,
    pub points: Vec<Point>,
}

impl Side {
    pub fn new(formula: Formula) -> Self {
        let mut solver = Solver::default();
        solver.assert(formula);
        Self { formula, solver, points: Vec::new() }
    }

    /// Whether `assumptions` can hold, in which case the last point shows it. `None` if the effort is spent first.
    pub fn allows(&mut self, store: &Store, assumptions: &[Formula], effort: Effort) -> Result<Option<bool>> {
        let conflicts = if effort.is_unlimited() { usize::MAX } else { CONFLICTS_PER_LOOK };
        while !effort.is_spent() {
            effort.budget.charge(1 + assumptions.len() / 8)?;
            let Some(is_possible) = self.solver.check_within(store, assumptions, conflicts, effort.budget)? else {
                continue;
            };
            if is_possible {
                effort.budget.charge(store.term_count() / 16)?;
                let model = Evaluator::new(self.solver.model(store));
                self.points.push(Point { model, implicant: None, projection: None });
            }
            return Ok(Some(is_possible));
        }
        Ok(None)
    }

    /// Whether `assumptions` are shown to be impossible. The known points are asked before the solver.
    pub fn refutes(&mut self, store: &Store, assumptions: &[Formula], effort: Effort) -> Result<bool> {
        if effort.is_spent() {
            return Ok(false);
        }
        for point in self.points.iter_mut().rev() {
            effort.budget.tick()?;
            if assumptions.iter().rev().all(|&assumption| point.model.holds(store, assumption)) {
                return Ok(false);
            }
        }
        effort.budget.charge(self.points.len() / 8)?;
        Ok(self.allows(store, assumptions, effort)? == Some(false))
    }
}
