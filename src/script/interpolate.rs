//! Interpolants in a session.

use rustc_hash::FxHashMap;

use super::answer::{Answer, out_of_turn};
use super::{Session, quantified};
use crate::budget::{Budget, check_length};
use crate::error::{Cause, Error, Result};
use crate::smt::Solver;
use crate::syntax::smtlib::{Dialect, Expr, Reader, Style};
use crate::term::Formula;
use crate::{interpolation, qe};

const NONE_FOUND: &str = "found no interpolant without quantifiers: on both sides, a variable that is not shared is \
                          stuck under a read or a function";

impl Session {
    /// An interpolant of two formulas that a host gives.
    pub fn interpolate(&mut self, a: &str, b: &str, budget: &Budget) -> Result<String> {
        let (mut a, mut b) = (Reader::new(a)?, Reader::new(b)?);
        let sources = [a.read_only(budget)?, b.read_only(budget)?];
        self.transiently(|this| {
            let parts = this.elaborator(this.options.host_dialect(), budget).read_pair(sources)?;
            let interpolants = this.interpolants(&parts, None, budget)?;
            this.print_all(&interpolants, budget)
        })
    }

    /// `(get-interpolant formula formula)`
    pub(super) fn get_interpolant(&mut self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        let sources = command.operands::<2>("(get-interpolant formula formula)")?;
        self.answer_command(command, &sources, budget)
    }

    /// `(get-interpolants name name ...)`
    pub(super) fn get_interpolants(&mut self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        let sources: Vec<_> = command.elements().skip(1).collect();
        if sources.len() < 2 {
            return Err(command.expected("(get-interpolants name name ...)"));
        } else if !matches!(self.answer, Answer::Unsat { .. }) {
            return Err(out_of_turn(command, "unsat"));
        }
        self.answer_command(command, &sources, budget).map(|list| format!("({list})"))
    }

    fn answer_command(&mut self, command: Expr<'_>, sources: &[Expr<'_>], budget: &Budget) -> Result<String> {
        self.transiently(|this| {
            let mut elaborator = this.elaborator(Dialect::Script, budget);
            let parts = sources.iter().map(|&source| elaborator.read_formula(source)).collect::<Result<Vec<_>>>()?;
            let refuted = this.refuted_stretch(sources);
            let interpolants = this.interpolants(&parts, refuted, budget).map_err(|error| match error {
                Error::Unsupported(_) => Error::Unsupported(command.cause(error.to_string())),
                _ => error,
            })?;
            this.print_all(&interpolants, budget)
        })
    }

    /// The first and the last of some `sources` that the last check has shown to have no model, if that is known.
    fn refuted_stretch(&self, sources: &[Expr<'_>]) -> Option<(usize, usize)> {
        let Answer::Unsat { names, assumptions } = &self.answer else { return None };
        if !assumptions.is_empty() || !self.background().is_empty() {
            return None;
        }
        let mut places = FxHashMap::default();
        for (place, source) in sources.iter().enumerate() {
            let operands = source.elements().skip(1).filter(|_| source.head() == Some("and"));
            places.extend(operands.chain([*source]).filter_map(|operand| Some((operand.name()?, place))));
        }
        let blamed: Option<Vec<_>> = names.iter().map(|&name| places.get(self.store.name(name)).copied()).collect();
        let blamed = blamed?;
        Some((*blamed.iter().min()?, *blamed.iter().max()?))
    }

    /// The assertions without a name, and what abstract values stand for.
    fn background(&self) -> Vec<Formula> {
        let unnamed = self.aside.iter().filter(|aside| aside.name.is_none()).map(|aside| aside.formula);
        let values = self.environment.abstract_values.iter().map(|(_, value)| value.axiom);
        self.loaded.iter().copied().chain(unnamed).chain(values).collect()
    }

    /// A formula for each cut of `parts`, in the session's style. Those from the first place of `refuted` to the second
    /// are known to have no model. The background is used only if the parts have a model without it.
    pub(super) fn interpolants(
        &mut self,
        parts: &[Formula],
        refuted: Option<(usize, usize)>,
        budget: &Budget,
    ) -> Result<Vec<Formula>> {
        let (first, last) = refuted.unwrap_or((0, parts.len() - 1));
        let (facts, store) = (self.background(), &mut self.store);
        let needed = parts[first..=last].iter().map(|&part| quantified::eliminate(store, part, budget));
        let (needed, mut background) = (needed.collect::<Result<Vec<_>>>()?, Formula::TRUE);
        if refuted.is_none() {
            let mut solver = Solver::default();
            needed.iter().for_each(|&part| solver.assert(part));
            if solver.check(store, &[], budget)? {
                background = store.and(facts);
                background = quantified::eliminate(store, background, budget)?;
                solver.assert(background);
                if solver.check(store, &[], budget)? {
                    return Err(Error::Argument(Cause::new("there is no interpolant: the formulas have a model")));
                }
            }
        }
        let inner = interpolation::interpolate(store, &needed, background, budget)?;
        let mut inner = inner.ok_or_else(|| Error::Unsupported(Cause::new(NONE_FOUND)))?;
        if self.options.style == Style::Classic {
            inner = inner.into_iter().map(|formula| qe::classic(store, formula, budget)).collect::<Result<_>>()?;
        }
        Ok([vec![Formula::TRUE; first], inner, vec![Formula::FALSE; parts.len() - 1 - last]].concat())
    }

    /// `formulas`, with a space between each two.
    fn print_all(&self, formulas: &[Formula], budget: &Budget) -> Result<String> {
        let mut text = String::new();
        for &formula in formulas {
            let next = self.printer(self.options.style, budget).print_formula(formula)?;
            text.extend([if text.is_empty() { "" } else { " " }, &next]);
            check_length("result", text.len())?;
        }
        Ok(text)
    }
}
