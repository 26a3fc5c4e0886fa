//! Reading, normal forms, printing and evaluation.

use super::responses;

const DECLARATIONS: &str = "
    (declare-datatype Colour ((red) (green) (blue)))
    (declare-datatypes ((List 1) (Pair 2))
        ((par (T) ((cons (head T) (tail (List T))) (nil))) (par (A B) ((pair (first A) (second B))))))
    (declare-datatypes () ((Tree leaf (node (children (List Tree))))))
    (declare-const a (Array Int Int)) (declare-const i Int) (declare-const p Bool)
    (declare-const c Colour) (declare-const l (List Int)) (declare-const t Tree)";

#[test]
fn terms_have_normal_forms() {
    for (formula, normal) in [
        ("(= (select (store a i 1) i) 1)", "true"),
        ("(= (select (store (store a i 1) i 2) (+ i 1)) 0)", "(= (select a (+ i 1)) 0)"),
        ("(= (store a i (select a i)) a)", "true"),
        ("(= (select ((as const (Array Colour Int)) i) c) 3)", "(= i 3)"),
        ("(= red (ite p red green))", "p"),
        ("(= (cons i nil) (cons 2 (as nil (List Int))))", "(= i 2)"),
        ("(= (second (pair p i)) 1)", "(= i 1)"),
        ("((_ is nil) (cons 1 l))", "false"),
        ("(is-red c)", "(= c red)"),
        ("((_ is nil) l)", "(= l (as nil (List Int)))"),
        ("(match l ((nil false) ((cons _ rest) true)))", "(not (= l (as nil (List Int))))"),
        ("(match (cons i l) (((cons h _) (= h 4)) (other false)))", "(= i 4)"),
        ("((_ is cons) (children t))", "((_ is cons) (children t))"),
    ] {
        assert_eq!(responses(&format!("{DECLARATIONS} (get-qe {formula})")), normal, "{formula}");
    }
}

#[test]
fn equal_values_are_printed_alike() {
    let flags = "((as const (Array Bool Int)) 0)";
    for (term, value) in [
        ("t", "leaf"),
        ("(cons c (tail (cons blue nil)))", "(cons red (as nil (List Colour)))"),
        ("(store (store (store a 2 5) 1 7) i 0)", "(store (store ((as const (Array Int Int)) 0) 1 7) 2 5)"),
        (&format!("(store (store {flags} p 1) (not p) 1)"), "((as const (Array Bool Int)) 1)"),
        ("(= (store (store a 1 1) 2 2) (store (store a 2 2) (+ i 1) 1))", "true"),
    ] {
        let script = format!("{DECLARATIONS} (check-sat) (get-value ({term}))");
        assert_eq!(responses(&script), format!("sat (({term} {value}))"));
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (command, cause) in [
        ("(declare-datatype Stream ((more (rest Stream))))", "Stream has no finite value"),
        ("(declare-datatype Rose ((bud) (rose (kids (Array Int Rose)))))", "unsupported recursion through"),
        ("(declare-datatype Nest (par (T) ((end) (nest (inner (Nest (List T)))))))", "exceeds the limit"),
        ("(declare-datatype Light ((red)))", "red is already declared"),
        ("(declare-datatypes ((Box 1)) (((box))))", "a datatype with 1 parameters"),
        ("(assert (= nil nil))", "the sort of nil must be given"),
        ("(assert (= l (cons 1)))", "cons has 2 fields, but is given 1"),
        ("(assert (= i (head c)))", "c has sort Colour"),
        ("(assert (match c ((red p) (blue p))))", "no case for green"),
        ("(assert ((_ is i) c))", "i is not a constructor"),
        ("(assert (= a (store a p 1)))", "expected Int"),
        ("(assert (= a ((as const Int) 1)))", "Int is not an array sort"),
    ] {
        let mut context = cooper::Context::new();
        context.eval(DECLARATIONS).unwrap();
        let error = context.eval(command).unwrap_err().to_string();
        assert!(error.contains(cause), "{command}: {error}");
        assert_eq!(context.eval("(declare-datatype Box ((box (item Colour)))) (check-sat)").unwrap(), "sat\n");
    }
}
