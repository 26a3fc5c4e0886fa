//! SMT-LIB commands, and the state that they act on.

mod answer;
mod check;
mod commands;
mod eliminate;
mod framing;
mod options;
mod quantified;
mod session;

pub use commands::{Flow, quoted};
pub use eliminate::{Query, Request};
pub use framing::Framer;
pub use options::Options;
pub use session::Session;
