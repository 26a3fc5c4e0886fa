//! `cooper solve`, as a user and a program on a pipe see it.
#![cfg(feature = "cli")]

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_cooper");

/// The standard output and the exit status.
fn run(flags: &[&str], input: impl Into<Vec<u8>>) -> (String, i32) {
    let output = assert_cmd::Command::new(PROGRAM).arg("solve").args(flags).write_stdin(input).output().unwrap();
    (String::from_utf8(output.stdout).unwrap(), output.status.code().unwrap())
}

/// The script gives this output and status, from standard input and from an argument alike.
#[track_caller]
fn check(script: &str, lines: &[&str], status: i32) {
    let expected = (lines.iter().map(|line| format!("{line}\n")).collect(), status);
    assert_eq!(run(&[], script), expected);
    assert_eq!(run(&["-e", script], ""), expected);
}

#[test]
fn each_command_is_answered_as_it_arrives() {
    let mut child = Command::new(PROGRAM).arg("solve").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut lines) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (text, response) in [
        ("(set-option :print-success true)", "success"),
        ("(declare-const |a)b| Int) (assert ; )\n", "success"),
        ("(= |a)b| 2))", "success"),
        ("(check-sat)\n", "sat"),
        ("(get-value (b))", "(error \"3:13: b is not declared\")"),
        ("(get-value (|a)b|))", "((|a)b| 2))"),
        ("(exit)", "success"),
    ] {
        input.write_all(text.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), response);
    }
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_bad_command_changes_nothing_and_the_script_goes_on() {
    let script = "(declare-const x Int) (assert (= x 1)) (check-sat)\n\
                  (assert (and (! false :named no) (> 2x 0))) (assert (and (! false :named no) (> y 0)))\n\
                  ) stray (pop) (get-value (x)) (declare-const no Bool) (get-unsat-core) (check-sat) (assert";
    let lines = [
        "sat",
        "(error \"2:37: malformed numeral 2x\")",
        "(error \"2:81: y is not declared\")",
        "(error \"3:1: unmatched )\")",
        "(error \"3:3: expected a command, found stray\")",
        "(error \"3:9: cannot pop 1 with 0 levels pushed\")",
        "((x 1))",
        "(error \"3:55: (get-unsat-core) must follow a check that answered unsat, with no assert, push or pop between\")",
        "unknown",
        "(error \"3:84: unclosed (\")",
    ];
    check(script, &lines, 1);
}

#[test]
fn quotes_in_an_error_are_doubled() {
    check("(assert \"a\")", &["(error \"1:9: unsupported string \"\"a\"\"\")"], 1);
}

#[test]
fn a_model_has_every_declared_symbol() {
    let script = "(declare-sort U 0) (define-sort N () Int) (declare-const u U) (declare-const p Bool)
                  (declare-fun f (N Bool) N) (assert (and p (= (f 1 p) (- 5)))) (check-sat) (get-model)";
    let table = "  (define-fun f ((x!0 Int) (x!1 Bool)) Int (ite (and (= x!0 1) (= x!1 true)) (- 5) 0))";
    check(script, &["sat", "(", "  (define-fun u () U (as @U_0 U))", "  (define-fun p () Bool true)", table, ")"], 0);
}

#[test]
fn cores_name_what_is_to_blame() {
    let script = "(declare-const x Int) (declare-const p Bool) (declare-const q Bool)
                  (assert (! (> x 0) :named positive)) (assert (! (< x 9) :named small)) (assert (=> p (< x 0)))
                  (check-sat-assuming ((not q) p)) (get-unsat-core) (get-unsat-assumptions) (check-sat)";
    check(script, &["unsat", "(positive)", "(p)", "sat"], 0);
}

#[test]
fn levels_hold_assertions_and_names() {
    let script = "(push 1000000000000) (declare-const x Int) (assert false) (push 2) (pop 2) (check-sat) (pop 1)
                  (get-info :assertion-stack-levels) (declare-const x Bool) (assert x) (check-sat)
                  (assert false) (reset-assertions) (check-sat) (get-info :assertion-stack-levels) (get-info :x)";
    let levels = ["(:assertion-stack-levels 999999999999)", "(:assertion-stack-levels 0)"];
    check(script, &["unsat", levels[0], "sat", "sat", levels[1], "unsupported"], 0);
}

#[test]
fn a_quantifier_under_a_function_is_unknown_unless_the_rest_decides() {
    let script = "(declare-fun f (Int) Int) (assert (forall ((x Int)) (> (f x) x))) (check-sat)
                  (get-info :reason-unknown) (assert (< (f 0) (f 0))) (check-sat)";
    let (output, status) = run(&[], script);
    assert!(
        output.starts_with("unknown\n(:reason-unknown \"a quantified") && output.ends_with("\nunsat\n"),
        "{output}"
    );
    assert_eq!(status, 0);
}

#[test]
fn a_check_that_reaches_a_limit_is_unknown() {
    let pigeons: Vec<_> = (0..20).map(|i| format!("p{i}")).collect();
    let holes: String = pigeons.iter().map(|p| format!("(declare-const {p} Int) (assert (< 0 {p} 20))")).collect();
    let hard = format!("(push) (assert (distinct {})) (check-sat) (get-info :reason-unknown)", pigeons.join(" "));
    let script = format!("{holes} {hard} (pop) (set-option :timeout 0) (check-sat)");
    let expected = "unknown\n(:reason-unknown \"time limit reached\")\nsat\n";
    assert_eq!(run(&["--timeout", "0.3"], script), (expected.into(), 3));
}

#[test]
fn standard_input_may_have_any_encoding_and_line_end() {
    let script = "\u{FEFF}; caf\u{E9}\r(check-sat)\r\n(assert y)";
    let expected = ("sat\n(error \"3:9: y is not declared\")\n".into(), 1);
    assert_eq!(run(&[], script), expected);
    assert_eq!(run(&[], script.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), expected);
    assert_eq!(run(&[], script.chars().skip(1).map(|c| c as u8).collect::<Vec<_>>()), expected);
    assert_eq!(run(&[], ""), (String::new(), 0));
}

#[test]
fn a_model_proves_nothing_once_an_assertion_was_dropped_at_a_limit() {
    let dropped = format!("(assert (< x x {}))", "9".repeat(100_001));
    let (output, status) = run(&[], format!("(declare-const x Int) (push) {dropped} (check-sat) (pop) (check-sat)"));
    assert_eq!((output.lines().skip(1).collect::<Vec<_>>(), status), (vec!["unknown", "sat"], 3));
}

#[test]
fn statistics_count_the_work_of_all_checks() {
    let script = "(declare-const x Int) (declare-const y Int) (get-info :all-statistics)
        (assert (< 0 (+ x y) (- x y))) (check-sat) (get-info :all-statistics)";
    let (output, _) = run(&[], script);
    let lines: Vec<_> = output.lines().collect();
    assert!(lines[0].starts_with("(:decisions 0 ") && lines[0].contains(" :final-checks 0 "), "{output}");
    assert!(lines[1] == "sat" && !lines[2].contains(" :final-checks 0 "), "{output}");
    let output = assert_cmd::Command::new(PROGRAM).args(["solve", "--stats", "-e", script]).output().unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains(" 0 restarts\n"));
}

/// The lines of output that are not errors.
fn answers(script: &str) -> Vec<String> {
    run(&[], script).0.lines().filter(|line| !line.starts_with("(error ")).map(String::from).collect()
}

#[test]
fn a_model_proves_nothing_until_the_level_of_a_dropped_command_is_popped() {
    for dropped in [
        "(assert (= (* n n) 2))",
        "(assert (< n typo))",
        "(assert (< n 1x))",
        "( ; why\n assert n)",
        "(asert false)",
        "assert false",
        "(declare-const w (_ BitVec 4))",
        "(declare-const n Bool)",
        "(define-fun-rec g ((k Int)) Int (+ (g k) 1))",
    ] {
        let script = format!(
            "(declare-const n Int) (push) {dropped} (check-sat) (get-info :reason-unknown) (push) (pop)
             (check-sat-assuming ((> n 0))) (check-sat-assuming ((> n n))) (pop) (check-sat)"
        );
        let reason = "(:reason-unknown \"the command at 1:30 was dropped\")";
        assert_eq!(answers(&script), ["unknown", reason, "unknown", "unsat", "sat"], "{dropped}");
    }
    assert_eq!(answers("(assert q) (push) (pop) (check-sat) (reset-assertions) (check-sat)"), ["unknown", "sat"]);
    assert_eq!(answers("(get-model) (pop) (set-option :timeout x) (simplify q) (get-proof)) (check-sat)"), ["sat"]);
}

#[test]
fn a_client_on_standard_input_gets_nothing_on_standard_error() {
    let script = "(declare-fun g (Int) Int) (assert (forall ((k Int)) (< (g k) k))) (check-sat) (assert q) (check-sat)";
    let messages = |flags: &[&str]| {
        let output = assert_cmd::Command::new(PROGRAM).arg("solve").args(flags).write_stdin(script).output().unwrap();
        String::from_utf8(output.stderr).unwrap()
    };
    assert_eq!([&[][..], &["-"], &["/dev/stdin"]].map(messages), ["", "", ""]);
    assert_eq!(messages(&["-e", script]).matches("cooper: unknown: ").count(), 2);
}

#[test]
fn global_declarations_outlive_their_level() {
    let script = "(set-option :global-declarations true) (push) (push 2) (declare-sort S 0) (declare-const k Int)
                  (assert (< k 0)) (define-fun even () Bool (= (mod k 2) 0)) (assert (! (> k 4) :named large))
                  (check-sat) (pop) (push) (assert (= k 77)) (pop 3) (declare-const s S)
                  (assert (and even large (< k 8))) (check-sat) (get-value (k))
                  (reset-assertions) (check-sat-assuming (even (not large))) (get-option :global-declarations)
                  (reset) (push) (declare-const k Bool) (pop) (declare-const k Int) (get-option :global-declarations)";
    check(script, &["unsat", "sat", "((k 6))", "sat", "true", "false"], 0);
    let refusal = "(error \"1:8: :global-declarations cannot change while a level is pushed\")";
    check("(push) (set-option :global-declarations true)", &[refusal], 1);
}

#[test]
fn a_name_may_be_qualified_by_its_sort() {
    let script = "(declare-const k Int) (declare-fun g (Int) Bool) (assert ((as g Bool) (as k Int)))
                  (check-sat-assuming ((= k 2) (not (g 2))))\n(simplify (as k Bool))\n(simplify (= 1 ((as g Int) k)))";
    let errors = [
        "(error \"3:15: expected Bool, but k has sort Int\")",
        "(error \"4:16: expected Int, but ((as g Int) k) has sort Bool\")",
    ];
    check(script, &["unsat", errors[0], errors[1]], 1);
}

#[test]
fn abstract_values_may_be_used_in_later_terms() {
    let mut context = cooper::Context::new();
    let mut eval = |script: &str| context.eval(script).unwrap();
    eval("(declare-sort S 0) (declare-const s S) (declare-const t S) (declare-fun g (S) Int)");
    eval("(declare-const a (Array Int Int)) (assert (and (= (g s) 5) (= (g t) 6) (= (select a 1) 9)))");
    let mut seen = Vec::new();
    for _ in 0..4 {
        assert_eq!(eval("(check-sat)"), "sat\n");
        let [s, t, a] = ["s", "t", "a"].map(|name| {
            let pair = eval(&format!("(get-value ({name}))"));
            pair["((s ".len()..pair.len() - "))\n".len()].to_owned()
        });
        let facts = format!("(and (= s {s}) (distinct s {t}) (= (g {t}) 6) (= (select {a} 1) 9))");
        assert_eq!(eval(&format!("(get-value ({facts}))")), format!("(({facts} true))\n"));
        assert!(!seen.contains(&s), "{s} was ruled out");
        eval(&format!("(assert (distinct s {s}))"));
        seen.push(s);
    }
    assert_eq!(eval("(check-sat-assuming ((= @S_0 (as @S_1 S))))"), "unsat\n");
    assert_eq!(eval("(assert (= t @S_40)) (check-sat) (get-value (t))"), "sat\n((t (as @S_40 S)))\n");
    assert!(!eval("(get-model)").contains("define-fun @"));
    assert!(context.eval("(assert (= s @T_0))").is_err());
}

#[test]
fn options_can_be_read_back() {
    let names = "produce-models random-seed timeout memory output strict print-success produce-proofs smt.arith";
    let questions: String = names.split(' ').map(|name| format!("(get-option :{name})")).collect();
    check(&questions, &["false", "0", "0", "4096", "compact", "false", "false", "false", "unsupported"], 0);
    let settings = "(set-option :produce-models true) (set-option :random-seed 7) (set-option :timeout 90000)
                    (set-option :memory 64) (set-option :output classic) (set-option :strict true)";
    let values = ["true", "7", "90000", "64", "classic", "true", "false", "false", "unsupported"];
    check(&format!("{settings} {questions}"), &values, 0);
}

#[test]
fn assertions_and_the_truth_of_named_formulas_can_be_read_back() {
    let script = "(get-assertions) (declare-const k Int) (assert (or (! (< k 0) :named low)  ; or else
                  (! (= (! (+ k 1) :named sum) 4) :named |is 3|))) (push) (assert (> k 1))
                  (define-fun d () Bool (! (exists ((h Int)) (= k (* 2 h))) :named even))
                  (check-sat) (get-assignment) (get-assertions) (pop) (get-assertions)";
    let first = "(or (! (< k 0) :named low) (! (= (! (+ k 1) :named sum) 4) :named |is 3|))";
    let assignment = "((low false) (|is 3| true) (even false))";
    check(script, &["()", "sat", assignment, &format!("({first} (> k 1))"), &format!("({first})")], 0);
}
