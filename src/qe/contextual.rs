//! Dropping each part of a formula that its context makes idle (Dillig, Dillig and Aiken 2010).
//!
//! The context of a conjunct is the context of its conjunction and its siblings. A disjunction is the
//! negation of a conjunction, so one rule serves both. A part with several parents has several contexts:
//! it may be dropped in each, but is rewritten only once, in the outermost.

use rustc_hash::FxHashMap;

use super::oracle::{Effort, Oracle};
use crate::error::Result;
use crate::projection::tidy;
use crate::term::{Formula, Item, Node, Store};

/// A formula that is equivalent to `formula` wherever `context` holds, with nested `and` and `or` flattened.
pub fn drop_idle_parts(store: &mut Store, formula: Formula, context: &[Formula], effort: Effort) -> Result<Formula> {
    let mut parents = FxHashMap::<Item, usize>::default();
    for item in store.postorder([formula]) {
        effort.budget.revisit()?;
        store.for_each_child(item, |child| *parents.entry(child).or_default() += 1);
    }
    let oracle = Oracle::new(context, effort);
    let mut pass = Pass { store, oracle, parents, shared: FxHashMap::default(), path: Vec::new() };
    if pass.oracle.refutes(pass.store, &[formula])? { Ok(Formula::FALSE) } else { pass.conjunction(vec![formula]) }
}

struct Pass<'a> {
    store: &'a mut Store,
    oracle: Oracle<'a>,
    parents: FxHashMap<Item, usize>,
    shared: FxHashMap<Formula, Formula>,
    /// The context of the part at hand, beyond what the oracle knows.
    path: Vec<Formula>,
}

impl Pass<'_> {
    fn is_shared(&self, formula: Formula) -> bool {
        !self.store.is_literal(formula) && self.parents.get(&formula.into()).is_some_and(|&count| count > 1)
    }

    fn rewrite(&mut self, formula: Formula) -> Result<Formula> {
        let (budget, positive) = (self.oracle.effort.budget, formula.positive());
        let result = if !self.is_shared(formula) {
            budget.descend(|| self.node(positive))?
        } else if let Some(&known) = self.shared.get(&positive) {
            budget.charge(1)?;
            known
        } else {
            let path = std::mem::take(&mut self.path);
            let result = budget.descend(|| self.node(positive))?;
            self.path = path;
            self.shared.insert(positive, result);
            self.parents.insert(result.into(), 2);
            result
        };
        Ok(result.negate_if(formula.is_negated()))
    }

    fn node(&mut self, formula: Formula) -> Result<Formula> {
        match *self.store.node(formula) {
            Node::And(ref parts) => self.conjunction(parts.to_vec()),
            Node::Iff(a, b) => {
                let (a, b) = (self.decide(a)?, self.decide(b)?);
                Ok(self.store.iff(a, b))
            }
            Node::Ite(condition, then, otherwise) => {
                let condition = self.decide(condition)?;
                let (then, otherwise) = (self.under(condition, then)?, self.under(!condition, otherwise)?);
                Ok(self.store.ite(condition, then, otherwise))
            }
            _ => Ok(formula),
        }
    }

    fn under(&mut self, assumption: Formula, formula: Formula) -> Result<Formula> {
        self.path.push(assumption);
        let result = self.decide(formula);
        self.path.pop();
        result
    }

    /// `formula` rewritten, or the constant that the context makes it.
    fn decide(&mut self, formula: Formula) -> Result<Formula> {
        for value in [true, false] {
            if self.is_implied(formula.negate_if(!value))? {
                return Ok(value.into());
            }
        }
        self.rewrite(formula)
    }

    fn is_implied(&mut self, formula: Formula) -> Result<bool> {
        self.path.push(!formula);
        let implied = self.oracle.refutes(self.store, &self.path);
        self.path.pop();
        implied
    }

    fn conjunction(&mut self, parts: Vec<Formula>) -> Result<Formula> {
        let mut parts = self.flatten(parts);
        // Compound parts go first: it is better to lose one of them than a literal that implies it.
        parts.sort_by_key(|&part| self.store.is_literal(part));
        self.each_given_the_others(&mut parts)?;
        let (literals, mut parts): (Vec<_>, Vec<_>) =
            self.flatten(parts).into_iter().partition(|&part| self.store.is_literal(part));
        if literals.len() > 1 && !self.oracle.effort.is_spent() {
            parts.extend(tidy(self.store, &literals, &[], self.oracle.effort.budget)?.unwrap_or(vec![Formula::FALSE]));
        } else {
            parts.extend(literals);
        }
        Ok(self.store.and(parts))
    }

    /// Halving keeps most of the path, and so of the solver's state, from one question to the next.
    fn each_given_the_others(&mut self, parts: &mut [Formula]) -> Result<()> {
        if let [part] = parts {
            *part = if self.is_implied(*part)? { Formula::TRUE } else { self.rewrite(*part)? };
        } else if !parts.is_empty() {
            let (first, second) = parts.split_at_mut(parts.len() / 2);
            self.each_given(first, second)?;
            self.each_given(second, first)?;
        }
        Ok(())
    }

    fn each_given(&mut self, parts: &mut [Formula], given: &[Formula]) -> Result<()> {
        let length = self.path.len();
        self.path.extend(given.iter().filter(|&&part| part != Formula::TRUE));
        self.each_given_the_others(parts)?;
        self.path.truncate(length);
        Ok(())
    }

    /// `parts`, with each conjunction that is not shared replaced by its own parts.
    fn flatten(&self, mut todo: Vec<Formula>) -> Vec<Formula> {
        let mut parts = Vec::with_capacity(todo.len());
        while let Some(part) = todo.pop() {
            match self.store.node(part) {
                Node::And(children) if !part.is_negated() && !self.is_shared(part) => todo.extend(children.iter()),
                _ => parts.push(part),
            }
        }
        parts.sort_unstable();
        parts.dedup();
        parts
    }
}
