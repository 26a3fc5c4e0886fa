//! Each form of the input language, and each kind of error.

use cooper::{Context, Error, eliminate, eliminate_classic, eliminate_cubes};

#[track_caller]
pub fn gives(formula: &str, variables: &str, expected: &str) {
    assert_eq!(eliminate(formula, variables).as_deref(), Ok(expected), "{formula}");
}

#[track_caller]
fn fails(formula: &str, variables: &str, expected: &str) -> Error {
    let error = eliminate(formula, variables).unwrap_err();
    assert_eq!(error.to_string(), expected);
    error
}

#[test]
fn the_host_dialect() {
    gives("(and (> (+ x) -2) (and) (and (< x y)))", "x", "(>= y 0)");
    gives("(and (div x 4) (= y (+ x 1)))", "x", "(= (mod y 4) 1)");
    gives("(and (/= x y) (<= 0 x 0))", "x", "(not (= y 0))");
    gives("(and (iff p (> x 0)) (implies (> y 0) p) (= x 0))", "x, p", "(<= y 0)");
    gives("(and ((_ divisible 3) x) (! (= x y) :named n :weight 2))", "x", "(= (mod y 3) 0)");
    gives("(< |a b| |x| |assert|) ; a comment", "x", "(<= (+ |a b| 2) |assert|)");
    gives("(> y 0)", "absent", "(>= y 1)");
}

#[test]
fn undeclared_symbols_get_the_sort_that_their_uses_call_for() {
    gives("(and (= p q) (= q r) r)", "q r", "p");
    gives("(and (= p (> x 0)) (= x 1))", "x", "p");
    gives("(let ((a p)) (and a (> y 0)))", "p", "(>= y 1)");
    gives("(and (= (a i) (a j)) (a j))", "", "(and (a i) (a j))");
    gives("(and (= (ite c p q) r) r (not c))", "c r p", "q");
    gives("(and (= (g i) (select a i)) (g i))", "", "(and (g i) (select a i))");
}

#[test]
fn a_cube_that_congruence_refutes_is_dropped() {
    let refuted = "(and (= i x) (= x j) (= (a i) 1) (= (a j) 2))";
    gives(refuted, "x", "false");
    gives(&format!("(or {refuted} (> k 0))"), "x", "(>= k 1)");
    gives("(and (<= i x j) (<= j i) (p i) (not (p j)))", "x", "false");
    assert_eq!(eliminate_cubes(refuted, "x"), Ok(vec![]));
    // Each factor has a cube that only one of the other's contradicts.
    let cubes = eliminate_cubes("(and (or (= i j) p) (or (< (a i) (a j)) q))", "").unwrap();
    assert_eq!(cubes.len(), 3, "{cubes:?}");
}

#[test]
fn reads_are_opaque_terms() {
    gives("(and (= i (+ j 1)) (> (select a i) 0))", "i", "(>= (select a (+ j 1)) 1)");
    gives("(and (<= i j) (<= j i) (> (a i) 0))", "i", "(>= (a j) 1)");
    gives("(and (or (= i 1) (= i 2)) (P i))", "i", "(or (P 1) (P 2))");
    gives("(P (ite p 1 2))", "p", "(or (P 1) (P 2))");
    gives("(and (= (* 2 i) j) (P i))", "i", "(and (P (div j 2)) (= (mod j 2) 0))");
    let error = fails(
        "(and (< i j)\n (> (a i) 0))",
        "i",
        "2:5: cannot eliminate a variable inside (a i); reduce keeps it bound, project gives it one value, and cover gives a weaker formula",
    );
    assert!(matches!(error, Error::Unsupported(_)));
}

#[test]
fn the_size_of_a_result_does_not_depend_on_the_coefficients() {
    let small = eliminate("(and (> (+ (* 97 x) y) 5) (> z (* 89 x)))", "x").unwrap();
    let large =
        eliminate("(and (> (+ (* 97000000000000000000001 x) y) 5) (> z (* 89000000000000000000001 x)))", "x").unwrap();
    assert_eq!((small.matches('(').count(), small.matches("div").count()), (large.matches('(').count(), 1));
    gives("(and (<= 0 b 9) (= s (mod (+ a b) 18446744073709551616)) (= a 0))", "a b", "(and (>= s 0) (<= s 9))");
}

#[test]
fn shared_parts_are_printed_once() {
    let lets: String = (1..=60).map(|i| format!("(let ((t{i} (g t{0} t{0}))) ", i - 1)).collect();
    let doubling = format!("{lets}(= x t60 y){}", ")".repeat(60));
    assert!(eliminate(&doubling, "x").unwrap().len() < 4000);
    assert!(matches!(eliminate_classic(&doubling, "x"), Err(Error::Limit(_))));
}

#[test]
fn cubes_of_constants() {
    assert_eq!(eliminate_cubes("(< x x)", "x").unwrap(), [""; 0]);
    assert_eq!(eliminate_cubes("(< y x)", "x").unwrap(), ["true"]);
}

#[test]
fn errors_give_their_place_and_cause() {
    const FOR_BIT_VECTORS: &str = "use an Int with bounds, and (mod t 256) where 8 bits wrap around";
    assert!(matches!(fails("", "", "1:1: expected a formula, found the end of the input"), Error::Syntax(_)));
    assert!(matches!(fails("(and p (+ x 1))", "", "1:8: expected Bool, but (+ x 1) has sort Int"), Error::Sort(_)));
    assert!(matches!(fails("(not p q)", "", "1:1: not takes 1 argument, but has 2"), Error::Sort(_)));
    assert!(matches!(fails("(and p (> p 0))", "", "1:11: expected Int, but p has sort Bool"), Error::Sort(_)));
    assert!(matches!(fails("(= (f x) (f x x))", "", "1:10: f takes 1 argument, but has 2"), Error::Sort(_)));
    for (formula, message) in [
        ("(> (/ 2 x) 1.5)", "1:4: non-linear term (/ 2 x)"),
        ("(> (/ x 0.0) 1)", "1:4: division by zero in (/ x 0.0)"),
        ("(bvult x y)", &format!("1:1: unsupported bit-vector term (bvult x y); {FOR_BIT_VECTORS}")),
        ("(= x #xFF)", &format!("1:6: unsupported bit-vector #xFF; {FOR_BIT_VECTORS}")),
        ("(> (div x 0) 1)", "1:4: division by zero in (div x 0)"),
        ("(> (mod 7 x) 1)", "1:4: non-linear term (mod 7 x)"),
        ("(== x 1)", "1:1: unknown operator in (== x 1)"),
        ("(exists ((r String)) true)", "1:13: unsupported sort String; if strings are only compared, use declare-sort"),
    ] {
        assert!(matches!(fails(formula, "x", message), Error::Unsupported(_)));
    }
    let digits = format!("(> x {})", "9".repeat(100_001));
    assert!(matches!(fails(&digits, "x", "1:6: a number exceeds the limit of 100000 digits"), Error::Limit(_)));
}

#[test]
fn a_context_keeps_its_definitions_and_survives_errors() {
    let mut context = Context::new();
    context.eval("(declare-const n Int) (declare-const m Int) (define-fun next ((k Int)) Int (+ k m))").unwrap();
    assert_eq!(context.eval("(get-qe (> undeclared 0))").unwrap_err().to_string(), "1:12: undeclared is not declared");
    assert!(context.eliminate("(> (* n m) 0)", "m").is_err());
    assert_eq!(context.eliminate("(and (> (next n) 5) (< m 2))", "m").unwrap(), "(>= n 5)");
    // A symbol that one call used without declaring it is free for the next to use otherwise.
    assert_eq!(context.eliminate("(> u 0)", "").unwrap(), "(>= u 1)");
    assert_eq!(context.eliminate("u", "").unwrap(), "u");
    context.set_option("output", "classic").unwrap();
    assert_eq!(context.eval("(get-qe (exists ((k Int)) (= n (+ (* 4 k) 1))))").unwrap(), "(= (mod (- n 1) 4) 0)\n");
}

#[test]
fn the_commands_simplify_and_get_qe_disjunct() {
    let mut context = Context::new();
    context.eval("(declare-const n Int) (assert (> n 0))").unwrap();
    assert_eq!(context.eval("(simplify (or (= n 1) (= n 2) (= n 3) (< n 0)))").unwrap(), "(<= n 3)\n");
    assert_eq!(context.eval("(get-qe-disjunct (exists ((k Int)) (or (< 4 k n) (< n k 0))))").unwrap(), "(>= n 6)\n");
    assert_eq!(context.eval("(get-qe-disjunct (forall ((k Int)) (=> (< k n) (< k 9))))").unwrap(), "(<= n 9)\n");
    context.eval("(declare-fun f (Int) Int) (assert (forall ((i Int)) (< (f i) n)))").unwrap();
    let error = context.eval("(get-qe-disjunct true)").unwrap_err();
    assert!(error.to_string().starts_with("1:18: a quantified variable is under a function"), "{error}");
}

#[test]
fn the_largest_amount_that_two_coins_cannot_pay() {
    let unpaid = |amount| {
        format!("(forall ((a Int) (b Int)) (=> (and (>= a 0) (>= b 0)) (distinct {amount} (+ (* 101 a) (* 113 b)))))")
    };
    let script = format!(
        "(declare-const n Int) (assert {}) (assert (forall ((m Int)) (=> {} (<= m n))))",
        unpaid("n"),
        unpaid("m")
    );
    let answer = Context::new().eval(&format!("{script} (check-sat) (get-value (n))")).unwrap();
    assert_eq!(answer, format!("sat\n((n {}))\n", 101 * 113 - 101 - 113));
}

#[test]
fn one_use_of_a_definition_does_not_capture_the_variables_of_another() {
    let mut context = Context::new();
    let body = "(exists ((x Int)) (and q (ite c (distinct (a x) (a 0)) (= x 0))))";
    context.eval(&format!("(declare-fun a (Int) Int) (define-fun F ((c Bool) (q Bool)) Bool {body})")).unwrap();
    assert!(matches!(context.eval("(get-qe (F false (F true true)))"), Err(Error::Unsupported(_))));
    context.eval("(define-fun above ((n Int)) Bool (exists ((x Int)) (and (= x n) (> (a x) 0))))").unwrap();
    assert_eq!(context.eval("(assert (and (above 1) (above 2))) (check-sat)").unwrap(), "sat\n");
    assert!(matches!(context.eval("(assert (exists ((x Int)) (! (> x 0) :named n)))"), Err(Error::Sort(_))));
}

#[test]
fn an_outer_equation_can_free_an_inner_variable() {
    gives("(and (= k 0) (exists ((x Int)) (and (> x y) (= (a x) (a (+ x k))))))", "k", "true");
    gives("(and (= j 3) (exists ((i Int)) (and (<= j i 3) (> (a i) 0))))", "j", "(>= (a 3) 1)");
}

#[test]
fn a_bound_may_depend_on_its_own_variable_through_a_condition() {
    let gaps: String = (0..3).map(|i| format!("(or (< x u{i}) (> x l{i}))")).collect();
    let formula = format!("(and (<= (+ x (ite (> x 0) a b)) y) (>= (+ x (ite (> x 0) c d)) z) {gaps})");
    let missed = format!("(and {formula} (not {}))", eliminate(&formula, "x").unwrap());
    assert_eq!(Context::new().check(Some(&missed)), Ok(cooper::Verdict::Unsat));
}

#[test]
fn classic_results_are_linear_in_a_coefficient() {
    assert_eq!(eliminate_cubes("(and (> (+ (* 97 x) y) 5) (> z (* 89 x)))", "x").unwrap().len(), 89);
    assert_eq!(eliminate_cubes("(<= y (* 3 x) z)", "x").unwrap().len(), 3);
    assert_eq!(eliminate_cubes("(= z (div y 1000000000))", "").unwrap().len(), 1);
}

#[test]
fn congruences_are_reasoned_about_together() {
    gives("(and (= y (+ (* 4 x) w)) (<= 0 w 1))", "x w", "(<= (mod y 4) 1)");
    gives("(and (= y (* 6 x)) (= y (+ (* 4 w) 1)))", "x w", "false");
    gives("(and (= y (+ (* 6 x) 5)) (= y (+ (* 4 w) 1)))", "x w", "(= (mod y 12) 5)");
    gives("(and (= z (* 2 y)) (= z (* 2 x)))", "x", "(= z (* 2 y))");
    for empty in ["(and (<= 0 x 1) (<= 0 y 1) (<= 0 z 1) (distinct x y z))", "(and (= x y) (distinct (a x) (a y)))"] {
        assert_eq!(Context::new().simplify(empty).unwrap(), "false");
    }
}
