//! Reading the model off an accepted assignment. What no assertion or assumption needs is left out.

use super::encode::Numeric;
use super::engine::Engine;
use super::structures::{Steps, Valuation};
use crate::num::Int;
use crate::simplex::{Number, Side};
use crate::term::{Constant, Function, Model, Store};

impl Engine {
    /// A model, with the shape that `steps` asks for if it is given.
    pub(super) fn model(&self, store: &Store, steps: Option<&Steps>) -> Model {
        let (dictionary, mut model) = (&self.dictionary, Model::default());
        let (valuation, graph) = (Valuation::new(self, store, steps), self.theories.congruence.engine.graph());
        for (term, numeric) in dictionary.numbers.entries().iter().rev().filter(|entry| store.is_variable(entry.0)) {
            model.set(*term, valuation.number(store.sort(*term), self.numeric_value(numeric)));
        }
        for &(term, literal) in dictionary.propositions.entries().iter().rev() {
            if self.search.trail().is_true(literal) {
                model.set(term, Constant::Bool(true));
            }
        }
        for &(term, node) in dictionary.elements.entries() {
            if self.relevance.is_needed(node) && store.is_variable(term) {
                model.set(term, valuation.element(node));
            }
        }
        for &(node, term) in dictionary.applications.entries().iter().filter(|entry| self.relevance.is_needed(entry.0))
        {
            if let Some((Function::Declared(function), arguments)) = store.as_application(term) {
                let arguments = arguments.iter().zip(graph.arguments(node));
                let point = arguments.map(|(of, &node)| valuation.value(store.sort_of(of), node)).collect();
                model.functions.entry(function).or_default().insert(point, valuation.value(store.sort(term), node));
            }
        }
        for &(node, function) in dictionary.structures.operations.entries() {
            if let (Function::Field(selector), true) = (function, self.relevance.is_needed(node)) {
                let subject = valuation.element(graph.arguments(node)[0]);
                model.stray_fields.insert((selector, subject), valuation.value(store.field_sort(selector), node));
            }
        }
        model.contents = valuation.contents;
        model
    }

    /// A power of 2 such that, with 1 over that for delta, the bounds and the disequalities hold, and nodes with
    /// different values keep them apart.
    pub(super) fn steps_of_delta(&self) -> Int {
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
