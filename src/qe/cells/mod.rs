//! Sets of integer points as unions of cells, worked on without a solver.
//!
//! Counters make many cases that differ only in their constants. A [`Cell`] gives each sum a whole set of values,
//! so such cases merge by set operations, at a small part of what a question to the solver costs.
//!
//! | module | job |
//! | --- | --- |
//! | `values`, `sums`, `spelling` | sets of integers: their algebra, their sums, their formulas |
//! | `cell`, `normal`, `periodic` | a cell, and its normal form |
//! | `convert`, `scan` | from a formula to a union, and back |
//! | `eliminate` | removing a variable from a cell |
//! | `merge` | fewer cells, by comparing them row by row |
//! | `slices`, `polygons` | fewer cells, by cutting the union into slices and stacking those anew |
//! | `coalesce` | which of these to use when, and the solver as the last resort |

mod cell;
mod coalesce;
mod convert;
mod eliminate;
mod merge;
mod normal;
mod periodic;
mod polygons;
mod scan;
mod slices;
mod spelling;
mod sums;
#[cfg(test)]
mod tests;
mod values;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::num::Int;
use crate::term::{Mentions, Store, Sum, Term};
pub use cell::Cell;
pub use normal::unit_direction;
use periodic::Table;
pub use slices::Grain;
pub use sums::sum;
pub use values::Values;

/// A disjunction.
pub type Union = Vec<Cell>;

/// About the size of the formula of a union.
fn size(cells: &[Cell]) -> usize {
    cells.iter().map(Cell::size).sum()
}

/// About what it costs to go through a union.
fn weight(cells: &[Cell]) -> usize {
    cells.iter().map(Cell::weight).sum()
}

/// The operations on unions, with what they share.
pub struct Algebra<'a> {
    pub store: &'a mut Store,
    pub budget: &'a Budget,
    /// The variables that are to be eliminated.
    pub bound: &'a mut Mentions,
    /// For a row, a pivot row and the variable that the pivot cancels: what is left of the row. The cells of a union
    /// have few sums between them, so this saves nearly all arithmetic on sums.
    cancellations: FxHashMap<(Sum, Sum, Option<Term>), Cancellation>,
    /// For each sum with floor terms that has been looked at: its table, if it has one.
    tables: FxHashMap<Sum, Option<Rc<Table>>>,
}

/// `row = multiple * pivot + factor * rest`
#[derive(Clone)]
struct Cancellation {
    multiple: Int,
    /// The rest and its factor, unless the row is a multiple of the pivot.
    rest: Option<(Sum, Int)>,
}

impl<'a> Algebra<'a> {
    pub fn new(store: &'a mut Store, bound: &'a mut Mentions, budget: &'a Budget) -> Self {
        Self { store, budget, bound, cancellations: FxHashMap::default(), tables: FxHashMap::default() }
    }
}
