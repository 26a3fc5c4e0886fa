//! Moving from one solution to another.

use smallvec::SmallVec;

use super::{Side, Simplex, Var};
use crate::num::{Int, Rational};

/// The steps that a non-basic variable can take: `unit` times any integer within `limits`.
struct Freedom {
    unit: Int,
    limits: [Option<Int>; 2],
}

impl Simplex {
    /// Gives unknowns new values, which together with the others satisfy the bounds.
    pub fn jump(&mut self, point: impl IntoIterator<Item = (Var, Int)>) {
        point.into_iter().for_each(|(var, value)| self.variables[var.index()].value = value.into());
        for var in (0..self.variables.len()).map(Var::from_index) {
            if !self.variables[var.index()].dormant && !self.definition(var).is_empty() {
                self.variables[var.index()].value = self.evaluate(var);
            }
        }
    }

    /// Tries to change the value of `var` by a random step of at most `reach` units, without a pivot.
    /// The bounds still hold afterwards, and integers are still integers. Returns whether anything moved.
    pub fn nudge(&mut self, var: Var, reach: i64, random: &mut fastrand::Rng) -> bool {
        if self.is_fixed(var) {
            return false;
        }
        if self.variables[var.index()].dormant {
            let mut unknowns: SmallVec<[Var; 4]> = self.definition(var).iter().map(|summand| summand.0).collect();
            random.shuffle(&mut unknowns);
            return unknowns.into_iter().any(|unknown| self.nudge(unknown, reach, random));
        }
        if let Some(row) = self.row(var) {
            let mut levers: SmallVec<[Var; 4]> = row.entries.iter().map(|entry| entry.var).collect();
            random.shuffle(&mut levers);
            return levers.into_iter().any(|lever| self.nudge(lever, reach, random));
        }
        let Freedom { unit, limits } = self.freedom(var);
        let clamp = |limit: Int| limit.clamp((-reach).into(), reach.into()).to_i64();
        let [low, high] = limits.map(|limit| limit.and_then(clamp));
        let (low, high) = (low.unwrap_or(-reach), high.unwrap_or(reach));
        if low >= high {
            return false;
        }
        let step = random.i64(low..high);
        self.shift(var, &(unit * (step + i64::from(step >= 0))).into(), 0);
        true
    }

    fn freedom(&self, var: Var) -> Freedom {
        let rate =
            |&cell| Rational::new(self.tableau.coefficient(cell).clone(), self.tableau.row(cell.basic).scale.clone());
        let mut followers: SmallVec<[(Var, Rational); 8]> = SmallVec::new();
        followers.push((var, Int::ONE.into()));
        followers.extend(self.tableau.column(var).iter().map(|cell| (cell.basic, rate(cell))));
        let unit = followers.iter().fold(Int::ONE, |unit, (_, rate)| unit.lcm(rate.denominator()));
        let mut limits: [Option<Int>; 2] = [None, None];
        for (follower, rate) in followers {
            let speed = rate.numerator() * unit.div_euclid(rate.denominator());
            for side in [Side::Lower, Side::Upper] {
                let Some(bound) = self.bound(follower, side) else { continue };
                let room = self.variables[follower.index()].value.distance_to(&bound.value);
                let steps = room.numerator().abs().div_euclid(&(room.denominator() * speed.abs()));
                let limit = &mut limits[side.times(&speed) as usize];
                if limit.as_ref().is_none_or(|limit| steps < *limit) {
                    *limit = Some(steps);
                }
            }
        }
        let [down, up] = limits;
        Freedom { unit, limits: [down.map(|steps| -steps), up] }
    }
}
