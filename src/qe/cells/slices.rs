//! Fewer cells for the same union, whatever way it came apart.
//!
//! Where a sum has few values, the union is cut into one slice for each. Within a slice, rows that were distinct become
//! parallel, so its cells merge into a form that depends on the set alone. The slices are then stacked into polygons.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Algebra, Cell, Union, Values, size};
use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::num::Int;
use crate::projection::{Row, extent};
use crate::qe::oracle::Effort;
use crate::term::Sum;

/// A cell is cut into at most this many slices: some thousand steps of a counter, at a few milliseconds a cell.
const MOST_SLICES: usize = 4096;

/// The effort of slicing one union, with the slices of its slices: a few tenths of a second.
const MOST_EFFORT: usize = 2_000_000;

/// How finely a union may be cut.
#[derive(Clone, Copy)]
pub struct Grain<'a> {
    /// The most slices of one cell.
    slices: usize,
    effort: Effort<'a>,
}

impl<'a> Grain<'a> {
    pub fn finest(budget: &'a Budget) -> Self {
        Self::at_most(MOST_SLICES, budget)
    }

    pub fn at_most(slices: usize, budget: &'a Budget) -> Self {
        Self { slices: slices.min(MOST_SLICES), effort: Effort::new(budget, MOST_EFFORT) }
    }
}

/// So many of the sums that the most cells have are tried as the axis.
const AXES_TRIED: usize = 4;

/// The slices of some cells along an axis.
#[derive(Clone)]
pub struct Slices {
    pub axis: Sum,
    /// For each value of the axis, cells without a row on it.
    pub layers: BTreeMap<Int, Union>,
    /// The cells in which the axis has too many values.
    pub uncut: Union,
}

impl Slices {
    pub fn into_cells(self) -> Union {
        let axis = self.axis;
        let layers = self.layers.into_iter().flat_map(|(value, cells)| {
            cells.into_iter().filter_map(move |cell| cell.with_row(axis, Values::point(value.clone())))
        });
        layers.chain(self.uncut).collect()
    }
}

impl Algebra<'_> {
    /// The same union, as it comes out of slicing and stacking, if that is smaller.
    pub fn restack(&mut self, cells: Union, grain: Grain) -> Result<Union> {
        let Some(slices) = self.slice(&cells, grain)? else { return Ok(cells) };
        self.stack_if_smaller(slices, cells, grain)
    }

    /// The union of `slices`, stacked, unless `cells` say the same in less.
    pub fn stack_if_smaller(&mut self, mut slices: Slices, cells: Union, grain: Grain) -> Result<Union> {
        let uncut = std::mem::take(&mut slices.uncut);
        let mut stacked = self.stack(slices)?;
        stacked.extend(deep(|| self.restack(uncut, grain))?);
        let stacked = self.merge(stacked)?;
        Ok(if size(&stacked) <= size(&cells) { stacked } else { cells })
    }

    /// The slices along the axis that cuts the most cells, into the fewest slices. `None` if none cuts two, or if
    /// the effort runs out.
    pub fn slice(&mut self, cells: &[Cell], grain: Grain) -> Result<Option<Slices>> {
        if grain.effort.is_spent() {
            return Ok(None);
        }
        let (mut best, mut least) = (None, (usize::MAX, usize::MAX));
        for axis in self.axes(cells) {
            let extents = cells.iter().map(|cell| self.extent(cell, axis, grain.slices)).collect::<Result<Vec<_>>>()?;
            let uncut = extents.iter().filter(|extent| extent.is_none()).count();
            let cost = (uncut, extents.iter().flatten().map(Values::count).sum());
            if uncut + 2 <= cells.len() && cost < least {
                (best, least) = (Some((axis, extents)), cost);
            }
            if cost == (0, cells.len()) {
                break;
            }
        }
        let Some((axis, extents)) = best else { return Ok(None) };
        let mut slices = Slices { axis, layers: BTreeMap::new(), uncut: Union::new() };
        for (cell, extent) in cells.iter().zip(extents) {
            let Some(extent) = extent else {
                slices.uncut.push(cell.clone());
                continue;
            };
            if grain.effort.is_spent() {
                return Ok(None);
            }
            for value in extent.members() {
                self.budget.charge(cell.weight())?;
                let Some(slice) = self.at(cell, axis, None, &value) else { continue };
                if let Some(slice) = self.normalize(slice)? {
                    slices.layers.entry(value).or_default().push(slice);
                }
            }
        }
        for layer in slices.layers.values_mut() {
            *layer = self.merge(std::mem::take(layer))?;
            if layer.len() > 1 && layer.iter().any(|cell| cell.rows.len() > 1) {
                *layer = deep(|| self.restack(std::mem::take(layer), grain))?;
            }
        }
        Ok(Some(slices))
    }

    /// The plain sums that the most cells have.
    fn axes(&self, cells: &[Cell]) -> Vec<Sum> {
        let mut counts = FxHashMap::<Sum, usize>::default();
        cells.iter().flat_map(|cell| &cell.rows).for_each(|row| *counts.entry(row.0).or_default() += 1);
        let mut sums: Vec<_> = counts.keys().copied().filter(|&sum| self.is_plain(sum)).collect();
        sums.sort_unstable_by_key(|sum| (std::cmp::Reverse(counts[sum]), *sum));
        sums.truncate(if sums.len() > 1 && cells.len() > 1 { AXES_TRIED } else { 0 });
        sums
    }

    /// A set that has every value of `axis` in `cell`, if one with at most `most` is found.
    fn extent(&mut self, cell: &Cell, axis: Sum, most: usize) -> Result<Option<Values>> {
        self.budget.charge(1)?;
        let own = cell.values(axis);
        if let Some(values) = own.filter(|values| values.count() <= most) {
            return Ok(Some(values.clone()));
        }
        let mentions =
            |term| cell.rows.iter().any(|row| row.0 != axis && self.store.coefficient(row.0, term).is_some());
        if !self.store.monomials(axis).iter().all(|monomial| mentions(monomial.0)) {
            return Ok(None);
        }
        let plain = cell.rows.iter().filter(|row| self.is_plain(row.0));
        let rows: Vec<_> = plain.map(|(sum, values)| Row { sum: *sum, range: values.hull() }).collect();
        let values = Values::of_range(extent(self.store, &rows, axis, self.budget)?);
        Ok(Some(own.map_or_else(|| values.clone(), |own| own.meet(&values))).filter(|set| set.count() <= most))
    }
}
