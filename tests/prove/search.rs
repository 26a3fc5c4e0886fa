//! Problems that each need one thing of the calculus.

use cooper::Verdict::{Sat, Unsat};

use crate::{cnf, decide};

#[test]
fn factoring_is_applied() {
    assert_eq!(decide(&cnf(&["p(X,Y) | p(Y,X)", "~p(X,Y) | ~p(Y,X)"])), Unsat);
}

#[test]
fn the_occurs_check_is_made() {
    assert_eq!(decide(&cnf(&["p(X,f(X))", "~p(Y,Y)"])), Sat);
    assert_eq!(decide(&cnf(&["p(X)", "~p(f(X))"])), Unsat);
}

#[test]
fn an_infinite_chain_of_facts_saturates() {
    assert_eq!(decide(&cnf(&["even(z)", "~even(X) | even(s(s(X)))", "~even(s(s(s(z))))"])), Sat);
}

#[test]
fn equality_is_a_congruence() {
    assert_eq!(decide(&cnf(&["a != a"])), Unsat);
    assert_eq!(decide(&cnf(&["a = b", "c = b", "p(f(d,a))", "~p(f(d,c))"])), Unsat);
    assert_eq!(decide(&cnf(&["f(f(f(a))) = a", "f(f(a)) = a", "f(a) != a"])), Unsat);
    assert_eq!(decide(&cnf(&["a = b", "p(a)", "~p(c)"])), Sat);
    assert_eq!(decide(&cnf(&["f(a) = b", "a != b"])), Sat);
    let too_many_pairs = (0..300).map(|i| format!("p(f(c{i}))")).chain(["a = b".into(), "f(a) != f(b)".into()]);
    assert_eq!(decide(&cnf(&too_many_pairs.collect::<Vec<_>>())), Unsat);
    assert_eq!(decide(&cnf(&["'='(a,b)", "p(a)", "~p(b)"])), Sat);
}

#[test]
fn integers_and_strings_are_distinct() {
    assert_eq!(decide(&cnf(&["a = 1", "a = 2"])), Unsat);
    assert_eq!(decide(&cnf(&["\"x\" = \"y\""])), Unsat);
    assert_eq!(decide(&cnf(&["1 = +1", "0 = -0", "\"x\" = x"])), Sat);
}

#[test]
fn pigeons_are_refuted_by_cases_whose_names_are_new() {
    let sits = |pigeon, hole| format!("case{}", pigeon * 5 + hole);
    let mut clauses: Vec<_> = (0..6).map(|p| (0..5).map(|h| sits(p, h)).collect::<Vec<_>>().join(" | ")).collect();
    for (p, q) in (0..6).flat_map(|p| (0..p).map(move |q| (p, q))) {
        clauses.extend((0..5).map(|h| format!("~{} | ~{}", sits(p, h), sits(q, h))));
    }
    let report = cooper::Context::new().prove(&cnf(&clauses)).unwrap();
    assert!(report.contains("sat_refutation"));
    assert_eq!(crate::verdict_of(&cnf(&clauses), &report), Unsat);
    assert_eq!(cooper::Context::new().prove(&cnf(&clauses)).unwrap(), report);
}
