//! The prover, from TPTP clauses to the report.

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::prover::Search;
use crate::syntax::tptp::{Reader, Scope, report};

/// The report on a text that includes no file.
pub fn prove_text(text: &str, search: &mut Search<'_>, budget: &Budget) -> Result<String> {
    let mut reader = Reader::default();
    if let Some(include) = reader.read(text, &Scope::default(), budget)?.first() {
        return Err(Error::Unsupported(include.fault(text, "only the command line opens files")));
    }
    prove(reader, search, budget)
}

/// The report on all that `input` has read.
pub fn prove(mut input: Reader, search: &mut Search<'_>, budget: &Budget) -> Result<String> {
    input.problem.axiomatize_equality(budget)?;
    let outcome = search.run(&input.problem, budget)?;
    report(&input, &outcome, budget)
}
