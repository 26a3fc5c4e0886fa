//! The reader: files as tools write them and people save them, bad files, and bad command lines.

use fastrand::Rng;

use crate::answers::verified_answer;
use crate::host::{BUGGY_CACHE, STRIDE_COUNTER, TICKET_LOCK, check, rounds, run};

/// In the style of MathSAT, with `ok.next` never declared.
const GENERATED: &str = "(set-info :source |printed by a tool|)
(declare-fun .s.0 () Int)
(declare-fun .s.0.next () Int)
(declare-fun ok () Bool)
(declare-fun .input.0 () Bool)
(define-fun .def_1 () Int (! .s.0 :next |.s.0.next|))
(define-fun property () Bool (! ok :next ok.next :invar-property 0))
(define-fun .def_2 () Bool (! (<= .def_1 2) :predicate true))
(define-fun .def_3 () Bool (= property .def_2))
(define-fun .def_4 () Bool (and .def_3 (= ok.next (<= .s.0.next 2))))
(define-fun init () Bool (! (and .def_3 (= .def_1 0)) :init true))
(define-fun trans () Bool (! (and .def_4 (= .s.0.next (ite .input.0 0 (+ .def_1 1)))) :trans true))
(assert true)
";

const HEAD: &str = "(declare-fun x () Int)\n(define-fun .x () Int (! x :next y))\n";
const INIT: &str = "(define-fun init () Bool (! (= x 0) :init true))\n";
const TRANS: &str = "(define-fun trans () Bool (! (= y (+ x 1)) :trans true))\n";
const PROPERTY: &str = "(define-fun property () Bool (! (>= x 0) :invar-property 0))\n";

fn answer(text: &str) -> String {
    let outcome = check(text);
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    outcome.output.lines().next().unwrap().into()
}

#[test]
fn files_as_tools_write_them() {
    assert_eq!(verified_answer(GENERATED), "unsafe");
    assert_eq!(verified_answer(&GENERATED.replace("(+ .def_1 1)", "(- 2 .def_1)")), "safe");
}

#[test]
fn the_rest_of_the_format() {
    for (more, expected) in [
        ("(set-logic QF_LIA) (set-option :print-success true) (check-sat) (exit)", "safe"),
        ("(define-fun second () Bool (! (< x 3) :invar-property 1))", "unsafe"),
        ("(define-fun live () Bool (! (< x 3) :live-property 1))", "safe"),
        ("(define-fun q () Bool (let ((n 3)) (let ((b (< x n))) (! b :invar-property 1))))", "unsafe"),
        ("(define-fun q () Bool (! (< x 3) :invar-property 1)) (define-fun t () Bool (! (< y 3) :trans true))", "safe"),
        ("(define-fun q () Bool (! false :invar-property 1)) (define-fun i () Bool (! (> x 0) :init true))", "safe"),
        ("(define-sort N () Int) (declare-const |a b| N) (define-fun a () N (! |a b| :next |(a b)'|))", "safe"),
        (
            "(declare-const | a\n  b| Bool) (define-fun a () Bool (! | a\n  b| :next b :invar-property 1 :init 1))",
            "unsafe",
        ),
        ("(define-fun d () Int (! x :named z)) (define-const q Bool (! (< z 2) :invar-property 1))", "unsafe"),
        ("(define-fun q () Bool (! (or (< y 0) (> y (- 2))) :invar-property 1))", "safe"),
        ("(define-fun q () Bool (! (let ((y (+ x 1))) (> y x)) :invar-property 1))", "safe"),
        ("(define-fun q () Bool (! (exists ((k Int)) (< x (* 2 k) 6)) :invar-property 1))", "unsafe"),
    ] {
        assert_eq!(answer(&format!("{HEAD}{more}{INIT}{TRANS}{PROPERTY}")), expected, "{more}");
    }
}

#[test]
fn an_annotation_may_stand_on_any_subterm() {
    for (bound, expected) in [(9, "safe"), (8, "unsafe")] {
        let text = format!(
            "(declare-const n Int) (declare-const m Int) (define-fun alias () Int n)
             (define-fun system () Bool
               (let ((now (let ((a alias)) a)) (step 3))
                 (let ((step (+ (! now :next m) step)) (small (! (< now (* 3 step)) :trans true)))
                   (or (not (! (= now 0) :init true)) (! (= m step) :trans true)
                       (! (<= n {bound}) :invar-property 0)))))"
        );
        assert_eq!(answer(&text), expected);
    }
}

#[test]
fn without_a_transition_relation_a_step_is_any_action() {
    let actions = "(define-fun grow () Bool (! (= y (+ x 5)) :action grow))
                   (define-fun shrink () Bool (! (and (> x 3) (= y (- x 7))) :action shrink))";
    assert_eq!(answer(&format!("{HEAD}{INIT}{actions}{PROPERTY}")), "unsafe");
    assert_eq!(answer(&format!("{HEAD}{INIT}{}{PROPERTY}", actions.replace("x 3", "x 6"))), "safe");
    assert_eq!(answer(&format!("{HEAD}{INIT}{TRANS}{actions}{PROPERTY}")), "safe");
}

#[test]
fn temporal_properties_get_a_warning() {
    let temporal = "(define-fun often () Bool (ltl.G (ltl.F (= (ltl.X x) 3))))
(define-fun fair () Bool (! (not often) :ltl-property 1))
(define-fun live () Bool (! (> x 2) :live-property 2))";
    let outcome = check(format!("{HEAD}{temporal}{INIT}{TRANS}{PROPERTY}"));
    assert_eq!((outcome.status, &*outcome.output), (Some(0), "safe\n(>= x 0)\n"));
    let warning = "warning: only invariants are checked, and not this";
    assert_eq!(outcome.message, format!("-:4:41: {warning} :ltl-property\n-:5:37: {warning} :live-property\n"));
}

#[test]
fn files_as_people_save_them() {
    let text = format!("; Grüße 𝕩\n{}", BUGGY_CACHE.replace("shared.next", "|shared é𝕩|"));
    let (expected, marked) = (check(&text), format!("\u{FEFF}{text}"));
    assert_eq!(expected.status, Some(0));
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    for bytes in [
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.trim_end().replace("  ", "\t").into_bytes(),
        text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect(),
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
    ] {
        assert_eq!(check(bytes), expected);
    }
}

#[test]
fn a_bad_file_gets_its_position_and_cause() {
    for (line, position, cause) in [
        ("(declare-fun z () Int", "3:1", "unclosed ("),
        ("; é\r\n|é| )", "4:5", "unexpected )"),
        ("(declare-fun |z () Int)", "3:14", "unclosed |"),
        ("; \0", "3:3", "unexpected NUL byte"),
        ("\x1b[32m", "3:1", "but found \\x1b[32m"),
        ("(assert (> x 0))", "3:1", "or a definition, but found (assert (> x 0))"),
        ("; é\n(set-info :é |é|) (declare-fun z () Float32)", "4:37", "unsupported sort Float32"),
        ("(declare-sort U 0)", "3:1", "expected a variable, a datatype or a definition"),
        ("(declare-const z)", "3:1", "a part is missing in"),
        ("(declare-fun f (Int) Int)", "3:14", "unsupported function f"),
        ("(declare-fun |x| () Int)", "3:14", "a second declaration of |x|"),
        ("(declare-fun 3 () Int)", "3:14", "expected a name, but found 3"),
        ("(define-fun d () Int (! z :next w))", "3:25", "z is not declared"),
        ("(define-fun d () Int (! x :next))", "3:27", "expected a name after :next"),
        ("(define-fun d () Int (! x :next z))", "3:25", "a second :next annotation involves x"),
        ("(declare-const z Int) (define-fun d () Int (! z :next y))", "3:55", "a variable of its own"),
        ("(declare-const p Bool) (declare-const z Int) (define-fun d () Int (! z :next p))", "3:78", "the same sort"),
        ("(define-fun d () Bool (> (! x :init true) 0))", "3:29", "expected a formula, but found x"),
        ("(define-fun d ((k Int)) Bool (! (> k 0) :init true))", "3:41", "a term with a parameter"),
        ("(define-fun d () Bool (exists ((k Int)) (! (> k x) :init true)))", "3:52", "a quantified variable"),
        ("(define-fun d () Int (let ((a (+ x 1))) (! a :next w)))", "3:44", "expected a declared variable"),
        ("(define-fun d () Int (! d :next w))", "3:25", "d is not declared"),
        ("(declare-const z Int) (define-fun d () Int (! z :next and))", "3:55", "cannot declare the variable and"),
        ("(define-fun d () Bool (! (ltl.G (> x 0)) :invar-property 1))", "3:13", "unsupported temporal operator"),
        ("(define-fun d () Bool (not (! (> y 0) :init true)))", "3:13", "only :trans may depend"),
        ("(define-fun d () Int (* x y))", "3:22", "non-linear term (* x y)"),
        ("(define-fun d () Int (+ x typo))", "3:27", "typo"),
        ("(define-fun d () Bool x)", "3:23", "Bool"),
        ("(define-fun d () Bool (! (> y x) :invar-property 1))", "3:13", "only :trans may depend on a :next variable"),
        ("(define-fun e () Int y) (define-fun d () Bool (! (> e 0) :init true))", "3:37", "only :trans may depend"),
    ] {
        let outcome = check(format!("{HEAD}{line}\n{INIT}{TRANS}{PROPERTY}"));
        assert_eq!((outcome.status, &*outcome.output), (Some(1), ""), "{line}");
        assert!(outcome.message.starts_with(&format!("-:{position}: ")), "{line}: {outcome:?}");
        assert!(outcome.message.contains(cause), "{line}: {outcome:?}");
    }
    for (parts, missing) in
        [([TRANS, PROPERTY], "init"), ([INIT, PROPERTY], "trans"), ([INIT, TRANS], "invar-property")]
    {
        let expected = format!("-:5:1: no definition has the attribute :{missing}\n");
        assert_eq!(check(format!("{HEAD}{}", parts.concat())).message, expected);
    }
}

#[test]
fn a_bad_command_line_is_explained() {
    for (arguments, status, cause) in [
        (&[][..], 2, "no file given"),
        (&["a", "b"], 2, "more than one file: b"),
        (&["--fast", "a"], 2, "unknown option --fast"),
        (&["a", "--timeout"], 2, "a positive number of seconds"),
        (&["--timeout", "nan", "a"], 2, "a positive number of seconds: nan"),
        (&["--timeout=5s", "a"], 2, "a positive number of seconds: 5s"),
        (&["--property", "first", "a"], 2, "--property takes a number: first"),
        (&["no/such.vmt"], 1, "cannot read no/such.vmt"),
        (&["examples"], 1, "cannot read examples"),
    ] {
        let outcome = run(arguments, "");
        assert_eq!((outcome.status, &*outcome.output), (Some(status), ""));
        assert!(outcome.message.contains(cause), "{outcome:?}");
    }
    assert!(run(&["--help"], "").output.starts_with("usage: reach"));
}

#[test]
fn deep_nesting_and_long_chains_of_definitions() {
    let deep = format!("{}(>= x 0){}", "(and true ".repeat(100_000), ")".repeat(100_000));
    assert_eq!(answer(&format!("{HEAD}{INIT}{TRANS}(define-fun t () Bool (! {deep} :trans true)){PROPERTY}")), "safe");
    // Expanded, this would have 2^100 conjuncts.
    let chain: String = (0..100).map(|i| format!("(define-fun d{} () Bool (and d{i} d{i}))", i + 1)).collect();
    let more = format!("(define-fun d0 () Bool (>= x 0)) {chain} (define-fun t () Bool (! d100 :trans true))");
    assert_eq!(answer(&format!("{HEAD}{INIT}{TRANS}{more}{PROPERTY}")), "safe");
}

/// Deletes, copies or replaces a token or a list, or changes a byte.
fn mutate(bytes: &mut Vec<u8>, rng: &mut Rng) {
    const WORDS: &str =
        "( ) () | \" ; ! :next :init :trans :invar-property let forall Bool Int true 0 99999999999999999999";
    let starts: Vec<_> = (1..bytes.len()).filter(|&i| b"( \n".contains(&bytes[i - 1])).collect();
    let [target, source] = [(); 2].map(|()| {
        let (start, mut depth) = (rng.choice(&starts).copied().unwrap_or(0), 0);
        let length = bytes[start..].iter().position(|&byte| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            depth < 0 || (depth == 0 && byte.is_ascii_whitespace())
        });
        start..length.map_or(bytes.len(), |length| start + length)
    });
    let replacement = match rng.u8(..8) {
        0 => Vec::new(),
        1 => vec![rng.u8(..)],
        2 | 3 => rng.choice(WORDS.split(' ').collect::<Vec<_>>()).unwrap().into(),
        4 => [&bytes[source], b" ", &bytes[target.clone()]].concat(),
        _ => bytes[source].to_vec(),
    };
    bytes.splice(target, replacement);
}

#[test]
fn a_mutated_file_gets_an_answer_or_a_position() {
    let mut statuses = [0; 4];
    for seed in 0..rounds(300) {
        let mut rng = Rng::with_seed(seed);
        let original = rng.choice([GENERATED, GENERATED, TICKET_LOCK, BUGGY_CACHE, STRIDE_COUNTER]).unwrap();
        let code: String = original.split_inclusive('\n').filter(|line| !line.starts_with(';')).collect();
        let mut bytes = code.into_bytes();
        (0..rng.u8(1..3)).for_each(|_| mutate(&mut bytes, &mut rng));
        if rng.u8(..10) == 0 {
            bytes = bytes.iter().flat_map(|&byte| [byte, if rng.u16(..500) == 0 { rng.u8(..) } else { 0 }]).collect();
            bytes.truncate(bytes.len().saturating_sub(rng.usize(..2)));
        }
        let outcome = run(&["--timeout", "0.2", "-"], &bytes);
        let place: Vec<_> = outcome.message.splitn(4, ':').collect();
        let is_sound = match (outcome.status, outcome.output.lines().next()) {
            (Some(0), Some("safe" | "unsafe")) => outcome.message.is_empty(),
            (Some(1), None) => matches!(place[..], ["-", l, c, _] if l.parse::<u32>().and(c.parse::<u32>()).is_ok()),
            (Some(3), Some("unknown")) => outcome.message.contains("limit"),
            _ => false,
        };
        assert!(is_sound, "seed {seed}: {outcome:?}\n{}", String::from_utf8_lossy(&bytes));
        statuses[outcome.status.unwrap() as usize] += 1;
    }
    assert!(statuses[0] > 0 && statuses[1] > 0, "{statuses:?}");
}
