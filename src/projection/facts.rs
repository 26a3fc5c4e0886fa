//! Literals that are taken for granted, and the literals that they plainly decide.
//!
//! It is far cheaper than the solver, and incomplete: comparisons are weighed over the rationals, an application is an
//! unknown like any other, and a disequality decides only itself.

use rustc_hash::{FxHashMap, FxHashSet};

use super::relaxation::{Bounds, Relaxation};
use super::{Constraint, Row};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;
use crate::term::{Formula, Node, Store, Sum, Term};

/// A stack of sets of literals.
#[derive(Default)]
pub struct Facts {
    relaxation: Relaxation,
    literals: FxHashSet<Formula>,
    /// The summands of the comparisons. A sum with any other can have any value.
    summands: FxHashSet<Term>,
    /// The terms that equal a constructor without fields, and that constructor.
    constants: FxHashMap<Term, Term>,
    /// What has been added to those three, oldest first.
    trail: Vec<Entry>,
    depth: usize,
}

enum Entry {
    Literal(Formula),
    Summand(Term),
    Constant(Term),
}

impl Facts {
    /// Runs `job`, and then forgets what it has assumed.
    pub fn scoped<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        let length = self.trail.len();
        self.relaxation.push();
        self.depth += 1;
        let result = job(self);
        self.depth -= 1;
        self.relaxation.pop();
        for entry in self.trail.drain(length..) {
            match entry {
                Entry::Literal(literal) => _ = self.literals.remove(&literal),
                Entry::Summand(term) => _ = self.summands.remove(&term),
                Entry::Constant(term) => _ = self.constants.remove(&term),
            }
        }
        result
    }

    /// The number of open scopes.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Takes `literals` for granted. Returns false if they are found to clash, with each other or with earlier ones.
    pub fn assume(&mut self, store: &Store, literals: &[Formula], budget: &Budget) -> Result<bool> {
        budget.charge(literals.len())?;
        for &literal in literals {
            if self.look_up(store, literal) == Some(false) {
                return Ok(false);
            }
            self.trail.extend(self.literals.insert(literal).then_some(Entry::Literal(literal)));
            if let Some(Row { sum, range }) = Row::of_comparison(store, literal) {
                self.confine(store, sum, &range);
            } else if let Some(Constraint { sum, interval }) = Constraint::of_real(store, literal) {
                self.confine(store, sum, &interval);
            } else if let Some((term, constant)) = as_test(store, literal).filter(|_| !literal.is_negated()) {
                self.trail.extend(self.constants.insert(term, constant).is_none().then_some(Entry::Constant(term)));
            }
        }
        self.relaxation.is_possible(budget)
    }

    fn confine(&mut self, store: &Store, sum: Sum, bounds: &impl Bounds) {
        for &(term, _) in store.monomials(sum) {
            self.trail.extend(self.summands.insert(term).then_some(Entry::Summand(term)));
        }
        let var = self.relaxation.variable(store, sum);
        self.relaxation.restrict(var, bounds);
    }

    /// The literals that are taken for granted, oldest first.
    pub fn literals(&self) -> Vec<Formula> {
        let literal = |entry: &Entry| if let Entry::Literal(literal) = *entry { Some(literal) } else { None };
        self.trail.iter().filter_map(literal).collect()
    }

    /// `literal`, or the constant that the facts make it.
    pub fn decide(&mut self, store: &Store, literal: Formula, budget: &Budget) -> Result<Formula> {
        let atom = literal.positive();
        let is_confined = |sum| store.monomials(sum).iter().all(|monomial| self.summands.contains(&monomial.0));
        let holds = match self.look_up(store, atom) {
            None if store.node(atom).any_sum().is_some_and(is_confined) => {
                if let Some(Row { sum, range }) = Row::of_comparison(store, atom) {
                    self.compare(store, sum, &range, budget)?
                } else if let Some(Constraint { sum, interval }) = Constraint::of_real(store, atom) {
                    self.compare(store, sum, &interval, budget)?
                } else {
                    None
                }
            }
            known => known,
        };
        Ok(holds.map_or(literal, |holds| Formula::from(holds).negate_if(literal.is_negated())))
    }

    /// The only value that the facts leave to the integer `variable`, if they leave one.
    pub fn value(&mut self, store: &Store, variable: Term, budget: &Budget) -> Result<Option<Int>> {
        if !self.summands.contains(&variable) {
            return Ok(None);
        }
        let var = self.relaxation.term(store, variable);
        self.relaxation.only_value(var, budget)
    }

    /// Whether `literal` holds, if that takes no arithmetic to tell.
    fn look_up(&self, store: &Store, literal: Formula) -> Option<bool> {
        if let Some(holds) = [true, false].into_iter().find(|holds| self.literals.contains(&literal.negate_if(!holds)))
        {
            return Some(holds);
        }
        let (term, constant) = as_test(store, literal)?;
        Some((*self.constants.get(&term)? == constant) != literal.is_negated())
    }

    /// Whether `sum` is within `bounds`, if it must be or cannot be.
    fn compare(&mut self, store: &Store, sum: Sum, bounds: &impl Bounds, budget: &Budget) -> Result<Option<bool>> {
        budget.charge(1)?;
        let var = self.relaxation.variable(store, sum);
        if !self.relaxation.allows(var, bounds, budget)? {
            return Ok(Some(false));
        }
        Ok(self.relaxation.implies(var, bounds, budget)?.then_some(true))
    }
}

/// A term and a constructor without fields, if the atom of `literal` equates those.
fn as_test(store: &Store, literal: Formula) -> Option<(Term, Term)> {
    let Node::Same(a, b) = *store.node(literal) else { return None };
    [(a, b), (b, a)].into_iter().find(|&(_, constant)| matches!(store.as_construction(constant), Some((_, []))))
}
