//! Universal formulas that cannot be eliminated, instantiated where a model fails them (Ge and de Moura 2009).
//!
//! The solver's model is given a shape in which a variable has finitely many cases, each with a term: a declared sort has
//! only the elements that terms stand for, and an array over the integers changes only at the [`points`] of the
//! problem. If no case fails a formula, the model satisfies it. Otherwise the failing instances are assumed, and the
//! solver runs again.
//!
//! That ends if instances bring no new cases, as in the array property fragment (Bradley, Manna and Sipma 2006), or
//! only those of other sorts. Otherwise the effort is bounded.

mod cases;
mod points;
mod prenex;
mod universal;

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::error::Result;
use crate::smt::Solver;
use crate::term::{Formula, Model, Rewrite, Store, Substitution};
use cases::{Cases, Domains};
pub use prenex::expand_choice;
use universal::Universal;

/// The most instances that one formula gets in the first round. Most failures of a first model are accidents.
const FIRST_QUOTA: usize = 4;
/// The quota doubles after so many rounds, so that a formula that needs all its instances takes few.
const ROUNDS_PER_DOUBLING: usize = 2;
/// It stops at a size that the solver takes in at once.
const MOST_DOUBLINGS: usize = 10;
/// Bounds on the work after the first sign that cases bring ever more cases. Together they allow about a second.
const MOST_OPEN_ROUNDS: usize = 100;
const MOST_OPEN_INSTANCES: usize = 5_000;
const MOST_OPEN_CONFLICTS: usize = 2_000;
const MOST_OPEN_STEPS: usize = 2_000_000;

/// What a round has found of the solver's model.
pub enum Round {
    /// This version of it satisfies all the formulas.
    Satisfied(Box<Model>),
    /// Instances that it fails, each with the `source` of its formula.
    Failed(Vec<(Formula, Option<usize>)>),
    Undecided,
}

/// How much had been done at some moment.
#[derive(Clone, Copy)]
struct Effort {
    rounds: usize,
    instances: usize,
    steps: usize,
}

/// The universal formulas of one check.
#[derive(Default)]
pub struct Instantiator {
    universals: Vec<Universal>,
    /// Whether one of them has more cases than are tried.
    is_partial: bool,
    cases: Cases,
    instances: FxHashSet<Formula>,
    rounds: usize,
    /// When a case was first used that need not have an end of successors.
    opened: Option<Effort>,
}

impl Instantiator {
    pub fn is_empty(&self) -> bool {
        self.universals.is_empty()
    }

    /// How many conflicts the solver may have in its next check, if that is bounded.
    pub fn allowance(&self) -> Option<usize> {
        self.opened.map(|_| MOST_OPEN_CONFLICTS)
    }

    /// Takes in the universal `formula`, which must hold wherever `name` does.
    pub fn add(
        &mut self,
        store: &mut Store,
        formula: Formula,
        name: Formula,
        source: Option<usize>,
        budget: &Budget,
    ) -> Result<()> {
        let (variables, violation) = prenex::violation(store, formula, budget)?;
        for violation in universal::alternatives(store, violation) {
            let universal = Universal::new(store, &variables, violation, name, source);
            self.is_partial |= !self.cases.admit(store, &universal, budget)?;
            self.universals.push(universal);
        }
        Ok(())
    }

    /// Checks the model that `solver` has found of its assertions and of `assumptions`.
    pub fn round(
        &mut self,
        store: &mut Store,
        solver: &mut Solver,
        assumptions: &[Formula],
        budget: &Budget,
    ) -> Result<Round> {
        let Domains { mut model, by_sort, is_complete } = self.cases.domains(store, solver, assumptions, budget)?;
        let quota = FIRST_QUOTA << (self.rounds / ROUNDS_PER_DOUBLING).min(MOST_DOUBLINGS);
        let (mut failed, mut is_satisfied) = (Vec::new(), is_complete && !self.is_partial);
        self.rounds += 1;
        for universal in &self.universals {
            let deadline = self.opened.map_or(usize::MAX, |opened| opened.steps + MOST_OPEN_STEPS);
            let Some(tuples) = universal.violations(store, &mut model, &by_sort, quota, deadline, budget)? else {
                return Ok(Round::Undecided);
            };
            let mut instances = Vec::new();
            for tuple in tuples {
                let values = universal.variables.iter().copied().zip(tuple.iter().map(|case| case.term.clone()));
                let instance = !Substitution::new(values, budget).formula(store, universal.violation)?;
                let (instance, generation) =
                    (store.or([!universal.name, instance]), tuple.iter().map(|case| case.generation).max());
                is_satisfied = false;
                if self.instances.insert(instance) {
                    instances.push(instance);
                    self.cases.note_instance(store, instance, generation.unwrap_or(0) + 1, budget)?;
                }
                if generation.is_some_and(|generation| self.cases.is_open(generation)) {
                    let effort =
                        Effort { rounds: self.rounds, instances: self.instances.len(), steps: budget.effort() };
                    self.opened.get_or_insert(effort);
                }
            }
            match store.and(instances) {
                Formula::TRUE => {}
                Formula::FALSE => return Ok(Round::Failed(vec![(Formula::FALSE, universal.source)])),
                all => failed.push((all, universal.source)),
            }
        }
        let is_spent = |opened: Effort| {
            self.rounds > opened.rounds + MOST_OPEN_ROUNDS
                || self.instances.len() > opened.instances + MOST_OPEN_INSTANCES
        };
        Ok(match failed[..] {
            [] if is_satisfied => Round::Satisfied(Box::new(model.into_model())),
            [_, ..] if !self.opened.is_some_and(is_spent) => Round::Failed(failed),
            _ => Round::Undecided,
        })
    }
}
