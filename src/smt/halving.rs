//! Atoms for the two halves of an equality that conflicts keep using.
//!
//! A conflict needs only one of the bounds of `x = 5`. With an atom for `x >= 5` to blame instead, the learned clause
//! rules out `x = 6` and `x = 7` as well. Most equalities never get that far, and stay one atom.

use super::engine::Engine;
use crate::budget::Budget;
use crate::error::Result;

impl Engine {
    /// Has each equality that has become hot imply its halves.
    pub(super) fn halve_equalities(&mut self, budget: &Budget) -> Result<()> {
        for equality in std::mem::take(&mut self.theories.arithmetic.hot) {
            budget.charge(1)?;
            let [below, at_most] = self.theories.arithmetic.halves(equality);
            for half in [!self.atom(below, budget)?, self.atom(at_most, budget)?] {
                self.require(half);
                self.search.add_lemma(&mut self.theories, &[equality.is(false), half]);
            }
        }
        Ok(())
    }
}
