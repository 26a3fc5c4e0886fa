//! Refutations: the part of a search that the empty clause depends on, as steps that stand without it.
//!
//! A clause that holds under assumptions is stated with their names negated, as further literals. So each step is
//! an ordinary inference, and only the definitions of the names are new.

use rustc_hash::FxHashMap;

use super::clause::{ClauseId, Rule, Store};
use super::term::Cell;
use crate::budget::Budget;
use crate::error::Result;
use crate::sat::Lit;

#[derive(Clone, Copy)]
pub enum Inference {
    /// The clause of the problem with this index.
    Input(usize),
    Resolution,
    Factoring,
    Simplification,
    /// Introduces a name, which is true just when the step's literals hold for all values of their variables.
    Definition,
    /// One direction of a definition.
    Component,
    /// The first premise, with each component replaced by its name.
    Split,
    /// The premises are clauses over names, and have no model.
    Propositional,
}

/// The name that the step `definition` introduces, or its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name {
    pub definition: usize,
    pub negated: bool,
}

/// The disjunction of `literals` and `names`. Premises are indices of earlier steps.
pub struct Step {
    pub literals: Vec<Cell>,
    pub names: Vec<Name>,
    pub inference: Inference,
    pub premises: Vec<usize>,
}

/// The proof of an empty clause without assumptions.
pub fn refutation(store: &Store, empty: ClauseId, budget: &Budget) -> Result<Vec<Step>> {
    let mut proof = Proof::new(store, budget);
    proof.derive(empty)?;
    Ok(proof.steps)
}

/// A refutation being written.
pub struct Proof<'a> {
    store: &'a Store,
    budget: &'a Budget,
    steps: Vec<Step>,
    derived: FxHashMap<ClauseId, usize>,
    names: FxHashMap<Lit, Name>,
}

impl<'a> Proof<'a> {
    pub fn new(store: &'a Store, budget: &'a Budget) -> Self {
        Self { store, budget, steps: Vec::new(), derived: FxHashMap::default(), names: FxHashMap::default() }
    }

    /// The step that states `clause` over names alone, given its components.
    pub fn split(&mut self, clause: ClauseId, components: impl Iterator<Item = ClauseId>) -> Result<usize> {
        let whole = self.derive(clause)?;
        let cases: Vec<_> = components.map(|component| self.define(component)).collect();
        if cases.is_empty() {
            return Ok(whole);
        }
        let premises = [whole].into_iter().chain(cases.iter().map(|case| case.definition)).collect();
        let names = [&cases[..], &self.steps[whole].names].concat();
        Ok(self.push(Step { literals: Vec::new(), names, inference: Inference::Split, premises }))
    }

    /// Ends with the empty clause, from `premises` that contradict each other propositionally.
    pub fn close(mut self, premises: Vec<usize>) -> Vec<Step> {
        self.push(Step { literals: Vec::new(), names: Vec::new(), inference: Inference::Propositional, premises });
        self.steps
    }

    /// The step that states `goal`, after those of its ancestors.
    fn derive(&mut self, goal: ClauseId) -> Result<usize> {
        let mut stack = vec![goal];
        while let Some(&id) = stack.last() {
            self.budget.spend(1 + self.store.cells(id).len())?;
            match self.store[id].rule.premises().iter().find(|premise| !self.derived.contains_key(premise)) {
                Some(&premise) => stack.push(premise),
                None => {
                    stack.pop();
                    if !self.derived.contains_key(&id) {
                        let step = self.state(id);
                        self.derived.insert(id, step);
                    }
                }
            }
        }
        Ok(self.derived[&goal])
    }

    /// Adds the step for a clause whose premises have theirs.
    fn state(&mut self, id: ClauseId) -> usize {
        let rule = self.store[id].rule;
        let mut premises: Vec<_> = rule.premises().iter().map(|premise| self.derived[premise]).collect();
        let inference = match rule {
            Rule::Input(index) => Inference::Input(index as usize),
            Rule::Resolution(_) => Inference::Resolution,
            Rule::Factoring(_) => Inference::Factoring,
            Rule::Simplification(_) => Inference::Simplification,
            Rule::Component { .. } => {
                premises.push(self.define(id).definition);
                Inference::Component
            }
        };
        let names = self.store.assumptions(id).iter().map(|&name| self.names[&!name]).collect();
        self.push(Step { literals: self.store.cells(id).to_vec(), names, inference, premises })
    }

    /// The name of a component, defined if it is new.
    fn define(&mut self, component: ClauseId) -> Name {
        let name = self.store.assumptions(component)[0];
        if !self.names.contains_key(&name) {
            let literals = self.store.cells(component).to_vec();
            let step = Step { literals, names: Vec::new(), inference: Inference::Definition, premises: Vec::new() };
            let definition = self.push(step);
            self.names.insert(name, Name { definition, negated: false });
            self.names.insert(!name, Name { definition, negated: true });
        }
        self.names[&name]
    }

    fn push(&mut self, mut step: Step) -> usize {
        step.names.sort_unstable();
        step.names.dedup();
        self.steps.push(step);
        self.steps.len() - 1
    }
}
