//! Runs an engine on what a reader has read, and hands what it finds to a printer. SMT-LIB has `script` for this.

pub mod cc;
pub mod prove;
