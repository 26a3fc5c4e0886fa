//! Fourier-Motzkin elimination over the integers.
//!
//! `l <= a*x` and `b*x <= u` have an integer solution just when `b*l <= a*u`, provided that `a` or `b` is 1.
//! A bound whose other unknowns all have multiples of `a` as coefficients can be divided by `a`, at the price
//! of a floor term over the parameters. For any other pair the *dark shadow* `a*u - b*l >= (a-1)*(b-1)` is
//! sufficient but not necessary (Pugh 1991).

use super::system::{System, Work};
use super::{Constraint, Range, Row};
use crate::error::Result;
use crate::num::Int;
use crate::term::{Linear, Store, Term};

/// The constraint `sum >= 0`.
pub struct HalfSpace {
    pub sum: Linear,
    /// The gcd of the coefficients of the unknowns.
    pub stride: Int,
}

/// A half-space that limits motion along some direction, and by how much its sum changes with each step.
pub struct Bound<'a> {
    pub half: &'a HalfSpace,
    pub slope: Int,
}

impl Bound<'_> {
    /// The slope once the half-space is divided by its stride.
    pub fn least_slope(&self) -> Int {
        self.slope.div_euclid(&self.half.stride)
    }

    /// The sum, divided by its stride.
    pub fn rounded(&self, system: &System, store: &mut Store) -> Linear {
        system.floor(store, &self.half.sum, &self.half.stride)
    }
}

/// The lower and the upper bounds along a direction.
pub struct Bounds<'a> {
    pub lower: Vec<Bound<'a>>,
    pub upper: Vec<Bound<'a>>,
}

impl<'a> Bounds<'a> {
    pub fn along(halves: &'a [HalfSpace], mut slope: impl FnMut(usize, &HalfSpace) -> Int) -> Self {
        let mut bounds = Self { lower: Vec::new(), upper: Vec::new() };
        for (i, half) in halves.iter().enumerate() {
            match slope(i, half) {
                slope if slope.is_positive() => bounds.lower.push(Bound { half, slope }),
                slope if slope.is_negative() => bounds.upper.push(Bound { half, slope: -slope }),
                _ => {}
            }
        }
        bounds
    }

    pub fn of(halves: &'a [HalfSpace], unknown: Term) -> Self {
        Self::along(halves, |_, half| half.sum.coefficient(unknown).cloned().unwrap_or_default())
    }

    pub fn pairs(&self) -> impl Iterator<Item = Pair<'_>> {
        self.lower.iter().flat_map(|lower| self.upper.iter().map(move |upper| Pair { lower, upper }))
    }
}

#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub lower: &'a Bound<'a>,
    pub upper: &'a Bound<'a>,
}

/// The least `a*u - b*l` that is sure to leave an integer between the bounds.
pub fn dark_margin(a: &Int, b: &Int) -> Int {
    (a - 1) * (b - 1)
}

impl Pair<'_> {
    /// `a*u - b*l`
    fn real_shadow(self) -> Linear {
        (self.lower.half.sum.clone() * &self.upper.slope).plus_times(&self.lower.slope, &self.upper.half.sum)
    }

    /// Whether the real shadow is exact as it stands.
    fn is_plain(self) -> bool {
        let (Bound { half: lower, slope: a }, Bound { half: upper, slope: b }) = (self.lower, self.upper);
        if a.is_one() || b.is_one() {
            return true;
        }
        // The two sides of one row are a constant apart.
        let width = (a == b).then(|| &lower.sum + &upper.sum).filter(Linear::is_constant);
        width.is_some_and(|width| width.constant >= a - 1)
    }

    pub fn is_exact(self) -> bool {
        self.lower.slope == self.lower.half.stride || self.upper.slope == self.upper.half.stride || self.is_plain()
    }

    /// The real shadow of the two bounds, each divided by its stride.
    pub fn rounded_shadow(self, system: &System, store: &mut Store) -> Linear {
        let (lower, upper) = (self.lower.rounded(system, store), self.upper.rounded(system, store));
        (lower * &self.upper.least_slope()).plus_times(&self.lower.least_slope(), &upper)
    }

    /// A sum that is not negative only if an integer lies between the bounds; if the pair is exact, just then.
    fn shadow(self, system: &System, store: &mut Store) -> Linear {
        if self.is_plain() {
            return self.real_shadow();
        }
        for (unit, other) in [(self.lower, self.upper), (self.upper, self.lower)] {
            if unit.slope == unit.half.stride {
                return other.half.sum.plus_times(&other.slope, &unit.rounded(system, store));
            }
        }
        self.rounded_shadow(system, store) - dark_margin(&self.lower.least_slope(), &self.upper.least_slope())
    }
}

/// What it takes to eliminate an unknown exactly. Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Price {
    pub needs_floors: bool,
    /// How many more constraints there will be, if any.
    pub growth: usize,
}

impl System {
    pub fn half_spaces<'a>(&self, store: &Store, rows: impl IntoIterator<Item = &'a Row>) -> Vec<HalfSpace> {
        let mut halves = Vec::new();
        for Row { sum, range } in rows {
            let above = range.lower.iter().map(|lower| store.minus(*sum, lower));
            let below = range.upper.iter().map(|upper| -store.minus(*sum, upper));
            halves.extend(above.chain(below).map(|sum| HalfSpace { stride: self.stride(&sum), sum }));
        }
        halves
    }

    /// The price of eliminating `unknown` without a case split, if that can be done.
    pub fn price(&mut self, store: &Store, unknown: Term) -> Option<Price> {
        let (mut counts, mut steep, mut holes) = ([0, 0], [false, false], false);
        for (sum, range) in self.rows_of(unknown) {
            let coefficient = store.coefficient(sum, unknown).expect("the row has the unknown");
            for (bound, flip) in [(&range.lower, false), (&range.upper, true)] {
                let side = usize::from(coefficient.is_negative() != flip);
                counts[side] += usize::from(bound.is_some());
                steep[side] |= bound.is_some() && !coefficient.is_unit();
            }
            holes |= !range.holes.is_empty();
        }
        let growth = (counts[0] * counts[1]).saturating_sub(counts[0] + counts[1]);
        if counts.contains(&0) || !holes && steep.contains(&false) {
            return Some(Price { needs_floors: false, growth });
        }
        if holes {
            return None;
        }
        let rows = self.copy_rows_of(unknown);
        let halves = self.half_spaces(store, &rows);
        let bounds = Bounds::of(&halves, unknown);
        let needs_floors = !bounds.pairs().all(Pair::is_plain);
        bounds.pairs().all(Pair::is_exact).then_some(Price { needs_floors, growth })
    }

    /// Replaces the rows of `unknown` by their shadow: exact if it has a [`Price`], and otherwise dark.
    /// Its holes are dropped, which is right if it is unbounded on one side.
    pub fn cast_shadow(&mut self, work: &mut Work, unknown: Term) -> Result<()> {
        let shadows = self.shadows(work, unknown)?;
        work.define_within(unknown, self.take_rows_of(unknown).into_iter().map(Constraint::from))?;
        shadows.into_iter().try_for_each(|shadow| {
            self.add(work.store, shadow, Range::at_least(Int::ZERO));
            work.budget.charge(1)
        })
    }

    /// The sums that must not be negative in the shadow of `unknown`.
    pub fn shadows(&mut self, work: &mut Work, unknown: Term) -> Result<Vec<Linear>> {
        let rows = self.copy_rows_of(unknown);
        let halves = self.half_spaces(work.store, &rows);
        let mut bounds = Bounds::of(&halves, unknown);
        // A pair rounds its lower bound if it can. Let that be the side that needs fewer floor terms.
        let steep = |side: &[Bound]| side.iter().filter(|bound| !bound.slope.is_one()).count();
        if steep(&bounds.upper) < steep(&bounds.lower) {
            std::mem::swap(&mut bounds.lower, &mut bounds.upper);
        }
        bounds.pairs().map(|pair| work.budget.charge(1).map(|()| pair.shadow(self, work.store))).collect()
    }
}
