//! Reasoning for model checkers: quantifier elimination over the integers, congruence closure, a solver
//! that combines the two, and a resolution prover.
//!
//! ```
//! assert_eq!(cooper::eliminate("(and (> x 5) (> y x))", "x")?, "(>= y 7)");
//! # Ok::<(), cooper::Error>(())
//! ```
//!
//! Data flows one way: text, tree, terms, engine, terms, text. A module uses only those above it.
//!
//! | module | job |
//! | --- | --- |
//! | `error`, `budget` | failures with positions; time, memory, stack and interruption |
//! | `num` | integers and rationals of any size |
//! | `term` | the hash-consed store of terms and formulas |
//! | `simplex` | exact rational feasibility |
//! | `projection` | elimination from a conjunction; the textbook procedure |
//! | `cc` | congruence closure |
//! | `sat`, `smt` | Boolean search, and that search over integers and congruence |
//! | `qe` | elimination under Boolean structure; simplification |
//! | `interpolation` | interpolants |
//! | `prover` | resolution |
//! | `syntax` | readers and printers |
//! | `driver` | congruence problems and TPTP clauses, from the reader to the report |
//! | `script` | SMT-LIB commands |
//! | `api` | the safe Rust API |
//! | `ffi` | the C ABI: the only unsafe code |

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
