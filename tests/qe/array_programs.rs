//! Images of guarded array programs, against going through their states one step at a time.

use std::collections::BTreeSet;

use cooper::Verdict;
use fastrand::Rng;

use crate::generate::seeds;
use crate::oracle::{Sexp, parse};
use crate::structures::{context, evaluate, means};
use crate::witness::result_and_instance;

/// The array `a` as three bits, the index `i`, and the program counter `pc`.
type State = [i64; 3];

const NAMES: [&str; 3] = ["a", "i", "pc"];
const SORTS: [&str; 3] = ["(Array Int Bool)", "Int", "Int"];
const PARAMETERS: &str = "(declare-const j Int) (declare-const k Int) (declare-const p Bool) (declare-const q Bool)";

fn pick(rng: &mut Rng, choices: &[&str]) -> String {
    choices[rng.usize(..choices.len())].into()
}

fn index(rng: &mut Rng) -> String {
    pick(rng, &["i.", "i.", "j", "k", "0", "2"])
}

fn condition(rng: &mut Rng) -> String {
    match rng.u8(..7) {
        0 | 1 => format!("(= pc. {})", rng.u8(..3)),
        2 | 3 => format!("(select a. {})", index(rng)),
        4 => format!("(< {} {})", index(rng), index(rng)),
        _ => pick(rng, &["p", "q", "(= i. j)"]),
    }
}

fn array(rng: &mut Rng, writes: usize) -> String {
    (0..writes).fold("a.".into(), |array, _| {
        let value = if rng.bool() { condition(rng) } else { pick(rng, &["true", "false"]) };
        let written = format!("(store {array} {} {value})", index(rng));
        if rng.u8(..4) == 0 { format!("(ite {} {written} {array})", pick(rng, &["p", "(< j k)"])) } else { written }
    })
}

/// Guards that exclude each other and leave no state out.
fn guards(rng: &mut Rng, depth: usize) -> Vec<String> {
    if depth == 0 {
        return vec!["true".into()];
    }
    let test = condition(rng);
    let mut under = |test: String| {
        let depth = rng.usize(..depth);
        guards(rng, depth).into_iter().map(|guard| format!("(and {test} {guard})")).collect::<Vec<_>>()
    };
    [under(test.clone()), under(format!("(not {test})"))].concat()
}

/// A step from the state `x.` to the state `x'`, in one of the ways that hosts write it. Some have guards that overlap
/// or leave a gap, and commands that leave a variable open.
fn step(rng: &mut Rng) -> String {
    let (mut guards, spelling) = (guards(rng, 3), rng.u8(..3));
    match rng.u8(..6) {
        0 => guards.push(condition(rng)),
        1 => guards.truncate(guards.len() - 1),
        _ => {}
    }
    let command = |guard: String| {
        let writes = [0, 1, 1, 2, 5][rng.usize(..5)];
        let values = [array(rng, writes), index(rng), pick(rng, &["pc.", "pc.", "0", "1", "2"])];
        let effects = NAMES.iter().zip(values).filter(|_| rng.u8(..16) > 0);
        let effects: Vec<_> = effects.map(|(name, value)| format!("(= {name}' {value})")).collect();
        match spelling {
            0 => effects.iter().map(|effect| format!("(or (not {guard}) {effect})")).collect(),
            1 => format!("(or (not {guard}) (and true {}))", effects.concat()),
            _ => format!("(and {guard} {})", effects.concat()),
        }
    };
    let commands: String = guards.into_iter().map(command).collect();
    format!(
        "(and (<= 0 i. 2) (<= 0 i' 2) (<= 0 pc. 2) (<= 0 pc' 2) ({} {commands}))",
        ["and", "and", "or"][spelling as usize]
    )
}

/// `text` with the state `x.` at `time`, and `x'` one later.
fn at(text: &str, time: usize) -> String {
    text.replace('.', &time.to_string()).replace('\'', &(time + 1).to_string())
}

fn state_at(time: usize, state: State) -> impl Iterator<Item = (String, i64)> {
    NAMES.iter().zip(state).map(move |(name, value)| (format!("{name}{time}"), value))
}

fn all_states() -> impl Iterator<Item = State> {
    (0..72).map(|number| [number % 8, number / 8 % 3, number / 24])
}

/// The states that one `step` leads to from any of `states`, or that lead to them.
fn neighbours(step: &Sexp, states: &BTreeSet<State>, is_forward: bool, fixed: &[(String, i64)]) -> BTreeSet<State> {
    let are_linked = |known: State, other: State| {
        let [before, after] = if is_forward { [known, other] } else { [other, known] };
        let mut point = fixed.iter().cloned().chain(state_at(0, before)).chain(state_at(1, after)).collect();
        evaluate(step, &mut point) == 1
    };
    all_states().filter(|&other| states.iter().any(|&known| are_linked(known, other))).collect()
}

#[test]
fn images_have_the_states_that_stepping_finds() {
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let (step, steps, is_pre_image) = (step(&mut rng), rng.usize(1..5), rng.bool());
        let end = format!("(and {} (not {}))", condition(&mut rng), condition(&mut rng));
        let (free, last) = if is_pre_image { (0, steps) } else { (steps, 0) };
        let state = |time: usize| NAMES.iter().zip(SORTS).map(move |(name, sort)| format!("{name}{time} {sort}"));
        let declarations: String = state(free).map(|variable| format!("(declare-const {variable})")).collect();
        let bound: String =
            (0..=steps).filter(|&time| time != free).flat_map(state).map(|v| format!("({v})")).collect();
        let unrolling: String = (0..steps).map(|time| at(&step, time)).collect();
        let formula = format!("(exists ({bound}) (and (<= 0 j 2) (<= 0 k 2) {unrolling} {}))", at(&end, last));
        let result = context(&(declarations + PARAMETERS)).eliminate(&formula, "").unwrap();
        let [image, step, end] = [&result, &at(&step, 0), &at(&end, 0)].map(|text| parse(text));
        for _ in 0..4 {
            let fixed = [("j", 3), ("k", 3), ("p", 2), ("q", 2)].map(|(name, count)| (name.into(), rng.i64(0..count)));
            let holds = |formula: &Sexp, time, state| {
                evaluate(formula, &mut fixed.iter().cloned().chain(state_at(time, state)).collect()) == 1
            };
            let start = all_states().nth(rng.usize(..72)).unwrap();
            let reached = (0..steps).fold([start].into(), |states, _| neighbours(&step, &states, is_pre_image, &fixed));
            let expected = reached.into_iter().any(|state| holds(&end, 0, state));
            assert_eq!(holds(&image, free, start), expected, "{formula}\ngave {result}\nat {start:?}, {fixed:?}");
        }
    }
}

#[test]
fn an_array_under_many_writes_has_an_image_and_a_witness() {
    for mut rng in seeds(60).map(Rng::with_seed) {
        let (written, read) = (array(&mut rng, 6), condition(&mut rng));
        let body = format!("(and (<= 0 i0 2) (<= 0 j 2) (<= 0 k 2) (= a1 {written}) {read})");
        let formula = format!("(exists ((a0 {})) {})", SORTS[0], at(&body, 0));
        let declarations = format!("(declare-const a1 {}) (declare-const i0 Int) (declare-const pc0 Int)", SORTS[0]);
        let [result, instance] = result_and_instance(&(declarations + PARAMETERS), &formula);
        for _ in 0..16 {
            let ranges = [("a1", 32), ("i0", 3), ("pc0", 3), ("j", 3), ("k", 3), ("p", 2), ("q", 2)];
            let mut point = ranges.map(|(name, count)| (name.to_string(), rng.i64(0..count))).to_vec();
            let expected = evaluate(&parse(&formula), &mut point);
            assert_eq!(
                [&result, &instance].map(|it| evaluate(it, &mut point)),
                [expected; 2],
                "{formula} at {point:?}"
            );
        }
    }
}

#[test]
fn bounded_reads_need_a_value_for_each_index() {
    const NUMBERS: [&str; 6] = ["i", "j", "k", "0", "1", "(+ i 1)"];
    for mut rng in seeds(60).map(Rng::with_seed) {
        let mut bound = |_| {
            let (index, limit) = (pick(&mut rng, &NUMBERS), pick(&mut rng, &["u", "v", "i", "2", "(+ u v)"]));
            let relation = pick(&mut rng, &["<=", "<=", "<=", ">=", ">=", ">=", "<", "="]);
            let literal = format!("({relation} (* {} cell) {limit})", rng.u8(1..3));
            (index, if rng.u8(..12) == 0 { format!("(not {literal})") } else { literal })
        };
        let bounds: Vec<_> = (0..7).map(&mut bound).collect();
        let reads = bounds.iter().map(|(index, literal)| literal.replace("cell", &format!("(select a {index})")));
        let formula = format!("(and {})", reads.collect::<String>());
        let result = context("(declare-const a (Array Int Int))").eliminate(&formula, "a").unwrap();
        for _ in 0..16 {
            let mut point = ["i", "j", "k", "u", "v"].map(|name| (name.to_string(), rng.i64(-1..3))).to_vec();
            let places: Vec<_> = bounds.iter().map(|(index, _)| evaluate(&parse(index), &mut point)).collect();
            let fits = |place: i64, value: i64| {
                let mut point = [point.clone(), vec![("cell".into(), value)]].concat();
                let mut here = bounds.iter().zip(&places).filter(|bound| *bound.1 == place);
                here.all(|((_, literal), _)| evaluate(&parse(literal), &mut point) == 1)
            };
            let expected = places.iter().all(|&place| (-12..12).any(|value| fits(place, value)));
            let point = point.into_iter().map(|(name, value)| (name, value.into())).collect();
            assert_eq!(parse(&result).holds(&point), expected, "{formula} gave {result}, at {point:?}");
        }
    }
}

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

#[test]
fn updates_in_place_are_undone() {
    for mut rng in seeds(20).map(Rng::with_seed) {
        // Each update is one to one, so the array has come from `start` alone.
        let (count, start) = (rng.usize(4..16), [0; 3].map(|_| rng.i64(0..3)));
        let (mut cells, mut written, mut point) = (start, "a".to_string(), String::new());
        for n in 0..count {
            let (index, factor, summand) = (rng.usize(..3), [1, 1, 1, 2][rng.usize(..4)], rng.i64(1..4));
            cells[index] = factor * cells[index] + summand;
            written = format!("(let ((t {written})) (store t i{n} (+ (* {factor} (select t i{n})) {summand})))");
            point += &format!("(= i{n} {index})");
        }
        let body = format!("(and (> (select a k) 0) (= b {written}))");
        let formula = format!("(exists ((a (Array Int Int))) {body})");
        let indexes = each(count, |n| format!("(declare-const i{n} Int)"));
        let mut context = context(&format!("(declare-const b (Array Int Int)) (declare-const k Int) {indexes}"));
        let answers = context.eval(&format!("(get-qe {formula}) (get-qe-witness {formula})")).unwrap();
        let (result, witness) = answers.split_once('\n').unwrap();
        point += &each(3, |index| format!("(= (select b {index}) {})", cells[index]));
        for (k, value) in start.into_iter().enumerate() {
            for claim in [result.into(), format!("(let {witness} {body})")] {
                let differs = format!("(and {point} (= k {k}) (distinct {claim} {}))", value > 0);
                assert_eq!(context.check(Some(&differs)), Ok(Verdict::Unsat), "{formula} gave {claim}");
            }
        }
    }
}

#[test]
fn a_bound_index_under_many_writes_is_not_stuck() {
    let mut context = context("(declare-const a (Array Int Int)) (declare-const b (Array Int Int))");
    let formula = "(= (store (store (store a j 2) 1 x) i y) (store (store b y z) 3 y))";
    let result = context.eliminate(formula, "a x i");
    means(&mut context, result, "(let ((v (select (store (store b y z) 3 y) j))) (or (= j 1) (= v 2) (= v y)))");
}

#[test]
fn conditions_and_bounds_have_no_case_for_each_combination() {
    const COUNT: usize = 24;
    let mut context = context(&each(COUNT + 1, |n| format!("(declare-const a{n} (Array Int Int))")));
    let (earlier, later) = (each(COUNT, |n| format!("a{n} ")), each(COUNT, |n| format!("a{} ", n + 1)));
    let writes = each(COUNT, |n| format!("(ite (> c{n} 0) (= a{0} (store a{n} i{n} v{n})) (= a{0} a{n}))", n + 1));
    let commands = each(COUNT, |n| {
        let (written, kept) = (format!("(= a{} (store a{n} i{n} v{n}))", n + 1), format!("(= a{} a{n})", n + 1));
        format!("(=> (and (= pc 1) (> c{n} 0)) {written}) (=> (and (= pc 1) (<= c{n} 0)) {kept}) (=> (= pc 2) {kept})")
    });
    for (formula, variables, bytes_for_each) in [
        (format!("(and {writes})"), &*earlier, 60),
        (format!("(and {writes} (> (select a0 z) 0))"), &earlier, 120),
        (format!("(and (<= 1 pc 2) {commands} (> (select a{COUNT} z) 0))"), &later, 70),
        (format!("(and {})", each(COUNT, |n| format!("(<= {n} (select a0 i{n}) {})", n + 3))), "a0", 10 * COUNT),
    ] {
        let result = context.eliminate(&formula, variables).unwrap();
        assert!(result.len() < COUNT * bytes_for_each, "{formula} gave {result}");
    }
}

#[test]
fn a_long_unrolling_merges_its_paths() {
    const STEPS: usize = 9;
    let step = "(=> (and (= pc. 0) (< i. n)) (and (= a' (store a. i. 1)) (= i' (+ i. 1)) (= pc' 0)))
        (=> (and (= pc. 0) (>= i. n)) (and (= a' a.) (= i' 0) (= pc' 1)))
        (=> (and (= pc. 1) (< i. n)) (and (= a' (store a. i. (+ (select a. i.) 2))) (= i' (+ i. 1)) (= pc' 1)))
        (=> (and (= pc. 1) (>= i. n)) (and (= a' a.) (= i' 0) (= pc' 0))) (<= 0 pc. 1)";
    let mut context = context(&each(STEPS + 1, |n| format!("(declare-const a{n} (Array Int Int))")));
    let formula = format!("(and {} (= (select a{STEPS} z) 3))", each(STEPS, |time| at(step, time)));
    let result = context.eliminate(&formula, &each(STEPS, |time| at("a' i' pc' ", time))).unwrap();
    assert!(result.len() < 400 * STEPS, "{result}");
    // From the start, the array is filled with 1, increased to 3, and its first cell is 1 again.
    let start = "(= pc0 0) (= i0 0) (= n 3)";
    let cells = format!("(and {start} (or (<= 1 z 2) (and (not (<= 0 z 2)) (= (select a0 z) 3))))");
    means(&mut context, Ok(format!("(and {start} {result})")), &cells);
}
