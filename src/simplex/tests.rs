//! Random sessions, checked by evaluation and by Fourier-Motzkin elimination.

use super::*;
use crate::budget::Budget;

const UNKNOWNS: usize = 3;

/// The coefficients of the unknowns, a constant and a multiple of delta, of a sum that is at least zero.
type Inequality = [i128; UNKNOWNS + 2];

fn is_feasible(mut system: Vec<Inequality>) -> bool {
    for x in 0..UNKNOWNS {
        let mut next: Vec<Inequality> = system.iter().filter(|row| row[x] == 0).copied().collect();
        for lower in system.iter().filter(|row| row[x] > 0) {
            let uppers = system.iter().filter(|row| row[x] < 0);
            next.extend(uppers.map(|upper| std::array::from_fn(|i| lower[i] * -upper[x] + upper[i] * lower[x])));
        }
        system = next;
    }
    system.iter().all(|row| (row[UNKNOWNS], row[UNKNOWNS + 1]) >= (0, 0))
}

fn holds(simplex: &Simplex, inequality: &Inequality) -> bool {
    let mut total = Number::from(inequality[UNKNOWNS] as i64);
    total.add_scaled(&Number::DELTA, &Int::from(inequality[UNKNOWNS + 1] as i64), &Int::ONE);
    for (x, &coefficient) in inequality[..UNKNOWNS].iter().enumerate() {
        total.add_scaled(&simplex.value(Var::from_index(x)), &Int::from(coefficient as i64), &Int::ONE);
    }
    total >= Number::ZERO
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
    let (value, is_strict) = (random.i64(-6..=6), random.bool());
    let mut inequality = [0, 0, 0, -sign * i128::from(value), -i128::from(is_strict)];
    let itself = [(var, Int::ONE)];
    for (x, coefficient) in if var.index() < UNKNOWNS { &itself } else { simplex.definition(var) } {
        inequality[x.index()] = sign * i128::from(coefficient.to_i64().unwrap());
    }
    let mut value = Number::from(value);
    value.add_scaled(&Number::DELTA, &Int::from(sign as i64 * i64::from(is_strict)), &Int::ONE);
    simplex.tighten(var, side, value, asserted.len() as Reason);
    asserted.push(inequality);
}

#[test]
fn solutions_satisfy_the_bounds_and_conflicts_are_infeasible() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut verdicts = [0; 2];
    for _ in 0..200 {
        let mut simplex = Simplex::default();
        (0..UNKNOWNS).for_each(|_| _ = simplex.add_unknown(false));
        let (mut asserted, mut scopes) = (Vec::new(), Vec::new());
        for _ in 0..200 {
            scopes.push((asserted.len(), simplex.variable_count()));
            simplex.push();
            (0..random.usize(1..4)).for_each(|_| tighten_at_random(&mut simplex, &mut random, &mut asserted));
            let eliminates = !simplex.is_crossed() && random.u8(..4) == 0;
            let check = if eliminates { Simplex::check_by_elimination } else { Simplex::check };
            let feasible = check(&mut simplex, &Budget::default()).unwrap();
            verdicts[usize::from(feasible)] += 1;
            assert!(simplex.is_well_formed());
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

/// Whether the bounds `x - y <= length` on `count` unknowns have a solution, by Bellman and Ford's plain method.
fn has_no_negative_cycle(count: usize, bounds: &[(usize, usize, i64)]) -> bool {
    let mut distances = vec![0; count];
    for &(x, y, length) in bounds.iter().cycle().take(count * bounds.len()) {
        distances[x] = distances[x].min(distances[y] + length);
    }
    bounds.iter().all(|&(x, y, length)| distances[x] - distances[y] <= length)
}

#[test]
fn the_graph_decides_bounds_on_differences() {
    let (mut random, budget, mut verdicts) = (fastrand::Rng::with_seed(2), Budget::default(), [0; 2]);
    for _ in 0..1000 {
        // The last unknown of a bound stands for 0.
        let (mut simplex, zero, mut bounds) = (Simplex::default(), random.usize(2..12), Vec::new());
        (0..zero).for_each(|_| _ = simplex.add_unknown(false));
        for reason in 0..random.u32(1..30) {
            let (x, length) = (random.usize(..zero), random.i64(-3..9));
            let y = (x + random.usize(1..=zero)) % (zero + 1);
            let difference = [(Var::from_index(x), Int::ONE), (Var::from_index(y), Int::MINUS_ONE)];
            let var = if y == zero { Var::from_index(x) } else { simplex.add_row(difference) };
            let (side, value, bound) = if random.bool() {
                (Side::Upper, length, (x, y, length))
            } else {
                (Side::Lower, -length, (y, x, length))
            };
            simplex.tighten(var, side, value.into(), reason);
            bounds.push(bound);
            if random.u8(..8) == 0 {
                simplex.check(&budget).unwrap();
            }
        }
        let feasible = !simplex.is_crossed() && simplex.solve_differences(&budget).unwrap();
        verdicts[usize::from(feasible)] += 1;
        assert!(simplex.is_well_formed());
        if feasible {
            assert!(simplex.all().all(|var| simplex.broken_side(var).is_none()));
        } else {
            let blamed: Vec<_> = simplex.conflict().iter().map(|&reason| bounds[reason as usize]).collect();
            assert!(!has_no_negative_cycle(zero + 1, &blamed));
        }
    }
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
}

#[test]
fn a_chain_takes_linear_effort_in_any_order() {
    const LENGTH: usize = 5000;
    let mut links: Vec<_> = (0..LENGTH).collect();
    for order in 0..3 {
        let (mut simplex, budget) = (Simplex::default(), Budget::default());
        (0..=LENGTH).for_each(|_| _ = simplex.add_unknown(false));
        let mut bound = |x, y, length: i64| {
            let var = simplex.add_row([(Var::from_index(x), Int::ONE), (Var::from_index(y), Int::MINUS_ONE)]);
            simplex.tighten(var, Side::Upper, length.into(), x as Reason);
        };
        links.iter().for_each(|&link| bound(link, link + 1, -1));
        bound(LENGTH, 0, LENGTH as i64 - order % 2);
        assert_eq!(simplex.check(&budget).unwrap(), order % 2 == 0);
        assert!(budget.effort() < 50 * LENGTH, "{}", budget.effort());
        if order == 0 { links.reverse() } else { fastrand::Rng::with_seed(3).shuffle(&mut links) }
    }
}
