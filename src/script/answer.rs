//! The commands that ask about the last check: models, values and cores.

use rustc_hash::FxHashSet;

use super::{Session, quantified};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::syntax::smtlib::{Binding, Dialect, Expr, Labels, Response, Style};
use crate::term::{Evaluator, Formula, Model, Symbol, Value};

/// What the last check found, until the assertions change.
#[derive(Default)]
pub(super) enum Answer {
    #[default]
    None,
    /// The model is still in the solver, if it is not here.
    Sat(Option<Model>),
    /// The named assertions and the assumptions to blame.
    Unsat { names: Vec<Symbol>, assumptions: Blamed },
    /// With the reason.
    Unknown(String),
}

/// The assumptions that a refutation blames.
pub(super) enum Blamed {
    /// With the tokens that they were written with.
    Written(Vec<String>),
    /// Given by handle.
    Built(Vec<Formula>),
}

impl Blamed {
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Written(texts) => texts.is_empty(),
            Self::Built(formulas) => formulas.is_empty(),
        }
    }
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

    fn response<'a>(&'a self, labels: &'a Labels, budget: &'a Budget) -> Response<'a> {
        Response { store: &self.store, environment: &self.environment, labels, budget, text: String::new() }
    }

    /// `(get-model)`
    pub(super) fn get_model(&mut self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        command.operands::<0>("(get-model)")?;
        let model = self.model(command)?;
        let labels = Labels::new(&self.store, &model, &self.assumed_values);
        let mut out = self.response(&labels, budget);
        out.put("(\n")?;
        out.universes(&model)?;
        for (symbol, binding) in self.environment.globals.iter() {
            let (parameters, result) = match binding {
                Binding::Variable(term) => (&[][..], self.store.sort(*term)),
                Binding::Function { parameters, result } => (&parameters[..], *result),
                _ => continue,
            };
            out.signature(symbol, parameters, result)?;
            match binding {
                Binding::Variable(term) => out.value(&model, result, &model.get(&self.store, *term))?,
                _ => out.table(&model, symbol, parameters, result)?,
            }
            out.put(")\n")?;
        }
        Ok(out.text + ")")
    }

    /// `(get-value (term ...))`
    pub(super) fn get_value(&mut self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        let terms = command.operands::<1>("(get-value (term ...))")?[0].expect_list("terms")?;
        let model = self.model(command)?;
        let labels = Labels::new(&self.store, &model, &self.assumed_values);
        let mut evaluator = Evaluator::new(model);
        self.after_check(|session| {
            let read = terms.map(|term| Ok((term, session.quantifier_free_value(term, budget)?)));
            let values = read.collect::<Result<Vec<_>>>()?;
            labels.interpret(&session.environment, &mut evaluator);
            let mut out = session.response(&labels, budget);
            out.put("(")?;
            for (place, (term, value)) in values.iter().enumerate() {
                out.put(if place > 0 { " (" } else { "(" })?;
                out.put(&(term.on_one_line(budget)? + " "))?;
                let constant = evaluator.value(&session.store, value);
                out.value(evaluator.model(), session.store.sort_of(value), &constant)?;
                out.put(")")?;
            }
            Ok(out.text + ")")
        })
    }

    fn quantifier_free_value(&mut self, term: Expr<'_>, budget: &Budget) -> Result<Value> {
        let value = self.elaborator(Dialect::Script, budget).value(term, None)?;
        match value {
            _ if !self.store.is_quantified(&value) => Ok(value),
            Value::Bool(formula) => self.evaluable(formula, term, budget).map(Value::Bool),
            _ => Err(term.unsupported("cannot evaluate the quantifier in")),
        }
    }

    /// `formula` without its quantifiers. `source` takes the blame if one is stuck.
    fn evaluable(&mut self, formula: Formula, source: Expr<'_>, budget: &Budget) -> Result<Formula> {
        match quantified::eliminate(&mut self.store, formula, budget) {
            Err(Error::Unsupported(_)) => Err(source.unsupported("cannot evaluate the quantifier in")),
            result => result,
        }
    }

    /// `(get-assignment)`: the truth of each formula that is `:named`.
    pub(super) fn get_assignment(&mut self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        command.operands::<0>("(get-assignment)")?;
        let mut evaluator = Evaluator::new(self.model(command)?);
        let named = self.environment.globals.iter().filter_map(|(name, binding)| match binding {
            Binding::Named(Value::Bool(formula)) => Some((name, *formula)),
            _ => None,
        });
        let named: Vec<_> = named.collect();
        let asserted: FxHashSet<_> = self.aside.iter().map(|aside| aside.formula).collect();
        self.after_check(|session| {
            let mut truths = Vec::with_capacity(named.len());
            for (name, mut formula) in named {
                if asserted.contains(&formula) {
                    formula = Formula::TRUE;
                } else if session.store.has_quantifier(formula) {
                    formula = session.evaluable(formula, command, budget)?;
                }
                budget.tick()?;
                truths.push((name, evaluator.holds(&session.store, formula)));
            }
            session.response(&Labels::default(), budget).list(&truths, |out, &(name, truth)| {
                out.put("(")?;
                out.symbol(name)?;
                out.put(if truth { " true)" } else { " false)" })
            })
        })
    }

    /// `(get-unsat-core)`
    pub(super) fn get_unsat_core(&self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        command.operands::<0>("(get-unsat-core)")?;
        let Answer::Unsat { names, .. } = &self.answer else { return Err(out_of_turn(command, "unsat")) };
        self.response(&Labels::default(), budget).list(names, |out, &name| out.symbol(name))
    }

    /// `(get-unsat-assumptions)`
    pub(super) fn get_unsat_assumptions(&self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        command.operands::<0>("(get-unsat-assumptions)")?;
        let Answer::Unsat { assumptions, .. } = &self.answer else { return Err(out_of_turn(command, "unsat")) };
        let labels = Labels::default();
        let response = self.response(&labels, budget);
        match assumptions {
            Blamed::Written(texts) => response.list(texts, |out, text| out.put(text)),
            Blamed::Built(formulas) => response
                .list(formulas, |out, &formula| out.put(&self.printer(Style::Compact, budget).print_formula(formula)?)),
        }
    }

    /// What the solver has done, as counts with their names.
    pub fn statistics(&self) -> Vec<(&'static str, usize)> {
        self.solver.statistics().rows()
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
