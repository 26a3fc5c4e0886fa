//! The commands that ask about the last check: models, values and cores.

use std::fmt::Write;

use super::{Session, quantified};
use crate::budget::{Budget, check_length};
use crate::error::{Error, Result};
use crate::num::Int;
use crate::syntax::smtlib::{Binding, Dialect, Expr, sort_name, write_symbol};
use crate::term::{Evaluator, Model, Sort, Store, Symbol, Value};

/// What the last check found, until the assertions change.
#[derive(Default)]
pub(super) enum Answer {
    #[default]
    None,
    /// The model is still in the solver, if it is not here.
    Sat(Option<Model>),
    /// The named assertions and the assumptions to blame.
    Unsat { names: Vec<Symbol>, assumptions: Vec<String> },
    /// With the reason.
    Unknown(String),
}

impl Session {
    /// Takes the model out of the solver, if there is one, so that the solver can move on.
    pub(super) fn keep_model(&mut self) {
        if let Answer::Sat(model @ None) = &mut self.answer {
            *model = Some(self.solver.model(&self.store));
        }
    }

    fn model(&mut self, command: Expr<'_>) -> Result<Model> {
        self.keep_model();
        match &self.answer {
            Answer::Sat(Some(model)) => Ok(model.clone()),
            _ => Err(out_of_turn(command, "sat")),
        }
    }

    /// `(get-model)`
    pub(super) fn get_model(&mut self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        command.operands::<0>("(get-model)")?;
        let (model, mut out) = (self.model(command)?, String::from("(\n"));
        for (symbol, binding) in self.environment.globals.iter() {
            let (parameters, result) = match binding {
                Binding::Variable(term) => (&[][..], self.store.sort(*term)),
                Binding::Function { parameters, result } => (&parameters[..], *result),
                Binding::Value(_) | Binding::Macro { .. } => continue,
            };
            out.push_str("  (define-fun ");
            write_symbol(&mut out, self.store.name(symbol));
            let typed =
                parameters.iter().enumerate().map(|(i, &sort)| format!("(x!{i} {})", sort_name(&self.store, sort)));
            out.extend([" (", &typed.collect::<Vec<_>>().join(" "), ") ", sort_name(&self.store, result), " "]);
            match binding {
                Binding::Variable(term) => write_value(&mut out, &self.store, result, &model.get(*term)),
                _ => write_table(&mut out, &self.store, &model, symbol, parameters, result),
            }
            out.push_str(")\n");
            budget.tick()?;
            check_length("result", out.len())?;
        }
        Ok(out + ")")
    }

    /// `(get-value (term ...))`
    pub(super) fn get_value(&mut self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        let terms = command.operands::<1>("(get-value (term ...))")?[0].expect_list("terms")?;
        let mut evaluator = Evaluator::new(self.model(command)?);
        self.after_check(|session| {
            let mut out = String::from("(");
            for (place, term) in terms.enumerate() {
                let value = session.quantifier_free_value(term, budget)?;
                let store = &session.store;
                out.extend([if place > 0 { " (" } else { "(" }, &term.on_one_line(), " "]);
                write_value(&mut out, store, store.sort_of(&value), &evaluator.value(store, &value));
                out.push(')');
                budget.tick()?;
                check_length("result", out.len())?;
            }
            Ok(out + ")")
        })
    }

    fn quantifier_free_value(&mut self, term: Expr<'_>, budget: &Budget) -> Result<Value> {
        let value = self.elaborator(Dialect::Script, budget).value(term, None)?;
        let mut quantified = false;
        value.for_each_item(|item| quantified |= self.store.has_quantifier(item));
        match value {
            _ if !quantified => Ok(value),
            Value::Bool(formula) => match quantified::eliminate(&mut self.store, formula, budget) {
                Err(Error::Unsupported(_)) => Err(term.unsupported("cannot evaluate the quantifier in")),
                result => result.map(Value::Bool),
            },
            _ => Err(term.unsupported("cannot evaluate the quantifier in")),
        }
    }

    /// `(get-unsat-core)`
    pub(super) fn get_unsat_core(&self, command: Expr<'_>) -> Result<String> {
        command.operands::<0>("(get-unsat-core)")?;
        let Answer::Unsat { names, .. } = &self.answer else { return Err(out_of_turn(command, "unsat")) };
        let mut out = String::from("(");
        for (place, &name) in names.iter().enumerate() {
            out.extend((place > 0).then_some(' '));
            write_symbol(&mut out, self.store.name(name));
        }
        Ok(out + ")")
    }

    /// `(get-unsat-assumptions)`
    pub(super) fn get_unsat_assumptions(&self, command: Expr<'_>) -> Result<String> {
        command.operands::<0>("(get-unsat-assumptions)")?;
        let Answer::Unsat { assumptions, .. } = &self.answer else { return Err(out_of_turn(command, "unsat")) };
        Ok(format!("({})", assumptions.join(" ")))
    }

    /// Why the last check had no answer, if it had none.
    pub fn reason_unknown(&self) -> Option<&str> {
        if let Answer::Unknown(reason) = &self.answer { Some(reason) } else { None }
    }
}

/// The error of a command that comes after something other than the `answer` that it needs.
pub(super) fn out_of_turn(command: Expr<'_>, answer: &str) -> Error {
    let message = format!(
        "{} must follow a check that answered {answer}, with no assert, push or pop between",
        command.excerpt()
    );
    Error::Syntax(command.cause(message))
}

/// Appends a value of `sort`. An element of a declared sort is an abstract value.
fn write_value(out: &mut String, store: &Store, sort: Sort, value: &Int) {
    // Writing to a string cannot fail.
    let _ = match sort {
        Sort::Bool => write!(out, "{}", !value.is_zero()),
        Sort::Int if value.is_negative() => write!(out, "(- {})", value.abs()),
        Sort::Int => write!(out, "{value}"),
        Sort::Declared(name) => {
            out.push_str("(as ");
            write_symbol(out, &format!("@{}_{value}", store.name(name).replace('|', "")));
            write!(out, " {})", store.name(name))
        }
    };
}

/// Appends the body of a function: a chain of `ite` over the points at which it is not the default.
fn write_table(out: &mut String, store: &Store, model: &Model, function: Symbol, parameters: &[Sort], result: Sort) {
    let mut rows: Vec<_> =
        model.functions.get(&function).into_iter().flatten().filter(|row| !row.1.is_zero()).collect();
    rows.sort_unstable();
    for (point, value) in &rows {
        out.push_str(if parameters.len() > 1 { "(ite (and" } else { "(ite" });
        for (place, (&sort, argument)) in parameters.iter().zip(*point).enumerate() {
            out.push_str(&format!(" (= x!{place} "));
            write_value(out, store, sort, argument);
            out.push(')');
        }
        out.push_str(if parameters.len() > 1 { ") " } else { " " });
        write_value(out, store, result, value);
        out.push(' ');
    }
    write_value(out, store, result, &Int::ZERO);
    out.extend(rows.iter().map(|_| ')'));
}
