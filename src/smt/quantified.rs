//! What the instantiation of quantifiers asks of the solver: a model in which each element has a term.

use super::encode::{Denotation, Numeric};
use super::{Solver, Steps};
use crate::term::{Formula, Model, Sort, Store, Term};

impl Solver {
    /// Says whether the next checks must find models that are fit for [`Solver::shaped_model`]. Arrays that
    /// differ must then do so at an index that is read.
    pub fn expect_quantifiers(&mut self, expects: bool) {
        self.is_under_quantifiers = expects;
    }

    pub fn assertions(&self) -> impl Iterator<Item = Formula> {
        self.assertions.iter().map(|assertion| assertion.formula)
    }

    /// After a check that answered yes: variables that stand for the elements and the indexes that its lemmas have made
    /// up. They are new the first time. A later check may have forgotten what they stand for.
    pub fn name_anonymous(&mut self, store: &mut Store) -> Vec<Term> {
        let Some(engine) = self.stack.as_mut().map(|stack| &mut stack.engine) else { return Vec::new() };
        let (dictionary, mut names) = (&mut engine.dictionary, Vec::new());
        for (node, sort) in dictionary.structures.anonymous.entries().to_vec() {
            let is_field = dictionary.structures.operations.get(&node).is_some();
            if !engine.relevance.is_needed(node) || sort == Sort::Bool || (is_field && !sort.is_element()) {
                continue;
            }
            names.push(dictionary.structures.named.get(&node).copied().unwrap_or_else(|| {
                let name = store.variable(None, sort);
                match dictionary.denotation(node).clone() {
                    Denotation::Number(sum) => dictionary.numbers.insert(name, Numeric::Sum(sum)),
                    _ => dictionary.elements.insert(name, node),
                }
                dictionary.structures.named.insert(node, name);
                name
            }));
        }
        names
    }

    /// After a check that answered yes: the terms that its model needs, but for numbers and formulas.
    pub fn elements(&self) -> impl Iterator<Item = Term> {
        self.stack.iter().flat_map(|stack| {
            let entries = stack.engine.dictionary.elements.entries().iter();
            entries.filter(|entry| stack.engine.relevance.is_needed(entry.1)).map(|entry| entry.0)
        })
    }

    /// Like [`Solver::model`], in the shape of `steps`.
    pub fn shaped_model(&self, store: &Store, steps: &Steps) -> Model {
        self.stack.as_ref().map_or_else(Model::default, |stack| stack.engine.model(store, Some(steps)))
    }

    /// Whether such a model compares its arrays rightly.
    pub fn allows_finite_sorts(&self, store: &Store) -> bool {
        self.stack.as_ref().is_none_or(|stack| !stack.engine.has_open_index_sort(store))
    }
}
