//! The prover, through the library and the program. Every refutation is replayed by `checker`.
#![cfg(feature = "cli")]

mod checker;
mod limits;
mod logic;
mod program;
mod random;
mod reader;
mod search;

use cooper::Verdict;

/// The verdict of a report on `problem`, after replaying its refutation if it has one.
fn verdict_of(problem: &str, report: &str) -> Verdict {
    if report == "% SZS status Satisfiable\n" {
        return Verdict::Sat;
    }
    checker::replay(problem, report).unwrap_or_else(|fault| panic!("{fault}\n{problem}\n{report}"));
    Verdict::Unsat
}

fn decide(problem: &str) -> Verdict {
    verdict_of(problem, &cooper::Context::new().prove(problem).unwrap())
}

/// A problem with these formulas for its clauses.
fn cnf(clauses: &[impl AsRef<str>]) -> String {
    clauses.iter().enumerate().map(|(i, clause)| format!("cnf(a{i}, axiom, {}).\n", clause.as_ref())).collect()
}

/// Peirce's law does not follow from these axioms, and no strategy runs out of consequences.
fn endless() -> String {
    cnf(&["~t(i(X,Y)) | ~t(X) | t(Y)", "t(i(X,i(Y,X)))", "t(i(i(X,i(Y,Z)),i(i(X,Y),i(X,Z))))", "~t(i(i(i(a,b),a),a))"])
}
