//! The program and its examples.

use crate::hosts::Host;
pub use crate::hosts::Outcome;

pub const TICKET_LOCK: &str = include_str!("../../examples/reach/systems/ticket_lock.vmt");
pub const BUGGY_CACHE: &str = include_str!("../../examples/reach/systems/buggy_cache.vmt");
pub const FISCHER: &str = include_str!("../../examples/reach/systems/fischer.vmt");
pub const BUGGY_FISCHER: &str = include_str!("../../examples/reach/systems/buggy_fischer.vmt");
pub const STRIDE_COUNTER: &str = include_str!("../../examples/reach/systems/stride_counter.vmt");

static REACH: Host = Host::new("reach");

/// Runs the program with `input` as its standard input.
pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    REACH.run(arguments, input)
}

/// Checks a system. The limit is only there to end a search that has gone wrong.
pub fn check(system: impl AsRef<[u8]>) -> Outcome {
    run(&["--timeout", "60", "-"], system)
}

pub fn rounds(default: u64) -> u64 {
    crate::hosts::rounds("REACH_ROUNDS", default)
}
