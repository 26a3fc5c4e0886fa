//! The safe Rust API: text in, text out.

mod congruence;
mod context;
mod prove;
mod verdict;

pub use congruence::*;
pub use context::Context;
pub use verdict::Verdict;
