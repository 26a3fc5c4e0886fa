//! The notations of congruence problems.
