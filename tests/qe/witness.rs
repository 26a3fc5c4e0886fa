//! A formula holds at its witness just where the result of its elimination does. The oracles evaluate both.

use cooper::{Context, Error, Verdict};
use fastrand::Rng;

use crate::generate::Coefficients::{AroundWordSize, UpTo};
use crate::generate::{Generator, seeds};
use crate::oracle::Sexp::{Atom, List};
use crate::oracle::{Sexp, parse};
use crate::rational::{Point, Q, holds};

fn context(declarations: &str) -> Context {
    let mut context = Context::new();
    // Only so that a blow-up names its formula instead of hanging the tests.
    context.set_option("timeout", "120000").unwrap();
    context.eval(declarations).unwrap();
    context
}

/// `body` under a `let` for each binding of `witness`. An oracle fails on a variable that is missing or comes too late.
fn under(witness: &str, body: &Sexp) -> Sexp {
    let bind = |body, binding: &Sexp| List(vec![Atom("let".into()), List(vec![binding.clone()]), body]);
    parse(witness).items().iter().rev().fold(body.clone(), bind)
}

fn text(tree: &Sexp) -> String {
    match tree {
        Atom(word) => format!("{word} "),
        List(items) => format!("({})", items.iter().map(text).collect::<String>()),
    }
}

/// `formula` at its witness for `variables`.
pub fn at_witness(formula: &str, variables: &str) -> Sexp {
    let witness = context("").witness(formula, variables).unwrap_or_else(|error| panic!("{error} in {formula}"));
    under(&witness, &parse(formula))
}

/// The result for `formula`, which is an `exists`, and its body at the witness.
pub fn result_and_instance(declarations: &str, formula: &str) -> [Sexp; 2] {
    let answers = context(declarations).eval(&format!("(get-qe {formula}) (get-qe-witness {formula})"));
    let answers = answers.unwrap_or_else(|error| panic!("{error} in {formula}"));
    let (result, witness) = answers.split_once('\n').unwrap();
    [parse(result), under(witness, &parse(formula).items()[2])]
}

#[track_caller]
fn check(generator: &mut Generator, formula: &str) {
    let declarations = "(declare-const y Int) (declare-const z Int) (declare-const p Bool)";
    let ([result, instance], input) = (result_and_instance(declarations, formula), parse(formula));
    for point in (0..24).map(|_| generator.point()) {
        assert!(result.holds(&point) || !input.holds(&point), "{formula} at {point:?}");
        assert_eq!(instance.holds(&point), result.holds(&point), "{formula} at {point:?}");
    }
}

#[test]
fn of_conjunctions() {
    for seed in seeds(200) {
        let mut generator = Generator::new(seed, UpTo([3, 5, 12][seed as usize % 3]));
        generator.confined = seed % 2 == 0;
        generator.rich = generator.confined;
        let formula = generator.exists(1 + seed as usize / 6 % 3, |this| this.cube(5));
        check(&mut generator, &formula);
    }
}

#[test]
fn with_coefficients_around_the_word_size() {
    for seed in seeds(100) {
        let mut generator = Generator::new(seed, AroundWordSize);
        generator.rich = false;
        let formula = generator.exists(1 + seed as usize % 2, |this| this.cube(3));
        check(&mut generator, &formula);
    }
}

#[test]
fn under_boolean_structure() {
    for seed in seeds(160) {
        let mut generator = Generator::new(seed, UpTo(1 + seed as i64 % 3));
        generator.confined = seed % 4 < 2;
        let formula = generator.exists(1 + seed as usize % 2, |this| this.formula(3));
        check(&mut generator, &formula);
    }
}

#[test]
fn around_inner_quantifiers() {
    for seed in seeds(40) {
        let mut generator = Generator::new(seed, UpTo(2));
        let formula = generator.alternation(2 + seed as usize % 2);
        check(&mut generator, &formula);
    }
}

/// A formula over `names`, with floors if `has_floors`.
fn over_reals(rng: &mut Rng, names: &[&str], depth: usize, has_floors: bool) -> String {
    let Some(below) = depth.checked_sub(1) else {
        let mut summands = Q::new(rng.i128(-6..=6), 2).text();
        for _ in 0..rng.usize(1..4) {
            let name = names[rng.usize(..names.len())];
            let term = if has_floors && rng.u8(..8) == 0 { format!("(to_int (/ {name} 2))") } else { name.into() };
            summands += &format!(" (* {} {term})", Q::from(rng.i64(-2..=2)).text());
        }
        return match rng.usize(..7) {
            5 | 6 => format!("(not (= (+ {summands}) 0))"),
            relation => format!("({} (+ {summands}) 0)", ["<", "<=", ">", ">=", "="][relation]),
        };
    };
    let parts: String = (0..rng.usize(2..4)).map(|_| over_reals(rng, names, below, has_floors)).collect();
    format!("({} {parts})", if depth == 2 || rng.bool() { "and" } else { "or" })
}

#[test]
fn of_reals_and_of_integers_among_them() {
    for seed in seeds(200) {
        let (mut rng, is_mixed) = (Rng::with_seed(seed), seed % 4 == 0);
        let body = over_reals(&mut rng, &["r", "s", "r", "s", "y", "z"], 2, is_mixed);
        let formula = format!("(exists ((r Real) (s {})) {body})", if is_mixed { "Int" } else { "Real" });
        let [result, instance] = result_and_instance("(declare-const y Real) (declare-const z Real)", &formula);
        let (body, mut number) = (parse(&body), |steps| Q::new(rng.i128(-3 * steps..=3 * steps), steps));
        for _ in 0..24 {
            let point: Point = [("y", 2), ("z", 4), ("r", 4), ("s", 1)].map(|(x, by)| (x.into(), number(by))).into();
            let at = |formula, names| holds(formula, &point[..names].to_vec(), &|_, _| Vec::new());
            assert!(at(&result, 2) || !at(&body, 4), "{formula} at {point:?}");
            assert_eq!(at(&instance, 2), at(&result, 2), "{formula} at {point:?}");
        }
    }
}

#[test]
fn a_chain_of_real_disequalities_has_a_short_witness() {
    let links: String = (0..40).map(|i| format!("(<= x{i} x{0}) (not (= x{0} {i}))", i + 1)).collect();
    let binders: String = (1..40).map(|i| format!("(x{i} Real)")).collect();
    let formula = format!("(exists ({binders}) (and {links}))");
    let [result, instance] = result_and_instance("(declare-const x0 Real) (declare-const x40 Real)", &formula);
    for (first, last, expected) in [(7, 7, false), (7, 40, true), (50, 50, true), (-1, 3, true), (3, 2, false)] {
        let point = vec![("x0".into(), first.into()), ("x40".into(), last.into())];
        assert_eq!([&result, &instance].map(|formula| holds(formula, &point, &|_, _| Vec::new())), [expected; 2]);
    }
}

#[test]
fn a_real_that_an_equation_takes_late_keeps_its_value() {
    let formula = "(exists ((r Real) (s Real) (t Real)) (and (<= y r s) (<= s y) (<= z t z) (<= r (+ s t) r)))";
    let [_, instance] = result_and_instance("(declare-const y Real) (declare-const z Real)", formula);
    assert!(holds(&instance, &vec![("y".into(), 5.into()), ("z".into(), 0.into())], &|_, _| Vec::new()));
}

#[test]
fn many_cases_that_overlap_agree_on_one() {
    for seed in seeds(12) {
        let mut generator = Generator::new(seed, UpTo(2));
        let mut case = |_| {
            let mut value = |name| match generator.rng.u8(..12) {
                0 => String::new(),
                1 if name != "a" => format!("(= {name} (+ y 1))"),
                value => format!("(= {name} {})", value % 3),
            };
            let values = ["a", "b", "c"].map(&mut value).concat();
            format!("(and {values} {})", generator.cube(3))
        };
        let cases: String = (0..40).map(&mut case).collect();
        let formula = format!("(or {cases})");
        let (instance, cases) = (at_witness(&formula, "a b c"), parse(&formula));
        for point in (0..24).map(|_| generator.point()) {
            let applies = |case: &Sexp| case.items().last().unwrap().holds(&point);
            assert_eq!(instance.holds(&point), cases.items()[1..].iter().any(applies), "{formula} at {point:?}");
        }
    }
}

#[test]
fn plain_inputs_get_plain_terms() {
    for (formula, variables, expected) in [
        ("(< 5 x y)", "x", "((x 6))"),
        ("(= y (* 3 x))", "x", "((x (div y 3)))"),
        ("(and (= x (+ w 1)) (<= y w))", "x w", "((x (+ y 1)) (w (- x 1)))"),
        ("(and (< 0.5 x y))", "x", "((x (/ (+ (* 2.0 y) 1.0) 4.0)))"),
        ("(and (or p q) (> y 0))", "p", "((p true))"),
        ("(exists ((x Int)) (> x y))", "", "((x (+ y 1)))"),
        ("(exists ((x Int) (p Bool)) (= x x))", "", "((x 0) (p false))"),
        ("(exists ((w Int)) (< y x w))", "x", "((x (+ y 1)))"),
        ("(> y 0)", "x", "((x 0))"),
        ("(> y 0)", "", "()"),
        ("(and (= x' (+ x 1)) (> a[x'] 0))", "x'", "((x' (+ x 1)))"),
        ("(or (> (f x) 0) (> x y))", "x", "((x (+ y 1)))"),
        ("(declare-sort U 0) (declare-const u U) (declare-const v U) (= u v)", "u", "((u v))"),
    ] {
        assert_eq!(context("").witness(formula, variables).as_deref(), Ok(expected), "{formula}");
    }
}

#[test]
fn a_value_can_differ_from_others_of_any_sort() {
    let declarations = "(declare-sort U 0) (declare-datatype L ((nil) (cons (head Int) (tail L))))
        (declare-datatype P ((pair (name U) (weight Real)))) (declare-const u U) (declare-fun q (U) Bool)";
    for (index, element) in [("Int", "Real"), ("Real", "L"), ("L", "Bool"), ("P", "P"), ("Int", "(Array Int L)")] {
        let array = format!("(Array {index} {element})");
        let mut context = context(&format!(
            "{declarations} (declare-const a {array}) (declare-const b {array}) (declare-const x {array})
             (declare-const i {index}) (declare-const e {element}) (declare-const k L) (declare-const l L)"
        ));
        let formula = "(and (distinct x a) (distinct (store x i e) b) (= (select x i) e) (distinct k l nil) (q u))";
        let witness = context.witness(formula, "x k").unwrap_or_else(|error| panic!("{error} for {array}"));
        let gap = format!("(and (distinct l nil) (q u) (let {witness} (not {formula})))");
        assert_eq!(context.check(Some(&gap)), Ok(Verdict::Unsat), "{witness}");
    }
}

#[test]
fn many_holes_and_long_chains_of_arrays_have_a_witness() {
    let holes: String = (0..24).map(|i| format!("(distinct x h{i})")).collect();
    let places: String = (0..24).map(|i| format!("(= h{i} {})", i + i / 12)).collect();
    let arrays: String = (0..13).map(|i| format!("(declare-const a{i} (Array Int Int))")).collect();
    let step = |i| format!("(or (= a{0} (store a{i} 0 (+ (select a{i} 0) 1))) (= a{0} a{i}))", i + 1);
    let steps: String = (0..12).map(step).collect();
    for (formula, variables, given) in [
        (format!("(and (<= 0 x y) {holes})"), "x".into(), format!("(= y 24) {places}")),
        (
            format!("(and {steps} (= (select a12 0) 5))"),
            (1..13).map(|i| format!("a{i} ")).collect::<String>(),
            "(= (select a0 0) 1)".into(),
        ),
    ] {
        let mut context = context(&arrays);
        let witness = context.witness(&formula, &variables).unwrap_or_else(|error| panic!("{error} in {formula}"));
        let instance = text(&under(&witness, &parse(&formula)));
        assert_eq!(context.check(Some(&format!("(and {given} (not {instance}))"))), Ok(Verdict::Unsat), "{witness}");
    }
}

#[test]
fn what_has_no_witness_is_refused() {
    let mut context =
        context("(declare-sort U 0) (declare-fun f (Int) Int) (declare-const x Int) (define-fun outer () Int x)");
    for (command, expected) in [
        ("(get-qe-witness (exists ((y Int)) (> (f y) 0)))", "inside (f y)"),
        ("(get-qe-witness (forall ((y Int)) (> y x)))", "expected (exists"),
        ("(get-qe-witness)", "(get-qe-witness (exists"),
        ("(get-qe-witness (exists ((u U)) (= u u)))", "any U will do"),
        ("(get-qe-witness (exists ((x Int) (y Int)) (and (= x 0) (= y outer))))", "the bound x hides"),
    ] {
        let message = context.eval(command).map_err(|error: Error| error.to_string()).unwrap_err();
        assert!(message.contains(expected), "{command}: {message}");
    }
    assert_eq!(context.eval("(get-qe-witness (exists ((x Int)) (= x outer)))").as_deref(), Ok("((x x))\n"));
}

#[test]
fn terms_by_handle_substitute_as_they_are() {
    for seed in seeds(40) {
        let mut generator = Generator::new(seed, UpTo(3));
        let text = generator.formula(2);
        let instance =
            context("(declare-const y Int) (declare-const z Int) (declare-const p Bool)").with_terms(|terms| {
                let (formula, variables) = (terms.parse(&text)?, [terms.parse("p")?, terms.parse("y")?]);
                let values = formula.witness(&variables)?;
                let instance = formula.substitute(variables.iter().zip(&values))?;
                Ok::<_, Error>([instance.print()?, formula.eliminate(&variables)?.print()?].map(|text| parse(&text)))
            });
        let [instance, result] = instance.unwrap();
        for point in (0..12).map(|_| vec![generator.point().swap_remove(1)]) {
            assert_eq!(instance.holds(&point), result.holds(&point), "{text} at {point:?}");
        }
    }
}
