//! Moving from one solution to another, without a pivot.

use smallvec::SmallVec;

use super::{Number, Side, Simplex, Var};
use crate::num::Int;

/// The steps that a non-basic variable can take while the bounds hold and integers stay integers.
pub struct Freedom {
    /// The variable itself and then those that follow it, each with the grains that one step adds to it.
    pub speeds: SmallVec<[(Var, Int); 4]>,
    /// By side, the most steps down and up.
    pub room: [Option<Int>; 2],
    /// Whether the grain is delta and not 1. It is if only reals move, so that a narrow interval has room.
    is_fine: bool,
}

impl Freedom {
    pub fn grain(&self) -> Number {
        if self.is_fine { Number::DELTA } else { Number::ONE }
    }

    /// How many grains make up `amount`, unless no number of them reaches that far.
    pub fn grains(&self, amount: &Number) -> Option<Number> {
        if self.is_fine { amount.in_deltas() } else { Some(amount.clone()) }
    }
}

impl Simplex {
    /// Gives unknowns new values, which together with the others satisfy the bounds.
    pub fn jump(&mut self, point: impl IntoIterator<Item = (Var, Number)>) {
        point.into_iter().for_each(|(var, value)| self.variables[var.index()].value = value);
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
        if column.clone().any(|cell| self.is_fixed(cell.basic)) {
            return None;
        }
        let unit = column.clone().fold(Int::ONE, |unit, cell| match &self.tableau.row(cell.basic).scale {
            scale if scale.is_one() => unit,
            scale => unit.lcm(&scale.div_euclid(&scale.gcd(self.tableau.coefficient(cell)))),
        });
        let speed = |cell| (self.tableau.coefficient(cell) * &unit).div_euclid(&self.tableau.row(cell.basic).scale);
        let followers = column.map(|cell| (cell.basic, speed(cell)));
        let speeds: SmallVec<_> = [(lever, unit.clone())].into_iter().chain(followers).collect();
        let is_fine = speeds.iter().all(|(var, _)| !self.is_integer(*var));
        let mut freedom = Freedom { speeds, room: [None, None], is_fine };
        for (var, speed) in &freedom.speeds {
            for side in [Side::Lower, Side::Upper] {
                let Some(bound) = self.bound(*var, side) else { continue };
                let value = &self.variables[var.index()].value;
                let gap = if side == Side::Lower { value - &bound.value } else { &bound.value - value };
                let Some(grains) = freedom.grains(&gap) else { continue };
                let steps = grains.floor().div_euclid(&speed.abs());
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
        let distance = freedom.grain().scaled(&steps.into(), &Int::ONE);
        for (var, speed) in &freedom.speeds {
            self.variables[var.index()].value.add_scaled(&distance, speed, &Int::ONE);
        }
    }
}
