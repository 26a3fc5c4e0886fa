//! TPTP clauses.
