//! A conjunction of ranges on integer sums, and the exact steps that simplify it.
//!
//! Dividing a sum by its content and rounding its bounds inwards is the simplest cut. An equality is solved for a
//! variable with a unit coefficient, after Euclid's steps, which are changes of variable, have made one.

use super::Attempt;
use crate::error::Result;
use crate::num::Int;
use crate::simplex::{self, Reason, Side, Simplex, Var};
use crate::smt::affine::Affine;
use crate::smt::grounds::Grounds;

/// One end of a range of integers, inclusive.
#[derive(Clone, Debug)]
pub struct Bound {
    pub value: Int,
    pub reason: Reason,
}

/// `lower <= sum <= upper`
#[derive(Clone, Debug)]
pub struct Constraint {
    pub sum: Affine,
    /// By side.
    pub bounds: [Option<Bound>; 2],
}

/// The reason of a system for one of the simplex. Rotated, a joint reason there is a plain one here.
pub fn inner_reason(reason: Reason) -> Reason {
    reason.rotate_left(1)
}

/// The reason in the simplex that a plain reason of a system stands for.
pub fn outer_reason(reason: Reason) -> Reason {
    reason.rotate_right(1)
}

impl Constraint {
    /// The bounds of the integer `var`, put on `sum`.
    pub fn of_bounds(sum: Affine, simplex: &Simplex, var: Var) -> Self {
        let copy = |bound: &simplex::Bound| Bound { value: bound.value.floor(), reason: inner_reason(bound.reason) };
        Self { sum, bounds: [Side::Lower, Side::Upper].map(|side| simplex.bound(var, side).map(copy)) }
    }

    /// `sum >= 0`
    pub fn nonnegative(sum: Affine, reason: Reason) -> Self {
        Self { sum, bounds: [Some(Bound { value: Int::ZERO, reason }), None] }
    }

    /// `sum = value`
    pub fn equality(sum: Affine, value: Int, reason: Reason) -> Self {
        let bound = Some(Bound { value, reason });
        Self { sum, bounds: [bound.clone(), bound] }
    }

    pub fn sides(&self) -> impl Iterator<Item = (Side, &Bound)> {
        [Side::Lower, Side::Upper]
            .into_iter()
            .zip(&self.bounds)
            .filter_map(|(side, bound)| Some((side, bound.as_ref()?)))
    }

    pub fn reasons(&self) -> impl Iterator<Item = Reason> {
        self.bounds.iter().flatten().map(|bound| bound.reason)
    }

    /// The upper bound less the lower, if it has both.
    pub fn width(&self) -> Option<Int> {
        Some(&self.bounds[1].as_ref()?.value - &self.bounds[0].as_ref()?.value)
    }

    fn is_equality(&self) -> bool {
        self.width().is_some_and(|width| width.is_zero())
    }

    /// Makes the sum primitive, or empty, and its constant zero.
    pub fn normalize(&mut self) {
        let constant = std::mem::take(&mut self.sum.constant);
        let divisor = if self.sum.summands.is_empty() { Int::ONE } else { self.sum.make_primitive() };
        for bound in self.bounds.iter_mut().flatten() {
            bound.value = if divisor.is_negative() { &constant - &bound.value } else { &bound.value - &constant };
        }
        if divisor.is_negative() {
            self.bounds.swap(0, 1);
        }
        if let (false, [lower, upper]) = (divisor.is_unit(), &mut self.bounds) {
            lower.iter_mut().for_each(|bound| bound.value = bound.value.div_ceil(&divisor.abs()));
            upper.iter_mut().for_each(|bound| bound.value = bound.value.div_euclid(&divisor.abs()));
        }
    }

    /// Why this normalized constraint cannot hold, if it cannot.
    fn contradiction(&self, grounds: &mut Grounds) -> Option<Reason> {
        if self.sum.summands.is_empty() {
            let broken = self.sides().find(|(side, bound)| Int::ZERO.cmp(&bound.value) == side.beyond());
            return broken.map(|(_, bound)| bound.reason);
        }
        self.width().filter(Int::is_negative).map(|_| grounds.join(self.reasons()))
    }

    /// Takes the tighter bounds of a parallel constraint.
    fn absorb(&mut self, other: &Self) {
        for (side, bound) in other.sides() {
            let mine = &mut self.bounds[side as usize];
            if mine.as_ref().is_none_or(|mine| mine.value.cmp(&bound.value) == side.beyond()) {
                *mine = Some(bound.clone());
            }
        }
    }
}

/// Constraints, and how to get a solution of the original ones from a solution of these.
#[derive(Clone, Debug)]
pub struct System {
    pub variables: usize,
    pub constraints: Vec<Constraint>,
    /// Each change of variables, oldest first: the old values of some variables, as sums of the new.
    changes: Vec<Vec<(Var, Affine)>>,
}

impl System {
    pub fn new(variables: usize, constraints: Vec<Constraint>) -> Self {
        Self { variables, constraints, changes: Vec::new() }
    }

    /// Notes that the caller has changed variables in the constraints.
    pub fn record(&mut self, change: Vec<(Var, Affine)>) {
        self.changes.push(change);
    }

    /// The solution of the original constraints that `point` stands for.
    pub fn restore(&self, mut point: Vec<Int>) -> Vec<Int> {
        for change in self.changes.iter().rev() {
            let values: Vec<Int> = change.iter().map(|(_, sum)| sum.at(&point)).collect();
            change.iter().zip(values).for_each(|((var, _), value)| point[var.index()] = value);
        }
        point
    }

    /// The variables that occur, in order.
    pub fn support(&self) -> Vec<Var> {
        let mut occurs = vec![false; self.variables];
        self.constraints.iter().flat_map(|c| c.sum.variables()).for_each(|var| occurs[var.index()] = true);
        (0..self.variables).filter(|&index| occurs[index]).map(Var::from_index).collect()
    }

    /// Leaves normalized constraints, none parallel to another and none an equality.
    /// Returns the reason of a contradiction, if it meets one.
    pub(super) fn simplify(&mut self, attempt: &mut Attempt) -> Result<Option<Reason>> {
        loop {
            let contradiction = self.merge(attempt)?;
            if contradiction.is_some() || !self.constraints.iter().any(Constraint::is_equality) {
                return Ok(contradiction);
            }
            self.solve_equalities(attempt)?;
        }
    }

    fn merge(&mut self, attempt: &mut Attempt) -> Result<Option<Reason>> {
        for constraint in &mut self.constraints {
            attempt.budget.charge(1 + constraint.sum.summands.len() / 16)?;
            constraint.normalize();
        }
        self.constraints.sort_by(|a, b| a.sum.summands.cmp(&b.sum.summands));
        self.constraints.dedup_by(|next, kept| {
            next.sum == kept.sum && {
                kept.absorb(next);
                true
            }
        });
        let contradiction = self.constraints.iter().find_map(|c| c.contradiction(&mut attempt.grounds));
        self.constraints.retain(|c| !c.sum.summands.is_empty() && c.sides().next().is_some());
        Ok(contradiction)
    }

    /// Solves the equalities, shortest first. It stops at one that has no solution, for `merge` to find.
    fn solve_equalities(&mut self, attempt: &mut Attempt) -> Result<()> {
        let mut occurrences = vec![Vec::new(); self.variables];
        for (place, constraint) in self.constraints.iter().enumerate() {
            constraint.sum.variables().for_each(|var| occurrences[var.index()].push(place));
        }
        let mut equalities: Vec<usize> =
            (0..self.constraints.len()).filter(|&i| self.constraints[i].is_equality()).collect();
        equalities.sort_by_key(|&place| self.constraints[place].sum.summands.len());
        for place in equalities {
            loop {
                let equality = &mut self.constraints[place];
                equality.normalize();
                if equality.contradiction(&mut attempt.grounds).is_some() {
                    return Ok(());
                }
                let cost = |(var, coefficient): &&(Var, Int)| (coefficient.abs(), occurrences[var.index()].len());
                let Some((var, pivot)) = equality.sum.summands.iter().min_by_key(cost).cloned() else { break };
                let (value, reason) = equality.isolate(var, &pivot, &mut attempt.grounds);
                self.substitute(var, value, reason, &mut occurrences, attempt)?;
            }
        }
        Ok(())
    }

    /// Puts `value` for `var`. `occurrences` has, for each variable, at least the constraints that it is in.
    fn substitute(
        &mut self,
        var: Var,
        value: Affine,
        reason: Option<Reason>,
        occurrences: &mut [Vec<usize>],
        attempt: &mut Attempt,
    ) -> Result<()> {
        let mut places = std::mem::take(&mut occurrences[var.index()]);
        places.sort_unstable();
        places.dedup();
        for place in places {
            let Constraint { sum, bounds } = &mut self.constraints[place];
            let Some(factor) = sum.remove(var) else { continue };
            attempt.budget.charge(1 + (sum.summands.len() + value.summands.len()) * (1 + factor.extra_words()) / 16)?;
            let newcomers = value.variables().filter(|&other| sum.coefficient(other).is_none());
            newcomers.for_each(|other| occurrences[other.index()].push(place));
            *sum = sum.plus_times(&factor, &value);
            for (bound, reason) in bounds.iter_mut().flatten().filter_map(|bound| Some((bound, reason?))) {
                bound.reason = attempt.grounds.join([bound.reason, reason]);
            }
        }
        self.record(vec![(var, value)]);
        Ok(())
    }
}

impl Constraint {
    /// What to put for `var`, whose coefficient in this equality is the smallest. If that is a unit, it is the
    /// solution, with its reason. If not, it is a change of variable that leaves the other coefficients smaller.
    fn isolate(&self, var: Var, pivot: &Int, grounds: &mut Grounds) -> (Affine, Option<Reason>) {
        let mut rest = self.sum.clone();
        rest.remove(var);
        if let (true, Some(bound)) = (pivot.is_unit(), &self.bounds[0]) {
            rest.constant = -&bound.value;
            return (rest.times(&-pivot), Some(grounds.join(self.reasons())));
        }
        let quotient = |coefficient: Int| (coefficient.rem_nearest(&pivot.abs()) - coefficient).div_euclid(pivot);
        let shear = rest.summands.into_iter().map(|(other, coefficient)| (other, quotient(coefficient)));
        (Affine::new(shear.chain([(var, Int::ONE)]).collect(), Int::ZERO), None)
    }
}
