//! Pivoting until every variable is within its bounds.
//!
//! Pivots first follow the rules in `pricing`. If that takes long, Bland's rule takes over, which cannot cycle.

use std::cmp::Reverse;

use super::tuning::{
    BLAND_BASE, BLAND_PIVOTS_PER_VARIABLE, ENTRIES_PER_STEP, FILL_BASE, FILL_FACTOR, IDLE_WORK, OVERFILL_BASE,
    OVERFILL_FACTOR, PIVOT_WORK, WORK_PER_GRAPH_SEARCH,
};
use super::{Number, Side, Simplex, Var};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;

impl Simplex {
    /// Whether the bounds have a rational solution. If not, [`Simplex::conflict`] says why.
    pub fn check(&mut self, budget: &Budget) -> Result<bool> {
        Ok(self.crossed_at.is_none() && self.repair_all(true, budget)?)
    }

    /// If the bounds, of which none cross, have no solution: some of them, each with a positive multiplier, whose sum
    /// is a contradiction (Farkas's lemma). An upper bound counts as a lower bound on the negation.
    pub fn refutation(&mut self, budget: &Budget) -> Result<Option<Vec<(Var, Side, Int)>>> {
        // Only plain pivoting is sure to end at a row that shows the conflict.
        if self.check(budget)? || self.repair_all(false, budget)? {
            return Ok(None);
        }
        let mut broken = self.suspects.iter().filter_map(|suspect| Some((suspect.0, self.broken_side(suspect.0)?)));
        let stuck = broken.find(|&(basic, side)| self.movable(basic, side).next().is_none());
        let (basic, side) = stuck.expect("a row cannot be repaired");
        let row = self.tableau.row(basic);
        let limits = row.entries.iter().map(|e| (e.var, side.opposite().times(&e.coefficient), e.coefficient.abs()));
        Ok(Some(limits.chain([(basic, side, row.scale.clone())]).collect()))
    }

    /// Pivots until no bound is broken, or one cannot be repaired. It `may_restart` from a sparse tableau.
    pub(super) fn repair_all(&mut self, may_restart: bool, budget: &Budget) -> Result<bool> {
        let bland_threshold = self.pivots + BLAND_BASE + BLAND_PIVOTS_PER_VARIABLE * self.variables.len();
        let mut may_try_graph = may_restart;
        while let Some(&Reverse(basic)) = self.suspects.peek() {
            let Some(side) = self.broken_side(basic) else {
                self.suspects.pop();
                self.variables[basic.index()].suspect = false;
                continue;
            };
            if may_try_graph && self.is_filled() {
                (may_try_graph, self.pivot_work) = (false, 0);
                if !self.solve_differences(budget)? {
                    return Ok(false);
                }
                continue;
            }
            if may_restart && self.is_overfilled() {
                self.eliminations += 1;
                return self.check_by_elimination(budget);
            }
            let is_bland = self.pivots >= bland_threshold;
            let (basic, side, pricing) = if is_bland { None } else { self.steepest() }.unwrap_or((basic, side, 0));
            let entering = if is_bland { self.movable(basic, side).min() } else { self.cheapest(basic, side) };
            let Some((entering, coefficient)) = entering else {
                self.blame_row(basic, side);
                return Ok(false);
            };
            let work = self.repair(basic, side, entering, &coefficient.clone());
            self.pivot_work += work;
            budget.charge(1 + (work + pricing) / ENTRIES_PER_STEP)?;
        }
        Ok(true)
    }

    /// Whether pivots have made the tableau dense, at a cost beside which a search of the graph is small.
    #[inline]
    fn is_filled(&self) -> bool {
        self.tableau.entries() > FILL_BASE + FILL_FACTOR * self.size()
            && self.pivot_work > WORK_PER_GRAPH_SEARCH * self.size()
    }

    /// Whether the tableau is so dense that it is better given up. That loses the basis, which a long search needs, so
    /// the threshold doubles each time.
    #[inline]
    fn is_overfilled(&self) -> bool {
        self.tableau.entries() >> self.eliminations > OVERFILL_BASE + OVERFILL_FACTOR * self.size()
    }

    /// Makes the unknowns the non-basic variables, with the given values, which are within their bounds.
    pub(super) fn start_afresh(&mut self, value: impl Fn(Var) -> Number, budget: &Budget) -> Result<()> {
        self.tableau.clear();
        self.suspects.clear();
        for (index, variable) in self.variables.iter_mut().enumerate() {
            (variable.dormant, variable.suspect) = (!variable.definition.is_empty(), false);
            variable.value = value(Var::from_index(index));
        }
        for var in self.all() {
            if !self.is_free(var) {
                self.wake(var);
                if self.broken_side(var).is_some() {
                    self.suspect(var);
                }
            }
        }
        budget.charge(self.size() / 8)
    }

    /// The side on which `var` is out of its bounds.
    #[inline]
    pub(super) fn broken_side(&self, var: Var) -> Option<Side> {
        self.variables[var.index()].broken_side()
    }

    /// Records that `basic` is beyond `side` although every variable in its row is at its most helpful bound.
    fn blame_row(&mut self, basic: Var, side: Side) {
        let mut conflict = std::mem::take(&mut self.conflict);
        let entries = self.tableau.row(basic).entries.iter();
        let limits = entries.map(|entry| self.bound(entry.var, side.opposite().times(&entry.coefficient)));
        conflict.clear();
        conflict.extend(limits.chain([self.bound(basic, side)]).flatten().map(|bound| bound.reason));
        self.conflict = conflict;
    }

    /// Moves `basic` to its bound by way of `entering`, and exchanges the two. Returns the work done.
    fn repair(&mut self, basic: Var, side: Side, entering: Var, coefficient: &Int) -> usize {
        let target = &self.bound(basic, side).expect("the bound is broken").value;
        let step = (target - &self.variables[basic.index()].value).scaled(&self.tableau.row(basic).scale, coefficient);
        self.shift(entering, &step, PIVOT_WORK);
        self.suspect(entering);
        self.pivots += 1;
        self.tableau.pivot(basic, entering)
    }

    /// Gives the non-basic `var` a new value.
    pub(super) fn assign(&mut self, var: Var, value: &Number) {
        let step = value - &self.variables[var.index()].value;
        self.shift(var, &step, 1);
    }

    /// Adds `step` to the non-basic `var`, and charges `work` to each idle row in which it occurs.
    fn shift(&mut self, var: Var, step: &Number, work: u8) {
        self.variables[var.index()].value.add_scaled(step, &Int::ONE, &Int::ONE);
        self.tableau.tidy_column(var);
        for cell in self.tableau.column(var) {
            let basic = &mut self.variables[cell.basic.index()];
            if matches!(basic.bounds, [None, None]) && !basic.definition.is_empty() {
                basic.idle_work += work;
                if basic.idle_work > IDLE_WORK {
                    self.idle.push(cell.basic);
                    continue;
                }
            }
            basic.value.add_scaled(step, self.tableau.coefficient(cell), &self.tableau.row(cell.basic).scale);
            if !basic.suspect && basic.broken_side().is_some() {
                basic.suspect = true;
                self.suspects.push(Reverse(cell.basic));
            }
        }
        while let Some(sum) = self.idle.pop() {
            self.retire(sum);
        }
    }

    #[inline]
    pub(super) fn suspect(&mut self, var: Var) {
        if !std::mem::replace(&mut self.variables[var.index()].suspect, true) {
            self.suspects.push(Reverse(var));
        }
    }
}
