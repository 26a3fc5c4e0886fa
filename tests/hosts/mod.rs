//! Building and running the model checkers in `examples/`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::{env, fs};

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub status: Option<i32>,
    pub output: String,
    pub message: String,
}

/// A program that is built when it is first run.
pub struct Host {
    name: &'static str,
    /// Or the messages of the compiler.
    program: OnceLock<Result<PathBuf, String>>,
}

/// Cargo leaves the library beside the test programs.
fn library_folder() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().to_owned()
}

impl Host {
    pub const fn new(name: &'static str) -> Self {
        Self { name, program: OnceLock::new() }
    }

    fn build(&self) -> Result<PathBuf, String> {
        let (target, program) = (env!("COOPER_TARGET"), Path::new(env!("CARGO_TARGET_TMPDIR")).join(self.name));
        let mut build = cc::Build::new();
        build.cargo_metadata(false).target(target).host(target).opt_level(1).debug(true).std("c99");
        let mut compiler = build.include(env!("OUT_DIR")).get_compiler().to_command();
        let files = [self.name, "common"]
            .into_iter()
            .flat_map(|folder| fs::read_dir(Path::new("examples").join(folder)).unwrap())
            .map(|entry| entry.unwrap().path());
        compiler.args(["-Wall", "-Wextra", "-Werror", "-pedantic"]);
        compiler.args(files.filter(|path| path.extension() == Some("c".as_ref())));
        let output = compiler.arg("-o").arg(&program).arg("-L").arg(library_folder()).arg("-lcooper").output().unwrap();
        output.status.success().then_some(program).ok_or_else(|| String::from_utf8_lossy(&output.stderr).into())
    }

    /// Runs the program with `input` as its standard input.
    pub fn run(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
        let program = self.program.get_or_init(|| self.build()).as_ref().unwrap_or_else(|errors| panic!("{errors}"));
        let mut command = Command::new(program);
        command.args(arguments).env("LD_LIBRARY_PATH", library_folder());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
        let result = child.wait_with_output().unwrap();
        let [output, message] = [result.stdout, result.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: result.status.code(), output, message }
    }
}

/// How many seeds a test takes: `default`, unless the environment has `variable`.
pub fn rounds(variable: &str, default: u64) -> u64 {
    env::var(variable).map_or(default, |rounds| rounds.parse().unwrap())
}
