//! Rounding, then branch and cut, on a simplex of the system's own.

use super::cuts::gomory;
use super::system::{Constraint, System};
use super::{Attempt, Verdict};
use crate::budget::deep;
use crate::error::Result;
use crate::num::Int;
use crate::simplex::{Reason, Side, Simplex, Var};
use crate::smt::tuning::{LARGEST_CUT_COEFFICIENT, MOST_CUTS};

/// The reason of the branch at depth 0. The deeper ones follow it. No bound of a system has such a reason.
const FIRST_BRANCH: Reason = 1 << 30;

/// How the search below some branch ended.
enum Outcome {
    /// The simplex holds an integer solution.
    Solved,
    /// These bounds have no integer solution.
    Refuted(Vec<Reason>),
    Open,
}

struct Tree<'a, 'b> {
    simplex: Simplex,
    /// The variables that occur, in order.
    support: Vec<Var>,
    attempt: &'a mut Attempt<'b>,
}

/// Looks for a solution of a simplified system. It need not end on an unbounded one, but for the allowance.
pub(super) fn search(system: &System, attempt: &mut Attempt) -> Result<Verdict> {
    let mut tree = Tree { simplex: Simplex::default(), support: system.support(), attempt };
    (0..system.variables).for_each(|_| _ = tree.simplex.add_unknown(true));
    let rows: Vec<(Var, Constraint)> = system.constraints.iter().map(|c| tree.add(c.clone())).collect();
    if !tree.holds_a_cube(&rows)? {
        tree.cut()?;
        match tree.explore(0)? {
            Outcome::Solved => {}
            Outcome::Refuted(reasons) => return Ok(Verdict::Refuted(tree.attempt.grounds.join(reasons))),
            Outcome::Open => return Ok(Verdict::Open),
        }
    }
    let point = (0..system.variables).map(|index| tree.simplex.value(Var::from_index(index)).round());
    Ok(Verdict::Solved(system.restore(point.collect())))
}

impl Tree<'_, '_> {
    /// Asserts a constraint that has a variable. Returns the variable of its sum, and its normal form.
    fn add(&mut self, mut constraint: Constraint) -> (Var, Constraint) {
        constraint.normalize();
        let var = match constraint.sum.summands[..] {
            [(unknown, _)] => unknown,
            _ => self.simplex.add_row(constraint.sum.summands.iter().cloned()),
        };
        constraint
            .sides()
            .for_each(|(side, bound)| _ = self.simplex.tighten(var, side, bound.value.clone().into(), bound.reason));
        (var, constraint)
    }

    /// Whether the polytope holds a unit cube. Its centre, which the simplex is left at, then rounds to a solution
    /// (Bromberger and Weidenbach 2016).
    fn holds_a_cube(&mut self, rows: &[(Var, Constraint)]) -> Result<bool> {
        self.simplex.push();
        for (var, constraint) in rows {
            let norm = constraint.sum.summands.iter().fold(Int::ZERO, |norm, summand| norm + summand.1.abs());
            let margin = norm.div_euclid(&2.into());
            for (side, bound) in constraint.sides() {
                let value = if side == Side::Lower { &bound.value + &margin } else { &bound.value - &margin };
                self.simplex.tighten(*var, side, value.into(), bound.reason);
            }
        }
        let holds = self.simplex.check(self.attempt.budget)?;
        self.simplex.pop();
        Ok(holds)
    }

    fn cut(&mut self) -> Result<()> {
        for _ in 0..MOST_CUTS {
            if !self.simplex.check(self.attempt.budget)? {
                break;
            }
            let mut cuts = self.support.iter().rev().filter_map(|&var| gomory(&self.simplex, var));
            let small = cuts.find(|cut| {
                let content = Int::gcd_of(cut.sum.summands.iter().map(|summand| &summand.1));
                !content.is_zero()
                    && cut.sum.summands.iter().all(|summand| summand.1.abs() <= &content * LARGEST_CUT_COEFFICIENT)
            });
            let Some(cut) = small else { break };
            let reason = self.attempt.grounds.join(cut.reasons);
            self.add(Constraint::nonnegative(cut.sum, reason));
        }
        Ok(())
    }

    /// Branches on the last variable that is fractional, nearer side first.
    fn explore(&mut self, depth: Reason) -> Result<Outcome> {
        self.attempt.budget.charge(1)?;
        if !self.simplex.check(self.attempt.budget)? {
            return Ok(Outcome::Refuted(self.simplex.conflict().to_vec()));
        }
        let mut values = self.support.iter().rev().map(|&var| (var, self.simplex.value(var)));
        let Some((var, value)) = values.find(|(_, value)| value.to_int().is_none()) else { return Ok(Outcome::Solved) };
        if self.attempt.is_spent() {
            return Ok(Outcome::Open);
        }
        let mut sides = [(Side::Upper, value.floor()), (Side::Lower, value.floor() + 1)];
        if value.round() != value.floor() {
            sides.reverse();
        }
        let (branch, mut reasons) = (FIRST_BRANCH + depth, Vec::new());
        for (side, bound) in sides {
            self.simplex.push();
            self.simplex.tighten(var, side, bound.into(), branch);
            let outcome = deep(|| self.explore(depth + 1))?;
            self.simplex.pop();
            match outcome {
                Outcome::Refuted(part) if part.contains(&branch) => reasons.extend(part),
                outcome => return Ok(outcome),
            }
        }
        reasons.retain(|&reason| reason != branch);
        reasons.sort_unstable();
        reasons.dedup();
        Ok(Outcome::Refuted(reasons))
    }
}
