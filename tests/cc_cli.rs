//! `cooper cc` and `cooper gen`, as a user runs them.
#![cfg(feature = "cli")]

use std::process::Output;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

fn cooper(arguments: &[&str], input: impl Into<Vec<u8>>) -> Output {
    cargo_bin_cmd!("cooper").args(arguments).write_stdin(input).output().unwrap()
}

fn stdout(arguments: &[&str], input: impl Into<Vec<u8>>) -> String {
    let output = cooper(arguments, input);
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn each_algorithm_gives_the_same_report() {
    for algorithm in ["fast", "textbook", "heuristic"] {
        let report = |text| stdout(&["cc", "--algorithm", algorithm, "-e", text], "");
        assert_eq!(report("{y=f(x),x=f(y)}{y=f(f(x))};"), "not entailed\n{y, f(x)}\n{x, f(y), f(f(x))}\n");
        assert_eq!(report("-P(b); c=d; a=b; P(a)"), "unsat\nP(a) clashes with P(b)\n-P(b)\na=b\nP(a)\n");
    }
}

#[test]
fn a_file_as_people_save_it_gives_the_same_result() {
    let utf16: Vec<u8> = "\u{FEFF}a=b\r\nf(a)!=f(b)\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [&utf16[..], b"\xEF\xBB\xBFa=b\rf(a)!=f(b)", b"# caf\xE9\na\t=\xA0b \n\nf(a)!=f(b)\n\x1A"] {
        assert_eq!(stdout(&["cc", "--quiet"], bytes), "unsat\n");
    }
}

#[test]
fn an_empty_file_is_satisfiable_with_a_warning() {
    let output = cooper(&["cc"], "\n");
    assert!(output.stdout == b"sat\n" && output.stderr == b"cooper: warning: <stdin> is empty\n", "{output:?}");
}

#[test]
fn json_escapes_names() {
    let report = |text| serde_json::from_str::<Value>(&stdout(&["cc", "--json"], text)).unwrap();
    assert_eq!(report(r#"|a"\|=b"#), json!({ "verdict": "sat", "classes": [[r#"|a"\|"#, "b"]] }));
    let conflict = json!({ "terms": ["a", "b"], "literals": ["b=a", "a!=b"] });
    assert_eq!(report("b=a & a!=b"), json!({ "verdict": "unsat", "conflict": conflict }));
}

#[test]
fn dot_has_both_stages_with_classes_and_conflict() {
    let dot = stdout(&["cc", "--dot"], r#"|a"\|=b; f(|a"\|)!=f(b)"#);
    let (before, after) = dot.split_once("cluster_after").unwrap();
    assert!(before.contains(r#"before0 [label="a\"\\"];"#) && before.contains("before3 -> before1;"));
    assert!(!before.contains("cluster_class") && !before.contains("red"));
    assert_eq!(after.matches("subgraph cluster_class").count(), 2);
    assert!(after.contains(r#"after2 -> after3 [label="conflict""#));
    assert!(layout::gv::DotParser::new(&dot).process().is_ok());
}

#[test]
fn statistics_go_to_standard_error() {
    let output = cooper(&["cc", "--quiet", "--stats"], "a=b; f(a)!=c; atom(a); P(a); -P(c); f(b)");
    let counts = "nodes: 8\nedges: 5\nliterals: 5\nequalities: 1\ndisequalities: 1\natoms: 1\nnon-atoms: 0\n\
                  predicates: 2\nbare terms: 1\nmerges: 3\ntime: ";
    assert!(output.stdout == b"sat\n" && output.stderr.starts_with(counts.as_bytes()), "{output:?}");
}

#[test]
fn the_generator_is_seeded() {
    let generate =
        |seed| stdout(&["gen", "--seed", seed, "--equalities", "300", "--non-atoms", "9", "--satisfiable"], "");
    assert!(generate("1") == generate("1") && generate("1") != generate("2"));
    assert_eq!(stdout(&["cc", "--quiet"], generate("1")), "sat\n");
}

#[test]
fn failures_have_their_exit_status() {
    let large = stdout(&["gen", "--equalities", "20000"], "");
    for (arguments, input, status, message) in [
        (&["cc"][..], "a=b\nf(a", 1, "<stdin>:2:2: unclosed bracket"),
        (&["cc", "--algorithm", "magic"], "", 2, "textbook"),
        (&["gen", "--notation", "entailment", "--disequalities", "0"], "", 2, "needs a disequality"),
        (&["cc", "--timeout", "0.000001"], &large, 3, "time limit"),
        (&["cc", "--memory", "1"], &large, 3, "memory limit"),
    ] {
        let output = cooper(arguments, input);
        assert_eq!(output.status.code(), Some(status), "{arguments:?}");
        assert!(output.stdout.is_empty() && String::from_utf8_lossy(&output.stderr).contains(message), "{output:?}");
    }
}
