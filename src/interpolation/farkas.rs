//! A half-space that separates two polyhedra, from Farkas's lemma.

use rustc_hash::FxHashMap;

use super::side::{A, B};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;
use crate::projection::{Constraint, Interval};
use crate::simplex::{Number, Side, Simplex};
use crate::term::{Linear, Store};

/// A sum that is at least `above` on the first polyhedron, and at most `below` on the second, which is less.
/// Its terms occur in both.
pub struct Gap {
    pub sum: Linear,
    pub above: Number,
    pub below: Number,
}

/// The gap between two sets of constraints without holes, if they have no rational solution in common.
pub fn gap(store: &Store, polyhedra: &[Vec<Constraint>; 2], budget: &Budget) -> Result<Option<Gap>> {
    let (mut simplex, mut unknowns, mut rows) = (Simplex::default(), FxHashMap::default(), FxHashMap::default());
    for (owner, constraints) in polyhedra.iter().enumerate() {
        for constraint @ Constraint { sum, interval: Interval { lower, upper, .. } } in constraints {
            budget.charge(1)?;
            let summands = store.monomials(*sum).iter().map(|(term, coefficient)| {
                (*unknowns.entry(*term).or_insert_with(|| simplex.add_unknown(false)), coefficient.clone())
            });
            // Each constraint has a row of its own, so no bounds cross, and a multiplier has one owner.
            let summands: Vec<_> = summands.collect();
            let row = simplex.add_row(summands);
            rows.insert(row, (owner, constraint));
            for (side, bound) in [(Side::Lower, lower), (Side::Upper, upper)] {
                bound.iter().for_each(|bound| _ = simplex.tighten(row, side, bound.clone(), 0));
            }
        }
    }
    let Some(multipliers) = simplex.refutation(budget)? else { return Ok(None) };
    let (mut monomials, mut least) = (Vec::new(), [Number::ZERO, Number::ZERO]);
    for (row, side, multiplier) in multipliers {
        let (owner, Constraint { sum, interval }) = rows[&row];
        let (factor, bound) =
            if side == Side::Lower { (multiplier, &interval.lower) } else { (-multiplier, &interval.upper) };
        least[owner].add_scaled(bound.as_ref().expect("a refutation uses bounds"), &factor, &Int::ONE);
        if owner == A {
            monomials.extend(store.monomials(*sum).iter().map(|(term, coefficient)| (*term, coefficient * &factor)));
        }
    }
    let sum = Linear::new(monomials, Int::ZERO);
    Ok((!sum.is_constant()).then(|| Gap { sum, above: least[A].clone(), below: -&least[B] }))
}
