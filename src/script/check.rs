//! The commands that ask whether there is a model.

use super::answer::{Answer, Blamed};
use super::{Session, quantified};
use crate::budget::Budget;
use crate::error::{Cause, Error, Result};
use crate::syntax::smtlib::advice::advised;
use crate::syntax::smtlib::{Dialect, Expr, Reader};
use crate::term::Formula;

impl Session {
    /// Whether the assertions have a model, together with `wff` if it is given.
    pub fn check(&mut self, wff: Option<&str>, budget: &Budget) -> Result<bool> {
        let Some(wff) = wff else { return self.decide(&[], |_| Ok(Blamed::Written(Vec::new())), budget) };
        let mut reader = Reader::new(wff)?;
        let formula = self.read_assumptions(&[reader.read_only(budget)?], self.options.host_dialect(), budget)?[0];
        // Cubes that differ in a few literals then share the work on the others.
        self.decide(&self.store.conjuncts(formula), |_| Ok(Blamed::Written(Vec::new())), budget)
    }

    /// `(check-sat)` and `(check-sat-assuming (formula ...))`
    pub(super) fn check_sat(&mut self, assumptions: &[Expr<'_>], budget: &Budget) -> Result<&'static str> {
        let formulas = match assumptions {
            [] => Vec::new(),
            _ => self.read_assumptions(assumptions, Dialect::Script, budget)?,
        };
        let blame = |places: &[usize]| {
            let blamed = places.iter().map(|&place| assumptions[place].on_one_line(budget));
            blamed.collect::<Result<_>>().map(Blamed::Written)
        };
        match self.decide(&formulas, blame, budget) {
            Ok(satisfiable) => Ok(if satisfiable { "sat" } else { "unsat" }),
            Err(Error::Unsupported(_)) => Ok("unknown"),
            Err(error) => Err(error),
        }
    }

    fn read_assumptions(&mut self, exprs: &[Expr<'_>], dialect: Dialect, budget: &Budget) -> Result<Vec<Formula>> {
        self.begin_check();
        let mut elaborator = self.elaborator(dialect, budget);
        let formulas: Result<_> = exprs.iter().map(|&expr| elaborator.read_formula(expr)).collect();
        formulas.inspect_err(|_| self.end_checks())
    }

    /// Checks under `formulas`, and records the answer. `blame` says what to keep of those at some places.
    pub(super) fn decide(
        &mut self,
        formulas: &[Formula],
        blame: impl FnOnce(&[usize]) -> Result<Blamed>,
        budget: &Budget,
    ) -> Result<bool> {
        (self.answer, self.handles.evaluator) = (Answer::None, None);
        if formulas.is_empty() && self.aside.iter().any(|aside| self.store.has_quantifier(aside.formula)) {
            self.begin_check();
        }
        self.assumed_values = self.environment.abstract_values.iter().map(|(_, value)| value.clone()).collect();
        let aside = self.aside.iter().map(|aside| aside.formula);
        let axioms = self.assumed_values.iter().map(|value| value.axiom);
        let assumptions: Vec<_> = aside.chain(formulas.iter().copied()).chain(axioms).collect();
        let answer = quantified::decide(&mut self.store, &mut self.solver, &assumptions, budget).and_then(|found| {
            let doubt = match (found, self.dropped) {
                (Err(places), _) => return self.refutation(&places, formulas.len(), blame),
                (Ok(_), Some(dropped)) => format!("the command at {} was dropped", dropped.start),
                (Ok(model), None) => return Ok(Answer::Sat(model)),
            };
            Err(Error::Unsupported(Cause::new(doubt)))
        });
        self.answer = answer.inspect_err(|error| {
            self.answer = Answer::Unknown(advised(error.to_string(), self.options.logic_advice));
            self.end_checks();
        })?;
        Ok(matches!(self.answer, Answer::Sat(_)))
    }

    /// The answer that blames the assumptions at `places`: those aside, and then the `count` of the check.
    fn refutation(
        &self,
        places: &[usize],
        count: usize,
        blame: impl FnOnce(&[usize]) -> Result<Blamed>,
    ) -> Result<Answer> {
        let names = places.iter().filter_map(|&place| self.aside.get(place)?.name).collect();
        let assumed = places.iter().filter_map(|&place| place.checked_sub(self.aside.len()));
        Ok(Answer::Unsat { names, assumptions: blame(&assumed.filter(|&place| place < count).collect::<Vec<_>>())? })
    }
}
