//! Moving from one solution to another, without a pivot.

use smallvec::SmallVec;

use super::{Side, Simplex, Var};
use crate::num::{Int, Rational};

/// The steps that a non-basic variable can take while the bounds hold and integers stay integers.
pub struct Freedom {
    /// The variable itself and then those that follow it, each with what one step adds to it.
    pub speeds: SmallVec<[(Var, Int); 4]>,
    /// By side, the most steps down and up.
    pub room: [Option<Int>; 2],
}

impl Simplex {
    /// Gives unknowns new values, which together with the others satisfy the bounds.
    pub fn jump(&mut self, point: impl IntoIterator<Item = (Var, Int)>) {
        point.into_iter().for_each(|(var, value)| self.variables[var.index()].value = value.into());
        for var in self.all() {
            if !self.variables[var.index()].dormant && !self.definition(var).is_empty() {
                self.variables[var.index()].value = self.evaluate(var);
            }
        }
    }

    /// The non-basic variables that are not fixed and that the value of `unknown` depends on.
    pub fn levers(&self, unknown: Var) -> impl Iterator<Item = Var> {
        let entries = self.row(unknown).map(|row| row.entries.iter().map(|entry| entry.var));
        let itself = entries.is_none().then_some(unknown);
        entries.into_iter().flatten().chain(itself).filter(|&lever| !self.is_fixed(lever))
    }

    /// How the non-basic `lever` can move, unless it cannot.
    pub fn freedom(&self, lever: Var) -> Option<Freedom> {
        let column = self.tableau.column(lever);
        if column.iter().any(|cell| self.is_fixed(cell.basic)) {
            return None;
        }
        let unit = column.iter().fold(Int::ONE, |unit, &cell| match &self.tableau.row(cell.basic).scale {
            scale if scale.is_one() => unit,
            scale => unit.lcm(&scale.div_euclid(&scale.gcd(self.tableau.coefficient(cell)))),
        });
        let speed = |cell| (self.tableau.coefficient(cell) * &unit).div_euclid(&self.tableau.row(cell.basic).scale);
        let followers = column.iter().map(|&cell| (cell.basic, speed(cell)));
        let mut freedom =
            Freedom { speeds: [(lever, unit.clone())].into_iter().chain(followers).collect(), room: [None, None] };
        for (var, speed) in &freedom.speeds {
            for side in [Side::Lower, Side::Upper] {
                let Some(bound) = self.bound(*var, side) else { continue };
                let gap = self.variables[var.index()].value.distance_to(&bound.value);
                let steps = gap.numerator().abs().div_euclid(&(gap.denominator() * speed.abs()));
                let room = &mut freedom.room[side.times(speed) as usize];
                if room.as_ref().is_none_or(|room| steps < *room) {
                    *room = Some(steps);
                }
            }
        }
        (freedom.room != [Some(Int::ZERO), Some(Int::ZERO)]).then_some(freedom)
    }

    /// Takes `steps` steps, for which `freedom` has room.
    pub fn advance(&mut self, freedom: &Freedom, steps: i64) {
        for (var, speed) in &freedom.speeds {
            self.variables[var.index()].value.add_scaled(&Rational::from(Int::from(steps)), speed, &Int::ONE);
        }
    }
}
