//! Congruence closure: which terms a conjunction of equalities makes equal, and why.
//!
//! [`Engine`] is the incremental procedure, for the library's own entry points and for the SMT solver alike.

mod classes;
mod engine;
mod forest;
mod graph;
mod index;
mod pairs;
mod rings;
mod signatures;
#[cfg(test)]
mod tests;

pub use engine::Engine;
pub use forest::{Hop, Reason};
pub use graph::{Graph, Node, Symbol};
pub use pairs::Implied;
