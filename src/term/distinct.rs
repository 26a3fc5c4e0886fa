//! `distinct`. A long one is a single atom, since its pairs are quadratically many.
//!
//! That atom applies a predicate whose name no input can spell. The solver and the evaluator know its meaning; any
//! other engine needs [`Store::expand_distinct`] first.

use super::{Formula, Function, Memo, Memoized, Rewrite, Sort, Store, Term, TermKind, Value, memoized};
use crate::budget::Budget;
use crate::error::Result;

/// No symbol of SMT-LIB has a bar in it.
const PREDICATE: &str = "distinct|";
/// The most numbers that are compared in pairs. Up to here the pairs take a millisecond, and propagate better.
const MOST_PAIRED_NUMBERS: usize = 48;
/// The same for elements, whose disequalities are much cheaper.
const MOST_PAIRED_ELEMENTS: usize = 256;

impl Store {
    /// No two of `values` are equal. They have one sort.
    pub fn distinct(&mut self, values: &[Value], budget: &Budget) -> Result<Formula> {
        let room = values.first().and_then(|value| self.cardinality(self.sort_of(value)).finite());
        match values.first() {
            _ if room.is_some_and(|room| values.len() as u64 > room) => Ok(Formula::FALSE),
            Some(Value::Int(_) | Value::Real(_)) if values.len() > MOST_PAIRED_NUMBERS => {
                Ok(self.distinct_atom(values))
            }
            Some(Value::Element(_)) if values.len() > MOST_PAIRED_ELEMENTS => Ok(self.distinct_atom(values)),
            _ => self.differ_in_pairs(values, budget),
        }
    }

    /// `distinct` as one atom, on numbers or elements.
    pub fn distinct_atom(&mut self, values: &[Value]) -> Formula {
        let predicate = self.symbol(PREDICATE);
        let term = self.apply(predicate, values, Sort::Bool);
        self.proposition(term)
    }

    /// The values that `term` says are distinct, if it is such an atom.
    pub fn as_distinct(&self, term: Term) -> Option<&[Value]> {
        match self.kind(term) {
            TermKind::Apply(Function::Declared(function), values) if self.name(*function) == PREDICATE => Some(values),
            _ => None,
        }
    }

    /// `formula` with each `distinct` written out in pairs.
    pub fn expand_distinct(&mut self, formula: Formula, budget: &Budget) -> Result<Formula> {
        if !self.has_application(formula) || self.find_symbol(PREDICATE).is_none() {
            return Ok(formula);
        }
        Expander { memo: Memo::new(budget) }.formula(self, formula)
    }

    fn differ_in_pairs(&mut self, values: &[Value], budget: &Budget) -> Result<Formula> {
        let mut parts = Vec::new();
        for (place, value) in values.iter().enumerate() {
            for earlier in &values[..place] {
                budget.tick()?;
                parts.push(!self.equal(earlier, value));
            }
        }
        Ok(self.and(parts))
    }
}

struct Expander<'a> {
    memo: Memo<'a>,
}

memoized!(Expander);

impl Rewrite for Expander<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !store.has_application(formula) {
            return Ok(formula);
        }
        self.formula_once(formula, |this, node| this.formula_from_parts(store, node))
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        self.term_once(term, |this| {
            let Some(values) = store.as_distinct(term).map(<[_]>::to_vec) else {
                return this.term_from_parts(store, term);
            };
            let values = values.iter().map(|value| this.value(store, value)).collect::<Result<Vec<_>>>()?;
            Ok(Some(Value::Bool(store.differ_in_pairs(&values, this.memo.budget)?)))
        })
    }
}
