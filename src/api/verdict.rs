//! The answer to a question of satisfiability.

/// Whether some interpretation makes everything true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// One does.
    Sat,
    /// None does.
    Unsat,
}
