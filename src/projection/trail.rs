//! The record of an elimination's choices, from which a witness is read.
//!
//! A rule that removes a variable defines it by the variables that are left, so the definitions have no cycle. A
//! variable without a definition may have any value. At a split, each case is recorded on its own and closed, and the
//! cases are joined by `ite`.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::decision::decide;
use crate::budget::Budget;
use crate::error::{Cause, Error, Result, excerpt};
use crate::term::{Formula, Item, Linear, Mark, Rewrite, Sort, Store, Substitution, Term, Value};

/// A variable and its value.
pub type Binding = (Term, Value);

/// Definitions of variables, in the order in which they were eliminated.
#[derive(Default)]
pub struct Trail {
    definitions: Vec<Binding>,
    /// For each sort, the value of a variable that nothing constrains.
    defaults: FxHashMap<Sort, Value>,
}

/// A moment of a [`Trail`]. A variable that is made later is a rule's own, and is substituted away.
#[derive(Clone, Copy)]
pub struct Fork {
    definitions: usize,
    store: Mark,
}

/// Values that are a solution wherever `guard` holds. They mention no unknown, and one that is left out is arbitrary.
pub struct Case {
    pub guard: Formula,
    pub(super) values: Vec<Binding>,
}

impl Trail {
    pub fn define(&mut self, variable: Term, value: Value) {
        self.definitions.push((variable, value));
    }

    /// Lets `element`, which mentions no unknown, stand for any value of its declared sort.
    pub fn offer_default(&mut self, store: &Store, element: Term) {
        self.defaults.entry(store.sort(element)).or_insert(Value::Element(element));
    }

    /// Some value of `sort`. A declared sort has no constant of its own, so there may be none to write.
    pub fn default_of(&mut self, store: &mut Store, sort: Sort, budget: &Budget) -> Result<Value> {
        if let Some(known) = self.defaults.get(&sort) {
            return Ok(known.clone());
        }
        let value = match sort {
            Sort::Bool => Value::Bool(Formula::FALSE),
            Sort::Int => Value::Int(Linear::default()),
            Sort::Real => Value::Real(Linear::default().into()),
            Sort::Array(_) => {
                let [_, element] = store.array_parts(sort).expect("it is an array");
                let element = budget.descend(|| self.default_of(store, element, budget))?;
                Value::Element(store.constant_array(sort, element))
            }
            Sort::Datatype(datatype) => {
                let (constructor, mut fields) = (store.base_constructor(datatype), Vec::new());
                for selector in store.selectors(constructor) {
                    let sort = store.field_sort(selector);
                    fields.push(budget.descend(|| self.default_of(store, sort, budget))?);
                }
                Value::Element(store.construct(constructor, fields))
            }
            Sort::Declared(_) => {
                let name = excerpt(store.sort_name(sort));
                let message = format!("cannot write a witness: any {name} will do, but the formula has no free one");
                return Err(Error::Unsupported(Cause::new(message)));
            }
        };
        self.defaults.insert(sort, value.clone());
        Ok(value)
    }

    pub fn fork(&self, store: &Store) -> Fork {
        Fork { definitions: self.definitions.len(), store: store.mark() }
    }

    /// Forgets the definitions since `fork`.
    pub fn rewind(&mut self, fork: Fork) {
        self.definitions.truncate(fork.definitions);
    }

    /// Takes out the definitions since `fork`, with one more for each unknown that they use and leave open.
    fn take_since(
        &mut self,
        store: &mut Store,
        fork: Fork,
        is_unknown: impl Fn(Term) -> bool,
        budget: &Budget,
    ) -> Result<Vec<Binding>> {
        let (mut definitions, mut todo) = (self.definitions.split_off(fork.definitions), Vec::new());
        let mut seen: FxHashSet<Item> = definitions.iter().map(|definition| definition.0.into()).collect();
        debug_assert_eq!(seen.len(), definitions.len(), "no variable is defined twice");
        definitions.iter().for_each(|definition| definition.1.for_each_item(|item| todo.push(item)));
        while let Some(item) = todo.pop() {
            budget.tick()?;
            match item {
                _ if !seen.insert(item) => {}
                Item::Term(term) if store.is_variable(term) && (is_unknown(term) || !fork.store.has(term)) => {
                    definitions.push((term, self.default_of(store, store.sort(term), budget)?));
                }
                _ => store.for_each_child(item, |child| todo.push(child)),
            }
        }
        Ok(definitions)
    }

    /// Takes out the definitions since `fork`, as the case that they are.
    pub fn close(
        &mut self,
        store: &mut Store,
        fork: Fork,
        guard: Formula,
        is_unknown: impl Fn(Term) -> bool,
        budget: &Budget,
    ) -> Result<Case> {
        if guard == Formula::FALSE {
            self.rewind(fork);
        }
        let definitions = self.take_since(store, fork, &is_unknown, budget)?;
        let mut substitution = Substitution::new(definitions.iter().cloned(), budget);
        let unknowns = definitions.iter().filter(|definition| is_unknown(definition.0) && fork.store.has(definition.0));
        let values = unknowns.map(|(unknown, value)| Ok((*unknown, substitution.value(store, value)?)));
        Ok(Case { guard, values: values.collect::<Result<_>>()? })
    }

    /// Defines each unknown as its value in one of `cases` whose guard holds.
    pub fn join<'a>(
        &mut self,
        store: &mut Store,
        cases: impl IntoIterator<Item = &'a Case>,
        budget: &Budget,
    ) -> Result<()> {
        let mut cases: Vec<_> = cases.into_iter().filter(|case| case.guard != Formula::FALSE).collect();
        if let Some(&always) = cases.iter().find(|case| case.guard == Formula::TRUE) {
            cases = vec![always];
        }
        self.definitions.extend(decide(store, &cases, budget)?);
        Ok(())
    }

    /// Takes out the definitions since `fork`, as a value for each of `variables` that uses only those before it.
    pub fn finish(
        &mut self,
        store: &mut Store,
        fork: Fork,
        variables: &[Term],
        budget: &Budget,
    ) -> Result<Vec<Binding>> {
        let wanted: FxHashSet<_> = variables.iter().copied().collect();
        let definitions = self.take_since(store, fork, |_| false, budget)?;
        let (definitions, own): (Vec<_>, Vec<_>) = definitions.into_iter().partition(|pair| wanted.contains(&pair.0));
        let (mut substitution, mut values) = (Substitution::new(own, budget), FxHashMap::default());
        for (variable, value) in definitions {
            values.insert(variable, substitution.value(store, &value)?);
        }
        for &variable in variables {
            if let Entry::Vacant(entry) = values.entry(variable) {
                entry.insert(self.default_of(store, store.sort(variable), budget)?);
            }
        }
        in_order_of_use(store, variables, values, budget)
    }
}

/// The `values` of `variables`, each after those that it mentions.
fn in_order_of_use(
    store: &Store,
    variables: &[Term],
    mut values: FxHashMap<Term, Value>,
    budget: &Budget,
) -> Result<Vec<Binding>> {
    enum Step {
        Enter(Item),
        Leave(Binding),
    }
    let mut steps: Vec<_> = variables.iter().rev().map(|&variable| Step::Enter(variable.into())).collect();
    let (mut order, mut seen) = (Vec::with_capacity(variables.len()), FxHashSet::default());
    while let Some(step) = steps.pop() {
        budget.tick()?;
        match step {
            Step::Leave(binding) => order.push(binding),
            Step::Enter(item) if !seen.insert(item) => {}
            Step::Enter(Item::Term(variable)) if values.contains_key(&variable) => {
                let value = values.remove(&variable).expect("it has one");
                steps.push(Step::Leave((variable, value.clone())));
                value.for_each_item(|item| steps.push(Step::Enter(item)));
            }
            Step::Enter(item) => store.for_each_child(item, |child| steps.push(Step::Enter(child))),
        }
    }
    Ok(order)
}
