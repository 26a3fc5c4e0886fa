//! Reading the model off an accepted assignment. What no assertion or assumption needs is left out.

use rustc_hash::FxHashMap;

use super::encode::{Denotation, Numeric};
use super::engine::Engine;
use crate::cc::Node;
use crate::num::Int;
use crate::simplex::{Number, Side};
use crate::term::{Constant, Function, Model, Sort, Store, TermKind};

impl Engine {
    pub(super) fn model(&self, store: &Store) -> Model {
        let (dictionary, mut model) = (&self.dictionary, Model::default());
        let steps = self.steps_of_delta();
        let constant = |sort, number: Number| match sort {
            Sort::Real => Constant::Real(number.at_delta(&steps)),
            _ => Constant::of_number(sort, number.floor()),
        };
        let mut numbers = FxHashMap::<Node, i64>::default();
        let mut value = |sort, node: Node| match dictionary.denotation(node) {
            _ if matches!(sort, Sort::Array(_)) => Constant::default_of(sort),
            Denotation::Element => {
                let next = numbers.len() as i64;
                Constant::Element((*numbers.entry(self.theories.congruence.engine.find(node)).or_insert(next)).into())
            }
            _ => constant(sort, self.node_value(node)),
        };
        let classes = &self.theories.congruence.engine;
        let mut reads: Vec<_> = dictionary
            .applications
            .entries()
            .iter()
            .filter(|(node, term)| self.relevance.is_needed(*node) && store.as_read(*term).is_some())
            .collect();
        reads.sort_by_key(|(_, term)| store.array_depth(store.sort(*term)));
        let mut arrays = FxHashMap::<Node, Constant>::default();
        for &(node, term) in reads {
            let ((array, index), nodes) = (store.as_read(term).expect("it is a read"), classes.graph().arguments(node));
            let mut of = |sort, node| arrays.get(&classes.find(node)).cloned().unwrap_or_else(|| value(sort, node));
            let (old, index, element) =
                (of(store.sort(array), nodes[0]), of(store.sort_of(index), nodes[1]), of(store.sort(term), node));
            arrays.insert(classes.find(nodes[0]), model.contents.write(store, store.sort(array), &old, index, element));
        }
        let mut value = |sort, node| arrays.get(&classes.find(node)).cloned().unwrap_or_else(|| value(sort, node));
        for (term, numeric) in dictionary.numbers.entries().iter().rev().filter(|entry| store.is_variable(entry.0)) {
            model.set(*term, constant(store.sort(*term), self.numeric_value(numeric)));
        }
        for &(term, literal) in dictionary.propositions.entries().iter().rev() {
            if self.search.trail().is_true(literal) {
                model.set(term, Constant::Bool(true));
            }
        }
        for &(term, node) in dictionary.elements.entries() {
            if self.relevance.is_needed(node) && store.is_variable(term) {
                model.set(term, value(store.sort(term), node));
            }
        }
        for &(node, term) in dictionary.applications.entries() {
            if let (true, TermKind::Apply(Function::Declared(function), arguments)) =
                (self.relevance.is_needed(node), store.kind(term))
            {
                let nodes = self.theories.congruence.engine.graph().arguments(node);
                let point = arguments.iter().zip(nodes).map(|(of, &node)| value(store.sort_of(of), node)).collect();
                model.functions.entry(*function).or_default().insert(point, value(store.sort(term), node));
            }
        }
        model
    }

    /// A power of 2 such that, with 1 over that for delta, the bounds and the disequalities hold, and nodes with
    /// different values keep them apart.
    fn steps_of_delta(&self) -> Int {
        let (arithmetic, mut steps) = (&self.theories.arithmetic, Int::ONE);
        let simplex = &arithmetic.simplex;
        let mut reals = self.relevance.numbers().filter(|&var| !simplex.is_integer(var)).peekable();
        if reals.peek().is_none() {
            return steps;
        }
        let mut keep_order = |a: &Number, b: &Number| {
            let least = if a.is_standard() && b.is_standard() { Int::ONE } else { (a - b).steps_to_keep_sign() };
            while steps < least {
                steps = &steps * 2;
            }
        };
        for var in reals {
            let bounds = [Side::Lower, Side::Upper].into_iter().filter_map(|side| simplex.bound(var, side));
            bounds.for_each(|bound| keep_order(&simplex.value(var), &bound.value));
        }
        for atom in self.disequalities().filter_map(|var| arithmetic.atom(var)) {
            keep_order(&simplex.value(atom.var), &atom.value);
        }
        let mut values: Vec<Number> = self.number_nodes().map(|node| self.node_value(node)).collect();
        values.sort_unstable();
        values.windows(2).for_each(|pair| keep_order(&pair[0], &pair[1]));
        steps
    }

    fn numeric_value(&self, numeric: &Numeric) -> Number {
        let simplex = &self.theories.arithmetic.simplex;
        match numeric {
            Numeric::Sum(sum) => {
                sum.evaluate(|var| if self.relevance.is_needed(var) { simplex.value(var) } else { Number::ZERO })
            }
            Numeric::Choice(choice) => {
                let taken = choice.iter().find(|(_, literal)| self.search.trail().is_true(*literal));
                taken.map_or(Number::ZERO, |(value, _)| value.clone().into())
            }
        }
    }
}
