//! What the printer writes, the reader takes back to the very same formula.

use fastrand::Rng;

use super::{Dialect, Elaborator, Environment, Printer, Reader, Style};
use crate::budget::Budget;
use crate::num::Int;
use crate::term::{Formula, Linear, Store, Value};

/// Builds each formula or sum from earlier ones, so that much is shared.
fn random_formula(store: &mut Store, mut formulas: Vec<Formula>, mut sums: Vec<Linear>, rng: &mut Rng) -> Formula {
    for _ in 0..14 {
        let [p, q, r] = [(); 3].map(|()| formulas[rng.usize(..formulas.len())].negate_if(rng.bool()));
        let [s, t] = [(); 2].map(|()| sums[rng.usize(..sums.len())].clone());
        let k = Int::from([2, 3, -4, 7, 20, i64::MAX][rng.usize(..6)]);
        let sum = s.plus_times(&rng.i64(-3..=3).into(), &t) + Int::from(rng.i64(-9..=9));
        match rng.u8(..10) {
            0 => sums.push(store.div(sum, &k)),
            1 => sums.push(store.modulo(sum, &k)),
            2 => sums.extend(match store.choose(p, Value::Int(sum), Value::Int(t)) {
                Value::Int(choice) => Some(choice),
                _ => None,
            }),
            3 | 4 => formulas.push(store.is_nonnegative(sum)),
            5 => formulas.push(store.is_zero(sum)),
            6 => formulas.push(store.divides(&k, sum)),
            7 => formulas.push(store.and([p, q, r])),
            8 => formulas.push(store.iff(p, q)),
            _ => formulas.push(store.ite(p, q, r)),
        }
    }
    formulas.retain(|formula| !formula.is_constant());
    store.or(formulas.split_off(formulas.len() / 2))
}

#[test]
fn printed_formulas_read_back_to_themselves() {
    let budget = Budget::default();
    for seed in 0..3000 {
        let (mut store, mut environment) = (Store::default(), Environment::default());
        let mut read = |store: &mut Store, text: &str| {
            let mut reader = Reader::new(text).unwrap();
            let expr = reader.read_only(&budget).unwrap();
            Elaborator::new(store, &mut environment, Dialect::Host, &budget).value(expr, None).unwrap()
        };
        let (mut formulas, mut sums) = (Vec::new(), Vec::new());
        for text in ["(not ?1)", "(not |a b|)", "x", "|-1|", "(f x)", "(select a (+ x 1))"] {
            match read(&mut store, text) {
                Value::Bool(formula) => formulas.push(formula),
                Value::Int(sum) => sums.push(sum),
                _ => unreachable!(),
            }
        }
        let formula = random_formula(&mut store, formulas, sums, &mut Rng::with_seed(seed));
        for style in [Style::Compact, Style::Classic] {
            let text = Printer::new(&store, style, &budget).print_formula(formula).unwrap();
            assert_eq!(read(&mut store, &text), Value::Bool(formula), "{text}");
        }
    }
}
