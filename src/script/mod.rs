//! SMT-LIB commands, and the state that they act on.

mod answer;
mod check;
mod commands;
mod drive;
mod eliminate;
mod framing;
mod handles;
mod interpolate;
mod options;
mod quantified;
mod query;
mod session;
mod tactics;
mod witness;

pub use commands::{Reply, quoted};
pub use drive::{Allowance, Client, Failure, Flow};
pub use eliminate::Task;
pub use framing::Framer;
pub use handles::Handle;
pub use options::Options;
pub use query::{Query, Request, Subject};
pub use session::Session;
#[cfg(feature = "cli")]
pub use tactics::tactic_depth;
