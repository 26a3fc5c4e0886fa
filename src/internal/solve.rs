//! Scripts, for the program.
