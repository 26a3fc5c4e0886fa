//! Systems over other sorts than Int and Bool. Each answer's evidence is verified.

use fastrand::Rng;

use crate::answers::{system_over, verified_answer, verify};
use crate::host::{BUGGY_FISCHER, FISCHER, check, rounds, run};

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

const MEMORY: [(&str, &str); 2] = [("a", "(Array Int Int)"), ("k z", "Int")];
const ZEROS: &str = "(and (= a ((as const (Array Int Int)) 0)) (= k 0))";

#[test]
fn arrays() {
    let fill = |value: &str| format!("(and (= a_ (store a k {value})) (= k_ (+ k 1)) (= z_ z))");
    for (init, step, property, answer) in [
        (ZEROS, fill("k"), "(< (select a 4) 4)", "unsafe"),
        (ZEROS, fill("(+ (select a (- k 1)) 2)"), "(< (select a z) 7)", "unsafe"),
        (ZEROS, fill("k"), "(= (select a (- 1)) 0)", "safe"),
        (ZEROS, fill("(ite i 1 2)"), "(<= 0 (select a z) 2)", "safe"),
        ("(= k 0)", fill("5"), "(=> (and (<= 0 z) (< z k)) (= (select a z) 5))", "safe"),
        ("(= k 0)", fill("5"), "(=> (and (<= 0 z) (<= z k)) (= (select a z) 5))", "unsafe"),
        ("(= k 0)", fill("(ite (= k 3) 6 5)"), "(=> (and (<= 0 z) (< z k)) (= (select a z) 5))", "unsafe"),
    ] {
        assert_eq!(verified_answer(&system_over(&MEMORY, init, &step, property)), answer, "{step} {property}");
    }
}

#[test]
fn an_input_may_be_an_index() {
    let with_input = |init: &str, step: &str, property: &str| {
        format!("(declare-fun j () Int)\n{}", system_over(&MEMORY, init, step, property))
    };
    let bump = "(and (= a_ (store a j (+ (select a j) 1))) (= k_ k) (= z_ z))";
    assert_eq!(verified_answer(&with_input(ZEROS, bump, "(>= (select a z) 0)")), "safe");
    assert_eq!(verified_answer(&with_input(ZEROS, bump, "(< (+ (select a 1) (select a 2)) 3)")), "unsafe");
    assert_eq!(verified_answer(&with_input(ZEROS, bump, "(< (select a j) 3)")), "unsafe");
    assert_eq!(verified_answer(&with_input(ZEROS, bump, "(forall ((n Int)) (< (select a n) 2))")), "unsafe");
    // An invariant for all indexes is one for the constant `z`.
    let for_all = check(with_input(ZEROS, bump, "(or (< k 0) (forall ((n Int)) (>= (select a n) 0)))")).output;
    let for_z = for_all.replace("(forall ((any!0 Int))", "(let ((any!0 z))");
    assert_eq!(verify(&with_input(ZEROS, bump, "(or (< k 0) (>= (select a z) 0))"), &for_z), "safe");
    let somewhere = "(and (= (select a j) 7) (= (select a z) 0))";
    assert_eq!(verified_answer(&with_input(somewhere, bump, "(< (select a z) 2)")), "unsafe");
    assert_eq!(verified_answer(&with_input(somewhere, bump, "(>= (select a z) 0)")), "safe");
}

#[test]
fn an_invariant_that_needs_a_quantifier_is_out_of_reach() {
    // A cell is read from anywhere, so all must stay positive.
    let step = "(and (= a_ (store a k (+ k 1))) (= k_ (+ k 1)) (= z_ (select a j)))";
    let text = system_over(&MEMORY, &format!("(and {ZEROS} (= z 0))"), step, "(>= z 0)");
    let outcome = run(&["--timeout", "0.5", "-"], format!("(declare-fun j () Int)\n{text}"));
    assert_eq!((outcome.status, &*outcome.output), (Some(3), "unknown\n"));
    assert!(outcome.message.contains("limit"), "{outcome:?}");
}

#[test]
fn enumerations_and_records() {
    let sorts = "(declare-datatype Light ((red) (amber) (green)))
                 (declare-datatype Lane ((lane (light Light) (cars Int))))\n";
    let turn = |own: &str, other: &str, guard: &str| {
        format!(
            "(and (= {other}_ {other})
                  (= {own}_ (ite (= {own} green) amber (ite (and (= {own} red) {guard}) green red))))"
        )
    };
    for (guards, answer) in [(["(= q red)", "(= p red)"], "safe"), (["(= q red)", "(distinct p green)"], "unsafe")] {
        let step = format!("(ite i {} {})", turn("p", "q", guards[0]), turn("q", "p", guards[1]));
        let text = system_over(&[("p q", "Light")], "(= p q red)", &step, "(or (= p red) (= q red))");
        assert_eq!(verified_answer(&format!("{sorts}{text}")), answer);
    }
    let step = "(= l_ (ite (< (cars l) 4) (lane red (+ (cars l) 1)) (lane green 0)))";
    for (property, answer) in [("(=> (= (light l) green) (= (cars l) 0))", "safe"), ("(= (light l) red)", "unsafe")] {
        let text = system_over(&[("l", "Lane")], "(= l (lane red 0))", step, property);
        assert_eq!(verified_answer(&format!("{sorts}{text}")), answer);
    }
    let step = "(and (= s_ (store s (ite i 1 2) (ite (= (select s (ite i 2 1)) red) green red))))";
    let init = "(= s ((as const (Array Int Light)) red))";
    let text = system_over(&[("s", "(Array Int Light)")], init, step, "(or (= (select s 1) red) (= (select s 2) red))");
    assert_eq!(verified_answer(&format!("{sorts}{text}")), "safe");
}
