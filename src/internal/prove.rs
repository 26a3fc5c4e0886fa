//! The prover, for the program.
