//! Bad files, bad usage, and files as people save them.

use crate::{BUGGY_RWLOCK, DIRECTORY, PROTOCOL, TIMED_LOCK, check};

#[track_caller]
fn assert_refused(model: &str, message: &str) {
    let outcome = check(model);
    assert_eq!((outcome.status, &*outcome.output, outcome.message.trim_end()), (Some(1), "unknown\n", message));
}

#[test]
fn a_bad_cubicle_file_gets_a_place_and_a_cause() {
    for (rest, message) in [
        ("", "2:1: the model has no unsafe"),
        ("unsafe (p) { A[q] = On }", "2:16: unknown name q"),
        ("unsafe (p) { A[p] = 1 }", "2:19: expected t, found int, at ="),
        ("unsafe (p) { A[p] < On }", "2:19: expected a number or a process, found t, at <"),
        ("unsafe (p) { A = On }", "2:14: too few indexes for A"),
        ("unsafe (p p) { true }", "2:11: a second parameter is called p"),
        ("unsafe (p) { A[p] = On", "2:23: expected }, found the end of the file"),
        ("unsafe { N * N = 1 }", "2:12: one factor must be a number at *"),
        ("unsafe { N = 1234567890123456789012 }", "2:14: over 18 digits in 1234567890123456789012"),
        ("unsafe { A[#1] = On }", "2:12: number_procs does not include #1"),
        ("init { exists p. A[p] = On }", "2:1: no process can be required to exist in init"),
        ("transition t () { N := 1 }", "2:19: only a var or an array can be assigned, not N"),
        ("predicate f() { f() } unsafe { f() }", "2:17: a predicate cannot use itself: f"),
        ("var On : bool", "2:5: a second declaration of On"),
        ("var X : word", "2:9: unknown type word"),
        ("(* (* *)", "2:1: the comment is never closed: (*"),
    ] {
        let head = "type t = On | Off  array A[proc] : t  const N : int  init (p) { A[p] = Off }";
        assert_refused(&format!("{head}\n{rest}"), &format!("-:{message}"));
    }
}

#[test]
fn a_bad_mcmt_file_gets_a_place_and_a_cause() {
    for (rest, message) in [
        ("", "5:1: the model has no :unsafe or :u_cnj"),
        (":db_driven", "5:1: unsupported or misplaced directive :db_driven"),
        (":u_cnj (= a[z1] true)", "5:9: expected int, found bool, at ="),
        (":u_cnj (= a 1)", "5:11: an index must follow a"),
        (":u_cnj (= a[z1] 1\n:comment", "5:8: nothing closes ("),
        (":u_cnj (mod a[z1] 2)", "5:9: unknown operator mod"),
        (":smt (define-type t (subrange 2 1))", "5:22: no value is in the subrange"),
        (":transition\n:var j\n:guard (= a[j] 1)", "7:1: j cannot be used in a :guard"),
        (":transition\n:var j\n:numcases 2\n:case\n:val 1", "7:11: the number of cases is not 2"),
        (":transition\n:var j\n:numcases 1\n:case\n:case", "9:1: expected a :val for each variable, found :case"),
        (":transition\n:var j\n:numcases 1\n:case\n:val 1\n:val 2", "10:1: no variable is left for this :val"),
    ] {
        assert_refused(&format!(":local a int\n:initial\n:var x\n:cnj (= a[x] 0)\n{rest}"), &format!("-:{message}"));
    }
}

#[test]
fn deep_and_explosive_formulas_are_refused() {
    let doubling: String =
        (0..60).map(|n| format!("predicate f{}(x) {{ f{n}(x && (x || X = {n})) }}", n + 1)).collect();
    for formula in ["(".repeat(100_000), "not ".repeat(100_000), "X + ".repeat(100_000), "f60(X = 0)".into()] {
        let outcome = check(format!("var X : int  predicate f0(x) {{ x }} {doubling}  init {{ {formula} }}"));
        assert!(outcome.status == Some(1) && outcome.message.contains("the formula "), "{outcome:?}");
    }
    assert!(check(format!(":u_cnj {}", "(not ".repeat(100_000))).message.contains("nested too deeply"));
}

#[test]
fn a_damaged_file_is_answered_or_refused() {
    for model in [DIRECTORY, TIMED_LOCK, BUGGY_RWLOCK] {
        for cut in (0..model.len() - 9).step_by(53) {
            for damaged in [model[..cut].to_owned(), [&model[..cut], &model[cut + 9..]].concat()] {
                let outcome = check(&damaged);
                let is_refused = outcome.status == Some(1) && outcome.message.starts_with("-:");
                assert!(is_refused || matches!(outcome.status, Some(0 | 3)), "{outcome:?}\n{damaged}");
            }
        }
    }
}

#[test]
fn line_ends_and_encodings_make_no_difference() {
    for model in [TIMED_LOCK, BUGGY_RWLOCK] {
        let windows = format!("\u{feff}{}", model.replace('\n', "\r\n"));
        let utf16: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!([check(windows), check(utf16)], [check(model), check(model)]);
    }
}

#[test]
fn bad_usage_and_files_that_cannot_be_used_are_told_apart() {
    let model = "examples/protocol/models/timed_lock.cub";
    for (arguments, status, message) in [
        (&[][..], 2, "no file given"),
        (&["--brab", model], 2, "unknown option --brab"),
        (&[model, "--dot"], 2, "a file must follow --dot"),
        (&["--certificate", "same.cub", "same.cub"], 2, "this would overwrite the model"),
        (&["missing.cub"], 1, "cannot read missing.cub"),
        (&["--certificate", "missing/proof.smt2", model], 1, "cannot write missing/proof.smt2"),
    ] {
        let outcome = PROTOCOL.run(arguments, "");
        assert!(outcome.status == Some(status) && outcome.message.contains(message), "{outcome:?}");
    }
}
