//! Quantifier elimination, projection and simplification, against brute force and the textbook procedure.
//!
//! `QE_ROUNDS=n` multiplies the number of random formulas, for a longer search.

mod array_programs;
mod cli;
mod examples;
mod generate;
mod interpolants;
mod loops;
mod oracle;
mod properties;
mod rational;
mod reals;
mod search;
mod structures;
mod witness;
