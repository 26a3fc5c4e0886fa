//! Ranges against their members, and random unrollings against the sets of states that they reach.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::range::Range;
use crate::budget::Budget;
use crate::num::Int;
use crate::simplex::{Number, Side};
use crate::smt::Solver;
use crate::term::{Evaluator, Formula, Linear, Sort, Store, Value};

fn contains(range: &Range, value: i64) -> bool {
    range.meet(&Range::point(value.into())).is_some()
}

/// A range, and those of its members that are near 0.
fn random_range(random: &mut Rng) -> (Range, Vec<i64>) {
    let (start, stride, count) = (random.i64(-8..8), random.i64(1..5), random.i64(1..4));
    let mut range = (0..count).map(|i| Range::point((start + stride * i).into())).reduce(|a, b| a.join(&b)).unwrap();
    assert!((-30..30).filter(|&value| contains(&range, value)).eq((0..count).map(|i| start + stride * i)));
    if random.u8(..3) == 0 {
        let side = if random.bool() { Side::Lower } else { Side::Upper };
        range = range.plus_times(&stride.into(), &Range::bounded(side, Number::ZERO).meet(&Range::INTEGERS).unwrap());
    }
    let members = (-30..30).filter(|&value| contains(&range, value)).collect();
    (range, members)
}

#[test]
fn operations_on_ranges_lose_no_member() {
    let mut random = Rng::with_seed(1);
    for _ in 0..2000 {
        let [(a, of_a), (b, of_b)] = [(); 2].map(|()| random_range(&mut random));
        let factor = random.i64(1..5) * if random.bool() { 1 } else { -1 };
        let (meet, join, sum) = (a.meet(&b), a.join(&b), a.plus_times(&factor.into(), &b));
        assert!(of_a.iter().chain(&of_b).all(|&x| contains(&join, x)));
        assert!(of_a.iter().filter(|x| of_b.contains(x)).all(|&x| meet.as_ref().is_some_and(|meet| contains(meet, x))));
        assert!(of_a.iter().all(|x| of_b.iter().all(|y| contains(&sum, x + factor * y))));
        let quotient = a.divided_by(&factor.into(), true);
        assert!((-9..9).all(|x| quotient.as_ref().is_some_and(|q| contains(q, x)) == contains(&a, factor * x)));
    }
}

#[test]
fn operations_on_intervals_of_reals_are_exact() {
    let mut random = Rng::with_seed(2);
    let twelfths = |count: i64| Number::fraction(count.into(), 12.into());
    let has = |range: &Range, count: i64| range.meet(&Range::exactly(&twelfths(count))).is_some();
    for _ in 0..300 {
        let [a, b] = [(); 2].map(|()| {
            let (start, [lower, upper]) = (6 * random.i64(-3..3), [(); 2].map(|()| i64::from(random.bool())));
            let end = |count, deltas: i64| &twelfths(count) + &Number::DELTA.scaled(&deltas.into(), &Int::ONE);
            let above = Range::bounded(Side::Lower, end(start, lower));
            above.meet(&Range::bounded(Side::Upper, end(start + 6 * random.i64(1..4), -upper))).unwrap()
        });
        let (meet, difference) = (a.meet(&b), a.plus_times(&Int::MINUS_ONE, &b));
        let [halves, whole_halves] = [false, true].map(|is_integer| a.divided_by(&(-2).into(), is_integer));
        for x in (-20..20).map(|x| 3 * x) {
            let is_in = |range: &Option<Range>| range.as_ref().is_some_and(|range| has(range, x));
            assert_eq!(is_in(&meet), has(&a, x) && has(&b, x));
            assert_eq!(has(&difference, x), (-40..40).any(|y| has(&b, y) && has(&a, x + y)));
            assert_eq!(is_in(&halves), has(&a, -2 * x));
            assert_eq!(is_in(&whole_halves), has(&a, -2 * x) && x % 12 == 0);
        }
    }
}

type State = [i64; 2];

/// `coefficients * state + constant`
#[derive(Clone, Copy)]
struct Form([i64; 2], i64);

impl Form {
    fn at(self, state: State) -> i64 {
        self.0[0] * state[0] + self.0[1] * state[1] + self.1
    }

    fn of(self, state: &[Linear; 2]) -> Linear {
        Linear::from(Int::from(self.1))
            .plus_times(&self.0[0].into(), &state[0])
            .plus_times(&self.0[1].into(), &state[1])
    }
}

/// Where the guard is not negative, the counters may take the updates, the first perhaps modulo a constant.
struct Command {
    guard: Form,
    updates: [Form; 2],
    modulus: Option<i64>,
}

impl Command {
    fn random(random: &mut Rng) -> Self {
        let guard = Form([random.i64(-1..=1), random.i64(-1..=1)], random.i64(-1..9));
        let updates = [[1, 0], [0, 1]].map(|itself| match random.u8(..8) {
            0 => Form([random.i64(-1..=1), random.i64(-1..=1)], random.i64(-2..3)),
            1 | 2 => Form(itself, 0),
            _ => Form(itself, random.i64(-3..=4)),
        });
        Self { guard, updates, modulus: (random.u8(..8) == 0).then(|| random.i64(3..9)) }
    }

    fn apply(&self, state: State) -> Option<State> {
        let [x, y] = self.updates.map(|update| update.at(state));
        (self.guard.at(state) >= 0).then_some([self.modulus.map_or(x, |modulus| x.rem_euclid(modulus)), y])
    }
}

/// One of `commands` or none, from `old` to `new`, in one of the ways in which a host may write that.
fn step(store: &mut Store, commands: &[Command], old: &[Linear; 2], new: &[Linear; 2], style: u8) -> Formula {
    let arrives = |store: &mut Store, values: &[Linear; 2]| {
        let equalities = [0, 1].map(|i| store.is_zero(&new[i] - &values[i]));
        store.and(equalities)
    };
    let (mut values, mut formula) = (old.clone(), arrives(store, old));
    let (mut implications, mut enabled) = (Vec::new(), Vec::new());
    for command in commands {
        let choice = store.variable(None, Sort::Bool);
        let parts = [store.proposition(choice), store.is_nonnegative(command.guard.of(old))];
        let (condition, mut updated) = (store.and(parts), command.updates.map(|update| update.of(old)));
        if let Some(modulus) = command.modulus {
            updated[0] = store.modulo(updated[0].clone(), &modulus.into());
        }
        let effect = arrives(store, &updated);
        match style {
            0 => {
                let case = store.and([parts[1], effect]);
                formula = store.or([case, formula]);
            }
            1 => formula = store.ite(condition, effect, formula),
            2 => {
                implications.push(store.or([!condition, effect]));
                enabled.push(condition);
            }
            _ => {
                for (value, update) in values.iter_mut().zip(updated) {
                    let Value::Int(chosen) = store.choose(condition, Value::Int(update), Value::Int(value.clone()))
                    else {
                        unreachable!()
                    };
                    *value = chosen;
                }
                formula = arrives(store, &values);
            }
        }
    }
    implications.push(store.or(enabled.into_iter().chain([formula])));
    store.and(implications)
}

/// `length` steps that add 1 or 2, and the claim that they add more than they can.
fn overshoot(store: &mut Store, length: usize) -> (Vec<Formula>, Formula) {
    let states: Vec<_> = (0..=length).map(|_| Linear::from(store.variable(None, Sort::Int))).collect();
    let mut steps = Vec::new();
    for pair in states.windows(2) {
        let cases = [1, 2].map(|stride| store.is_zero(&pair[1] - &pair[0] - Int::from(stride)));
        steps.push(store.or(cases));
    }
    (steps, store.is_nonnegative(&states[length] - &states[0] - Int::from(2 * length as i64 + 1)))
}

/// Unrolls a random system step by step, and asks at each depth about states, in a scope or as assumptions.
/// Returns how many checks answered no and yes, and how many facts probing found.
fn unroll(seed: u64) -> [usize; 3] {
    let (mut random, mut store, mut solver) = (Rng::with_seed(seed), Store::default(), Solver::default());
    // After one hard check, a solver probes all that it is given.
    solver.push();
    let (steps, too_far) = overshoot(&mut store, 20);
    steps.into_iter().chain([too_far]).for_each(|formula| solver.assert(formula));
    assert!(!solver.check(&store, &[], &Budget::default()).unwrap());
    solver.pop();
    let earlier_facts = solver.statistics().probed_facts;
    let commands: Vec<_> = (0..random.usize(1..4)).map(|_| Command::random(&mut random)).collect();
    let (mut states, mut current) = (BTreeSet::from([[0, 1]]), [0, 1].map(|value| Linear::from(Int::from(value))));
    let (mut asserted, mut scopes, mut counts) = (Vec::new(), Vec::new(), [0; 3]);
    for _ in 0..12 {
        if random.u8(..5) == 0 {
            solver.push();
            scopes.push((asserted.len(), states.clone(), current.clone()));
        }
        let next = [(); 2].map(|()| Linear::from(store.variable(None, Sort::Int)));
        asserted.push(step(&mut store, &commands, &current, &next, (seed % 4) as u8));
        solver.assert(asserted[asserted.len() - 1]);
        current = next;
        let successors = states.iter().flat_map(|&state| commands.iter().filter_map(move |c| c.apply(state)));
        states.extend(successors.collect::<Vec<_>>());
        for _ in 0..3 {
            // Near the extreme of a direction is where a wrong bound would show.
            let direction = Form([random.i64(-1..=1), random.i64(-2..=2)], 0);
            let target = states.iter().map(|&state| direction.at(state)).max().unwrap() + random.i64(-2..=1);
            let goal = store.is_zero(direction.of(&current) - Int::from(target));
            let assumed = random.bool().then_some(goal);
            solver.push();
            solver.assert(if assumed.is_some() { Formula::TRUE } else { goal });
            let answer = solver.check(&store, assumed.as_slice(), &Budget::default()).unwrap();
            assert_eq!(answer, states.iter().any(|&state| direction.at(state) == target), "seed {seed}");
            let mut model = Evaluator::new(solver.model(&store));
            assert!(!answer || asserted.iter().chain([&goal]).all(|&formula| model.holds(&store, formula)));
            counts[usize::from(answer)] += 1;
            solver.pop();
        }
        if let Some((length, outer_states, outer)) = scopes.pop_if(|_| random.u8(..5) == 0) {
            solver.pop();
            asserted.truncate(length);
            (states, current) = (outer_states, outer);
        }
    }
    [counts[0], counts[1], solver.statistics().probed_facts - earlier_facts]
}

#[test]
fn unrollings_reach_just_the_states_that_enumeration_does() {
    let totals = (0..24).map(unroll).fold([0; 3], |totals, counts| [0, 1, 2].map(|i| totals[i] + counts[i]));
    assert!(totals.iter().all(|&total| total > 100), "{totals:?}");
}

#[test]
fn what_follows_from_assumptions_ends_with_them() {
    let (mut store, mut solver, budget) = (Store::default(), Solver::default(), Budget::default());
    let (steps, too_far) = overshoot(&mut store, 60);
    solver.assert(too_far);
    assert!(!solver.check(&store, &steps, &budget).unwrap());
    assert_eq!(solver.core(), steps);
    assert!(solver.statistics().conflicts < 1000);
    assert!(solver.check(&store, &steps[1..], &budget).unwrap());
}
