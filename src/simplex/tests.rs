//! Random sessions, checked by evaluation and by Fourier-Motzkin elimination.

use super::*;
use crate::budget::Budget;

const UNKNOWNS: usize = 3;

/// The coefficients of the unknowns and then a constant, of a sum that is at least zero.
type Inequality = [i128; UNKNOWNS + 1];

fn is_feasible(mut system: Vec<Inequality>) -> bool {
    for x in 0..UNKNOWNS {
        let mut next: Vec<Inequality> = system.iter().filter(|row| row[x] == 0).copied().collect();
        for lower in system.iter().filter(|row| row[x] > 0) {
            let uppers = system.iter().filter(|row| row[x] < 0);
            next.extend(uppers.map(|upper| std::array::from_fn(|i| lower[i] * -upper[x] + upper[i] * lower[x])));
        }
        system = next;
    }
    system.iter().all(|row| row[UNKNOWNS] >= 0)
}

fn holds(simplex: &Simplex, inequality: &Inequality) -> bool {
    let mut total = Rational::from(Int::from(inequality[UNKNOWNS] as i64));
    for (x, &coefficient) in inequality[..UNKNOWNS].iter().enumerate() {
        total.add_scaled(&simplex.value(Var::from_index(x)), &Int::from(coefficient as i64), &Int::ONE);
    }
    !total.numerator().is_negative()
}

fn tighten_at_random(simplex: &mut Simplex, random: &mut fastrand::Rng, asserted: &mut Vec<Inequality>) {
    if random.bool() {
        let sum = (0..UNKNOWNS).map(|x| (Var::from_index(x), Int::from(random.i64(-3..=3))));
        let sum: Vec<_> = sum.filter(|(_, coefficient)| !coefficient.is_zero()).collect();
        if !sum.is_empty() {
            simplex.add_row(sum);
        }
    }
    let var = Var::from_index(random.usize(..simplex.variable_count()));
    let (side, sign) = if random.bool() { (Side::Lower, 1) } else { (Side::Upper, -1) };
    let value = random.i64(-6..=6);
    let mut inequality = [0, 0, 0, -sign * i128::from(value)];
    let itself = [(var, Int::ONE)];
    for (x, coefficient) in if var.index() < UNKNOWNS { &itself } else { simplex.definition(var) } {
        inequality[x.index()] = sign * i128::from(coefficient.to_i64().unwrap());
    }
    simplex.tighten(var, side, value.into(), asserted.len() as Reason);
    asserted.push(inequality);
}

#[test]
fn solutions_satisfy_the_bounds_and_conflicts_are_infeasible() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut verdicts = [0; 2];
    for _ in 0..200 {
        let mut simplex = Simplex::default();
        (0..UNKNOWNS).for_each(|_| _ = simplex.add_variable());
        let (mut asserted, mut scopes) = (Vec::new(), Vec::new());
        for _ in 0..200 {
            scopes.push((asserted.len(), simplex.variable_count()));
            simplex.push();
            (0..random.usize(1..4)).for_each(|_| tighten_at_random(&mut simplex, &mut random, &mut asserted));
            let feasible = simplex.check(&Budget::default()).unwrap();
            verdicts[usize::from(feasible)] += 1;
            if feasible {
                assert!(asserted.iter().all(|inequality| holds(&simplex, inequality)));
                continue;
            }
            assert!(!is_feasible(simplex.conflict().iter().map(|&reason| asserted[reason as usize]).collect()));
            for (bounds, variables) in scopes.split_off(random.usize(..scopes.len())).into_iter().rev() {
                simplex.pop();
                asserted.truncate(bounds);
                if random.u8(..4) == 0 {
                    simplex.truncate(variables);
                }
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 1000));
}
