//! Terms that a host holds by number, in the same store as those that come from text.
//!
//! A handle *pins* the store: no rollback goes below the entries that it was made from. What is left behind that way,
//! and by released handles, goes at the next [collection](super::session::collect).
//!
//! Equal terms must have equal handles, so the variables of their quantifiers come from a pool: one for each name,
//! sort and [`Binder`]. Those are never free in a term. The engines expect each quantifier to have variables of its
//! own, and get copies.

mod build;
mod inspect;
mod jobs;
mod table;

use rustc_hash::FxHashMap;

use super::Session;
use crate::budget::Budget;
use crate::error::{Cause, Error, Result, excerpt};
use crate::syntax::smtlib::{Printer, Style, Withdrawn, sort_name};
use crate::term::{
    Binder, Evaluator, Formula, Ids, Mark, Renumbering, Replacement, Sort, Store, Symbol, Term, TermKind, Value,
};
pub use table::Handle;
use table::Table;

/// All that a session keeps for the sake of handles.
#[derive(Default)]
pub(super) struct Handles {
    pub table: Table,
    /// No rollback goes below this.
    pub pinned: Option<Mark>,
    pool: FxHashMap<(Option<Symbol>, Sort, Binder), Term>,
    /// Recent substitutions, by the handles that they replace followed by those that they insert.
    substitutions: FxHashMap<Box<[Handle]>, Replacement>,
    /// The total size of those.
    remembered: usize,
    /// The model of the last check, if a value has been asked for.
    pub evaluator: Option<Evaluator>,
}

impl Handles {
    /// Before a `pop` to `mark` that withdraws symbols: ends the handles after `last` that mention one.
    pub fn withdraw(&mut self, store: &Store, withdrawn: Withdrawn, last: Handle, mark: Mark) {
        let (handles, values): (Vec<_>, Vec<_>) = self.table.after(last).unzip();
        let is_stale = withdrawn.affects(store, &values);
        handles.iter().zip(&is_stale).filter(|pair| *pair.1).for_each(|pair| self.table.remove(*pair.0));
        // With no handle left from the level, its symbols can go too, which no collection would free.
        if is_stale.iter().all(|&is_stale| is_stale) && self.pinned > Some(mark) {
            self.pinned = Some(mark);
            self.pool.retain(|_, variable| mark.has(*variable));
            self.forget_results();
        }
    }

    /// Follows a compaction of the whole store.
    pub fn renumber(&mut self, ids: &mut Renumbering) {
        self.table.map(|value| ids.value(value));
        self.pinned = self.pinned.map(|mark| ids.mark(mark));
        self.pool.retain(|_, variable| ids.survivor(*variable).map(|new| *variable = new).is_some());
        self.forget_results();
    }

    fn forget_results(&mut self) {
        (self.substitutions, self.remembered, self.evaluator) = Default::default();
    }
}

impl Session {
    /// Counts one more reference to `term`.
    pub fn retain(&mut self, term: Handle) -> Result<Handle> {
        self.handles.table.retain(term).map(|()| term)
    }

    /// Gives up one reference to each of `terms`. One that is not valid is an error, and the others still go.
    pub fn release(&mut self, terms: &[Handle]) -> Result<()> {
        let mut outcome = Ok(());
        for &term in terms {
            outcome = outcome.and(self.handles.table.release(term));
        }
        self.collect_if_due();
        outcome
    }

    /// The handle of what `job` builds. If it fails, nothing changes.
    fn make(&mut self, budget: &Budget, job: impl FnMut(&mut Self) -> Result<Value>) -> Result<Handle> {
        self.build(budget, job).map(|value| self.handles.table.add(value))
    }

    /// Like `make`, for any number of terms.
    fn make_all(&mut self, budget: &Budget, job: impl FnMut(&mut Self) -> Result<Vec<Value>>) -> Result<Vec<Handle>> {
        let values = self.build(budget, job)?;
        Ok(values.into_iter().map(|value| self.handles.table.add(value)).collect())
    }

    /// Runs `job`, and keeps its terms and names if it succeeds. A collection renumbers the store, so `job` must look
    /// up its own arguments.
    fn build<T>(&mut self, budget: &Budget, mut job: impl FnMut(&mut Self) -> Result<T>) -> Result<T> {
        self.collect_if_due();
        loop {
            let (marks, held) = (self.marks(), budget.held());
            match budget.reserve(0).and_then(|()| job(self)) {
                Ok(result) => {
                    self.keep_since(marks, budget.held().saturating_sub(held));
                    return Ok(result);
                }
                Err(error) => {
                    self.handles.forget_results();
                    self.rollback(marks);
                    if !matches!(error, Error::Limit(_)) {
                        return Err(error);
                    }
                    // Another try is worth its time if released terms were taking up much of the room.
                    self.shrink();
                    if held.saturating_sub(budget.held()) <= self.options.limits.memory / 8 {
                        return Err(error);
                    }
                }
            }
        }
    }

    /// `value` with the pool's variables in its quantifiers.
    fn canonical(&mut self, value: Value, budget: &Budget) -> Result<Value> {
        let Handles { pool, pinned, .. } = &mut self.handles;
        self.store.rebind(value, budget, |store, variable, binder| {
            let name = if let TermKind::Variable(name) = *store.kind(variable) { name } else { None };
            *pool.entry((name, store.sort(variable), binder)).or_insert_with(|| {
                let copy = store.fresh_copy(variable);
                *pinned = Some(store.mark());
                copy
            })
        })
    }

    fn value_of(&self, term: Handle) -> Result<Value> {
        self.handles.table.get(term).cloned()
    }

    fn formula_of(&self, term: Handle, budget: &Budget) -> Result<Formula> {
        match self.handles.table.get(term)? {
            Value::Bool(formula) => Ok(*formula),
            other => Err(self.wrong_sort(other, "Bool", budget)),
        }
    }

    /// `formula` with new variables in its quantifiers, for an engine.
    fn apart(&mut self, formula: Formula, budget: &Budget) -> Result<Formula> {
        match self.store.rebind(Value::Bool(formula), budget, |store, variable, _| store.fresh_copy(variable))? {
            Value::Bool(formula) => Ok(formula),
            _ => unreachable!("sorts stay"),
        }
    }

    /// The variables that `terms` must be, each once.
    fn variables_of(&self, terms: &[Handle], budget: &Budget) -> Result<Vec<Term>> {
        let (mut variables, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for &term in terms {
            budget.tick()?;
            let value = self.handles.table.get(term)?;
            let Some(variable) = self.store.as_term(value).filter(|&term| self.store.is_variable(term)) else {
                return Err(Error::Argument(Cause::new(format!("{} is not a variable", self.quote(value, budget)))));
            };
            variables.extend(seen.insert(variable).then_some(variable));
        }
        Ok(variables)
    }

    pub(super) fn printer<'a>(&'a self, style: Style, budget: &'a Budget) -> Printer<'a> {
        Printer::new(&self.store, style, budget).spelling_as(&self.environment)
    }

    /// `value`, short enough for a message.
    fn quote(&self, value: &Value, budget: &Budget) -> String {
        excerpt(self.printer(Style::Compact, budget).print(value).as_deref().unwrap_or("the term"))
    }

    #[cold]
    fn wrong_sort(&self, value: &Value, wanted: &str, budget: &Budget) -> Error {
        let found = sort_name(&self.store, self.store.sort_of(value));
        let [wanted, found] = [wanted, found].map(excerpt);
        Error::Sort(Cause::new(format!("expected {wanted}, but {} has sort {found}", self.quote(value, budget))))
    }
}
