//! A change of variables after which the last ones cross the polytope where it is thinnest (Lenstra 1983).
//!
//! Each variable is a column of coefficients, with each constraint scaled by the inverse of its width. The columns are
//! reduced by the method of Lenstra, Lenstra and Lovasz. Floating point only chooses the steps. They are carried out
//! exactly and each is unimodular, so rounding errors can cost speed but never a solution.

use super::Attempt;
use super::system::{Constraint, System};
use crate::error::Result;
use crate::num::Int;
use crate::simplex::Var;
use crate::smt::affine::Affine;
use crate::smt::tuning::{EXCHANGE_BELOW, LARGEST_DIMENSION, OPEN_WIDTH, VARIABLE_WIDTH};

/// A basis, with the orthogonalization of its first columns.
struct Basis {
    /// For each new variable, its coefficient in each constraint and then in each old variable.
    columns: Vec<Vec<Int>>,
    weights: Vec<f64>,
    /// For each column, its weighted part that is orthogonal to the earlier ones, and the square of its length.
    orthogonal: Vec<(Vec<f64>, f64)>,
}

/// Changes the variables of a simplified system, as far as the allowance lets it.
pub(super) fn reduce(system: &mut System, attempt: &Attempt) -> Result<()> {
    let support = system.support();
    if !(2..=LARGEST_DIMENSION).contains(&support.len()) {
        return Ok(());
    }
    let mut basis = Basis::new(&system.constraints, &support);
    let mut current = 0;
    while current < support.len() && !attempt.is_spent() {
        attempt.budget.charge(1 + current * basis.weights.len() / 512)?;
        current = basis.step(current);
    }
    let row = |index: usize| {
        let coefficients = basis.columns.iter().map(|column| column[index].clone());
        Affine::new(support.iter().copied().zip(coefficients).collect(), Int::ZERO)
    };
    system.constraints.iter_mut().enumerate().for_each(|(index, constraint)| constraint.sum = row(index));
    system.record(support.iter().copied().zip((system.constraints.len()..).map(row)).collect());
    Ok(())
}

impl Basis {
    fn new(constraints: &[Constraint], support: &[Var]) -> Self {
        let column = |&var: &Var| {
            let coefficients = constraints.iter().map(|c| c.sum.coefficient(var).cloned().unwrap_or_default());
            coefficients.chain(support.iter().map(|&other| i64::from(other == var).into())).collect()
        };
        let widths: Vec<_> = constraints.iter().map(|c| c.width().map(|width| approximate(&width) + 1.0)).collect();
        let open = OPEN_WIDTH * widths.iter().flatten().fold(1.0, |widest: f64, &width| widest.max(width));
        let widths =
            widths.iter().map(|width| width.unwrap_or(open)).chain(support.iter().map(|_| VARIABLE_WIDTH * open));
        Self {
            columns: support.iter().map(column).collect(),
            weights: widths.map(f64::recip).collect(),
            orthogonal: Vec::new(),
        }
    }

    /// Works on the first column that is not known to be reduced, and returns the one that is so afterwards.
    fn step(&mut self, current: usize) -> usize {
        self.orthogonal.truncate(current);
        let mut vector: Vec<f64> =
            self.columns[current].iter().zip(&self.weights).map(|(a, w)| approximate(a) * w).collect();
        let mut overlap = 0.0;
        for (earlier, (direction, square)) in self.orthogonal.iter().enumerate().rev() {
            let mut share = dot(&vector, direction) / square;
            if share.abs() > 0.51 {
                let (before, after) = self.columns.split_at_mut(current);
                let multiple = Int::from(share.round() as i64);
                for (((entry, other), real), weight) in
                    after[0].iter_mut().zip(&before[earlier]).zip(&mut vector).zip(&self.weights)
                {
                    if !other.is_zero() {
                        *entry -= other * &multiple;
                        *real = approximate(entry) * weight;
                    }
                }
                if share.abs() > 1e9 {
                    return current;
                }
                share -= share.round();
            }
            if earlier + 1 == current {
                overlap = share * share * square;
            }
        }
        for (direction, square) in &self.orthogonal {
            let share = dot(&vector, direction) / square;
            vector.iter_mut().zip(direction).for_each(|(entry, along)| *entry -= share * along);
        }
        let square = dot(&vector, &vector);
        if self.orthogonal.last().is_some_and(|previous| square + overlap < EXCHANGE_BELOW * previous.1) {
            self.columns.swap(current - 1, current);
            return current - 1;
        }
        self.orthogonal.push((vector, square));
        current + 1
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[inline]
fn approximate(value: &Int) -> f64 {
    value.to_i64().map_or_else(|| value.to_string().parse().unwrap_or(f64::NAN), |small| small as f64)
}
