//! SMT-LIB: text to tree ([`Reader`]), tree to terms ([`Elaborator`]), and terms to text ([`Printer`]).

mod abstract_value;
pub mod advice;
mod application;
mod arithmetic;
mod datatypes;
mod declare;
mod elaborate;
mod environment;
mod guesses;
mod layout;
mod lisp;
mod operands;
mod operator;
mod print;
mod print_arithmetic;
mod read;
mod reader;
mod real_guesses;
mod response;
mod shadowing;
mod shape;
mod sorts;
#[cfg(feature = "cli")]
pub mod steps;
#[cfg(test)]
mod tests;
mod tree;
mod withdrawn;

pub use abstract_value::{AbstractValue, Labels};
pub use elaborate::{Dialect, Elaborator};
pub use environment::{Binding, Environment, EnvironmentMark};
pub use layout::Style;
pub use lisp::{from_lisp, to_lisp};
pub use operands::is_operator;
pub use print::{Printer, write_symbol};
pub use reader::{Reader, read_names};
pub use response::Response;
pub use shape::{Head, arguments, coefficients};
pub use sorts::sort_name;
pub use tree::{Expr, Kind};
pub use withdrawn::Withdrawn;
