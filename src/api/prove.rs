//! The prover.

use super::Context;
use crate::driver::prove::prove_text;
use crate::error::Result;
use crate::prover::Search;

impl Context {
    /// Searches for a refutation of TPTP `cnf` clauses, and returns the SZS status, with the refutation in TSTP if
    /// there is one. The context's declarations and assertions play no part, and `include` is not supported.
    ///
    /// First-order logic is undecidable: without a time limit, the search may go on until memory runs out.
    ///
    /// ```
    /// let report = cooper::Context::new().prove(
    ///     "cnf(all, axiom, ~man(X) | mortal(X)).
    ///      cnf(one, axiom, man(socrates)).
    ///      cnf(goal, negated_conjecture, ~mortal(socrates)).",
    /// )?;
    /// assert!(report.starts_with("% SZS status Unsatisfiable\n"));
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn prove(&mut self, tptp: &str) -> Result<String> {
        self.limited(|budget| prove_text(tptp, &mut Search::default(), budget))
    }
}
