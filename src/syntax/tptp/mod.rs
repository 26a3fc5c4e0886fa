//! TPTP's clause language: problems in, SZS statuses and TSTP refutations out.

mod lexer;
mod reader;
mod report;

pub use reader::{Include, Reader, Scope};
pub use report::{Status, report};
