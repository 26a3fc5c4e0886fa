//! Conflict-driven clause learning, under assumptions and modulo a [`Theory`].
//!
//! The search assigns only the variables that the caller has made *active*, so the caller must be able to extend an
//! assignment of those to the rest. It hands control back at each restart and each complete assignment; the caller
//! may then add variables and clauses, and resume from the same trail. Assumption `i` is the decision of level `i + 1`,
//! so the levels of a prefix that two calls share stay in place.
//!
//! A scope owns the variables made in it. Closing it drops them and every clause that mentions them, and keeps the
//! other clauses: a clause that is to hold only within a scope must mention one of its variables.

mod clauses;
mod guide;
mod learn;
mod literal;
mod order;
mod schedule;
mod suppose;
#[cfg(test)]
mod tests;
mod trail;
mod tuning;

use std::cmp::Reverse;

use smallvec::SmallVec;

use crate::budget::Budget;
use crate::error::Result;
use clauses::{ClauseId, Clauses, Kind};
use guide::Guide;
use learn::Analysis;
pub use literal::{Lit, Var};
use order::Order;
use schedule::Schedule;
use trail::Reason;
pub use trail::{Source, Trail};
use tuning::{PROPAGATIONS_PER_STEP, STEPS_PER_CONFLICT};

/// What gives some variables a meaning. It has one scope for each scope and each level of the search.
pub trait Theory {
    fn push(&mut self);

    fn pop(&mut self, scopes: usize);

    /// Takes in the unseen literals of `trail`, and implies others. Returns whether they seem consistent.
    fn propagate(&mut self, trail: &mut Trail, budget: &Budget) -> Result<bool>;

    /// Appends true literals that cannot hold together, after `propagate` has said so.
    fn explain_conflict(&mut self, literals: &mut Vec<Lit>);

    /// Appends the earlier literals from which `source` implied `literal`.
    fn explain(&mut self, literal: Lit, source: Source, premises: &mut Vec<Lit>);

    /// The value of `var` that suits it best, if it cares.
    fn phase(&self, var: Var) -> Option<bool>;
}

/// The theory in which nothing has a meaning.
pub struct Pure;

impl Theory for Pure {
    fn push(&mut self) {}
    fn pop(&mut self, _: usize) {}
    fn propagate(&mut self, _: &mut Trail, _: &Budget) -> Result<bool> {
        Ok(true)
    }
    fn explain_conflict(&mut self, _: &mut Vec<Lit>) {}
    fn explain(&mut self, _: Lit, _: Source, _: &mut Vec<Lit>) {}
    fn phase(&self, _: Var) -> Option<bool> {
        None
    }
}

/// Why the search stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Every active variable that is not passive has a value, and neither a clause nor the theory objects.
    Complete,
    /// The assumptions in [`Search::core`] cannot hold together.
    Refuted,
    /// It restarted, or reached its limit of conflicts.
    Paused,
}

/// How often the search has done each thing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub decisions: usize,
    /// The literals whose clauses were visited.
    pub propagations: usize,
    pub conflicts: usize,
    pub restarts: usize,
}

/// The sizes of things when a scope was opened.
#[derive(Debug)]
struct Scope {
    variables: usize,
    clauses: ClauseId,
    trail: usize,
    reported: usize,
}

/// Clauses, and the state of the search for an assignment.
#[derive(Debug)]
pub struct Search {
    trail: Trail,
    clauses: Clauses,
    order: Order,
    analysis: Analysis,
    schedule: Schedule,
    guide: Guide,
    scopes: Vec<Scope>,
    assumptions: Vec<Lit>,
    core: Vec<usize>,
    counts: Counts,
    /// Whether the clauses are unsatisfiable without any assumption.
    refuted: bool,
}

impl Default for Search {
    fn default() -> Self {
        let mut search = Self {
            trail: Trail::default(),
            clauses: Clauses::default(),
            order: Order::default(),
            analysis: Analysis::default(),
            schedule: Schedule::default(),
            guide: Guide::default(),
            scopes: Vec::new(),
            assumptions: Vec::new(),
            core: Vec::new(),
            counts: Counts::default(),
            refuted: false,
        };
        search.add_variable();
        search.trail.assign(Lit::TRUE, Reason::None);
        search
    }
}

impl Search {
    #[inline]
    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    pub fn variable_count(&self) -> usize {
        self.trail.statuses.len()
    }

    /// The conflicts so far.
    pub fn conflicts(&self) -> usize {
        self.counts.conflicts
    }

    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// The places of the assumptions to blame, after [`Outcome::Refuted`].
    pub fn core(&self) -> &[usize] {
        &self.core
    }

    /// Whether the invariants of its parts hold. It takes time in proportion to the clauses.
    pub fn is_well_formed(&self) -> bool {
        self.trail.is_well_formed() && self.clauses.is_well_formed() && self.order.is_well_formed()
    }

    /// A new variable, inactive.
    pub fn add_variable(&mut self) -> Var {
        self.clauses.add_variable();
        self.order.add_variable();
        self.trail.add_variable()
    }

    #[inline]
    pub fn set_active(&mut self, var: Var, active: bool) {
        self.trail.statuses[var.index()].active = active;
        self.enlist(var);
    }

    /// Says whether `var` is left without a value unless propagation gives it one. Its given clauses must be
    /// binary, and have it positively.
    #[inline]
    pub fn set_passive(&mut self, var: Var, passive: bool) {
        self.trail.statuses[var.index()].passive = passive;
        self.enlist(var);
    }

    #[inline]
    fn enlist(&mut self, var: Var) {
        if self.trail.is_open(var) {
            self.order.insert(var);
        }
    }

    /// Has the search decide `literal` soon, unless the theory prefers its negation.
    pub fn suggest(&mut self, literal: Lit) {
        self.trail.statuses[literal.var().index()].phase = literal.is_positive();
        self.order.bump(literal.var());
    }

    /// Adds a clause, backtracking as far as that takes.
    pub fn add_clause(&mut self, theory: &mut impl Theory, literals: &[Lit]) {
        self.insert(theory, literals, Kind::Given);
    }

    /// Adds a clause that follows from the others and the theory, and so may be forgotten.
    pub fn add_lemma(&mut self, theory: &mut impl Theory, literals: &[Lit]) {
        self.insert(theory, literals, Kind::Learned { glue: 1 });
    }

    fn insert(&mut self, theory: &mut impl Theory, literals: &[Lit], kind: Kind) {
        let Some(mut clause) = self.simplified(literals) else { return };
        if self.trail.level() > 0 {
            let falsified_at = |l: Lit| if self.trail.is_false(l) { self.trail.level_of(l) } else { usize::MAX };
            clause.sort_by_key(|&literal| Reverse(falsified_at(literal)));
        }
        match *clause {
            [] => self.refuted = true,
            [unit] => {
                self.backtrack(theory, 0);
                self.trail.assign(unit, Reason::None);
            }
            [first, second, ..] => {
                let id = self.clauses.add(&clause, kind, self.counts.conflicts as u32);
                let level = self.trail.level_of(second);
                if self.trail.is_false(first) && self.trail.level_of(first) == level {
                    self.backtrack(theory, level - 1);
                } else if self.trail.is_false(second) {
                    if self.trail.is_false(first) {
                        self.backtrack(theory, level);
                    }
                    if !self.trail.is_true(first) {
                        self.trail.assign(first, Reason::Clause(id));
                    }
                }
            }
        }
    }

    /// The clause without repeats and literals that are false for ever, or `None` if it is true for ever.
    fn simplified(&self, literals: &[Lit]) -> Option<SmallVec<[Lit; 8]>> {
        let mut clause = SmallVec::<[Lit; 8]>::new();
        for &literal in literals {
            match self.trail.value(literal).filter(|_| self.trail.level_of(literal) == 0) {
                Some(true) => return None,
                Some(false) => {}
                None => clause.push(literal),
            }
        }
        clause.sort_unstable();
        clause.dedup();
        clause.windows(2).all(|pair| pair[0] != !pair[1]).then_some(clause)
    }

    /// Learns that these true literals cannot hold together.
    pub fn reject(&mut self, theory: &mut impl Theory, literals: &[Lit]) {
        let conflict = self.explanation(|clause| clause.extend_from_slice(literals));
        self.learn(theory, conflict);
    }

    /// Undoes the levels above `level`.
    #[inline]
    pub fn backtrack(&mut self, theory: &mut impl Theory, level: usize) {
        if level < self.trail.level() {
            theory.pop(self.trail.level() - level);
            self.trail.backtrack(level, |var| {
                self.order.insert(var);
                self.guide.reopen(var);
            });
        }
    }

    /// Undoes the decisions, but not the assumptions.
    pub fn restart(&mut self, theory: &mut impl Theory) {
        self.backtrack(theory, self.assumptions.len());
    }

    /// Replaces the assumptions.
    pub fn assume(&mut self, theory: &mut impl Theory, assumptions: impl Iterator<Item = Lit> + Clone) {
        let shared = self.assumptions.iter().zip(assumptions.clone()).take_while(|(old, new)| *old == new).count();
        self.backtrack(theory, shared);
        self.assumptions.truncate(shared);
        self.assumptions.extend(assumptions.skip(shared));
        self.schedule.clearings = 0;
    }

    /// Opens a scope. What holds outside it is propagated first, so that this is not undone with the scope.
    pub fn push(&mut self, theory: &mut impl Theory, budget: &Budget) -> Result<()> {
        self.backtrack(theory, 0);
        self.refuted = self.refuted || self.propagate(theory, budget)?.is_some();
        let (trail, reported) = (self.trail.literals.len(), self.trail.reported);
        self.scopes.push(Scope { variables: self.variable_count(), clauses: self.clauses.end(), trail, reported });
        theory.push();
        Ok(())
    }

    /// Closes the latest scope.
    pub fn pop(&mut self, theory: &mut impl Theory) {
        let scope = self.scopes.pop().expect("a scope is open");
        self.backtrack(theory, 0);
        theory.pop(1);
        self.assumptions.clear();
        self.clauses.truncate(scope.variables, scope.clauses);
        self.order.truncate(scope.variables);
        self.guide.truncate(scope.variables);
        self.trail.truncate(scope.variables, scope.trail);
        self.trail.reported = scope.reported;
    }

    /// Searches on from the current trail, pausing at the latest when [`Search::conflicts`] passes `limit`.
    pub fn run(&mut self, theory: &mut impl Theory, limit: usize, budget: &Budget) -> Result<Outcome> {
        self.run_until(theory, limit, usize::MAX, budget)
    }

    /// Like [`Search::run`], and also pauses when [`Budget::effort`] passes `deadline`.
    pub fn run_until(
        &mut self,
        theory: &mut impl Theory,
        limit: usize,
        deadline: usize,
        budget: &Budget,
    ) -> Result<Outcome> {
        self.core.clear();
        self.tidy();
        while !self.refuted {
            if let Some(conflict) = self.propagate(theory, budget)? {
                self.learn(theory, conflict);
                self.tidy();
                budget.charge(STEPS_PER_CONFLICT)?;
            } else if let Some(&assumption) = self.assumptions.get(self.trail.level()) {
                if self.trail.is_false(assumption) {
                    self.find_core(theory, self.trail.level());
                    break;
                }
                self.decide(theory, assumption);
            } else if self.counts.conflicts > limit
                || budget.effort() > deadline
                || self.changes_turn()
                || self.schedule.restarts()
            {
                self.counts.restarts += 1;
                self.restart(theory);
                return Ok(Outcome::Paused);
            } else if let Some(literal) = self.replay().or_else(|| self.choose(theory)) {
                self.counts.decisions += 1;
                self.decide(theory, literal);
            } else {
                self.remember_assignment();
                return Ok(Outcome::Complete);
            }
        }
        Ok(Outcome::Refuted)
    }

    /// Propagates through clauses and theory in turn. Returns a clause that is false, if it meets one.
    fn propagate(&mut self, theory: &mut impl Theory, budget: &Budget) -> Result<Option<ClauseId>> {
        loop {
            let start = self.trail.propagated;
            let conflict = self.clauses.propagate(&mut self.trail);
            self.counts.propagations += self.trail.propagated - start;
            if conflict.is_some() {
                return Ok(conflict);
            }
            budget.charge(1 + (self.trail.propagated - start) / PROPAGATIONS_PER_STEP)?;
            if !theory.propagate(&mut self.trail, budget)? {
                return Ok(Some(self.explanation(|literals| theory.explain_conflict(literals))));
            }
            if !self.trail.has_news() {
                return Ok(None);
            }
        }
    }

    fn choose(&mut self, theory: &impl Theory) -> Option<Lit> {
        loop {
            let var = self.order.pop()?;
            if !self.trail.is_open(var) {
                continue;
            }
            if !self.trail.is_passive(var) {
                return Some(var.is(theory.phase(var).unwrap_or(self.trail.statuses[var.index()].phase)));
            }
            // Propagation passed it over if it was inactive at the time.
            if self.clauses.is_forced(var.is(true), &self.trail) {
                return Some(var.is(true));
            }
        }
    }

    /// Opens a level in which `literal` is true.
    fn decide(&mut self, theory: &mut impl Theory, literal: Lit) {
        theory.push();
        self.trail.level_starts.push(self.trail.literals.len());
        if !self.trail.is_true(literal) {
            self.trail.assign(literal, Reason::None);
        }
    }
}
