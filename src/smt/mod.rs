//! Satisfiability over integers and congruence.
