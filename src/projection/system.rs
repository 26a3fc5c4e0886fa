//! A conjunction on its way to being free of its unknowns.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ranges::Ranges;
use super::{Constraint, Range, Row, Trail, value_within};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;
use crate::term::{Constant, Evaluator, Formula, Linear, Sort, Store, Sum, Term, Value};

/// What every rule works with.
pub struct Work<'a> {
    pub store: &'a mut Store,
    pub budget: &'a Budget,
    /// A solution to follow. It is extended to each new unknown.
    pub model: Option<&'a mut Evaluator>,
    /// Where to note the value of each unknown that goes.
    pub trail: Option<&'a mut Trail>,
}

impl Work<'_> {
    /// Notes on the trail, if there is one, that `unknown` is `value`.
    #[inline]
    pub fn define(&mut self, unknown: Term, value: impl FnOnce(&mut Store) -> Value) {
        if let Some(trail) = &mut self.trail {
            trail.define(unknown, value(self.store));
        }
    }

    /// Notes on the trail, if there is one, that `unknown` is a value that `rows` allow. Without rows it needs no
    /// note, and may have gone already.
    #[inline]
    pub fn define_within(&mut self, unknown: Term, rows: impl Iterator<Item = Constraint>) -> Result<()> {
        let Some(trail) = &mut self.trail else { return Ok(()) };
        let rows: Vec<_> = rows.collect();
        if !rows.is_empty() {
            trail.define(unknown, value_within(self.store, unknown, &rows, self.budget)?);
        }
        Ok(())
    }
}

/// A former unknown that an equation has fixed at `numerator / denominator`, a division without remainder.
/// It stays in the rows as a parameter, and is multiplied away in whatever leaves the system.
#[derive(Clone)]
pub struct Fraction {
    pub variable: Term,
    pub numerator: Linear,
    pub denominator: Int,
}

/// The formula `settled and exists unknowns. rows`.
///
/// Invariants: each row has an unknown, and no unknown is inside a term. `occurrences` has the unknowns as
/// its keys, and lists at least the rows that each is in.
#[derive(Clone, Default)]
pub struct System {
    rows: Ranges,
    occurrences: FxHashMap<Term, SmallVec<[Sum; 4]>>,
    /// At least the rows that are equations, shortest first.
    equations: BinaryHeap<Reverse<(usize, Sum)>>,
    pub fractions: Vec<Fraction>,
    /// Literals without unknowns.
    pub settled: Vec<Formula>,
    /// Whether it is known to have no solution.
    pub contradictory: bool,
}

impl System {
    pub fn with_capacity(rows: usize) -> Self {
        let mut system = Self::default();
        system.rows.reserve(rows);
        system.occurrences.reserve(rows);
        system
    }

    /// Makes `term` an unknown, if it is not one yet. No row may have it as a parameter.
    pub fn declare(&mut self, term: Term) {
        self.occurrences.entry(term).or_default();
    }

    #[inline]
    pub fn is_unknown(&self, term: Term) -> bool {
        self.occurrences.contains_key(&term)
    }

    /// The unknowns, in order.
    pub fn unknowns(&self) -> Vec<Term> {
        let mut unknowns: Vec<_> = self.occurrences.keys().copied().collect();
        unknowns.sort_unstable();
        unknowns
    }

    /// A new unknown, which has `value` in the model that is being followed.
    pub fn new_unknown(&mut self, work: &mut Work, value: impl FnOnce(&Store, &mut Evaluator) -> Int) -> Term {
        let unknown = work.store.variable(None, Sort::Int);
        self.declare(unknown);
        if let Some(model) = &mut work.model {
            let value = value(work.store, model);
            model.extend(unknown, Constant::Int(value));
        }
        unknown
    }

    pub fn row_count(&self) -> usize {
        self.rows.count()
    }

    /// The rows, in order.
    pub fn rows(&self) -> Vec<Row> {
        let mut rows: Vec<_> = self.rows.iter().map(|(sum, range)| Row { sum, range: range.clone() }).collect();
        rows.sort_unstable_by_key(|row| row.sum);
        rows
    }

    /// An upper estimate of the number of rows that have `unknown`.
    pub fn popularity(&self, unknown: Term) -> usize {
        self.occurrences[&unknown].len()
    }

    /// The rows that have `unknown`.
    pub fn rows_of(&mut self, unknown: Term) -> impl Iterator<Item = (Sum, &Range)> {
        let sums = self.occurrences.get_mut(&unknown).expect("it is an unknown");
        sums.retain(|sum| self.rows.get(*sum).is_some());
        sums.sort_unstable();
        sums.dedup();
        sums.iter().filter_map(|&sum| Some((sum, self.rows.get(sum)?)))
    }

    pub fn copy_rows_of(&mut self, unknown: Term) -> SmallVec<[Row; 4]> {
        self.rows_of(unknown).map(|(sum, range)| Row { sum, range: range.clone() }).collect()
    }

    /// Takes `unknown` out of the system, with its rows.
    pub fn take_rows_of(&mut self, unknown: Term) -> SmallVec<[Row; 4]> {
        let sums = self.occurrences.remove(&unknown).unwrap_or_default();
        sums.into_iter().filter_map(|sum| self.take_row(sum)).collect()
    }

    pub fn take_row(&mut self, sum: Sum) -> Option<Row> {
        self.rows.remove(sum).map(|range| Row { sum, range })
    }

    /// Takes out the shortest equation, as a sum that is zero.
    pub fn take_equation(&mut self, store: &Store) -> Option<Linear> {
        while let Some(Reverse((_, sum))) = self.equations.pop() {
            if let Some(value) = self.rows.get(sum).and_then(Range::value) {
                let equation = store.minus(sum, value);
                self.rows.remove(sum);
                return Some(equation);
            }
        }
        None
    }

    pub fn has_equation(&self) -> bool {
        !self.equations.is_empty()
    }

    /// Adds that `sum` is in `range`.
    pub fn add(&mut self, store: &mut Store, sum: Linear, range: Range) {
        if sum.is_constant() {
            self.contradictory |= !range.contains(&sum.constant);
        } else {
            let row = Row::new(store, sum, range);
            self.add_row(store, row);
        }
    }

    pub fn add_row(&mut self, store: &mut Store, Row { sum, range }: Row) {
        if range.is_everything() {
            return;
        }
        if self.rows.get(sum).is_none() {
            let mut has_unknown = false;
            for (term, _) in store.monomials(sum) {
                has_unknown |= self.occurrences.get_mut(term).map(|sums| sums.push(sum)).is_some();
            }
            if !has_unknown {
                return self.settle(store, sum, range);
            }
        }
        let range = self.rows.meet(sum, range);
        self.contradictory |= range.is_empty();
        if range.value().is_some() {
            self.equations.push(Reverse((store.monomials(sum).len(), sum)));
        }
    }

    fn settle(&mut self, store: &mut Store, sum: Sum, range: Range) {
        let (sum, scale) = self.without_fractions(store.linear(sum));
        let first = self.settled.len();
        range.times(&scale).write(store, &sum, &mut self.settled);
        self.contradictory |= self.settled[first..].contains(&Formula::FALSE);
    }

    /// Puts `value` for `unknown`, which is then gone.
    pub fn substitute(&mut self, work: &mut Work, unknown: Term, value: &Linear) {
        work.define(unknown, |_| Value::Int(value.clone()));
        for row in self.take_rows_of(unknown) {
            let mut sum = work.store.linear(row.sum);
            sum.substitute(unknown, value);
            self.add(work.store, sum, row.range);
        }
    }

    /// Replaces `unknown` by a new one, `unknown + shift`, where `shift` does not mention it. The integer
    /// solutions before and after correspond one to one.
    pub fn shear(&mut self, work: &mut Work, unknown: Term, shift: &Linear) -> Term {
        let sheared = self.new_unknown(work, |store, model| model.term(store, unknown) + model.linear(store, shift));
        self.substitute(work, unknown, &(&Linear::from(sheared) - shift));
        sheared
    }

    /// `(n, d)` such that `sum` is `n / d`, where `n` has no [`Fraction`] and `d` is positive.
    pub fn without_fractions(&self, mut sum: Linear) -> (Linear, Int) {
        let mut scale = Int::ONE;
        for Fraction { variable, numerator, denominator } in &self.fractions {
            if let Some(coefficient) = sum.remove(*variable) {
                sum = (sum * denominator).plus_times(&coefficient, numerator);
                scale *= denominator;
            }
        }
        (sum, scale)
    }

    /// The gcd of the coefficients of the unknowns in `sum`.
    pub fn stride(&self, sum: &Linear) -> Int {
        Int::gcd_of(sum.monomials().iter().filter(|monomial| self.is_unknown(monomial.0)).map(|monomial| &monomial.1))
    }

    /// The floor of `sum / divisor`, where `divisor` divides the coefficients of the unknowns.
    pub fn floor(&self, store: &mut Store, sum: &Linear, divisor: &Int) -> Linear {
        let (mut whole, rest) = sum.split(|(_, coefficient)| divisor.divides(coefficient));
        let (rest, scale) = self.without_fractions(rest);
        whole.divide(divisor);
        &whole + &store.reduced_div(rest, &(scale * divisor))
    }

    /// Splits the rows into systems that share no unknown. What is settled stays here.
    pub fn take_components(&mut self, store: &mut Store) -> Vec<Self> {
        let mut components = Vec::new();
        for first in self.unknowns() {
            let (mut unknowns, mut rows, mut todo) = (Vec::new(), Vec::new(), vec![first]);
            while let Some(unknown) = todo.pop() {
                if self.is_unknown(unknown) {
                    unknowns.push(unknown);
                    for row in self.take_rows_of(unknown) {
                        todo.extend(store.monomials(row.sum).iter().map(|monomial| monomial.0));
                        rows.push(row);
                    }
                }
            }
            if !rows.is_empty() {
                let mut component = Self { fractions: self.fractions.clone(), ..Self::with_capacity(rows.len()) };
                unknowns.into_iter().for_each(|unknown| component.declare(unknown));
                rows.into_iter().for_each(|row| component.add_row(store, row));
                components.push(component);
            }
        }
        components
    }
}
