//! How the solver's time grows with the length of an unrolling, a sum or a chain.
//!
//! Each family is solved at two lengths, one ten times the other, so a growth near 10 is linear and one near 100 is
//! quadratic. A time is the best of several runs, script in and answer out. Every answer is checked.

use std::fmt::Write as _;
use std::time::{Duration, Instant};

use cooper::Context;

const LIMIT_MS: &str = "5000";
const LENGTHS: [usize; 2] = [100, 1000];

/// A name, the condition on the first state, one step, the condition on the last state, and the answer.
///
/// The state is `x` and `y`, which a step takes to `X` and `Y` on the inputs `u`, `v` and the Boolean `b`. In the
/// last condition `n` is the length and `a` the first `x`, and `s` stands for the `x` of all states.
type Family = (&'static str, &'static str, &'static str, &'static str, &'static str);

#[rustfmt::skip]
const FAMILIES: &[Family] = &[
    ("add 1 or 2, too far", "true", "(or (= X (+ x 1)) (= X (+ x 2)))", "(> x (+ a (* 2 n)))", "unsat"),
    ("add 1 or 2, a target", "(= x 0)", "(or (= X (+ x 1)) (= X (+ x 2)))", "(= (* 2 x) (* 3 n))", "sat"),
    ("add 0, 3 or 5, a target", "(= x 0)", "(= X (ite b x (ite (> u 0) (+ x 3) (+ x 5))))", "(= x (+ n 1))", "sat"),
    ("add 4 or take 6, odd", "(= x 0)", "(= X (ite b (+ x 4) (- x 6)))", "(= x 7)", "unsat"),
    ("implications", "true", "(and (=> b (= X (+ x 1))) (=> (not b) (= X (- x 1))))", "(< x (- a n))", "unsat"),
    ("add or take an input", "true", "(and (<= 0 u 3) (<= 0 v 2) (ite b (= X (+ x u)) (= X (- x v))))", "(> x (+ a (* 3 n)))", "unsat"),
    ("add an absolute value", "true", "(= X (+ x (abs u)))", "(< x a)", "unsat"),
    ("running maximum", "true", "(= X (ite (> u x) u x))", "(< x a)", "unsat"),
    ("saturate, too far", "(= x 0)", "(and (<= 0 u 9) (= X (ite (> (+ x u) 50) 50 (+ x u))))", "(> x 50)", "unsat"),
    ("count and reset, too far", "(= x 0)", "(= X (ite b (ite (= x 40) 0 (+ x 1)) x))", "(> x 40)", "unsat"),
    ("up and down, a target", "(= x 0)", "(or (and (< x 90) (= X (+ x 5))) (and (> x 2) (= X (- x 3))))", "(<= 40 x 44)", "sat"),
    ("wrap around, a target", "(= x 0)", "(and (<= 0 u 3) (= X (mod (+ x u) 64)))", "(= x 63)", "sat"),
    ("halve or add, too far", "(= x 0)", "(= X (ite b (div x 2) (+ x 3)))", "(> x (* 3 n))", "unsat"),
    ("transfer, total changed", "(= (+ x y) 9)", "(or (and (> x 0) (= X (- x 1)) (= Y (+ y 1))) (and (> y 1) (= X (+ x 2)) (= Y (- y 2))))", "(distinct (+ x y) 9)", "unsat"),
    ("in step, out of step", "(= x y 0)", "(and (= X (ite b (+ x 1) x)) (= Y (ite b (+ y 2) y)))", "(> y (* 2 x))", "unsat"),
    ("producer overtaken", "(= x y 0)", "(or (and (= X (+ x 1)) (= Y y)) (and (< y x) (= X x) (= Y (+ y 1))))", "(> y x)", "unsat"),
    ("swap or add, too far", "(= x y 0)", "(ite b (and (= X y) (= Y x)) (and (= X (+ x 1)) (= Y y)))", "(> (+ x y) n)", "unsat"),
    ("chain", "true", "(< x X)", "true", "sat"),
    ("chain, closed", "true", "(< x X)", "(< x (+ a n))", "unsat"),
    ("chain, bounded", "(>= x 0)", "(and (< X x) (>= X 0))", "(<= a n)", "sat"),
    ("chain of sums", "true", "(and (>= u 1) (>= X (+ x u)))", "(< x (+ a n))", "unsat"),
    ("distinct", "true", "true", "(distinct s)", "sat"),
    ("distinct, a permutation", "(<= 0 x 1000)", "(<= 0 X 1000)", "(distinct s)", "sat"),
    ("distinct, too many", "(<= 0 x 99)", "(<= 0 X 99)", "(distinct s)", "unsat"),
    ("not distinct", "true", "(>= X 0)", "(not (distinct s))", "sat"),
];

/// The same with reals for `x`, `y`, `u` and `v`.
#[rustfmt::skip]
const REAL_FAMILIES: &[Family] = &[
    ("add 0.5 or 1.5, too far", "true", "(or (= X (+ x 0.5)) (= X (+ x 1.5)))", "(> x (+ a (* 1.5 n)))", "unsat"),
    ("add 0.5 or 1.5, a target", "(= x 0)", "(or (= X (+ x 0.5)) (= X (+ x 1.5)))", "(= x n)", "sat"),
    ("delay or reset, too far", "(= x 0)", "(and (> u 0) (= X (ite b 0 (+ x u))) (< X 2.5))", "(>= x 2.5)", "unsat"),
    ("two clocks, out of order", "(= x y 0)", "(and (> u 0) (= Y (+ y u)) (= X (ite b 0 (+ x u))))", "(> x y)", "unsat"),
    ("heat or cool, too far", "(= x 20)", "(and (< 0 u 1) (= X (ite (< x 21.5) (+ x u) (- x u))))", "(>= x 22.5)", "unsat"),
    ("running maximum", "true", "(= X (ite (> u x) u x))", "(< x a)", "unsat"),
    ("strict chain, in an interval", "(> x 0)", "(< x X)", "(< x 1)", "sat"),
    ("strict chain, closed", "true", "(< x X)", "(<= x a)", "unsat"),
    ("distinct, in an interval", "(< 0 x 1)", "(< 0 X 1)", "(distinct s)", "sat"),
    ("rising floors", "true", "(< (+ (to_int x) 1.5) X)", "true", "sat"),
    ("rising floors, too slow", "true", "(< (+ (to_int x) 1.5) X)", "(< x (+ a n (- 1)))", "unsat"),
    ("steps to whole numbers", "(= x 0.5)", "(and (< 0.25 u 1.5) (= X (+ x u)) (is_int X))", "true", "sat"),
];

/// `template` with its one-letter words filled in for step `step` of `length`.
fn instantiate(template: &str, step: usize, length: usize) -> String {
    let fill = |piece: &str| {
        let (word, rest) = piece.split_at(piece.trim_end_matches([' ', '(', ')']).len());
        match word {
            "x" | "y" | "u" | "v" | "b" => format!("{word}{step}{rest}"),
            "X" | "Y" => format!("{}{}{rest}", word.to_lowercase(), step + 1),
            "a" => format!("x0{rest}"),
            "n" => format!("{length}{rest}"),
            "s" => (0..=length).map(|step| format!(" x{step}")).collect::<String>() + rest,
            _ => piece.into(),
        }
    };
    template.split_inclusive([' ', '(', ')']).map(fill).collect()
}

fn script(&(_, first, step, last, _): &Family, sort: &str, length: usize) -> String {
    let mut script = String::new();
    for i in 0..=length {
        ["x", "y", "u", "v"].iter().for_each(|name| write!(script, "(declare-const {name}{i} {sort})").unwrap());
        write!(script, "(declare-const b{i} Bool)").unwrap();
    }
    let parts = [(first, 0)].into_iter().chain((0..length).map(|i| (step, i))).chain([(last, length)]);
    parts.for_each(|(part, i)| write!(script, "(assert {})", instantiate(part, i, length)).unwrap());
    script + "(check-sat)"
}

/// The best time in milliseconds, or `None` at a limit.
fn measure(family: &Family, sort: &str, length: usize) -> Option<f64> {
    let (script, start, mut best) = (script(family, sort, length), Instant::now(), Duration::MAX);
    while start.elapsed() < Duration::from_millis(100) {
        let mut context = Context::new();
        context.set_option("timeout", LIMIT_MS).expect("the option exists");
        let run = Instant::now();
        let answer = context.eval(&script).ok()?;
        best = best.min(run.elapsed());
        assert_eq!(answer.trim(), family.4, "{}", family.0);
    }
    Some(best.as_secs_f64() * 1e3)
}

fn main() {
    println!("| family | sort | answer | ms at {} | ms at {} | growth |", LENGTHS[0], LENGTHS[1]);
    println!("| --- | --- | --- | --- | --- | --- |");
    let reals = REAL_FAMILIES.iter().map(|family| (family, "Real"));
    for (family, sort) in FAMILIES.iter().map(|family| (family, "Int")).chain(reals) {
        let [short, long] = LENGTHS.map(|length| measure(family, sort, length));
        let show = |figure: Option<f64>| figure.map_or("-".into(), |figure| format!("{figure:.1}"));
        let growth = short.zip(long).map(|(short, long)| long / short);
        println!("| {} | {sort} | {} | {} | {} | {} |", family.0, family.4, show(short), show(long), show(growth));
    }
}
