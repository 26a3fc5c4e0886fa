//! Gomory's mixed-integer cuts, for a tableau in which every variable is an integer.
//!
//! Write a row as `s * x = v + sum of c * t`, where each `t >= 0` is the distance of a variable from the bound at which
//! it stands. Modulo `s`, the sum must make up `r = -v`, upwards or downwards. With `d = c mod s`, that takes
//! `sum of min(d / r, (s - d) / (s - r)) * t >= 1`, which the present solution, where each `t` is 0, breaks.

use crate::num::Int;
use crate::simplex::{Reason, Side, Simplex, Var};
use crate::smt::affine::{Affine, Summands};

/// A sum of unknowns that is at least zero, given some bounds.
pub struct Cut {
    pub sum: Affine,
    pub reasons: Vec<Reason>,
}

/// The cut from the row of `basic`, if its value is fractional and the variables to blame are at bounds.
pub fn gomory(simplex: &Simplex, basic: Var) -> Option<Cut> {
    let (row, value) = (simplex.row(basic)?, simplex.value(basic));
    let scale = &row.scale;
    let missing = (-value.scaled(scale, &Int::ONE).to_int()?).rem_euclid(scale);
    if missing.is_zero() {
        return None;
    }
    let (mut summands, mut constant, mut reasons) = (Summands::new(), -(&missing * (scale - &missing)), Vec::new());
    for entry in &row.entries {
        let position = simplex.value(entry.var).to_int()?;
        if scale.divides(&entry.coefficient) {
            continue;
        }
        let stands_at =
            |side| Some((side, simplex.bound(entry.var, side).filter(|bound| bound.value == position.clone().into())?));
        let (side, bound) = stands_at(Side::Lower).or_else(|| stands_at(Side::Upper))?;
        let sign = if side == Side::Lower { Int::ONE } else { Int::MINUS_ONE };
        let residue = (&entry.coefficient * &sign).rem_euclid(scale);
        let weight = (&residue * (scale - &missing)).min((scale - &residue) * &missing) * sign;
        constant -= &weight * position;
        match simplex.definition(entry.var) {
            [] => summands.push((entry.var, weight)),
            sum => summands.extend(sum.iter().map(|(unknown, coefficient)| (*unknown, coefficient * &weight))),
        }
        reasons.push(bound.reason);
    }
    Some(Cut { sum: Affine::new(summands, constant), reasons })
}
