//! The hash-consed store of terms and formulas.
//!
//! An integer expression is a [`Linear`] sum of [`Term`]s, and a term is whatever a sum cannot look into:
//! a variable, an application, a floor division, an `ite`. A real expression is such a sum over a denominator:
//! a [`RealSum`]. A [`Formula`] is a [`Node`] and a sign.
//! The constructors normalize, so equal ids mean equal meaning and many trivial cases fold away.

mod arrays;
mod atoms;
mod connectives;
mod contents;
mod datatypes;
mod distinct;
mod division;
mod intern;
mod linear;
mod model;
mod node;
mod real;
mod rebind;
mod replace;
mod rewrite;
mod sort;
mod store;
mod walk;

pub use contents::Contents;
pub use linear::{Linear, Monomial};
pub use model::{Constant, Evaluator, Model};
pub use node::{
    ArraySort, Constructor, Datatype, Family, Formula, Function, Node, Relation, Selector, Sort, Sum, Symbol, Term,
    TermKind, Value,
};
pub use real::RealSum;
pub use rebind::Binder;
pub use replace::Replacement;
pub use rewrite::{Memo, Memoized, Rewrite, Substitution};
pub(crate) use rewrite::{memoized, replaces_quantifiers};
pub use sort::{Cardinality, Variant};
pub use store::{Ids, Mark, Renumbering, Store, Tracer};
pub use walk::{Item, Mentions};
