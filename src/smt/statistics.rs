//! What the solver has done, in numbers that are the same on every run.

use super::engine::Engine;

/// Counts of events since the solver was made.
#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub decisions: usize,
    pub propagations: usize,
    pub conflicts: usize,
    pub restarts: usize,
    pub pivots: usize,
    /// Complete assignments that were reviewed for integrality and for agreement between the theories.
    pub final_checks: usize,
    /// Atoms made to branch on an unknown with a fractional value.
    pub branches: usize,
    /// Conjunctions handed to the complete integer solver.
    pub integer_systems: usize,
    /// Bounds and other literals that probing derived.
    pub probed_facts: usize,
    /// Instances of the axioms of arrays.
    pub array_lemmas: usize,
}

impl Statistics {
    /// Each count with its name, which is an SMT-LIB keyword but for the colon.
    pub fn rows(&self) -> Vec<(&'static str, usize)> {
        vec![
            ("decisions", self.decisions),
            ("propagations", self.propagations),
            ("conflicts", self.conflicts),
            ("restarts", self.restarts),
            ("pivots", self.pivots),
            ("final-checks", self.final_checks),
            ("branches", self.branches),
            ("integer-systems", self.integer_systems),
            ("probed-facts", self.probed_facts),
            ("array-lemmas", self.array_lemmas),
        ]
    }
}

impl Engine {
    /// Its own counts, with those that the search and the simplex keep.
    pub fn statistics(&self) -> Statistics {
        let (mut total, search) = (self.counted, self.search.counts());
        total.decisions += search.decisions;
        total.propagations += search.propagations;
        total.conflicts += search.conflicts;
        total.restarts += search.restarts;
        total.pivots += self.theories.arithmetic.simplex.pivots();
        total
    }
}
