//! Damaged input gets an answer or an error that says where, and never a panic.
//!
//! Each test makes a fixed number of seeded mutants. With `FUZZ_SECONDS` set, it goes on for that long instead, and
//! breeds from the mutants that were accepted.

use std::panic::catch_unwind;
use std::time::{Duration, Instant};

use cooper::{Context, Error, Result, Verdict};
use fastrand::Rng;

const FORMULAS: [&str; 8] = [
    "(and (> (+ (* 1 x)) 5) (> (+ (* -1 x) (* 3 y)) 0) (div (+ x 1) 2) (/= x z))",
    "(let ((a (+ x 1)) (b (< y 2))) (ite b (= (mod a 3) (abs z)) (distinct a y (- 4))))",
    "(forall ((u Int) (b Bool)) (=> (<= 0 u x) (exists ((v Int)) (xor b (= (* 2 v) (- u y))))))",
    "(and (< (a z) x (select m (+ y 1))) (P z) (= |q r| (not p)) ; comment\n (implies p (iff q r)))",
    "(! (or ((_ divisible 4) (div x (- 3))) (>= (* 18446744073709551616 x) 9223372036854775807)) :named n)",
    "(= (ite (< x y) x (ite p 1 (- y))) (div (mod (+ x z) 7) 2) (* (- 2) 3 y))",
    "(or (and) (not (or false)) (= p q (< x 1)) (and (= x (f y)) (distinct (f x) (f (f z)))))",
    "(exists ((x Int) (y Int)) (and (< (* 3 x) (+ z y)) (< z (* 5 x)) (<= 0 y 4) (not (= (mod y 2) 1))))",
];

const SCRIPTS: [&str; 5] = [
    "(set-logic QF_UFLIA) (set-info :source |a\nb|) (declare-sort U 0) (declare-fun f (U Int) U) (declare-const a U)
     (declare-const x Int) (assert (distinct (f a x) (f a 1))) (check-sat) (get-model) (get-value (x (f a 2))) (exit)",
    "(set-option :produce-unsat-cores true) (declare-const x Int) (declare-const p Bool) (push 2)
     (assert (! (< x 0) :named low)) (assert (=> p (> x 0))) (check-sat-assuming (p)) (get-unsat-core)
     (get-unsat-assumptions) (pop 1) (check-sat) (get-value ((div x 2) p)) (reset-assertions) (check-sat)",
    "(declare-const y Int) (define-fun g ((x Int) (b Bool)) Int (ite b (* 2 x) y)) (set-option :output classic)
     (get-qe (exists ((x Int)) (= (g x true) y))) (assert (> y 0)) (simplify (or (< y 0) (= (g y false) 3)))
     (get-qe-disjunct (exists ((x Int)) (< 0 (* 3 x) y))) (echo \"a\"\"b\") (get-info :version) (reset)",
    "(define-sort M (K) (Array K Int)) (declare-sort L 1) (declare-const m (M Int)) (declare-const l (L Bool))
     (declare-fun h ((L Bool) Bool) Bool) (assert (h l (< (select m 0) (select m 1)))) (check-sat) (get-model)",
    "(set-option :print-success true) (declare-const n Int) (declare-fun f (Int) Int) (push)
     (assert (forall ((i Int)) (=> (< 0 i n) (= (mod i 2) 1)))) (check-sat) (get-value (n)) (pop)
     (assert (forall ((i Int)) (< (f i) n))) (check-sat) (get-info :reason-unknown)",
];

const CONGRUENCES: [&str; 5] = [
    "{f(a,b)=a, f(b,a)=b} {f(f(a,b),f(b,a))=a};",
    "car(x)=car(y); cdr(x)=cdr(y); -atom(x); -atom(y); P(x); -P(y)",
    "F(x)=y & !atom(y) & G2(y,x)!=x & cons(x,|a b|)=y",
    "# comment\nf(a)\ng(f(a),b) = c\r\n~p(c)\n",
    "(and (= (f a) b) (P a) (distinct a b c) (not (= (f (f a)) (f b))))",
];

const CLAUSES: [&str; 3] = [
    "% comment\ncnf(a, axiom, ~man(X) | mortal(X)). cnf(1, hypothesis, (man('So\\'c'))). /* c */
     cnf(goal, negated_conjecture, ~mortal(Y), file('f', [a, b(1.5e3)])).",
    "cnf(e, axiom, f(X,a) = X | $false). cnf(d, axiom, \"s\" != f(-2,a) | ~(p)). cnf(t, axiom, p | $true).",
    "cnf(a, axiom, p(X,g(X)) | q(X)). cnf(b, axiom, ~p(a,Y) | ~r). cnf(c, axiom, ~q(a)). include('a.ax', [b]).",
];

const SCRAPS: &str = "( ) () | \" ' ; : ! _ - 0 00 -1 1.5 #x1F 4294967296 -9223372036854775808 \\ \0 \r \n é \u{FEFF} \
    \u{A0} { } [ ] , . = != ~ & $ % /* as let par Int Bool Real store true cons atom fof";

/// Words, and every other character by itself.
fn tokens(text: &str) -> Vec<&str> {
    let is_mark = |c: char| c.is_whitespace() || "(){}[],;.".contains(c);
    let pieces = text.split_inclusive(is_mark).map(|piece| piece.split_at(piece.trim_end_matches(is_mark).len()));
    pieces.flat_map(<[&str; 2]>::from).filter(|token| !token.is_empty()).collect()
}

/// The place of a random word, or of a random bracket with all that it encloses.
fn subtree(tokens: &[&str], rng: &mut Rng) -> std::ops::Range<usize> {
    let starts: Vec<_> = (0..tokens.len()).filter(|&i| !matches!(tokens[i].trim(), "" | ")" | ",")).collect();
    let (start, mut depth) = (rng.choice(starts).unwrap_or(0), 0);
    let length = tokens[start..].iter().position(|&token| {
        depth += i32::from(token == "(") - i32::from(token == ")");
        depth == 0
    });
    start..length.map_or(tokens.len(), |length| start + length + 1)
}

/// Most changes keep the brackets balanced, so that they reach past the lexer.
fn mutate(text: &str, donor: &str, rng: &mut Rng) -> String {
    let (mut tokens, donor) = (tokens(text), tokens(donor));
    let (place, graft) = (subtree(&tokens, rng), &donor[subtree(&donor, rng)]);
    let (place, new) = match rng.u8(..12) {
        0 => (place, Vec::new()),
        1 => (place.start..place.start, [graft, &[" "]].concat()),
        2 | 3 => (place, tokens[subtree(&tokens, rng)].to_vec()),
        4 | 5 => {
            let scrap = rng.choice(SCRAPS.split(' ').collect::<Vec<_>>());
            (if rng.bool() { place } else { place.end..place.end }, Vec::from_iter(scrap))
        }
        6 => return text.chars().take(rng.usize(..=text.len())).collect(),
        7 => {
            let gone = rng.usize(..=text.len());
            return text.char_indices().filter_map(|(at, c)| (at != gone).then_some(c)).collect();
        }
        _ => (place, graft.to_vec()),
    };
    tokens.splice(place, new);
    tokens.concat()
}

fn fuzz(samples: &[&str], quick_count: usize, run: fn(&str) -> Result<()>) {
    const POOL: usize = 500;
    let seconds = std::env::var("FUZZ_SECONDS").ok().map(|seconds| seconds.parse().expect("whole seconds"));
    let (start, mut rng) = (Instant::now(), Rng::with_seed(seconds.unwrap_or(0)));
    let mut pool: Vec<String> = samples.iter().map(|&sample| sample.into()).collect();
    let (mut count, mut accepted, mut failures) = (0, 0, 0);
    while failures < 20 && seconds.map_or(count < quick_count, |limit| start.elapsed() < Duration::from_secs(limit)) {
        count += 1;
        let mut text = rng.choice(&pool).unwrap().clone();
        for _ in 0..rng.u8(1..3) {
            text = mutate(&text, rng.choice(samples).unwrap(), &mut rng);
        }
        match catch_unwind(|| run(&text)) {
            Ok(Ok(())) => {
                accepted += 1;
                if seconds.is_some() && (40..1000).contains(&text.len()) {
                    pool.push(text);
                }
                if pool.len() > POOL {
                    pool.swap_remove(rng.usize(samples.len()..POOL));
                }
            }
            Ok(Err(error)) if is_clear(&error) => {}
            outcome => {
                failures += 1;
                eprintln!("{text:?}\n  gives {outcome:?}");
            }
        }
    }
    println!("{count} mutants, {accepted} accepted");
    assert_eq!(failures, 0);
    assert!(accepted > count / 50 && accepted < count);
}

fn is_clear(error: &Error) -> bool {
    match error {
        Error::Syntax(_) | Error::Sort(_) => error.position().is_some(),
        // A variable in the list to eliminate has no place in the formula.
        Error::Unsupported(_) => error.position().is_some() || error.to_string().starts_with("cannot eliminate"),
        Error::Limit(_) | Error::Timeout => error.to_string().contains("limit"),
        _ => false,
    }
}

fn context(milliseconds: &str) -> Context {
    let mut context = Context::new();
    context.set_option("timeout", milliseconds).unwrap();
    context
}

/// An accepted formula implies its projection, which reads back and has a model just if the formula has.
fn formula(text: &str) -> Result<()> {
    let mut context = context("200");
    let result = context.eliminate(text, "x")?;
    let verdicts = [context.check(Some(text)), context.check(Some(&result))];
    assert!(!matches!(verdicts[1], Err(Error::Syntax(_))), "{result} does not read back");
    if let [Ok(before), Ok(after)] = verdicts {
        assert_eq!(before, after, "{result}");
        assert_ne!(context.check(Some(&format!("(and {text}\n(not {result}))"))), Ok(Verdict::Sat), "{result}");
    }
    context.simplify(text).and_then(|_| context.project(text, "x")).map(drop).or_else(|error| match error {
        Error::Unsupported(_) => Ok(()),
        error => Err(error),
    })
}

#[test]
fn formulas() {
    fuzz(&FORMULAS, 5_000, formula);
}

#[test]
fn scripts() {
    fuzz(&SCRIPTS, 10_000, |text| {
        let mut context = context("200");
        let outcome = context.eval(text).map(drop);
        assert!(matches!(context.check(Some("(distinct 1 1)")), Ok(Verdict::Unsat) | Err(Error::Timeout)));
        outcome
    });
}

#[test]
fn congruence_problems() {
    fuzz(&CONGRUENCES, 5_000, |text| cooper::solve_congruence(text).map(drop));
}

#[test]
fn clauses() {
    fuzz(&CLAUSES, 2_000, |text| context("10").prove(text).map(drop));
}
