//! Making a quantifier-free formula small. Every step keeps the meaning, and stops when its effort is spent.

use rustc_hash::FxHashSet;

use super::Cube;
use super::components::components;
use super::contextual::drop_idle_parts;
use super::cover::{minimize, primes};
use super::factor::factor;
use super::oracle::Effort;
use super::regroup::regroup;
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::tidy;
use crate::term::{Formula, Node, Store};

/// The nodes on which some of the work has been done already.
#[derive(Default)]
pub struct Polished {
    /// The last result of a projection: tidy, if it is a cube.
    pub tidy: Option<Formula>,
    /// What has come out of two-level minimization.
    covered: FxHashSet<Formula>,
}

impl Polished {
    /// A small formula that is equivalent to the union of `cubes` wherever `context` holds.
    pub fn union(
        &mut self,
        store: &mut Store,
        cubes: Vec<Cube>,
        context: &[Formula],
        budget: &Budget,
    ) -> Result<Formula> {
        let effort = effort_for(cubes.iter().map(Vec::len).sum(), budget);
        let cubes = minimize(store, cubes, context, effort)?;
        let factored = factor(store, cubes, effort_for(usize::MAX, budget))?;
        let result = recover(store, factored, Form::Conjunctive, context, effort)?;
        self.covered.extend(store.conjuncts(result).into_iter().chain([result]).map(Formula::positive));
        Ok(result)
    }
}

/// The steps allowed for a formula of some size: enough for several questions about each literal.
fn effort_for(size: usize, budget: &Budget) -> Effort<'_> {
    const MOST: usize = 1_000_000;
    Effort::new(budget, size.saturating_mul(2_000).saturating_add(20_000).min(MOST))
}

/// A formula, as small as can be found, that is equivalent to `formula` wherever `context` holds.
pub fn simplify(store: &mut Store, formula: Formula, context: &[Formula], budget: &Budget) -> Result<Formula> {
    let reduced = reduce_with_solver(store, formula, context, &Polished::default(), budget)?;
    regroup(store, reduced, effort_for(usize::MAX, budget))
}

/// Simplifies the result of an elimination, without doing again what is `polished`.
pub fn finish(store: &mut Store, formula: Formula, polished: &Polished, budget: &Budget) -> Result<Formula> {
    let reduced = reduce(store, formula, polished, budget)?;
    if is_cube(store, reduced) { Ok(reduced) } else { regroup(store, reduced, effort_for(usize::MAX, budget)) }
}

/// [`finish`], without the last touches, which make a formula shorter but no easier to work on.
pub fn reduce(store: &mut Store, formula: Formula, polished: &Polished, budget: &Budget) -> Result<Formula> {
    // Most cubes need no solver, and neither does a clause that is too short to hide a progression.
    let is_short_clause = || store.disjuncts(formula).len() <= 2 && is_cube(store, !formula);
    let cube = if is_cube(store, formula) { Some(formula) } else { is_short_clause().then_some(!formula) };
    let Some(cube) = cube else { return reduce_with_solver(store, formula, &[], polished, budget) };
    let mut literals = store.conjuncts(cube);
    if polished.tidy != Some(cube.positive()) {
        literals = tidy(store, &literals, &[], budget)?.unwrap_or(vec![Formula::FALSE]);
    }
    let mut tidied = store.and(literals.iter().copied());
    if has_interacting_congruences(store, &literals) {
        tidied = drop_idle_parts(store, tidied, &[], effort_for(literals.len(), budget))?;
    }
    Ok(tidied.negate_if(cube != formula))
}

/// Whether a congruence shares a term with another or with an equation. Rational reasoning is blind to what follows.
fn has_interacting_congruences(store: &Store, cube: &[Formula]) -> bool {
    let is_congruence = |literal: Formula| matches!(store.node(literal), Node::Congruent { .. });
    let is_equation = |literal: Formula| matches!(store.node(literal), Node::Equals(..)) && !literal.is_negated();
    if !cube.iter().any(|&literal| is_congruence(literal)) {
        return false;
    }
    let terms = |literal: Formula| {
        store.node(literal).sum().into_iter().flat_map(|sum| store.monomials(sum)).map(|monomial| monomial.0)
    };
    let mut seen: FxHashSet<_> = cube.iter().copied().filter(|&literal| is_equation(literal)).flat_map(terms).collect();
    cube.iter().copied().filter(|&literal| is_congruence(literal)).flat_map(terms).any(|term| !seen.insert(term))
}

fn reduce_with_solver(
    store: &mut Store,
    formula: Formula,
    context: &[Formula],
    polished: &Polished,
    budget: &Budget,
) -> Result<Formula> {
    let effort = effort_for(store.size(formula), budget);
    let reduced = drop_idle_parts(store, formula, context, effort)?;
    if polished.covered.contains(&formula.positive()) {
        return Ok(reduced);
    }
    recover_parts(store, reduced, context, polished, effort)
}

fn is_cube(store: &Store, formula: Formula) -> bool {
    !store.has_ite_term(formula)
        && store.conjuncts(formula).iter().all(|&part| store.is_literal(part) || part.is_constant())
}

/// Tries the two-level forms of each independent group of conjuncts, where one is likely to be short.
fn recover_parts(
    store: &mut Store,
    formula: Formula,
    context: &[Formula],
    polished: &Polished,
    effort: Effort,
) -> Result<Formula> {
    const SMALL: usize = 40;
    let mut results = Vec::new();
    for group in components(store, &store.conjuncts(formula), |_| true, effort.budget)? {
        let mut part = store.and(group.iter().copied());
        let compound: Vec<_> =
            group.iter().filter(|&&part| !store.is_literal(part) || store.has_ite_term(part)).collect();
        let is_done = compound.len() < 2 && compound.iter().all(|part| polished.covered.contains(&part.positive()));
        if !is_done && !effort.is_spent() && (compound.len() == 1 || store.size(part) <= SMALL) {
            part = recover(store, part, Form::Disjunctive, context, effort)?;
            part = recover(store, part, Form::Conjunctive, context, effort)?;
        }
        results.extend(store.conjuncts(part));
    }
    let result = store.and(results);
    Ok(smaller(store, formula, result))
}

/// The smaller of two formulas. In a tie `old` stays, unless it has an `ite` term.
fn smaller(store: &Store, old: Formula, new: Formula) -> Formula {
    let weight = |formula| (store.size(formula), store.has_ite_term(formula));
    if new != old && weight(new) < weight(old) { new } else { old }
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
    Ok(smaller(store, formula, candidate))
}
