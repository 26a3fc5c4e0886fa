//! Terms for the test points of a variable, those at infinity and beside a root included.

use rustc_hash::FxHashSet;

use super::search::Search;
use crate::error::Result;
use crate::projection::{Constraint, value_before, value_within};
use crate::qe::direct::{Expansion, Occurrences, Point};
use crate::qe::eliminate_roughly;
use crate::term::{Formula, Mentions, Sort, Store, Term, Value};

impl Search<'_> {
    /// `formula` without the variables that can make all their literals true at once, if there are any.
    pub(super) fn release(
        &mut self,
        store: &mut Store,
        occurrences: &Occurrences,
        formula: Formula,
    ) -> Result<Option<Formula>> {
        // A literal with several such variables is left to the first, whose value may then depend on the others.
        let mut taken = FxHashSet::default();
        for variable in occurrences.variables() {
            if occurrences.can_escape(store, variable) {
                let literals = occurrences.literals_of(variable);
                let value = if store.sort(variable) == Sort::Bool {
                    Value::Bool((!literals[0].is_negated()).into())
                } else {
                    let own: Vec<_> = literals.iter().copied().filter(|&literal| taken.insert(literal)).collect();
                    self.satisfying(store, variable, &own)?
                };
                self.trail.define(variable, value);
            }
        }
        occurrences.release(store, formula, self.budget)
    }

    /// A value of `variable` at which `literals` hold, as they all do far to one side.
    fn satisfying(&self, store: &mut Store, variable: Term, literals: &[Formula]) -> Result<Value> {
        let rows = constraints(store, literals);
        value_within(store, variable, &rows, self.budget)
    }

    /// Gives the variable of `expansion` the first of its points at which `formula` holds, and goes on with the
    /// others. It is `None` if a point depends on the variable itself, through the condition of an `ite`.
    pub(super) fn expand(
        &mut self,
        store: &mut Store,
        occurrences: &Occurrences,
        formula: Formula,
        expansion: &Expansion,
    ) -> Result<Option<Formula>> {
        let (variable, mut values) = (expansion.variable, Vec::new());
        let (mut itself, mut is_circular) = (Mentions::new(&[variable]), false);
        for point in &expansion.points {
            let value = match point {
                Point::At(value) => value.clone(),
                Point::Infinity(literals) => self.satisfying(store, variable, literals)?,
                Point::Before(root, side) => {
                    let rows = constraints(store, occurrences.literals_of(variable));
                    value_before(store, variable, root, *side, &rows, self.budget)?
                }
            };
            value.for_each_item(|item| is_circular |= itself.within(store, item));
            values.push(value);
        }
        if is_circular {
            return Ok(None);
        }
        let cases = expansion.apply(store, formula, self.budget)?;
        self.first_that_holds(store, variable, values, cases).map(Some)
    }

    /// Eliminates from `cases`, which are a formula at each of the `values` of `variable`.
    pub(super) fn first_that_holds(
        &mut self,
        store: &mut Store,
        variable: Term,
        values: Vec<Value>,
        mut cases: Vec<Formula>,
    ) -> Result<Formula> {
        // A value may have freed a quantifier that was stuck.
        for case in &mut cases {
            if store.has_quantifier(*case) {
                *case = eliminate_roughly(store, *case, self.budget)?;
            }
        }
        let mut possible = cases.iter().zip(values).filter(|pair| *pair.0 != Formula::FALSE).rev();
        if let Some((_, last)) = possible.next() {
            let value = possible.fold(last, |otherwise, (&case, then)| store.choose(case, then, otherwise));
            self.trail.define(variable, value);
        }
        self.each(store, cases)
    }
}

fn constraints(store: &Store, literals: &[Formula]) -> Vec<Constraint> {
    literals.iter().filter_map(|&literal| Constraint::of_comparison(store, literal)).collect()
}
