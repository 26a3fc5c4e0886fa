//! Witnesses: for `exists variables. formula`, terms for the variables at which the formula holds wherever it can.
//!
//! This is an elimination of its own, so that a plain one pays nothing for it. Each rule notes on a
//! [`Trail`] the value that it gives to the variable that it removes, and no result is simplified.
//!
//! | module | job |
//! | --- | --- |
//! | `search` | which rule takes which part of the formula |
//! | `points` | the values behind the substitutions of [`direct`](super::direct) |
//! | `models` | a case for each implicant that the solver finds |
//! | `structures` | arrays, datatypes and variables under applications |
//! | `stages` | unrollings and finite ranges, which have too many cases: a few variables at a time |
//! | `certificate` | the quantifier-free questions that confirm an elimination |

#[cfg(feature = "cli")]
mod certificate;
mod models;
mod points;
mod search;
mod stages;
mod structures;

use super::{eliminate, eliminate_roughly};
use crate::budget::Budget;
use crate::error::{Cause, Error, Result};
use crate::projection::{Binding, Trail};
use crate::smt::Solver;
use crate::term::{Formula, Item, Mentions, Rewrite, Sort, Store, Substitution, Term};
#[cfg(feature = "cli")]
pub use certificate::{Obligation, obligations};
use search::Search;

/// A value for each of `variables` that mentions only those before it, such that `body` holds at these values wherever
/// it holds at any. It is `None` if a variable is stuck.
pub fn witness(store: &mut Store, variables: &[Term], body: Formula, budget: &Budget) -> Result<Option<Vec<Binding>>> {
    let mut trail = Trail::default();
    let body = store.expand_distinct(body, budget)?;
    let body = if store.has_quantifier(body) { eliminate(store, body, budget)? } else { body };
    offer_elements(store, variables, body, &mut trail);
    let fork = trail.fork(store);
    let mut search = Search::new(&mut trail, budget);
    search.block(store, variables, body)?;
    let has_skipped = search.has_skipped;
    let bindings = trail.finish(store, fork, variables, budget)?;
    let is_sound = !bindings.iter().any(|binding| store.is_quantified(&binding.1));
    Ok((is_sound && (!has_skipped || is_complete(store, body, &bindings, budget)?)).then_some(bindings))
}

/// The values of `bindings`, each with the variables before it replaced by theirs.
pub fn closed(store: &mut Store, bindings: &[Binding], budget: &Budget) -> Result<Vec<Binding>> {
    let mut substitution = Substitution::new(bindings.iter().cloned(), budget);
    bindings.iter().map(|(variable, value)| Ok((*variable, substitution.value(store, value)?))).collect()
}

/// The error for a formula that has an elimination, but no witness that can be found.
pub fn no_witness() -> Error {
    Error::Unsupported(Cause::new("cannot write a witness for a variable inside an application"))
}

/// Tells `trail` of the free terms in `body` that have a declared sort.
fn offer_elements(store: &Store, variables: &[Term], body: Formula, trail: &mut Trail) {
    if !variables.iter().any(|&variable| store.sort(variable).is_element()) || store.has_quantifier(body) {
        return;
    }
    let mut bound = Mentions::new(variables);
    for item in store.postorder([body]) {
        if let Item::Term(term) = item
            && matches!(store.sort(term), Sort::Declared(_))
            && !bound.within(store, term)
        {
            trail.offer_default(store, term);
        }
    }
}

/// Whether `body` is shown to hold at `bindings` wherever it holds at all.
fn is_complete(store: &mut Store, body: Formula, bindings: &[Binding], budget: &Budget) -> Result<bool> {
    let instance = Substitution::new(bindings.iter().cloned(), budget).formula(store, body)?;
    let gap = store.and([body, !instance]);
    let gap = eliminate_roughly(store, gap, budget)?;
    Ok(!store.has_quantifier(gap) && !Solver::default().check(store, &[gap], budget)?)
}
