//! Builds the model checker in `examples/protocol/` against the shared library, and runs it as a user would.
//!
//! `CFLAGS` reaches the compiler, so sanitizers can be added. `PROTOCOL_ROUNDS` lengthens the seeded tests.
#![cfg(unix)]

mod answers;
mod files;
#[path = "../hosts/mod.rs"]
mod hosts;
mod interpreter;
mod random;
mod syntax;

use hosts::{Host, Outcome};
use interpreter::Instance;

static PROTOCOL: Host = Host::new("protocol");

const DIRECTORY: &str = include_str!("../../examples/protocol/models/directory.cub");
const TIMED_LOCK: &str = include_str!("../../examples/protocol/models/timed_lock.cub");
const BUGGY_RWLOCK: &str = include_str!("../../examples/protocol/models/buggy_rwlock.in");

/// Checks a model. The limit is only there to end a search that has gone wrong.
fn check(model: impl AsRef<[u8]>) -> Outcome {
    PROTOCOL.run(&["--timeout", "60", "-"], model)
}

/// The first line of the answer. A trace is replayed by the interpreter.
#[track_caller]
fn verdict(model: &str) -> String {
    let outcome = check(model);
    let (verdict, evidence) = outcome.output.split_once('\n').unwrap_or_else(|| panic!("{outcome:?}\n{model}"));
    assert_eq!(outcome.status, Some(if verdict == "unknown" { 3 } else { 0 }), "{outcome:?}\n{model}");
    if verdict == "unsafe" {
        Instance::replay(&syntax::read(model), evidence).unwrap_or_else(|flaw| panic!("{flaw}\n{model}\n{evidence}"));
    }
    verdict.to_owned()
}
