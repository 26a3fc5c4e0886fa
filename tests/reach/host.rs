//! Building and running the program.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::{env, fs};

pub const TICKET_LOCK: &str = include_str!("../../examples/reach/systems/ticket_lock.vmt");
pub const BUGGY_CACHE: &str = include_str!("../../examples/reach/systems/buggy_cache.vmt");
pub const FISCHER: &str = include_str!("../../examples/reach/systems/fischer.vmt");
pub const BUGGY_FISCHER: &str = include_str!("../../examples/reach/systems/buggy_fischer.vmt");
pub const STRIDE_COUNTER: &str = include_str!("../../examples/reach/systems/stride_counter.vmt");

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub status: Option<i32>,
    pub output: String,
    pub message: String,
}

/// Cargo leaves the library beside the test programs.
fn library_folder() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().to_owned()
}

static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    let (target, program) = (env!("COOPER_TARGET"), Path::new(env!("CARGO_TARGET_TMPDIR")).join("reach"));
    let mut build = cc::Build::new();
    build.cargo_metadata(false).target(target).host(target).opt_level(1).debug(true).std("c99");
    let mut compiler = build.include(env!("OUT_DIR")).get_compiler().to_command();
    let files = ["examples/reach", "examples/common"]
        .into_iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap())
        .map(|entry| entry.unwrap().path());
    compiler.args(["-Wall", "-Wextra", "-Werror", "-pedantic"]);
    compiler.args(files.filter(|path| path.extension() == Some("c".as_ref())));
    let output = compiler.arg("-o").arg(&program).arg("-L").arg(library_folder()).arg("-lcooper").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    program
});

/// Runs the program with `input` as its standard input.
pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    let mut command = Command::new(&*PROGRAM);
    command.args(arguments).env("LD_LIBRARY_PATH", library_folder());
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
    let result = child.wait_with_output().unwrap();
    let [output, message] = [result.stdout, result.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { status: result.status.code(), output, message }
}

/// Checks a system. The limit is only there to end a search that has gone wrong.
pub fn check(system: impl AsRef<[u8]>) -> Outcome {
    run(&["--timeout", "60", "-"], system)
}

pub fn rounds(default: u64) -> u64 {
    env::var("REACH_ROUNDS").map_or(default, |rounds| rounds.parse().unwrap())
}
