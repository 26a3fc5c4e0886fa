//! Asking what the clauses alone would imply, without a trace in the theory, the phases or the order of decisions.
//!
//! Between a [`Search::checkpoint`] and the return to it, nothing but suppositions may change the search.

use super::trail::Reason;
use super::{Lit, Search};

/// A state of the trail.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    length: usize,
    propagated: usize,
}

impl Search {
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { length: self.trail.literals.len(), propagated: self.trail.propagated }
    }

    /// Makes `literals` true, and what unit propagation finds. Returns `false` if that falsifies a clause.
    pub fn suppose(&mut self, literals: &[Lit]) -> bool {
        for &literal in literals {
            match self.trail.value(literal) {
                Some(false) => return false,
                Some(true) => {}
                None => self.trail.assign(literal, Reason::None),
            }
        }
        self.clauses.propagate(&mut self.trail).is_none()
    }

    /// Supposes all the assumptions.
    pub fn suppose_assumptions(&mut self) -> bool {
        !self.refuted && self.suppose(&self.assumptions.clone())
    }

    /// Undoes the suppositions since `checkpoint`.
    pub fn return_to(&mut self, checkpoint: Checkpoint) {
        self.trail.unassign_from(checkpoint.length);
        self.trail.propagated = checkpoint.propagated;
    }
}
