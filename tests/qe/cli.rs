//! `cooper qe`

use assert_cmd::cargo::cargo_bin_cmd;

use crate::generate::{Coefficients, Generator};

/// The exit status, standard output and standard error.
fn qe(arguments: &[&str], input: impl Into<Vec<u8>>) -> (i32, String, String) {
    let output = cargo_bin_cmd!("cooper").arg("qe").args(arguments).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn the_examples_in_the_help_are_true() {
    let help = qe(&["--help"], "").1;
    let examples: Vec<_> =
        help.lines().filter_map(|line| line.strip_prefix("  cooper qe ")?.split_once(" prints ")).collect();
    assert!(examples.len() >= 3);
    for (command, expected) in examples {
        let (flags, formula) = command.trim().trim_end_matches('\'').split_once('\'').unwrap();
        let arguments: Vec<_> = flags.split_whitespace().chain([formula]).collect();
        assert_eq!(qe(&arguments, ""), (0, format!("{expected}\n"), String::new()));
    }
}

#[test]
fn a_script_answers_each_get_qe_or_else_its_assertions() {
    let declarations = "(set-logic LIA) (declare-const x Int) (declare-const y Int) (assert (< 0 x y)) (check-sat)";
    assert_eq!(qe(&["-x", "x"], declarations).1, "(>= y 2)\n");
    assert_eq!(
        qe(&[], "(set-option :output classic) (declare-const y Int) (get-qe (= (mod y 3) 1))").1,
        "(= (mod (- y 1) 3) 0)\n"
    );
    let queries = "(get-qe (exists ((z Int)) (< x z y))) (get-qe (forall ((z Int)) (> z x)))";
    assert_eq!(qe(&["-"], format!("{declarations} {queries}")).1, "(<= (+ x 2) y)\nfalse\n");
}

#[test]
fn every_kind_of_query_gets_the_answer_that_solve_gives() {
    let script = "(declare-const u Int) (declare-const v Int) (assert (> v 0)) (simplify (or (< v 0) (< u 3) (< u 5)))
                  (check-sat-assuming ((< u (- 9)))) (get-qe-disjunct (exists ((w Int)) (or (<= 0 w u) (<= u w 0))))
                  (get-qe (exists ((w Int)) (< u w v)))";
    let solved = cargo_bin_cmd!("cooper").arg("solve").write_stdin(script).output().unwrap().stdout;
    let expected = "(<= u 4)\n(<= u 0)\n(<= (+ u 2) v)\n";
    assert_eq!(String::from_utf8(solved).unwrap().replace("sat\n", ""), expected);
    assert_eq!(qe(&[], script), (0, expected.into(), String::new()));
    let (status, output, message) = qe(&[], "(declare-const p Bool) (get-abduct a p)");
    assert!(status == 1 && output.is_empty() && message.contains("unsupported command get-abduct"), "{message}");
}

#[test]
fn a_name_to_eliminate_that_does_not_occur_gets_a_warning() {
    let warning = "cooper: warning: -x: kk does not occur in <stdin>\n";
    assert_eq!(qe(&["-x", "kk,k"], "(< 1 k n)"), (0, "(>= n 3)\n".into(), warning.into()));
    assert_eq!(qe(&["-x", "kk"], "(declare-const k Int) (assert (> k 1))").2, warning);
    assert_eq!(qe(&["-x", "k"], "(get-qe true) (declare-const k Int) (get-qe (> k 1))").2, "");
}

#[test]
fn strict_wants_declarations_before_the_formula() {
    let text = "(declare-const k Int) (declare-const n Int) (< 1 k n)";
    assert_eq!(qe(&["--strict", "-x", "k"], text), (0, "(>= n 3)\n".into(), String::new()));
    for (variable, text, cause) in
        [("k", "(declare-const k Int) (< k n)", "1:28: n is not declared"), ("j", text, "j: it is neither")]
    {
        let (status, _, message) = qe(&["--strict", "-x", variable], text);
        assert!(status == 1 && message.contains(cause), "{message}");
    }
}

#[test]
fn steps_show_each_stage() {
    let (status, output, _) = qe(&["-x", "x", "--steps"], "(and (< y (* 2 x)) (< (* 3 x) 7))");
    assert_eq!(status, 0);
    assert!(output.starts_with("; eliminate:           x from (and "), "{output}");
    for stage in
        ["normal form:", "scaled coefficients: lcm 2:", "minus infinity:", "boundary points:     y\n", "j = 1 to 2:"]
    {
        assert!(output.contains(stage), "{stage} in {output}");
    }
    assert!(output.ends_with("; simplified result:\n(<= y 3)\n"));
}

#[test]
fn an_error_shows_its_line_with_a_caret() {
    let expected = "cooper: <stdin>:2:6: non-linear term (* x y)\n    (> (* x y) 0))\n       ^\n";
    assert_eq!(qe(&["-x", "x"], "(and p\r\n  (> (* x y) 0))"), (1, String::new(), expected.into()));
}

#[test]
fn exit_statuses() {
    assert_eq!(qe(&["no-such-file.smt2"], "").0, 1);
    assert_eq!(qe(&["-x", "(x)"], "true").0, 2);
    assert_eq!(qe(&["--timeout", "soon"], "true").0, 2);
    assert_eq!(qe(&["--classic"], "(< (mod y 4294967296) z)").0, 3);
}

#[test]
fn files_as_people_save_them() {
    let text = "; caf\u{e9}\r(< 0 x y)\r";
    let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{FEFF}{text}").encode_utf16().flat_map(unit).collect::<Vec<_>>();
    let latin1 = text.chars().map(|c| c as u8).collect();
    for bytes in [format!("\u{FEFF}{text}").into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), latin1] {
        assert_eq!(qe(&["-x", "x"], bytes).1, "(>= y 2)\n");
    }
}

#[test]
fn a_witness_follows_each_elimination() {
    assert_eq!(qe(&["-x", "x", "--witness", "-e", "(< 5 x y)"], "").1, "(>= y 7)\n((x 6))\n");
    let script = "(declare-const y Int) (get-qe (exists ((x Int)) (= y (* 2 x)))) (simplify (< y y))";
    assert_eq!(qe(&["--witness"], script).1, "(= (mod y 2) 0)\n((x (div y 2)))\nfalse\n");
}

#[test]
fn a_certificate_has_no_quantifier_and_no_model() {
    let path = format!("{}/certificate.smt2", env!("CARGO_TARGET_TMPDIR"));
    let scoped = "(push) (declare-sort U 1) (pop) (declare-sort U 0) (declare-fun f (U Int) Int) (declare-const u U)
                  (declare-const x Int) (define-fun outer () Int x)
                  (get-qe (exists ((v U) (x Int)) (and (= v u) (< outer x (f v 0)))))
                  (get-qe (or (> x 9) (forall ((x Int)) (exists ((x Int)) (< 0 x outer)))))";
    let mut inputs = vec![(scoped.to_string(), 6), ("(and (< x' a[i]) (< x' x'))".into(), 2)];
    inputs.extend((0..12).map(|seed| (Generator::new(seed, Coefficients::UpTo(2)).alternation(2), 2)));
    for (input, fewest_checks) in inputs {
        assert_eq!(qe(&["--certificate", &path], input.clone()).0, 0, "{input}");
        let script = std::fs::read_to_string(&path).unwrap();
        assert!(!script.contains("(exists") && !script.contains("(forall"), "{script}");
        let verdicts = cooper::Context::new().eval(&script).unwrap_or_else(|error| panic!("{error} in {script}"));
        assert!(verdicts.lines().count() >= fewest_checks && verdicts.lines().all(|line| line == "unsat"), "{script}");
    }
    let (status, _, message) = qe(&["--certificate", &format!("{path}/below"), "-e", "true"], "");
    assert!(status == 1 && message.contains("cannot write"), "{message}");
}
