//! The text of what follows a check: models, values and cores.

use super::abstract_value::abstract_name;
use super::print_arithmetic::write_number;
use super::{Environment, Labels, sort_name, write_symbol};
use crate::budget::{Budget, check_length};
use crate::error::Result;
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

    /// A value of `sort`. An element of a declared sort is an abstract value.
    pub fn value(&mut self, sort: Sort, value: &Constant) -> Result<()> {
        match value {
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
                self.put(&format!(" (= x!{place} "))?;
                self.value(sort, argument)?;
                self.put(")")?;
            }
            self.put(after)?;
            self.value(result, value)?;
            self.put(" ")?;
        }
        self.value(result, &default)?;
        self.put(&")".repeat(rows.len()))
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
