//! Congruence problems as text: five notations in; terms, literals and drawings out.

mod backlog;
mod cursor;
mod dot;
mod formulas;
mod name;
mod printer;
mod problem;
mod reader;
mod symbols;
mod terms;

pub use cursor::{Dialect, is_plain};
pub use dot::{Picture, Stage, Vertex};
pub use printer::Printer;
pub use problem::{Mark, Problem};
pub use reader::{read_literals, read_problem, read_term};
pub use symbols::Role;
