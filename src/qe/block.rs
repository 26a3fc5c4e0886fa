//! The strategy for one block of existential variables: which method takes which part of the formula.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::Algebra;
use super::chain::Chain;
use super::components::components;
use super::cubes::Distributor;
use super::definitions::{Equations, substitute_definitions};
use super::direct::{Expansion, Occurrences};
use super::finite::eliminate_finite;
use super::oracle::Effort;
use super::paths::Flow;
use super::shape::Shape;
use super::simplify::Provenance;
use super::structures::stuck_term;
use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::projection::{Projection, meets_reals, project};
use crate::term::{Formula, Mentions, Node, Relation, Sort, Store, Term};

/// Up to this many cubes, multiplying a formula out is cheaper than setting up a solver.
pub(super) const FEW_CUBES: usize = 8;

/// About what one node of a direct result costs, with its simplification.
const STEPS_PER_NODE: usize = 16;

/// Over the reals each test point makes atoms that no other has, and the simplifier may never get through them. So
/// enumeration gets this much more effort, some tenths of a second, ...
const REAL_HEAD_START: usize = 500_000;

/// ... and this for each node if another quantifier is to work on the result.
const STEPS_PER_INNER_REAL_NODE: usize = 16_000;

/// How long enumeration may go on: as long as writing out the direct result, which has `size`, would take.
pub fn steps_for_enumeration(size: usize, has_real: bool, is_inner: bool) -> usize {
    match (has_real, is_inner) {
        (false, _) => size.saturating_mul(STEPS_PER_NODE),
        (true, false) => size.saturating_mul(STEPS_PER_NODE).saturating_add(REAL_HEAD_START),
        (true, true) => size.saturating_mul(STEPS_PER_INNER_REAL_NODE),
    }
}

/// Whether the projection of a conjunction can take `part`, as a literal or as something that it leaves alone.
pub fn is_projectable(store: &Store, bound: &mut Mentions, part: Formula) -> bool {
    let is_simple = store.is_literal(part) && !store.has_ite_term(part) && !store.has_application(part);
    let is_arithmetic = is_simple && !matches!(store.node(part), Node::Same(..));
    is_arithmetic
        || !bound.within(store, part)
        || store.node(part).any_sum().is_some_and(|sum| {
            store.monomials(sum).iter().all(|&(term, _)| store.is_variable(term) || !bound.within(store, term))
        })
}

/// An integer that `cube` keeps off many free terms. Each such hole would double the cases of a projection.
pub fn with_many_holes(store: &Store, bound: &Mentions, cube: &[Formula]) -> Option<Term> {
    /// The cases of so many holes are still fewer than the literals at their test points.
    const FEW_HOLES: usize = 5;
    let mut holes = FxHashMap::<Term, usize>::default();
    for &literal in cube.iter().filter(|literal| literal.is_negated()) {
        let (Node::Equals(sum, _) | Node::Real(sum, Relation::Equal, _)) = *store.node(literal) else { continue };
        let mut own = store.monomials(sum).iter().map(|monomial| monomial.0).filter(|&term| bound.is_one(term));
        if let (Some(variable), None, 2..) = (own.next(), own.next(), store.monomials(sum).len()) {
            *holes.entry(variable).or_default() += usize::from(store.sort(variable) == Sort::Int);
        }
    }
    holes.into_iter().filter(|entry| entry.1 > FEW_HOLES).map(|entry| entry.0).min()
}

/// The elimination of one block of existential variables.
pub struct Block<'a> {
    pub(super) bound: Mentions,
    pub(super) budget: &'a Budget,
    known: FxHashMap<Formula, Formula>,
    pub(super) origin: &'a mut Provenance,
    /// Whether a variable has been given a value, which may have freed a quantifier that was stuck inside.
    pub has_substituted: bool,
    /// The effort of the attempt that this block is a part of, if it is one: see [`Block::is_abandoned`].
    pub(super) attempt: Option<Effort<'a>>,
    /// The ways left to go [`Block::along_paths`]: none within that, and none that has failed.
    pub(super) flows: &'static [Flow],
}

impl<'a> Block<'a> {
    pub fn new(variables: &[Term], origin: &'a mut Provenance, budget: &'a Budget) -> Self {
        Self {
            bound: Mentions::new(variables),
            budget,
            known: FxHashMap::default(),
            origin,
            has_substituted: false,
            attempt: None,
            flows: &[Flow::Branched, Flow::Merged],
        }
    }

    pub fn exists(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !self.bound.within(store, formula) {
            return Ok(formula);
        }
        if let Some(&known) = self.known.get(&formula) {
            return Ok(known);
        } else if self.is_abandoned() {
            return Ok(Formula::FALSE);
        }
        let result = deep(|| self.conjunction(store, formula))?;
        self.known.insert(formula, result);
        self.budget.revisit().map(|()| result)
    }

    pub(super) fn each(&mut self, store: &mut Store, disjuncts: Vec<Formula>) -> Result<Formula> {
        let mut results = Vec::with_capacity(disjuncts.len());
        for disjunct in disjuncts {
            results.push(self.exists(store, disjunct)?);
            if results.last() == Some(&Formula::TRUE) {
                break;
            }
        }
        Ok(store.or(results))
    }

    fn conjunction(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let written = store.conjuncts(formula);
        let mut conjuncts = Cow::from(&written);
        loop {
            self.budget.spend(conjuncts.len())?;
            let is_cube = conjuncts.iter().all(|&part| is_projectable(store, &mut self.bound, part));
            // The projection would make an unknown of each floor over a bound variable, and lose the host's terms.
            let has_floors = || conjuncts.iter().any(|&part| store.has_division(part));
            let substituted = if is_cube && !has_floors() {
                None
            } else {
                self.substitute_definitions(store, &conjuncts, Equations::Unit)?
            };
            match substituted {
                Some(rest) if !self.bound.within(store, rest) => return Ok(rest),
                Some(rest) => conjuncts = store.conjuncts(rest).into(),
                None if is_cube => return self.cube(store, &conjuncts, &written),
                None => break,
            }
        }
        if let Some(result) = self.along_paths(store, &conjuncts, Flow::Branched)? {
            return Ok(result);
        } else if Chain::may_be_among(store, &written, &mut self.bound)
            && !self.has_only_switches(store, &conjuncts)
            && let Some(result) = self.along_chains(store, &written)?
        {
            return Ok(result);
        }
        let (inside, mut results): (Vec<_>, Vec<_>) =
            conjuncts.iter().partition(|&&part| self.bound.within(store, part));
        let context: Vec<_> = results.iter().copied().filter(|&part| !store.has_quantifier(part)).collect();
        let groups = match inside[..] {
            [only] => vec![vec![only]],
            _ => components(store, &inside, |item| self.bound.within(store, item), self.budget)?,
        };
        for group in groups {
            let result = self.component(store, &group, &context)?;
            results.push(self.unless_dead_ends(store, result, &group, &context)?);
            if results.last() == Some(&Formula::FALSE) {
                break;
            }
        }
        Ok(store.and(results))
    }

    /// Eliminates from a projectable `cube`, which is what substitution has left of the conjuncts as `written`.
    fn cube(&mut self, store: &mut Store, cube: &[Formula], written: &[Formula]) -> Result<Formula> {
        self.origin.has_projected = true;
        if let Some(result) = self.around_holes(store, cube)? {
            return Ok(result);
        } else if meets_reals(store, &mut self.bound, cube) {
            let result = project(store, &mut self.bound, cube, self.budget)?;
            self.origin.tidy = Some(result.positive());
            return Ok(result);
        }
        let projection = Projection::begin(store, &mut self.bound, cube, self.budget)?;
        if projection.is_hard() {
            let mut algebra = Algebra::new(store, &mut self.bound, self.budget);
            if let Some(cells) = eliminate_finite(&mut algebra, cube)? {
                return self.origin.cells(&mut algebra, cells);
            } else if let Some(result) = self.along_chains(store, written)? {
                return Ok(result);
            }
        }
        projection.finish(store, self.budget).inspect(|result| self.origin.tidy = Some(result.positive()))
    }

    /// Eliminates an integer [`with_many_holes`] by its test points, if `cube` has one.
    fn around_holes(&mut self, store: &mut Store, cube: &[Formula]) -> Result<Option<Formula>> {
        let Some(variable) = with_many_holes(store, &self.bound, cube) else {
            return Ok(None);
        };
        let (formula, mut itself) = (store.and(cube.iter().copied()), Mentions::new(&[variable]));
        let (own, mut parts): (Vec<_>, Vec<_>) =
            store.conjuncts(formula).iter().partition(|&&part| itself.within(store, part));
        let formula = store.and(own.iter().copied());
        let occurrences = Occurrences::of(store, formula, &mut itself, self.budget)?;
        let cases =
            match (occurrences.release(store, formula, self.budget)?, occurrences.expansions(store, &own).first()) {
                (Some(rest), _) => vec![rest],
                (None, Some(expansion)) => expansion.apply(store, formula, self.budget)?,
                (None, None) => return Ok(None),
            };
        parts.push(store.or(cases));
        let rest = store.and(parts);
        self.exists(store, rest).map(Some)
    }

    pub(super) fn substitute_definitions(
        &mut self,
        store: &mut Store,
        conjuncts: &[Formula],
        equations: Equations,
    ) -> Result<Option<Formula>> {
        let rest = substitute_definitions(store, conjuncts, &mut self.bound, equations, self.budget)?;
        self.has_substituted |= rest.is_some();
        self.origin.has_substituted |= rest.is_some();
        Ok(rest)
    }

    /// Eliminates from conjuncts that hang together. The result need only be right where `context` holds.
    fn component(&mut self, store: &mut Store, conjuncts: &[Formula], context: &[Formula]) -> Result<Formula> {
        let formula = store.and(conjuncts.iter().copied());
        if conjuncts.iter().all(|&part| is_projectable(store, &mut self.bound, part)) {
            return self.cube(store, conjuncts, conjuncts);
        }
        if let (Node::And(parts), true) = (store.node(formula), formula.is_negated()) {
            let disjuncts = parts.iter().map(|&part| !part).collect();
            return self.each(store, disjuncts);
        }
        self.origin.has_projected = true;
        let occurrences = Occurrences::of(store, formula, &mut self.bound, self.budget)?;
        let variables = occurrences.variables();
        if store.has_quantifier(formula) || stuck_term(store, &variables, formula).is_some() {
            return self.unstick(store, &variables, conjuncts, context);
        }
        // First whatever removes a variable without making the formula grow.
        if let Some(rest) = occurrences.release(store, formula, self.budget)? {
            return self.exists(store, rest);
        }
        // One input under floor terms is best tried value by value: its projection would bring new floor terms.
        if let [input] = variables[..]
            && occurrences.is_awkward(input)
            && store.has_division(formula)
            && let Some(values) = Expansion::of_range(store, input, conjuncts, FEW_CUBES)
        {
            return self.expand(store, formula, &values);
        }
        if let Some(result) = self.in_few_dimensions(store, &variables, formula)? {
            return Ok(result);
        }
        if let Some(rest) = self.project_private(store, &variables, conjuncts)? {
            return self.exists(store, rest);
        }
        let expansions = occurrences.expansions(store, conjuncts);
        if let Some(single) = expansions.first().filter(|expansion| expansion.width() == 1) {
            return self.expand(store, formula, single);
        }
        if let Some(result) = self.project_few_cubes(store, formula)? {
            return Ok(result);
        }
        let size = occurrences.expanded_size(&expansions);
        let steps = steps_for_enumeration(size, store.has_real(formula), self.origin.is_inner);
        match self.by_models(store, &variables, conjuncts, context, Effort::new(self.budget, steps))? {
            Some(result) => Ok(result),
            None => self.expand(store, formula, &expansions[0]),
        }
    }

    /// Eliminates cell by cell, if the formula is about a few counters.
    fn in_few_dimensions(
        &mut self,
        store: &mut Store,
        variables: &[Term],
        formula: Formula,
    ) -> Result<Option<Formula>> {
        if !Shape::of(store, formula).is_about_counters(variables.len()) {
            return Ok(None);
        }
        let effort = Shape::effort(store.size(formula), self.budget);
        let mut algebra = Algebra::new(store, &mut self.bound, self.budget);
        let Some(cells) = algebra.read(formula, effort)? else { return Ok(None) };
        let Some(cells) = algebra.eliminate_all(cells, variables, effort)? else { return Ok(None) };
        algebra.write(&cells, Effort::new(self.budget, 0)).map(Some)
    }

    fn project_few_cubes(&mut self, store: &mut Store, formula: Formula) -> Result<Option<Formula>> {
        let Some(cubes) =
            Distributor::keeping_subformulas(&mut self.bound, self.budget).cubes(store, formula, FEW_CUBES)?
        else {
            return Ok(None);
        };
        let results =
            cubes.iter().map(|cube| project(store, &mut self.bound, cube, self.budget)).collect::<Result<Vec<_>>>()?;
        Ok(Some(store.or(results)))
    }

    /// Projects the variables that occur in literals only, if there are any and that leaves a plain, shorter cube.
    fn project_private(
        &mut self,
        store: &mut Store,
        variables: &[Term],
        conjuncts: &[Formula],
    ) -> Result<Option<Formula>> {
        let (literals, others): (Vec<_>, Vec<_>) =
            conjuncts.iter().partition(|&&part| store.is_literal(part) && store.has_only_variables(part));
        if literals.is_empty() {
            return Ok(None);
        }
        let shared: FxHashSet<_> = store.postorder(others.iter().copied()).into_iter().collect();
        let private: Vec<_> =
            variables.iter().copied().filter(|&variable| !shared.contains(&variable.into())).collect();
        if private.is_empty() {
            return Ok(None);
        }
        let projected = project(store, &mut Mentions::new(&private), &literals, self.budget)?;
        let cube = store.conjuncts(projected);
        let is_plain =
            !store.has_division(projected) && cube.iter().all(|&part| store.is_literal(part) || part.is_constant());
        Ok((is_plain && cube.len() <= literals.len()).then(|| store.and(cube.into_iter().chain(others))))
    }

    fn expand(&mut self, store: &mut Store, formula: Formula, expansion: &Expansion) -> Result<Formula> {
        let cases = expansion.apply(store, formula, self.budget)?;
        self.each(store, cases)
    }
}
