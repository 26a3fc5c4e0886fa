//! Congruence problems: deciding them, reporting on them, and generating them.

// The generator, the baselines and the statistics serve the program alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod generate;
mod report;
mod session;
mod statistics;
#[cfg(test)]
mod tests;

pub use generate::{Notation, Recipe};
pub use report::{Blame, Classes};
pub use session::{Algorithm, Answer, Session};
pub use statistics::Statistics;
