//! Elimination over the reals, against sampling each cell of the arrangement; and among integers, against a grid.

use cooper::{Context, Error, eliminate, eliminate_classic, eliminate_cubes};
use fastrand::Rng;

use crate::examples::gives;
use crate::generate::seeds;
use crate::oracle::parse;
use crate::rational::{Candidates, Point, Q, holds};

/// The parameters, and then the bound variables from the outermost.
const NAMES: [&str; 5] = ["y", "z", "x0", "x1", "x2"];
const DECLARATIONS: &str = "(declare-const y Real) (declare-const z Real) (declare-const n Int)";

/// A constant, and a coefficient for each of the names.
type Form = [Q; 1 + NAMES.len()];

/// Random formulas over the reals, with every linear form whose sign they depend on.
struct Arrangement {
    rng: Rng,
    forms: Vec<Form>,
}

impl Arrangement {
    fn form(&mut self, names: usize) -> Form {
        let mut coefficient = |place| if place > names || self.rng.u8(..5) < 2 { 0 } else { self.rng.i64(-2..=2) };
        std::array::from_fn(|place| coefficient(place).into())
    }

    fn text(form: &Form) -> String {
        let summands = NAMES.iter().zip(&form[1..]).filter(|pair| *pair.1 != 0.into());
        format!(
            "(+ {}{})",
            form[0].text(),
            summands.map(|(name, by)| format!(" (* {} {name})", by.text())).collect::<String>()
        )
    }

    fn literal(&mut self, names: usize, may_choose: bool) -> String {
        let relation = ["<", "<=", "<=", ">", ">=", ">=", "="][self.rng.usize(..7)];
        let forms = [self.form(names), self.form(names)];
        self.forms.push(forms[0]);
        let mut left = Self::text(&forms[0]);
        if may_choose && self.rng.u8(..6) == 0 {
            self.forms.push(forms[1]);
            left = format!("(ite {} {left} {})", self.literal(names, false), Self::text(&forms[1]));
        }
        match self.rng.u8(..5) {
            0 => format!("(not (= {left} 0))"),
            _ => format!("({relation} {left} 0)"),
        }
    }

    fn structure(&mut self, names: usize, depth: usize) -> String {
        if depth == 0 {
            return self.literal(names, true);
        }
        let parts: Vec<_> = (0..2).map(|_| self.structure(names, depth - 1)).collect();
        format!("({} {})", ["and", "and", "or", "or", "="][self.rng.usize(..5)], parts.join(" "))
    }

    /// For each name, forms without the later names, between whose roots no later quantifier changes its mind.
    fn levels(&self) -> Vec<Vec<Form>> {
        let mut levels = vec![self.forms.clone()];
        for place in (2..=NAMES.len()).rev() {
            let (with, mut next): (Vec<Form>, Vec<Form>) = levels[0].iter().partition(|form| form[place] != 0.into());
            for (count, a) in with.iter().enumerate() {
                next.extend(with[..count].iter().map(|b| std::array::from_fn(|i| a[i] / a[place] - b[i] / b[place])));
            }
            next.sort_unstable();
            next.dedup();
            levels.insert(0, next);
        }
        levels
    }
}

/// The roots of `forms` in the name at `place`, a value between each two, and one beyond each end.
fn samples(forms: &[Form], place: usize, point: &Point) -> Vec<Q> {
    let rest = |form: &Form| point.iter().zip(&form[1..=place]).fold(form[0], |sum, (entry, by)| sum + entry.1 * *by);
    let slanted = forms.iter().filter(|form| form[place + 1] != 0.into());
    let mut roots: Vec<_> = slanted.map(|form| -rest(form) / form[place + 1]).chain([0.into()]).collect();
    roots.sort_unstable();
    roots.dedup();
    let between: Vec<_> = roots.windows(2).map(|pair| (pair[0] + pair[1]) / 2.into()).collect();
    [&[roots[0] - 1.into(), roots[roots.len() - 1] + 1.into()], &roots[..], &between].concat()
}

fn declared(formula: &str) -> String {
    format!("{DECLARATIONS} {formula}")
}

/// Checks the results for `formula` in each form, and the solver's verdict on it, at `points`.
fn agrees(formula: &str, points: &[Point], candidates: Candidates) {
    let fail = |error: Error| -> String { panic!("{error} in {formula}") };
    let compact = eliminate(&declared(formula), "").unwrap_or_else(fail);
    let mut results = vec![eliminate(&declared(&compact), "").unwrap_or_else(fail), compact.clone()];
    if !compact.contains("_int") && !compact.contains("div") && !compact.contains("mod") {
        results.push(eliminate_classic(&declared(formula), "").unwrap_or_else(fail));
        results.push(format!("(or false {})", eliminate_cubes(&declared(formula), "").unwrap().join(" ")));
    }
    let cube = Context::new().project(&declared(formula), "").unwrap_or_else(fail);
    let (input, results): (_, Vec<_>) = (parse(formula), results.iter().map(|result| parse(result)).collect());
    let mut context = Context::new();
    context.eval(&format!("{DECLARATIONS} (assert {formula})")).unwrap();
    for (count, point) in points.iter().enumerate() {
        let expected = holds(&input, point, candidates);
        for result in &results {
            assert_eq!(holds(result, point, candidates), expected, "{formula}\ngave {compact}\nat {point:?}");
        }
        assert!(expected || !holds(&parse(&cube), point, candidates), "{formula}\nhas no cube {cube}");
        assert!(!expected || cube != "false", "{formula} has a cube");
        if count < 3 {
            let place: String = point.iter().map(|(name, at)| format!("(= {name} {})", at.text())).collect();
            let verdict = context.eval(&format!("(push) (assert (and {place})) (check-sat) (pop)")).unwrap();
            assert_eq!(verdict.trim(), if expected { "sat" } else { "unsat" }, "{formula} at {point:?}");
        }
    }
}

/// Checks a formula of `arrangement` on and beside the boundaries that its result can have.
fn agrees_on_the_arrangement(formula: &str, mut arrangement: Arrangement) {
    let levels = arrangement.levels();
    let candidates = |name: &str, point: &Point| {
        let place = NAMES.iter().position(|known| *known == name).unwrap();
        samples(&levels[place], place, point)
    };
    let mut random_point = || {
        NAMES[..2].iter().fold(Point::new(), |mut point, name| {
            point.push((name.to_string(), arrangement.rng.choice(candidates(name, &point)).unwrap()));
            point
        })
    };
    agrees(formula, &(0..24).map(|_| random_point()).collect::<Vec<_>>(), &candidates);
}

#[test]
fn conjunctions_agree_with_sampling() {
    for seed in seeds(150) {
        let mut arrangement = Arrangement { rng: Rng::with_seed(seed), forms: Vec::new() };
        let variables = 1 + seed as usize % 2;
        let literals: String = (0..4 + seed % 4).map(|_| arrangement.literal(2 + variables, false)).collect();
        let wrap = |body, name: &&str| format!("(exists (({name} Real)) {body})");
        let formula = NAMES[2..2 + variables].iter().rev().fold(format!("(and {literals})"), wrap);
        agrees_on_the_arrangement(&formula, arrangement);
    }
}

#[test]
fn alternations_agree_with_sampling() {
    for seed in seeds(150) {
        let mut arrangement = Arrangement { rng: Rng::with_seed(seed), forms: Vec::new() };
        let variables = 1 + seed as usize % 2;
        let mut formula = arrangement.structure(2 + variables, 4 - variables);
        for place in (2..2 + variables).rev() {
            let (quantifier, connective) = if arrangement.rng.bool() { ("exists", "and") } else { ("forall", "or") };
            let guard = arrangement.literal(place + 1, false);
            formula = format!("({quantifier} (({} Real)) ({connective} {guard} {formula}))", NAMES[place]);
        }
        agrees_on_the_arrangement(&formula, arrangement);
    }
}

/// A formula over the Real `r` and the Int `k`, which it confines to -2..2, and the parameters `y` and `n`.
///
/// The coefficients of `r` are at most 2. So where `y` is a multiple of 1/2, it changes only at multiples of 1/4.
fn mixed_formula(rng: &mut Rng) -> String {
    fn sum(rng: &mut Rng, names: &[&str]) -> String {
        let summand = |name| format!(" (* {} {name})", Q::from(if rng.bool() { rng.i64(-2..=2) } else { 0 }).text());
        let used: String = names.iter().map(summand).collect();
        format!("(+ {}{used})", Q::new(rng.i128(-4..=4), 2).text())
    }
    fn structure(rng: &mut Rng, depth: usize) -> String {
        let all = sum(rng, &["r", "k", "y", "n"]);
        let relation = ["<", "<=", ">", ">=", "="][rng.usize(..5)];
        match (depth, rng.u8(..8)) {
            (0, 0) => format!("(is_int {all})"),
            (0, 1) => format!("({relation} (* {} (to_int {all})) {})", rng.u8(1..3), sum(rng, &["k", "y", "n"])),
            (0, 2) => format!("(= (mod (to_int (/ {all} {})) 2) 0)", rng.u8(1..4)),
            (0, 3) => format!("(not (= {all} 0))"),
            (0, _) => format!("({relation} {all} 0)"),
            (_, kind) => format!(
                "({} {} {})",
                if kind < 5 { "and" } else { "or" },
                structure(rng, depth - 1),
                structure(rng, depth - 1)
            ),
        }
    }
    let mut variables = [("r", "Real"), ("k", "Int")];
    rng.shuffle(&mut variables);
    let body = structure(rng, 2);
    variables.iter().fold(body, |body, (name, sort)| match rng.u8(..3) {
        0 => format!("(forall (({name} {sort})) (or (not (<= (- 2) {name} 2)) {body}))"),
        _ => format!("(exists (({name} {sort})) (and (<= (- 2) {name} 2) {body}))"),
    })
}

#[test]
fn mixed_formulas_agree_with_a_grid() {
    let grid = |name: &str, _: &Point| {
        let steps = if name == "r" { 8 } else { 1 };
        (-2 * steps..=2 * steps).map(|step| Q::new(step, steps)).collect()
    };
    for mut rng in seeds(150).map(Rng::with_seed) {
        let formula = mixed_formula(&mut rng);
        let point = |_| vec![("y".into(), Q::new(rng.i128(-8..=8), 2)), ("n".into(), rng.i64(-4..=4).into())];
        agrees(&formula, &(0..16).map(point).collect::<Vec<_>>(), &grid);
    }
}

#[test]
fn results_are_plain_and_strictly_sorted() {
    gives("(declare-const c Real) (declare-const d Real) (declare-const e Real) (< c d e)", "d", "(< c e)");
    gives("(and (< 0.5 x y) (<= (* 2 x) z))", "x", "(and (> y 0.5) (> z 1.0))");
    gives("(and (<= 0.0 x 1) (= y (/ x 3)))", "x", "(and (>= y 0.0) (<= y (/ 1.0 3.0)))");
    gives("(and (<= a x b) (distinct x 0.25))", "x", "(and (<= a b) (or (< a 0.25) (> b 0.25)))");
    gives("(and (<= a b c x) (<= x a) (< 0.0 x))", "x", "(and (> a 0.0) (= a b) (= a c))");
    gives("(= (* 2 r) (to_real n))", "n", "(is_int (* 2.0 r))");
    gives("(and (<= r (to_real n)) (< (to_real n) (+ r 0.5)))", "n", "(> (+ r (to_real (to_int (- r)))) (- 0.5))");
    gives("(and (< (to_real n) r (to_real m)) (= k (to_int (/ r 2))))", "r k", "(< n m)");
    gives("(< (ite p 1 2) (- 0.125 r))", "", "(< (+ (ite p 1.0 2.0) r) 0.125)");
}

#[test]
fn an_undeclared_symbol_is_real_if_it_meets_one() {
    gives("(and (< a x b) (< b c) (< c 0.5))", "x b c", "(< a 0.5)");
    gives("(and (< a x b) (< r 0.5))", "x r", "(<= (+ a 2) b)");
    gives("(and (< a x b) (< (to_real x) 0.5))", "x", "(and (<= (+ a 2) b) (<= a (- 1)))");
    gives("(and (< 0 x 1) (= (mod x 2) (mod y 2)) (< x 0.5))", "x", "false");
    gives("(and (< 0 (f x) 1) (< (f 0.5) (abs u)) (= u x (/ 1 2)))", "x u", "(and (> (f 0.5) 0.0) (< (f 0.5) 0.5))");
}

#[test]
fn what_is_not_linear_or_not_classic_is_a_clear_error() {
    let message = |result: Result<String, Error>| result.unwrap_err().to_string();
    assert_eq!(message(eliminate("(< (* x y 0.5) 1)", "x")), "1:4: non-linear term (* x y 0.5)");
    assert_eq!(message(eliminate("(< (div 0.5 2) 1)", "")), "1:9: expected Int, but 0.5 has sort Real");
    assert!(message(eliminate_classic("(< r (to_real n) s)", "n")).contains("needs to_int"));
    assert_eq!(eliminate_classic("(< (to_real (div n 2)) r)", "").unwrap().matches("mod").count(), 2);
}

#[test]
fn long_chains_and_many_disequalities_stay_small() {
    let names: String = (0..3000).map(|i| format!(" x{i}")).collect();
    gives(&format!("(< 0.5{names} y)"), &names, "(> y 0.5)");
    let holes: String = (0..40).map(|i| format!("(<= 0.0 x{i} y) (distinct x{i} z{i})")).collect();
    assert!(eliminate(&format!("(and {holes})"), &names).unwrap().len() < 2000);
}

#[test]
fn a_polygon_that_many_inputs_span_has_a_literal_for_each_side() {
    const STEPS: usize = 18;
    let each = |part: &dyn Fn(usize) -> String| (0..STEPS).map(part).collect::<String>();
    let (speed, place) = (each(&|k| format!(" u{k}")), each(&|k| format!(" (* {k} u{k})")));
    let formula = format!("(and {} (= y (+{speed})) (= z (+{place})))", each(&|k| format!("(<= 0.0 u{k} 1.0)")));
    let result = eliminate(&format!("{DECLARATIONS} {formula}"), &each(&|k| format!("u{k} "))).unwrap();
    assert_eq!(parse(&result).conjuncts().len(), 2 * STEPS, "{result}");
    // For a whole speed, the place is least with the first inputs at 1, and greatest with the last.
    for count in 0..=STEPS as i64 {
        let (least, most) = (count * (count - 1) / 2, count * (2 * STEPS as i64 - count - 1) / 2);
        for (z, is_inside) in [(least - 1, false), (least, true), (most, true), (most + 1, false)] {
            let point = format!("(and (= y {count}) (= z (- {} 1)) {result})", z + 1);
            let verdict = eliminate(&format!("{DECLARATIONS} {point}"), "y z").unwrap();
            assert_eq!(verdict, is_inside.to_string(), "{count}, {z}");
        }
    }
}
