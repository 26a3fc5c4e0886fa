//! The strategy: which method eliminates which block of variables from which part of a formula.

use rustc_hash::FxHashMap;

use super::components::components;
use super::cubes::Distributor;
use super::definitions::{Equations, definitions};
use super::direct::{Expansion, Occurrences};
use super::enumerate::enumerate;
use super::oracle::Effort;
use super::simplify::{Polished, finish, reduce, simplify_union};
use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::projection::{project, tidy};
use crate::term::{
    Formula, Item, Memo, Memoized, Mentions, Node, Rewrite, Sort, Store, Substitution, Term, TermKind, Value, memoized,
};

/// Up to this many cubes, multiplying a formula out is cheaper than setting up a solver.
const FEW_CUBES: usize = 8;

/// About what one node of a direct result costs, with its simplification.
const STEPS_PER_NODE: usize = 16;

/// A small equivalent of `formula`. It has a quantifier only if there is a [`stuck_term`].
pub fn eliminate(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    let mut eliminator = Eliminator::new(budget);
    let result = eliminator.formula(store, formula)?;
    if store.has_quantifier(result) { Ok(result) } else { finish(store, result, &[], &eliminator.polished, budget) }
}

/// Like [`eliminate`], without the last simplification.
pub fn eliminate_roughly(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    Eliminator::new(budget).formula(store, formula)
}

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

/// Replaces each quantified formula, innermost first.
struct Eliminator<'a> {
    memo: Memo<'a>,
    polished: Polished,
}

memoized!(Eliminator);

impl<'a> Eliminator<'a> {
    fn new(budget: &'a Budget) -> Self {
        Self { memo: Memo::new(budget), polished: Polished::default() }
    }

    fn quantified(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let (variables, body) = open_block(store, formula);
        let nested = store.has_quantifier(body);
        let mut body = self.formula(store, body)?;
        if nested && !store.has_quantifier(body) {
            body = reduce(store, body, &[], &self.polished, self.memo.budget)?;
        }
        Block::new(&variables, &mut self.polished, self.memo.budget).exists(store, body)
    }
}

/// The variables and the body of a quantified formula, with those of directly nested `exists` joined to them.
pub fn open_block(store: &Store, formula: Formula) -> (Vec<Term>, Formula) {
    let (mut variables, mut body) = (Vec::new(), formula.positive());
    while let (Node::Exists(more, inner), false) = (store.node(body), body.is_negated()) {
        variables.extend(more.iter());
        body = *inner;
    }
    (variables, body)
}

impl Rewrite for Eliminator<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !store.has_quantifier(formula) {
            return Ok(formula);
        }
        self.formula_once(formula, |this, node| match store.node(node) {
            Node::Exists(..) => this.quantified(store, node),
            _ => this.formula_from_parts(store, node),
        })
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        if store.has_quantifier(term) {
            self.term_once(term, |this| this.term_from_parts(store, term))
        } else {
            Ok(None)
        }
    }
}

/// The elimination of one block of existential variables.
struct Block<'a> {
    variables: &'a [Term],
    bound: Mentions,
    budget: &'a Budget,
    known: FxHashMap<Formula, Formula>,
    polished: &'a mut Polished,
}

impl<'a> Block<'a> {
    fn new(variables: &'a [Term], polished: &'a mut Polished, budget: &'a Budget) -> Self {
        Self { variables, bound: Mentions::new(variables), budget, known: FxHashMap::default(), polished }
    }

    fn exists(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !self.bound.within(store, formula) {
            return Ok(formula);
        }
        if let Some(&known) = self.known.get(&formula) {
            return Ok(known);
        }
        let result = deep(|| self.conjunction(store, formula))?;
        self.known.insert(formula, result);
        Ok(result)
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
                let result = project(store, self.variables, &conjuncts, self.budget)?;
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
        Ok(Some(store.and(rest)))
    }

    /// Eliminates from conjuncts that hang together. The result need only be right where `context` holds.
    fn component(&mut self, store: &mut Store, conjuncts: &[Formula], context: &[Formula]) -> Result<Formula> {
        let formula = store.and(conjuncts.iter().copied());
        if conjuncts.iter().all(|&part| self.is_projectable(store, part)) {
            return project(store, self.variables, conjuncts, self.budget);
        }
        if let Node::And(parts) = store.node(formula)
            && formula.is_negated()
        {
            let disjuncts = parts.iter().map(|&part| !part).collect();
            return self.each(store, disjuncts);
        }
        if store.has_quantifier(formula) || stuck_term(store, self.variables, formula).is_some() {
            return self.unstick(store, conjuncts);
        }
        let occurrences = Occurrences::of(store, formula, &mut self.bound, self.budget)?;
        if let Some(rest) = occurrences.release(store, formula, self.budget)? {
            return self.exists(store, rest);
        }
        let variables = occurrences.variables();
        let mut expansions: Vec<_> =
            variables.iter().filter_map(|&variable| occurrences.expansion(store, variable, conjuncts)).collect();
        expansions.sort_by_key(Expansion::width);
        if let Some(free) = expansions.first().filter(|expansion| expansion.width() == 1) {
            return self.expand(store, formula, free);
        }
        if let Some(cubes) = Distributor::new(Some(&mut self.bound), self.budget).cubes(store, formula, FEW_CUBES)? {
            let results =
                cubes.iter().map(|cube| project(store, &variables, cube, self.budget)).collect::<Result<Vec<_>>>()?;
            return Ok(store.or(results));
        }
        // Enumeration may go on for as long as writing out the direct result would take.
        let direct_size =
            expansions.iter().fold(occurrences.weight, |size, expansion| size.saturating_mul(expansion.width()));
        let steps =
            if expansions.len() == variables.len() { direct_size.saturating_mul(STEPS_PER_NODE) } else { usize::MAX };
        match enumerate(store, &variables, formula, context, Effort::new(self.budget, steps))? {
            Some(cubes) => {
                let result = simplify_union(store, cubes, context, self.budget)?;
                self.polished
                    .covered
                    .extend(store.conjuncts(result).into_iter().chain([result]).map(Formula::positive));
                Ok(result)
            }
            None => self.expand(store, formula, &expansions[0]),
        }
    }

    fn expand(&mut self, store: &mut Store, formula: Formula, expansion: &Expansion) -> Result<Formula> {
        let cases = expansion.apply(store, formula, self.budget)?;
        self.each(store, cases)
    }

    /// Looks harder for equations that take the variables out of applications. Failing that, they stay bound.
    fn unstick(&mut self, store: &mut Store, conjuncts: &[Formula]) -> Result<Formula> {
        const MOST_CASES: usize = 4096;
        let formula = store.and(conjuncts.iter().copied());
        let Some(mut candidates) = tidy(store, conjuncts, &[], self.budget)? else { return Ok(Formula::FALSE) };
        candidates.extend(conjuncts);
        if let Some(rest) = self.substitute_definitions(store, &candidates, Equations::Any)? {
            return self.exists(store, rest);
        }
        let cubes = Distributor::new(Some(&mut self.bound), self.budget).cubes(store, formula, MOST_CASES)?;
        if let Some(cubes) = cubes.filter(|cubes| cubes.len() != 1) {
            let cases = cubes.into_iter().map(|cube| store.and(cube)).collect();
            return self.each(store, cases);
        }
        Ok(store.exists(self.variables, formula))
    }
}
