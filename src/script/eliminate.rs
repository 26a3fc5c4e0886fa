//! Elimination, projection and simplification in a session.

use super::answer::Answer;
use super::query::{Query, Request, Subject};
use super::{Options, Session};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::qe;
use crate::syntax::smtlib::Environment;
use crate::term::{Node, Store};

/// What to do with the formula of a request.
#[derive(Clone, Copy)]
pub enum Task {
    /// Find an equivalent formula without quantifiers.
    Eliminate,
    /// Find an equivalent formula in which only the stuck variables are quantified.
    Reduce,
    /// Find a formula without quantifiers that follows from it.
    Cover,
    /// Find one cube of that formula that is consistent with the assertions. For a universal formula, one clause.
    Project,
    /// Find a smaller formula that is equivalent given the assertions.
    Simplify,
}

impl Task {
    /// The task of the command `name`, if it has one.
    pub fn of_command(name: &str) -> Option<Self> {
        match name {
            "get-qe" => Some(Self::Eliminate),
            "get-qe-reduced" => Some(Self::Reduce),
            "get-cover" => Some(Self::Cover),
            "get-qe-disjunct" => Some(Self::Project),
            "simplify" => Some(Self::Simplify),
            _ => None,
        }
    }
}

impl Session {
    /// Runs `job` on the formula of `request`, and then forgets it. [`Query::answer`] gives what `task` asks for.
    pub fn query<T>(
        &mut self,
        task: Task,
        request: Request,
        budget: &Budget,
        job: impl FnOnce(&mut Query) -> Result<T>,
    ) -> Result<T> {
        match task {
            Task::Eliminate | Task::Reduce | Task::Cover => {
                self.transiently(|Self { store, environment, options, .. }| {
                    let mut query = request.read(store, environment, options, budget)?;
                    query.answer = match task {
                        Task::Reduce => Some(qe::reduce(query.store, query.formula, budget)?),
                        Task::Cover => Some(qe::cover(query.store, query.formula, budget)?),
                        _ => None,
                    };
                    job(&mut query)
                })
            }
            Task::Project => self.project(request, budget, job),
            Task::Simplify => self.simplify(request, budget, job),
        }
    }

    /// Like [`Session::query`] for an elimination on a new session, without the cost of cleaning up.
    pub fn query_once<T>(
        request: Request,
        options: &Options,
        budget: &Budget,
        job: impl FnOnce(&mut Query) -> Result<T>,
    ) -> Result<T> {
        job(&mut request.read(&mut Store::default(), &mut Environment::default(), options, budget)?)
    }

    /// What `task` gives for `request`, in the session's style.
    pub fn answer_in_text(&mut self, task: Task, request: Request, budget: &Budget) -> Result<String> {
        let style = self.options.style;
        self.query(task, request, budget, |query| query.answer().and_then(|result| query.print(result, style)))
    }

    fn project<T>(
        &mut self,
        request: Request,
        budget: &Budget,
        job: impl FnOnce(&mut Query) -> Result<T>,
    ) -> Result<T> {
        self.keep_model();
        let options = self.options;
        let last_model = if let Answer::Sat(model) = &self.answer { model.clone() } else { None };
        let outcome = self.with_solver(budget, |store, environment, solver| {
            let mut query = request.read(store, environment, &options, budget)?;
            let is_forall = matches!(query.store.node(query.formula), Node::Exists(..)) && query.formula.is_negated();
            let negate = is_forall && matches!(request.subject, Subject::Operand(_));
            let cube = query.cube(query.formula.negate_if(negate), solver, last_model, options.style)?;
            query.answer = Some(cube.negate_if(negate));
            job(&mut query)
        });
        // An assertion that cannot be used has no place in this text, so the request takes the blame.
        outcome.map_err(|error| match (&error, request.source()) {
            (Error::Unsupported(_), Some(source)) if error.position().is_none() => {
                Error::Unsupported(source.cause(error.to_string()))
            }
            _ => error,
        })
    }

    fn simplify<T>(
        &mut self,
        request: Request,
        budget: &Budget,
        job: impl FnOnce(&mut Query) -> Result<T>,
    ) -> Result<T> {
        let assertions = self.assertions().to_vec();
        self.transiently(|Self { store, environment, options, .. }| {
            let mut query = request.read(store, environment, options, budget)?;
            let mut context = Vec::new();
            for assertion in assertions {
                let fact = qe::eliminate_roughly(query.store, assertion, budget)?;
                context.extend((!query.store.has_quantifier(fact)).then_some(fact));
            }
            let formula = qe::eliminate_roughly(query.store, query.formula, budget)?;
            let formula = query.quantifier_free(formula)?;
            query.answer = Some(qe::simplify(query.store, formula, &context, budget)?);
            job(&mut query)
        })
    }
}
