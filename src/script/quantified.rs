//! Satisfiability of formulas with quantifiers, by eliminating those.

use crate::budget::Budget;
use crate::error::{Cause, Error, Result};
use crate::qe;
use crate::smt::Solver;
use crate::term::{Formula, Store};

/// An equivalent formula without quantifiers.
pub fn eliminate(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    let result = if store.has_quantifier(formula) { qe::eliminate(store, formula, budget)? } else { formula };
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
    let (mut weakened, mut exact) = (Vec::with_capacity(assumptions.len()), true);
    for &formula in assumptions {
        let result = if store.has_quantifier(formula) { qe::eliminate(store, formula, budget)? } else { formula };
        exact &= !store.has_quantifier(result);
        weakened.push(if store.has_quantifier(result) { Formula::TRUE } else { result });
    }
    if solver.check(store, &weakened, budget)? {
        return if exact { Ok(None) } else { Err(stuck()) };
    }
    let mut core = solver.core().iter().peekable();
    Ok(Some((0..weakened.len()).filter(|&place| core.next_if_eq(&&weakened[place]).is_some()).collect()))
}

fn stuck() -> Error {
    Error::Unsupported(Cause::new("a quantified variable is under a function, or has a declared sort"))
}
