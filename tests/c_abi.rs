//! Builds each program in `c-tests/` against the shared library and runs it, as a host would.
//!
//! `C_TEST=name` picks one program. `C_TEST_RUNNER` is a command to run them under, such as valgrind.
//! `C_TEST_LIBRARY` is a folder with another build of the library.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::{env, fs, io, thread};

const GENERATED_HEADER: &str = concat!(env!("OUT_DIR"), "/cooper.h");

fn compiler(cpp: bool) -> Command {
    let target = env!("COOPER_TARGET");
    let mut build = cc::Build::new();
    build.cargo_metadata(false).target(target).host(target).opt_level(1).debug(true).cpp(cpp);
    build.std(if cpp { "c++11" } else { "c99" }).include(env!("OUT_DIR"));
    let mut command = build.get_compiler().to_command();
    command.args(["-Wall", "-Wextra", "-Werror", "-pedantic"]);
    command
}

fn succeeds(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{:?}: {}\n{}",
        command.get_args(),
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
}

/// Cargo leaves the library beside the test programs.
fn library_folder() -> PathBuf {
    env::var_os("C_TEST_LIBRARY").map_or_else(|| env::current_exe().unwrap().parent().unwrap().into(), PathBuf::from)
}

fn build_and_run(source: &Path) {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(source.file_stem().unwrap());
    // A program that names no function of the library is not linked with it, and can load and unload it.
    let libraries = ["-Wl,--as-needed", "-lcooper", "-lpthread", "-ldl"];
    succeeds(compiler(false).arg(source).arg("-o").arg(&program).arg("-L").arg(library_folder()).args(libraries));

    let runner = env::var("C_TEST_RUNNER").unwrap_or_default();
    let mut words = runner.split_whitespace().map(PathBuf::from).chain([program]);
    succeeds(Command::new(words.next().unwrap()).args(words).env("LD_LIBRARY_PATH", library_folder()));
}

#[test]
fn the_c_programs_pass() {
    let only = env::var_os("C_TEST");
    let mut sources: Vec<_> = fs::read_dir("c-tests").unwrap().map(|entry| entry.unwrap().path()).collect();
    sources.retain(|path| path.extension() == Some("c".as_ref()));
    sources.retain(|path| only.is_none() || path.file_stem() == only.as_deref());
    sources.sort();
    assert!(!sources.is_empty());
    let queue = Mutex::new(sources.iter());
    let next = || queue.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, |cores| cores.get().min(4)) {
            scope.spawn(|| std::iter::from_fn(next).for_each(|source| build_and_run(source)));
        }
    });
}

#[test]
fn the_header_compiles_as_c_and_as_cpp() {
    succeeds(compiler(false).args(["-fsyntax-only", "-x", "c", GENERATED_HEADER]));
    if compiler(true).arg("--version").output().is_ok() {
        succeeds(compiler(true).args(["-fsyntax-only", "-x", "c++", GENERATED_HEADER]));
    } else {
        // The test harness would swallow `eprintln!`.
        writeln!(io::stderr(), "skipped: the header as C++, because there is no C++ compiler").unwrap();
    }
}

#[test]
fn the_committed_header_is_current() {
    let generated = fs::read_to_string(GENERATED_HEADER).unwrap();
    if env::var_os("UPDATE_HEADER").is_some() {
        fs::write("include/cooper.h", &generated).unwrap();
    }
    assert!(fs::read_to_string("include/cooper.h").unwrap() == generated, "run `make header`");
}
