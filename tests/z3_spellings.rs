//! Scripts that were written for Z3: its tactics, and advice where Cooper lacks what they use.

use cooper::{Context, Error, Verdict};

fn eval(script: &str) -> cooper::Result<String> {
    Context::new().eval(script)
}

/// The conjunction of the formulas in the one goal of `response`.
fn goal(response: &str) -> String {
    let inside = response.strip_prefix("(goals\n(goal\n").unwrap();
    format!("(and true {})", inside.split_once(":precision precise").unwrap().0)
}

#[test]
fn a_goal_is_equivalent_to_the_assertions_and_leaves_them() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..30 {
        let [a, b, c] = [(); 3].map(|()| random.i32(1..6));
        let body = |x: &str| format!("(and (<= y (* {a} {x})) (or (< (* {b} {x}) z) (= (+ y {x}) {c})))");
        let cases: Vec<_> = (0..4).map(|x| body(&x.to_string())).collect();
        let mut context = Context::new();
        let quantified = format!("(exists ((x Int)) (and (<= 0 x 3) {}))", body("x"));
        context.eval("(declare-const y Int) (declare-const z Int) (push)").unwrap();
        context.eval(&format!("(assert {quantified}) (assert (< z 9))")).unwrap();
        let goal = goal(&context.eval("(apply (then qe-light qe2))").unwrap());
        assert!(!goal.contains("exists"), "{goal}");
        assert_eq!(context.eval("(get-assertions) (pop)").unwrap(), format!("({quantified} (< z 9))\n"));
        let differs = format!("(xor {goal} (and (< z 9) (or {})))", cases.join(" "));
        assert_eq!(context.check(Some(&differs)), Ok(Verdict::Unsat), "{goal}");
    }
}

#[test]
fn goals_have_the_shape_of_z3s() {
    assert_eq!(eval("(apply skip)").unwrap(), "(goals\n(goal\n  :precision precise :depth 0)\n)\n");
    let refuted = eval("(declare-const x Int) (assert (< 0 x 1)) (apply simplify :print true)").unwrap();
    assert_eq!(refuted, "(goals\n(goal\n  false\n  :precision precise :depth 1)\n)\n");
    let nested = "(apply (and-then (using-params qe :a 1) (or-else (try-for qe2 9) smt) (repeat (! simplify :b c) 2)))";
    assert!(eval(nested).unwrap().contains(":depth 3)"));
    let deep = format!("(apply {}qe{})", "(then ".repeat(100_000), ")".repeat(100_000));
    assert!(eval(&deep).unwrap().contains(":depth 1)"));
}

#[test]
fn a_stuck_variable_keeps_its_quantifier() {
    let script = "(declare-fun f (Int) Int) (assert (exists ((i Int) (t Int)) (< 0 t (f i)))) (apply qe)";
    let goal = goal(&eval(script).unwrap());
    assert!(goal.contains("(exists ((i Int))"), "{goal}");
}

#[test]
fn a_check_with_a_tactic_is_a_check() {
    let script = "(declare-const x Int) (assert (< 6 (* 7 x) 8)) (check-sat-using (then qe smt)) (get-value (x))";
    assert_eq!(eval(script).unwrap(), "sat\n((x 1))\n");
}

#[test]
fn a_bad_tactic_gets_its_place_and_cause() {
    for (script, start) in [
        ("(apply (then qe bit-blast))", "1:17: unsupported tactic bit-blast; the tactics are qe, qe2, "),
        ("(check-sat-using (or-else smt (par-or qe)))", "1:31: unsupported tactic (par-or qe); the tactics are"),
        ("(apply)", "1:1: expected (apply tactic)"),
        ("(apply (then))", "1:8: expected (then tactic ...)"),
        ("(apply (try-for qe))", "1:8: expected (try-for tactic milliseconds)"),
        ("(apply (repeat qe qe))", "1:8: expected (repeat tactic count)"),
        ("(apply qe smt)", "1:11: expected a keyword and its value"),
        ("(apply 3)", "1:8: expected a tactic"),
    ] {
        let message = eval(script).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn a_refusal_says_what_to_use_instead() {
    for (script, advice) in [
        ("(declare-const x Int) (maximize x)", "get-qe"),
        ("(assert-soft true)", "check-sat-assuming"),
        ("(set-logic QF_BV) (declare-const x (_ BitVec 8))", "an Int with bounds"),
        ("(assert (= (_ bv5 8) 5))", "an Int with bounds"),
        ("(assert (= ((_ extract 3 0) 7) 5))", "an Int with bounds"),
        ("(declare-const x (_ FloatingPoint 8 24))", "use Real"),
        ("(assert ((_ at-most 1) true false))", "(ite p 1 0)"),
        ("(declare-rel inv (Int))", "examples/reach"),
        ("(eval 1)", "get-value"),
    ] {
        let error = eval(script).unwrap_err();
        assert!(matches!(error, Error::Unsupported(_)) && error.to_string().contains(advice), "{error}");
    }
}

#[test]
fn horn_clauses_are_sent_to_the_model_checker() {
    let mut context = Context::new();
    let clauses = "(declare-fun inv (Int) Bool) (assert (inv 0)) (assert (not (inv (- 1))))
        (assert (forall ((x Int)) (=> (inv x) (inv (+ x 1)))))";
    for (start, is_advised) in [("(set-logic HORN)", true), ("(reset)", false)] {
        let output = context.eval(&format!("{start} {clauses} (check-sat) (get-info :reason-unknown)")).unwrap();
        assert!(output.starts_with("unknown") && output.contains("examples/reach") == is_advised, "{output}");
    }
}
