//! Interpolants: that the first side implies them, that they contradict the second, and that their symbols are shared.

use cooper::{Context, Error, Verdict};
use fastrand::Rng;

use crate::generate::{Coefficients, Generator, seeds};
use crate::oracle::{Point, Sexp, parse};
use crate::rational::{self, Q};

fn context(script: &str) -> Context {
    let mut context = Context::new();
    context.eval(script).unwrap();
    context
}

fn declare(names: &str, sort: &str) -> String {
    names.split(' ').map(|name| format!("(declare-const {name} {sort})")).collect()
}

/// Each of `symbols` that `interpolant` has is in both `a` and `b`.
fn assert_shared(interpolant: &str, a: &str, b: &str, symbols: &str) {
    let [found, a_tree, b_tree] = [interpolant, a, b].map(parse);
    for word in found.words().into_iter().filter(|word| symbols.split(' ').any(|symbol| symbol == *word)) {
        assert!(a_tree.words().contains(&word) && b_tree.words().contains(&word), "{interpolant} of {a} and {b}");
    }
}

/// The interpolant, which the solver has confirmed, or `None` if it confirms that the two have a model.
fn confirmed(context: &mut Context, a: &str, b: &str) -> Option<String> {
    let found = context.interpolate(a, b);
    let mut verdict = |formula: String| context.check(Some(&formula)).unwrap();
    if let Err(Error::Argument(_)) = found {
        assert_eq!(verdict(format!("(and {a} {b})")), Verdict::Sat, "{a} and {b}");
        return None;
    }
    let found = found.unwrap_or_else(|error| panic!("{error}: {a} and {b}"));
    for counterexample in [format!("(and {a} (not {found}))"), format!("(and {found} {b})")] {
        assert_eq!(verdict(counterexample), Verdict::Unsat, "{found}: {a} and {b}");
    }
    Some(found)
}

/// Every way to give each of `names` one of `values`.
fn grid<T: Clone>(names: &[&str], values: &[T]) -> Vec<Vec<(String, T)>> {
    names.iter().fold(vec![Vec::new()], |points, name| {
        let extend = |point: &Vec<(String, T)>, value: &T| [&point[..], &[(name.to_string(), value.clone())]].concat();
        points.iter().flat_map(|point| values.iter().map(move |value| extend(point, value))).collect()
    })
}

#[test]
fn over_the_integers() {
    let declarations = declare("y z x2 x3 w2", "Int") + &declare("p q1 r1", "Bool");
    let body = |quantified: &str| quantified[quantified.find("(and").unwrap()..quantified.len() - 1].to_string();
    let mut compound = 0;
    for seed in seeds(120) {
        let (mut random, mut context) = (Generator::new(seed, Coefficients::UpTo(3)), context(&declarations));
        let a = random.exists(1 + seed as usize % 2, |random| random.formula(1));
        let b = random.exists(1, |random| random.formula(1)).replace("x2", "w2").replace("q1", "r1");
        let (open_a, mut open_b) = (body(&a), body(&b));
        let found = confirmed(&mut context, &open_a, &open_b).unwrap_or_else(|| {
            open_b = format!("(and {open_b} (not {}))", context.eliminate(&a, "").unwrap());
            confirmed(&mut context, &open_a, &open_b).unwrap()
        });
        assert_shared(&found, &open_a, &open_b, "y z p x2 x3 w2 q1 r1");
        compound += usize::from(found.starts_with('('));
        let [a, b, interpolant] =
            [&a, &format!("(exists ((w2 Int) (r1 Bool)) {open_b})"), &found].map(|text| parse(text));
        for point in (0..20).map(|_| random.point()) {
            assert!(
                !if interpolant.holds(&point) { &b } else { &a }.holds(&point),
                "seed {seed}: {found} at {point:?}"
            );
        }
    }
    assert!(compound > 30, "only {compound} are not constant");
}

/// A conjunction of `count` clauses, each of one or two of the `literal`s.
fn clauses(rng: &mut Rng, count: usize, literal: impl Fn(&mut Rng) -> String) -> String {
    let clause = |_| if rng.u8(..3) == 0 { format!("(or {} {})", literal(rng), literal(rng)) } else { literal(rng) };
    format!("(and {})", (0..count).map(clause).collect::<Vec<_>>().join(" "))
}

fn comparison(rng: &mut Rng, names: &[&str]) -> String {
    let mut name = || names[rng.usize(..names.len())];
    let (a, b, c) = (name(), name(), name());
    let relation = ["<", "<=", ">", ">=", "="][rng.usize(..5)];
    let atom = format!("({relation} (+ {a} {}) (+ (* {} {b}) (* {} {c})))", rng.u8(..2), rng.u8(..3), rng.u8(..2));
    if rng.u8(..6) == 0 { format!("(not {atom})") } else { atom }
}

#[test]
fn over_the_reals_and_among_integers() {
    let (halves, mut compound) = ((-4..=4).map(|half| Q::new(half, 2)).collect::<Vec<_>>(), 0);
    for seed in seeds(300) {
        let (mut rng, is_mixed) = (Rng::with_seed(seed), seed % 3 == 0);
        let mut context = context(&(declare("y z v", "Real") + &declare("u", if is_mixed { "Int" } else { "Real" })));
        let [a, b] = ["u", "v"].map(|local| clauses(&mut rng, 4, |rng| comparison(rng, &[local, "y", "z"])));
        let Some(found) = confirmed(&mut context, &a, &b) else { continue };
        assert_shared(&found, &a, &b, "u v y z");
        compound += usize::from(found.starts_with('('));
        let [a, b, interpolant] = [&a, &b, &found].map(|text| parse(text));
        for mut point in grid(&["v", "y", "z"], &halves) {
            point.push(("u".into(), if is_mixed { point[0].1.floor() } else { point[0].1 }));
            let holds = |formula| rational::holds(formula, &point, &|_, _| Vec::new());
            assert!(!holds(if holds(&interpolant) { &b } else { &a }), "seed {seed}: {found} at {point:?}");
        }
    }
    assert!(compound > 30, "only {compound} are not constant");
}

/// `tree`, with each function on three elements spelled as a choice among three constants.
fn tabulated(tree: &Sexp) -> String {
    let items: Vec<_> = tree.items().iter().map(tabulated).collect();
    match &items[..] {
        [] => tree.head().into(),
        [f, x] if ["f", "g", "h"].contains(&&**f) => {
            format!("(let ((k {x})) (ite (= k 0) {f}0 (ite (= k 1) {f}1 {f}2)))")
        }
        _ => format!("({})", items.join(" ")),
    }
}

/// Pairs over `sort` with the shared function `f`, and a function and a constant of each side's own.
fn with_functions(sort: &str, shared: &[&str], literal: impl Fn(&mut Rng, String, String) -> String) {
    let functions: String = ["f", "g", "h"].map(|name| format!("(declare-fun {name} (U) U)")).concat();
    let mut compound = 0;
    for seed in seeds(300) {
        let (mut rng, mut context) =
            (Rng::with_seed(seed), context(&format!("{sort}{functions}{}", declare("u v y z", "U"))));
        let [a, b] = [("u", "g"), ("v", "h")].map(|(constant, function)| {
            let term = |rng: &mut Rng| {
                let leaf = shared.get(rng.usize(..=shared.len())).unwrap_or(&constant).to_string();
                (0..rng.usize(..4) / 2)
                    .fold(leaf, |term, _| format!("({} {term})", ["f", "f", function][rng.usize(..3)]))
            };
            clauses(&mut rng, 6, |rng| {
                let (left, right) = (term(rng), term(rng));
                if left == right { "true".into() } else { literal(rng, left, right) }
            })
        });
        let Some(found) = confirmed(&mut context, &a, &b) else { continue };
        assert_shared(&found, &a, &b, "u v y z f g h");
        compound += usize::from(found.starts_with('('));
        let [a, b, interpolant] = [&a, &b, &found].map(|text| parse(&tabulated(&parse(text))));
        for _ in 0..200 {
            let open = "u v y z f0 f1 f2 g0 g1 g2 h0 h1 h2".split(' ').map(|name| (name, rng.u8(..3)));
            let values = open.chain([("red", 0), ("green", 1), ("blue", 2)]);
            let point: Point = values.map(|(name, value)| (name.into(), value.into())).collect();
            assert!(
                !if interpolant.holds(&point) { &b } else { &a }.holds(&point),
                "seed {seed}: {found} at {point:?}"
            );
        }
    }
    assert!(compound > 30, "only {compound} are not constant");
}

fn equality(rng: &mut Rng, left: String, right: String) -> String {
    format!("({} {left} {right})", if rng.u8(..4) == 0 { "distinct" } else { "=" })
}

#[test]
fn over_equality_and_functions() {
    with_functions("(declare-sort U 0)", &["y", "z"], equality);
}

#[test]
fn over_an_enumeration() {
    with_functions("(declare-datatype U ((red) (green) (blue)))", &["y", "z", "red"], equality);
}

#[test]
fn over_functions_of_integers() {
    with_functions("(define-sort U () Int)", &["y", "z"], |rng, left, right| {
        format!("({} {left} {right})", ["=", "=", "<=", "<", "distinct"][rng.usize(..5)])
    });
}

#[test]
fn each_of_a_sequence_leads_to_the_next() {
    const NAMES: [[&str; 2]; 4] = [["a", "b"], ["c", "d"], ["e", "f"], ["g", "h"]];
    let (values, mut compound) = ((-2..=2).map(Into::into).collect::<Vec<_>>(), 0);
    for seed in seeds(100) {
        let (mut rng, mut context) = (Rng::with_seed(seed), context(&declare("a b c d e f g h", "Int")));
        let mut parts = vec![format!("(and (= a {}) (<= 0 b 1))", rng.u8(..2))];
        for pair in NAMES.windows(2) {
            let ([x, y], [next_x, next_y]) = (pair[0], pair[1]);
            let step = format!("(and (= {next_x} (+ {x} {})) (= {next_y} (- {y} {})))", rng.u8(..2), rng.u8(..2));
            parts.push(format!(
                "(ite {} {step} (and (= {next_x} {y}) (<= {x} {next_y} 1)))",
                comparison(&mut rng, &[x, y])
            ));
        }
        parts.push(clauses(&mut rng, 2, |rng| comparison(rng, &NAMES[3])));
        let named = parts.iter().enumerate().map(|(place, part)| format!("(assert (! {part} :named P{place}))"));
        if context.eval(&(named.collect::<String>() + "(check-sat)")).unwrap() == "sat\n" {
            continue;
        }
        let found = parse(&context.eval("(get-interpolants P0 P1 P2 P3 P4)").unwrap());
        assert_eq!(found.items().len(), 4);
        let chain = [&[parse("true")], found.items(), &[parse("false")]].concat();
        for (place, part) in parts.iter().map(|part| parse(part)).enumerate() {
            let is_foreign =
                |word: &&str| NAMES.iter().enumerate().any(|(at, names)| at != place && names.contains(word));
            assert!(!chain[place + 1].words().iter().any(is_foreign), "seed {seed}: {found:?}");
            compound += usize::from(!chain[place].items().is_empty());
            for point in grid(&NAMES[place.saturating_sub(1)..(place + 1).min(4)].concat(), &values) {
                let is_reached = chain[place].holds(&point) && part.holds(&point);
                assert!(!is_reached || chain[place + 1].holds(&point), "seed {seed}: {found:?} at {point:?}");
            }
        }
    }
    assert!(compound > 30, "only {compound} are not constant");
}

#[test]
fn they_are_small_and_general() {
    for (a, b, expected) in [
        ("(and (= x 0) (= y 1))", "(>= x y)", "(< x y)"),
        ("(and (= x 0) (= y 1))", "(>= x z y)", "(< x y)"),
        ("(= y (* 2 x))", "(= y (+ (* 2 z) 1))", "(= (mod y 2) 0)"),
        ("(< x u y)", "(< y v (- x 0.5))", "(<= x y)"),
        ("(and p (< x x))", "(or p q)", "false"),
        ("(< u x)", "(< x v x)", "true"),
    ] {
        let found = Context::new().interpolate(a, b).unwrap();
        let same = format!("(distinct {found} {expected})");
        assert_eq!(Context::new().check(Some(&same)).unwrap(), Verdict::Unsat, "{found} for {a} and {b}");
        assert!(!found.contains("and") && !found.contains("or"), "{found}");
    }
}

#[test]
fn the_number_of_steps_is_no_coefficient() {
    for steps in 2..8 {
        let b = format!("(and (<= y v) (or (< x 0) (< (+ x (* {steps} v)) 0)))");
        let found = Context::new().interpolate("(and (= x 0) (<= 0 y 2))", &b).unwrap();
        assert!(!found.contains('*'), "{found}");
    }
}

#[test]
fn many_paths_need_no_case_each() {
    let steps = |range: std::ops::Range<u32>, step: &dyn Fn(u32, u32) -> String| -> String {
        range.map(|at| step(at, at + 1)).collect()
    };
    let diamond = |at, next| format!("(or (= x{next} (+ x{at} 1)) (= x{next} (+ x{at} 2)))");
    let (a, b) =
        (format!("(and {})", steps(0..20, &diamond)), format!("(and {} (< x40 (+ x0 40)))", steps(20..40, &diamond)));
    assert!(confirmed(&mut Context::new(), &a, &b).unwrap().len() < 30);

    let parity = |name: &'static str| move |at, next| format!("(= {name}{next} (xor {name}{at} p{at}))");
    let a = format!("(and s0 {} s12)", steps(0..12, &parity("s")));
    let b = format!("(and t0 {} (not t12))", steps(0..12, &parity("t")));
    assert!(confirmed(&mut Context::new(), &a, &b).unwrap().len() < 400);
}

#[test]
fn arrays_have_one_where_elimination_gives_one() {
    let mut context = context(&(declare("old new other", "(Array Int Int)") + &declare("p q i j", "Int")));
    let (a, b) = ("(and (= (select old q) 7) (= new (store old p 0)))", "(and (= i q) (> (select new i) 7))");
    assert_shared(&confirmed(&mut context, a, b).unwrap(), a, b, "old new p q i");
    let differ = |at| format!("(distinct (select old {at}) (select new {at}))");
    let b = format!("(and (distinct i j) {} {})", differ("i"), differ("j"));
    let error = context.interpolate("(= new (store old p q))", &b).unwrap_err();
    assert!(matches!(error, Error::Unsupported(_)) && error.to_string().contains("no interpolant"), "{error}");
}

#[test]
fn assertions_without_a_name_are_background() {
    let mut context = context(&(declare("x y u v", "Int") + "(assert (= y (+ x 1))) (assert (! (< 0 u x) :named A))"));
    let found = confirmed(&mut context, "(< 0 u x)", "(< y v 0)").unwrap();
    assert!(!found.contains(['u', 'v']), "{found}");
    assert_eq!(context.eval("(get-interpolant A (<= x 1))").unwrap(), "(>= x 2)\n");
    context.eval("(assert (! (< y v) :named B)) (assert (! (< v 0) :named C)) (check-sat)").unwrap();
    let list = context.eval("(get-interpolants A (and B C))").unwrap();
    let found = &list.trim()[1..list.trim().len() - 1];
    let mut fresh = self::context(&(declare("x y u v", "Int") + "(assert (= y (+ x 1)))"));
    assert_eq!(fresh.check(Some(&format!("(ite {found} (< y v 0) (< 0 u x))"))).unwrap(), Verdict::Unsat);
    assert!(matches!(context.eval("(get-interpolants A B)"), Err(Error::Argument(_))));
}

#[test]
fn a_bad_request_leaves_the_context_working() {
    let mut context = context("(declare-const x Int) (assert (! (> x 0) :named A)) (assert (! (< x 0) :named B))");
    for (command, words) in [
        ("(get-interpolants A B)", "must follow a check that answered unsat"),
        ("(get-interpolant A)", "(get-interpolant formula formula)"),
        ("(get-interpolant A x)", "expected Bool"),
        ("(check-sat) (get-interpolants A)", "(get-interpolants name name ...)"),
        ("(get-interpolants A C)", "C"),
    ] {
        let error = context.eval(command).unwrap_err();
        assert!(error.to_string().contains(words) && error.position().is_some(), "{command}: {error}");
    }
    assert_eq!(context.eval("(get-interpolants A B) (get-unsat-core)").unwrap(), "((>= x 0))\n(A B)\n");
    assert!(context.eval("(get-interpolant A A)").unwrap_err().to_string().contains("have a model"));
    let [a, b] = ["(< 0 r 1)", "(>= r 1)"].map(|formula| format!("(declare-const r Real) {formula}"));
    assert_eq!(context.interpolate(&a, &b).unwrap(), "(< r 1.0)");
}

#[test]
fn by_handle_they_are_the_same() {
    let texts = ["(exists ((k Int)) (= x (* 2 k)))", "(= y (+ x 2))", "(= (mod y 2) 1)"];
    context(&declare("x y", "Int")).with_terms(|terms| {
        let parts = texts.map(|text| terms.parse(text).unwrap());
        let even = ["(= (mod x 2) 0)", "(= (mod y 2) 0)"].map(|text| terms.parse(text).unwrap());
        assert_eq!(terms.interpolants(&parts).unwrap(), even);
        assert_eq!(even[1].interpolate(&parts[2]).unwrap(), even[1]);
        assert!(matches!(parts[0].interpolate(&parts[1]), Err(Error::Argument(_))));
        assert!(matches!(terms.interpolants(&parts[..1]), Err(Error::Argument(_))));
    });
}
