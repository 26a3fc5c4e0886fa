//! Random sessions: models are checked by the evaluator, refutations by enumeration and by a fresh solver.

mod reals;

use super::*;
use crate::num::{Int, Rational};
use crate::term::{Constant, Evaluator, Linear, RealSum, Relation, Sort, Term, Value};

const RADIUS: i64 = 2;

/// Makes random formulas over three integers, two propositions and, if asked, reals, elements and functions.
struct Generator {
    store: Store,
    random: fastrand::Rng,
    integers: [Term; 3],
    propositions: [Term; 2],
    elements: [Term; 3],
    functions: bool,
    /// Whether to write `distinct` as one atom, as a long one is.
    distinct: bool,
    reals: Vec<Term>,
}

impl Generator {
    fn new(seed: u64, functions: bool) -> Self {
        let mut store = Store::default();
        let sort = Sort::Declared(store.symbol("U"));
        let integers = [(); 3].map(|()| store.variable(None, Sort::Int));
        let propositions = [(); 2].map(|()| store.variable(None, Sort::Bool));
        let elements = [(); 3].map(|()| store.variable(None, sort));
        Self {
            store,
            random: fastrand::Rng::with_seed(seed),
            integers,
            propositions,
            elements,
            functions,
            distinct: false,
            reals: Vec::new(),
        }
    }

    fn apply(&mut self, name: &str, arguments: Vec<Value>, sort: Sort) -> Value {
        let function = self.store.symbol(name);
        let term = self.store.apply(function, arguments, sort);
        self.store.value(term)
    }

    fn number(&mut self, radius: i64) -> Int {
        self.random.i64(-radius..=radius).into()
    }

    fn real(&mut self, depth: u8) -> RealSum {
        let value = match self.random.u8(..if depth == 0 { 4 } else { 9 + u8::from(self.functions) * 3 }) {
            0 => return RealSum::new(self.number(3).into(), self.random.i64(1..3).into()),
            1..=3 => return self.reals[self.random.usize(..self.reals.len())].into(),
            4 => return self.integer(depth - 1).into(),
            5 | 6 => {
                let factor = Rational::new(self.number(3), self.random.i64(1..3).into());
                return &self.real(depth - 1) - &(self.real(depth - 1) * &factor);
            }
            7 | 8 => {
                let (condition, a, b) = (self.formula(depth - 1), self.real(depth - 1), self.real(depth - 1));
                self.store.choose(condition, Value::Real(a), Value::Real(b))
            }
            _ => {
                let argument = Value::Real(self.real(depth - 1));
                self.apply("r", vec![argument], Sort::Real)
            }
        };
        let Value::Real(sum) = value else { unreachable!() };
        sum
    }

    fn integer(&mut self, depth: u8) -> Linear {
        if !self.reals.is_empty() && depth > 0 && self.random.u8(..4) == 0 {
            let real = self.real(depth - 1);
            return self.store.floor(&real);
        }
        let kinds = if depth == 0 {
            3
        } else if self.functions {
            11
        } else {
            8
        };
        let value = match self.random.u8(..kinds) {
            0 => return self.number(3).into(),
            1 | 2 => return self.integers[self.random.usize(..3)].into(),
            3 | 4 => return self.integer(depth - 1).plus_times(&self.number(4), &self.integer(depth - 1)),
            5 => {
                let dividend = self.integer(depth - 1);
                return self.store.modulo(dividend, &self.random.i64(2..5).into());
            }
            6 | 7 => {
                let (condition, a, b) = (self.formula(depth - 1), self.integer(depth - 1), self.integer(depth - 1));
                self.store.choose(condition, Value::Int(a), Value::Int(b))
            }
            8 | 9 => {
                let argument = Value::Int(self.integer(depth - 1));
                self.apply("f", vec![argument], Sort::Int)
            }
            _ => {
                let arguments = vec![self.element(depth - 1), Value::Bool(self.formula(0))];
                self.apply("g", arguments, Sort::Int)
            }
        };
        let Value::Int(sum) = value else { unreachable!() };
        sum
    }

    fn element(&mut self, depth: u8) -> Value {
        match self.random.u8(..if depth == 0 { 1 } else { 4 }) {
            0 => Value::Element(self.elements[self.random.usize(..3)]),
            1 => {
                let (condition, a, b) = (self.formula(depth - 1), self.element(depth - 1), self.element(depth - 1));
                self.store.choose(condition, a, b)
            }
            kind => {
                let argument = if kind == 2 { self.element(depth - 1) } else { Value::Int(self.integer(depth - 1)) };
                self.apply(if kind == 2 { "h" } else { "k" }, vec![argument], self.store.sort(self.elements[0]))
            }
        }
    }

    fn formula(&mut self, depth: u8) -> Formula {
        let kind = self.random.u8(..if depth == 0 { 5 } else { 10 });
        let formula = match kind {
            0 if self.functions && depth > 0 => {
                let argument = Value::Int(self.integer(depth - 1));
                let Value::Bool(atom) = self.apply("p", vec![argument], Sort::Bool) else { unreachable!() };
                atom
            }
            0 => self.store.proposition(self.propositions[self.random.usize(..2)]),
            1 if self.functions => {
                let (a, b) = (self.element(depth), self.element(depth));
                self.store.equal(&a, &b)
            }
            2 if self.distinct && !self.reals.is_empty() => {
                let values: Vec<_> = (0..4).map(|_| Value::Real(self.real(depth.saturating_sub(1)))).collect();
                self.store.distinct_atom(&values)
            }
            1..=4 if !self.reals.is_empty() && self.random.u8(..4) > 0 => {
                let relation = [Relation::Less, Relation::AtMost, Relation::Equal][self.random.usize(..3)];
                let (a, b) = (self.real(depth), self.real(depth));
                self.store.compare(&a, relation, &b)
            }
            2 if self.distinct => {
                let of_elements = self.functions && self.random.bool();
                let depth = depth.saturating_sub(1);
                let values: Vec<_> = (0..self.random.usize(2..6))
                    .map(|_| if of_elements { self.element(depth) } else { Value::Int(self.integer(depth)) })
                    .collect();
                self.store.distinct_atom(&values)
            }
            1..=4 => {
                let difference = &self.integer(depth) - &self.integer(depth);
                if kind < 3 { self.store.is_nonnegative(difference) } else { self.store.is_zero(difference) }
            }
            _ => match (kind, [(); 3].map(|()| self.formula(depth - 1))) {
                (5, [a, b, _]) => self.store.iff(a, b),
                (6, [a, b, c]) => self.store.ite(a, b, c),
                (7, [a, b, _]) => self.store.and([a, b]),
                (_, parts) => self.store.and(parts),
            },
        };
        formula.negate_if(self.random.bool())
    }

    /// The formula that keeps the integers within the reach of enumeration.
    fn confinement(&mut self) -> Formula {
        let signed = self.integers.into_iter().flat_map(|x| [Linear::from(x), -Linear::from(x)]);
        let bounds: Vec<_> = signed.map(|x| self.store.is_nonnegative(x + Int::from(RADIUS))).collect();
        self.store.and(bounds)
    }

    fn hold(&self, model: Model, formulas: &[Formula]) -> bool {
        let mut evaluator = Evaluator::new(model);
        formulas.iter().all(|&formula| evaluator.holds(&self.store, formula))
    }

    /// Whether a small model exists: one of all without functions and reals, else one of a sample.
    fn finds_a_model(&mut self, formulas: &[Formula]) -> bool {
        (0..4 * (2 * RADIUS + 1).pow(3)).any(|code| {
            let mut model = Model::default();
            let digit = |place| code / 4 / (2 * RADIUS + 1).pow(place) % (2 * RADIUS + 1) - RADIUS;
            self.integers.iter().zip(0..).for_each(|(&x, place)| model.set(x, Constant::Int(digit(place).into())));
            self.propositions
                .iter()
                .zip(0..)
                .for_each(|(&p, place)| model.set(p, Constant::Bool(code >> place & 1 == 1)));
            for &real in &self.reals {
                model.set(real, Constant::Real(Rational::new(self.random.i64(-6..=6).into(), 4.into())));
            }
            if self.functions {
                let sort = self.store.sort(self.elements[0]);
                let value = |sort, number: i64| Constant::of_number(sort, number.into());
                self.elements.into_iter().for_each(|element| model.set(element, value(sort, self.random.i64(0..3))));
                for (name, values, result) in
                    [("f", -2..3, Sort::Int), ("h", 0..3, sort), ("k", 0..3, sort), ("p", 0..2, Sort::Bool)]
                {
                    let points = [Sort::Int, sort].into_iter().flat_map(|sort| (-2..3).map(move |x| value(sort, x)));
                    let table = points.map(|x| (vec![x], value(result, self.random.i64(values.clone())))).collect();
                    model.functions.insert(self.store.symbol(name), table);
                }
            }
            self.hold(model, formulas)
        })
    }
}

fn check_afresh(store: &Store, formulas: &[Formula]) -> bool {
    let mut solver = Solver::default();
    formulas.iter().for_each(|&formula| solver.assert(formula));
    solver.check(store, &[], &Budget::default()).unwrap()
}

/// Runs a random session, and returns how many checks answered no and yes.
fn session(generator: &mut Generator, confined: bool, steps: usize, depth: u8) -> [usize; 2] {
    let (mut solver, mut answers) = (Solver::default(), [0; 2]);
    let (mut asserted, mut scopes, mut assumptions) = (Vec::new(), Vec::new(), Vec::new());
    asserted.extend(confined.then(|| generator.confinement()));
    asserted.iter().for_each(|&formula| solver.assert(formula));
    for _ in 0..steps {
        assumptions.truncate(generator.random.usize(..=assumptions.len()));
        assumptions.extend((0..generator.random.usize(..5)).map(|_| generator.formula(depth)));
        let satisfiable = solver.check(&generator.store, &assumptions, &Budget::default()).unwrap();
        answers[usize::from(satisfiable)] += 1;
        if satisfiable {
            assert!(generator.hold(solver.model(&generator.store), &[&asserted[..], &assumptions].concat()));
        } else {
            assert!(solver.core().iter().all(|formula| assumptions.contains(formula)));
            let blamed = [&asserted[..], solver.core()].concat();
            assert!(!check_afresh(&generator.store, &blamed));
            assert!(answers[0] % 4 > 0 || !generator.finds_a_model(&blamed));
        }
        match generator.random.usize(..steps / 2) {
            0 | 1 => {
                scopes.push((asserted.len(), generator.store.mark()));
                solver.push();
            }
            2 | 3 => {
                if let Some((length, mark)) = scopes.pop() {
                    solver.pop();
                    generator.store.rollback(mark);
                    asserted.truncate(length);
                    assumptions.clear();
                }
            }
            4..12 if satisfiable && !assumptions.is_empty() => {
                asserted.push(assumptions[0]);
                solver.assert(assumptions[0]);
            }
            _ => {}
        }
    }
    answers
}

fn sessions(count: u64, functions: bool, steps: usize, depth: u8) {
    let run = |seed| session(&mut Generator::new(seed, functions), seed % 2 == 0, steps, depth);
    let [no, yes] = (0..count).map(run).fold([0; 2], |total, answers| [total[0] + answers[0], total[1] + answers[1]]);
    assert!(no > yes / 10 && yes > no / 10);
}

#[test]
fn sessions_over_integers() {
    sessions(100, false, 30, 2);
}

#[test]
fn sessions_over_integers_and_functions() {
    sessions(60, true, 30, 2);
}

#[test]
fn sessions_with_distinct_atoms() {
    let run = |seed| {
        let mut generator = Generator { distinct: true, ..Generator::new(seed, seed % 4 < 2) };
        session(&mut generator, seed % 2 == 0, 30, 2)
    };
    let [no, yes] = (0..80).map(run).fold([0; 2], |total, answers| [total[0] + answers[0], total[1] + answers[1]]);
    assert!(no > yes / 10 && yes > no / 10);
}

#[test]
fn sessions_with_reals() {
    let run = |seed| {
        let mut generator = Generator { distinct: seed % 5 == 0, ..Generator::new(seed, seed % 4 < 2) };
        generator.reals = (0..3).map(|_| generator.store.variable(None, Sort::Real)).collect();
        session(&mut generator, seed % 2 == 0, 30, 2)
    };
    let [no, yes] = (0..120).map(run).fold([0; 2], |total, answers| [total[0] + answers[0], total[1] + answers[1]]);
    assert!(no > yes / 10 && yes > no / 10);
}

#[test]
fn a_distinct_atom_means_what_its_pairs_do() {
    for seed in 0..300 {
        let mut generator = Generator { distinct: true, ..Generator::new(seed, seed % 2 == 0) };
        let formula = generator.formula(2);
        let store = &mut generator.store;
        let expanded = store.expand_distinct(formula, &Budget::default()).unwrap();
        assert!(seed % 2 == 0 || !store.has_application(expanded));
        let differ = !store.iff(formula, expanded);
        assert!(!check_afresh(store, &[differ]));
    }
}

#[test]
fn sessions_long_enough_to_collect_garbage() {
    sessions(4, false, 400, 3);
    sessions(4, true, 300, 3);
}
