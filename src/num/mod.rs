//! Exact numbers: a machine word until it overflows.

mod int;
mod rational;

pub use int::Int;
pub use rational::*;
