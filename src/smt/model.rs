//! Reading the model off an accepted assignment. What no assertion or assumption needs is left out.

use rustc_hash::FxHashMap;

use super::encode::{Denotation, Integer};
use super::engine::Engine;
use crate::cc::Node;
use crate::num::{Int, Rational};
use crate::term::{Constant, Model, Store, TermKind};

impl Engine {
    pub(super) fn model(&self, store: &Store) -> Model {
        let (dictionary, mut model) = (&self.dictionary, Model::default());
        let mut numbers = FxHashMap::<Node, i64>::default();
        let mut number = |node: Node| match dictionary.denotation(node) {
            Denotation::Element => {
                let next = numbers.len() as i64;
                Int::from(*numbers.entry(self.theories.congruence.engine.find(node)).or_insert(next))
            }
            _ => self.node_value(node),
        };
        for (term, integer) in dictionary.integers.entries().iter().rev().filter(|entry| store.is_variable(entry.0)) {
            model.set(*term, Constant::Int(self.integer_value(integer)));
        }
        for &(term, literal) in dictionary.propositions.entries().iter().rev() {
            if self.search.trail().is_true(literal) {
                model.set(term, Constant::Bool(true));
            }
        }
        for &(term, node) in dictionary.elements.entries() {
            if self.relevance.is_needed(node) && store.is_variable(term) {
                model.set(term, Constant::Element(number(node)));
            }
        }
        for &(node, term) in dictionary.applications.entries() {
            if let (true, TermKind::Apply(function, arguments)) = (self.relevance.is_needed(node), store.kind(term)) {
                let mut value = |sort, node| Constant::of_number(sort, number(node));
                let nodes = self.theories.congruence.engine.graph().arguments(node);
                let point = arguments.iter().zip(nodes).map(|(of, &node)| value(store.sort_of(of), node)).collect();
                model.functions.entry(*function).or_default().insert(point, value(store.sort(term), node));
            }
        }
        model
    }

    fn integer_value(&self, integer: &Integer) -> Int {
        let simplex = &self.theories.arithmetic.simplex;
        match integer {
            Integer::Sum(sum) => sum
                .evaluate(|var| if self.relevance.is_needed(var) { simplex.value(var) } else { Rational::ZERO })
                .floor(),
            Integer::Choice(choice) => {
                let taken = choice.iter().find(|(_, literal)| self.search.trail().is_true(*literal));
                taken.map_or(Int::ZERO, |(value, _)| value.clone())
            }
        }
    }
}
