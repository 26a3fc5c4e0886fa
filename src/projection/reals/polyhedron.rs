//! A conjunction of comparisons over the reals, and its equations.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;
use crate::projection::occurrences::Occurrences;
use crate::projection::{Constraint, Interval};
use crate::term::{Formula, Linear, Store, Sum, Term};

/// Tells the terms that may be eliminated.
pub type Unknowns<'a> = &'a dyn Fn(&Store, Term) -> bool;

/// Constraints with distinct sums. One that says nothing has been removed, and keeps its place.
#[derive(Clone, Default)]
pub struct Polyhedron {
    pub rows: Vec<Constraint>,
    places: FxHashMap<Sum, usize>,
    occurrences: Occurrences,
    /// At least the places of the equations that have not been looked at, shortest first.
    equations: BinaryHeap<Reverse<(usize, usize)>>,
    /// Whether it is known to have no point.
    pub is_empty: bool,
}

impl Polyhedron {
    /// The comparisons over the reals in `cube`, and its other parts.
    pub fn of(store: &Store, cube: &[Formula]) -> (Self, Vec<Formula>) {
        let (mut polyhedron, mut others) = (Self::default(), Vec::new());
        polyhedron.rows.reserve(cube.len());
        polyhedron.places.reserve(cube.len());
        polyhedron.occurrences.0.reserve(cube.len());
        for &literal in cube {
            match Constraint::of_real(store, literal) {
                Some(row) => polyhedron.add_row(store, row),
                None => others.push(literal),
            }
        }
        (polyhedron, others)
    }

    /// Adds that `sum` is in `interval`.
    pub fn add(&mut self, store: &mut Store, sum: Linear, interval: Interval) {
        if sum.is_constant() {
            self.is_empty |= !interval.contains(&sum.constant.into());
        } else {
            let row = Constraint::new(store, sum, interval);
            self.add_row(store, row);
        }
    }

    pub fn add_row(&mut self, store: &Store, row: Constraint) {
        let (sum, place) = (row.sum, *self.places.entry(row.sum).or_insert(self.rows.len()));
        if let Some(known) = self.rows.get_mut(place) {
            known.interval.meet(row.interval);
        } else {
            self.occurrences.add(store, sum, place);
            self.rows.push(row);
        }
        let interval = &self.rows[place].interval;
        self.is_empty |= interval.is_empty();
        if interval.value().is_some() {
            self.equations.push(Reverse((store.monomials(sum).len(), place)));
        }
    }

    /// Removes the row at `place`.
    pub fn take(&mut self, place: usize) -> Constraint {
        Constraint { sum: self.rows[place].sum, interval: std::mem::take(&mut self.rows[place].interval) }
    }

    /// The places of the rows that say something.
    pub fn places(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).filter(|&place| !self.rows[place].interval.is_everything())
    }

    /// The places of the rows that have `term`.
    pub fn places_of(&self, term: Term) -> impl Iterator<Item = usize> {
        let places = self.occurrences.0.get(&term).into_iter().flatten().copied();
        places.filter(|&place| !self.rows[place].interval.is_everything())
    }

    /// The terms that are unknown and in some row, in order.
    pub fn unknowns(&self, store: &Store, is_unknown: Unknowns) -> Vec<Term> {
        let terms = self.occurrences.0.keys().copied();
        let mut unknowns: Vec<_> =
            terms.filter(|&term| is_unknown(store, term) && self.places_of(term).next().is_some()).collect();
        unknowns.sort_unstable();
        unknowns
    }

    /// Removes the rows that have `term`.
    pub fn take_rows_of(&mut self, term: Term) -> SmallVec<[Constraint; 4]> {
        let places: SmallVec<[usize; 8]> = self.places_of(term).collect();
        places.into_iter().map(|place| self.take(place)).collect()
    }

    /// Solves each equation that has an unknown for one of them, takes that out of the other rows, and hands it
    /// and the equation to `solved`.
    pub fn solve_equations(
        &mut self,
        store: &mut Store,
        is_unknown: Unknowns,
        solved: &mut dyn FnMut(Term, Constraint),
        budget: &Budget,
    ) -> Result<()> {
        while !self.is_empty
            && let Some(Reverse((_, place))) = self.equations.pop()
        {
            let Constraint { sum, interval } = &self.rows[place];
            let Some(value) = interval.value().map(|value| value.standard()) else { continue };
            // The unknown that is in the fewest rows makes the fewest longer.
            let unknowns = store.monomials(*sum).iter().rev().filter(|monomial| is_unknown(store, monomial.0));
            let Some(&(unknown, _)) = unknowns.min_by_key(|monomial| self.occurrences.0[&monomial.0].len()) else {
                continue;
            };
            let mut equation = store.minus_fraction(*sum, &value);
            if equation.coefficient(unknown).is_some_and(Int::is_negative) {
                equation = -equation;
            }
            let pivot = equation.coefficient(unknown).expect("the equation has it").clone();
            solved(unknown, self.take(place));
            for Constraint { sum, mut interval } in self.take_rows_of(unknown) {
                budget.charge(1 + equation.monomials().len() / 8)?;
                let mut sum = store.linear(sum);
                let factor = -sum.coefficient(unknown).expect("the row has it");
                if !pivot.is_one() {
                    sum = sum * &pivot;
                    let values = interval.lower.iter_mut().chain(&mut interval.upper).chain(&mut interval.holes);
                    values.for_each(|value| *value = value.scaled(&pivot, &Int::ONE));
                    budget.poll_often_if_long(pivot.extra_words())?;
                }
                self.add(store, sum.plus_times(&factor, &equation), interval);
            }
        }
        Ok(())
    }

    /// Appends its literals.
    pub fn write(&self, store: &mut Store, literals: &mut Vec<Formula>) {
        literals.extend(self.is_empty.then_some(Formula::FALSE));
        self.rows.iter().for_each(|Constraint { sum, interval }| interval.write(store, *sum, literals));
    }
}
