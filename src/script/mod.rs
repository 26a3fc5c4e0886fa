//! SMT-LIB commands, and the state that they act on.

mod commands;
mod eliminate;
mod options;
mod session;

pub use commands::Flow;
pub use options::Options;
pub use session::Session;
