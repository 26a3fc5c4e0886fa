//! Quantifiers in assertions, and the error for those that cannot be decided.

use crate::budget::Budget;
use crate::error::{Cause, Error, Result};
use crate::qe::{self, Decision};
use crate::smt::Solver;
use crate::term::{Formula, Model, Store};

const STUCK: &str = "a quantified variable is under a function or has a declared sort";

/// An equivalent formula without quantifiers.
pub fn eliminate(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    let result = qe::eliminate_roughly(store, formula, budget)?;
    if store.has_quantifier(result) { Err(Error::Unsupported(Cause::new(STUCK))) } else { Ok(result) }
}

/// Checks the assertions of `solver` under `assumptions`. Returns the places of some that contradict them, or else a
/// model, unless the solver has it.
pub fn decide(
    store: &mut Store,
    solver: &mut Solver,
    assumptions: &[Formula],
    budget: &Budget,
) -> Result<std::result::Result<Option<Model>, Vec<usize>>> {
    match qe::decide(store, solver, assumptions, budget)? {
        Decision::Sat(model) => Ok(Ok(model.map(|model| *model))),
        Decision::Unsat(core) => Ok(Err(core)),
        Decision::Unknown => {
            Err(Error::Unsupported(Cause::new(format!("{STUCK}, and its instances do not decide it"))))
        }
    }
}
