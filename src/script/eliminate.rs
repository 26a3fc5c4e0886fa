//! Elimination, projection and simplification in a session.

use super::Session;
use super::answer::Answer;
use super::query::{Query, Request};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::qe;
use crate::syntax::smtlib::{Dialect, Environment, Expr};
use crate::term::{Node, Store};

impl Session {
    /// Runs `job` on the formula of `request`, and then forgets it.
    pub fn query<T>(
        &mut self,
        request: Request,
        budget: &Budget,
        job: impl FnOnce(&mut Query) -> Result<T>,
    ) -> Result<T> {
        self.transiently(|session| job(&mut request.read(&mut session.store, &mut session.environment, budget)?))
    }

    /// Like [`Session::query`] on a new session, without the cost of cleaning up.
    pub fn query_once<T>(request: Request, budget: &Budget, job: impl FnOnce(&mut Query) -> Result<T>) -> Result<T> {
        job(&mut request.read(&mut Store::default(), &mut Environment::default(), budget)?)
    }

    pub fn eliminate(&mut self, request: Request, budget: &Budget) -> Result<String> {
        let style = self.options.style;
        self.query(request, budget, |query| query.eliminate().and_then(|result| query.print(result, style)))
    }

    /// One cube of the projection that is consistent with the assertions. For a universal formula, one clause.
    pub fn project(&mut self, request: Request, budget: &Budget) -> Result<String> {
        self.keep_model();
        let style = self.options.style;
        let last_model = if let Answer::Sat(model) = &self.answer { model.clone() } else { None };
        let outcome = self.with_solver(budget, |store, environment, solver| {
            let mut query = request.read(store, environment, budget)?;
            let is_forall = matches!(query.store.node(query.formula), Node::Exists(..)) && query.formula.is_negated();
            let negate = is_forall && request.dialect == Dialect::Script;
            let cube = query.cube(query.formula.negate_if(negate), solver, last_model, style)?;
            query.print(cube.negate_if(negate), style)
        });
        // An assertion that cannot be used has no place in this text, so the request takes the blame.
        outcome.map_err(|error| match error {
            Error::Unsupported(_) if error.position().is_none() => {
                Error::Unsupported(request.source.cause(error.to_string()))
            }
            _ => error,
        })
    }

    /// A smaller formula that is equivalent given the assertions.
    pub fn simplify(&mut self, request: Request, budget: &Budget) -> Result<String> {
        let (style, assertions) = (self.options.style, self.assertions().to_vec());
        self.query(request, budget, |query| {
            let mut context = Vec::new();
            for assertion in assertions {
                let fact = qe::eliminate_roughly(query.store, assertion, budget)?;
                context.extend((!query.store.has_quantifier(fact)).then_some(fact));
            }
            let formula = qe::eliminate_roughly(query.store, query.formula, budget)?;
            let formula = query.quantifier_free(formula)?;
            let result = qe::simplify(query.store, formula, &context, budget)?;
            query.print(result, style)
        })
    }

    /// Runs `job` on `exists variables. assertions`.
    #[cfg(feature = "cli")]
    pub fn query_assertions<T>(
        &mut self,
        variables: &str,
        budget: &Budget,
        job: impl FnOnce(&mut Query) -> Result<T>,
    ) -> Result<T> {
        let assertions = self.assertions().to_vec();
        self.transiently(|Self { store, environment, .. }| {
            let variables = super::query::variables_called(store, environment, variables, budget)?;
            let body = store.and(assertions);
            job(&mut Query { formula: store.exists(&variables, body), store, budget, source: None })
        })
    }

    /// `(get-qe formula)`
    pub(super) fn get_qe(&mut self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        self.eliminate(Request::of_command(command, "(get-qe formula)")?, budget)
    }

    /// `(get-qe-disjunct formula)`
    pub(super) fn get_qe_disjunct(&mut self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        self.project(Request::of_command(command, "(get-qe-disjunct formula)")?, budget)
    }

    /// `(simplify formula)`
    pub(super) fn simplify_command(&mut self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        self.simplify(Request::of_command(command, "(simplify formula)")?, budget)
    }
}
