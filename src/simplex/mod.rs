//! Exact rational feasibility.
