//! Abstract values: `@U_3` is the element of the declared sort `U` that has the label 3.
//!
//! A model prints its elements so, and a later term may mention them. There, each is a constant, and a hidden function
//! maps it to its label. That keeps any two apart, and tells which element of the next model has which label.

use rustc_hash::FxHashMap;

use super::environment::SortBinding;
use super::{Binding, Elaborator, Environment};
use crate::num::Int;
use crate::term::{Constant, Evaluator, Formula, Ids, Model, Sort, Store, Symbol, Term, Value};

/// No symbol of the input has a bar in its name.
const LABEL_FUNCTION: &str = "|label";

#[derive(Clone)]
pub struct AbstractValue {
    pub constant: Term,
    pub sort: Sort,
    pub label: Int,
    /// That the hidden function maps the constant to the label. Every check assumes it.
    pub axiom: Formula,
}

impl AbstractValue {
    pub fn visit_ids(&mut self, ids: &mut impl Ids) {
        (self.constant, self.axiom) = (ids.term(self.constant), ids.formula(self.axiom));
    }
}

/// The name of the element with `label` in the sort called `sort`.
pub(super) fn abstract_name(sort: &str, label: &Int) -> String {
    format!("@{}_{label}", sort.replace('|', ""))
}

impl Elaborator<'_> {
    /// Binds `symbol` to the abstract value that it names, if it names one. `wanted` is the sort of its place.
    pub(super) fn abstract_value(&mut self, symbol: Symbol, wanted: Option<Sort>) -> Option<Value> {
        let name = self.store.name(symbol);
        let (stem, digits) = name.strip_prefix('@')?.rsplit_once('_')?;
        let label = Int::from(i64::from(digits.parse::<u32>().ok()?));
        let is_its_sort =
            |sort: &Sort| matches!(*sort, Sort::Declared(text) if abstract_name(self.store.name(text), &label) == name);
        let declared = self
            .store
            .find_symbol(stem)
            .filter(|&sort| matches!(self.environment.sorts.get(sort), Some(SortBinding::Declared { arity: 0 })));
        let sort = wanted.into_iter().chain(declared.map(Sort::Declared)).find(is_its_sort)?;

        let (constant, function) = (self.store.variable(Some(symbol), sort), self.store.symbol(LABEL_FUNCTION));
        let its_label = self.store.apply(function, [Value::Element(constant)], Sort::Int);
        let axiom = self.store.equal(&Value::Int(its_label.into()), &Value::Int(label.clone().into()));
        self.environment.abstract_values.bind(symbol, AbstractValue { constant, sort, label, axiom });
        self.environment.globals.bind(symbol, Binding::Value(Value::Element(constant)));
        Some(Value::Element(constant))
    }
}

/// The labels of a model's elements. An element's label is its number in the model, except where that would
/// contradict an abstract value that the check has assumed.
#[derive(Default)]
pub struct Labels {
    label_of: FxHashMap<(Sort, Int), Int>,
    number_of: FxHashMap<(Sort, Int), Int>,
}

impl Labels {
    /// The labels in `model`, which satisfies the axioms of `assumed`.
    pub fn new(store: &Store, model: &Model, assumed: &[AbstractValue]) -> Self {
        let mut labels = Self::default();
        for AbstractValue { constant, sort, label, .. } in assumed {
            let number = model.get(store, *constant).into_int();
            labels.label_of.insert((*sort, number.clone()), label.clone());
            labels.number_of.insert((*sort, label.clone()), number);
        }
        labels
    }

    pub fn label(&self, sort: Sort, number: &Int) -> Int {
        permute(&self.label_of, &self.number_of, sort, number)
    }

    /// Tells `evaluator` which element each abstract value of `environment` is.
    pub fn interpret(&self, environment: &Environment, evaluator: &mut Evaluator) {
        for (_, value) in environment.abstract_values.iter() {
            evaluator.extend(value.constant, Constant::Element(self.number(value.sort, &value.label)));
        }
    }

    fn number(&self, sort: Sort, label: &Int) -> Int {
        permute(&self.number_of, &self.label_of, sort, label)
    }
}

/// Applies the one-to-one map `forward`, completed to a permutation: the end of a chain goes to its start.
fn permute(
    forward: &FxHashMap<(Sort, Int), Int>,
    backward: &FxHashMap<(Sort, Int), Int>,
    sort: Sort,
    from: &Int,
) -> Int {
    let start_of_chain = || std::iter::successors(Some(from), |&to| backward.get(&(sort, to.clone()))).last();
    forward.get(&(sort, from.clone())).or_else(start_of_chain).unwrap_or(from).clone()
}
