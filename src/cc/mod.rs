//! Congruence closure: which terms a conjunction of equalities makes equal, and why.
//!
//! [`Engine`] is the incremental procedure, for the library's own entry points and for the SMT solver alike.
//! [`Theory`] adds lists and predicates to it, or to the [`Textbook`] procedure, and decides a [`Conjunction`].

mod chains;
mod classes;
mod conjunction;
mod engine;
mod forest;
mod graph;
mod index;
mod literal;
mod lookahead;
mod pairs;
pub mod planted;
mod procedure;
mod signatures;
#[cfg(test)]
mod tests;
mod textbook;
mod theory;

pub use conjunction::{Conjunction, Extent, Fingerprint};
pub use engine::Engine;
pub use forest::{Hop, Reason};
pub use graph::{Graph, Node, Symbol};
pub use index::Index;
pub use literal::Literal;
pub use pairs::Implied;
pub use textbook::{Textbook, Variant};
pub use theory::Theory;
