//! Congruence closure, for the program.
