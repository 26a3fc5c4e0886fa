//! Builds the model checker in `examples/reach/` against the shared library, and runs it as a user would.
//!
//! `CFLAGS` reaches the compiler, so sanitizers can be added. `REACH_ROUNDS` lengthens the seeded tests.
#![cfg(unix)]

mod answers;
mod files;
mod host;
#[path = "../hosts/mod.rs"]
mod hosts;
mod sorts;
mod system;
