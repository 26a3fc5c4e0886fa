//! The safe Rust API.

mod congruence;
mod context;
mod eliminate;
mod poison;
mod prove;
mod terms;
mod verdict;

pub use congruence::*;
pub(crate) use context::Answer;
pub use context::Context;
pub use eliminate::{eliminate, eliminate_classic, eliminate_cubes, eliminate_value};
pub use terms::{Kind, Term, Terms};
pub use verdict::Verdict;
