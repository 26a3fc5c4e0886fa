//! Systems of integers and reals: the reals are projected out, and the integer solver decides the shadow.
//!
//! The reals that are cheap to remove go by Gauss's and by Fourier and Motzkin's elimination. The faces of the shadow
//! that this misses are found as needed (Benders 1962): if an integer solution leaves no room for the reals, the
//! simplex's refutation is a face that cuts it off. A tableau has finitely many rows, so that ends.

use super::system::{Bound, Constraint, System, inner_reason};
use super::{Attempt, Component, Verdict};
use crate::error::Result;
use crate::num::Int;
use crate::simplex::{Number, Reason, Side, Simplex, Var};
use crate::smt::affine::Affine;
use crate::smt::grounds::Grounds;
use crate::smt::tuning::{MIXED_ALLOWANCES, MOST_ADDED_FACES};

/// `sum >= least`, or `sum = least`. The sum has no constant.
#[derive(Clone)]
struct Face {
    sum: Affine,
    least: Number,
    is_equality: bool,
    reason: Reason,
}

impl Face {
    /// The bound of `var` on `side`, put on `sum`.
    fn of_bound(sum: &Affine, simplex: &Simplex, var: Var, side: Side) -> Option<Self> {
        let (bound, sign) = (simplex.bound(var, side)?, if side == Side::Lower { Int::ONE } else { Int::MINUS_ONE });
        let least = bound.value.scaled(&sign, &Int::ONE);
        Some(Self { sum: sum.times(&sign), least, is_equality: false, reason: inner_reason(bound.reason) })
    }

    /// `own * self + factor * other`. The factor of an inequality is positive.
    fn combine(&self, own: &Int, factor: &Int, other: &Self, grounds: &mut Grounds) -> Self {
        let mut least = self.least.scaled(own, &Int::ONE);
        least.add_scaled(&other.least, factor, &Int::ONE);
        let sum = self.sum.times(own).plus_times(factor, &other.sum);
        let is_equality = self.is_equality && other.is_equality;
        Self { sum, least, is_equality, reason: grounds.join([self.reason, other.reason]) }
    }

    /// The sum of it and a multiple of `other` in which `var` cancels, without a common factor.
    fn cancel(&self, var: Var, other: &Self, grounds: &mut Grounds) -> Self {
        let [own, theirs] = [self, other].map(|face| face.sum.coefficient(var).expect("the variable occurs"));
        let factor = if theirs.is_negative() { own.clone() } else { -own };
        let mut face = self.combine(&theirs.abs(), &factor, other, grounds);
        let content = Int::gcd_of(face.sum.summands.iter().map(|summand| &summand.1));
        if content > Int::ONE {
            face.sum.summands.iter_mut().for_each(|summand| summand.1 = summand.1.div_euclid(&content));
            face.least = face.least.scaled(&Int::ONE, &content);
        }
        face
    }

    /// What it says, given that all its variables are integers.
    fn into_constraint(self) -> Constraint {
        let bound = |value| Bound { value, reason: self.reason };
        let bounds = [Some(bound(self.least.ceiling())), self.is_equality.then(|| bound(self.least.floor()))];
        Constraint { sum: self.sum, bounds }
    }
}

/// Decides the bounds of `component`, which has real unknowns. A solution has a value for each of its unknowns.
pub(super) fn decide(
    simplex: &Simplex,
    component: &Component,
    allowance: usize,
    attempt: &mut Attempt,
) -> Result<Verdict<Number>> {
    let deadline = attempt.budget.effort().saturating_add(allowance.saturating_mul(MIXED_ALLOWANCES));
    let is_real: Vec<bool> = component.unknowns.iter().map(|&var| !simplex.is_integer(var)).collect();
    let (whole, mixed): (Vec<_>, Vec<_>) = component.sums.iter().partition(|(_, var)| simplex.is_integer(*var));
    let mut constraints: Vec<_> =
        whole.into_iter().map(|(sum, var)| Constraint::of_bounds(sum.clone(), simplex, *var)).collect();
    let mut shadow = Shadow { faces: Vec::new(), occurrences: vec![Vec::new(); is_real.len()] };
    for (sum, var) in &mixed {
        match [Side::Lower, Side::Upper].map(|side| Face::of_bound(sum, simplex, *var, side)) {
            [Some(lower), Some(upper)] if simplex.is_fixed(*var) => {
                let reason = attempt.grounds.join([lower.reason, upper.reason]);
                shadow.add(Face { is_equality: true, reason, ..lower });
            }
            faces => faces.into_iter().flatten().for_each(|face| shadow.add(face)),
        }
    }
    shadow.project(&is_real, attempt)?;
    let faces = shadow.faces.into_iter().flatten().filter(|face| face.sum.variables().all(|var| !is_real[var.index()]));
    constraints.extend(faces.map(Face::into_constraint));

    let mut fibre = Fibre::new(simplex, component, &mixed);
    loop {
        let point = match attempt.decide(System::new(is_real.len(), constraints.clone()), allowance)? {
            Verdict::Solved(point) => point,
            Verdict::Refuted(reason) => return Ok(Verdict::Refuted(reason)),
            Verdict::Open => return Ok(Verdict::Open),
        };
        match fibre.cut_off(point, attempt)? {
            None => return Ok(Verdict::Solved(fibre.values())),
            Some(_) if attempt.budget.effort() > deadline => return Ok(Verdict::Open),
            Some(face) => constraints.push(face.into_constraint()),
        }
    }
}

/// Faces from which reals are being eliminated.
struct Shadow {
    faces: Vec<Option<Face>>,
    /// By variable, the places of the faces that have it, and of some that are gone.
    occurrences: Vec<Vec<usize>>,
}

impl Shadow {
    fn add(&mut self, face: Face) {
        face.sum.variables().for_each(|var| self.occurrences[var.index()].push(self.faces.len()));
        self.faces.push(Some(face));
    }

    /// Eliminates the reals that equalities define, and then those that add few faces, until there is none.
    fn project(&mut self, is_real: &[bool], attempt: &mut Attempt) -> Result<()> {
        let mut reals: Vec<Var> = (0..is_real.len()).filter(|&index| is_real[index]).map(Var::from_index).collect();
        let mut may_pair = false;
        loop {
            let mut remaining = Vec::new();
            for &var in &reals {
                if !self.eliminate(var, may_pair, attempt)? {
                    remaining.push(var);
                }
            }
            if may_pair && remaining.len() == reals.len() {
                return Ok(());
            }
            (reals, may_pair) = (remaining, true);
        }
    }

    /// Eliminates `var` by an equality, or if it `may_pair` its bounds and they are few. Returns whether it did.
    fn eliminate(&mut self, var: Var, may_pair: bool, attempt: &mut Attempt) -> Result<bool> {
        let places = &mut self.occurrences[var.index()];
        attempt.budget.charge(1 + places.len() / 8)?;
        places.retain(|&place| self.faces[place].is_some());
        let faces: Vec<&Face> = places.iter().filter_map(|&place| self.faces[place].as_ref()).collect();
        let pairs: Vec<(&Face, &Face)> =
            match faces.iter().filter(|f| f.is_equality).min_by_key(|f| f.sum.summands.len()) {
                Some(&equality) => {
                    faces.iter().filter(|&&face| !std::ptr::eq(face, equality)).map(|&face| (face, equality)).collect()
                }
                None => {
                    let (lower, upper): (Vec<&Face>, Vec<_>) =
                        faces.iter().partition(|face| face.sum.coefficient(var).is_some_and(Int::is_positive));
                    if !may_pair || lower.len() * upper.len() > faces.len() + MOST_ADDED_FACES {
                        return Ok(false);
                    }
                    lower.iter().flat_map(|&lower| upper.iter().map(move |&upper| (lower, upper))).collect()
                }
            };
        let mut combined = Vec::new();
        for (face, other) in pairs {
            let words = face.sum.summands.iter().chain(&other.sum.summands).map(|summand| 1 + summand.1.extra_words());
            attempt.budget.charge(1 + words.sum::<usize>() / 8)?;
            combined.push(face.cancel(var, other, &mut attempt.grounds));
        }
        places.drain(..).for_each(|place| self.faces[place] = None);
        combined.into_iter().for_each(|face| self.add(face));
        Ok(true)
    }
}

/// The bounds that have reals, on a simplex of their own, to be tried at one integer point after another.
struct Fibre {
    simplex: Simplex,
    unknowns: usize,
}

impl Fibre {
    fn new(outer: &Simplex, component: &Component, mixed: &[&(Affine, Var)]) -> Self {
        let mut simplex = Simplex::default();
        component.unknowns.iter().for_each(|&var| _ = simplex.add_unknown(outer.is_integer(var)));
        simplex.jump(
            component.unknowns.iter().enumerate().map(|(place, &var)| (Var::from_index(place), outer.value(var))),
        );
        for (sum, var) in mixed {
            let copy = match sum.summands[..] {
                [(unknown, _)] => unknown,
                _ => simplex.add_row(sum.summands.iter().cloned()),
            };
            for side in [Side::Lower, Side::Upper] {
                if let Some(bound) = outer.bound(*var, side) {
                    simplex.tighten(copy, side, bound.value.clone(), bound.reason);
                }
            }
        }
        Self { simplex, unknowns: component.unknowns.len() }
    }

    /// A face of the shadow that the integers of `point` break, unless there are reals to go with them.
    fn cut_off(&mut self, point: Vec<Int>, attempt: &mut Attempt) -> Result<Option<Face>> {
        let simplex = &mut self.simplex;
        attempt.budget.charge(1 + point.len() / 4)?;
        simplex.push();
        for (var, value) in (0..).map(Var::from_index).zip(point) {
            if simplex.is_integer(var) {
                // These bounds stay out of the face, so their reason is never read.
                simplex.tighten(var, Side::Lower, value.clone().into(), 0);
                simplex.tighten(var, Side::Upper, value.into(), 0);
            }
        }
        let face = simplex.refutation(attempt.budget)?.map(|multipliers| {
            let (mut summands, mut least, mut reasons) = (Vec::new(), Number::ZERO, Vec::new());
            for (var, side, multiplier) in multipliers.into_iter().filter(|entry| !simplex.is_integer(entry.0)) {
                let face = Face::of_bound(&Affine::of(simplex, var), simplex, var, side).expect("the bound is blamed");
                summands.extend(face.sum.times(&multiplier).summands);
                least.add_scaled(&face.least, &multiplier, &Int::ONE);
                reasons.push(face.reason);
            }
            let sum = Affine::new(summands.into(), Int::ZERO);
            Face { sum, least, is_equality: false, reason: attempt.grounds.join(reasons) }
        });
        simplex.pop();
        Ok(face)
    }

    fn values(&self) -> Vec<Number> {
        (0..self.unknowns).map(|index| self.simplex.value(Var::from_index(index))).collect()
    }
}
