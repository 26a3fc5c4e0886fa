//! Choosing the direction along which to project.
//!
//! Any primitive integer vector can be made an axis by a change of unknowns. The best is one along which the
//! polytope is long and its faces are nearly flat, and the candidates for that are the columns that Euclid's
//! algorithm passes through as it clears a face: the convergents of that face's slope. For a triangle this
//! leaves a handful of cases, however large the coefficients.

use rustc_hash::FxHashSet;

use super::Row;
use super::shadow::{Bounds, HalfSpace};
use super::split::case_count;
use super::system::{System, Work};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;
use crate::term::{Linear, Store, Term};

/// Beyond this many unknowns times rows, only the axes are tried.
const LARGEST_SEARCH: usize = 200;

/// A vector over the unknowns, and its product with each normal.
#[derive(Clone)]
struct Column {
    vector: Linear,
    slopes: Vec<Int>,
}

impl Column {
    fn subtract(&mut self, times: &Int, other: &Self) {
        self.vector = self.vector.plus_times(&-times, &other.vector);
        self.slopes.iter_mut().zip(&other.slopes).for_each(|(slope, other)| *slope -= times * other);
    }
}

/// What projecting along a direction takes. Less is better.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    pub cases: Int,
    pairs: usize,
}

pub struct Direction {
    pub vector: Linear,
    pub cost: Cost,
}

struct Search<'a> {
    system: &'a System,
    budget: &'a Budget,
    /// A column has a slope for each of these, and then one for each sum that has holes.
    halves: Vec<HalfSpace>,
    tried: FxHashSet<Linear>,
    best: Option<Direction>,
}

impl Search<'_> {
    fn consider(&mut self, column: &Column) -> Result<()> {
        let vector = if column.vector.leads_negative() { -column.vector.clone() } else { column.vector.clone() };
        if !self.tried.insert(vector) {
            return Ok(());
        }
        let bounds = Bounds::along(&self.halves, |i, _| column.slopes[i].clone());
        let pairs = bounds.lower.len() * bounds.upper.len();
        self.budget.charge(1 + pairs)?;
        let holes = column.slopes[self.halves.len()..].iter().filter(|slope| pairs > 0 && !slope.is_zero()).count();
        let cost = Cost { cases: case_count(self.system, &bounds) * (1 + holes as i64), pairs };
        if self.best.as_ref().is_none_or(|best| cost < best.cost) {
            self.best = Some(Direction { vector: column.vector.clone(), cost });
        }
        Ok(())
    }

    /// Changes `columns` until at most one has a slope on `normal`, and takes that one out.
    fn clear(&mut self, columns: &mut Vec<Column>, normal: usize) -> Result<()> {
        loop {
            let sloped = (0..columns.len()).filter(|&i| !columns[i].slopes[normal].is_zero());
            let Some(flattest) = sloped.min_by_key(|&i| columns[i].slopes[normal].abs()) else { return Ok(()) };
            let pivot = columns.swap_remove(flattest);
            for column in columns.iter_mut().filter(|column| !column.slopes[normal].is_zero()) {
                column.subtract(&column.slopes[normal].div_nearest(&pivot.slopes[normal]), &pivot);
                self.consider(column)?;
            }
            if columns.iter().all(|column| column.slopes[normal].is_zero()) {
                return Ok(());
            }
            columns.push(pivot);
        }
    }

    /// Clears each of `normals` in turn, and after it, in each order down to `depth`, the later ones.
    fn explore(&mut self, columns: &[Column], normals: &[usize], depth: usize) -> Result<()> {
        for (i, &normal) in normals.iter().enumerate() {
            let mut columns = columns.to_vec();
            self.clear(&mut columns, normal)?;
            if columns.len() > 1 && depth > 1 {
                self.explore(&columns, &normals[i + 1..], depth - 1)?;
                continue;
            }
            for &later in &normals[i + 1..] {
                self.clear(&mut columns, later)?;
            }
        }
        Ok(())
    }
}

impl System {
    /// The cheapest direction found, in a system that has a row.
    pub fn best_direction(&self, store: &Store, rows: &[Row], budget: &Budget) -> Result<Direction> {
        let halves = self.half_spaces(store, rows);
        let holed = rows.iter().filter(|row| !row.range.holes.is_empty()).map(|row| store.linear(row.sum));
        let normals: Vec<_> = halves.iter().map(|half| half.sum.clone()).chain(holed).collect();
        let mut search = Search { system: self, budget, halves, tried: FxHashSet::default(), best: None };

        let unknowns = self.unknowns();
        let is_small = unknowns.len() * normals.len() <= LARGEST_SEARCH;
        let mut axes = Vec::new();
        for unknown in unknowns {
            let slopes = normals.iter().map(|sum| sum.coefficient(unknown).cloned().unwrap_or_default()).collect();
            let axis = Column { vector: unknown.into(), slopes };
            budget.charge(normals.len() / 16)?;
            search.consider(&axis)?;
            axes.extend(is_small.then_some(axis));
        }
        if axes.len() > 1 {
            let is_opposite = |i: usize| axes.iter().all(|axis| axis.slopes[i] == -&axis.slopes[i - 1]);
            let distinct: Vec<_> = (0..normals.len()).filter(|&i| i == 0 || !is_opposite(i)).collect();
            search.explore(&axes, &distinct, 2)?;
        }
        Ok(search.best.expect("there is an unknown"))
    }

    /// Changes the unknowns so that `vector` is the axis of one, and returns that one.
    pub fn align(&mut self, work: &mut Work, mut vector: Linear) -> Result<Term> {
        loop {
            let shortest = vector.monomials().iter().min_by_key(|monomial| monomial.1.abs());
            let (axis, step) = shortest.cloned().expect("a direction is not zero");
            if vector.monomials().len() == 1 {
                return Ok(axis);
            }
            let mut components = vec![(axis, step.clone())];
            for (unknown, component) in vector.monomials().iter().filter(|monomial| monomial.0 != axis) {
                work.budget.charge(self.row_count())?;
                let times = component.div_nearest(&step);
                let sheared = self.shear(work, *unknown, &(Linear::from(axis) * &-&times));
                components.push((sheared, component - times * &step));
            }
            vector = Linear::new(components, Int::ZERO);
        }
    }
}
