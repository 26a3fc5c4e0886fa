//! Problems with known answers. Each model is checked by evaluation.

use super::responses;

const DECLARATIONS: &str = "
    (declare-sort U 0) (declare-datatype Colour ((red) (green) (blue)))
    (declare-datatype List ((nil) (cons (head Int) (tail List)))) (declare-datatype Pair ((pair (on Bool) (hue Colour))))
    (declare-const a (Array Int Int)) (declare-const b (Array Int Int)) (declare-const i Int) (declare-const j Int)
    (declare-const c Colour) (declare-const d Colour) (declare-const l List) (declare-const m List)
    (declare-const u U) (declare-const v U) (declare-fun state (U) Colour) (declare-fun size ((Array Int Int)) Int)";

#[track_caller]
fn has_model(declarations: &str, formula: &str) {
    let output = responses(&format!(
        "{declarations} (define-const all Bool {formula}) (assert all) (check-sat) (get-value (all))"
    ));
    assert_eq!(output, "sat ((all true))", "{formula}");
}

#[track_caller]
fn has_none(declarations: &str, formula: &str) {
    assert_eq!(responses(&format!("{declarations} (assert {formula}) (check-sat)")), "unsat", "{formula}");
}

/// `pattern` for each of `0..count`, which `#` stands for. `@` is the next number.
fn each(count: usize, pattern: &str) -> String {
    (0..count).map(|i| pattern.replace('#', &i.to_string()).replace('@', &(i + 1).to_string()) + " ").collect()
}

#[test]
fn arrays_are_extensional() {
    has_none(DECLARATIONS, "(and (= (store a i 1) (store b i 1)) (= (select a i) (select b i)) (distinct a b))");
    has_none(DECLARATIONS, "(and (= (select a i) j) (distinct (size a) (size (store a i j))))");
    has_model(DECLARATIONS, "(and (= (store a i 1) (store b i 1)) (distinct (size a) (size b)))");
    let flags = each(5, "(declare-const f# (Array Bool Bool))");
    has_model(&flags, "(distinct f0 f1 f2 f3)");
    has_none(&flags, "(and (distinct f0 f1 f2 f3) (distinct f1 f2 f3 f4) (distinct f0 f4))");
}

#[test]
fn writes_turn_one_constant_array_into_another_only_if_they_cover_the_indexes() {
    let covers = |sort: &str, indexes: &[&str]| {
        let constant = |element| format!("((as const (Array {sort} Int)) {element})");
        let written = indexes.iter().fold(constant(0), |array, index| format!("(store {array} {index} 1)"));
        format!("(= {written} {})", constant(1))
    };
    has_none(DECLARATIONS, &covers("Int", &["i", "j"]));
    has_none(DECLARATIONS, &covers("Colour", &["c", "d"]));
    has_model(DECLARATIONS, &covers("Colour", &["c", "red", "d"]));
    has_model(DECLARATIONS, &covers("U", &["u"]));
    has_none(DECLARATIONS, &format!("(and {} (distinct u v))", covers("U", &["u"])));
}

#[test]
fn datatypes_are_free_and_finite() {
    has_none(DECLARATIONS, "(and (= l (cons i m)) (= m (cons j l)))");
    has_none(
        DECLARATIONS,
        "(and ((_ is cons) l) ((_ is cons) m) (= (head l) (head m)) (= (tail l) (tail m)) (distinct l m))",
    );
    has_model(DECLARATIONS, "(and (distinct l m nil (cons 0 m) (cons 0 nil)) (= (head nil) 7))");
    has_none(DECLARATIONS, "(and (distinct c d (state u)) (distinct c d (state v)) (distinct (state u) (state v)))");
    has_model(DECLARATIONS, "(distinct (pair true c) (pair true d) (pair (= i j) (state u)) (pair false red))");
}

#[test]
fn large_enumerations_have_each_value_once() {
    for count in [20, 300] {
        let declarations =
            format!("(declare-datatype E ({})) {}", each(count, "(e#)"), each(count, "(declare-const x# E)"));
        has_model(&declarations, &format!("(and (= x0 e7) (distinct {}))", each(count, "x#")));
        has_none(&declarations, &format!("(and {})", each(count, "(distinct x0 e#)")));
        has_none(
            &declarations,
            &format!("(and (= x0 x1) (or {}) (= x1 e{}))", each(count - 1, "(= x0 e#)"), count - 1),
        );
    }
}

#[test]
fn branching_code_needs_no_lemma_for_each_path() {
    let declarations = each(41, "(declare-const a# (Array Int Int)) (declare-const p# Bool) (declare-const i# Int)");
    let steps = each(40, "(or (= a@ (store a# i# 1)) (= a@ (store a# (+ i# 1) 2))) (> i# 0)");
    has_none(&declarations, &format!("(and {steps} (distinct (select a0 0) (select a40 0)))"));
}

#[test]
fn long_values_need_no_stack() {
    let declarations = format!("{DECLARATIONS} {}", each(20_001, "(declare-const l# List)"));
    let links = each(20_000, "(= l@ (cons # l#))");
    has_model(&declarations, &format!("(and {links} (distinct l20000 l))"));
    has_none(&declarations, &format!("(and {links} (= l0 l20000))"));
}
