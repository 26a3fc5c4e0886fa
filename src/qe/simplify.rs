//! Making a quantifier-free formula small. Every step keeps the meaning, and stops when its effort is spent.

use rustc_hash::FxHashSet;

use super::Cube;
use super::cells::{Algebra, Union};
use super::components::components;
use super::contextual::drop_idle_parts;
use super::cover::{minimize, primes};
use super::factor::factor;
use super::oracle::{Effort, Oracle};
use super::propagate::propagate;
use super::regroup::regroup;
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::tidy;
use crate::term::{Formula, Item, Node, Store, TermKind};

/// The effort that any formula gets, ...
const BASE_EFFORT: usize = 20_000;

/// ... what each literal adds, which is enough for several questions about it, ...
const EFFORT_PER_LITERAL: usize = 2_000;

/// ... and the most: about a tenth of a second.
const MOST_EFFORT: usize = 1_000_000;

/// Up to this size, the solver is not asked about each part of a two-level result with arrays. That takes several times as
/// long as the elimination, for a literal or two. A result that is fed back cannot grow past this size unchecked.
pub const SMALL_WITH_ARRAYS: usize = 40;

/// The most effort for the two-level forms of such a result. Each question is about all its reads and writes, and a form
/// that is much smaller has few cubes and is found early.
const TWO_LEVEL_EFFORT_WITH_ARRAYS: usize = 30_000;

/// Where the parts of a result come from, so that simplification need not do again what elimination has done.
#[derive(Default)]
pub struct Provenance {
    /// The last result of a projection: tidy, if it is a cube.
    pub tidy: Option<Formula>,
    /// What has come out of two-level minimization.
    covered: FxHashSet<Formula>,
    /// What has been written from coalesced cells.
    pub coalesced: FxHashSet<Formula>,
    /// Whether a definition has been substituted.
    pub has_substituted: bool,
    /// Whether anything but the substitution of definitions has been done.
    pub has_projected: bool,
    /// Whether the result at hand is for a quantifier further out, and not for the host.
    pub is_inner: bool,
}

impl Provenance {
    /// Whether `formula` is not worth a search for its two-level forms. Over the reals that search costs more than the
    /// next elimination gains by it.
    fn is_cursory(&self, store: &Store, formula: Formula) -> bool {
        self.is_inner && store.has_real(formula)
    }

    /// A small formula for the union of `cells`.
    pub fn cells(&mut self, algebra: &mut Algebra, cells: Union) -> Result<Formula> {
        let cells = algebra.coalesce(cells)?;
        let result = algebra.write(&cells, effort_for(usize::MAX, algebra.budget))?;
        // A lone cell may still have an implied row, and cells know nothing of congruence.
        if (cells.len() != 1 || cells[0].rows.len() == 1) && !algebra.store.has_application(result) {
            self.coalesced.insert(result);
        }
        Ok(result)
    }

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
        if self.is_cursory(store, factored) {
            return Ok(factored);
        }
        let result = two_level_if_smaller(store, factored, Form::Conjunctive, context, effort)?;
        self.covered.extend(store.conjuncts(result).into_iter().chain([result]).map(Formula::positive));
        Ok(result)
    }
}

/// The effort for a formula of some size.
pub fn effort_for(size: usize, budget: &Budget) -> Effort<'_> {
    Effort::new(budget, size.saturating_mul(EFFORT_PER_LITERAL).saturating_add(BASE_EFFORT).min(MOST_EFFORT))
}

/// A formula, as small as can be found, that is equivalent to `formula` wherever `context` holds.
pub fn simplify(store: &mut Store, formula: Formula, context: &[Formula], budget: &Budget) -> Result<Formula> {
    let reduced = shrink_with_solver(store, formula, context, &Provenance::default(), budget)?;
    regroup(store, reduced, effort_for(usize::MAX, budget))
}

/// Simplifies the result of an elimination, down to how it is grouped.
pub fn shrink_and_regroup(
    store: &mut Store,
    formula: Formula,
    origin: &Provenance,
    budget: &Budget,
) -> Result<Formula> {
    let shrunk = shrink(store, formula, origin, budget)?;
    if is_cube(store, shrunk) { Ok(shrunk) } else { regroup(store, shrunk, effort_for(usize::MAX, budget)) }
}

/// Simplifies the result of an elimination, but does not regroup it, which makes it shorter but no easier to work on.
pub fn shrink(store: &mut Store, mut formula: Formula, origin: &Provenance, budget: &Budget) -> Result<Formula> {
    if store.has_array(formula) {
        formula = propagate(store, formula, effort_for(usize::MAX, budget))?;
        if store.size(formula) <= SMALL_WITH_ARRAYS && has_levels(store, formula, 2) {
            return constant_or_itself(store, formula, budget);
        }
    }
    // Most cubes need no solver, and neither does a clause that is too short to hide a progression.
    let is_short_clause = || store.disjuncts(formula).len() <= 2 && is_cube(store, !formula);
    let cube = if is_cube(store, formula) { Some(formula) } else { is_short_clause().then_some(!formula) };
    let Some(cube) = cube else { return shrink_with_solver(store, formula, &[], origin, budget) };
    let mut literals = store.conjuncts(cube);
    if origin.tidy != Some(cube.positive()) {
        literals = tidy(store, &literals, &[], budget)?.unwrap_or(vec![Formula::FALSE]);
    }
    let mut tidied = store.and(literals.iter().copied());
    let is_mixed = store.has_real(tidied) && store.has_division(tidied);
    if is_mixed || has_interacting_congruences(store, &literals) || needs_congruence_closure(store, tidied) {
        tidied = drop_idle_parts(store, tidied, &[], effort_for(literals.len(), budget))?;
    }
    Ok(tidied.negate_if(cube != formula))
}

/// Whether `formula` is literals under at most so many `levels` of `and` and `or`.
fn has_levels(store: &Store, formula: Formula, levels: usize) -> bool {
    match store.node(formula) {
        Node::And(parts) => levels > 0 && parts.iter().all(|&part| has_levels(store, part, levels - 1)),
        _ => formula.is_constant() || store.is_literal(formula),
    }
}

/// `formula`, or the constant that the solver finds it to be.
fn constant_or_itself(store: &Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    let mut oracle = Oracle::new(&[], effort_for(0, budget));
    for (value, claim) in [(false, formula), (true, !formula)] {
        // A literal about variables can always hold, and so can a disjunction with one.
        let is_plain = |part: Formula| store.is_literal(part) && store.has_only_variables(part);
        if !store.disjuncts(claim).into_iter().any(is_plain) && oracle.refutes(store, &[claim])? {
            return Ok(value.into());
        }
    }
    Ok(formula)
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

/// Whether `formula` applies one function twice or equates elements twice, so that equality may imply more than
/// arithmetic sees.
pub fn needs_congruence_closure(store: &Store, formula: Formula) -> bool {
    let is_equality = |&&part: &&Formula| matches!(store.node(part), Node::Same(..));
    if !store.has_application(formula) {
        return store.conjuncts(formula).iter().filter(is_equality).nth(1).is_some();
    }
    let (mut functions, mut equalities) = (FxHashSet::default(), 0);
    store.postorder([formula]).into_iter().any(|item| match item {
        Item::Term(term) => matches!(store.kind(term), TermKind::Apply(function, _) if !functions.insert(*function)),
        Item::Formula(part) => {
            equalities += usize::from(is_equality(&&part));
            equalities > 1
        }
    })
}

fn shrink_with_solver(
    store: &mut Store,
    formula: Formula,
    context: &[Formula],
    origin: &Provenance,
    budget: &Budget,
) -> Result<Formula> {
    let effort = effort_for(store.size(formula), budget);
    let reduced = drop_idle_parts(store, formula, context, effort)?;
    if origin.covered.contains(&formula.positive()) || origin.is_cursory(store, formula) {
        return Ok(reduced);
    }
    let effort = if store.has_array(reduced) { effort.at_most(TWO_LEVEL_EFFORT_WITH_ARRAYS) } else { effort };
    two_level_parts(store, reduced, context, origin, effort)
}

pub fn is_cube(store: &Store, formula: Formula) -> bool {
    !store.has_ite_term(formula)
        && store.conjuncts(formula).iter().all(|&part| store.is_literal(part) || part.is_constant())
}

/// Tries the two-level forms of each independent group of conjuncts, where one is likely to be short.
fn two_level_parts(
    store: &mut Store,
    formula: Formula,
    context: &[Formula],
    origin: &Provenance,
    effort: Effort,
) -> Result<Formula> {
    const SMALL: usize = 40;
    let mut results = Vec::new();
    for group in components(store, &store.conjuncts(formula), |_| true, effort.budget)? {
        let mut part = store.and(group.iter().copied());
        let compound: Vec<_> =
            group.iter().filter(|&&part| !store.is_literal(part) || store.has_ite_term(part)).collect();
        let is_done = compound.len() < 2 && compound.iter().all(|part| origin.covered.contains(&part.positive()));
        if !is_done && !effort.is_spent() && (compound.len() == 1 || store.size(part) <= SMALL) {
            part = two_level_if_smaller(store, part, Form::Disjunctive, context, effort)?;
            part = two_level_if_smaller(store, part, Form::Conjunctive, context, effort)?;
        }
        results.extend(store.conjuncts(part));
    }
    let result = store.and(results);
    Ok(smaller(store, formula, result))
}

/// The smaller of two formulas. In a tie `old` stays, unless it has an `ite` term.
pub fn smaller(store: &Store, old: Formula, new: Formula) -> Formula {
    let weight = |formula| (store.size(formula), store.has_ite_term(formula));
    if new != old && weight(new) < weight(old) { new } else { old }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Disjunctive,
    Conjunctive,
}

/// `formula`, or its two-level `form`, factored, if that is smaller.
fn two_level_if_smaller(
    store: &mut Store,
    formula: Formula,
    form: Form,
    context: &[Formula],
    effort: Effort,
) -> Result<Formula> {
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
