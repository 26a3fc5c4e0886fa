//! Sets and unions of cells, against their members.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::sums::{plus, sum};
use super::values::Run;
use super::{Algebra, Cell, Union, Values};
use crate::budget::Budget;
use crate::num::Int;
use crate::qe::oracle::Effort;
use crate::term::{Constant, Evaluator, Formula, Linear, Mentions, Model, Sort, Store, Term};

/// Every finite end of a random set is nearer to 0 than this.
const REACH: i64 = 40;

fn random_set(rng: &mut Rng, is_finite: bool) -> Values {
    let mut ends: Vec<_> = (0..2 * rng.usize(1..5)).map(|_| Some(Int::from(rng.i64(-REACH / 2..REACH / 2)))).collect();
    ends.sort();
    for place in [0, ends.len() - 1] {
        ends[place].take_if(|_| !is_finite && rng.u8(..4) == 0);
    }
    let runs = ends.chunks(2).map(|pair| Run { first: pair[0].clone(), last: pair[1].clone() });
    Values::new(rng.i64(1..5).into(), &rng.i64(..).into(), runs)
}

fn members(set: &Values, reach: i64) -> BTreeSet<i64> {
    (-reach..=reach).filter(|&value| set.contains(&value.into())).collect()
}

fn holds(store: &Store, formula: Formula, variables: &[Term], point: &[i64]) -> bool {
    let mut model = Model::default();
    variables.iter().zip(point).for_each(|(&variable, &value)| model.set(variable, Constant::Int(value.into())));
    Evaluator::new(model).holds(store, formula)
}

#[test]
fn set_operations_have_the_right_members() {
    for mut rng in (0..1000).map(Rng::with_seed) {
        let (a, b) = (random_set(&mut rng, false), random_set(&mut rng, false));
        let (in_a, in_b) = (members(&a, REACH), members(&b, REACH));
        assert_eq!(members(&a.meet(&b), REACH), &in_a & &in_b);
        assert_eq!(a.meet(&b), b.meet(&a));
        assert!(a.is_empty() || a.is_subset(&b) == in_a.is_subset(&in_b), "{a:?} {b:?}");
        if let Some(union) = Values::union(&[&a, &b], 1000) {
            assert_eq!(members(&union, REACH), &in_a | &in_b);
            assert_eq!(union.meet(&a), a, "equal sets are equal values");
        }
        let (factor, offset) = ([-3, -1, 1, 2][rng.usize(..4)], rng.i64(-5..5));
        let preimage = a.preimage(&factor.into(), &offset.into());
        assert!((-REACH..REACH).all(|v| preimage.contains(&v.into()) == a.contains(&(factor * v + offset).into())));
        assert_eq!(a.image(&factor.into(), &offset.into()).preimage(&factor.into(), &offset.into()), a);
    }
}

#[test]
fn sums_of_sets_have_the_right_members() {
    let (budget, mut unbounded) = (Budget::default(), 0);
    let add = |a: &BTreeSet<i64>, b: &BTreeSet<i64>| a.iter().flat_map(|x| b.iter().map(move |y| x + y)).collect();
    for mut rng in (0..300).map(Rng::with_seed) {
        let sets: Vec<_> = (0..3).map(|_| random_set(&mut rng, true)).filter(|set| !set.is_empty()).collect();
        let expected = sets.iter().fold(BTreeSet::from([0]), |total, set| add(&total, &members(set, REACH)));
        assert_eq!(members(&sum(&sets, &budget).unwrap().unwrap(), 3 * REACH), expected);

        let (a, b) = (random_set(&mut rng, false), random_set(&mut rng, false));
        if let Some(total) = plus(&a, &b, &budget).unwrap().filter(|_| !a.is_empty() && !b.is_empty()) {
            let expected: BTreeSet<_> = add(&members(&a, 2 * REACH), &members(&b, 2 * REACH));
            assert!(members(&total, REACH).iter().eq(expected.range(-REACH..=REACH)), "{a:?} + {b:?}");
            unbounded += usize::from(total.count() == usize::MAX);
        }
    }
    assert!(unbounded > 30);
}

#[test]
fn a_set_and_its_formula_have_the_same_members() {
    let budget = Budget::default();
    for mut rng in (0..300).map(Rng::with_seed) {
        // Sums with a long progression are periodic, which takes the other ways to write a set.
        let steps = Values::new(rng.i64(5..40).into(), &Int::ZERO, [Run::between(Int::ZERO, rng.i64(0..300).into())]);
        let is_finite = rng.bool();
        let set = random_set(&mut rng, is_finite);
        let set = plus(&set, &steps, &budget).unwrap().unwrap_or(set);
        let mut store = Store::default();
        let x = store.variable(None, Sort::Int);
        let (formula, pieces) = (set.formula(&mut store, &x.into()), set.pieces());
        for value in -REACH..300 + REACH {
            assert_eq!(holds(&store, formula, &[x], &[value]), set.contains(&value.into()), "{set:?} at {value}");
            assert_eq!(pieces.iter().any(|piece| piece.contains(&value.into())), set.contains(&value.into()));
        }
    }
}

/// Shifted copies of one cell in a box, as steps of counters leave them.
fn random_union(store: &mut Store, variables: &[Term], rng: &mut Rng) -> Union {
    let mut rows = Vec::new();
    for _ in 0..rng.usize(..3) {
        let sum = Linear::new(variables.iter().map(|&variable| (variable, rng.i64(-2..=2).into())), Int::ZERO);
        let sum = if rng.u8(..6) == 0 { store.modulo(sum, &rng.i64(2..6).into()) } else { sum };
        rows.push((sum, random_set(rng, false)));
    }
    for &variable in variables {
        let run = Run { first: Some(rng.i64(-4..1).into()), last: (rng.u8(..5) > 0).then(|| rng.i64(0..4).into()) };
        rows.push((variable.into(), Values::new(rng.i64(1..3).into(), &Int::ZERO, [run])));
    }
    let strides: Vec<_> = rows.iter().map(|_| rng.i64(-1..=1)).collect();
    let copy = |number: i64| {
        let mut shifted = rows.iter().zip(&strides).map(|((sum, set), by)| (sum.clone() + Int::from(by * number), set));
        shifted.try_fold(Cell::default(), |cell, (sum, set)| cell.with_linear(store, sum, set))
    };
    (0..rng.i64(1..6)).filter_map(copy).collect()
}

#[test]
fn coalescing_keeps_the_points_of_a_union() {
    let (budget, mut shrunk) = (Budget::default(), 0);
    for mut rng in (0..300).map(Rng::with_seed) {
        let (mut store, mut bound, effort) = (Store::default(), Mentions::new(&[]), Effort::new(&budget, usize::MAX));
        let variables: Vec<_> = (0..rng.usize(2..4)).map(|_| store.variable(None, Sort::Int)).collect();
        let cells: Union = (0..rng.usize(1..3)).flat_map(|_| random_union(&mut store, &variables, &mut rng)).collect();
        let mut algebra = Algebra::new(&mut store, &mut bound, &budget);
        let before = algebra.write(&cells, effort).unwrap();
        let read = algebra.read(before, effort).unwrap().unwrap();
        let merged = algebra.eliminate_all(read, &[], effort).unwrap().unwrap();
        let (small, stepped) = (
            algebra.coalesce(merged.clone()).unwrap(),
            algebra.coalesce_for_steps(merged, super::Grain::finest(&budget)).unwrap(),
        );
        shrunk += usize::from(small.len() < cells.len());
        let after = [small, stepped].map(|cells| algebra.write(&cells, effort).unwrap());
        for _ in 0..300 {
            let point: Vec<_> = variables.iter().map(|_| rng.i64(-7..=7)).collect();
            let expected = holds(&store, before, &variables, &point);
            assert!(after.iter().all(|&after| holds(&store, after, &variables, &point) == expected), "{cells:?}");
        }
    }
    assert!(shrunk > 100);
}

#[test]
fn a_projection_has_the_points_that_brute_force_finds() {
    let budget = Budget::default();
    for mut rng in (0..200).map(Rng::with_seed) {
        let (mut store, effort) = (Store::default(), Effort::new(&budget, usize::MAX));
        let variables = [(); 3].map(|()| store.variable(None, Sort::Int));
        let (cells, mut bound) = (random_union(&mut store, &variables, &mut rng), Mentions::new(&variables[2..]));
        let mut algebra = Algebra::new(&mut store, &mut bound, &budget);
        let before = algebra.write(&cells, effort).unwrap();
        let shadow = algebra.eliminate_all(cells, &variables[2..], effort).unwrap().unwrap();
        let after = algebra.write(&shadow, effort).unwrap();
        for _ in 0..40 {
            let (x, y) = (rng.i64(-6..=6), rng.i64(-6..=6));
            let expected = (-10..3 * REACH).any(|z| holds(&store, before, &variables, &[x, y, z]));
            assert_eq!(holds(&store, after, &variables, &[x, y, 0]), expected, "{shadow:?} at {x} {y}");
        }
    }
}
