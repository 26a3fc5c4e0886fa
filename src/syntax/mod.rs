//! Readers and printers. Engines see no text.

pub mod cc;
pub mod smtlib;
pub mod tptp;
