//! Problems with reals, against oracles that are exact: a grid that meets every region, and Fourier-Motzkin elimination.

use fastrand::Rng;

use crate::budget::Budget;
use crate::num::Int;
use crate::smt::Solver;
use crate::term::{Evaluator, Formula, Linear, RealSum, Relation, Sort, Store, Term, Value};

const RELATIONS: [Relation; 3] = [Relation::Less, Relation::AtMost, Relation::Equal];

/// Decides `formulas`, checks the model if there is one, and adds up how many systems the integer solver was given.
fn decide(store: &Store, formulas: &[Formula], systems: &mut usize) -> bool {
    let mut solver = Solver::default();
    formulas.iter().for_each(|&formula| solver.assert(formula));
    let satisfiable = solver.check(store, &[], &Budget::default()).unwrap();
    let mut model = Evaluator::new(solver.model(store));
    assert!(!satisfiable || formulas.iter().all(|&formula| model.holds(store, formula)));
    *systems += solver.statistics().integer_systems;
    satisfiable
}

/// An expression of a timed automaton, with its value in thirds at each point of the grid. Such expressions tell
/// points apart only by the integer parts of two reals and the order of their fractions, so thirds meet every case.
type Clock = (RealSum, Vec<i64>);
/// A formula, with its truth at each point of the grid.
type Guard = (Formula, Vec<bool>);

fn guard(store: &mut Store, clocks: &[Clock], random: &mut Rng) -> Guard {
    let [(a, of_a), (b, of_b)] = [(); 2].map(|()| &clocks[random.usize(..clocks.len())]);
    let (difference, negated) = (a - b, random.bool());
    let thirds = of_a.iter().zip(of_b).map(|(a, b)| a - b);
    if random.u8(..6) == 0 {
        return (store.is_integer(&difference).negate_if(negated), thirds.map(|t| (t % 3 == 0) != negated).collect());
    }
    let (relation, bound) = (RELATIONS[random.usize(..3)], random.i64(-2..=2));
    let atom = store.compare(&difference, relation, &Linear::from(Int::from(bound)).into());
    (atom.negate_if(negated), thirds.map(|t| relation.holds(t.cmp(&(3 * bound))) != negated).collect())
}

#[test]
fn clocks_and_floors_agree_with_a_grid_of_thirds() {
    let mut answers = [0; 2];
    for seed in 0..600 {
        let (mut store, mut random) = (Store::default(), Rng::with_seed(seed));
        let grid: Vec<[i64; 3]> =
            (-6..=6).flat_map(|x| (-6..=6).flat_map(move |y| (-2..=2).map(move |n| [x, y, 3 * n]))).collect();
        let (mut clocks, mut formulas) = (vec![(Linear::from(Int::ZERO).into(), vec![0; grid.len()])], Vec::new());
        for (axis, sort) in [Sort::Real, Sort::Real, Sort::Int].into_iter().enumerate() {
            let variable = Linear::from(store.variable(None, sort));
            let excesses = [variable.clone() - Int::from(2), -variable.clone() - Int::from(2)];
            formulas.extend(excesses.map(|excess| store.compare_with_zero(excess, Relation::AtMost)));
            clocks.push((variable.into(), grid.iter().map(|point| point[axis]).collect::<Vec<_>>()));
        }
        for _ in 0..random.usize(..5) {
            let [(a, of_a), (b, of_b)] = [(); 2].map(|()| clocks[random.usize(..clocks.len())].clone());
            clocks.push(if random.bool() {
                (
                    store.floor(&(&a - &b)).into(),
                    of_a.iter().zip(of_b).map(|(a, b)| (a - b).div_euclid(3) * 3).collect(),
                )
            } else {
                let (condition, truths) = guard(&mut store, &clocks, &mut random);
                let Value::Real(choice) = store.choose(condition, Value::Real(a), Value::Real(b)) else {
                    unreachable!()
                };
                (choice, (0..grid.len()).map(|i| if truths[i] { of_a[i] } else { of_b[i] }).collect())
            });
        }
        let mut is_model = vec![true; grid.len()];
        for _ in 0..random.usize(3..12) {
            let clause: Vec<Guard> = (0..random.usize(1..4)).map(|_| guard(&mut store, &clocks, &mut random)).collect();
            formulas.push(store.or(clause.iter().map(|guard| guard.0)));
            is_model.iter_mut().enumerate().for_each(|(i, holds)| *holds &= clause.iter().any(|guard| guard.1[i]));
        }
        let satisfiable = decide(&store, &formulas, &mut 0);
        assert_eq!(satisfiable, is_model.contains(&true), "seed {seed}");
        answers[usize::from(satisfiable)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}

const REALS: usize = 2;
const INTEGERS: usize = 2;
/// The integers that the oracle tries lie so far from 0.
const RADIUS: i128 = 5;

/// The coefficients of the reals, those of the integers, and a constant.
type Sum = [i128; REALS + INTEGERS + 1];

/// Whether some reals make each sum negative, or not positive if it is not marked strict. No sum has an integer.
fn is_feasible(mut system: Vec<(Sum, bool)>) -> bool {
    for x in 0..REALS {
        let mut next: Vec<_> = system.iter().filter(|row| row.0[x] == 0).copied().collect();
        for (upper, is_strict) in system.iter().filter(|row| row.0[x] > 0) {
            next.extend(system.iter().filter(|row| row.0[x] < 0).map(|(lower, strict)| {
                (std::array::from_fn(|i| upper[i] * -lower[x] + lower[i] * upper[x]), is_strict | strict)
            }));
        }
        system = next;
    }
    system.iter().all(|&(sum, is_strict)| sum[REALS + INTEGERS] < i128::from(!is_strict))
}

/// Whether reals go with `integers` so that each sum has its relation to 0, and `avoided` is not 0.
fn has_reals(atoms: &[(Sum, Relation)], avoided: Sum, integers: [i128; INTEGERS]) -> bool {
    let fixed = |mut sum: Sum, sign: i128| {
        sum[REALS + INTEGERS] += (0..INTEGERS).map(|i| std::mem::take(&mut sum[REALS + i]) * integers[i]).sum::<i128>();
        sum.map(|number| sign * number)
    };
    let mut system: Vec<_> = atoms.iter().map(|&(sum, relation)| (fixed(sum, 1), relation == Relation::Less)).collect();
    system.extend(atoms.iter().filter(|atom| atom.1 == Relation::Equal).map(|atom| (fixed(atom.0, -1), false)));
    [1, -1].into_iter().any(|sign| is_feasible([&system[..], &[(fixed(avoided, sign), true)]].concat()))
}

/// Thin slabs and some half-spaces that have a common point near 0, at which the integers need not be whole.
fn polytope(random: &mut Rng, sum: impl Fn(&mut Rng) -> Sum) -> Vec<(Sum, Relation)> {
    let (centre, mut atoms) = ([(); REALS + INTEGERS].map(|()| random.i128(-8..=8)), Vec::new());
    let (slabs, half_spaces) = (random.usize(1..4), [0, 0, 2, 14][random.usize(..4)]);
    for place in 0..slabs + half_spaces {
        let mut sum = sum(random);
        let quarters: i128 = sum.iter().zip(centre).map(|(coefficient, quarters)| coefficient * quarters).sum();
        sum = sum.map(|coefficient| 4 * coefficient);
        sum[REALS + INTEGERS] = -quarters;
        let is_flat = place < slabs && random.u8(..3) == 0;
        for sign in if place < slabs && !is_flat { &[1, -1][..] } else { &[1] } {
            let mut side = sum.map(|number| sign * number);
            side[REALS + INTEGERS] -= if is_flat { 0 } else { random.i128(0..if place < slabs { 3 } else { 30 }) };
            atoms.push((side, RELATIONS[if is_flat { 2 } else { random.usize(..2) }]));
        }
    }
    atoms
}

#[test]
fn mixed_polytopes_agree_with_enumeration_and_elimination() {
    let (mut answers, mut systems) = ([0; 2], 0);
    for seed in 0..600 {
        let (mut store, mut random, is_bounded) = (Store::default(), Rng::with_seed(seed), seed % 2 == 0);
        let sum = |random: &mut Rng| std::array::from_fn(|_| random.i128(-5..=5));
        let (mut atoms, avoided): (_, Sum) = (polytope(&mut random, sum), sum(&mut random));
        for (i, sign) in (0..INTEGERS).flat_map(|i| [(i, 1), (i, -1)]).filter(|_| is_bounded) {
            let mut limit = Sum::default();
            (limit[REALS + i], limit[REALS + INTEGERS]) = (sign, -RADIUS);
            atoms.push((limit, Relation::AtMost));
        }
        let sorts = [[Sort::Real; REALS], [Sort::Int; INTEGERS]].concat();
        let variables: Vec<Term> = sorts.into_iter().map(|sort| store.variable(None, sort)).collect();
        let mut formula = |(sum, relation): (Sum, Relation)| {
            let sum = sum.map(|number| Int::from(number as i64));
            let monomials: Vec<_> = variables.iter().copied().zip(sum.clone()).collect();
            store.compare_with_zero(Linear::new(monomials, sum[REALS + INTEGERS].clone()), relation)
        };
        let mut formulas = vec![!formula((avoided, Relation::Equal))];
        formulas.extend(atoms.iter().copied().map(formula));
        let satisfiable = decide(&store, &formulas, &mut systems);
        if !satisfiable {
            let mut points = (-RADIUS..=RADIUS).flat_map(|m| (-RADIUS..=RADIUS).map(move |n| [m, n]));
            assert!(!points.any(|point| has_reals(&atoms, avoided, point)), "seed {seed}");
        }
        answers[usize::from(satisfiable)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 100) && systems > 60, "{answers:?} {systems}");
}
