//! Fourier-Motzkin elimination, with strict bounds and disequalities.
//!
//! Disequalities are independent: a convex set that lies in none of some hyperplanes is not covered by them all. So
//! each needs its own two cases, and no product of them. Given a model, a variable with many bounds takes its
//! tightest one there instead (Loos and Weispfenning 1993).

use smallvec::SmallVec;

use super::Polyhedron;
use super::implied::LARGEST_CORE;
use super::polyhedron::Unknowns;
use crate::error::Result;
use crate::num::Int;
use crate::projection::interval::weak;
use crate::projection::system::Work;
use crate::projection::{Constraint, Interval, tidy};
use crate::simplex::Number;
use crate::term::{Formula, Linear, RealSum, Store, Sum, Term, Value};

/// Up to this many rows, implied ones cost less to carry along than to find.
const FEW_ROWS: usize = 10;

/// Given a model, a variable still goes exactly if that adds no more rows than this. A larger cube saves whole rounds.
const MOST_GROWTH_IN_MODEL: usize = 12;

/// `slope * unknown + rest <= limit`, or the same with `-slope`. The slope is positive.
struct Bound {
    slope: Int,
    rest: Linear,
    limit: Number,
}

impl Bound {
    /// `rest <= limit`, for `self / self.slope + sign * other / other.slope`, in whole numbers.
    fn plus(&self, sign: i64, other: &Self) -> (Linear, Number) {
        let common = self.slope.gcd(&other.slope);
        let (own, theirs) = (other.slope.div_euclid(&common), self.slope.div_euclid(&common) * sign);
        let mut limit = self.limit.scaled(&own, &Int::ONE);
        limit.add_scaled(&other.limit, &theirs, &Int::ONE);
        ((self.rest.clone() * &own).plus_times(&theirs, &other.rest), limit)
    }
}

/// What it takes to eliminate an unknown. The cheapest is the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Price {
    /// Whether it has a disequality, and two weak bounds that could leave it just the value that this denies.
    needs_cases: bool,
    /// How many rows it adds, if it does not remove some.
    growth: usize,
    pairs: usize,
}

impl Polyhedron {
    fn price(&self, store: &Store, unknown: Term) -> Price {
        let (mut counts, mut has_weak, mut has_hole) = ([0, 0], [false, false], false);
        for Constraint { sum, interval } in self.places_of(unknown).map(|place| &self.rows[place]) {
            let flip = usize::from(store.coefficient(*sum, unknown).is_some_and(Int::is_negative));
            for (side, bound) in [(flip, &interval.lower), (1 - flip, &interval.upper)] {
                counts[side] += usize::from(bound.is_some());
                has_weak[side] |= bound.as_ref().is_some_and(Number::is_standard);
            }
            has_hole |= !interval.holes.is_empty();
        }
        let pairs = counts[0] * counts[1];
        let growth = pairs.saturating_sub(counts[0] + counts[1]);
        Price { needs_cases: has_hole && has_weak == [true, true], growth, pairs }
    }

    /// Takes out the rows of `unknown`, as its lower and its upper bounds. Their holes are dropped.
    fn take_bounds(&mut self, store: &Store, unknown: Term) -> [SmallVec<[Bound; 4]>; 2] {
        let mut sides = [SmallVec::new(), SmallVec::new()];
        for Constraint { sum, interval } in self.take_rows_of(unknown) {
            let mut rest = store.linear(sum);
            let slope = rest.remove(unknown).expect("the row has it");
            let flip = usize::from(slope.is_negative());
            let bound = |rest, limit| Bound { slope: slope.abs(), rest, limit };
            sides[flip].extend(interval.lower.map(|lower| bound(-rest.clone(), -&lower)));
            sides[1 - flip].extend(interval.upper.map(|upper| bound(rest, upper)));
        }
        sides
    }
}

impl Work<'_> {
    /// Appends to `cube` the literals of the projection of `polyhedron`, and returns its clauses: pairs of cubes, of
    /// which one must hold too. Given a model there are none.
    pub(super) fn cast_real_shadow(
        &mut self,
        mut polyhedron: Polyhedron,
        is_unknown: Unknowns,
        cube: &mut Vec<Formula>,
    ) -> Result<Vec<[Formula; 2]>> {
        let mut cases = Vec::new();
        while let Some(unknown) = self.eliminate_until_cases(&mut polyhedron, is_unknown)? {
            let holes = take_holes(&mut polyhedron, self.store, is_unknown, self.model.is_some().then_some(unknown));
            for (sum, hole) in &holes {
                let sides = [Interval::below(hole), Interval::above(hole)];
                if let Some(model) = &mut self.model {
                    let is_above = weak(&model.real_sum(self.store, self.store.monomials(*sum))) > *hole;
                    polyhedron
                        .add_row(self.store, Constraint { sum: *sum, interval: sides[usize::from(is_above)].clone() });
                    continue;
                }
                let mut shadows = [Vec::new(), Vec::new()];
                for (interval, shadow) in sides.into_iter().zip(&mut shadows) {
                    self.budget.charge(polyhedron.rows.len())?;
                    let mut side = polyhedron.clone();
                    side.add_row(self.store, Constraint { sum: *sum, interval });
                    self.cast_real_shadow(side, is_unknown, shadow)?;
                }
                cases.push(shadows);
            }
        }
        let first = cube.len();
        polyhedron.write(self.store, cube);
        let mut clauses = Vec::new();
        for shadows in cases {
            let mut clause = [Formula::FALSE; 2];
            for (case, mut shadow) in clause.iter_mut().zip(shadows) {
                shadow.retain(|literal| !cube[first..].contains(literal));
                let literals = tidy(self.store, &shadow, &cube[first..], self.budget)?;
                *case = literals.map_or(Formula::FALSE, |literals| self.store.and(literals));
            }
            clauses.extend((!clause.contains(&Formula::TRUE)).then_some(clause));
        }
        Ok(clauses)
    }

    /// Eliminates unknowns, until none is left or the cheapest needs cases. Returns that one.
    fn eliminate_until_cases(&mut self, polyhedron: &mut Polyhedron, is_unknown: Unknowns) -> Result<Option<Term>> {
        let mut is_pruned = false;
        loop {
            self.solve_real_equations(polyhedron, is_unknown)?;
            let unknowns = polyhedron.unknowns(self.store, is_unknown);
            self.budget.charge(1 + polyhedron.rows.len() / 4)?;
            let mut offers: Vec<_> =
                unknowns.into_iter().map(|unknown| (polyhedron.price(self.store, unknown), unknown)).collect();
            offers.sort_unstable();
            let Some(&(price, unknown)) = offers.first().filter(|_| !polyhedron.is_empty) else {
                // What has no point is written as false, and its rows must not bring an unknown along.
                offers.iter().for_each(|offer| _ = polyhedron.take_rows_of(offer.1));
                return Ok(None);
            };
            let is_dear = price.needs_cases || price.growth > 0 && polyhedron.places().nth(FEW_ROWS).is_some();
            if is_dear && !is_pruned {
                is_pruned = !polyhedron.drop_implied(self.store, &[], LARGEST_CORE, self.budget)?;
                continue;
            } else if price.needs_cases {
                return Ok(Some(unknown));
            }
            self.eliminate_real(polyhedron, unknown, price)?;
            // Others that come free go in the same round, or a chain would take a round for each link.
            for &(_, unknown) in offers[1..].iter().take_while(|offer| offer.0.growth == 0) {
                self.solve_real_equations(polyhedron, is_unknown)?;
                let now = polyhedron.price(self.store, unknown);
                if !now.needs_cases && now.growth == 0 && now.pairs <= price.pairs.max(1) {
                    self.eliminate_real(polyhedron, unknown, now)?;
                }
            }
            is_pruned = false;
        }
    }

    fn solve_real_equations(&mut self, polyhedron: &mut Polyhedron, is_unknown: Unknowns) -> Result<()> {
        let (mut solved, has_trail) = (Vec::new(), self.trail.is_some());
        let note = &mut |unknown, equation| solved.extend(has_trail.then_some((unknown, equation)));
        polyhedron.solve_equations(self.store, is_unknown, note, self.budget)?;
        for (unknown, Constraint { sum, interval }) in solved {
            let value = interval.value().expect("it is an equation").standard();
            self.define(unknown, |store| Value::Real(RealSum::root(store.minus_fraction(sum, &value), unknown)));
        }
        Ok(())
    }

    fn eliminate_real(&mut self, polyhedron: &mut Polyhedron, unknown: Term, price: Price) -> Result<()> {
        self.define_within(unknown, polyhedron.places_of(unknown).map(|place| polyhedron.rows[place].clone()))?;
        let [mut few, mut many] = polyhedron.take_bounds(self.store, unknown);
        if few.len() > many.len() {
            std::mem::swap(&mut few, &mut many);
        }
        if let Some(model) = self.model.as_mut().filter(|_| price.growth > MOST_GROWTH_IN_MODEL) {
            let mut room = |bound: &Bound| {
                let rest = weak(&model.real_sum(self.store, bound.rest.monomials()));
                (&bound.limit - &rest).scaled(&Int::ONE, &bound.slope).with_unit_delta()
            };
            let place = (0..few.len()).min_by_key(|&place| room(&few[place])).expect("there are bounds on both sides");
            let tightest = few.swap_remove(place);
            for other in std::mem::take(&mut few) {
                let (sum, limit) = other.plus(-1, &tightest);
                let is_strict = tightest.limit.is_standard() && !other.limit.is_standard();
                let limit = weak(&limit.standard());
                polyhedron.add(
                    self.store,
                    sum,
                    if is_strict { Interval::below(&limit) } else { Interval::at_most(limit) },
                );
            }
            few.push(tightest);
        }
        for (a, b) in few.iter().flat_map(|a| many.iter().map(move |b| (a, b))) {
            self.budget.poll_often_if_long(a.slope.extra_words())?;
            self.budget.charge(1 + a.rest.monomials().len() / 4)?;
            let (sum, limit) = a.plus(1, b);
            polyhedron.add(self.store, sum, Interval::at_most(limit));
        }
        Ok(())
    }
}

/// Takes the holes out of the rows that have `unknown`, or without one, out of all that have an unknown.
fn take_holes(
    polyhedron: &mut Polyhedron,
    store: &Store,
    is_unknown: Unknowns,
    unknown: Option<Term>,
) -> Vec<(Sum, Number)> {
    let mut holes = Vec::new();
    for Constraint { sum, interval } in &mut polyhedron.rows {
        let is_wanted = |term| unknown.map_or_else(|| is_unknown(store, term), |unknown| term == unknown);
        if !interval.holes.is_empty() && store.monomials(*sum).iter().any(|monomial| is_wanted(monomial.0)) {
            holes.extend(interval.holes.drain(..).map(|hole| (*sum, hole)));
        }
    }
    holes
}
