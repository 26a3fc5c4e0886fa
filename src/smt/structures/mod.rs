//! Arrays and datatypes: what a complete assignment must satisfy beyond congruence, and the values of its classes.
//!
//! An axiom is instantiated only where the assignment fails it. The reviews here come last, so equal nodes have equal
//! values, and functions agree with those.

mod arrays;
mod datatypes;
mod valuation;
mod weak;

use super::engine::{Engine, Review};
use crate::budget::Budget;
use crate::error::{Cause, Error, Result};
use crate::term::Store;
pub use valuation::{Steps, Valuation};

impl Engine {
    pub(super) fn review_structures(&mut self, store: &Store, budget: &Budget) -> Result<Review> {
        let structures = &self.dictionary.structures;
        if structures.is_empty() {
            return Ok(Review::Accepted);
        }
        budget.charge(1 + structures.operations.entries().len() / 4)?;
        if self.review_datatypes(store, budget)? == Review::Amended {
            return Ok(Review::Amended);
        }
        self.review_arrays(store, budget)
    }
}

/// The outcome of a review that has found a fault. If its lemmas were no news, the search would go round for ever.
fn amended(is_news: bool) -> Result<Review> {
    if is_news { Ok(Review::Amended) } else { Err(Error::Internal(Cause::new("a model fails a lemma that it has"))) }
}
