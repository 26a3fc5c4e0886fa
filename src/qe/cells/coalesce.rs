//! The costly ways to fewer cells, in order of cost.

use super::{Algebra, Grain, Union, size};
use crate::error::Result;
use crate::qe::cover::minimize;
use crate::qe::oracle::Effort;

/// The solver is asked about unions of up to this size, ...
const MOST_LITERALS: usize = 150;

/// ... with this effort for each literal: some ten questions.
const EFFORT_PER_LITERAL: usize = 200;

/// So few cells are cheap to work on in any form.
const FEW_CELLS: usize = 4;

/// A step costs about so many times more on a polygon than on a slice, for each literal.
const POLYGON_COST: usize = 8;

impl Algebra<'_> {
    /// As small a union as can be found.
    pub fn coalesce(&mut self, cells: Union) -> Result<Union> {
        let grain = Grain::finest(self.budget);
        let Some(slices) = self.slice(&cells, grain)? else { return self.minimize(cells) };
        let is_whole = slices.uncut.is_empty();
        let cells = self.stack_if_smaller(slices, cells, grain)?;
        if is_whole { Ok(cells) } else { self.minimize(cells) }
    }

    /// The same union in a form on which further steps are cheap: small, or else in slices.
    pub fn coalesce_for_steps(&mut self, cells: Union, grain: Grain) -> Result<Union> {
        let Some(slices) = self.slice(&cells, grain)? else { return self.minimize(cells) };
        let (is_whole, table) = (slices.uncut.is_empty(), slices.clone().into_cells());
        let cells = self.stack_if_smaller(slices, cells, grain)?;
        let cells = if is_whole { cells } else { self.minimize(cells)? };
        Ok(if cells.len() <= FEW_CELLS || POLYGON_COST * size(&cells) <= size(&table) { cells } else { table })
    }

    /// What has no finite extent cannot be sliced. There the solver finds which cells the others cover.
    fn minimize(&mut self, cells: Union) -> Result<Union> {
        let literals = size(&cells);
        if cells.len() < 2 || literals > MOST_LITERALS {
            return Ok(cells);
        }
        let effort = || Effort::new(self.budget, EFFORT_PER_LITERAL * literals);
        let cubes = cells.iter().map(|cell| cell.conjuncts(self.store)).collect();
        let cubes = minimize(self.store, cubes, &[], effort())?;
        let cubes: Vec<_> = cubes.into_iter().map(|cube| self.store.and(cube)).collect();
        let union = self.store.or(cubes);
        Ok(self.read(union, effort())?.filter(|minimized| size(minimized) < literals).unwrap_or(cells))
    }
}
