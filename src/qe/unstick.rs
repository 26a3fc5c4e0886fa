//! The strategy for a part of a block in which a variable is an array or a datatype, or is under an application.

use super::block::{Block, FEW_CUBES};
use super::cubes::Distributor;
use super::definitions::Equations;
use super::direct::Occurrences;
use super::oracle::Effort;
use super::structures::{Rules, stuck_variables};
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::tidy;
use crate::term::{Formula, Mentions, Node, Store, Term};

/// The most cubes that a formula is taken apart into, to see in which of them a variable is stuck.
pub const MOST_CASES: usize = 4096;

impl Block<'_> {
    /// Eliminates `variables` from `conjuncts`, rightly wherever `context` holds. Those that are stuck stay bound.
    pub(super) fn unstick(
        &mut self,
        store: &mut Store,
        variables: &[Term],
        conjuncts: &[Formula],
        context: &[Formula],
    ) -> Result<Formula> {
        let formula = store.and(conjuncts.iter().copied());
        let stuck = stuck_variables(store, &mut self.bound, conjuncts);
        if let Some(opened) = open_quantifiers(store, &mut self.bound, conjuncts, self.budget)? {
            return self.exists(store, opened);
        }
        // A read under a quantifier may depend on its variable, so the rules do not apply there.
        let is_open = !store.has_quantifier(formula);
        if is_open && let Some(rest) = Rules::new(store, &mut self.bound, self.budget).step(&stuck, conjuncts)? {
            return self.exists(store, rest);
        }
        let Some(mut candidates) = tidy(store, conjuncts, &[], self.budget)? else { return Ok(Formula::FALSE) };
        candidates.extend(conjuncts);
        if let Some(rest) = self.substitute_definitions(store, &candidates, Equations::Any)? {
            return self.exists(store, rest);
        }
        let mut cubes =
            Distributor::keeping_subformulas(&mut self.bound, self.budget).cubes(store, formula, FEW_CUBES)?;
        if cubes.is_none() {
            let effort = Effort::new(self.budget, usize::MAX);
            if is_open && let Some(result) = self.by_models(store, variables, conjuncts, context, effort)? {
                return Ok(result);
            }
            cubes = Distributor::keeping_subformulas(&mut self.bound, self.budget).cubes(store, formula, MOST_CASES)?;
        }
        if let Some(cubes) = cubes {
            let cases: Vec<_> = cubes.into_iter().map(|cube| store.and(cube)).collect();
            if cases != [formula] {
                return self.each(store, cases);
            }
        }
        let mut rules = Rules::new(store, &mut self.bound, self.budget);
        if let Some((variable, values)) = rules.cases(&stuck, conjuncts)? {
            let cases = values.into_iter().map(|value| rules.substitute(variable, value, conjuncts));
            let cases = cases.collect::<Result<_>>()?;
            self.has_substituted = true;
            return self.each(store, cases);
        }
        self.leave_bound(store, variables, &stuck, formula)
    }

    /// The `result` for `conjuncts`, or one without a quantifier if variables are stuck only in cases that cannot hold
    /// together with `context`.
    pub(super) fn unless_dead_ends(
        &mut self,
        store: &mut Store,
        result: Formula,
        conjuncts: &[Formula],
        context: &[Formula],
    ) -> Result<Formula> {
        if !store.has_quantifier(result) || conjuncts.iter().any(|&part| store.has_quantifier(part)) {
            return Ok(result);
        }
        let formula = store.and(conjuncts.iter().copied());
        let variables = Occurrences::of(store, formula, &mut self.bound, self.budget)?.variables();
        let effort = Effort::new(self.budget, usize::MAX);
        Ok(self.by_models(store, &variables, conjuncts, context, effort)?.unwrap_or(result))
    }

    /// `exists stuck. formula`, without the other `variables`.
    fn leave_bound(
        &mut self,
        store: &mut Store,
        variables: &[Term],
        stuck: &[Term],
        formula: Formula,
    ) -> Result<Formula> {
        let others: Vec<_> = variables.iter().copied().filter(|other| stuck.binary_search(other).is_err()).collect();
        let body = Block::new(&others, self.origin, self.budget).exists(store, formula)?;
        // Every use of a definition binds the same variables. New ones keep an outer use from capturing them.
        let (fresh, body) = store.open_quantifier(stuck, body, self.budget)?;
        Ok(store.exists(&fresh, body))
    }
}

/// `conjuncts` with the variables of each `exists` among them added to `bound`, if there is one.
pub fn open_quantifiers(
    store: &mut Store,
    bound: &mut Mentions,
    conjuncts: &[Formula],
    budget: &Budget,
) -> Result<Option<Formula>> {
    let mut opened = conjuncts.to_vec();
    for part in &mut opened {
        if let (Node::Exists(variables, body), false) = (store.node(*part).clone(), part.is_negated()) {
            let (variables, body) = store.open_quantifier(&variables, body, budget)?;
            variables.into_iter().for_each(|variable| bound.add(variable));
            *part = body;
        }
    }
    Ok((opened != conjuncts).then(|| store.and(opened)))
}
