//! Quantifiers in assertions, and the error for those that cannot be decided.

use crate::budget::Budget;
use crate::error::{Cause, Error, Result};
use crate::qe::{self, Decision};
use crate::smt::Solver;
use crate::term::{Formula, Store};

/// An equivalent formula without quantifiers.
pub fn eliminate(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    let result = qe::eliminate_roughly(store, formula, budget)?;
    if store.has_quantifier(result) { Err(stuck()) } else { Ok(result) }
}

/// Checks the assertions of `solver` under `assumptions`. Returns the places of some that contradict them, or `None`
/// if the solver has a model.
pub fn decide(
    store: &mut Store,
    solver: &mut Solver,
    assumptions: &[Formula],
    budget: &Budget,
) -> Result<Option<Vec<usize>>> {
    match qe::decide(store, solver, assumptions, budget)? {
        Decision::Sat => Ok(None),
        Decision::Unsat(core) => Ok(Some(core)),
        Decision::Unknown => Err(stuck()),
    }
}

fn stuck() -> Error {
    Error::Unsupported(Cause::new("a quantified variable is under a function, or has a declared sort"))
}
