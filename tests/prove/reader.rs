//! What the reader accepts, and what it says about the rest.

use cooper::Verdict::{Sat, Unsat};
use cooper::internal::Budget;
use cooper::internal::prove::{Reader, Scope, Status};
use cooper::{Context, Error};

use crate::{checker, cnf, decide};

const SAMPLE: &str = "% A comment.
cnf('the first', axiom, ( 'p'(X, f(a)) | ~ 'q r'(X) /* why * not */ | $false )).
cnf(2, hypothesis, 'q r'('it\\'s'), file('x.p', b), [note(1.5, \"s\"), a:[]]).
cnf(third, axiom, g(X, -3) = \"X\" | X != a | $true).
cnf(goal, negated_conjecture, ~p(Y, f(a)) | ~$true).
";

#[test]
fn comments_quotes_and_annotations_are_read() {
    assert_eq!(decide(SAMPLE), Unsat);
}

#[test]
fn line_ends_and_a_byte_order_mark_make_no_difference() {
    let prove = |text: &str| Context::new().prove(text).unwrap();
    for text in [SAMPLE.replace('\n', "\r\n"), SAMPLE.replace('\n', "\r"), format!("\u{FEFF}{SAMPLE}% no line end")] {
        assert_eq!(prove(&text), prove(SAMPLE));
    }
}

#[test]
fn truth_values_mean_what_they_say() {
    assert_eq!(decide(""), Sat);
    assert_eq!(decide(&cnf(&["$false"])), Unsat);
    assert_eq!(decide(&cnf(&["~$true"])), Unsat);
    assert_eq!(decide(&cnf(&["p | $true", "p | ~$false", "~p"])), Sat);
}

#[test]
fn brackets_may_stand_around_literals() {
    let prove = |clauses: &[&str]| Context::new().prove(&cnf(clauses)).unwrap();
    assert_eq!(prove(&["((p) | (q | r))", "~(p)", "(~q)", "~r"]), prove(&["p | q | r", "~p", "~q", "~r"]));
}

#[test]
fn a_subrole_changes_nothing() {
    let prove = |role: &str| Context::new().prove(&format!("cnf(u, {role}, q(c)). cnf(v, axiom, ~q(X)).")).unwrap();
    for role in ["lemma-global", "lemma - level(2, [a, b])", "lemma-3", "lemma-[x]:y"] {
        assert_eq!(prove(role), prove("lemma"));
    }
}

#[test]
fn a_back_quoted_word_is_the_quoted_one() {
    let prove = |text: &str| Context::new().prove(text).unwrap();
    let quoted = prove("cnf('A', axiom, 'Red'('Rose')). cnf(b, axiom, ~'Red'('Rose')).");
    assert_eq!(prove("cnf(`A, axiom, `Red(`Rose)). cnf(b, axiom, ~'Red'(`Rose))."), quoted);
    // It is a constant, and not the variable of that name.
    assert_eq!(prove("cnf(a, axiom, p(`X)). cnf(b, axiom, ~p(c))."), "% SZS status Satisfiable\n");
}

#[test]
fn faults_have_a_status_a_place_and_a_cause() {
    let cases = [
        ("cnf(a, axiom, p & q).", Status::SyntaxError, "1:17: expected `)`, found `&`"),
        ("cnf(a, axiom,\n  p(X,)).", Status::SyntaxError, "2:7: expected a term, found `)`"),
        ("cnf(a, axiom, p(X)", Status::SyntaxError, "1:19: expected `)`, found the end"),
        ("cnf(a, axiom, p)", Status::SyntaxError, "1:17: expected `.`"),
        ("cnf(a, axiom, X).", Status::SyntaxError, "1:16: expected `=` or `!=` after `X`"),
        ("cnf(a, axiom, p(X(a))).", Status::SyntaxError, "1:18: expected `,` or `)`"),
        ("cnf(a, axiom, ~(p | q)).", Status::SyntaxError, "1:19: expected `)`"),
        ("cnf(a, axiom, p, [x)).", Status::SyntaxError, "1:20: expected `]`"),
        ("cnf(a, axiom, 'p).", Status::SyntaxError, "1:15: quotes must close"),
        ("cnf(a, axiom, `p).", Status::SyntaxError, "1:15: expected a word in upper case"),
        ("cnf(a, axiom-, p).", Status::SyntaxError, "1:14: expected a subrole"),
        ("cnf(a, conjecture-main, p).", Status::Inappropriate, "1:8: a clause cannot be a conjecture"),
        ("include('a.ax', *, space).", Status::Inappropriate, "1:20: a name space"),
        ("/* open", Status::SyntaxError, "1:1: unclosed comment"),
        ("é", Status::SyntaxError, "1:1: expected `cnf` or `include`, found `é`"),
        ("cnf(a, axiom, p(a) | p).", Status::InputError, "1:22: p is a predicate of arity 0 here, but"),
        ("fof(a, axiom, p => q).", Status::Inappropriate, "1:1: fof is not supported"),
        ("tff(a, type, p: $o).", Status::Inappropriate, "1:1: tff is not supported"),
        ("thf(a, axiom, p @ q).", Status::Inappropriate, "1:1: thf is not supported"),
        ("cnf(a, axiom, $less(1,2)).", Status::Inappropriate, "1:15: the interpreted term $less"),
        ("cnf(a, axiom, p(0.5)).", Status::Inappropriate, "1:17: the interpreted term 0.5"),
        ("cnf(a, conjecture, p).", Status::Inappropriate, "1:8: a clause cannot be a conjecture"),
        (" include('a.ax').", Status::Inappropriate, "1:2: cannot include a.ax"),
    ];
    let mut context = Context::new();
    for (text, status, message) in cases {
        let error = context.prove(text).unwrap_err();
        assert_eq!(Status::of(&error), status, "{text}");
        assert!(error.to_string().starts_with(message), "{text}: {error}");
    }
    assert!(context.prove(SAMPLE).is_ok());
}

fn mutant(rng: &mut fastrand::Rng, text: &str) -> String {
    let alphabet: Vec<_> = "()[],.|~!='\"\\$%/*+-:019eXa \n\r\0é\u{A0}\u{FEFF}".chars().collect();
    let mut text: Vec<_> = text.chars().collect();
    for _ in 0..rng.usize(1..4) {
        let (at, from) = (rng.usize(..=text.len()), rng.usize(..=text.len()));
        let span = |start: usize, length: usize| start..text.len().min(start + length);
        let (gone, new) = match rng.u8(..8) {
            0 => (span(at, text.len()), Vec::new()),
            1 | 2 => (span(at, rng.usize(1..6)), Vec::new()),
            3 => (at..at, text[span(from, rng.usize(..20))].to_vec()),
            _ => (span(at, rng.usize(..2)), vec![alphabet[rng.usize(..alphabet.len())]]),
        };
        text.splice(gone, new);
    }
    text.into_iter().collect()
}

#[test]
fn mutants_are_read_or_get_a_placed_error() {
    let (mut rng, text) = (fastrand::Rng::with_seed(7), format!("{SAMPLE}include('a.ax', [b, 'c d', 1]).\n"));
    let mut accepted = 0;
    for _ in 0..20_000 {
        let mutant = mutant(&mut rng, &text);
        match Reader::default().read(&mutant, &Scope::default(), &Budget::default()) {
            Ok(_) => accepted += 1,
            Err(error @ Error::Syntax(_)) => {
                assert!(error.position().is_some());
                assert!(checker::statements(&mutant).is_none(), "{error} in valid TPTP:\n{mutant}");
            }
            Err(error) => assert!(matches!(error, Error::Sort(_) | Error::Unsupported(_)), "{error}\n{mutant}"),
        }
    }
    assert!(accepted > 1000);
}
