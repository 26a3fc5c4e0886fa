//! Removing the constraints of a polyhedron that the others imply, and finding its hidden equations.

use super::Polyhedron;
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::occurrences::peel;
use crate::projection::relaxation::{Claim, Relaxation};
use crate::projection::{Constraint, Interval};
use crate::term::Store;

/// Beyond this many rows that depend on each other, implied ones are left in a result, unless [`sift`] gets rid of most:
/// each takes a check of them all.
pub const LARGEST_FINAL_CORE: usize = 300;

/// The same while unknowns are left, which would multiply the implied rows.
pub const LARGEST_CORE: usize = 2_000;

impl Polyhedron {
    /// Removes what the other rows and `given` imply, or finds that there is no point. If some weak bounds turn out to
    /// be equations, it makes them so instead, and returns true.
    pub fn drop_implied(
        &mut self,
        store: &Store,
        given: &[Constraint],
        largest_core: usize,
        budget: &Budget,
    ) -> Result<bool> {
        let places: Vec<_> = self.places().collect();
        let rows = places.iter().map(|&place| &self.rows[place]).chain(given);
        let sums: Vec<_> = rows.map(|row| row.sum).collect();
        let mut live = vec![true; sums.len()];
        budget.charge(sums.len())?;
        if !sums.iter().flat_map(|&sum| store.monomials(sum)).any(|monomial| store.has_division(monomial.0)) {
            peel(store, &sums, &mut live);
        }
        let core: Vec<_> = places.iter().zip(&live).filter(|pair| *pair.1).map(|pair| *pair.0).collect();
        if self.is_empty || core.is_empty() {
            return Ok(false);
        }
        let mut relaxation = Relaxation::default();
        for (row, _) in given.iter().zip(&live[places.len()..]).filter(|pair| *pair.1) {
            let var = relaxation.variable(store, row.sum);
            relaxation.restrict(var, &row.interval);
        }
        let mut claims = Vec::new();
        for &Constraint { sum, ref interval } in core.iter().map(|&place| &self.rows[place]) {
            let var = relaxation.variable(store, sum);
            claims.extend(interval.parts().map(|range| Claim { sum, var, range, needed: false }));
        }
        if core.len() > LARGEST_FINAL_CORE {
            let is_sifted = sift(&mut relaxation, &mut claims, 2 * largest_core, budget)?;
            if !is_sifted && core.len() > largest_core {
                return Ok(false);
            }
        }
        let tight = relaxation.scoped(|relaxation| {
            claims.iter().for_each(|claim| relaxation.restrict(claim.var, &claim.range));
            tight_bounds(relaxation, &claims, budget)
        });
        let Some(tight) = tight? else {
            self.is_empty = true;
            return Ok(false);
        };
        if !tight.is_empty() {
            tight.into_iter().for_each(|row| self.add_row(store, row));
            return Ok(true);
        }
        // Of two literals that imply each other, the shorter one stays.
        claims.sort_by_key(|claim| std::cmp::Reverse(store.monomials(claim.sum).len()));
        relaxation.drop_implied(&mut claims, budget)?;
        core.into_iter().for_each(|place| _ = self.take(place));
        claims.into_iter().for_each(|claim| self.add_row(store, Constraint { sum: claim.sum, interval: claim.range }));
        Ok(false)
    }
}

/// Drops each of many `claims` that a few others imply, unless more than `most` are left. A projection to few dimensions
/// has few faces among many rows, and in a random order nearly every row comes after some that imply it (Clarkson 1995).
fn sift(relaxation: &mut Relaxation, claims: &mut Vec<Claim<Interval>>, most: usize, budget: &Budget) -> Result<bool> {
    fastrand::Rng::with_seed(0).shuffle(claims);
    relaxation.scoped(|relaxation| {
        let mut kept = 0;
        for seen in 0..claims.len() {
            let Claim { var, range, .. } = &claims[seen];
            if !relaxation.implies(*var, range, budget)? {
                relaxation.restrict(*var, range);
                claims.swap(kept, seen);
                kept += 1;
            }
            // Where most of the first rows are needed, so are most of the others.
            if kept > most || kept > LARGEST_FINAL_CORE && 2 * kept > seen {
                return Ok(false);
            }
        }
        claims.truncate(kept);
        Ok(true)
    })
}

/// The weak bounds among `claims` that every solution meets exactly, as equations; or `None` if there is no solution.
fn tight_bounds(
    relaxation: &mut Relaxation,
    claims: &[Claim<Interval>],
    budget: &Budget,
) -> Result<Option<Vec<Constraint>>> {
    let mut suspects = Vec::new();
    for claim in claims {
        match (&claim.range.lower, &claim.range.upper) {
            (Some(lower), None) if lower.is_standard() => suspects.push((claim, lower, Interval::above(lower))),
            (None, Some(upper)) if upper.is_standard() => suspects.push((claim, upper, Interval::below(upper))),
            _ => {}
        }
    }
    // Usually all of them can be strict at once.
    let has_interior = relaxation.scoped(|relaxation| {
        suspects.iter().for_each(|(claim, _, strict)| relaxation.restrict(claim.var, strict));
        relaxation.is_possible(budget)
    });
    let mut tight = Vec::new();
    if !has_interior? {
        if !relaxation.is_possible(budget)? {
            return Ok(None);
        }
        while let Some((claim, bound, strict)) = suspects.pop() {
            if relaxation.allows(claim.var, &strict, budget)? {
                suspects.retain(|(claim, bound, _)| relaxation.is_at(claim.var, bound));
            } else {
                tight.push(Constraint { sum: claim.sum, interval: Interval::exactly(bound.clone()) });
            }
        }
    }
    Ok(Some(tight))
}
