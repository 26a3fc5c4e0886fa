//! The Omega test (Pugh 1991): a complete decision by projecting out one variable after another.
//!
//! Between `a*x + l >= 0` and `u - b*x >= 0` there is a rational `x` just when `b*l + a*u >= 0`, the *real shadow*, and
//! surely an integer when `b*l + a*u >= (a-1)*(b-1)`, the *dark shadow*. A solution outside the dark shadow lies close
//! to a bound, on one of finitely many *splinters*, where an equality removes a variable.

use super::system::{Constraint, System};
use super::{Attempt, Verdict};
use crate::budget::deep;
use crate::error::Result;
use crate::num::Int;
use crate::simplex::{Reason, Side, Var};
use crate::smt::affine::Affine;

/// `sum >= 0`, in which the variable at hand has the coefficient `slope` or its negation.
struct Face {
    sum: Affine,
    slope: Int,
    reason: Reason,
}

/// The equalities `sum = 0` to `sum = count - 1`.
struct Slices {
    sum: Affine,
    count: Int,
}

/// The faces that bound a variable, by side.
struct Faces {
    var: Var,
    sides: [Vec<Face>; 2],
}

#[derive(Clone, Copy, PartialEq)]
enum Shadow {
    Real,
    Dark,
}

pub(super) fn decide(mut system: System, attempt: &mut Attempt) -> Result<Verdict> {
    if let Some(reason) = system.simplify(attempt)? {
        return Ok(Verdict::Refuted(reason));
    }
    let verdict = match easiest(&system) {
        None => Verdict::Solved(vec![Int::ZERO; system.variables]),
        Some(_) if attempt.is_spent() => Verdict::Open,
        Some(var) => deep(|| project(&system, &Faces::of(var, &system), attempt))?,
    };
    Ok(if let Verdict::Solved(point) = verdict { Verdict::Solved(system.restore(point)) } else { verdict })
}

/// A variable whose shadow is exact if there is one, and then small.
fn easiest(system: &System) -> Option<Var> {
    // By variable and side, the number of faces and the sum of what their slopes exceed 1 by.
    let mut tallies = vec![[(0, 0); 2]; system.variables];
    for constraint in &system.constraints {
        for ((var, coefficient), (side, _)) in
            constraint.sum.summands.iter().flat_map(|s| constraint.sides().map(move |b| (s, b)))
        {
            let (faces, excess): &mut (usize, usize) = &mut tallies[var.index()][side.times(coefficient) as usize];
            (*faces, *excess) = (*faces + 1, excess.saturating_add(coefficient.abs().to_count() - 1));
        }
    }
    let costs = tallies.iter().enumerate().filter(|(_, [lower, upper])| lower.0 + upper.0 > 0);
    costs
        .min_by_key(|(_, [lower, upper])| (lower.1.min(upper.1), lower.0 * upper.0))
        .map(|(index, _)| Var::from_index(index))
}

fn project(system: &System, faces: &Faces, attempt: &mut Attempt) -> Result<Verdict> {
    let [lower, upper] = [Side::Lower, Side::Upper].map(|side| faces.splinters(side));
    let total = |slices: &[Slices]| slices.iter().fold(Int::ZERO, |total, slice| total + &slice.count);
    let splinters = if total(&lower) <= total(&upper) { lower } else { upper };
    let narrowest = system.constraints.iter().filter_map(|c| Some((c.width()?, c))).min_by(|a, b| a.0.cmp(&b.0));
    if let Some((width, narrow)) = narrowest.filter(|(width, _)| *width < total(&splinters)) {
        let sum = narrow.sum.minus(&narrow.sides().next().map_or(Int::ZERO, |(_, lower)| lower.value.clone()).into());
        return slice(system, &[Slices { sum, count: width + 1 }], narrow.reasons().collect(), attempt);
    }
    let real = faces.decide_shadow(system, Shadow::Real, attempt)?;
    if total(&splinters).is_zero() || !matches!(real, Verdict::Solved(_)) {
        return Ok(real);
    }
    match faces.decide_shadow(system, Shadow::Dark, attempt)? {
        Verdict::Refuted(reason) => {
            let reasons = faces.sides.iter().flatten().map(|face| face.reason).chain([reason]);
            slice(system, &splinters, reasons.collect(), attempt)
        }
        verdict => Ok(verdict),
    }
}

/// Decides a system all of whose solutions lie, for `reasons`, on `slices`.
fn slice(system: &System, slices: &[Slices], mut reasons: Vec<Reason>, attempt: &mut Attempt) -> Result<Verdict> {
    let supposed = attempt.grounds.join([]);
    for Slices { sum, count } in slices {
        for value in (0..).map(Int::from).take_while(|value| value < count) {
            let mut constraints = system.constraints.clone();
            constraints.push(Constraint::equality(sum.clone(), value, supposed));
            match decide(System::new(system.variables, constraints), attempt)? {
                Verdict::Refuted(_) if attempt.is_spent() => return Ok(Verdict::Open),
                Verdict::Refuted(reason) => reasons.push(reason),
                verdict => return Ok(verdict),
            }
        }
    }
    Ok(Verdict::Refuted(attempt.grounds.join(reasons)))
}

impl Faces {
    fn of(var: Var, system: &System) -> Self {
        let mut sides = [Vec::new(), Vec::new()];
        for constraint in &system.constraints {
            let Some(coefficient) = constraint.sum.coefficient(var) else { continue };
            for (side, bound) in constraint.sides() {
                let above = constraint.sum.minus(&bound.value.clone().into());
                let sum = if side == Side::Lower { above } else { above.times(&Int::MINUS_ONE) };
                sides[side.times(coefficient) as usize].push(Face {
                    sum,
                    slope: coefficient.abs(),
                    reason: bound.reason,
                });
            }
        }
        Self { var, sides }
    }

    /// The slices along the faces on `side` that cover the solutions outside the dark shadow.
    fn splinters(&self, side: Side) -> Vec<Slices> {
        let Some(steepest) = self.sides[side.opposite() as usize].iter().map(|face| &face.slope).max() else {
            return Vec::new();
        };
        let count = |face: &Face| (&face.slope * steepest - &face.slope - steepest).div_euclid(steepest) + 1;
        self.sides[side as usize].iter().map(|face| Slices { sum: face.sum.clone(), count: count(face) }).collect()
    }

    /// Decides a shadow, and gives the variable its least value above a solution of that.
    fn decide_shadow(&self, system: &System, shadow: Shadow, attempt: &mut Attempt) -> Result<Verdict> {
        let others = system.constraints.iter().filter(|constraint| constraint.sum.coefficient(self.var).is_none());
        let mut constraints: Vec<Constraint> = others.cloned().collect();
        for (lower, upper) in
            self.sides[0].iter().flat_map(|lower| self.sides[1].iter().map(move |upper| (lower, upper)))
        {
            attempt.budget.charge(1 + lower.sum.summands.len() * (1 + lower.slope.extra_words()) / 8)?;
            if attempt.is_spent() {
                return Ok(Verdict::Open);
            }
            let mut sum = lower.sum.times(&upper.slope).plus_times(&lower.slope, &upper.sum);
            if shadow == Shadow::Dark {
                sum.constant -= (&lower.slope - 1) * (&upper.slope - 1);
            }
            constraints.push(Constraint::nonnegative(sum, attempt.grounds.join([lower.reason, upper.reason])));
        }
        let mut verdict = decide(System::new(system.variables, constraints), attempt)?;
        if let Verdict::Solved(point) = &mut verdict {
            // The variable is in no constraint of the shadow, so it is 0 so far.
            let room =
                |side: Side| self.sides[side as usize].iter().map(|f| f.sum.at(point).div_euclid(&f.slope)).min();
            point[self.var.index()] =
                room(Side::Lower).map(|room| -room).or_else(|| room(Side::Upper)).unwrap_or_default();
        }
        Ok(verdict)
    }
}
