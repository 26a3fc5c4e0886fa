//! Deep, wide and endless problems end cleanly, even on a small stack.

use std::time::Duration;

use cooper::Error;
use cooper::internal::prove::{Search, prove_text};
use cooper::internal::{Budget, Limits};

use crate::{cnf, endless};

fn prove_under(limits: Limits, problem: String) -> cooper::Result<String> {
    let job = move || prove_text(&problem, &mut Search::default(), &Budget::new(limits));
    std::thread::Builder::new().stack_size(256 << 10).spawn(job).unwrap().join().unwrap()
}

fn nested(levels: usize, core: &str) -> String {
    format!("p({}{core}{}", "f(".repeat(levels - 1), ")".repeat(levels))
}

#[test]
fn the_deepest_terms_are_unified_and_printed() {
    let (fact, goal) = (nested(200_000, "X0") + " | q(X0)", format!("~{}", nested(200_000, "a")));
    let report = prove_under(Limits::default(), cnf(&[&fact, &goal, "~q(a)"])).unwrap();
    assert!(report.starts_with("% SZS status Unsatisfiable") && report.contains(&fact) && report.contains(&goal));
}

#[test]
fn deeper_input_and_longer_numerals_are_refused() {
    let brackets = |open: &str| open.repeat(200_001);
    for formula in [nested(200_001, "a"), brackets("("), format!("p, {}", brackets("[")), "1".repeat(100_001)] {
        let error = prove_under(Limits::default(), cnf(&[formula])).unwrap_err();
        assert!(matches!(error, Error::Limit(_)) && error.position().is_some(), "{error}");
    }
}

#[test]
fn a_wide_clause_is_no_trouble() {
    let wide: Vec<_> = (0..50_000).map(|i| format!("p{i}(X)")).collect();
    assert_eq!(prove_under(Limits::default(), cnf(&[wide.join("|")])).unwrap(), "% SZS status Satisfiable\n");
}

/// A long search; a unifier of exponential size; a statement that is too long to read to its syntax error.
fn unfinishable() -> [String; 3] {
    let list = |item: fn(usize) -> String| (0..60).map(item).collect::<Vec<_>>().join(",");
    let (plain, doubled) = (list(|i| format!("X{i}")), list(|i| format!("g(X{0},X{0})", i + 1)));
    let blow_up = cnf(&[format!("~p({plain},{plain}) | q(X0)"), format!("p({plain},{doubled})"), "~q(g(X,a))".into()]);
    [endless(), blow_up, format!("cnf(a, axiom, p({}", "a,".repeat(1 << 20))]
}

#[test]
fn time_runs_out() {
    for problem in unfinishable() {
        let limits = Limits { time: Some(Duration::from_millis(1)), ..Limits::default() };
        assert_eq!(prove_under(limits, problem), Err(Error::Timeout));
    }
}

#[test]
#[cfg(feature = "meter")]
fn memory_runs_out() {
    let [search, _, statement] = unfinishable();
    for problem in [search, statement] {
        let error = prove_under(Limits { memory: 2 << 20, time: None }, problem).unwrap_err();
        assert_eq!(error.to_string(), "memory limit of 2 MiB reached");
    }
}
