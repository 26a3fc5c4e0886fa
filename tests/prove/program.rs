//! `cooper prove`, as a user runs it.

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use cooper::Verdict::{Sat, Unsat};

use crate::{cnf, endless, verdict_of};

const AXIOMS: &str = "cnf(all, axiom, ~man(X) | mortal(X)).\ncnf('one', axiom, man(socrates)).\n";
const GOAL: &str = "cnf(goal, negated_conjecture, ~mortal(socrates)).\n";

struct Run {
    code: i32,
    out: String,
    err: String,
}

fn run(arguments: &[&str], library: &Path) -> Run {
    let output = Command::new(env!("CARGO_BIN_EXE_cooper")).arg("prove").args(arguments).env("TPTP", library).output();
    let (output, text) = (output.unwrap(), |bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

/// Runs the first of `files`, in a folder of their own whose `library` is `$TPTP`.
fn run_files(folder: &str, files: &[(&str, &str)]) -> Run {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("includes").join(folder);
    for (name, text) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), text).unwrap();
    }
    run(&[folder.join(files[0].0).to_str().unwrap()], &folder.join("library"))
}

fn run_text(text: &str, flags: &[&str]) -> Run {
    run(&[flags, &["-e", text]].concat(), Path::new(""))
}

#[track_caller]
fn assert_fails(run: &Run, code: i32, status: &str, words: &str) {
    assert_eq!((run.code, &*run.out), (code, &*format!("% SZS status {status}\n")));
    assert!(run.err.contains(words), "{}", run.err);
}

#[test]
fn it_prints_what_the_library_returns() {
    let (problem, run) = (format!("{AXIOMS}{GOAL}"), run_text(&format!("{AXIOMS}{GOAL}"), &[]));
    assert_eq!((run.code, &*run.err, verdict_of(&problem, &run.out)), (0, "", Unsat));
    assert_eq!(run.out, cooper::Context::new().prove(&problem).unwrap());
}

#[test]
fn includes_are_found_beside_the_file_and_then_in_the_library() {
    let main = format!("include('Axioms/a.ax').\n{GOAL}");
    let beside =
        [("p.p", &*main), ("Axioms/a.ax", "include('b.ax')."), ("Axioms/b.ax", AXIOMS), ("library/Axioms/a.ax", "")];
    for run in [run_files("beside", &beside), run_files("library", &[("p.p", &main), ("library/Axioms/a.ax", AXIOMS)])]
    {
        assert_eq!(verdict_of(&format!("{AXIOMS}{GOAL}"), &run.out), Unsat);
        assert!(run.out.contains(".ax', one)"));
    }
}

#[test]
fn a_selection_takes_only_the_clauses_that_it_names() {
    let select = |names: &str| {
        let main = format!("include('a.ax', [{names}]).\n{GOAL}");
        run_files("selection", &[("p.p", &main), ("a.ax", "include('b.ax')."), ("b.ax", AXIOMS)])
    };
    assert_eq!(verdict_of(&format!("{AXIOMS}{GOAL}"), &select("one, 'all'").out), Unsat);
    assert_eq!(verdict_of("", &select("all").out), Sat);
    assert_fails(&select("all, two"), 1, "InputError", "cannot include a.ax: it has no clause named two");
}

#[test]
fn a_bad_include_names_its_file() {
    let missing = run_files("missing", &[("p.p", "\ninclude('gone.ax').")]);
    assert_fails(&missing, 1, "InputError", "p.p:2:1: cannot include gone.ax: there is no such file");
    let cyclic = run_files("cyclic", &[("p.p", "include('a.ax')."), ("a.ax", "include('./p.p').")]);
    assert_fails(&cyclic, 1, "InputError", "a.ax:1:1: cannot include ./p.p: it includes itself");
    let broken = run_files("broken", &[("p.p", "include('a.ax')."), ("a.ax", "cnf(a, axiom, |).")]);
    assert_fails(&broken, 1, "SyntaxError", "a.ax:1:15: expected a term");
    assert_eq!(run_files("twice", &[("p.p", "include('a.ax'). include('a.ax')."), ("a.ax", AXIOMS)]).code, 0);
}

#[test]
fn each_failure_has_its_status() {
    assert_fails(&run_text("fof(a, axiom, p).", &[]), 1, "Inappropriate", "1:1: fof");
    assert_fails(&run_text("cnf(a, axiom p).", &[]), 1, "SyntaxError", "1:14: expected `,`");
    assert_fails(&run_text(&endless(), &["--timeout", "0.02"]), 3, "Timeout", "time limit");
    #[cfg(feature = "meter")]
    assert_fails(&run_text(&endless(), &["--memory", "1"]), 3, "ResourceOut", "memory limit");
    assert_eq!(run_text("", &["--loop", "spass"]).code, 2);
}

#[test]
fn the_two_loops_reduce_at_different_times() {
    // The general clause comes last but is lighter: Otter's loop has kept the other by then, and has not given it.
    let problem = cnf(&["p(f(a)) | q(a)", "p(X)", "r | ~r"]);
    for (form, direction) in [("otter", "backward"), ("discount", "forward")] {
        let run = run_text(&problem, &["--stats", "--loop", form]);
        assert_eq!(verdict_of(&problem, &run.out), Sat);
        let counted: Vec<_> =
            run.err.lines().filter_map(|line| line.trim().split_once(' ').filter(|c| c.0 != "0")).collect();
        let names: Vec<_> = counted.iter().map(|(_, name)| *name).collect();
        assert_eq!(
            names[..4],
            ["given", "kept", "removed as tautologies", &format!("removed by {direction} subsumption")]
        );
    }
}

#[test]
fn a_star_includes_every_clause() {
    let run = run_files("star", &[("main.p", &format!("include('men.ax', *).\n{GOAL}")), ("men.ax", AXIOMS)]);
    assert_eq!(verdict_of(&format!("{AXIOMS}{GOAL}"), &run.out), Unsat);
}

#[test]
fn an_input_without_clauses_gets_a_warning() {
    let warning = "cooper: warning: <text> is empty: it has no clause\n";
    for (text, message) in [("", warning), ("% to do\n", warning), ("cnf(a, axiom, $true).", "")] {
        let Run { code, out, err } = run(&["-e", text], Path::new(""));
        assert_eq!((code, &*out, &*err), (0, "% SZS status Satisfiable\n", message));
    }
}
