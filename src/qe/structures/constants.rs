//! The values of a model, as terms.

use crate::budget::Budget;
use crate::error::{Cause, Error, Result};
use crate::term::{Constant, Model, Sort, Store, Value};

/// A term for `value`, which has `sort` in `model`. An element of a declared sort is a new abstract value, `@U_3`;
/// `elements` has those that were made before.
pub fn constant_term(
    store: &mut Store,
    model: &Model,
    (sort, value): (Sort, &Constant),
    elements: &mut Vec<(Sort, Constant, Value)>,
    budget: &Budget,
) -> Result<Value> {
    let mut part = |store: &mut Store, sort, value: &Constant| {
        budget.descend(|| constant_term(store, model, (sort, value), elements, budget))
    };
    Ok(match (value, sort) {
        (Constant::Bool(truth), _) => Value::Bool((*truth).into()),
        (Constant::Int(number), _) => Value::Int(number.clone().into()),
        (Constant::Real(number), _) => Value::Real(number.into()),
        (_, Sort::Datatype(datatype)) => {
            let (constructor, values) = model.contents.take_apart(store, datatype, value);
            let fields = store.selectors(constructor).zip(values.iter());
            let fields = fields.map(|(selector, value)| part(store, store.field_sort(selector), value));
            let fields = fields.collect::<Result<Vec<_>>>()?;
            Value::Element(store.construct(constructor, fields))
        }
        (_, Sort::Array(_)) => {
            let [index_sort, element_sort] = store.array_parts(sort).expect("it is an array");
            let (default, rows) = model
                .contents
                .table(store, sort, value)
                .ok_or_else(|| Error::Unsupported(Cause::new("the model has an array that no writes can make")))?;
            let default = part(store, element_sort, &default)?;
            let mut array = store.constant_array(sort, default);
            for (index, element) in rows {
                let (index, element) = (part(store, index_sort, &index)?, part(store, element_sort, &element)?);
                array = store.write(array, index, element);
            }
            Value::Element(array)
        }
        (Constant::Element(number), _) => {
            if let Some(known) = elements.iter().find(|known| known.0 == sort && known.1 == *value) {
                return Ok(known.2.clone());
            }
            // A label that a term has already mentioned stands for an element of its own.
            let stem = store.sort_name(sort).replace('|', "");
            let mut names = (0..).map(|offset| format!("@{stem}_{}", number + offset));
            let name = names.find(|name| store.find_symbol(name).is_none()).expect("the labels have no end");
            let name = store.symbol(&name);
            let element = Value::Element(store.variable(Some(name), sort));
            elements.push((sort, value.clone(), element.clone()));
            element
        }
    })
}
