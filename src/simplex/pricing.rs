//! Which variables a pivot exchanges. Any choice is sound, so floating point is good enough.

use super::tuning::{MOST_PRICED_ROWS, PRICED_DELTA};
use super::{Side, Simplex, Var};
use crate::num::Int;

impl Simplex {
    /// The basic variable that is farthest from its bound, as seen from the variables that can bring it back (the
    /// steepest edge), with the side of that bound and the entries read. `None` if there are too few or too many.
    pub(super) fn steepest(&mut self) -> Option<(Var, Side, usize)> {
        if !(2..=MOST_PRICED_ROWS).contains(&self.suspects.len()) {
            return None;
        }
        self.suspects.retain(|suspect| {
            let variable = &mut self.variables[suspect.0.index()];
            variable.suspect = variable.broken_side().is_some();
            variable.suspect
        });
        let mut work = 0;
        let priced = self.suspects.iter().filter_map(|suspect| {
            let (basic, side) = (suspect.0, self.broken_side(suspect.0)?);
            let gap = &self.bound(basic, side)?.value - &self.variables[basic.index()].value;
            let row = self.tableau.row(basic);
            work += row.entries.len();
            let square = |number: f64| number * number;
            let norm: f64 = self.movable(basic, side).map(|(_, coefficient)| square(coefficient.to_f64())).sum();
            // A row that nothing can repair is a conflict, and is infinitely far.
            Some((square(gap.approximate(PRICED_DELTA) * row.scale.to_f64()) / norm.abs(), basic, side))
        });
        let (_, basic, side) = priced.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()).then(b.1.cmp(&a.1)))?;
        Some((basic, side, work))
    }

    /// The entries of the row of `basic` that can move so as to bring it back from beyond `side`.
    pub(super) fn movable(&self, basic: Var, side: Side) -> impl Iterator<Item = (Var, &Int)> {
        let entries = self.tableau.row(basic).entries.iter().map(|entry| (entry.var, &entry.coefficient));
        entries.filter(move |&(var, coefficient)| {
            let limit = self.bound(var, side.opposite().times(coefficient));
            limit.is_none_or(|limit| self.variables[var.index()].value != limit.value)
        })
    }

    /// The one of those to enter the basis: one that will stay there, keeps integers whole, and rewrites few rows.
    pub(super) fn cheapest(&self, basic: Var, side: Side) -> Option<(Var, &Int)> {
        self.movable(basic, side).min_by_key(|&(var, coefficient)| {
            (!self.is_free(var), self.is_integer(var) && !coefficient.is_unit(), self.tableau.column_length(var), var)
        })
    }
}
