//! Systems over other sorts than Int and Bool. Each answer's evidence is verified.

use fastrand::Rng;

use crate::answers::{system_over, verified_answer};
use crate::host::{BUGGY_FISCHER, FISCHER, rounds};

#[test]
fn fischers_protocol() {
    assert_eq!(verified_answer(FISCHER), "safe");
    assert_eq!(verified_answer(BUGGY_FISCHER), "unsafe");
}

#[test]
fn a_strict_bound_is_not_a_step_of_one() {
    for (step, property, answer) in [
        ("(= x_ (/ (+ x 1) 2))", "(< x 1)", "safe"),
        ("(= x_ (/ (+ x 1) 2))", "(< x 0.99)", "unsafe"),
        ("(and (< x x_) (< x_ 1))", "(<= x 0)", "unsafe"),
        ("(and (< x x_) (< x_ 1))", "(< x 1)", "safe"),
        ("(and (< x x_) (<= x_ 1))", "(< x 1)", "unsafe"),
        ("(= x_ (+ x (/ 1 3)))", "(distinct (to_int x) 2)", "unsafe"),
    ] {
        assert_eq!(
            verified_answer(&system_over(&[("x", "Real")], "(= x 0)", step, property)),
            answer,
            "{step} {property}"
        );
    }
}

#[test]
fn a_real_may_keep_in_step_with_an_integer() {
    let step = "(and (= n_ (+ n (ite i 1 (- 1)))) (= x_ (+ x (ite i 0.25 (- 0.25)))))";
    let text = system_over(&[("n", "Int"), ("x", "Real")], "(and (= n 0) (= x 0.5))", step, "(=> (= n 2) (= x 1))");
    assert_eq!(verified_answer(&text), "safe");
}

/// Two clocks with guards and resets. Such an automaton has finitely many regions, so it is decidable.
fn timed_automaton(rng: &mut Rng) -> String {
    let guard = |rng: &mut Rng| {
        let [relation, clock] =
            [&["<", "<=", ">=", ">", "="][..], &["x", "y", "(- x y)"]].map(|all| rng.choice(all).unwrap());
        format!("({relation} {clock} {})", rng.choice(["0.5", "1", "1.5", "2"]).unwrap())
    };
    let mut steps = format!("(and (= at_ at) (< x x_) (= (- x_ x) (- y_ y)) (=> (= at {}) (<= x_ 1.5)))", rng.u8(..3));
    for from in [0, 1, 2, rng.u8(..3), rng.u8(..3)] {
        let [x, y] = ["x", "y"].map(|clock| if rng.u8(..3) == 0 { "0" } else { clock });
        steps += &format!(" (and (= at {from}) {} (= at_ {}) (= x_ {x}) (= y_ {y}))", guard(rng), rng.u8(..=from + 1));
    }
    let property = format!("(not (and (>= at {}) {}))", rng.u8(1..3), guard(rng));
    system_over(
        &[("at", "Int"), ("x y", "Real")],
        "(and (= at 0) (= x 0) (= y 0))",
        &format!("(or {steps})"),
        &property,
    )
}

#[test]
fn random_timed_automata() {
    let answers = (0..rounds(60)).map(|seed| verified_answer(&timed_automaton(&mut Rng::with_seed(seed))));
    let safe = answers.filter(|answer| answer == "safe").count() as u64;
    assert!((5..rounds(60) - 5).contains(&safe), "{safe} are safe");
}
