//! Probing: deriving, before the search, the bounds that hold whichever way a disjunction goes.
//!
//! The simplex sees only the cases that the search has chosen, so it refutes `n` steps of "add 1 or 2" one path at a
//! time. A *split* is a list of literals of which one must hold: a clause, or the guards of an `ite`. Probing supposes
//! each in turn, and keeps what all of them imply (constructive disjunction; Van Hentenryck, Saraswat and Deville
//! 1998). The resulting ranges are propagated through sums, and so reach the next split.
//!
//! All that it derives follows from the premises, so it may stop anywhere, and does when its allowance is spent.

mod equalities;
mod hull;
mod range;
mod ranges;
mod run;
#[cfg(test)]
mod tests;

use smallvec::SmallVec;

use super::engine::Engine;
use super::table::{Scoped, Table};
use super::theory::{Atom, Relation};
use super::tuning::{
    FEWEST_PROBED_VARIABLES, LARGEST_SPLIT, PROBING_BASE_STEPS, PROBING_STEPS_PER_VARIABLE, QUICK_STEPS_PER_VARIABLE,
};
use crate::budget::Budget;
use crate::error::Result;
use crate::sat::Lit;
use crate::simplex::{Side, Simplex};
use ranges::Ranges;
use run::Findings;

/// Literals of which at least one holds.
type Split = SmallVec<[Lit; 4]>;

/// How hard a run of probing tries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Care {
    /// It gives up, and leaves no trace, unless the splits are as simple as those of a counter.
    Quick,
    /// It keeps what it has found when its allowance is spent.
    Thorough,
}

/// How much of the engine probing has seen.
#[derive(Clone, Copy, Default)]
struct Progress {
    splits: usize,
    variables: usize,
    /// Whether there is anything that the simplex alone would miss: a split or a quotient.
    is_needed: bool,
}

/// The state when a scope was opened.
struct Scope {
    progress: Progress,
    splits: usize,
    ranges: usize,
    integers: usize,
}

/// The splits that the encoder has met, and the ranges that follow from the assertions.
#[derive(Default)]
pub struct Probing {
    /// Each with the literal under which it holds.
    splits: Vec<(Lit, Split)>,
    /// The split that holds when the literal of a gate does.
    gates: Table<Lit, Split>,
    ranges: Ranges,
    progress: Progress,
    scopes: Vec<Scope>,
}

impl Probing {
    /// Notes that one of `cases` holds whenever `guard` does.
    pub fn add_split(&mut self, guard: Lit, cases: &[Lit]) {
        if (2..=LARGEST_SPLIT).contains(&cases.len()) {
            self.splits.push((guard, cases.into()));
            self.progress.is_needed = true;
        }
    }

    /// Notes that one of `cases` holds whenever the new literal `gate` does. It is probed only where that is so.
    pub fn add_gate(&mut self, gate: Lit, cases: &[Lit]) {
        if cases.len() <= LARGEST_SPLIT {
            self.gates.insert(gate, cases.into());
        }
    }

    pub fn is_gate(&self, literal: Lit) -> bool {
        self.gates.get(&literal).is_some()
    }

    /// Notes that there is a quotient, whose bounds are worth rounding.
    pub fn add_quotient(&mut self) {
        self.progress.is_needed = true;
    }

    pub fn open_scope(&mut self, simplex: &Simplex) {
        let (splits, ranges, integers) = (self.splits.len(), self.ranges.mark(), simplex.variable_count());
        self.scopes.push(Scope { progress: self.progress, splits, ranges, integers });
        self.gates.open_scope();
    }

    /// Closes the latest scope, before `simplex` loses its variables.
    pub fn close_scope(&mut self, simplex: &Simplex) {
        let scope = self.scopes.pop().expect("a scope is open");
        self.progress = scope.progress;
        self.splits.truncate(scope.splits);
        self.ranges.undo(scope.ranges);
        self.ranges.truncate(simplex, scope.integers);
        self.gates.close_scope();
    }
}

impl Engine {
    /// Whether probing could be worth its cost.
    pub(super) fn wants_probing(&self) -> bool {
        self.probing.progress.is_needed && self.search.variable_count() >= FEWEST_PROBED_VARIABLES
    }

    /// Probes what is new. The assumptions of the search must hold whenever `guard` does, and until this scope closes.
    /// Returns `false` if it gives up.
    pub(super) fn probe_assertions(&mut self, guard: Lit, care: Care, budget: &Budget) -> Result<bool> {
        let Some(findings) = self.probe(self.probing.progress, care, budget)? else { return Ok(false) };
        self.state(guard, findings, budget)?;
        let (splits, variables) = (self.probing.splits.len(), self.search.variable_count());
        self.probing.progress = Progress { splits, variables, is_needed: true };
        Ok(true)
    }

    /// Probes everything under the assumptions of the search. Unless it gives up, it returns a new literal that implies
    /// what was found, which may be assumed along with them.
    pub(super) fn probe_assumptions(&mut self, care: Care, budget: &Budget) -> Result<Option<Lit>> {
        let mark = self.probing.ranges.mark();
        let Some(findings) = self.probe(Progress::default(), care, budget)? else { return Ok(None) };
        let selector = self.search.add_variable().is(true);
        self.require(selector);
        self.state(selector, findings, budget)?;
        self.probing.ranges.undo(mark);
        Ok(Some(selector))
    }

    fn probe(&mut self, seen: Progress, care: Care, budget: &Budget) -> Result<Option<Findings>> {
        let rate = if care == Care::Quick { QUICK_STEPS_PER_VARIABLE } else { PROBING_STEPS_PER_VARIABLE };
        let allowance = PROBING_BASE_STEPS + rate * (self.search.variable_count() - seen.variables);
        self.search.restart(&mut self.theories);
        run::run(self, seen, care, allowance, budget)
    }

    /// Adds clauses by which `guard` implies `findings`.
    fn state(&mut self, guard: Lit, findings: Findings, budget: &Budget) -> Result<()> {
        let Findings::Consequences { mut literals, bounds } = findings else {
            self.add_clause(&[!guard]);
            return Ok(());
        };
        for (var, side) in bounds {
            budget.charge(1)?;
            let end = self.probing.ranges.get(var).end(side).expect("the bound was found");
            let value =
                if side == Side::Lower { self.theories.arithmetic.inward(var, end, Side::Upper) } else { end.clone() };
            literals.push(
                self.atom(Atom { var, relation: Relation::AtMost, value }, budget)?.negated_if(side == Side::Lower),
            );
        }
        self.counted.probed_facts += literals.len();
        for literal in literals {
            self.require(literal);
            self.add_clause(&[!guard, literal]);
        }
        Ok(())
    }
}
