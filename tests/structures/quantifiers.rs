//! Quantified assertions that elimination cannot remove.

use super::responses;

const DECLARATIONS: &str = "
    (declare-sort Proc 0) (declare-datatype State ((idle) (wait) (crit)))
    (declare-const state (Array Proc State)) (declare-const other (Array Proc State))
    (declare-const z Proc) (declare-const owner Proc) (declare-fun next (Proc) Proc) (declare-fun rank (Proc) Int)
    (declare-const a (Array Int Int)) (declare-const b (Array Int Int)) (declare-fun f (Int) Int)
    (declare-const n Int) (declare-const k Int)
    (define-fun sorted ((v (Array Int Int))) Bool
        (forall ((i Int) (j Int)) (=> (and (<= 0 i j) (< j n)) (<= (select v i) (select v j)))))";

fn run(script: &str) -> String {
    responses(&format!("{DECLARATIONS} {script}"))
}

#[test]
fn the_fixpoint_test_is_incremental_and_has_cores() {
    let script = "
        (assert (! (forall ((p Proc) (q Proc)) (not (and (distinct p q) (= (select state p) (select state q) crit)))) :named two))
        (assert (! (forall ((p Proc)) (=> (= (select state p) wait) (> (rank p) 0))) :named ranked))
        (assert (= (select state owner) crit))
        (push) (assert (= (select state z) crit)) (check-sat) (get-value ((= z owner)))
        (assert (< (rank z) (rank owner))) (check-sat) (get-unsat-core) (pop)
        (check-sat-assuming ((= (select state z) wait) (> n 0) (= (rank z) 0))) (get-unsat-core) (get-unsat-assumptions)
        (check-sat)";
    assert_eq!(
        run(script),
        "sat (((= z owner) true)) unsat (two) unsat (ranked) ((= (select state z) wait) (= (rank z) 0)) sat"
    );
}

#[test]
fn a_model_says_which_elements_there_are() {
    let model = run(
        "(assert (forall ((p Proc)) (or (= p z) (= p owner)))) (assert (distinct z owner)) (check-sat) (get-model)",
    );
    assert!(model.starts_with("sat ( ; the elements of Proc are @Proc_0 @Proc_1 (define-fun"), "{model}");
}

#[test]
fn problems_with_finitely_many_instances_are_decided() {
    for (formula, answer) in [
        ("(and (forall ((p Proc)) (= (select state p) (select other p))) (distinct state other))", "unsat"),
        ("(and (forall ((i Int)) (= (select a i) (select b i))) (distinct a b))", "unsat"),
        (
            "(and (forall ((p Proc)) (= (select state p) idle)) (distinct state ((as const (Array Proc State)) idle)))",
            "unsat",
        ),
        ("(forall ((s State)) (exists ((p Proc)) (= (select state p) s)))", "sat"),
        (
            "(and (forall ((s State)) (exists ((p Proc)) (= (select state p) s))) (forall ((p Proc)) (or (= p z) (= p owner))))",
            "unsat",
        ),
        ("(= (forall ((p Proc)) (> (rank p) 0)) (> 0 (rank z)))", "sat"),
        ("(and (= 1 (ite (forall ((p Proc)) (> (rank p) 0)) 1 0)) (= (rank z) 0))", "unsat"),
        ("(and (sorted a) (< 0 k n) (> (select a 0) (select a k)))", "unsat"),
        ("(and (sorted a) (= b (store a n (select a (- n 1)))) (not (sorted b)))", "unsat"),
        ("(and (sorted a) (sorted (store (store a k 0) (+ k 2) 1)) (< 0 k (- n 2)) (= (select a (+ k 1)) 2))", "unsat"),
        ("(and (sorted a) (< 0 k (- n 1)) (not (sorted (store a k 7))))", "sat"),
        ("(and (forall ((i Int) (j Int)) (=> (< i j) (<= (f i) (f j)))) (< (f 0) (f n)))", "sat"),
        ("(and (forall ((i Int)) (=> (distinct i k) (= (f i) 0))) (= (f 1) (f 2) 1))", "unsat"),
    ] {
        assert_eq!(run(&format!("(assert {formula}) (check-sat)")), answer, "{formula}");
    }
}

#[test]
fn a_model_holds_between_the_indexes_that_are_read() {
    let script = "
        (assert (forall ((i Int)) (and (=> (<= i n) (= (select a i) 1)) (=> (< n i) (= (select a i) (f i) 2)))))
        (assert (= n 50)) (check-sat) (get-value ((select a (- 999)) (select a 50) (select a 999) (f 777) a))";
    let values = "((select a (- 999)) 1) ((select a 50) 1) ((select a 999) 2) ((f 777) 2)";
    assert_eq!(run(script), format!("sat ({values} (a (lambda ((x!i Int)) (ite (>= x!i 51) 2 1))))"));
}

#[test]
fn other_problems_are_refuted_or_given_up() {
    for (formula, answer) in [
        ("(and (forall ((p Proc)) (< (rank p) (rank (next p)))) (= z (next (next (next z)))))", "unsat"),
        ("(and (forall ((i Int)) (< (f i) (f (+ i 1)))) (= (f k) (f (+ k 3))))", "unsat"),
        ("(forall ((p Proc)) (< (rank p) (rank (next p))))", "unknown"),
        ("(forall ((i Int)) (= (select a i) i))", "unknown"),
        ("(forall ((i Int) (j Int)) (=> (< i j) (< (f i) (f j))))", "unknown"),
    ] {
        assert_eq!(run(&format!("(assert {formula}) (check-sat)")), answer, "{formula}");
    }
}
