//! The rules of [`Block`](crate::qe::block::Block), in the same order, each with the values that it chooses.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::error::Result;
use crate::projection::{Binding, Case, Trail, needs_model_for_trail, project_on_trail};
use crate::qe::block::{FEW_CUBES, is_projectable, steps_for_enumeration, with_many_holes};
use crate::qe::components::components;
use crate::qe::cubes::Distributor;
use crate::qe::definitions::{Equations, definitions};
use crate::qe::direct::{Expansion, Occurrences};
use crate::qe::eliminate_roughly;
use crate::qe::oracle::Effort;
use crate::qe::structures::stuck_term;
use crate::term::{Formula, Mentions, Node, Store, Term};

/// Up to this many variables, a case for each tuple of their values is still few.
const FEW_VARIABLES: usize = 3;

/// An elimination that leaves a trail. Each method returns its formula without the bound variables; wherever that
/// holds, what it has put on the trail is a solution.
pub struct Search<'a> {
    pub(super) trail: &'a mut Trail,
    pub(super) budget: &'a Budget,
    pub(super) bound: Mentions,
    /// The disjuncts that have been solved for the variables in `bound`.
    known: FxHashMap<Formula, Rc<Case>>,
    /// Whether a case with a stuck variable has been taken for false.
    pub has_skipped: bool,
    /// The effort of the attempt that this search is a part of, if it is one.
    pub(super) attempt: Option<Effort<'a>>,
}

impl<'a> Search<'a> {
    pub fn new(trail: &'a mut Trail, budget: &'a Budget) -> Self {
        Self {
            trail,
            budget,
            bound: Mentions::new(&[]),
            known: FxHashMap::default(),
            has_skipped: false,
            attempt: None,
        }
    }

    /// Whether this is part of an attempt that has run out of effort. Its results then mean nothing.
    pub(super) fn is_abandoned(&self) -> bool {
        self.attempt.is_some_and(Effort::is_spent)
    }

    /// Eliminates just `variables`. Those that are bound at present count as free meanwhile.
    pub fn block(&mut self, store: &mut Store, variables: &[Term], formula: Formula) -> Result<Formula> {
        self.with_bound(variables, self.attempt, |inner| inner.exists(store, formula))
    }

    /// Runs `job` on a search in which just `variables` are bound.
    pub(super) fn with_bound<T>(
        &mut self,
        variables: &[Term],
        attempt: Option<Effort>,
        job: impl FnOnce(&mut Search) -> Result<T>,
    ) -> Result<T> {
        let mut inner = Search { bound: Mentions::new(variables), attempt, ..Search::new(self.trail, self.budget) };
        let result = job(&mut inner)?;
        self.has_skipped |= inner.has_skipped;
        Ok(result)
    }

    pub(super) fn exists(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !self.bound.within(store, formula) {
            return Ok(formula);
        } else if self.is_abandoned() {
            return Ok(Formula::FALSE);
        }
        self.budget.descend(|| self.conjunction(store, formula))
    }

    /// What `job` gives and records, as one case among several.
    pub(super) fn case(
        &mut self,
        store: &mut Store,
        job: impl FnOnce(&mut Self, &mut Store) -> Result<Formula>,
    ) -> Result<Case> {
        let fork = self.trail.fork(store);
        let guard = job(self, store)?;
        self.trail.close(store, fork, guard, |variable| self.bound.is_one(variable), self.budget)
    }

    pub(super) fn each(&mut self, store: &mut Store, disjuncts: Vec<Formula>) -> Result<Formula> {
        if let [only] = disjuncts[..] {
            return self.exists(store, only);
        }
        let mut cases = Vec::<Rc<Case>>::with_capacity(disjuncts.len());
        for disjunct in disjuncts {
            if !self.known.contains_key(&disjunct) {
                let case = self.case(store, |this, store| this.exists(store, disjunct))?;
                self.known.insert(disjunct, Rc::new(case));
            }
            cases.push(self.known[&disjunct].clone());
            if cases.last().is_some_and(|case| case.guard == Formula::TRUE) {
                break;
            }
        }
        self.trail.join(store, cases.iter().map(|case| &**case), self.budget)?;
        Ok(store.or(cases.iter().map(|case| case.guard)))
    }

    /// Whether `conjuncts` can be projected all at once.
    fn is_cube(&mut self, store: &Store, conjuncts: &[Formula]) -> bool {
        conjuncts.iter().all(|&part| is_projectable(store, &mut self.bound, part))
            && !needs_model_for_trail(store, &mut self.bound, conjuncts)
            && with_many_holes(store, &self.bound, conjuncts).is_none()
    }

    pub(super) fn project(&mut self, store: &mut Store, cube: &[Formula]) -> Result<Formula> {
        project_on_trail(store, &mut self.bound, cube, None, self.trail, self.budget)
    }

    fn conjunction(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let written = store.conjuncts(formula);
        let (mut conjuncts, mut defined) = (written.clone(), Vec::new());
        while let Some(rest) = self.substitute_definitions(store, &conjuncts, Equations::Unit, &mut defined)? {
            conjuncts = store.conjuncts(rest);
        }
        let is_cube = self.is_cube(store, &conjuncts);
        let is_hard = !is_cube || self.is_hard(store, &conjuncts)?;
        if is_hard
            && is_cube
            && let Some(result) = self.over_finite_ranges(store, &conjuncts)?
        {
            self.define_all(defined);
            return Ok(result);
        } else if is_hard && let Some(result) = self.along_chains(store, &written)? {
            return Ok(result);
        }
        self.define_all(defined);
        let (inside, mut results): (Vec<_>, Vec<_>) =
            conjuncts.iter().partition(|&&part| self.bound.within(store, part));
        if is_cube && !inside.is_empty() {
            return self.project(store, &conjuncts);
        }
        let context: Vec<_> = results.iter().copied().filter(|&part| !store.has_quantifier(part)).collect();
        for group in components(store, &inside, |item| self.bound.within(store, item), self.budget)? {
            results.push(self.component(store, &group, &context)?);
            if results.last() == Some(&Formula::FALSE) {
                break;
            }
        }
        Ok(store.and(results))
    }

    pub(super) fn define_all(&mut self, bindings: Vec<Binding>) {
        bindings.into_iter().for_each(|(variable, value)| self.trail.define(variable, value));
    }

    /// What is left of `conjuncts` once the definitions among them, if there are any, are added to `defined`.
    pub(super) fn substitute_definitions(
        &mut self,
        store: &mut Store,
        conjuncts: &[Formula],
        equations: Equations,
        defined: &mut Vec<Binding>,
    ) -> Result<Option<Formula>> {
        let found = definitions(store, conjuncts, &mut self.bound, equations, self.budget)?;
        let Some(rest) = found.apply(store, conjuncts, self.budget)? else { return Ok(None) };
        defined.extend(found.bindings);
        // The values may have freed a quantifier that was stuck.
        if store.has_quantifier(rest) { eliminate_roughly(store, rest, self.budget).map(Some) } else { Ok(Some(rest)) }
    }

    /// Eliminates from conjuncts that hang together. The result need only be right where `context` holds.
    fn component(&mut self, store: &mut Store, conjuncts: &[Formula], context: &[Formula]) -> Result<Formula> {
        let formula = store.and(conjuncts.iter().copied());
        if self.is_cube(store, conjuncts) {
            return self.project(store, conjuncts);
        }
        if let (Node::And(parts), true) = (store.node(formula), formula.is_negated()) {
            let disjuncts = parts.iter().map(|&part| !part).collect();
            return self.each(store, disjuncts);
        }
        let occurrences = Occurrences::of(store, formula, &mut self.bound, self.budget)?;
        let variables = occurrences.variables();
        if store.has_quantifier(formula) || stuck_term(store, &variables, formula).is_some() {
            return self.unstick(store, &variables, conjuncts, context);
        }
        if let Some(rest) = self.release(store, &occurrences, formula)? {
            return self.exists(store, rest);
        }
        if let Some(rest) = self.project_private(store, &variables, conjuncts)? {
            return self.exists(store, rest);
        }
        // An input under floor terms is best tried value by value: its projection would bring new floor terms.
        let mut inputs = variables.iter().filter(|&&variable| occurrences.is_awkward(variable));
        if variables.len() <= FEW_VARIABLES
            && store.has_division(formula)
            && let Some(values) = inputs.find_map(|&input| Expansion::of_range(store, input, conjuncts, FEW_CUBES))
            && let Some(result) = self.expand(store, &occurrences, formula, &values)?
        {
            return Ok(result);
        }
        let mut expansions = occurrences.expansions(store, conjuncts);
        if let [only] = variables[..] {
            expansions.extend(Expansion::of_range(store, only, conjuncts, FEW_CUBES));
            expansions.sort_by_key(Expansion::width);
            expansions.truncate(1);
        }
        let most_points = if variables.len() == 1 { FEW_CUBES } else { 1 };
        if let Some(narrow) = expansions.first().filter(|expansion| expansion.width() <= most_points)
            && let Some(result) = self.expand(store, &occurrences, formula, narrow)?
        {
            return Ok(result);
        }
        let cubes = Distributor::keeping_subformulas(&mut self.bound, self.budget).cubes(store, formula, FEW_CUBES)?;
        if let Some(cubes) = cubes.filter(|cubes| cubes.iter().all(|cube| self.is_cube(store, cube))) {
            let cases = cubes.iter().map(|cube| self.case(store, |this, store| this.project(store, cube)));
            let cases = cases.collect::<Result<Vec<_>>>()?;
            return self.join(store, &cases);
        }
        let steps = steps_for_enumeration(occurrences.expanded_size(&expansions), store.has_real(formula), false);
        let effort = Effort::new(self.budget, steps);
        if let Some(result) = self.by_models(store, &variables, conjuncts, context, effort)? {
            return Ok(result);
        } else if let Some(result) = self.expand(store, &occurrences, formula, &expansions[0])? {
            return Ok(result);
        }
        let result = self.by_models(store, &variables, conjuncts, context, Effort::new(self.budget, usize::MAX))?;
        Ok(result.expect("no variable is stuck"))
    }

    pub(super) fn join(&mut self, store: &mut Store, cases: &[Case]) -> Result<Formula> {
        self.trail.join(store, cases, self.budget)?;
        Ok(store.or(cases.iter().map(|case| case.guard)))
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
        let shared: FxHashSet<_> = store.postorder(others.iter().copied()).into_iter().collect();
        let private: Vec<_> = variables.iter().copied().filter(|&term| !shared.contains(&term.into())).collect();
        let (mut bound, fork) = (Mentions::new(&private), self.trail.fork(store));
        if private.is_empty() || needs_model_for_trail(store, &mut bound, &literals) {
            return Ok(None);
        }
        let projected = project_on_trail(store, &mut bound, &literals, None, self.trail, self.budget)?;
        let cube = store.conjuncts(projected);
        let is_plain = |&part: &Formula| part.is_constant() || store.is_literal(part) && !store.has_division(part);
        if cube.len() <= literals.len() && cube.iter().all(is_plain) {
            return Ok(Some(store.and(cube.into_iter().chain(others))));
        }
        self.trail.rewind(fork);
        Ok(None)
    }
}
