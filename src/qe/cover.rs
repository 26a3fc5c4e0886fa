//! Two-level minimization, after Espresso, with the solver as the judge of containment.
//!
//! Each cube is expanded for as long as it stays inside the set, and those that the others then cover go.
//! Expanding drops literals, drops one side of an equation, and moves a bound out to where another cube has it:
//! that is how neighbours merge.

use rustc_hash::FxHashMap;

use super::Cube;
use super::implicant::Implicants;
use super::oracle::{Effort, Oracle};
use super::progression::fuse_progressions;
use crate::error::Result;
use crate::projection::{Constraint, Interval};
use crate::simplex::Number;
use crate::term::{Formula, Item, Store, Sum};

/// A cover under construction, of a set within a context.
struct Cover<'a> {
    /// Knows the context and the complement of the set.
    outside: Oracle<'a>,
    /// Knows the context and the complement of the primes.
    uncovered: Oracle<'a>,
    primes: Vec<Cube>,
    /// For each sum, in order, the upper bounds at which the set has a face. The lower bound there is a [`step`] more.
    faces: FxHashMap<Sum, Vec<Number>>,
}

/// A smaller set of cubes with the same union wherever `context` holds.
pub fn minimize(store: &mut Store, mut cubes: Vec<Cube>, context: &[Formula], effort: Effort) -> Result<Vec<Cube>> {
    let set = union(store, &cubes);
    let mut cover = Cover::new(store, set, context, effort);
    cubes.sort_by_key(Vec::len);
    for cube in cubes {
        effort.budget.charge(1 + cover.primes.len() / 64)?;
        if effort.is_spent() {
            cover.primes.push(cube);
        } else if !cover.primes.iter().any(|prime| is_subset(prime, &cube)) && !cover.uncovered.refutes(store, &cube)? {
            cover.add(store, cube)?;
        }
    }
    cover.irredundant(store, context)
}

/// Few large cubes whose union is `set` wherever `context` holds, unless that takes more than `most_literals`
/// or too much effort.
pub fn primes(
    store: &mut Store,
    set: Formula,
    context: &[Formula],
    most_literals: usize,
    effort: Effort,
) -> Result<Option<Vec<Cube>>> {
    let (mut cover, mut implicants) = (Cover::new(store, set, context, effort), Implicants::new(None));
    cover.uncovered.assert(set);
    while cover.primes.iter().map(Vec::len).sum::<usize>() <= most_literals {
        match cover.uncovered.allows(store, &[])? {
            Some(true) => {
                let cube = implicants.of(store, set, &mut cover.uncovered.model(store), effort.budget)?;
                cover.add(store, cube)?;
            }
            Some(false) => return cover.irredundant(store, context).map(Some),
            None => break,
        }
    }
    Ok(None)
}

fn union(store: &mut Store, cubes: &[Cube]) -> Formula {
    let disjuncts: Vec<_> = cubes.iter().map(|cube| store.and(cube.iter().copied())).collect();
    store.or(disjuncts)
}

/// How far the next value of `sum` is.
fn step(store: &Store, sum: Sum) -> Number {
    if store.has_real_summand(store.monomials(sum)) { Number::DELTA } else { Number::ONE }
}

pub fn is_subset(small: &[Formula], large: &[Formula]) -> bool {
    let mut rest = large.iter();
    small.iter().all(|literal| rest.any(|other| other == literal))
}

impl<'a> Cover<'a> {
    fn new(store: &Store, set: Formula, context: &[Formula], effort: Effort<'a>) -> Self {
        let mut faces = FxHashMap::<Sum, Vec<Number>>::default();
        for item in store.postorder([set]) {
            let Item::Formula(formula) = item else { continue };
            if let Some(Constraint { sum, interval }) = Constraint::of_comparison(store, formula) {
                let below = interval.lower.map(|lower| &lower - &step(store, sum));
                faces.entry(sum).or_default().extend(below.into_iter().chain(interval.upper));
            }
        }
        for values in faces.values_mut() {
            values.sort_unstable();
            values.dedup();
        }
        let mut outside = Oracle::new(context, effort);
        outside.assert(!set);
        Self { outside, uncovered: Oracle::new(context, effort), primes: Vec::new(), faces }
    }

    fn add(&mut self, store: &mut Store, cube: Cube) -> Result<()> {
        let mut prime = self.drop_literals(store, cube)?;
        for place in 0..prime.len() {
            self.widen(store, &mut prime, place)?;
        }
        prime.retain(|&literal| literal != Formula::TRUE);
        prime.sort_unstable();
        prime.dedup();
        self.uncovered.assert(!store.and(prime.iter().copied()));
        self.primes.push(prime);
        Ok(())
    }

    fn drop_literals(&mut self, store: &Store, mut cube: Cube) -> Result<Cube> {
        // `cube[..needed]` cannot go. Trying the last first keeps the solver's prefix of assumptions in place.
        let mut needed = 0;
        while needed < cube.len()
            && let Some(literal) = cube.pop()
        {
            if self.outside.refutes(store, &cube)? {
                let untried = cube.split_off(needed);
                cube.extend(untried.into_iter().filter(|literal| self.outside.core().contains(literal)));
            } else {
                cube.insert(needed, literal);
                needed += 1;
            }
        }
        Ok(cube)
    }

    /// Moves the bounds of `cube[place]` outward from face to face, for as long as the cube stays inside the set.
    /// If they move, the place is left true and the new bounds come at the end.
    fn widen(&mut self, store: &mut Store, cube: &mut Cube, place: usize) -> Result<()> {
        let Some(Constraint { sum, interval: range }) = Constraint::of_comparison(store, cube[place]) else {
            return Ok(());
        };
        let (faces, step) = (self.faces.get(&sum).map_or(&[][..], Vec::as_slice), step(store, sum));
        let original = std::mem::replace(&mut cube[place], Formula::TRUE);
        // One side of an equation may be idle, which dropping whole literals has not tried.
        let unbounded = range.value().map(|_| None);
        let lowers = range
            .lower
            .iter()
            .flat_map(|lower| faces.iter().rev().map(|face| face + &step).filter(move |bound| bound < lower));
        let uppers = range.upper.iter().flat_map(|upper| faces.iter().filter(move |face| *face > upper).cloned());

        let mut widest = range.clone();
        let mut fits = |wider: &Interval| {
            let length = cube.len();
            wider.write(store, sum, cube);
            let fits = self.outside.refutes(store, cube);
            cube.truncate(length);
            fits
        };
        for lower in lowers.map(Some).chain(unbounded.clone()) {
            let wider = Interval { lower, ..widest.clone() };
            if fits(&wider)? { widest = wider } else { break }
        }
        for upper in uppers.map(Some).chain(unbounded) {
            let wider = Interval { upper, ..widest.clone() };
            if fits(&wider)? { widest = wider } else { break }
        }
        // Two bounds are no shorter than two equations.
        let is_pair = matches!((&widest.lower, &widest.upper), (Some(lower), Some(upper)) if upper - lower == step);
        if widest == range || is_pair {
            cube[place] = original
        } else {
            widest.write(store, sum, cube)
        }
        Ok(())
    }

    /// The primes, without those that the others cover, of which the longest go first, and with progressions fused.
    fn irredundant(self, store: &mut Store, context: &[Formula]) -> Result<Vec<Cube>> {
        let (mut primes, mut oracle) = (self.primes, Oracle::new(context, self.outside.effort));
        if primes.len() < 2 {
            return Ok(primes);
        }
        primes.sort_by_key(Vec::len);
        let mut others: Vec<_> = primes.iter().map(|prime| !store.and(prime.iter().copied())).collect();
        let mut kept = Vec::new();
        while let (Some(prime), Some(complement)) = (primes.pop(), others.pop()) {
            if oracle.effort.is_spent() || !oracle.refutes(store, &[&others[..], &prime].concat())? {
                oracle.assert(complement);
                kept.push(prime);
            }
        }
        fuse_progressions(store, kept, oracle.effort)
    }
}
