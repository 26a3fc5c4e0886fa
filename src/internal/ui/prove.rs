//! The Prove tab.

use std::time::Instant;

use serde_json::{Value, json};

use super::milliseconds;
use crate::budget::Budget;
use crate::driver::prove::prove_text;
use crate::error::Result;
use crate::prover::Search;

/// The `report` that `cooper prove` prints, and the counts of the search. `include` is refused.
pub fn prove(text: &str, budget: &Budget) -> Result<Value> {
    let (start, mut search) = (Instant::now(), Search::default());
    let report = prove_text(text, &mut search, budget)?;
    Ok(json!({ "report": report, "milliseconds": milliseconds(start), "statistics": search.statistics.rows() }))
}
