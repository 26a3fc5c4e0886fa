//! How elimination grows with the number of steps, for what a loop body or a guarded command does to a counter or an
//! array.
//!
//! Each family is run in two ways, at two lengths, one ten times the other. The image relates the first state of an
//! unrolling to its last. The search feeds each pre-image back as the next input, and keeps the goal beside it.

use std::time::{Duration, Instant};

use cooper::Context;

const LIMIT: Duration = Duration::from_secs(5);
const LENGTHS: [usize; 2] = [6, 60];

/// A name, the sort of the numbers, and one step.
///
/// The state is `x` and perhaps `y` and the array `a`, which a step takes to `X`, `Y` and `A` on the input `u`.
type Family = (&'static str, &'static str, &'static str);

#[rustfmt::skip]
const FAMILIES: &[Family] = &[
    ("count or stay", "Int", "(= X (ite (> u 0) (+ x 1) x))"),
    ("count or reset", "Int", "(or (= X (+ x 1)) (= X 0))"),
    ("add 3 or 7, or take 5", "Int", "(or (= X (+ x 3)) (= X (+ x 7)) (= X (- x 5)))"),
    ("add an input", "Int", "(and (<= 0 u 3) (= X (+ x (* 7 u))))"),
    ("saturate", "Int", "(and (<= 0 u 3) (= X (ite (> (+ x u) 100) 100 (+ x u))))"),
    ("wrap by mod", "Int", "(and (<= 0 u 3) (= X (mod (+ x u) 256)))"),
    ("wrap by ite", "Int", "(and (<= 0 x 49) (= X (ite (> u 0) (ite (= x 49) 0 (+ x 1)) x)))"),
    ("up and down", "Int", "(or (and (< x 90) (= X (+ x 1))) (and (> x 0) (= X (- x 1))))"),
    ("skip a hole", "Int", "(and (<= 1 u 2) (= X (+ x u)) (distinct X 13))"),
    ("shift a bit in", "Int", "(and (<= 0 u 1) (= X (+ (* 2 x) u)))"),
    ("halve with an input", "Int", "(and (<= 0 u 3) (= X (div (+ x u) 2)))"),
    ("round up", "Int", "(and (<= 0 u 5) (= X (* 4 (div (+ x u 3) 4))))"),
    ("negate or count", "Int", "(or (= X (- x)) (= X (+ x 1)))"),
    ("running minimum", "Int", "(and (<= 0 u 9) (= X (ite (< u x) u x)))"),
    ("distance", "Int", "(and (<= 0 u 2) (= X (abs (- x u))))"),
    ("congruential generator", "Int", "(and (<= 0 u 1) (= X (mod (+ (* 5 x) 3 u) 64)))"),
    ("count the bits", "Int", "(and (= X (div x 2)) (= Y (+ y (mod x 2))))"),
    ("in step", "Int", "(and (= X (ite (> u 0) (+ x 1) x)) (= Y (ite (> u 0) (+ y 2) y)))"),
    ("transfer", "Int", "(or (and (> x 0) (= X (- x 1)) (= Y (+ y 1))) (and (> y 0) (= X (+ x 1)) (= Y (- y 1))))"),
    ("swap or count", "Int", "(or (and (= X y) (= Y x)) (and (= X (+ x 1)) (= Y y)))"),
    ("carry", "Int", "(and (<= 0 u 1) (= X (mod (+ x u) 10)) (= Y (+ y (div (+ x u) 10))))"),
    ("Euclid", "Int", "(ite (> x y) (and (= X (- x y)) (= Y y)) (and (= X x) (= Y (- y x))))"),
    ("integrate", "Int", "(and (<= (- 1) u 1) (= X (+ x u)) (= Y (+ y x)))"),
    ("a clock: wait or reset", "Real", "(or (and (<= 0 u 1) (= X (+ x u))) (and (>= x 2) (= X 0)))"),
    ("a real counter", "Real", "(= X (ite (> u 0) (+ x 1.5) x))"),
    ("a leaky tank", "Real", "(and (<= 0 u 1) (= X (+ (* 0.5 x) u)))"),
    ("a thermostat", "Real", "(and (< 0 u 1) (= X (ite (< x 20) (+ x u) (- x u))))"),
    ("two drifting clocks", "Real", "(and (<= 0 u 1) (= X (+ x u)) (<= (+ y (* 0.9 u)) Y (+ y (* 1.1 u))))"),
    ("speed and place", "Real", "(and (<= (- 1) u 1) (= X (+ x u)) (= Y (+ y x)))"),
    ("fill an array", "Int", "(and (< x 90) (= A (store a x 1)) (= X (+ x 1)))"),
    ("write if asked", "Int", "(and (= A (ite (> u 0) (store a x 1) a)) (= X (+ x 1)))"),
    ("clip each cell", "Int", "(and (ite (> (select a x) 9) (= A (store a x 9)) (= A a)) (= X (+ x 1)))"),
    ("running sums", "Int", "(and (= A (store a (+ x 1) (+ (select a x) (select a (+ x 1))))) (= X (+ x 1)))"),
    ("count in a cell", "Int", "(and (= A (store a x (+ (select a x) 1))) (= X (+ x y)) (= Y y))"),
    ("fill, then stay", "Int", "(and (=> (and (< y 20) (< x 8)) (and (= A (store a x 1)) (= X (+ x 1)) (= Y y))) (=> (and (< y 20) (>= x 8)) (and (= A a) (= X x) (= Y 20))) (=> (>= y 20) (and (= A a) (= X x) (= Y y))))"),
];

struct System {
    sort: &'static str,
    step: &'static str,
    state: Vec<&'static str>,
}

impl System {
    fn of(&(_, sort, step): &Family) -> Self {
        Self {
            sort,
            step,
            state: ["x", "y", "a"].into_iter().filter(|name| step.contains(&name.to_uppercase())).collect(),
        }
    }

    /// The step from `time` to the next.
    fn step(&self, time: usize) -> String {
        let fill = |piece: &str| {
            let (word, rest) = piece.split_at(piece.trim_end_matches([' ', '(', ')']).len());
            match word {
                "x" | "y" | "a" | "u" => format!("{word}{time}{rest}"),
                "X" | "Y" | "A" => format!("{}{}{rest}", word.to_lowercase(), time + 1),
                _ => piece.into(),
            }
        };
        self.step.split_inclusive([' ', '(', ')']).map(fill).collect()
    }

    /// `formula` without the inputs of the first `steps` steps, and the states from the second to `last`.
    fn eliminate(&self, formula: &str, steps: usize, last: usize, deadline: Instant) -> Option<String> {
        let state = |time| self.state.iter().map(move |name| format!("{name}{time}"));
        let inputs = || (0..steps).map(|time| format!("u{time}"));
        let all = (0..=steps).flat_map(state).chain(inputs());
        let sort = |name: &str| if name.starts_with('a') { "(Array Int Int)" } else { self.sort };
        let declarations: String = all.map(|name| format!("(declare-const {name} {})", sort(&name))).collect();
        let variables: Vec<_> = (1..=last).flat_map(state).chain(inputs()).collect();
        let mut context = Context::new();
        let milliseconds = deadline.checked_duration_since(Instant::now())?.as_millis() + 1;
        context.set_option("timeout", &milliseconds.to_string()).expect("it is a number");
        context.eliminate(&(declarations + formula), &variables.join(" ")).ok()
    }

    fn image(&self, steps: usize, deadline: Instant) -> Option<String> {
        let unrolling: String = (0..steps).map(|time| self.step(time)).collect();
        self.eliminate(&format!("(and {unrolling})"), steps, steps - 1, deadline)
    }

    fn search(&self, steps: usize, deadline: Instant) -> Option<String> {
        let goals = [("x", "(= x0 8)"), ("y", "(>= y0 20)"), ("a", "(= (select a0 z) 0)")];
        let goal: String = goals.iter().filter(|goal| self.state.contains(&goal.0)).map(|goal| goal.1).collect();
        let goal = format!("(and {goal})");
        let renaming: String = self.state.iter().map(|name| format!("({name}0 {name}1)")).collect();
        (0..steps).try_fold(goal.clone(), |found, _| {
            self.eliminate(&format!("(or {goal} (and {} (let ({renaming}) {found})))", self.step(0)), 1, 1, deadline)
        })
    }
}

/// The milliseconds and the bytes of a result, or dashes at the limit.
fn measure(job: impl FnOnce(Instant) -> Option<String>) -> String {
    let start = Instant::now();
    job(start + LIMIT)
        .map_or("- | -".into(), |text| format!("{:.1} | {}", start.elapsed().as_secs_f64() * 1e3, text.len()))
}

fn main() {
    let [short, long] = LENGTHS;
    println!(
        "| family | image of {short}: ms | bytes | of {long}: ms | bytes | search of {short}: ms | bytes | of {long}: ms | bytes |"
    );
    println!("|{}", " --- |".repeat(9));
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for family in FAMILIES.iter().filter(|family| wanted.iter().all(|word| family.0.contains(word))) {
        let system = System::of(family);
        let images = LENGTHS.map(|steps| measure(|deadline| system.image(steps, deadline)));
        let searches = LENGTHS.map(|steps| measure(|deadline| system.search(steps, deadline)));
        println!("| {} | {} | {} |", family.0, images.join(" | "), searches.join(" | "));
    }
}
