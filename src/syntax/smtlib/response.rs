//! The text of what follows a check: models, values and cores.

use super::abstract_value::abstract_name;
use super::print_arithmetic::write_number;
use super::{Environment, Labels, sort_name, write_symbol};
use crate::budget::{Budget, check_length};
use crate::error::Result;
use crate::num::Int;
use crate::term::{Constant, Model, Sort, Store, Symbol};

/// Appends to `text`.
pub struct Response<'a> {
    pub store: &'a Store,
    pub environment: &'a Environment,
    pub labels: &'a Labels,
    pub budget: &'a Budget,
    pub text: String,
}

impl Response<'_> {
    pub fn put(&mut self, text: &str) -> Result<()> {
        self.make_room(text).map(|()| self.text.push_str(text))
    }

    /// The response `(item ...)`.
    pub fn list<T>(mut self, items: &[T], write: impl Fn(&mut Self, &T) -> Result<()>) -> Result<String> {
        self.put("(")?;
        for (place, item) in items.iter().enumerate() {
            self.put(if place > 0 { " " } else { "" })?;
            write(&mut self, item)?;
        }
        Ok(self.text + ")")
    }

    /// The definition of `function`, up to its body.
    pub fn signature(&mut self, function: Symbol, parameters: &[Sort], result: Sort) -> Result<()> {
        self.put("  (define-fun ")?;
        self.symbol(function)?;
        self.put(" (")?;
        for (place, &sort) in parameters.iter().enumerate() {
            self.put(&format!("{}(x!{place} ", if place > 0 { " " } else { "" }))?;
            self.sort(sort, ")")?;
        }
        self.put(") ")?;
        self.sort(result, " ")
    }

    /// A value of `sort` in `model`. An element of a declared sort is an abstract value.
    pub fn value(&mut self, model: &Model, sort: Sort, value: &Constant) -> Result<()> {
        match value {
            _ if matches!(sort, Sort::Array(_)) => self.budget.descend(|| self.array(model, sort, value)),
            _ if matches!(sort, Sort::Datatype(_)) => self.budget.descend(|| self.construction(model, sort, value)),
            Constant::Bool(truth) => self.put(if *truth { "true" } else { "false" }),
            Constant::Int(_) | Constant::Real(_) => {
                let mut number = String::new();
                write_number(&mut number, &value.clone().into_rational(), sort);
                self.put(&number)
            }
            Constant::Element(number) => {
                let name = sort_name(self.store, sort);
                self.put("(as ")?;
                self.make_room(name)?;
                write_symbol(&mut self.text, &abstract_name(name, &self.labels.label(sort, number)));
                self.put(" ")?;
                self.sort(sort, ")")
            }
        }
    }

    /// An array, as stores on a constant array. Where a quantifier has made those too many, it is a `lambda`.
    fn array(&mut self, model: &Model, sort: Sort, array: &Constant) -> Result<()> {
        let [index_sort, element_sort] = self.store.array_parts(sort).expect("it is an array");
        let Some((elsewhere, exceptions)) = model.contents.table(self.store, sort, array) else {
            let (first, steps) = model.contents.steps(self.store, sort, array);
            self.put("(lambda ((x!i Int)) ")?;
            for (start, element) in steps.iter().rev() {
                self.put("(ite (>= x!i ")?;
                self.value(model, index_sort, start)?;
                self.put(") ")?;
                self.value(model, element_sort, element)?;
                self.put(" ")?;
            }
            self.value(model, element_sort, &first)?;
            return self.put(&")".repeat(steps.len() + 1));
        };
        self.put(&("(store ".repeat(exceptions.len()) + "((as const "))?;
        self.sort(sort, ") ")?;
        self.value(model, element_sort, &elsewhere)?;
        for (index, element) in &exceptions {
            self.put(") ")?;
            self.value(model, index_sort, index)?;
            self.put(" ")?;
            self.value(model, element_sort, element)?;
        }
        self.put(")")
    }

    fn construction(&mut self, model: &Model, sort: Sort, value: &Constant) -> Result<()> {
        let (store, Sort::Datatype(datatype)) = (self.store, sort) else { unreachable!("it is of a datatype") };
        let (constructor, fields) = model.contents.take_apart(store, datatype, value);
        let ([open, close], is_ambiguous) =
            (if fields.is_empty() { ["", ""] } else { ["(", ")"] }, store.is_ambiguous(constructor));
        self.put(open)?;
        self.put(if is_ambiguous { "(as " } else { "" })?;
        self.symbol(store.constructor_name(constructor))?;
        if is_ambiguous {
            self.put(" ")?;
            self.sort(sort, ")")?;
        }
        for (selector, field) in store.selectors(constructor).zip(fields.iter()) {
            self.put(" ")?;
            self.value(model, store.field_sort(selector), field)?;
        }
        self.put(close)
    }

    /// The body of a function: a chain of `ite` over the points at which it is not the default.
    pub fn table(&mut self, model: &Model, function: Symbol, parameters: &[Sort], result: Sort) -> Result<()> {
        let default = Constant::default_of(result);
        let mut rows: Vec<_> =
            model.functions.get(&function).into_iter().flatten().filter(|row| *row.1 != default).collect();
        rows.sort_unstable();
        let (before, after) = if parameters.len() > 1 { ("(ite (and", ") ") } else { ("(ite", " ") };
        for (point, value) in &rows {
            self.put(before)?;
            for (place, (&sort, argument)) in parameters.iter().zip(*point).enumerate() {
                if let (Constant::Int(start), Some(starts)) = (argument, model.steps.get(&function)) {
                    self.step(place, start, starts)?;
                    continue;
                }
                self.put(&format!(" (= x!{place} "))?;
                self.value(model, sort, argument)?;
                self.put(")")?;
            }
            self.put(after)?;
            self.value(model, result, value)?;
            self.put(" ")?;
        }
        self.value(model, result, &default)?;
        self.put(&")".repeat(rows.len()))
    }

    /// That the argument at `place` is in the step from `start` to the next of `starts`. The first has no lower end.
    fn step(&mut self, place: usize, start: &Int, starts: &[Int]) -> Result<()> {
        let number = |number: &Int| {
            let mut text = String::new();
            write_number(&mut text, &number.clone().into(), Sort::Int);
            text
        };
        let next = starts.partition_point(|other| other <= start);
        self.put(&match (Some(start).filter(|_| next > 1), starts.get(next)) {
            (Some(start), Some(end)) => format!(" (<= {} x!{place} {})", number(start), number(&(end - 1))),
            (Some(start), None) => format!(" (<= {} x!{place})", number(start)),
            (None, Some(end)) => format!(" (< x!{place} {})", number(end)),
            (None, None) => " true".into(),
        })
    }

    /// A comment for each declared sort that has finitely many elements in `model`, with those.
    pub fn universes(&mut self, model: &Model) -> Result<()> {
        let mut universes: Vec<_> = model.contents.universes.iter().map(|(&sort, &count)| (sort, count)).collect();
        universes.sort_unstable_by_key(|universe| self.store.sort_name(universe.0));
        for (sort, count) in universes {
            let name = self.store.sort_name(sort).replace(['\n', '\r'], " ");
            self.put(&format!("  ; the elements of {name} are"))?;
            for number in 0..count as i64 {
                self.put(&format!(" {}", abstract_name(&name, &self.labels.label(sort, &number.into()))))?;
            }
            self.put("\n")?;
        }
        Ok(())
    }

    pub fn symbol(&mut self, symbol: Symbol) -> Result<()> {
        self.make_room(self.store.name(symbol))
            .map(|()| self.environment.write_name(&mut self.text, self.store, symbol))
    }

    fn sort(&mut self, sort: Sort, after: &str) -> Result<()> {
        self.put(sort_name(self.store, sort))?;
        self.put(after)
    }

    fn make_room(&self, text: &str) -> Result<()> {
        check_length("result", self.text.len() + text.len())?;
        self.budget.copy(text.len())
    }
}
