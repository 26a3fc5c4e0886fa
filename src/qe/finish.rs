//! Choosing how to simplify the result of an elimination.
//!
//! A host feeds each result back, so time spent here is spent at every step, and a form that is a little shorter but
//! has new floor terms makes every later step harder.

use super::cells::{Algebra, Grain};
use super::oracle::Effort;
use super::points::drop_covered_points;
use super::shape::Shape;
use super::simplify::{Provenance, effort_for, is_cube, shrink_and_regroup};
use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Mentions, Store};

/// If substitution alone has left more floor terms than this, the solver is not asked about them: each makes its
/// questions several times dearer, and they are the host's own terms.
const FEW_FLOORS: usize = 2;

/// A formula about counters that is larger than this as cells stays so: the solver would not get through it.
const SMALL: usize = 40;

/// The effort for each literal, and for any formula, to turn the outcome of a substitution into cells. It is already
/// linear in the input, so cells are worth only a brief try.
const BRIEF_EFFORT: (usize, usize) = (100, 1_000);

/// A small equivalent of `formula`, which has no quantifier.
pub fn finish(store: &mut Store, formula: Formula, origin: &Provenance, budget: &Budget) -> Result<Formula> {
    if origin.coalesced.contains(&formula) {
        return Ok(formula);
    }
    let is_substituted = origin.has_substituted && !origin.has_projected;
    if is_cube(store, formula) && !(is_substituted && store.has_division(formula)) || store.has_application(formula) {
        return shrink_and_regroup(store, formula, origin, budget);
    }
    let shape = Shape::of(store, formula);
    if is_substituted && shape.floors > FEW_FLOORS && shape.others == 0 {
        return drop_covered_points(store, formula, budget);
    } else if !shape.is_about_counters(0) || is_cube(store, formula) {
        return shrink_and_regroup(store, formula, origin, budget);
    }
    let size = store.size(formula);
    let effort = if is_substituted {
        Effort::new(budget, size * BRIEF_EFFORT.0 + BRIEF_EFFORT.1)
    } else {
        Shape::effort(size, budget)
    };
    let (formula, is_settled) = match as_cells(store, formula, effort)? {
        Some((cells, is_lone)) if store.size(cells) <= size => (cells, is_lone),
        _ => (formula, is_substituted && shape.choices > FEW_FLOORS),
    };
    if is_settled || store.size(formula) > SMALL {
        return Ok(formula);
    }
    let shrunk = shrink_and_regroup(store, formula, origin, budget)?;
    let has_new_floors = Shape::of(store, shrunk).floors > Shape::of(store, formula).floors;
    Ok(if has_new_floors && 2 * store.size(shrunk) > store.size(formula) { formula } else { shrunk })
}

/// `formula` as its coalesced cells spell it, and whether that is one cell that nothing could shorten.
fn as_cells(store: &mut Store, formula: Formula, effort: Effort) -> Result<Option<(Formula, bool)>> {
    let mut bound = Mentions::new(&[]);
    let mut algebra = Algebra::new(store, &mut bound, effort.budget);
    let cells = match algebra.scan(formula)? {
        None => algebra.read(formula, effort)?,
        scanned => scanned,
    };
    let Some(cells) = cells else { return Ok(None) };
    let Some(cells) = algebra.eliminate_all(cells, &[], effort)? else { return Ok(None) };
    let cells = algebra.restack(cells, Grain::finest(effort.budget))?;
    let result = algebra.write(&cells, effort_for(usize::MAX, effort.budget))?;
    let is_lone = matches!(&cells[..], [cell] if cell.others.is_empty() && !store.has_division(result));
    Ok(Some((result, is_lone)))
}
