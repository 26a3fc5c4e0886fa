//! A resolution prover for first-order clauses.
//!
//! The calculus is ordered binary resolution and factoring with literal selection, which stays refutationally
//! complete when redundant clauses are removed (Bachmair and Ganzinger). So an empty clause shows that a problem is
//! unsatisfiable, and running out of inferences shows that it is satisfiable.
//!
//! | module | job |
//! | --- | --- |
//! | `term`, `problem` | flat terms; symbols, input clauses and the axioms of equality |
//! | `unify` | most general unifiers |
//! | `trie`, `index`, `subsume` | finding partners for inferences and for reductions |
//! | `clause`, `reduce` | the store of clauses; the set that is kept reduced |
//! | `strategy`, `passive` | which literals, and which clause, come next |
//! | `split` | case splits, chosen by the SAT solver |
//! | `saturate`, `schedule` | the given-clause loop; several of them in turn |
//! | `proof`, `statistics` | what a search leaves behind |

mod clause;
mod index;
mod passive;
mod problem;
mod proof;
mod reduce;
#[cfg(test)]
mod sample;
mod saturate;
mod schedule;
mod split;
mod statistics;
mod strategy;
mod subsume;
mod term;
mod trie;
mod unify;

pub use problem::{Kind, Problem, Symbol};
pub use proof::{Inference, Step};
pub use saturate::Outcome;
pub use schedule::Search;
pub use statistics::Statistics;
pub use strategy::{Loop, Merit, Selection, Sign, Strategy};
pub use term::{Cell, Head, arguments, terms};
