//! Making a cube as small as cheap reasoning can: merged bounds, equations in solved form, no implied literal.

use rustc_hash::FxHashMap;

use super::congruences::merge_congruences;
use super::occurrences::{Occurrences, peel};
use super::relaxation::{Claim, Relaxation};
use super::{Range, Row, reals};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;
use crate::term::{Formula, Linear, Node, Store, Sum, Term, TermKind};

/// Beyond this many literals that depend on each other, implied ones are left in.
const LARGEST_CORE: usize = 600;

/// Literals that are equivalent to `cube` wherever `context` holds, or `None` if the two are found to clash.
pub fn tidy(store: &mut Store, cube: &[Formula], context: &[Formula], budget: &Budget) -> Result<Option<Vec<Formula>>> {
    budget.charge(cube.len() + context.len())?;
    if !cube.iter().any(|&literal| matches!(store.node(literal), Node::Real(..))) {
        return tidy_integers(store, cube, context, budget);
    }
    let Some(cube) = reals::tidy(store, cube, context, budget)? else { return Ok(None) };
    tidy_integers(store, &cube, context, budget)
}

fn tidy_integers(
    store: &mut Store,
    cube: &[Formula],
    context: &[Formula],
    budget: &Budget,
) -> Result<Option<Vec<Formula>>> {
    let (mut table, mut literals) = (Table::default(), Vec::with_capacity(cube.len()));
    for literal in merge_congruences(store, cube) {
        match Row::of_literal(store, literal) {
            Some(row) => table.add(row),
            None if literal == Formula::FALSE || context.contains(&!literal) => return Ok(None),
            None if literal == Formula::TRUE || context.contains(&literal) => {}
            None => literals.push(literal),
        }
    }
    let context: Vec<_> = context.iter().filter_map(|&literal| Row::of_literal(store, literal)).collect();
    let mut equations = Vec::new();
    loop {
        table.solve_equations(store, &mut equations, budget)?;
        match table.drop_implied(store, &context, &equations, budget)? {
            Outcome::Clash => return Ok(None),
            Outcome::Changed => {}
            Outcome::Done => break,
        }
    }
    for Row { sum, range } in equations.iter().chain(&table.rows) {
        range.write(store, &store.linear(*sum), &mut literals);
    }
    literals.retain(|&literal| literal != Formula::TRUE);
    Ok((!literals.contains(&Formula::FALSE)).then_some(literals))
}

enum Outcome {
    Clash,
    Changed,
    Done,
}

/// Rows with distinct sums. A row that says nothing has been removed.
#[derive(Default)]
struct Table {
    rows: Vec<Row>,
    places: FxHashMap<Sum, usize>,
    clash: bool,
}

impl Table {
    fn add(&mut self, row: Row) {
        let place = *self.places.entry(row.sum).or_insert(self.rows.len());
        match self.rows.get_mut(place) {
            Some(known) => known.range.meet(row.range),
            None => self.rows.push(row),
        }
        self.clash |= self.rows[place].range.is_empty();
    }

    fn take(&mut self, place: usize) -> Range {
        std::mem::take(&mut self.rows[place].range)
    }

    /// Moves each equation that defines a variable to `equations`, and that variable out of the other rows.
    fn solve_equations(&mut self, store: &mut Store, equations: &mut Vec<Row>, budget: &Budget) -> Result<()> {
        let is_equation = |store: &Store, row: &Row| row.range.value().is_some() && is_plain(store, row.sum);
        let mut todo: Vec<_> = (0..self.rows.len()).filter(|&i| is_equation(store, &self.rows[i])).collect();
        if todo.is_empty() {
            return Ok(());
        }
        todo.sort_by_key(|&place| std::cmp::Reverse(store.monomials(self.rows[place].sum).len()));
        let mut occurrences = Occurrences::of(store, self.rows.iter().map(|row| row.sum));
        while !self.clash
            && let Some(place) = todo.pop()
        {
            let Some(value) = self.rows[place].range.value() else { continue };
            let sum = self.rows[place].sum;
            let units = store.monomials(sum).iter().rev().filter(|monomial| monomial.1.is_unit());
            let pivot = units.min_by_key(|monomial| occurrences.0[&monomial.0].len()).cloned();
            let Some((variable, sign)) = pivot else { continue };
            let mut definition = store.minus(sum, value) * &-sign;
            definition.remove(variable);
            equations.push(Row { sum, range: self.take(place) });
            for other in occurrences.0.remove(&variable).unwrap_or_default() {
                budget.charge(1)?;
                let count = self.rows.len();
                // A remainder would stop being one if its two mentions of the variable parted.
                if is_plain(store, self.rows[other].sum)
                    && let Some(changed) = self.substitute(store, other, variable, &definition)
                {
                    todo.extend(is_equation(store, &self.rows[changed]).then_some(changed));
                    if changed == count {
                        occurrences.add(store, self.rows[changed].sum, changed);
                    }
                }
            }
        }
        Ok(())
    }

    /// Rewrites the row at `place`, and returns its new place if it still has one.
    fn substitute(&mut self, store: &mut Store, place: usize, variable: Term, value: &Linear) -> Option<usize> {
        if self.rows[place].range.is_everything() {
            return None;
        }
        let (mut sum, range) = (store.linear(self.rows[place].sum), self.take(place));
        sum.substitute(variable, value);
        if sum.is_constant() {
            self.clash |= !range.contains(&sum.constant);
            return None;
        }
        let row = Row::new(store, sum, range);
        let sum = row.sum;
        self.add(row);
        Some(self.places[&sum])
    }

    /// The places of the rows that may imply, or be implied by, others. A row with a variable of its own is neither.
    fn core(&self, store: &Store, context: &[Row]) -> Vec<usize> {
        let mut live: Vec<_> = self.rows.iter().map(|row| !row.range.is_everything()).collect();
        let sums = || self.rows.iter().chain(context).map(|row| row.sum);
        if sums().all(|sum| is_plain(store, sum)) {
            live.resize(self.rows.len() + context.len(), true);
            peel(store, &sums().collect::<Vec<_>>(), &mut live);
        }
        (0..self.rows.len()).filter(|&place| live[place]).collect()
    }

    fn drop_implied(
        &mut self,
        store: &mut Store,
        context: &[Row],
        equations: &[Row],
        budget: &Budget,
    ) -> Result<Outcome> {
        if self.clash {
            return Ok(Outcome::Clash);
        }
        // Among plain rows alone, each equation has a variable of its own.
        let apart = context.is_empty() && self.rows.iter().all(|row| is_plain(store, row.sum));
        let given = if apart { Vec::new() } else { [context, equations].concat() };
        let core = self.core(store, &given);
        if core.is_empty()
            || core.len() > LARGEST_CORE
            || core.len() + given.len() == 1 && is_plain(store, self.rows[core[0]].sum)
        {
            return Ok(Outcome::Done);
        }
        let mut relaxation = Relaxation::default();
        given.iter().for_each(|row| relaxation.assume(store, row));
        let mut claims = relaxation.claims(store, core.iter().map(|&place| &self.rows[place]));
        let discovery = relaxation.scoped(|relaxation| {
            claims.iter().for_each(|claim| relaxation.restrict(claim.var, &claim.range));
            self.discover(store, relaxation, &claims, budget)
        });
        if let Some(outcome) = discovery? {
            return Ok(outcome);
        }
        // Of two literals that imply each other, the plainer and shorter one stays.
        claims.sort_by_key(|claim| (is_plain(store, claim.sum), std::cmp::Reverse(store.monomials(claim.sum).len())));
        relaxation.drop_implied(&mut claims, budget)?;
        core.into_iter().for_each(|place| _ = self.take(place));
        claims.into_iter().for_each(|claim| self.add(Row { sum: claim.sum, range: claim.range }));
        Ok(Outcome::Done)
    }

    /// Acts on what all the `claims` together show, if anything: a clash, an equation, or a constant floor term.
    fn discover(
        &mut self,
        store: &mut Store,
        relaxation: &mut Relaxation,
        claims: &[Claim],
        budget: &Budget,
    ) -> Result<Option<Outcome>> {
        if !relaxation.is_possible(budget)? {
            return Ok(Some(Outcome::Clash));
        }
        let is_summand = |term| claims.iter().any(|claim| store.coefficient(claim.sum, term).is_some());
        if let Some((quotient, value)) = relaxation.fixed_quotient(is_summand, budget)? {
            self.fix_quotient(store, quotient, value);
            return Ok(Some(Outcome::Changed));
        }
        let tight = tight_bounds(relaxation, claims, budget)?;
        let outcome = (!tight.is_empty()).then_some(Outcome::Changed);
        tight.into_iter().for_each(|row| self.add(row));
        Ok(outcome)
    }

    /// Puts `value` for the floor term `quotient`, and adds the bounds that make it so.
    fn fix_quotient(&mut self, store: &mut Store, quotient: Term, value: Int) {
        let TermKind::Div(dividend, divisor) = store.kind(quotient).clone() else { return };
        for place in 0..self.rows.len() {
            if store.coefficient(self.rows[place].sum, quotient).is_some() {
                self.substitute(store, place, quotient, &value.clone().into());
            }
        }
        let least = value * &divisor;
        self.add(Row::new(store, Linear::clone(&dividend), Range::between(least.clone(), least + divisor - 1)));
    }
}

/// The bounds among `claims` that every solution meets exactly, as equations.
fn tight_bounds(relaxation: &mut Relaxation, claims: &[Claim], budget: &Budget) -> Result<Vec<Row>> {
    let mut suspects = Vec::new();
    for claim in claims {
        match (&claim.range.lower, &claim.range.upper) {
            (Some(lower), None) => suspects.push((claim, lower, Range::at_least(lower + 1))),
            (None, Some(upper)) => suspects.push((claim, upper, Range::at_most(upper - 1))),
            _ => {}
        }
    }
    // Usually all of them can be loose at once.
    let all_loose = relaxation.scoped(|relaxation| {
        suspects.iter().for_each(|(claim, _, loose)| relaxation.restrict(claim.var, loose));
        relaxation.is_possible(budget)
    });
    let mut tight = Vec::new();
    if !all_loose? {
        while let Some((claim, bound, loose)) = suspects.pop() {
            if relaxation.allows(claim.var, &loose, budget)? {
                suspects.retain(|(claim, bound, _)| relaxation.is_at(claim.var, &(*bound).clone().into()));
            } else {
                tight.push(Row { sum: claim.sum, range: Range::exactly(bound.clone()) });
            }
        }
    }
    Ok(tight)
}

fn is_plain(store: &Store, sum: Sum) -> bool {
    store.monomials(sum).iter().all(|monomial| !store.has_division(monomial.0))
}
