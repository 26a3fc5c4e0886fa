//! The prover, for the program.
//!
//! [`prove_text`] answers one text. To follow `include`, feed a [`Reader`] each file and then call [`prove`].
//! After a failure, [`Status::of`] gives the SZS line, and the [`Search`] still has its counts.

pub use crate::driver::prove::{prove, prove_text};
pub use crate::prover::{Loop, Merit, Search, Selection, Sign, Statistics, Strategy};
pub use crate::syntax::tptp::{Include, Reader, Scope, Status};
