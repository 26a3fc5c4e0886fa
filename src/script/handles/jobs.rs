//! The jobs of a context, by handle.

use super::{Handle, Session};
use crate::budget::Budget;
use crate::error::{Cause, Error, Result};
use crate::qe;
use crate::script::answer::{Answer, Blamed};
use crate::script::{Query, Request, Subject, Task, quantified};
use crate::syntax::smtlib::{Dialect, Labels, Response, Style};
use crate::term::{Constant, Evaluator, Ids, Value};

impl Session {
    /// What `task` gives for `exists variables. formula`.
    pub fn answer_by_handle(
        &mut self,
        task: Task,
        formula: Handle,
        variables: &[Handle],
        budget: &Budget,
    ) -> Result<Handle> {
        let style = self.options.style;
        let job =
            |query: &mut Query| query.answer().and_then(|result| Ok(vec![Value::Bool(query.in_style(result, style)?)]));
        self.query_by_handle(task, formula, variables, budget, job).map(|results| results[0])
    }

    /// Conjunctions of literals whose union is `formula`.
    pub fn cubes(&mut self, formula: Handle, budget: &Budget) -> Result<Vec<Handle>> {
        let style = self.options.style;
        self.query_by_handle(Task::Eliminate, formula, &[], budget, |query| {
            let formula = qe::eliminate_roughly(query.store, query.formula, budget)?;
            let formula = query.quantifier_free(formula)?;
            let cubes = if style == Style::Classic { qe::classic_cubes } else { qe::cubes };
            Ok(cubes(query.store, formula, budget)?.into_iter().map(Value::Bool).collect())
        })
    }

    /// For each of `variables`, a term without any of them. `formula` holds at these wherever it holds at some values.
    pub fn witness_by_handle(&mut self, formula: Handle, variables: &[Handle], budget: &Budget) -> Result<Vec<Handle>> {
        // A collection may renumber the variables before the query starts, but it keeps their order.
        let terms = variables.iter().map(|variable| Ok(self.variables_of(std::slice::from_ref(variable), budget)?[0]));
        let terms = terms.collect::<Result<Vec<_>>>()?;
        let mut sorted = terms.clone();
        sorted.sort_unstable();
        sorted.dedup();
        self.query_by_handle(Task::Eliminate, formula, variables, budget, |query| {
            let bindings = if terms.is_empty() { Vec::new() } else { query.witness()? };
            let mut bindings = qe::closed(query.store, &bindings, budget)?;
            bindings.sort_unstable_by_key(|binding| binding.0);
            Ok(terms.iter().map(|term| bindings[sorted.partition_point(|other| other < term)].1.clone()).collect())
        })
    }

    /// Like [`Session::query`], but the terms that `job` returns outlast the query.
    fn query_by_handle(
        &mut self,
        task: Task,
        formula: Handle,
        variables: &[Handle],
        budget: &Budget,
        job: impl Fn(&mut Query) -> Result<Vec<Value>>,
    ) -> Result<Vec<Handle>> {
        self.forget_undeclared();
        self.make_all(budget, |this| {
            let floor = this.store.mark();
            let variables = this.variables_of(variables, budget)?;
            let formula = this.apart(this.formula_of(formula, budget)?, budget)?;
            let request = Request { subject: Subject::Built { formula, variables: &variables }, variables: "" };
            let results = this.keeping_terms(|this| this.query(task, request, budget, &job))?;
            let mut tracer = this.store.tracer(Some(floor));
            results.iter().for_each(|result| _ = tracer.value(result));
            let mut ids = this.store.compact(tracer);
            results.iter().map(|result| this.canonical(ids.value(result), budget)).collect()
        })
    }

    /// An interpolant for each cut of `parts`.
    pub fn interpolants_by_handle(&mut self, parts: &[Handle], budget: &Budget) -> Result<Vec<Handle>> {
        if parts.len() < 2 {
            return Err(Error::Argument(Cause::new("interpolation takes at least two formulas")));
        }
        self.forget_undeclared();
        self.make_all(budget, |this| {
            let floor = this.store.mark();
            let parts = parts.iter().map(|&part| this.apart(this.formula_of(part, budget)?, budget));
            let parts = parts.collect::<Result<Vec<_>>>()?;
            let results = this.interpolants(&parts, None, budget)?;
            let mut tracer = this.store.tracer(Some(floor));
            results.iter().for_each(|&result| _ = tracer.formula(result));
            let mut ids = this.store.compact(tracer);
            Ok(results.into_iter().map(|result| Value::Bool(ids.formula(result))).collect())
        })
    }

    /// Asserts `formula`, until the present level is popped.
    pub fn assert_by_handle(&mut self, formula: Handle, budget: &Budget) -> Result<()> {
        budget.reserve(0)?;
        let formula = self.formula_of(formula, budget)?;
        let formula = self.atomically(|this| this.apart(formula, budget))?;
        self.assert(formula, Self::UNWRITTEN, None);
        Ok(())
    }

    /// Opens a level.
    pub fn push(&mut self) -> Result<()> {
        let depth = self.depth().checked_add(1);
        depth.map(|depth| self.set_depth(depth)).ok_or_else(|| out_of_turn("too many levels are pushed"))
    }

    /// Closes the innermost level.
    pub fn pop(&mut self) -> Result<()> {
        let depth = self.depth().checked_sub(1);
        depth.map(|depth| self.set_depth(depth)).ok_or_else(|| out_of_turn("no level is pushed"))
    }

    /// Whether the assertions and the `assumptions` have a model.
    pub fn check_by_handle(&mut self, assumptions: &[Handle], budget: &Budget) -> Result<bool> {
        let given = assumptions.iter().map(|&term| self.formula_of(term, budget)).collect::<Result<Vec<_>>>()?;
        budget.spend(given.len() / 16)?;
        self.forget_undeclared();
        let mut formulas = given.clone();
        let asserted = self.aside.iter().map(|aside| aside.formula);
        if asserted.chain(given.iter().copied()).any(|formula| self.store.has_quantifier(formula)) {
            self.begin_check();
            let renamed: Result<_> = given.iter().map(|&formula| self.apart(formula, budget)).collect();
            formulas = renamed.inspect_err(|_| self.end_checks())?;
        }
        self.decide(&formulas, |places| Ok(Blamed::Built(places.iter().map(|&place| given[place]).collect())), budget)
    }

    /// The assumptions to blame for the last check.
    pub fn core(&mut self, budget: &Budget) -> Result<Vec<Handle>> {
        self.make_all(budget, |this| match &this.answer {
            Answer::Unsat { assumptions: Blamed::Built(formulas), .. } => {
                Ok(formulas.iter().copied().map(Value::Bool).collect())
            }
            Answer::Unsat { assumptions: Blamed::Written(texts), .. } if texts.is_empty() => Ok(Vec::new()),
            _ => Err(out_of_turn(
                "a core must follow a check by handle that answered unsat, with no assert, push or pop between",
            )),
        })
    }

    /// The value of `term` in the model of the last check.
    pub fn value(&mut self, term: Handle, budget: &Budget) -> Result<Handle> {
        self.keep_model();
        self.make(budget, |this| {
            let value = this.evaluable_term(term, budget)?;
            let Answer::Sat(Some(model)) = &this.answer else {
                return Err(out_of_turn(
                    "a value must follow a check that answered sat, with no assert, push or pop between",
                ));
            };
            let labels = Labels::new(&this.store, model, &this.assumed_values);
            let evaluator = this.handles.evaluator.get_or_insert_with(|| Evaluator::new(model.clone()));
            labels.interpret(&this.environment, evaluator);
            Ok(match evaluator.value(&this.store, &value) {
                Constant::Bool(truth) => Value::Bool(truth.into()),
                Constant::Int(number) => Value::Int(number.into()),
                Constant::Real(number) => Value::Real((&number).into()),
                // Any other value is the term that a model shows for it.
                other => {
                    let (store, environment) = (&this.store, &this.environment);
                    let mut out = Response { store, environment, labels: &labels, budget, text: String::new() };
                    out.value(evaluator.model(), store.sort_of(&value), &other)?;
                    let text = out.text;
                    this.elaborator(Dialect::Strict, budget).apply(&text, &[])?
                }
            })
        })
    }

    /// `term` without quantifiers.
    fn evaluable_term(&mut self, term: Handle, budget: &Budget) -> Result<Value> {
        match self.value_of(term)? {
            value if !self.store.is_quantified(&value) => Ok(value),
            Value::Bool(formula) => {
                let formula = self.apart(formula, budget)?;
                quantified::eliminate(&mut self.store, formula, budget).map(Value::Bool)
            }
            value => {
                let message = format!("cannot evaluate the quantifier in {}", self.quote(&value, budget));
                Err(Error::Unsupported(Cause::new(message)))
            }
        }
    }
}

fn out_of_turn(message: &str) -> Error {
    Error::Argument(Cause::new(message))
}
