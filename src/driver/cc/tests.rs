//! Reading a session, on each form that is taken or refused, and on damaged text.

use fastrand::Rng;

use super::{Algorithm, Notation, Recipe, Session};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::syntax::cc::{Dialect, Printer};

/// The literals of `text`, written again; those of the goal after a `?`.
fn reread(text: &str) -> Result<String> {
    let budget = Budget::default();
    let session = Session::read(text, Algorithm::Fast, &budget)?;
    let mut printer = Printer::new(&session.problem, Dialect::Infix, &budget);
    let premises = session.problem.conjunction.literals.iter().map(|literal| ("; ", literal));
    for (sign, &literal) in premises.chain(session.goal.iter().flatten().map(|literal| ("? ", literal))) {
        printer.text.push_str(sign);
        printer.literal(literal)?;
    }
    Ok(printer.text.trim_start_matches("; ").into())
}

#[test]
fn one_grammar_reads_every_notation() {
    for (text, literals) in [
        ("", ""),
        ("{f(a,b)=a, f(b,a)=b} {f(f(a,b),b)=a};", "f(a,b)=a; f(b,a)=b? f(f(a,b),b)=a"),
        ("{}\n{a!=b, p(a)}", "? a!=b? p(a)"),
        ("car(x)=car(y); -atom(x); P(x); -P(y);", "car(x)=car(y); -atom(x); P(x); -P(y)"),
        ("F(x)=y & !atom(y) && G2(y,x)!=x", "F(x)=y; -atom(y); G2(y,x)!=x"),
        ("a = b\r\n\r\nf (a,\n b)\rc\n(g c)\nd\n  == e", "a=b; f(a,b); c; g(c); d=e"),
        ("# one\na=b % two\nc=d // three", "a=b; c=d"),
        ("\u{FEFF}é\u{A0}=\u{A0}x.1'", "é=x.1'"),
        ("~ ~P & !(a=b) & (c=d & (f(c)!=g(c,d))) & -(Q(a))", "P; a!=b; c=d; f(c)!=g(c,d); -Q(a)"),
        ("(g(a,b)=a); (f a) = f((f b)); c() = |c|", "g(a,b)=a; f(a)=f(f(b)); c=c"),
        ("(and (= (f a) b) (not (= (f (f a)) (f b))))", "f(a)=b; f(f(a))!=f(b)"),
        ("; one\n(and(= a(f b)) ; two\n p) ; three\n(not (q x-1 |y z|))", "a=f(b); p; -q(|x-1|,|y z|)"),
        ("!(f (a)=f (b)) & (g (a, b)!=a)", "f(a)!=f(b); g(a,b)!=a"),
        ("(P(a)\n-P(b)) (P(c); Q(d)) (P(e)\nQ(e))", "P(a); -P(b); P(c); Q(d); P(e); Q(e)"),
        ("(P(f a) b) (P (g a =x) b) (P (f a) (f b)) (f(a))=b", "P(f(a),b); P(g(a,|=x|),b); P(f(a),f(b)); f(a)=b"),
        ("(P (f!1 a) k!2)", "P(|f!1|(a),|k!2|)"),
        ("a=b\n\u{200B}c=d", "a=b; c=d"),
        ("(= a b); (= b c)", "a=b; b=c"),
        ("(= a b c) (distinct a b c) (not (distinct a b))", "a=b; b=c; a!=b; a!=c; b!=c; a=b"),
        ("(and true (not false) (not (not (and p q))) (not true))", "p; q; false!=false"),
        ("true; true=a; false", "true=a; false!=false"),
        ("!true", "false!=false"),
    ] {
        assert_eq!(reread(text).as_deref(), Ok(literals), "{text}");
    }
}

#[test]
fn errors_give_position_and_cause() {
    for (text, message) in [
        ("f(a)=b;\n g(f(a,b))=c", "2:4: f has 2 arguments here but 1 at 1:1"),
        ("a=b; a(c)=b", "1:6: a has 1 argument here but 0 at 1:1"),
        ("x=cons(a)", "1:3: cons takes 2 arguments, not 1"),
        ("(atom a b)", "1:2: atom takes 1 argument, not 2"),
        ("a=f(g(b)", "1:4: unclosed bracket: this `(` is never closed"),
        ("f(a=b", "1:2: unclosed bracket"),
        ("a=f(b\nc=d", "1:4: unclosed bracket"),
        ("(and (= a (f b))", "1:1: unclosed bracket"),
        ("(f(a=b))", "1:3: unclosed bracket"),
        ("(= a", "1:1: unclosed bracket"),
        ("(not", "1:1: unclosed bracket"),
        ("{a=b {a=c}", "1:1: unclosed bracket: this `{`"),
        ("{a=b} {a=c", "1:7: unclosed bracket"),
        ("a=|b", "1:3: unclosed bracket: this `|`"),
        ("f(a))", "1:5: this `)` closes no bracket"),
        ("a=", "1:3: expected a term, found the end of the input"),
        ("a=b c=d", "1:5: expected `=`, `!=`, `;`, `&`, `,` or a new line, found `c`"),
        ("f(a b)", "1:5: expected `,` or `)`, found `b`"),
        ("{a=b}{a=b}{a=b}", "1:11: expected the end of the input"),
        ("-p(a); p(b)=c", "1:8: p is a predicate, so it cannot be used as a term"),
        ("f(a)=b; -f(a)", "1:10: f is used as a term, so it cannot be a predicate"),
        ("(or p q)", "1:2: `or` is not supported"),
        ("(= (+ a b) c)", "1:5: `+` is not supported"),
        ("(not (= a b c))", "1:6: the negation of a conjunction is not supported"),
        ("!(a=b & c=d)", "1:2: the negation of a conjunction is not supported"),
    ] {
        let error = reread(text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{text}: {error}");
    }
}

fn damage(text: &str, rng: &mut Rng) -> String {
    const SCRAPS: &str = "( ) { } , ; & = != - ! ~ | # \n \r \0 é . \u{A0} cons atom true false (not (and (distinct P";
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..rng.u32(1..4) {
        let start = rng.usize(..=characters.len());
        let end = characters.len().min(start + [0, 0, 1, 3, 1000][rng.usize(..5)]);
        let scraps: Vec<_> = SCRAPS.split(' ').chain([" ", "", ""]).collect();
        characters.splice(start..end, rng.choice(scraps).unwrap().chars());
    }
    characters.into_iter().collect()
}

#[test]
fn damaged_text_is_refused_with_a_position_or_reads_back_the_same() {
    let (mut rng, budget) = (Rng::with_seed(1), Budget::default());
    let mut accepted = 0;
    for seed in 0..20_000 {
        let notation = Notation::NAMED[rng.usize(..5)].1;
        let recipe = Recipe { seed, notation, equalities: 2, non_atoms: 1, predicates: 1, ..Recipe::default() };
        let text = damage(&recipe.generate(&budget).unwrap(), &mut rng);
        match Session::read(&text, Algorithm::Fast, &budget) {
            Ok(mut session) => {
                accepted += 1;
                assert!(session.report(&budget).is_ok() && session.dot(&budget).is_ok(), "{text}");
                let written = reread(&text).unwrap();
                assert!(session.goal.is_some() || reread(&written).as_ref() == Ok(&written), "{text}");
            }
            Err(error) => {
                assert!(matches!(error, Error::Syntax(_) | Error::Sort(_) | Error::Unsupported(_)), "{text}: {error}");
                assert!(error.position().is_some(), "{text}: {error}");
            }
        }
    }
    assert!(accepted > 500);
}
