//! Taking terms apart.

use rustc_hash::FxHashSet;

use super::{Handle, Session};
use crate::budget::Budget;
use crate::error::{Cause, Error, Result};
use crate::num::Rational;
use crate::syntax::smtlib::{Head, Printer, Style, arguments, coefficients, sort_name};
use crate::term::{Item, Node, Value};

impl Session {
    /// `term` as text, in the session's style.
    pub fn print(&self, term: Handle, budget: &Budget) -> Result<String> {
        self.printer(self.options.style, budget).print(self.handles.table.get(term)?)
    }

    /// `term` as standard text, for another session to [import](Self::import).
    pub fn export(&self, term: Handle, budget: &Budget) -> Result<String> {
        Printer::new(&self.store, Style::Compact, budget).print(self.handles.table.get(term)?)
    }

    pub fn head(&self, term: Handle) -> Result<Head> {
        Ok(Head::of(&self.store, self.handles.table.get(term)?))
    }

    pub fn head_text(&self, term: Handle, budget: &Budget) -> Result<String> {
        self.head(term)?.text(&self.store, &self.environment, budget)
    }

    pub fn sort_text(&self, term: Handle) -> Result<String> {
        Ok(sort_name(&self.store, self.store.sort_of(self.handles.table.get(term)?)).into())
    }

    pub fn arguments(&mut self, term: Handle, budget: &Budget) -> Result<Vec<Handle>> {
        self.make_all(budget, |this| {
            let value = this.value_of(term)?;
            arguments(&mut this.store, &value, budget)
        })
    }

    /// The parts of `formula` that are not conjunctions, through any nesting of `and`.
    pub fn conjuncts(&mut self, formula: Handle, budget: &Budget) -> Result<Vec<Handle>> {
        self.make_all(budget, |this| {
            Ok(this.store.conjuncts(this.formula_of(formula, budget)?).into_iter().map(Value::Bool).collect())
        })
    }

    /// The variables that are free in `term`, in the order of their declarations.
    pub fn variables(&mut self, term: Handle, budget: &Budget) -> Result<Vec<Handle>> {
        self.make_all(budget, |Self { handles, store, environment, .. }| {
            let (mut roots, mut variables) = (Vec::new(), Vec::new());
            let mut others: FxHashSet<_> = environment.abstract_values.iter().map(|entry| entry.1.constant).collect();
            handles.table.get(term)?.for_each_item(|item| roots.push(item));
            for item in store.postorder(roots) {
                budget.tick()?;
                match item {
                    Item::Term(term) => variables.extend(store.is_variable(term).then_some(term)),
                    Item::Formula(formula) => {
                        if let Node::Exists(bound, _) = store.node(formula) {
                            others.extend(bound.iter());
                        }
                    }
                }
            }
            variables.retain(|variable| !others.contains(variable));
            variables.sort_unstable();
            Ok(variables.into_iter().map(|variable| store.value(variable)).collect())
        })
    }

    /// Each coefficient of a sum or a comparison followed by its term, and then the constant.
    pub fn coefficients(&mut self, term: Handle, budget: &Budget) -> Result<Vec<Handle>> {
        self.make_all(budget, |this| {
            let value = this.value_of(term)?;
            coefficients(&mut this.store, &value)
                .ok_or_else(|| this.is_not(&value, "a sum or a comparison of sums", budget))
        })
    }

    /// The number that `term` is, as `-12` or `7/2`.
    pub fn number_text(&self, term: Handle, budget: &Budget) -> Result<String> {
        let number = self.number_of(term, budget)?;
        Ok(match number.to_int() {
            Some(integer) => integer.to_string(),
            None => format!("{}/{}", number.numerator(), number.denominator()),
        })
    }

    /// The numerator and the positive denominator of the number that `term` is.
    pub fn fraction(&self, term: Handle, budget: &Budget) -> Result<(i64, i64)> {
        let number = self.number_of(term, budget)?;
        let parts = number.numerator().to_i64().zip(number.denominator().to_i64());
        parts.ok_or_else(|| Error::Argument(Cause::new("the number does not fit into 64 bits")))
    }

    fn number_of(&self, term: Handle, budget: &Budget) -> Result<Rational> {
        let value = self.handles.table.get(term)?;
        value.as_real().and_then(|sum| sum.as_constant()).ok_or_else(|| self.is_not(value, "a number", budget))
    }

    fn is_not(&self, value: &Value, wanted: &str, budget: &Budget) -> Error {
        Error::Argument(Cause::new(format!("{} is not {wanted}", self.quote(value, budget))))
    }
}
