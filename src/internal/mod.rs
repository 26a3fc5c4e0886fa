//! What the `cooper` program and the benchmarks need beyond the API. Not public: any of it may change.

pub mod cc;
mod certificate;
pub mod prove;
pub mod qe;
pub mod solve;
pub mod ui;

pub use crate::budget::{Budget, Limits, MAX_TEXT, check_length, deep};
pub use crate::ffi::heap::prepare_heap;
