//! The safe Rust API: text in, text out.

mod congruence;
mod context;
mod eliminate;
mod poison;
mod prove;
mod verdict;

pub use congruence::*;
pub use context::Context;
pub use eliminate::{eliminate, eliminate_classic, eliminate_cubes, eliminate_value};
pub use verdict::Verdict;
