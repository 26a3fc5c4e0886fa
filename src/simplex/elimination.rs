//! A check that first eliminates the unknowns without bounds, for when their rows have filled the tableau.
//!
//! Along `x1 = x0 + u0`, `x2 = x1 + u1` and so on, the row of each `x` comes to hold all the `u` before it. But an
//! unknown without bounds never leaves the basis, so its row is needed only for its value. Here that row is set aside
//! as soon as it is made, as in a sparse LU factorization, and the values are found by back-substitution at the end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::tuning::ENTRIES_PER_STEP;
use super::{Number, Row, Simplex, Var};
use crate::budget::Budget;
use crate::error::Result;

impl Simplex {
    /// Like [`Simplex::check`], with no crossed bounds. It leaves the unknowns non-basic, so the tableau is sparse.
    pub(super) fn check_by_elimination(&mut self, budget: &Budget) -> Result<bool> {
        let clamped = |var: Var| match self.broken_side(var).and_then(|side| self.bound(var, side)) {
            Some(bound) => bound.value.clone(),
            None => self.variables[var.index()].value.clone(),
        };
        let mut values: Vec<Number> = self.all().map(clamped).collect();
        self.start_afresh(|var| values[var.index()].clone(), budget)?;
        let eliminated = self.eliminate_free_unknowns(budget)?;
        let feasible = self.repair_all(false, budget)?;
        if feasible {
            values = self.variables.iter().map(|variable| variable.value.clone()).collect();
            for (var, Row { scale, entries }) in eliminated.iter().rev() {
                budget.charge(1 + entries.len() / ENTRIES_PER_STEP)?;
                let mut value = Number::ZERO;
                entries
                    .iter()
                    .for_each(|entry| value.add_scaled(&values[entry.var.index()], &entry.coefficient, scale));
                values[var.index()] = value;
            }
        }
        self.start_afresh(|var| values[var.index()].clone(), budget)?;
        Ok(feasible)
    }

    /// Solves for each unknown without bounds and takes its row out, those that add the fewest entries first
    /// (Markowitz 1957). Returns the rows in that order.
    fn eliminate_free_unknowns(&mut self, budget: &Budget) -> Result<Vec<(Var, Row)>> {
        let free = self.all().filter(|&var| self.is_free(var) && self.definition(var).is_empty());
        let (mut queue, mut eliminated): (BinaryHeap<_>, _) = (free.map(|var| Reverse((0, var))).collect(), Vec::new());
        while let Some(Reverse((expected_cost, var))) = queue.pop() {
            budget.charge(1 + self.tableau.column_length(var) / ENTRIES_PER_STEP)?;
            let rows = self.tableau.column(var).map(|cell| (self.tableau.row(cell.basic).entries.len(), cell.basic));
            let Some((length, leaving)) = rows.clone().min() else { continue };
            let cost = rows.filter(|row| row.1 != leaving).map(|(other, _)| other + length).sum::<usize>();
            if cost > expected_cost {
                queue.push(Reverse((cost, var)));
                continue;
            }
            budget.charge(self.tableau.pivot(leaving, var) / ENTRIES_PER_STEP)?;
            self.pivots += 1;
            eliminated.push((var, self.tableau.row(var).clone()));
            self.tableau.remove_row(var);
            if let Some(bound) = self.broken_side(leaving).and_then(|side| self.bound(leaving, side)) {
                self.assign(leaving, &bound.value.clone());
            }
        }
        Ok(eliminated)
    }
}
