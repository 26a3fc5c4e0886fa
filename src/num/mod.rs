//! Exact numbers: a machine word until it overflows.

mod int;
mod rational;
pub mod sparse;

pub use int::{Int, word_gcd};
pub use rational::*;
