//! Congruence closure.
