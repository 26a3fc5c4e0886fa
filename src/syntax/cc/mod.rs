//! Congruence problems as text: five notations in; reports, explanations and drawings out.

// The generator, the baselines and the statistics serve the program alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod backlog;
mod cursor;
mod dot;
mod formulas;
mod generate;
mod name;
mod printer;
mod problem;
mod reader;
mod report;
mod session;
mod statistics;
mod symbols;
mod terms;
#[cfg(test)]
mod tests;

pub use dot::{Picture, Stage, Vertex};
pub use generate::{Notation, Recipe};
pub use report::{Blame, Classes};
pub use session::{Algorithm, Answer, Session};
pub use statistics::Statistics;
