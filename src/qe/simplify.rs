//! Making a quantifier-free formula small. Each step keeps the meaning, and all but the first are optional.

use super::contextual::drop_idle_parts;
use super::cover::{Cube, minimize, primes};
use super::factor::factor;
use super::oracle::Effort;
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::tidy;
use crate::term::{Formula, Store};

/// The steps allowed for a formula of some size: enough for several questions about each literal.
fn effort_for(size: usize, budget: &Budget) -> Effort<'_> {
    const MOST: usize = 2_000_000;
    Effort::new(budget, size.saturating_mul(2_000).saturating_add(20_000).min(MOST))
}

/// A formula, as small as can be found, that is equivalent to `formula` wherever `context` holds.
pub fn simplify(store: &mut Store, formula: Formula, context: &[Formula], budget: &Budget) -> Result<Formula> {
    let parts = store.conjuncts(formula);
    let is_plain = |store: &Store, part: Formula| store.is_literal(part) && !store.has_ite_term(part);
    if context.is_empty() && parts.iter().all(|&part| is_plain(store, part)) {
        return Ok(tidy(store, &parts, &[], budget)?.map_or(Formula::FALSE, |cube| store.and(cube)));
    }
    let effort = effort_for(store.size(formula), budget);
    let formula = drop_idle_parts(store, formula, context, effort)?;
    const SMALL: usize = 40;
    if store.size(formula) > SMALL || store.size(formula) < 2 {
        return Ok(formula);
    }
    let formula = recover(store, formula, Form::Disjunctive, context, effort)?;
    recover(store, formula, Form::Conjunctive, context, effort)
}

/// A small formula that is equivalent to the union of `cubes` wherever `context` holds.
pub fn simplify_union(store: &mut Store, cubes: Vec<Cube>, context: &[Formula], budget: &Budget) -> Result<Formula> {
    let effort = effort_for(cubes.iter().map(Vec::len).sum(), budget);
    let cubes = minimize(store, cubes, context, effort)?;
    let formula = factor(store, cubes, effort_for(usize::MAX, budget))?;
    recover(store, formula, Form::Conjunctive, context, effort)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Disjunctive,
    Conjunctive,
}

/// `formula`, or its two-level `form`, factored, if that is smaller.
fn recover(store: &mut Store, formula: Formula, form: Form, context: &[Formula], effort: Effort) -> Result<Formula> {
    /// Factoring seldom shrinks a cover by more than this.
    const SHRINKAGE: usize = 3;
    let (size, negate) = (store.size(formula), form == Form::Conjunctive);
    if size < 2 {
        return Ok(formula);
    }
    let Some(cubes) = primes(store, formula.negate_if(negate), context, SHRINKAGE * size, effort)? else {
        return Ok(formula);
    };
    let candidate = factor(store, cubes, effort)?.negate_if(negate);
    Ok(if store.size(candidate) < size { candidate } else { formula })
}
