//! The strategy for one block of existential variables: which method takes which part of the formula.

use rustc_hash::{FxHashMap, FxHashSet};

use super::components::components;
use super::cubes::Distributor;
use super::definitions::{Equations, definitions};
use super::direct::{Expansion, Occurrences};
use super::enumerate::enumerate;
use super::oracle::Effort;
use super::simplify::Polished;
use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::projection::{project, tidy};
use crate::term::{Formula, Item, Mentions, Node, Rewrite, Sort, Store, Substitution, Term, TermKind};

/// Up to this many cubes, multiplying a formula out is cheaper than setting up a solver.
const FEW_CUBES: usize = 8;

/// About what one node of a direct result costs, with its simplification.
const STEPS_PER_NODE: usize = 16;

/// An application with one of `variables` inside it, or else such a variable of a declared sort.
pub fn stuck_term(store: &Store, variables: &[Term], formula: Formula) -> Option<Term> {
    if !store.has_application(formula)
        && variables.iter().all(|&variable| matches!(store.sort(variable), Sort::Int | Sort::Bool))
    {
        return None;
    }
    let mut bound = Mentions::new(variables);
    let terms = store.postorder([formula]).into_iter().filter_map(|item| match item {
        Item::Term(term) if bound.within(store, term) => Some(term),
        _ => None,
    });
    let (applications, others): (Vec<_>, Vec<_>) =
        terms.partition(|&term| matches!(store.kind(term), TermKind::Apply(..)));
    let element =
        others.into_iter().find(|&term| matches!(store.sort(term), Sort::Declared(_)) && store.is_variable(term));
    applications.first().copied().or(element)
}

/// The elimination of one block of existential variables.
pub struct Block<'a> {
    bound: Mentions,
    budget: &'a Budget,
    known: FxHashMap<Formula, Formula>,
    polished: &'a mut Polished,
    /// Whether a variable has been given a value, which may have freed a quantifier that was stuck inside.
    pub has_substituted: bool,
}

impl<'a> Block<'a> {
    pub fn new(variables: &[Term], polished: &'a mut Polished, budget: &'a Budget) -> Self {
        Self { bound: Mentions::new(variables), budget, known: FxHashMap::default(), polished, has_substituted: false }
    }

    pub fn exists(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !self.bound.within(store, formula) {
            return Ok(formula);
        }
        if let Some(&known) = self.known.get(&formula) {
            return Ok(known);
        }
        let result = deep(|| self.conjunction(store, formula))?;
        self.known.insert(formula, result);
        self.budget.revisit().map(|()| result)
    }

    fn each(&mut self, store: &mut Store, disjuncts: Vec<Formula>) -> Result<Formula> {
        let mut results = Vec::with_capacity(disjuncts.len());
        for disjunct in disjuncts {
            results.push(self.exists(store, disjunct)?);
            if results.last() == Some(&Formula::TRUE) {
                break;
            }
        }
        Ok(store.or(results))
    }

    /// Whether the projection of a conjunction can take `part`, as a literal or as something that it leaves alone.
    fn is_projectable(&mut self, store: &Store, part: Formula) -> bool {
        let is_simple = store.is_literal(part) && !store.has_ite_term(part) && !store.has_application(part);
        let is_arithmetic = is_simple && !matches!(store.node(part), Node::Same(..));
        is_arithmetic
            || !self.bound.within(store, part)
            || store.node(part).sum().is_some_and(|sum| {
                store.monomials(sum).iter().all(|&(term, _)| store.is_variable(term) || !self.bound.within(store, term))
            })
    }

    fn conjunction(&mut self, store: &mut Store, mut formula: Formula) -> Result<Formula> {
        let conjuncts = loop {
            let conjuncts = store.conjuncts(formula);
            self.budget.spend(conjuncts.len())?;
            if conjuncts.iter().all(|&part| self.is_projectable(store, part)) {
                let result = project(store, &mut self.bound, &conjuncts, self.budget)?;
                self.polished.tidy = Some(result.positive());
                return Ok(result);
            }
            match self.substitute_definitions(store, &conjuncts, Equations::Unit)? {
                Some(rest) => formula = rest,
                None => break conjuncts,
            }
        };
        let (inside, mut results): (Vec<_>, Vec<_>) =
            conjuncts.into_iter().partition(|&part| self.bound.within(store, part));
        let context: Vec<_> = results.iter().copied().filter(|&part| !store.has_quantifier(part)).collect();
        let groups = match inside[..] {
            [only] => vec![vec![only]],
            _ => components(store, &inside, |item| self.bound.within(store, item), self.budget)?,
        };
        for group in groups {
            results.push(self.component(store, &group, &context)?);
            if results.last() == Some(&Formula::FALSE) {
                break;
            }
        }
        Ok(store.and(results))
    }

    fn substitute_definitions(
        &mut self,
        store: &mut Store,
        conjuncts: &[Formula],
        equations: Equations,
    ) -> Result<Option<Formula>> {
        let found = definitions(store, conjuncts, &mut self.bound, equations, self.budget)?;
        if found.bindings.is_empty() {
            return Ok(None);
        }
        let mut substitution = Substitution::new(found.bindings, self.budget);
        let rest = conjuncts.iter().filter(|part| !found.spent.contains(part));
        let rest = rest.map(|&part| substitution.formula(store, part)).collect::<Result<Vec<_>>>()?;
        self.has_substituted = true;
        Ok(Some(store.and(rest)))
    }

    /// Eliminates from conjuncts that hang together. The result need only be right where `context` holds.
    fn component(&mut self, store: &mut Store, conjuncts: &[Formula], context: &[Formula]) -> Result<Formula> {
        let formula = store.and(conjuncts.iter().copied());
        if conjuncts.iter().all(|&part| self.is_projectable(store, part)) {
            return project(store, &mut self.bound, conjuncts, self.budget);
        }
        if let (Node::And(parts), true) = (store.node(formula), formula.is_negated()) {
            let disjuncts = parts.iter().map(|&part| !part).collect();
            return self.each(store, disjuncts);
        }
        let occurrences = Occurrences::of(store, formula, &mut self.bound, self.budget)?;
        let variables = occurrences.variables();
        if store.has_quantifier(formula) || stuck_term(store, &variables, formula).is_some() {
            return self.unstick(store, &variables, conjuncts);
        }
        // First whatever removes a variable without making the formula grow.
        if let Some(rest) = occurrences.release(store, formula, self.budget)? {
            return self.exists(store, rest);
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
        // Enumeration may go on for as long as writing out the direct result would take.
        let steps = occurrences.expanded_size(&expansions).saturating_mul(STEPS_PER_NODE);
        match enumerate(store, &variables, formula, context, Effort::new(self.budget, steps))? {
            Some(cubes) => self.polished.union(store, cubes, context, self.budget),
            None => self.expand(store, formula, &expansions[0]),
        }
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

    /// Looks harder for equations or cases that take the variables out of applications. Failing that, they stay bound.
    fn unstick(&mut self, store: &mut Store, variables: &[Term], conjuncts: &[Formula]) -> Result<Formula> {
        const MOST_CASES: usize = 4096;
        let formula = store.and(conjuncts.iter().copied());
        let Some(mut candidates) = tidy(store, conjuncts, &[], self.budget)? else { return Ok(Formula::FALSE) };
        candidates.extend(conjuncts);
        if let Some(rest) = self.substitute_definitions(store, &candidates, Equations::Any)? {
            return self.exists(store, rest);
        }
        let cubes = Distributor::keeping_subformulas(&mut self.bound, self.budget).cubes(store, formula, MOST_CASES)?;
        if let Some(cubes) = cubes.filter(|cubes| cubes.len() != 1) {
            let cases = cubes.into_iter().map(|cube| store.and(cube)).collect();
            return self.each(store, cases);
        }
        if let Some(term) = stuck_term(store, variables, formula) {
            let inside: Vec<_> =
                variables.iter().copied().filter(|&variable| Mentions::new(&[variable]).within(store, term)).collect();
            if inside.iter().all(|&variable| store.sort(variable) == Sort::Bool) {
                self.has_substituted = true;
                return self.expand(store, formula, &Expansion::of_boolean(inside[0]));
            }
        }
        // Every use of a definition binds the same variables. New ones keep an outer use from capturing them.
        let fresh: Vec<_> = variables.iter().map(|&variable| store.fresh_copy(variable)).collect();
        let renaming: Vec<_> = variables.iter().zip(&fresh).map(|(&old, &new)| (old, store.value(new))).collect();
        let body = Substitution::new(renaming, self.budget).formula(store, formula)?;
        Ok(store.exists(&fresh, body))
    }
}
