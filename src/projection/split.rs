//! Case splits, for when no unknown can be eliminated exactly.
//!
//! Every case removes an unknown or a hole. Most are the points of a [`Slab`]. If a solution is outside the
//! dark shadow of an unknown, then for some pair of its bounds the real shadow is below the dark margin,
//! and so are both slacks (Pugh's splinters): each of these three sums gives a slab, and the thinnest is used.

use super::shadow::{Bounds, Pair, dark_margin};
use super::system::{System, Work};
use super::{Range, Row};
use crate::error::Result;
use crate::num::Int;
use crate::term::{Linear, Store, Term};

/// The cases `sum = 0`, `sum = 1`, ... `sum = last`. The unknowns in `sum` have coprime coefficients.
pub struct Slab {
    pub sum: Linear,
    pub last: Int,
}

/// Cases that together cover every solution of a system.
pub enum Split {
    /// The points of some slabs, and the dark shadow of an unknown if there is one.
    Slabs { slabs: Vec<Slab>, dark: Option<Term> },
    /// `sum < 0` and `sum > 0`
    Hole(Linear),
}

/// Which sum of a pair of bounds gives its slab.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Slack {
    Shadow,
    Lower,
    Upper,
}

/// The last point of the thinnest slab that covers what the dark shadow of `pair` misses.
fn thinnest(system: &System, pair: Pair) -> (Int, Slack) {
    let (a, b) = (pair.lower.least_slope(), pair.upper.least_slope());
    let missed = dark_margin(&a, &b) - 1;
    // The shadow of the rounded bounds, times their strides.
    let (lower, upper) = (pair.lower.half, pair.upper.half);
    let shadow = (lower.sum.clone() * &pair.upper.slope).plus_times(&pair.lower.slope, &upper.sum);
    let stride = system.stride(&shadow).div_euclid(&(&lower.stride * &upper.stride));
    let slacks = [(stride, Slack::Shadow), (b, Slack::Lower), (a, Slack::Upper)].into_iter();
    let slabs = slacks.filter(|(step, _)| !step.is_zero()).map(|(step, slack)| (missed.div_euclid(&step), slack));
    slabs.min().expect("slopes are not zero")
}

/// How many cases it takes to eliminate the direction that has these bounds.
pub fn case_count(system: &System, bounds: &Bounds) -> Int {
    bounds.pairs().filter(|pair| !pair.is_exact()).fold(Int::ONE, |cases, pair| cases + thinnest(system, pair).0 + 1)
}

impl System {
    /// The cheapest split, or `None` if a change of unknowns has made one needless.
    pub fn choose_split(&mut self, work: &mut Work) -> Result<Option<Split>> {
        let rows = self.rows();
        let direction = self.best_direction(work.store, &rows, work.budget)?;
        let narrowest = rows.iter().filter_map(|row| self.last_point(work.store, row).map(|last| (last, row)));
        if let Some((last, row)) = narrowest.min_by(|a, b| a.0.cmp(&b.0))
            && last < direction.cost.cases
            && let (Some(lower), Some(upper)) = (&row.range.lower, &row.range.upper)
        {
            let slab = self.slab(work.store, &work.store.minus(row.sum, lower), &(upper - lower));
            return Ok(Some(Split::Slabs { slabs: vec![slab], dark: None }));
        }
        let unknown = self.align(work, direction.vector)?;
        if self.price(work.store, unknown).is_some() {
            return self.cast_shadow(work, unknown).map(|()| None);
        }
        let rows = self.copy_rows_of(unknown);
        Ok(Some(
            self.around_holes(work, unknown, &rows).unwrap_or_else(|| self.around_shadow(work.store, unknown, &rows)),
        ))
    }

    /// The last point of the slab that `row` is, if it has both bounds.
    fn last_point(&self, store: &Store, row: &Row) -> Option<Int> {
        let width = row.range.upper.as_ref()? - row.range.lower.as_ref()?;
        Some(width.div_euclid(&self.stride(&store.linear(row.sum))))
    }

    /// The slab that covers `0 <= sum <= width`.
    fn slab(&self, store: &mut Store, sum: &Linear, width: &Int) -> Slab {
        let stride = self.stride(sum);
        Slab { sum: self.floor(store, sum, &stride), last: width.div_euclid(&stride) }
    }

    fn around_shadow(&self, store: &mut Store, unknown: Term, rows: &[Row]) -> Split {
        let halves = self.half_spaces(store, rows);
        let mut slabs: Vec<Slab> = Vec::new();
        for pair in Bounds::of(&halves, unknown).pairs().filter(|pair| !pair.is_exact()) {
            let (last, slack) = thinnest(self, pair);
            let sum = match slack {
                Slack::Shadow => pair.rounded_shadow(self, store),
                Slack::Lower => pair.lower.rounded(self, store),
                Slack::Upper => pair.upper.rounded(self, store),
            };
            let sum = self.floor(store, &sum, &self.stride(&sum));
            match slabs.iter_mut().find(|slab| slab.sum == sum) {
                Some(slab) => slab.last = last.max(slab.last.clone()),
                None => slabs.push(Slab { sum, last }),
            }
        }
        Split::Slabs { slabs, dark: Some(unknown) }
    }

    /// The split for an unknown that has holes. A few are split one by one. Many would multiply, so then the
    /// cases are Cooper's: the least solution lies just above a lower bound or a hole.
    fn around_holes(&self, work: &mut Work, unknown: Term, rows: &[Row]) -> Option<Split> {
        const FEW: usize = 2;
        let store = &mut *work.store;
        let holes = rows.iter().flat_map(|row| row.range.holes.iter().map(|hole| store.minus(row.sum, hole)));
        let mut holes: Vec<_> = holes.collect();
        // A model need not be the least solution.
        if holes.len() <= FEW || work.model.is_some() {
            return holes.pop().map(Split::Hole);
        }
        let halves = self.half_spaces(store, rows);
        let bounds = Bounds::of(&halves, unknown);
        let mut slabs: Vec<_> =
            bounds.lower.iter().map(|bound| self.slab(store, &bound.half.sum, &(&bound.slope - 1))).collect();
        for hole in holes {
            let step = hole.coefficient(unknown).cloned().unwrap_or_default();
            slabs.push(self.slab(store, &(hole - step), &Int::ZERO));
        }
        Some(Split::Slabs { slabs, dark: None })
    }

    /// This system, with `sum` in `range`.
    pub fn with(&self, store: &mut Store, sum: &Linear, range: Range) -> Self {
        let mut case = self.clone();
        case.add(store, sum.clone(), range);
        case
    }
}
