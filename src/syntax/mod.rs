//! Readers and printers. Engines see no text.

pub mod cc;
#[cfg(feature = "cli")]
pub mod math;
pub mod smtlib;
pub mod tptp;
