//! SMT-LIB commands, and the state that they act on.

mod answer;
mod check;
mod commands;
mod eliminate;
mod framing;
mod options;
mod quantified;
mod query;
mod session;

pub use commands::{Flow, quoted};
pub use framing::Framer;
pub use options::Options;
pub use query::{Query, Request};
pub use session::Session;
