//! Arrays, datatypes and variables under reads, against brute force; and the three ways round a stuck variable.

use cooper::{Context, Error, Verdict};
use fastrand::Rng;

use crate::generate::seeds;
use crate::oracle::{Sexp, parse};
use crate::witness::result_and_instance;

const DECLARATIONS: &str = "
    (declare-datatype Colour ((red) (green) (blue))) (declare-datatype Pair ((pair (colour Colour) (flag Bool))))
    (declare-datatype Option ((none) (some (content Colour))))
    (declare-const a (Array Int Bool)) (declare-const b (Array Int Bool)) (declare-const i Int) (declare-const j Int)
    (declare-const c Colour) (declare-const r Pair) (declare-const o Option) (declare-const p Bool)";

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Bool,
    Index,
    Array,
    Colour,
    Pair,
    Option,
}

impl Sort {
    /// Its name, and how many values the evaluator gives it. An array is five bits: formulas index the first three,
    /// and the others stand for the infinitely many places at which four arrays can differ.
    fn describe(self) -> (&'static str, i64) {
        match self {
            Self::Bool => ("Bool", 2),
            Self::Index => ("Int", 3),
            Self::Array => ("(Array Int Bool)", 32),
            Self::Colour => ("Colour", 3),
            Self::Pair => ("Pair", 6),
            Self::Option => ("Option", 4),
        }
    }
}

const FREE: [(&str, Sort); 8] = [
    ("a", Sort::Array),
    ("b", Sort::Array),
    ("i", Sort::Index),
    ("j", Sort::Index),
    ("c", Sort::Colour),
    ("r", Sort::Pair),
    ("o", Sort::Option),
    ("p", Sort::Bool),
];
const SORTS: [Sort; 6] = [Sort::Bool, Sort::Index, Sort::Array, Sort::Colour, Sort::Pair, Sort::Option];

pub fn evaluate(term: &Sexp, point: &mut Vec<(String, i64)>) -> i64 {
    let Some((head, operands)) = term.items().split_first() else {
        let constants = [("false", 0), ("true", 1), ("red", 0), ("green", 1), ("blue", 2), ("none", 3)];
        let named =
            point.iter().rev().map(|entry| (&*entry.0, entry.1)).chain(constants).find(|entry| entry.0 == term.head());
        return named
            .map_or_else(|| term.head().parse().unwrap_or_else(|_| panic!("{term:?} is not free")), |entry| entry.1);
    };
    let under = |bindings: Vec<(String, i64)>, point: &mut Vec<_>| {
        let height = point.len();
        point.extend(bindings);
        let value = evaluate(&operands[1], point);
        point.truncate(height);
        value
    };
    match head.head() {
        "let" => {
            let bind = |pair: &Sexp| (pair.head().into(), evaluate(&pair.items()[1], point));
            return under(operands[0].items().iter().map(bind).collect(), point);
        }
        "exists" | "forall" => {
            let binding = operands[0].items()[0].items();
            let sort = SORTS.iter().find(|sort| parse(sort.describe().0) == binding[1]).unwrap();
            let values = (0..sort.describe().1).map(|value| under(vec![(binding[0].head().into(), value)], point));
            return if head.head() == "exists" { values.max() } else { values.min() }.unwrap();
        }
        _ => {}
    }
    let v: Vec<_> = operands.iter().map(|operand| evaluate(operand, point)).collect();
    let chain = |relation: fn(&i64, &i64) -> bool| v.windows(2).all(|pair| relation(&pair[0], &pair[1])).into();
    match head.head() {
        "and" => *v.iter().min().unwrap(),
        "or" => *v.iter().max().unwrap(),
        "not" => 1 - v[0],
        "ite" => v[if v[0] == 1 { 1 } else { 2 }],
        "=" => chain(i64::eq),
        "<" => chain(i64::lt),
        "<=" => chain(i64::le),
        ">=" => chain(i64::ge),
        "+" => v.iter().sum(),
        "-" if v.len() == 1 => -v[0],
        "-" => v[0] - v[1..].iter().sum::<i64>(),
        "*" => v[0] * v[1],
        "select" => v[0] >> v[1] & 1,
        "store" => v[0] & !(1 << v[1]) | v[2] << v[1],
        "pair" => 2 * v[0] + v[1],
        "colour" => v[0] / 2,
        "flag" => v[0] % 2,
        "some" => v[0],
        "as" => -v[0],
        // What it gives on `none` is open, and the formulas do not depend on it.
        "content" => v[0] % 3,
        "_" => (v[0] < 3).into(),
        other => panic!("{other} is not an operator"),
    }
}

struct Generator {
    rng: Rng,
    names: Vec<(&'static str, Sort)>,
}

impl Generator {
    fn term(&mut self, sort: Sort, depth: usize) -> String {
        let names: Vec<_> = self.names.iter().filter(|name| name.1 == sort).map(|name| name.0).collect();
        // The bound names come last, and are wanted most.
        let name = names[self.rng.usize(..names.len()).max(self.rng.usize(..names.len()))].to_string();
        let Some(depth) = depth.checked_sub(1) else { return name };
        let (kind, compared) = (self.rng.u8(..8), self.names[self.names.len() - 1 - self.rng.usize(..2)].1);
        let mut call = |head: &str, sorts: &[Sort]| {
            format!("({head}{})", sorts.iter().map(|&sort| format!(" {}", self.term(sort, depth))).collect::<String>())
        };
        match (sort, kind) {
            (_, 0) => call("ite", &[Sort::Bool, sort, sort]),
            (Sort::Bool, 1 | 2) => call("select", &[Sort::Array, Sort::Index]),
            (Sort::Bool, 3) => call("flag", &[Sort::Pair]),
            (Sort::Bool, 4) => call("(_ is some)", &[Sort::Option]),
            (Sort::Bool, _) => call("=", &[compared, compared]),
            (Sort::Array, 1..=4) => call("store", &[Sort::Array, Sort::Index, Sort::Bool]),
            (Sort::Pair, 1..=3) => call("pair", &[Sort::Colour, Sort::Bool]),
            (Sort::Option, 1..=3) => call("some", &[Sort::Colour]),
            (Sort::Option, 4) => "none".into(),
            (Sort::Colour, 1 | 2) => call("colour", &[Sort::Pair]),
            (Sort::Colour, 3) => ["red", "green", "blue"][depth % 3].into(),
            (Sort::Index, 1 | 2) => (depth % 3).to_string(),
            _ => name,
        }
    }

    fn structure(&mut self, depth: usize) -> String {
        let formula = match depth {
            0 => self.term(Sort::Bool, 3),
            _ => format!(
                "({} {} {})",
                ["and", "or"][self.rng.usize(..2)],
                self.structure(depth - 1),
                self.structure(depth - 1)
            ),
        };
        if depth == 0 && self.rng.u8(..3) == 0 { format!("(not {formula})") } else { formula }
    }

    fn quantified(seed: u64) -> String {
        let mut this = Self { rng: Rng::with_seed(seed), names: FREE.into() };
        let sorts = [Sort::Array, Sort::Array, Sort::Array, Sort::Index, Sort::Colour, Sort::Pair, Sort::Option];
        let bound = ["x", "y"].map(|name| (name, sorts[this.rng.usize(..sorts.len())]));
        this.names.extend(bound);
        let body = this.structure(1 + seed as usize % 3);
        bound.iter().fold(body, |body, (name, sort)| {
            let range = if *sort == Sort::Index { format!("(<= 0 {name} 2)") } else { "true".into() };
            match this.rng.u8(..4) {
                0 => format!("(forall (({name} {})) (or (not {range}) {body}))", sort.describe().0),
                _ => format!("(exists (({name} {})) (and {range} {body}))", sort.describe().0),
            }
        })
    }
}

pub fn context(declarations: &str) -> Context {
    let mut context = Context::new();
    context.eval(declarations).unwrap();
    context
}

#[test]
fn arrays_and_datatypes_agree_with_brute_force() {
    let mut context = context(DECLARATIONS);
    for seed in seeds(200) {
        let (formula, mut rng) = (Generator::quantified(seed), Rng::with_seed(seed));
        let fail = |error: Error| -> String { panic!("{error} in {formula}") };
        let result = context.eliminate(&formula, "").unwrap_or_else(fail);
        let cube = context.project(&format!("(and (<= 0 i 2) (<= 0 j 2) {formula})"), "").unwrap_or_else(fail);
        let [input, output, part] = [&formula, &result, &cube].map(|text| parse(text));
        for _ in 0..8 {
            let mut point: Vec<_> =
                FREE.iter().map(|(name, sort)| (name.to_string(), rng.i64(..).rem_euclid(sort.describe().1))).collect();
            if rng.bool() {
                point[1].1 = point[0].1 ^ rng.i64(0..8) & rng.i64(0..8);
            }
            let expected = evaluate(&input, &mut point);
            assert_eq!(evaluate(&output, &mut point), expected, "{formula}\ngave {result}\nat {point:?}");
            assert!(evaluate(&part, &mut point) <= expected, "{formula}\nhas no cube {cube}");
        }
    }
}

#[test]
fn witnesses_of_arrays_and_datatypes_satisfy_the_formula() {
    for seed in seeds(150) {
        let mut generator = Generator { rng: Rng::with_seed(seed), names: FREE.into() };
        let sorts = [Sort::Array, Sort::Array, Sort::Array, Sort::Index, Sort::Colour, Sort::Pair, Sort::Option];
        let bound = ["x", "y"].map(|name| (name, sorts[generator.rng.usize(..sorts.len())]));
        generator.names.extend(bound);
        let binders = bound.map(|(name, sort)| format!("({name} {})", sort.describe().0)).concat();
        let ranges = bound.map(|(name, sort)| if sort == Sort::Index { format!("(<= 0 {name} 2)") } else { "".into() });
        let body = generator.structure(1 + seed as usize % 3);
        let formula = format!("(exists ({binders}) (and {} {body}))", ranges.concat());
        let [result, instance] = result_and_instance(DECLARATIONS, &formula);
        for _ in 0..8 {
            let value = |(name, sort): &(&str, Sort)| (name.to_string(), generator.rng.i64(0..sort.describe().1));
            let mut point: Vec<_> = FREE.iter().map(value).collect();
            assert_eq!(evaluate(&instance, &mut point), evaluate(&result, &mut point), "{formula} at {point:?}");
        }
    }
}

const FUNCTIONS: &str = "(declare-sort U 0) (declare-fun f (U U) U) (declare-fun g (U) U) (declare-fun q (U) Bool)
    (declare-const a U) (declare-const b U) (declare-const c U) (declare-const d U) (declare-const e U)";

fn element(rng: &mut Rng, names: &[&str], depth: usize) -> String {
    match rng.u8(..4) {
        0 if depth > 0 => format!("(g {})", element(rng, names, depth - 1)),
        1 | 2 if depth > 0 => format!("(f {} {})", element(rng, names, depth - 1), element(rng, names, depth - 1)),
        _ => names[rng.usize(..names.len())].into(),
    }
}

/// Mostly equalities, over `a`, `b` and `c`, and `d` and `e`, which are to go.
fn equalities(rng: &mut Rng) -> String {
    let mut literal = || {
        let depth = 1 + usize::from(rng.u8(..3) == 0);
        let (left, right) =
            (element(rng, &["a", "b", "d", "e", "e"], depth), element(rng, &["a", "b", "c", "c", "d"], depth - 1));
        match rng.u8(..10) {
            0 => format!("(not (= {left} {right}))"),
            1 => format!("(= (q {left}) (q {right}))"),
            _ => format!("(= {left} {right})"),
        }
    };
    format!("(and {} {} {} (or {} {}))", literal(), literal(), literal(), literal(), literal())
}

#[test]
fn a_cover_follows_from_its_formula_and_says_all_that_it_does() {
    let mut context = context(FUNCTIONS);
    for mut rng in seeds(150).map(Rng::with_seed) {
        let formula = equalities(&mut rng);
        let cover = context.cover(&formula, "d e").unwrap();
        assert!(!parse(&cover).words().iter().any(|word| ["d", "e"].contains(word)), "{cover}");
        assert_eq!(
            context.check(Some(&format!("(and {formula} (not {cover}))"))),
            Ok(Verdict::Unsat),
            "{formula} gave {cover}"
        );
        // If the formula implied a clause and the cover did not, some model of the cover would falsify that clause.
        for _ in 0..4 {
            let mut free = |depth| element(&mut rng, &["a", "b", "c"], depth);
            let wish = format!("(and {cover} (= {} {}))", free(0), free(1));
            let mut terms: Vec<_> = (0..40).map(|count| free(count % 3)).collect();
            terms.extend(
                ["a", "b", "c"]
                    .iter()
                    .flat_map(|x| [x.to_string(), format!("(g {x})"), format!("(f {x} a)"), format!("(f b {x})")]),
            );
            if context.check(Some(&wish)) == Ok(Verdict::Unsat) {
                continue;
            }
            let mut value = |term: &str| context.eval(&format!("(get-value ({term}))")).unwrap().replacen(term, "", 1);
            let values: Vec<_> =
                terms.iter().map(|term| (value(term), value(&format!("(q {term})")).contains("true"))).collect();
            let mut diagram = String::new();
            for (place, (term, (value, is_q))) in terms.iter().zip(&values).enumerate() {
                diagram += &format!("(= (q {term}) {is_q})");
                let earlier = terms[..place].iter().zip(&values);
                diagram.extend(earlier.map(|(other, theirs)| format!("(= (= {term} {other}) {})", theirs.0 == *value)));
            }
            assert_eq!(
                context.check(Some(&format!("(and {formula} {diagram})"))),
                Ok(Verdict::Sat),
                "{formula} gave {cover}"
            );
        }
    }
}

#[test]
fn a_projection_of_a_stuck_variable_holds_in_the_model_and_implies_the_cover() {
    for mut rng in seeds(60).map(Rng::with_seed) {
        let (mut context, formula) = (context(FUNCTIONS), equalities(&mut rng));
        let (cover, cube) = (context.cover(&formula, "d e").unwrap(), context.project(&formula, "d e").unwrap());
        assert_eq!(context.check(Some(&cube)), context.check(Some(&formula)), "{formula} gave {cube}");
        assert_eq!(
            context.check(Some(&format!("(and {cube} (not {cover}))"))),
            Ok(Verdict::Unsat),
            "{formula} gave {cube}"
        );
    }
}

/// Checks that `result` is equivalent to `expected`.
#[track_caller]
pub fn means(context: &mut Context, result: Result<String, Error>, expected: &str) {
    let result = result.unwrap();
    assert_eq!(context.check(Some(&format!("(distinct {result} {expected})"))), Ok(Verdict::Unsat), "{result}");
}

#[test]
fn what_is_not_stuck_goes_exactly() {
    let mut context = context(
        "(declare-const old (Array Int Int)) (declare-const new (Array Int Int)) (declare-fun f (Int) Int)
         (declare-const grid (Array Int (Array Int Int))) (declare-const next (Array Int (Array Int Int)))
         (declare-datatype List ((nil) (cons (head Int) (tail List)))) (declare-const l List) (declare-const m List)",
    );
    for (formula, variables, expected) in [
        (
            "(and (= (select old q) 7) (= new (store old p 0)))",
            "old",
            "(and (= (select new p) 0) (or (= p q) (= (select new q) 7)))",
        ),
        (
            "(and (= new (store old (select old 0) 5)) (<= 1 (select old 0) 2))",
            "old",
            "(and (<= 1 (select new 0) 2) (= (select new (select new 0)) 5))",
        ),
        ("(and (<= 0 d 1) (> (f d) 0))", "d", "(or (> (f 0) 0) (> (f 1) 0))"),
        ("(and (<= k d (+ k 1)) (> (f d) 0))", "d", "(or (> (f k) 0) (> (f (+ k 1)) 0))"),
        (
            "(and (=> (< k 0) (= d 0)) (=> (= k 0) (= d n)) (=> (> k 0) (= d k)) (> (f d) 0))",
            "d",
            "(> (f (ite (< k 0) 0 (ite (= k 0) n k))) 0)",
        ),
        (
            "(and (= next (store grid i (store (select grid i) j 1))) (= (select (select grid i) j) 0))",
            "grid",
            "(= (select (select next i) j) 1)",
        ),
        (
            "(and (= m (cons n l)) (> n 0) ((_ is cons) l) (< (head l) n))",
            "l n",
            "(and ((_ is cons) m) ((_ is cons) (tail m)) (> (head m) 0) (< (head (tail m)) (head m)))",
        ),
        ("(and ((_ is cons) l) (= (tail l) l))", "l", "false"),
        ("(distinct l m nil)", "l", "(distinct m nil)"),
    ] {
        let result = context.eliminate(formula, variables);
        means(&mut context, result, expected);
    }
}

#[test]
fn each_way_round_a_stuck_variable() {
    let mut context = Context::new();
    let stuck = "(and (< i t n) (> (a i) t))";
    assert!(matches!(context.eliminate(stuck, "i t"), Err(Error::Unsupported(_))));
    assert_eq!(context.reduce(stuck, "i t").unwrap(), "(exists ((i Int)) (and (<= (+ i 2) n) (<= (+ i 2) (a i))))");
    assert_eq!(context.cover("(and (< 0 i n) (> (a i) 0))", "i").unwrap(), "(>= n 2)");
    assert_eq!(
        context.project("(and (<= i j) (>= i k) (>= k j) (> (a i) 0))", "i").unwrap(),
        "(and (= j k) (>= (a j) 1))"
    );
    // A bound name must not capture a free one, and a cover must not be negated.
    assert_eq!(
        context.reduce("(and (= y x) (exists ((x Int)) (> (a x) y)))", "y").unwrap(),
        "(exists ((x!1 Int)) (< x (a x!1)))"
    );
    assert_eq!(context.cover("(and p (not (exists ((i Int)) (and (< 0 i n) (> (a i) 0)))))", "").unwrap(), "p");
}

#[test]
fn many_reads_and_writes_stay_small() {
    let each = |count, part: &dyn Fn(usize) -> String| (0..count).map(part).collect::<String>();
    let mut context = context(&each(41, &|k| format!("(declare-const a{k} (Array Int Int))")));
    let reads = each(40, &|k| format!("(= (select a0 i{k}) v{k})"));
    assert!(context.eliminate(&format!("(and {reads})"), "a0").unwrap().len() < 40 * 40 * 30);
    let writes = each(40, &|k| format!("(= a{} (store a{k} i{k} {k}))", k + 1));
    assert!(
        context.eliminate(&format!("(and {writes})"), &each(40, &|k| format!("a{k} "))).unwrap().len() < 40 * 40 * 30
    );
    let choices = each(40, &|k| format!("(or (= a{0} (store a{k} i{k} 1)) (= a{0} a{k}))", k + 1));
    let before =
        context.eliminate(&format!("(and {choices} (= (select a40 j) 0))"), &each(40, &|k| format!("a{} ", k + 1)));
    assert_eq!(before.unwrap(), "(= (select a0 j) 0)");
    let applications = each(40, &|k| format!("(= (f e x{k}) y{k})"));
    assert!(context.cover(&format!("(and {applications})"), "e").unwrap().len() < 40 * 40 * 30);
}
