//! Exact rational feasibility of weak and strict bounds on linear sums, incremental (Dutertre and de Moura 2006).
//!
//! Every sum has a variable of its own, so the only constraints are bounds on variables. The assignment always
//! satisfies the equations, and each non-basic variable is within its bounds; [`Simplex::check`] pivots
//! until the basic ones are within theirs. Undoing a bound therefore needs no arithmetic.
//!
//! A sum without bounds constrains nothing. Its equation enters the tableau at its first bound, and leaves it when
//! it has been kept up to date for a while without one, so sums that are no longer used cost nothing.

mod differences;
mod elimination;
mod moves;
mod number;
mod pricing;
mod repair;
mod tableau;
#[cfg(test)]
mod tests;
mod tuning;

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::num::Int;
pub use moves::Freedom;
pub use number::Number;
pub use tableau::Row;
use tableau::Tableau;

/// An unknown, or a sum of unknowns. They are numbered from 0 in the order of their creation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The caller's name for a bound.
pub type Reason = u32;

/// Which end of a variable's range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    #[inline]
    pub fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// The side of a variable that bounds its product with `coefficient` on this side.
    #[inline]
    pub fn times(self, coefficient: &Int) -> Self {
        if coefficient.is_negative() { self.opposite() } else { self }
    }

    /// How a value that breaks a bound on this side compares with it.
    #[inline]
    pub fn beyond(self) -> Ordering {
        if self == Self::Lower { Ordering::Less } else { Ordering::Greater }
    }
}

/// One end of a range. That of an integer is an integer, and a strict one is off by delta.
#[derive(Clone, Debug)]
pub struct Bound {
    pub value: Number,
    pub reason: Reason,
}

#[derive(Clone, Debug)]
struct Variable {
    /// Stale while `dormant`.
    value: Number,
    bounds: [Option<Bound>; 2],
    /// Its summands in `Simplex::summands`: none for an unknown.
    definition: Range<u32>,
    /// Whether it is an integer unknown, or a sum of such. Checks prefer to keep those integral, but need not.
    is_integer: bool,
    /// Whether it is a sum whose equation is not in the tableau.
    dormant: bool,
    /// Whether it is among the suspects.
    suspect: bool,
    /// The work spent on its row since it last had a bound.
    idle_work: u8,
}

impl Variable {
    /// The side on which it is out of its bounds.
    #[inline]
    fn broken_side(&self) -> Option<Side> {
        match &self.bounds {
            [Some(lower), _] if self.value < lower.value => Some(Side::Lower),
            [_, Some(upper)] if self.value > upper.value => Some(Side::Upper),
            _ => None,
        }
    }
}

/// A set of bounds on unknowns and their sums. An empty one holds no memory.
#[derive(Clone, Debug, Default)]
pub struct Simplex {
    variables: Vec<Variable>,
    summands: Vec<(Var, Int)>,
    tableau: Tableau,
    /// Includes every basic variable that is out of its bounds.
    suspects: BinaryHeap<Reverse<Var>>,
    /// The bounds that were replaced, oldest first.
    trail: Vec<(Var, Side, Option<Bound>)>,
    /// The length of the trail at each `push`.
    scopes: Vec<usize>,
    /// The length of the trail after a bound crossed its opposite, until that bound is undone.
    crossed_at: Option<usize>,
    conflict: Vec<Reason>,
    pivots: usize,
    /// The entries that pivots have rewritten since the differences were last solved as a graph.
    pivot_work: usize,
    /// How many checks have eliminated the unknowns without bounds.
    eliminations: u32,
    /// Scratch space for the sums whose rows a move retires.
    idle: Vec<Var>,
}

impl Simplex {
    /// The number of variables, sums included.
    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    fn all(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.variables.len()).map(Var::from_index)
    }

    /// The size of the problem as it was stated, whatever pivots have made of it.
    fn size(&self) -> usize {
        self.variables.len() + self.summands.len()
    }

    /// Whether the invariants hold. It takes time in proportion to the tableau.
    pub fn is_well_formed(&self) -> bool {
        let is_sound = |var: Var| {
            let variable = &self.variables[var.index()];
            let is_excused = self.is_crossed() || (self.tableau.is_basic(var) && variable.suspect);
            if variable.dormant {
                return (self.is_free(var) || self.is_crossed()) && !self.tableau.is_basic(var);
            }
            (self.definition(var).is_empty() || variable.value == self.evaluate(var))
                && (is_excused || self.broken_side(var).is_none())
        };
        self.tableau.is_well_formed() && self.all().all(is_sound)
    }

    /// The pivots that checks have made.
    pub fn pivots(&self) -> usize {
        self.pivots
    }

    /// A new unknown, without bounds.
    pub fn add_unknown(&mut self, is_integer: bool) -> Var {
        let end = self.summands.len() as u32;
        self.add(end..end, is_integer)
    }

    /// A new variable that equals a sum. The sum is not empty, and its variables are distinct and not sums.
    pub fn add_row(&mut self, sum: impl IntoIterator<Item = (Var, Int)>) -> Var {
        let start = self.summands.len() as u32;
        self.summands.extend(sum);
        let is_integer = self.summands[start as usize..].iter().all(|summand| self.is_integer(summand.0));
        self.add(start..self.summands.len() as u32, is_integer)
    }

    fn add(&mut self, definition: Range<u32>, is_integer: bool) -> Var {
        let (value, dormant) = (Number::ZERO, !definition.is_empty());
        self.variables.push(Variable {
            value,
            bounds: [None, None],
            definition,
            is_integer,
            dormant,
            suspect: false,
            idle_work: 0,
        });
        self.tableau.add_variable();
        Var::from_index(self.variables.len() - 1)
    }

    /// The sum that `var` stands for: empty for an unknown.
    #[inline]
    pub fn definition(&self, var: Var) -> &[(Var, Int)] {
        let Range { start, end } = self.variables[var.index()].definition;
        &self.summands[start as usize..end as usize]
    }

    /// Whether `var` is an integer unknown, or a sum of such.
    #[inline]
    pub fn is_integer(&self, var: Var) -> bool {
        self.variables[var.index()].is_integer
    }

    #[inline]
    pub fn bound(&self, var: Var, side: Side) -> Option<&Bound> {
        self.variables[var.index()].bounds[side as usize].as_ref()
    }

    /// Whether the two bounds of `var` are equal.
    #[inline]
    pub fn is_fixed(&self, var: Var) -> bool {
        matches!(&self.variables[var.index()].bounds, [Some(lower), Some(upper)] if lower.value == upper.value)
    }

    /// Whether `var` has no bound.
    #[inline]
    pub fn is_free(&self, var: Var) -> bool {
        matches!(self.variables[var.index()].bounds, [None, None])
    }

    /// The value of `var`. The values are within all bounds after a check that succeeded.
    #[inline]
    pub fn value(&self, var: Var) -> Number {
        let variable = &self.variables[var.index()];
        if variable.dormant { self.evaluate(var) } else { variable.value.clone() }
    }

    /// How the value of `var` compares with `other`.
    #[inline]
    pub fn compare(&self, var: Var, other: &Number) -> Ordering {
        let variable = &self.variables[var.index()];
        if variable.dormant { self.evaluate(var).cmp(other) } else { variable.value.cmp(other) }
    }

    fn evaluate(&self, sum: Var) -> Number {
        let mut total = Number::ZERO;
        for (var, coefficient) in self.definition(sum) {
            total.add_scaled(&self.variables[var.index()].value, coefficient, &Int::ONE);
        }
        total
    }

    /// The equation of `var` in the tableau, if it is basic.
    #[inline]
    pub fn row(&self, var: Var) -> Option<&Row> {
        self.tableau.is_basic(var).then(|| self.tableau.row(var))
    }

    /// Bounds `var` by `value` on one side. Returns whether that is tighter than before.
    pub fn tighten(&mut self, var: Var, side: Side, value: Number, reason: Reason) -> bool {
        let keeps = |bound: &Bound| bound.value.cmp(&value) != side.beyond();
        if self.crossed_at.is_some() || self.bound(var, side).is_some_and(keeps) {
            return false;
        }
        if let Some(other) = self.bound(var, side.opposite())
            && other.value.cmp(&value) == side.beyond()
        {
            self.conflict = vec![other.reason, reason];
            self.crossed_at = Some(self.trail.len() + 1);
        } else {
            self.wake(var);
            if self.variables[var.index()].value.cmp(&value) == side.beyond() {
                if self.tableau.is_basic(var) { self.suspect(var) } else { self.assign(var, &value) }
            }
        }
        let old = self.variables[var.index()].bounds[side as usize].replace(Bound { value, reason });
        self.trail.push((var, side, old));
        true
    }

    /// Whether a lower bound is above its upper bound, in which case [`Simplex::conflict`] names the two.
    #[inline]
    pub fn is_crossed(&self) -> bool {
        self.crossed_at.is_some()
    }

    /// Puts the equation of `var` in the tableau, if it is a sum.
    fn wake(&mut self, var: Var) {
        let variable = &mut self.variables[var.index()];
        variable.idle_work = 0;
        if std::mem::take(&mut variable.dormant) {
            let Range { start, end } = variable.definition;
            self.tableau.add_row(var, &self.summands[start as usize..end as usize]);
            self.variables[var.index()].value = self.evaluate(var);
        }
    }

    /// The reasons of bounds that cannot hold together, after a check that failed.
    pub fn conflict(&self) -> &[Reason] {
        &self.conflict
    }

    /// Opens a scope of bounds. Variables are not scoped: see [`Simplex::truncate`].
    #[inline]
    pub fn push(&mut self) {
        self.scopes.push(self.trail.len());
    }

    /// Undoes the bounds since the matching `push`.
    #[inline]
    pub fn pop(&mut self) {
        let length = self.scopes.pop().expect("a scope is open");
        while self.trail.len() > length
            && let Some((var, side, old)) = self.trail.pop()
        {
            self.variables[var.index()].bounds[side as usize] = old;
        }
        self.crossed_at = self.crossed_at.filter(|&crossed_at| crossed_at <= length);
    }

    /// Removes all variables but the first `count`. Those removed must have no bounds.
    pub fn truncate(&mut self, count: usize) {
        let Some(first) = self.variables.get(count) else { return };
        let summands = first.definition.start as usize;
        for var in (count..self.variables.len()).rev().map(Var::from_index) {
            if !self.definition(var).is_empty() {
                self.remove_equation(var);
            }
        }
        self.suspects.retain(|var| var.0.index() < count);
        self.tableau.truncate(count);
        self.variables.truncate(count);
        self.summands.truncate(summands);
    }

    fn remove_equation(&mut self, sum: Var) {
        let shortest = self.tableau.column(sum).min_by_key(|cell| self.tableau.row(cell.basic).entries.len());
        if let Some(leaving) = shortest.map(|cell| cell.basic) {
            self.tableau.pivot(leaving, sum);
            let target = match self.broken_side(leaving).and_then(|side| self.bound(leaving, side)) {
                Some(bound) => bound.value.clone(),
                None if self.is_integer(leaving) => self.value(leaving).floor().into(),
                None => self.value(leaving),
            };
            self.assign(leaving, &target);
        }
        self.retire(sum);
    }

    /// Takes the equation of a sum that is basic out of the tableau.
    fn retire(&mut self, sum: Var) {
        self.tableau.remove_row(sum);
        self.variables[sum.index()].dormant = true;
    }
}
