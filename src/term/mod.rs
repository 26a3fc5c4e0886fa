//! The hash-consed store of terms and formulas.
//!
//! An integer expression is a [`Linear`] sum of [`Term`]s, and a term is whatever a sum cannot look into:
//! a variable, an application, a floor division, an `ite`. A real expression is such a sum over a denominator:
//! a [`RealSum`]. A [`Formula`] is a [`Node`] and a sign.
//! The constructors normalize, so equal ids mean equal meaning and many trivial cases fold away.

mod atoms;
mod connectives;
mod distinct;
mod division;
mod intern;
mod linear;
mod model;
mod node;
mod real;
mod rewrite;
mod store;
mod walk;

pub use linear::{Linear, Monomial};
pub use model::{Constant, Evaluator, Model};
pub use node::{Formula, Node, Relation, Sort, Sum, Symbol, Term, TermKind, Value};
pub use real::RealSum;
pub(crate) use rewrite::memoized;
pub use rewrite::{Memo, Memoized, Rewrite, Substitution};
pub use store::{Mark, Store};
pub use walk::{Item, Mentions};
