//! Reasoning for model checkers: quantifier elimination over integers, reals, arrays and datatypes, an SMT solver,
//! witnesses and interpolants, congruence closure, and a resolution prover.
//!
//! ```
//! assert_eq!(cooper::eliminate("(and (> x 5) (> y x))", "x")?, "(>= y 7)");
//! # Ok::<(), cooper::Error>(())
//! ```
//!
//! `docs/architecture.md` describes the modules.

// Some of what the engines offer is used by the program alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod budget;
mod cc;
mod driver;
mod error;
#[allow(unsafe_code)]
mod ffi;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod internal;
mod interpolation;
mod num;
mod projection;
mod prover;
mod qe;
mod sat;
mod script;
mod simplex;
mod smt;
mod syntax;
mod term;

pub use api::*;
pub use budget::Interrupter;
pub use error::{Cause, Error, Position, Result};
pub use ffi::allocator::Metered;
/// The crate whose `Value` is the tree that [`eliminate_value`] takes and returns.
pub use lexpr;
